# Reads any operand, a piece at a time, as what the kernels take: adjacent int8 parts for an exact
# job and doubles otherwise. No input is ever copied whole.

ctypedef fused part:
    int8_t
    double


cdef inline void copy_spaced(char* to, size to_stride, const char* source, size stride,
                             size count, size bytes) noexcept nogil:
    cdef size k
    for k in range(count):
        memcpy(to + k * to_stride, source + k * stride, bytes)


cdef void copy_samples(char* to, size to_stride, const char* source, size stride,
                       size count, size bytes) noexcept nogil:
    # With a constant size, each memcpy is one move.
    if bytes == 1:
        copy_spaced(to, to_stride, source, stride, count, 1)
    elif bytes == 2:
        copy_spaced(to, to_stride, source, stride, count, 2)
    elif bytes == 4:
        copy_spaced(to, to_stride, source, stride, count, 4)
    elif bytes == 8:
        copy_spaced(to, to_stride, source, stride, count, 8)
    else:
        copy_spaced(to, to_stride, source, stride, count, 16)


cdef void make_complex(part* to, const part* source, size count) noexcept nogil:
    cdef size k
    for k in range(count):
        to[2 * k] = source[k]
        to[2 * k + 1] = 0


cdef inline gf_type working_type(const Job* job) noexcept nogil:
    return GF_I8 if job.problem.exact else GF_F64


cdef inline size sample_bytes(const Job* job) noexcept nogil:
    return job.problem.parts if job.problem.exact else 8 * job.problem.parts


cdef inline bint is_native(const Job* job, const Operand* operand) noexcept nogil:
    """Whether the kernels can read a row where it lies."""
    return (operand.type == working_type(job) and operand.parts == job.problem.parts
            and operand.strides[1] == sample_bytes(job))


cdef const void* convert_piece(Job* job, const Operand* operand, const char* source, size count,
                               void* spare) noexcept nogil:
    cdef const gf_convert* convert = &job.problem.backend.convert
    cdef size bytes = type_bytes(operand.type) * operand.parts
    cdef bint retype = operand.type != working_type(job)
    cdef bint promote = operand.parts < job.problem.parts
    cdef void* to
    if operand.strides[1] != bytes:
        to = <void*>job.workspace.pieces[2] if retype or promote else spare
        copy_samples(<char*>to, bytes, source, operand.strides[1], count, bytes)
        source = <const char*>to
    if retype:
        to = <void*>job.workspace.pieces[3] if promote else spare
        if job.problem.exact:
            convert.narrow(<int8_t*>to, source, <gf_type>operand.type, count * operand.parts)
        else:
            convert.widen(<double*>to, source, <gf_type>operand.type, count * operand.parts)
        source = <const char*>to
    if promote and job.problem.exact:
        make_complex[int8_t](<int8_t*>spare, <const int8_t*>source, count)
    elif promote:
        make_complex[double](<double*>spare, <const double*>source, count)
    return spare


cdef inline const void* read_piece(Job* job, const Operand* operand, size row, size column,
                                   size count, void* spare) noexcept nogil:
    """At most PIECE samples: where they lie if they need no conversion, else in `spare`."""
    cdef const char* source = operand.data + row * operand.strides[0] + column * operand.strides[1]
    if is_native(job, operand):
        return source
    return convert_piece(job, operand, source, count, spare)


cdef inline size wrapped(size index, size period) noexcept nogil:
    """`index` modulo `period`, for an index within a few periods of zero."""
    while index < 0:
        index += period
    while index >= period:
        index -= period
    return index


cdef inline const void* next_piece(Job* job, const Operand* operand, size row, size column,
                                   size end, size* count) noexcept nogil:
    """The next piece of columns [column, end), which wrap round if the job is periodic."""
    count[0] = min(end - column, <size>PIECE)
    if job.problem.periodic:
        row = wrapped(row, job.problem.axes[0].n)
        column = wrapped(column, job.problem.axes[1].n)
        count[0] = min(count[0], job.problem.axes[1].n - column)
    return read_piece(job, operand, row, column, count[0], job.workspace.pieces[0])


cdef inline void copy_row(Job* job, char* to, const Operand* operand, size row, size column,
                          size end) noexcept nogil:
    cdef size count
    cdef const void* piece
    while column < end:
        piece = next_piece(job, operand, row, column, end, &count)
        memcpy(to, piece, count * sample_bytes(job))
        to += count * sample_bytes(job)
        column += count
