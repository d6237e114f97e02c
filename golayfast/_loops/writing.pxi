# Takes finished sums to the output, to a block's running totals, or to the search for a zone.


cdef inline gf_sums adjacent_sums(const Job* job, const void* values, gf_type type) noexcept nogil:
    return gf_sums(values, NULL, type, 1, 1, job.problem.exact)


cdef inline void store_piece(Job* job, void* to, gf_type type, gf_sums sums, size skip,
                             size count) noexcept nogil:
    cdef size parts = job.problem.parts if sums.im == NULL else 1
    sums.re = <const char*>sums.re + skip * parts * type_bytes(sums.type)
    if sums.im != NULL:
        sums.im = <const char*>sums.im + skip * type_bytes(sums.type)
    job.problem.backend.convert.store(to, type, &sums, count * parts)


cdef void conjugate_sums(gf_sums* sums, size count) noexcept nogil:
    cdef size k
    if sums.im != NULL:
        sums.im_sign = -sums.im_sign
    elif sums.type == GF_I32:
        for k in range(count):
            (<int32_t*>sums.re)[2 * k + 1] *= -1
    else:
        for k in range(count):
            (<double*>sums.re)[2 * k + 1] *= -1


cdef inline void write_sums(Job* job, size row_lag, size lag, size count,
                            gf_sums sums) noexcept nogil:
    cdef const Sink* sink = &job.sink
    cdef size bytes = type_bytes(sink.type) * job.problem.parts, done = 0, now
    cdef char* to = (sink.data + (row_lag - job.problem.axes[0].first) * sink.strides[0]
                     + (lag - job.problem.axes[1].first) * sink.strides[1])
    cdef char* piece = <char*>job.workspace.pieces[1]
    if sink.conjugate and job.problem.parts == 2:
        conjugate_sums(&sums, count)
    if sink.strides[1] == bytes:
        store_piece(job, to, sink.type, sums, 0, count)
        return
    while done < count:
        now = min(count - done, <size>PIECE)
        store_piece(job, piece, sink.type, sums, done, now)
        copy_samples(to + done * sink.strides[1], sink.strides[1], piece, bytes, now, bytes)
        done += now


cdef void add_to_totals(Job* job, size row_lag, size lag, size count, gf_sums sums) noexcept nogil:
    cdef size parts = job.problem.parts, done = 0, now
    cdef double* totals = job.totals + parts * (
        (row_lag - job.block[0].lag) * job.block[1].lags + lag - job.block[1].lag)
    while done < count:
        now = min(count - done, <size>PIECE)
        store_piece(job, job.workspace.pieces[1], GF_F64, sums, done, now)
        job.problem.backend.f64.fold(totals + done * parts, job.workspace.pieces[1], now * parts, 1)
        done += now


cdef inline size distance(const Job* job, size lag) noexcept nogil:
    lag = max(lag, -lag)
    return min(lag, job.problem.axes[1].n - lag) if job.problem.periodic else lag


cdef void search_sums(Job* job, size lag, size count, gf_sums sums) noexcept nogil:
    """Lower sink.nearest to the distance of any sum that is not zero, bar an autocorrelation's
    peak. Pieces that lie further out than that are not even rounded."""
    cdef const uint64_t* bits = <const uint64_t*>job.workspace.pieces[1]
    cdef size shift = job.problem.parts - 1, done = 0, now, first, last, k
    cdef uint64_t seen
    while done < count:
        now = min(count - done, <size>256)
        first, last = lag + done, lag + done + now - 1
        if first <= 0 <= last or min(distance(job, first), distance(job, last)) < job.sink.nearest:
            store_piece(job, job.workspace.pieces[1], GF_F64, sums, done, now)
            seen = 0
            for k in range(now << shift):
                seen |= bits[k]  # Rounding never leaves a negative zero.
            for k in range(now << shift if seen else 0):
                if bits[k] and (first + (k >> shift) or not job.problem.same):
                    job.sink.nearest = min(job.sink.nearest, distance(job, first + (k >> shift)))
        done += now


cdef inline void emit(Job* job, size row_lag, size lag, size count, gf_sums sums) noexcept nogil:
    """Deliver the sums of `count` adjacent lags. They may be overwritten."""
    if job.totals != NULL:
        add_to_totals(job, row_lag, lag, count, sums)
    elif job.sink.data != NULL:
        write_sums(job, row_lag, lag, count, sums)
    else:
        search_sums(job, lag, count, sums)
