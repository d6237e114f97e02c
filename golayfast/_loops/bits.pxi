# Sums of units by XOR and population count: one block, or many rows of a batch at once.

cdef enum:
    WORD = 32
    WORD_ROWS = PIECE // WORD


cdef inline gf_bitplanes place_planes(char* memory, size words) noexcept nogil:
    return gf_bitplanes(<uint32_t*>memory, <uint32_t*>memory + words, <uint32_t*>memory + 2 * words)


cdef inline bint pack_units(Job* job, const gf_bitplanes* planes, char* staged, size words,
                            const Operand* operand, size origin, size begin,
                            size end) noexcept nogil:
    """Pack samples [begin, end), with sample `origin` as bit 0. False unless all are units."""
    cdef size parts = job.problem.parts
    memset(staged, 0, 32 * words * parts)
    copy_row(job, staged + (begin - origin) * parts, operand, 0, begin, end)
    return job.problem.backend.bits.pack(planes, <int8_t*>staged, words, parts == 2) == end - begin


cdef Status bit_block(Job* job, const Operand* x, const Operand* y) noexcept nogil:
    cdef const gf_bits* kernels = &job.problem.backend.bits
    cdef Reach reach = job.block[1]
    cdef size parts = job.problem.parts, skipped = first_computed(job, &reach)
    cdef size origin = reach.lag + reach.tap, lags = round_up(reach.lags, 32)
    cdef size tap_words = (reach.taps + 31) >> 5, words = (lags >> 5) + tap_words
    cdef char* staged = reserve(job.workspace, STAGING, 32 * words * parts)
    cdef char* signal = reserve(job.workspace, SIGNAL, 12 * 33 * words)
    cdef char* taps = reserve(job.workspace, TAPS, 12 * tap_words)
    cdef char* sums = reserve(job.workspace, SUMS, 4 * (job.block[1].lags + 32) * parts)
    cdef gf_bitplanes packed
    cdef gf_bit_tile tile
    if staged == NULL or signal == NULL or taps == NULL or sums == NULL:
        return NO_MEMORY

    packed = place_planes(signal + 12 * 32 * words, words)
    tile = gf_bit_tile(place_planes(signal, 32 * words), place_planes(taps, tap_words),
                       reach.begin - origin, reach.end - origin, reach.taps, parts == 2)
    if not pack_units(job, &packed, staged, words, x, origin, reach.begin, reach.end):
        return DECLINED
    if x == y and origin == reach.begin == reach.tap and reach.end == reach.tap + reach.taps:
        tile.taps = packed
    elif not claim_taps(job, y) and not pack_units(
            job, &tile.taps, staged, tap_words, y, reach.tap, reach.tap, reach.tap + reach.taps):
        forget_taps(job)
        return DECLINED

    kernels.spread(tile.signal.present, packed.present, words - 1)
    kernels.spread(tile.signal.u, packed.u, words - 1)
    if parts == 2:
        kernels.spread(tile.signal.v, packed.v, words - 1)
    kernels.tile(<int32_t*>sums + skipped * parts, &tile, lags)
    emit_row(job, 0, &reach, skipped, sums)
    return INTERRUPTED if interrupted(
        job, 100 + kernels.cost * (lags * 32 * tap_words * parts * parts)) else OK


cdef inline bint has_word_rows(const Problem* problem) noexcept nogil:
    return (problem.exact and problem.method != FFT and is_flat(problem)
            and max(problem.axes[1].n, problem.axes[1].m) <= WORD)


cdef bint pack_rows(Job* job, const gf_bitplanes* planes, const Operand* operand, size length,
                    size stride, size count) noexcept nogil:
    """Pack rows that lie `stride` bytes apart, end to end. False unless all are units."""
    cdef size parts = job.problem.parts, total = length * count, words = (total >> 5) + 2, row
    cdef char* staged = <char*>job.workspace.pieces[1]
    cdef Operand rows = operand[0]
    rows.strides[0] = stride
    if stride == length * rows.strides[1]:
        length, count = total, 1
    for row in range(count):
        memcpy(staged + row * length * parts,
               read_piece(job, &rows, row, 0, length, job.workspace.pieces[0]), length * parts)
    memset(staged + total * parts, 0, (WORD * words - total) * parts)
    return job.problem.backend.bits.pack(planes, <int8_t*>staged, words, parts == 2) == total


cdef Status run_word_rows(Job* job, size x_stride, size y_stride, size out_stride,
                          size count) noexcept nogil:
    """Up to WORD_ROWS items of a batch, from the one that the job points at. So short a row takes
    less time to correlate than a block takes to set up."""
    cdef const Axis* axis = &job.problem.axes[1]
    cdef size parts = job.problem.parts, row
    cdef uint32_t words[2][3 * (WORD_ROWS + 2)]
    cdef char* sums = reserve(job.workspace, SUMS, 8 * (2 * WORD * WORD_ROWS + 16))
    cdef gf_bit_rows rows
    if sums == NULL:
        return NO_MEMORY
    rows.x = rows.y = place_planes(<char*>words[0], WORD_ROWS + 2)
    rows.x_pitch, rows.y_pitch = axis.n, axis.m if y_stride or job.problem.same else 0
    rows.n, rows.m, rows.first, rows.lags = axis.n, axis.m, axis.first, axis.count
    rows.is_complex, rows.periodic = parts == 2, job.problem.periodic
    if not pack_rows(job, &rows.x, job.x, axis.n, x_stride, count):
        return DECLINED
    if not job.problem.same:
        rows.y = place_planes(<char*>words[1], WORD_ROWS + 2)
        if not pack_rows(job, &rows.y, job.y, axis.m, y_stride, count if y_stride else 1):
            return DECLINED

    job.problem.backend.bits.rows(<int32_t*>sums, &rows, count)
    if out_stride == axis.count * job.sink.strides[1]:
        emit_adjacent(job, 0, axis.first, count * axis.count, sums, GF_I32)
    else:
        for row in range(count):
            emit_adjacent(job, 0, axis.first, axis.count, sums + 4 * parts * row * axis.count,
                          GF_I32)
            job.sink.data += out_stride
    return INTERRUPTED if interrupted(job, 200 * count) else OK
