# Complementarity and zones of sequences. Both are searches for the nearest sum that is not zero,
# so they try the cheap lags first and store no correlation.

cdef enum:
    END_SHIFTS = 8      # The last shifts of an aperiodic correlation have the fewest terms.
    NEAR_LAGS = 15      # The first lags cost a few percent of a transform,
    NEAR_FROM = 8192    # from this length on.

cdef struct Zone:
    size auto, cross


cdef inline Status search(Job* job, size first, size end, size* nearest) noexcept nogil:
    """Lower `nearest` to the distance of any lag in [first, end) whose sum is not zero."""
    cdef Status status = OK
    if first < end:
        job.problem.axes[1].first, job.problem.axes[1].count = first, end - first
        job.sink.nearest = nearest[0]
        plan_job(job)
        status = run_job(job)
        nearest[0] = job.sink.nearest
    return status


cdef inline uint64_t bytes_as_digits(const int8_t* samples, size step) noexcept nogil:
    """Eight samples as a number in base 2^8, with signed digits, modulo 2^64."""
    cdef uint64_t word = 0
    cdef int k
    for k in range(8):
        word |= <uint64_t><unsigned char>samples[k * step] << 8 * k
    return word - 2 * (word & 0x8080808080808080ULL)


cdef inline bint ends_may_cancel(Job* job) noexcept nogil:
    """A sieve for real sequences of 9 or more samples. The digits of the first eight times the
    last eight, reversed, are the sums at the last eight shifts; if those are 0, so is the total."""
    cdef size start = job.problem.axes[1].n - 8, term
    cdef const int8_t* head
    cdef const int8_t* tail
    cdef uint64_t total = 0
    for term in range(job.problem.terms):
        head = <int8_t*>read_piece(job, &job.x[term], 0, 0, 8, job.workspace.pieces[0])
        tail = <int8_t*>read_piece(job, &job.x[term], 0, start, 8, job.workspace.pieces[1])
        total += bytes_as_digits(head, 1) * bytes_as_digits(tail + 7, -1)
    return total == 0


cdef bint ends_cancel(Job* job, size shifts) noexcept nogil:
    """Whether the autocorrelations sum to zero at the last few shifts."""
    cdef size n = job.problem.axes[1].n, overlap, term, k
    cdef const int8_t* head
    cdef const int8_t* tail
    cdef int64_t re, im
    for overlap in range(1, shifts + 1):
        re = im = 0
        for term in range(job.problem.terms):
            head = <int8_t*>read_piece(job, &job.x[term], 0, 0, overlap, job.workspace.pieces[0])
            tail = <int8_t*>read_piece(
                job, &job.x[term], 0, n - overlap, overlap, job.workspace.pieces[1])
            if job.problem.parts == 1:
                for k in range(overlap):
                    re += tail[k] * head[k]
            else:
                for k in range(overlap):
                    re += tail[2 * k] * head[2 * k] + tail[2 * k + 1] * head[2 * k + 1]
                    im += tail[2 * k + 1] * head[2 * k] - tail[2 * k] * head[2 * k + 1]
        if re or im:
            return False
    return True


cdef Status find_bad_shift(Job* job, size* shift) noexcept nogil:
    """The first shift at which the autocorrelations of job.x do not cancel, or the length."""
    cdef size n = job.problem.axes[1].n
    cdef Status status = OK
    shift[0] = n
    if n >= NEAR_FROM:
        status = search(job, 1, NEAR_LAGS + 1, shift)
    return search(job, 1, n, shift) if status == OK and shift[0] == n else status


cdef inline Status check_complementary(Job* job, unsigned char* verdict) noexcept nogil:
    cdef size n = job.problem.axes[1].n, shift = n
    cdef Status status = OK
    if job.problem.parts == 1 and n > END_SHIFTS:
        verdict[0] = ends_may_cancel(job)
    else:
        verdict[0] = ends_cancel(job, min(n - 1, <size>END_SHIFTS))
    if verdict[0] and n > END_SHIFTS:
        status = find_bad_shift(job, &shift)
        verdict[0] = shift == n
    return status


cdef inline void aim_at_pair(Job* job, const Operand* members, size i, size j) noexcept nogil:
    job.x, job.y, job.problem.same = &members[i], &members[j], i == j


cdef Status search_pairs(Job* job, const Operand* members, size count, Zone limit,
                         Zone* zone) noexcept nogil:
    """Search every periodic correlation at the distances below `limit`."""
    cdef size n = job.problem.axes[1].n, i, j, end
    cdef Status status
    for i in range(count):
        for j in range(i, count):
            aim_at_pair(job, members, i, j)
            end = min(limit.auto, zone.auto) if i == j else min(limit.cross, zone.cross)
            if i == j:
                status = search(job, 1, min(end, n // 2 + 1), &zone.auto)
            elif 2 * end > n:
                status = search(job, 0, n, &zone.cross)
            else:
                status = search(job, 1 - end, end, &zone.cross)
            if status != OK:
                return status
    return OK


cdef Status search_spectra(Job* job, const Operand* members, size count, Zone limit,
                           Zone* zone) noexcept nogil:
    """As search_pairs, over all lags, with one forward transform a member."""
    cdef size n = job.problem.axes[1].n, i, j, pitch
    cdef size* nearest
    cdef Layout layout
    cdef double energy
    cdef char* spectra
    cdef char* result
    cdef Status status = lay_out(job, &layout)
    if status != OK:
        return status
    pitch = layout.bytes + 640
    spectra = reserve(job.workspace, SIGNAL, (count + 1) * pitch)
    if spectra == NULL:
        return NO_MEMORY
    result = spectra + count * pitch
    for i in range(2):
        reach_lags(job, i, 0)
        reach_taps(job, i, 0)

    for i in range(count):
        status = load(job, &layout, spectra + i * pitch, &members[i], False, &energy)
        if status == OK and energy * layout.error >= error_limit:
            status = DECLINED
        if status == OK:
            status = to_spectrum(job, &layout, spectra + i * pitch)
        if status != OK:
            return status
    for i in range(count):
        for j in range(i, count):
            nearest = &zone.auto if i == j else &zone.cross
            if min(limit.auto if i == j else limit.cross, nearest[0]) <= (i == j):
                continue
            aim_at_pair(job, members, i, j)
            job.sink.nearest = nearest[0]
            job.block[1].lags = n // 2 + 1 if i == j else n
            status = run_trees(job, &layout, gf_product(
                spectra + i * pitch, spectra + j * pitch, result, 0, False, False, False, True))
            if status == OK:
                status = unload(job, &layout, result)
            if status != OK:
                return status
            nearest[0] = job.sink.nearest
    return OK


cdef Status find_zone(Job* job, const Operand* members, size count, Zone* zone) noexcept nogil:
    cdef size n = job.problem.axes[1].n
    cdef Zone limit = Zone(n, n)
    cdef Status status = OK
    job.problem.periodic, job.problem.terms = True, 1
    zone[0] = limit
    if n >= NEAR_FROM:
        status = search_pairs(job, members, count, Zone(NEAR_LAGS + 1, NEAR_LAGS + 1), zone)
        limit = Zone(n if zone.auto == n else 0, n if zone.cross == n and count > 1 else 0)
        if status != OK or limit.auto == limit.cross == 0:
            return status

    if count > 1:
        aim_at_pair(job, members, 0, 1)
        job.problem.axes[1].first, job.problem.axes[1].count = 0, n
        plan_job(job)
        while (job.plan.kind >= FFT_SINGLE and job.plan.cuts[1].wrap != UNROLLED
               and count * job.plan.bytes < 1 << 30):
            status = search_spectra(job, members, count, limit, zone)
            if status != DECLINED:
                return status
            if job.plan.kind == FFT_DOUBLE:
                break
            job.plan += 1
    return search_pairs(job, members, count, limit, zone)
