# One block by transform: load it, check the bound on its rounding, run the trees, read off the lags.

cdef double error_limit = 0.5  # Rounding to the nearest whole number is right below this.

# A block's buffer. Position p of a real, halved block is re[p] below `half` and im[p - half] above.
cdef struct Layout:
    const gf_transform* kernels
    const gf_tree* trees[MAX_SPLITS + 1]
    size plane, half, bytes
    double error  # per unit of |x| |y|


cdef Status lay_out(Job* job, Layout* layout) noexcept nogil:
    cdef const Plan* plan = job.plan
    cdef size shape[2]
    cdef size k, shift
    cdef gf_root root
    layout.kernels = transform_kernels(&job.problem, plan.kind)
    layout.half = plan.cuts[0].length * plan.cuts[1].length >> (plan.halved >= 0)
    # Planes and buffers start at different offsets in a page, so as to use different cache sets.
    layout.plane = plan.points + (320 >> (layout.kernels.bytes >> 2) + 1)
    layout.bytes = 2 * layout.plane * layout.kernels.bytes
    layout.error = 0
    for k in range(plan.splits + 1):
        shape[0], shape[1], root = plan.cuts[0].length, plan.cuts[1].length, GF_CYCLIC
        if plan.halved >= 0:
            shift = k + 2 if k < plan.splits else max(plan.splits, 1)
            shape[plan.halved] >>= shift
            if k < plan.splits or plan.splits == 0:
                root = GF_COLUMNS_AT_I if plan.halved else GF_ROWS_AT_I
        layout.trees[k] = find_tree(job.workspace, layout.kernels, shape[0], shape[1], root)
        if layout.trees[k] == NULL:
            return NO_MEMORY
        layout.error = max(layout.error, gf_tree_error(
            layout.trees[k], job.problem.terms + 2 * plan.splits + 4))
    for k in range(2):
        if plan.cuts[k].wrap == FOLDED:
            layout.error *= 2
    return OK


cdef inline char* locate(const Layout* layout, char* buffer, size position,
                         size* count) noexcept nogil:
    """The address of a position. Lowers `count` to the values that lie next to each other."""
    if position >= layout.half:
        position += layout.plane - layout.half
    else:
        count[0] = min(count[0], layout.half - position)
    return buffer + position * layout.kernels.bytes


cdef inline void* imaginary(const Layout* layout, char* re) noexcept nogil:
    return re + layout.plane * layout.kernels.bytes


cdef Status clear(Job* job, const Layout* layout, char* buffer, size position,
                  size end) noexcept nogil:
    cdef size count
    cdef char* re
    while position < end:
        count = min(end - position, 1 << 20)
        re = locate(layout, buffer, position, &count)
        memset(re, 0, count * layout.kernels.bytes)
        if job.plan.halved < 0:
            memset(imaginary(layout, re), 0, count * layout.kernels.bytes)
        position += count
        if interrupted(job, 2 * count):
            return INTERRUPTED
    return OK


cdef void split_cycles(const Job* job, const Layout* layout, char* buffer) noexcept nogil:
    """Split a real cyclic block; what stays cyclic ends up as complex, with no imaginary part."""
    cdef size half = layout.half, bytes = layout.kernels.bytes
    for _ in range(job.plan.splits):
        half >>= 1
        layout.kernels.split(buffer, layout.plane, half)
        buffer += half * bytes
    memcpy(buffer + half * bytes, imaginary(layout, buffer), half * bytes)
    memset(imaginary(layout, buffer), 0, 2 * half * bytes)


cdef void join_cycles(const Job* job, const Layout* layout, char* buffer) noexcept nogil:
    cdef size half = layout.half >> job.plan.splits, bytes = layout.kernels.bytes
    buffer += (layout.half - half) * bytes
    memcpy(imaginary(layout, buffer), buffer + half * bytes, half * bytes)
    for _ in range(job.plan.splits):
        buffer -= half * bytes
        layout.kernels.join(buffer, layout.plane, half)
        half <<= 1


cdef Status load(Job* job, const Layout* layout, char* buffer, const Operand* operand,
                 bint taps, double* energy) noexcept nogil:
    """Put the block's taps, or its signal, in the corner of a buffer of zeros."""
    cdef const Reach* rows = &job.block[0]
    cdef const Reach* reach = &job.block[1]
    cdef size first_row = rows.tap if taps else rows.begin
    cdef size row_count = rows.taps if taps else rows.end - rows.begin
    cdef size begin = reach.tap if taps else reach.begin
    cdef size end = reach.tap + reach.taps if taps else reach.end
    cdef size pitch = job.plan.cuts[1].length, parts = job.problem.parts
    cdef size row, column, count, room
    cdef int64_t squares = 0
    cdef const void* piece
    cdef char* re
    for row in range(row_count):
        column = begin
        while column < end:
            room = end - column
            re = locate(layout, buffer, row * pitch + column - begin, &room)
            piece = next_piece(job, operand, first_row + row, column, column + room, &count)
            layout.kernels.load(re, imaginary(layout, re) if parts == 2 else NULL, piece,
                                working_type(job), count)
            if parts == 1 and job.plan.halved < 0:
                memset(imaginary(layout, re), 0, count * layout.kernels.bytes)
            if job.problem.exact:
                squares += job.problem.backend.convert.dot(
                    <const int8_t*>piece, <const int8_t*>piece, count * parts)
            column += count
            if interrupted(job, 20 + 2 * count):
                return INTERRUPTED
        if clear(job, layout, buffer, row * pitch + end - begin, (row + 1) * pitch) != OK:
            return INTERRUPTED
    if clear(job, layout, buffer, row_count * pitch, job.plan.cuts[0].length * pitch) != OK:
        return INTERRUPTED
    if job.plan.splits:
        split_cycles(job, layout, buffer)
    energy[0] = squares
    return OK


cdef Status run_trees(Job* job, const Layout* layout, gf_product product) noexcept nogil:
    cdef size k, bytes
    product.plane = layout.plane
    for k in range(job.plan.splits + 1):
        # Each join that a piece goes through doubles it, which makes up for its shorter length.
        product.scale = (0.5 if 0 < k == job.plan.splits else 1.0) / layout.half
        if not gf_tree_run(layout.trees[k], &product, interrupted, job):
            return INTERRUPTED
        bytes = layout.trees[k].rows * layout.trees[k].columns * layout.kernels.bytes
        product.x, product.out = <char*>product.x + bytes, <char*>product.out + bytes
        if product.y != NULL:
            product.y = <char*>product.y + bytes
    return OK


cdef inline Status to_spectrum(Job* job, const Layout* layout, char* buffer) noexcept nogil:
    return run_trees(job, layout, gf_product(buffer, NULL, buffer, 0, 0, True, False, False, False))


cdef inline int wrap_sign(const Job* job, int axis) noexcept nogil:
    """A negative lag lies at the far end of the buffer; negated, if the axis is negacyclic."""
    return -1 if job.plan.halved == axis and job.plan.splits == 0 else 1


cdef void fold(Job* job, const Layout* layout, char* buffer, size to, size source, size left,
               int sign) noexcept nogil:
    cdef size count
    cdef char* target
    cdef char* addend
    while left:
        count = left
        target = locate(layout, buffer, to, &count)
        addend = locate(layout, buffer, source, &count)
        layout.kernels.fold(target, addend, count, sign)
        if job.problem.parts == 2:
            layout.kernels.fold(imaginary(layout, target), imaginary(layout, addend), count, sign)
        to, source, left = to + count, source + count, left - count


cdef void fold_periods(Job* job, const Layout* layout, char* buffer) noexcept nogil:
    """Add each negative lag to the lag one period above it."""
    cdef const Axis* axes = job.problem.axes
    cdef const Cut* cuts = &job.plan.cuts[0]
    cdef size pitch = cuts[1].length, row, count = axes[0].m - 1
    if cuts[0].wrap == FOLDED:
        fold(job, layout, buffer, (axes[0].n - count) * pitch, (cuts[0].length - count) * pitch,
             count * pitch, wrap_sign(job, 0))
    if cuts[1].wrap == FOLDED:
        count = axes[1].m - 1
        for row in range(job.block[0].lags if cuts[0].wrap == UNROLLED else axes[0].n):
            fold(job, layout, buffer, row * pitch + axes[1].n - count, (row + 1) * pitch - count,
                 count, wrap_sign(job, 1))


cdef inline size position_of(const Job* job, int axis, size lag, int* sign) noexcept nogil:
    cdef size position = lag + job.block[axis].tap - job.block[axis].begin
    if position >= 0:
        return position
    if job.plan.cuts[axis].wrap != UNROLLED:
        return position + job.problem.axes[axis].n
    sign[0] *= wrap_sign(job, axis)
    return position + job.plan.cuts[axis].length


cdef Status unload(Job* job, const Layout* layout, char* buffer) noexcept nogil:
    """Deliver the block's lags from a buffer that has been transformed back."""
    cdef const Reach* rows = &job.block[0]
    cdef const Reach* reach = &job.block[1]
    cdef size turn = reach.begin - reach.tap  # The lag at position 0.
    cdef size row_lag, row, lag, count
    cdef int row_sign, sign
    cdef gf_sums sums = adjacent_sums(job, NULL, GF_F32 if job.plan.kind == FFT_SINGLE else GF_F64)
    cdef char* re
    if job.plan.splits:
        join_cycles(job, layout, buffer)
    if job.problem.periodic:
        fold_periods(job, layout, buffer)
    for row_lag in range(rows.lag, rows.lag + rows.lags):
        row_sign = 1
        row = position_of(job, 0, row_lag, &row_sign) * job.plan.cuts[1].length
        lag = reach.lag
        while lag < reach.lag + reach.lags:
            sign = row_sign
            count = min(reach.lag + reach.lags - lag, turn - lag if lag < turn else 1 << 20, 1 << 20)
            re = locate(layout, buffer, row + position_of(job, 1, lag, &sign), &count)
            sums.re, sums.re_sign, sums.im_sign = re, sign, sign
            if job.problem.parts == 2:
                sums.im = imaginary(layout, re)
            emit(job, row_lag, lag, count, sums)
            lag += count
            if interrupted(job, 20 + 4 * count):
                return INTERRUPTED
    return OK


cdef inline char* second_buffer(Job* job, const Layout* layout) noexcept nogil:
    cdef char* memory = reserve(job.workspace, TAPS, layout.bytes + 640)
    return NULL if memory == NULL else memory + 640


cdef Status shared_block(Job* job, const Layout* layout) noexcept nogil:
    """The sum of the autocorrelations of every x: one transform each, and one back for all."""
    cdef char* total = reserve(job.workspace, SIGNAL, layout.bytes)
    cdef char* buffer = total
    cdef size terms = job.problem.terms, term
    cdef double energy, energies = 0
    cdef Status status
    for term in range(terms):
        if term == 1:
            buffer = second_buffer(job, layout)
            forget_taps(job)
        if buffer == NULL:
            return NO_MEMORY
        status = load(job, layout, buffer, &job.x[term], False, &energy)
        if status != OK:
            return status
        energies += energy
        if energies * layout.error >= error_limit:
            return DECLINED
        status = run_trees(job, layout, gf_product(
            buffer, buffer, total, 0, 0, True, False, term > 0, term == terms - 1))
        if status != OK:
            return status
    return unload(job, layout, total)


cdef Status transform_block(Job* job, const Layout* layout, const Operand* x,
                            const Operand* y) noexcept nogil:
    cdef Workspace* workspace = job.workspace
    cdef char* signal = reserve(workspace, SIGNAL, layout.bytes)
    cdef char* taps = second_buffer(job, layout)
    cdef bint keep = job.totals == NULL and (
        job.problem.reused or job.block[0].lags < job.problem.axes[0].count
        or job.block[1].lags < job.problem.axes[1].count)
    cdef bint ready
    cdef double energy = 0
    cdef Status status = OK
    if signal == NULL or taps == NULL:
        return NO_MEMORY

    # Taps that are used once go through the tree beside the signal, and share its twiddles.
    ready = claim_taps(job, y)
    if not ready:
        status = load(job, layout, taps, y, True, &workspace.taps_energy)
        if status == OK and keep:
            status, ready = to_spectrum(job, layout, taps), True
        if status != OK or not keep:
            forget_taps(job)
    if status == OK:
        status = load(job, layout, signal, x, False, &energy)
    if status == OK and sqrt(energy * workspace.taps_energy) * layout.error >= error_limit:
        status = DECLINED
    if status == OK:
        status = run_trees(job, layout, gf_product(
            signal, taps, signal, 0, 0, True, not ready, False, True))
    return unload(job, layout, signal) if status == OK else status
