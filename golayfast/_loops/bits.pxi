# Sums of units by XOR and population count: a block of a sequence, a small array, or many short
# rows of a batch at once.

cdef enum:
    WORD_ROWS = GF_ARRAY_ROWS  # Together they are one PIECE.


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


cdef inline Status pack_words(Job* job, gf_bit_rows* rows, size x_stride, size x_count,
                              size y_stride, size y_count) noexcept nogil:
    """Pack rows of x and y, from those that the job points at. One row of y serves them all."""
    cdef const Axis* axis = &job.problem.axes[1]
    cdef char* words = reserve(job.workspace, SIGNAL, 24 * (WORD_ROWS + 2))
    if words == NULL or reserve(job.workspace, SUMS, 8 * (4 * WORD * WORD_ROWS + 16)) == NULL:
        return NO_MEMORY
    rows.x = rows.y = place_planes(words, WORD_ROWS + 2)
    rows.x_pitch, rows.y_pitch = axis.n, axis.m if y_count > 1 else 0
    rows.n, rows.m, rows.first, rows.lags = axis.n, axis.m, axis.first, axis.count
    rows.is_complex, rows.periodic = job.problem.parts == 2, job.problem.periodic
    if not pack_rows(job, &rows.x, job.x, axis.n, x_stride, x_count):
        return DECLINED
    if job.problem.same:
        return OK
    rows.y = place_planes(words + 12 * (WORD_ROWS + 2), WORD_ROWS + 2)
    return OK if pack_rows(job, &rows.y, job.y, axis.m, y_stride, y_count) else DECLINED


cdef Status emit_rows(Job* job, size count, size out_stride) noexcept nogil:
    """Write `count` rows of sums from the SUMS region, `out_stride` bytes apart."""
    cdef const Axis* axis = &job.problem.axes[1]
    cdef const int32_t* sums = <const int32_t*>job.workspace.regions[<int>SUMS].data
    cdef size row, length = axis.count, rows = count
    if out_stride == length * job.sink.strides[1]:
        length, rows = length * count, 1
    for row in range(rows):
        emit_adjacent(job, job.problem.axes[0].first, axis.first, length,
                      sums + job.problem.parts * row * length, GF_I32)
        job.sink.data += out_stride
    return INTERRUPTED if interrupted(job, 200 * count) else OK


cdef Status run_word_rows(Job* job, size x_stride, size y_stride, size out_stride,
                          size count) noexcept nogil:
    """Up to WORD_ROWS items of a batch, from the one that the job points at. So short a row takes
    less time to correlate than a block takes to set up."""
    cdef gf_bit_rows rows
    cdef Status status = pack_words(job, &rows, x_stride, count, y_stride, count if y_stride else 1)
    if status != OK:
        return status
    job.problem.backend.bits.rows(<int32_t*>job.workspace.regions[<int>SUMS].data, &rows, count)
    return emit_rows(job, count, out_stride)


cdef Status bit_array(Job* job) noexcept nogil:
    cdef const Axis* axis = &job.problem.axes[0]
    cdef gf_bit_rows rows
    cdef Status status = pack_words(job, &rows, job.x.strides[0], axis.n, job.y.strides[0], axis.m)
    if status != OK:
        return status
    job.problem.backend.bits.array(<int32_t*>job.workspace.regions[<int>SUMS].data, &rows,
                                   axis.n, axis.m, axis.first, axis.count)
    return emit_rows(job, axis.count, job.sink.strides[0])
