# The ways from Python into the searches of probes.pxi. Each returns None unless it is given arrays
# of one shape that hold whole numbers in the int8 range, and leaves the errors to its caller.

cdef enum Question:
    COMPLEMENTARY
    BAD_SHIFT
    ZONE

cdef struct Set:
    Operand* members
    PyArrayObject** arrays
    size count


cdef inline void aim_at_set(Job* job, const Set* group, size length) noexcept nogil:
    job.problem.axes[1].n = job.problem.axes[1].m = length
    job.x, job.problem.terms, job.problem.same = group.members, group.count, True


cdef bint gather_set(Job* job, tuple sequences, Set* group, int ndim) except -1:
    cdef PyArrayObject* array
    cdef size k, values = 1
    group.count = len(sequences)
    group.members = <Operand*>reserve(
        job.workspace, MEMBERS, (group.count + 1) * (sizeof(Operand) + sizeof(void*)))
    if group.members == NULL:
        finish(NO_MEMORY)
    group.arrays = <PyArrayObject**>(group.members + group.count)
    for k in range(group.count):
        value = sequences[k]
        array = group.arrays[k] = as_array(value)
        if (not describe(value, 1, &group.members[k]) or PyArray_NDIM(array) != ndim
                or memcmp(PyArray_DIMS(array), PyArray_DIMS(group.arrays[0]), ndim * sizeof(size))):
            return False
        values = PyArray_DIMS(array)[ndim - 1]
        if not 0 < values <= MAX_VALUES or class_of(job, value, &group.members[k]) != GF_SMALL:
            return False
        job.problem.parts = max(job.problem.parts, group.members[k].parts)
    aim_at_set(job, group, values)
    return group.count > 0


cdef inline Status answer(Job* job, const Set* group, Question question, Zone* zone) noexcept nogil:
    cdef unsigned char verdict
    cdef Status status
    if question == ZONE:
        return find_zone(job, group.members, group.count, zone)
    if question == BAD_SHIFT:
        return find_bad_shift(job, &zone.auto)
    status = check_complementary(job, &verdict)
    zone.auto = verdict
    return status


cdef bint ask(tuple sequences, Question question, Zone* zone) except -1:
    cdef Job job
    cdef Set group
    cdef Status status
    start_python_job(&job)
    job.workspace = borrow_with_gil()
    if job.workspace == NULL:
        finish(NO_MEMORY)
    try:
        if not gather_set(&job, sequences, &group, 1):
            return False
        if job.problem.axes[1].n * group.count < BRIEF // 2:
            status = answer(&job, &group, question, zone)
        else:
            with nogil:
                status = answer(&job, &group, question, zone)
        finish(status)
        return True
    finally:
        return_with_gil(job.workspace)


def complementary_plain(tuple sequences):
    cdef Zone zone
    return zone.auto != 0 if ask(sequences, COMPLEMENTARY, &zone) else None


def bad_shift_plain(tuple sequences):
    """The first shift at which the autocorrelations do not cancel, or the length."""
    cdef Zone zone
    return zone.auto if ask(sequences, BAD_SHIFT, &zone) else None


def zone_plain(tuple sequences):
    """The widths of the zones of the autocorrelations and of the cross-correlations."""
    cdef Zone zone
    return (zone.auto, zone.cross) if ask(sequences, ZONE, &zone) else None


cdef Status check_batch(Job* job, const Set* group, unsigned char* verdicts,
                        size count) noexcept nogil:
    cdef Odometer odometer
    cdef size item, k
    cdef Status status
    start_odometer(&odometer, group.arrays[0], 1, 0)
    for item in range(count):
        for k in range(group.count):
            group.members[k].data = item_at(&odometer, group.arrays[k])
        status = check_complementary(job, verdicts + item)
        if status != OK:
            return status
        if interrupted(job, 20 * group.count):
            return INTERRUPTED
        advance(&odometer)
    return OK


def complementary_batch(tuple sequences):
    """A verdict for each position of the leading axes."""
    cdef Job job
    cdef Set group
    cdef Status status
    cdef unsigned char* verdicts
    cdef size count
    start_python_job(&job)
    if not sequences or not PyArray_CheckExact(sequences[0]):
        return None
    first = sequences[0]
    if first.ndim == 0 or not 0 < first.size <= MAX_VALUES * first.shape[first.ndim - 1]:
        return None
    out = np.empty(first.shape[:first.ndim - 1], dtype=bool)
    verdicts, count = <unsigned char*>PyArray_BYTES(as_array(out)), out.size
    job.workspace = borrow_with_gil()
    if job.workspace == NULL:
        finish(NO_MEMORY)
    try:
        if not gather_set(&job, sequences, &group, out.ndim + 1):
            return None
        with nogil:
            status = check_batch(&job, &group, verdicts, count)
        finish(status)
        return out
    finally:
        return_with_gil(job.workspace)
