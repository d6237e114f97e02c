# Takes finished sums to the output, to a block's running totals, or to the search for a zone.

cdef enum:
    SEARCHED = 256  # Lags at a time.

cdef uint32_t zeros[2 * SEARCHED]


cdef inline void skip_parts(gf_sums* sums, size count) noexcept nogil:
    sums.re = <const char*>sums.re + count * type_bytes(sums.type)
    if sums.im != NULL:
        sums.im = <const char*>sums.im + count * type_bytes(sums.type)


cdef inline void store_piece(Job* job, void* to, gf_type type, gf_sums* sums,
                             size count) noexcept nogil:
    """Store the next `count` sums, and move past them."""
    if sums.im == NULL:
        count *= job.problem.parts
    job.problem.backend.convert.store(to, type, sums, count)
    skip_parts(sums, count)


cdef void conjugate_sums(gf_sums* sums, size count) noexcept nogil:
    cdef size k
    if sums.im != NULL:
        sums.im_scale = -sums.im_scale
    elif sums.type == GF_I32:
        for k in range(count):
            (<int32_t*>sums.re)[2 * k + 1] *= -1
    else:
        for k in range(count):
            (<double*>sums.re)[2 * k + 1] *= -1


cdef inline void write_sums(Job* job, size row_lag, size lag, size count,
                            gf_sums* sums) noexcept nogil:
    cdef const Sink* sink = &job.sink
    cdef size bytes = type_bytes(sink.type) * job.problem.parts, done = 0, now
    cdef char* to = (sink.data + (row_lag - job.problem.axes[0].first) * sink.strides[0]
                     + (lag - job.problem.axes[1].first) * sink.strides[1])
    cdef char* piece = <char*>job.workspace.pieces[1]
    if sink.conjugate and job.problem.parts == 2:
        conjugate_sums(sums, count)
    if sink.strides[1] == bytes:
        store_piece(job, to, sink.type, sums, count)
        return
    while done < count:
        now = min(count - done, <size>PIECE)
        store_piece(job, piece, sink.type, sums, now)
        copy_samples(to + done * sink.strides[1], sink.strides[1], piece, bytes, now, bytes)
        done += now


cdef void add_to_totals(Job* job, size row_lag, size lag, size count, gf_sums* sums) noexcept nogil:
    cdef size parts = job.problem.parts, done = 0, now
    cdef double* totals = job.totals + parts * (
        (row_lag - job.block[0].lag) * job.block[1].lags + lag - job.block[1].lag)
    while done < count:
        now = min(count - done, <size>PIECE)
        store_piece(job, job.workspace.pieces[1], GF_F64, sums, now)
        job.problem.backend.f64.fold(totals + done * parts, job.workspace.pieces[1], now * parts, 1)
        done += now


cdef inline size distance(const Job* job, size lag) noexcept nogil:
    lag = max(lag, -lag)
    return min(lag, job.problem.axes[1].n - lag) if job.problem.periodic else lag


cdef void search_sums(Job* job, size lag, size count, gf_sums* sums) noexcept nogil:
    """Lower sink.nearest to the distance of any sum that is not zero, bar an autocorrelation's
    peak. Pieces that lie further out than that are not even rounded."""
    cdef const uint32_t* bits = <const uint32_t*>job.workspace.pieces[1]
    cdef size shift = job.problem.parts - 1, end = lag + count, first, last
    while lag < end:
        # With lag 0 on its own, the nearest lag of any piece is at one of its ends.
        count = min(end - lag, -lag if lag < 0 else 1 if lag == 0 else end, <size>SEARCHED)
        if (min(distance(job, lag), distance(job, lag + count - 1)) >= job.sink.nearest
                or (lag == 0 and job.problem.same)):
            skip_parts(sums, count if sums.im != NULL else count << shift)
        else:
            store_piece(job, job.workspace.pieces[1], GF_F32, sums, count)
            if memcmp(bits, zeros, 4 * count << shift):  # Rounding leaves no negative zeros.
                first, last = 0, (count << shift) - 1
                while not bits[first]:
                    first += 1
                while not bits[last]:
                    last -= 1
                job.sink.nearest = min(job.sink.nearest, distance(job, lag + (first >> shift)),
                                       distance(job, lag + (last >> shift)))
        lag += count


cdef inline void emit(Job* job, size row_lag, size lag, size count, gf_sums* sums) noexcept nogil:
    """Deliver the sums of `count` adjacent lags. They may be overwritten."""
    if job.totals != NULL:
        add_to_totals(job, row_lag, lag, count, sums)
    elif job.sink.data != NULL:
        write_sums(job, row_lag, lag, count, sums)
    else:
        search_sums(job, lag, count, sums)


cdef inline void emit_adjacent(Job* job, size row_lag, size lag, size count, const void* values,
                               gf_type type) noexcept nogil:
    """As emit, for sums that are not scaled, with each imaginary part after its real part."""
    cdef gf_sums sums
    sums.re, sums.im, sums.type, sums.round = values, NULL, type, job.problem.exact
    sums.re_scale = sums.im_scale = 1
    emit(job, row_lag, lag, count, &sums)
