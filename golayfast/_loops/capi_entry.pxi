# The functions that capi.pxd declares and documents.

cdef enum PublicStatus:
    PUBLIC_OK = 0
    PUBLIC_BAD_ARGUMENT = 1
    PUBLIC_NO_MEMORY = 2
    PUBLIC_BAD_BACKEND = 3


cdef inline bint is_length(size count) noexcept nogil:
    return 0 < count <= MAX_VALUES


cdef inline bint overlap(const void* a, size a_bytes, const void* b, size b_bytes) noexcept nogil:
    return <size_t>a < <size_t>b + b_bytes and <size_t>b < <size_t>a + a_bytes


cdef inline Operand adjacent_operand(const signed char* data, size parts) noexcept nogil:
    cdef Operand operand
    operand.data, operand.type, operand.parts = <const char*>data, GF_I8, parts
    operand.strides[0], operand.strides[1] = 0, parts
    return operand


cdef int start_public_job(Job* job, size parts) noexcept nogil:
    if default_table == NULL:
        return PUBLIC_BAD_BACKEND
    start_job(job, default_table)
    job.problem.parts = parts
    job.workspace = borrow_workspace()
    return PUBLIC_NO_MEMORY if job.workspace == NULL else PUBLIC_OK


cdef inline int finish_public_job(Job* job, Status status) noexcept nogil:
    return_workspace(job.workspace)
    return PUBLIC_OK if status == OK else PUBLIC_NO_MEMORY


cdef int public_correlation(const signed char* x, size n, const signed char* y, size m, size parts,
                            bint periodic, size first, size count, char* out) noexcept nogil:
    cdef Operand signal = adjacent_operand(x, parts), taps = adjacent_operand(y, parts)
    cdef size bytes = 8 * parts, begin, end
    cdef size offsets[2]
    cdef Job job
    cdef int refusal
    if (x == NULL or y == NULL or out == NULL or <size_t>out & 7
            or not (is_length(n) and is_length(m) and is_length(count))
            or not -MAX_VALUES <= first <= MAX_VALUES or (periodic and m > n)
            or overlap(out, count * bytes, x, n * parts)
            or overlap(out, count * bytes, y, m * parts)):
        return PUBLIC_BAD_ARGUMENT
    refusal = start_public_job(&job, parts)
    if refusal:
        return refusal

    begin, end = max(first, 1 - m), min(first + count, n)
    if end - begin < count:
        memset(out, 0, count * bytes)
    if begin >= end:
        return finish_public_job(&job, OK)
    job.problem.axes[1] = Axis(n, m, begin, end - begin)
    job.problem.periodic, job.problem.same = periodic, x == y and n == m
    job.x, job.y = &signal, &taps
    job.sink.data, job.sink.type = out + (begin - first) * bytes, GF_I64 if parts == 1 else GF_F64
    job.sink.strides[0], job.sink.strides[1] = 0, bytes
    if should_swap(&job.problem):
        offsets[0] = offsets[1] = 0
        swap_roles(&job, &signal, &taps, offsets)
        signal.data, taps.data = signal.data + offsets[0], taps.data + offsets[1]
    plan_job(&job)
    return finish_public_job(&job, run_job(&job))


cdef int public_question(const signed char* rows, size count, size n, size parts, Question question,
                         size* result) noexcept nogil:
    cdef Job job
    cdef Set group
    cdef Zone zone
    cdef Status status = NO_MEMORY
    cdef size k
    cdef int refusal
    if (rows == NULL or result == NULL or not (is_length(count) and is_length(n))
            or <double>count * n > MAX_VALUES):
        return PUBLIC_BAD_ARGUMENT
    refusal = start_public_job(&job, parts)
    if refusal:
        return refusal
    group.count = count
    group.members = <Operand*>reserve(job.workspace, MEMBERS, count * sizeof(Operand))
    if group.members != NULL:
        for k in range(count):
            group.members[k] = adjacent_operand(rows + k * n * parts, parts)
        aim_at_set(&job, &group, n)
        status = answer(&job, &group, question, &zone)
    if status == OK:
        result[0] = min(zone.auto, zone.cross) if question == ZONE else zone.auto
    return finish_public_job(&job, status)


cdef api int correlate_i8(const signed char* x, Py_ssize_t n, const signed char* y, Py_ssize_t m,
                          Py_ssize_t first_lag, Py_ssize_t count, int64_t* out) noexcept nogil:
    return public_correlation(x, n, y, m, 1, False, first_lag, count, <char*>out)


cdef api int correlate_ci8(const signed char* x, Py_ssize_t n, const signed char* y, Py_ssize_t m,
                           Py_ssize_t first_lag, Py_ssize_t count, double* out) noexcept nogil:
    return public_correlation(x, n, y, m, 2, False, first_lag, count, <char*>out)


cdef api int periodic_i8(const signed char* x, Py_ssize_t n, const signed char* y, Py_ssize_t m,
                         int64_t* out) noexcept nogil:
    return public_correlation(x, n, y, m, 1, True, 0, n, <char*>out)


cdef api int periodic_ci8(const signed char* x, Py_ssize_t n, const signed char* y, Py_ssize_t m,
                          double* out) noexcept nogil:
    return public_correlation(x, n, y, m, 2, True, 0, n, <char*>out)


cdef api int is_complementary_i8(const signed char* rows, Py_ssize_t count, Py_ssize_t n,
                                 Py_ssize_t* result) noexcept nogil:
    return public_question(rows, count, n, 1, COMPLEMENTARY, result)


cdef api int is_complementary_ci8(const signed char* rows, Py_ssize_t count, Py_ssize_t n,
                                  Py_ssize_t* result) noexcept nogil:
    return public_question(rows, count, n, 2, COMPLEMENTARY, result)


cdef api int zone_width_i8(const signed char* rows, Py_ssize_t count, Py_ssize_t n,
                           Py_ssize_t* result) noexcept nogil:
    return public_question(rows, count, n, 1, ZONE, result)


cdef api int zone_width_ci8(const signed char* rows, Py_ssize_t count, Py_ssize_t n,
                            Py_ssize_t* result) noexcept nogil:
    return public_question(rows, count, n, 2, ZONE, result)
