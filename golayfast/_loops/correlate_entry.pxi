# The ways from Python into a correlation.

cdef enum Mode:
    FULL
    VALID
    SAME
    PERIODIC

MODES = ("full", "valid", "same", "periodic")
METHODS = ("auto", "direct", "fft")
cdef tuple mode_names = MODES, method_names = METHODS


cdef inline void aim_window(Axis* axis, size n, size m, int mode, size maxlag) noexcept nogil:
    """The lags of a mode, as SciPy has them; `maxlag` is negative for none."""
    axis.n, axis.m = n, m
    if maxlag >= 0:
        axis.first, axis.count = -maxlag, 2 * maxlag + 1
    elif mode == FULL:
        axis.first, axis.count = 1 - m, n + m - 1
    elif mode == VALID:
        axis.first, axis.count = min(n - m, 0), max(n - m, m - n) + 1
    else:
        axis.first, axis.count = -(m >> 1) if mode == SAME else 0, n


def lag_window(size n, size m, mode, size maxlag):
    """The first lag of a mode and how many there are."""
    cdef Axis axis
    aim_window(&axis, n, m, mode_names.index(mode), maxlag)
    return axis.first, axis.count


cdef inline bint should_swap(const Problem* problem) noexcept nogil:
    """Blocks are cheap along a long x and dear along a long y."""
    cdef double taps = <double>problem.axes[0].m * problem.axes[1].m
    return taps > 256 and taps > 2.0 * problem.axes[0].n * problem.axes[1].n


cdef void swap_roles(Job* job, Operand* x, Operand* y, size offsets[2]) noexcept nogil:
    """c[k] of x and y is conj(c[k - n + m]) of y reversed and x reversed. `offsets` lead from the
    first sample of each new operand to where it now starts."""
    cdef Axis* axis
    cdef int k
    x[0], y[0] = y[0], x[0]
    for k in range(2):
        axis = &job.problem.axes[k]
        axis[0] = Axis(axis.m, axis.n, axis.first - axis.n + axis.m, axis.count)
        offsets[0] += (axis.n - 1) * x.strides[k]
        offsets[1] += (axis.m - 1) * y.strides[k]
        x.strides[k], y.strides[k] = -x.strides[k], -y.strides[k]
    job.sink.conjugate = not job.sink.conjugate


cdef inline void turn_if_narrow(Job* job, Operand* x, Operand* y) noexcept nogil:
    """Vectors run along axis 1, so a tall, narrow array is taken on its side."""
    cdef Axis* axes = &job.problem.axes[0]
    cdef size width = axes[1].n + axes[1].m
    if width <= 24 and axes[0].n + axes[0].m > 4 * width:
        axes[0], axes[1] = axes[1], axes[0]
        x.strides[0], x.strides[1] = x.strides[1], x.strides[0]
        y.strides[0], y.strides[1] = y.strides[1], y.strides[0]
        job.sink.strides[0], job.sink.strides[1] = job.sink.strides[1], job.sink.strides[0]


cdef Status run_batch(Job* job, Operand* x, Operand* y, PyArrayObject* xs, PyArrayObject* ys,
                      PyArrayObject* outs, int rank, size start, size end) noexcept nogil:
    """Items [start, end) of a batch. An input has the output's leading axes, or none."""
    cdef size offsets[2]
    cdef size item = start, count, last
    cdef bint by_words
    cdef Odometer odometer
    cdef Status status
    offsets[0] = offsets[1] = 0
    turn_if_narrow(job, x, y)
    by_words = end - start >= 8 and has_word_rows(&job.problem)
    if should_swap(&job.problem):
        swap_roles(job, x, y, offsets)
        xs, ys = ys, xs
    start_odometer(&odometer, outs, rank, start)
    if end - start > 1 and item_stride(&odometer, ys) == 0:
        job.problem.reused = True
    job.x, job.y, job.plan, last = x, y, NULL, odometer.ndim - 1
    while item < end:
        x.data, y.data = item_at(&odometer, xs) + offsets[0], item_at(&odometer, ys) + offsets[1]
        job.sink.data = item_at(&odometer, outs)
        if by_words:
            count = min(end - item, odometer.shape[last] - odometer.index[last], <size>WORD_ROWS)
            status = run_word_rows(job, item_stride(&odometer, xs), item_stride(&odometer, ys),
                                   item_stride(&odometer, outs), count)
            if status == DECLINED:
                by_words = False
                continue
            odometer.index[last] += count - 1
        else:
            if job.plan == NULL:
                plan_job(job)
            count, status = 1, run_job(job)
        if status != OK:
            return status
        item += count
        advance(&odometer)
    return OK


cdef inline void aim_at_output(Job* job, const Operand* out) noexcept:
    job.sink.strides[0], job.sink.strides[1] = out.strides[0], out.strides[1]
    job.sink.type, job.problem.parts = <gf_type>out.type, out.parts


cdef class Memory:
    """A workspace for one template, which stays prepared from call to call. The template must not
    change, and must outlive this."""
    cdef void* slot

    def __dealloc__(self):
        free_workspace(<Workspace*>self.slot)


def correlate_into(x, y, out, tuple firsts, bint periodic, method, bint exact, size start, size end,
                   stop=None, Memory memory=None):
    """Correlate the last len(firsts) axes, for items [start, end) of the leading ones.

    An input must have out's leading axes or none, the lags must be those that an Axis allows, and
    `out` must be able to hold the result. The work ends early once `stop[0]` is set.
    """
    cdef int rank = len(firsts), k
    cdef Job job
    cdef Operand signal, taps, target
    cdef PyArrayObject* xs = as_array(x)
    cdef PyArrayObject* ys = as_array(y)
    cdef PyArrayObject* outs = as_array(out)
    cdef Status status = NO_MEMORY
    start_python_job(&job)
    require(x, rank, &signal)
    require(y, rank, &taps)
    require(out, rank, &target)
    aim_at_output(&job, &target)
    for k in range(rank):
        job.problem.axes[2 - rank + k] = Axis(
            extent(xs, k - rank), extent(ys, k - rank), firsts[k], extent(outs, k - rank))
    job.problem.method = method_names.index(method)
    job.problem.periodic, job.problem.same, job.problem.exact = periodic, x is y, exact
    if stop is not None:
        job.stop = <const unsigned char*>PyArray_BYTES(as_array(stop))

    if memory is None:
        job.workspace = borrow_with_gil()
    else:
        job.problem.reused = True
        job.workspace = <Workspace*>gf_exchange(&memory.slot, NULL)
        if job.workspace == NULL:
            job.workspace = new_workspace()
    if job.workspace != NULL:
        with nogil:
            status = run_batch(&job, &signal, &taps, xs, ys, outs, rank, start, end)
    if memory is None:
        return_with_gil(job.workspace)
    else:
        free_workspace(<Workspace*>gf_exchange(&memory.slot, job.workspace))
    finish(status)


def stages_into(history, x, delays, turns, a, b):
    """Correlate whole numbers in the int8 range with Ga and Gb, after sum(delays) of `history`."""
    cdef Job job
    cdef Operand before, signal, target
    cdef Network network
    cdef size stage
    cdef Status status = NO_MEMORY
    cdef char* out_a = PyArray_BYTES(as_array(a))
    cdef char* out_b = PyArray_BYTES(as_array(b))
    start_python_job(&job)
    require(history, 1, &before)
    require(x, 1, &signal)
    require(a, 1, &target)
    aim_at_output(&job, &target)
    network.count = len(delays)
    if network.count > MAX_STAGES:
        raise ValueError("too many stages for int32")
    for stage in range(network.count):
        network.delays[stage], network.turns[stage] = delays[stage], turns[stage]
    job.x, job.y, job.problem.axes[1].n = &signal, &before, extent(as_array(x), -1)
    job.workspace = borrow_with_gil()
    if job.workspace != NULL:
        with nogil:
            status = run_network(&job, &network, out_a, out_b)
    return_with_gil(job.workspace)
    finish(status)


STAGE_LIMIT = MAX_STAGES
