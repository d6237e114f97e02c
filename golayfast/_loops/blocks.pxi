# Runs a job: tries its plans from the cheapest on, and loops over the blocks of each.

cdef enum:
    LEAST_MEMORY = 16 << 20  # A transform may always take this much, or else 7 times its result.


cdef inline bint reach_taps(Job* job, int axis, size tap) noexcept nogil:
    """Aim an axis of the block at the taps from `tap` on. False if they meet only padding."""
    cdef Reach* reach = &job.block[axis]
    cdef size n = job.problem.axes[axis].n
    reach.tap, reach.taps = tap, min(job.plan.cuts[axis].taps, job.problem.axes[axis].m - tap)
    reach.begin = reach.lag + tap
    reach.end = reach.begin + reach.lags - 1 + reach.taps
    if job.plan.shared or job.plan.cuts[axis].wrap != UNROLLED:
        reach.begin, reach.end = 0, n
    elif not job.problem.periodic:
        reach.begin, reach.end = max(reach.begin, 0), min(reach.end, n)
    return reach.begin < reach.end


cdef inline void reach_lags(Job* job, int axis, size lag) noexcept nogil:
    cdef const Axis* window = &job.problem.axes[axis]
    job.block[axis].lag = lag
    job.block[axis].lags = min(job.plan.cuts[axis].lags, window.first + window.count - lag)


cdef inline Status run_pass(Job* job, const Layout* layout, size term) noexcept nogil:
    cdef const Operand* x = &job.x[term]
    cdef const Operand* y = x if job.problem.same else job.y
    if job.plan.kind == DIRECT_SUMS:
        return direct_block(job, x, y)
    if job.plan.kind == BIT_SUMS:
        return bit_block(job, x, y)
    return shared_block(job, layout) if job.plan.shared else transform_block(job, layout, x, y)


cdef Status run_passes(Job* job, const Layout* layout) noexcept nogil:
    """Sum a block of lags over pieces of the taps, and over terms. The totals are doubles, which
    hold every whole number up to 2^53; 2^34 samples of -128 - 128i sum to 2^49."""
    cdef size parts = job.problem.parts, lags = job.block[1].lags, term, row_tap = 0, tap, row
    cdef size bytes = 8 * parts * job.block[0].lags * lags
    cdef double* totals = <double*>reserve(job.workspace, TOTALS, bytes)
    cdef Status status
    if totals == NULL:
        return NO_MEMORY
    memset(totals, 0, bytes)
    job.totals = totals
    while row_tap < job.problem.axes[0].m:
        tap = 0 if reach_taps(job, 0, row_tap) else job.problem.axes[1].m
        while tap < job.problem.axes[1].m:
            for term in range(job.problem.terms if reach_taps(job, 1, tap) else 0):
                status = run_pass(job, layout, term)
                if status != OK:
                    return status
            tap += job.plan.cuts[1].taps
        row_tap += job.plan.cuts[0].taps
    job.totals = NULL
    for row in range(job.block[0].lags):
        emit_adjacent(job, job.block[0].lag + row, job.block[1].lag, lags,
                      totals + row * lags * parts, GF_F64)
    return OK


cdef Status run_plan(Job* job) noexcept nogil:
    cdef const Axis* axes = job.problem.axes
    cdef const Plan* plan = job.plan
    cdef bint one_pass = plan.shared or (
        job.problem.terms == 1 and plan.cuts[0].taps == axes[0].m
        and plan.cuts[1].taps == axes[1].m)
    cdef size row_lag = axes[0].first, lag
    cdef Layout layout
    cdef Status status
    job.totals = NULL
    if plan.kind == BIT_ARRAY:
        return bit_array(job)
    if plan.kind >= FFT_SINGLE:
        status = lay_out(job, &layout)
        if status != OK:
            return status
    while row_lag < axes[0].first + axes[0].count:
        reach_lags(job, 0, row_lag)
        lag = axes[1].first
        while lag < axes[1].first + axes[1].count:
            reach_lags(job, 1, lag)
            if one_pass:
                reach_taps(job, 0, 0)
                reach_taps(job, 1, 0)
                status = run_pass(job, &layout, 0)
            else:
                status = run_passes(job, &layout)
            if status != OK:
                return status
            lag += plan.cuts[1].lags
        row_lag += plan.cuts[0].lags
    return OK


cdef inline double mean_square(Job* job, const Operand* operand, size length) noexcept nogil:
    """Of the first few samples: a cheap guess at what the rest are like."""
    cdef size count = min(length, 32)
    cdef const int8_t* piece = <const int8_t*>read_piece(
        job, operand, 0, 0, count, job.workspace.pieces[0])
    return job.problem.backend.convert.dot(piece, piece, count * job.problem.parts) / <double>count


cdef inline void skip_hopeless_plans(Job* job) noexcept nogil:
    """Pass over plans that would only find, after some work, that the values are too large."""
    cdef double power = -1
    while job.plan.kind in (BIT_SUMS, BIT_ARRAY, FFT_SINGLE):
        if power < 0:
            power = mean_square(job, job.x, job.problem.axes[1].n)
            power *= power if job.problem.same else mean_square(job, job.y, job.problem.axes[1].m)
        if power == 1 or (job.plan.kind == FFT_SINGLE and sqrt(power) * single_error(job.plan)
                          * typical_norms(&job.problem, job.plan) < 0.5):
            return
        job.plan += 1


cdef inline void take_plans(Job* job) noexcept nogil:
    cdef const Choice* choice = find_plans(job.workspace, &job.problem)
    job.plan = &choice.plans[0]
    skip_hopeless_plans(job)


cdef inline void plan_job(Job* job) noexcept nogil:
    cdef const Axis* axes = job.problem.axes
    job.problem.memory = max(<size>LEAST_MEMORY, (
        7 * axes[0].count * axes[1].count * job.problem.parts * type_bytes(job.sink.type)))
    take_plans(job)


cdef inline Status run_job(Job* job) noexcept nogil:
    """Run a planned job. A plan that declines is dropped for later rows of a batch too."""
    cdef Status status = run_plan(job)
    while status == DECLINED:
        if job.plan.kind == FFT_DOUBLE:
            job.problem.memory = job.plan.bytes // 2  # Smaller blocks have smaller norms.
            take_plans(job)
        else:
            job.plan += 1
        status = run_plan(job)
    return status
