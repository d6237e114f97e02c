# The description of one correlation, and how a long one is interrupted.
#
# Every job is a window of lags of a 2-D correlation, c[k] = sum of x[t + k] conj(y[t]). A sequence
# is an array of one row. Structs that are compared with memcmp have only word-sized fields.

cdef extern from "Python.h":
    int PyErr_CheckSignals()

ctypedef Py_ssize_t size

cdef enum Status:
    OK
    DECLINED  # This plan cannot be exact on this data; another one takes over.
    NO_MEMORY
    INTERRUPTED

cdef enum Method:
    AUTO
    DIRECT
    FFT

cdef enum Kind:
    BIT_SUMS
    BIT_ARRAY
    DIRECT_SUMS
    FFT_SINGLE
    FFT_DOUBLE

# How a transform meets a periodic axis.
cdef enum Wrap:
    UNROLLED  # x is read round and round, as a longer signal. Also any aperiodic axis.
    NATIVE    # The transform has the period as its length.
    FOLDED    # The aperiodic result is computed, and its negative lags added to the others.

cdef struct Operand:
    const char* data
    size strides[2]
    size type
    size parts  # 1 if real, 2 if complex

# x has n samples and y has m. Aperiodic lags lie in (-m, n), periodic ones in (-n, n).
cdef struct Axis:
    size n, m, first, count

# All that the choice of a plan depends on.
cdef struct Problem:
    Axis axes[2]
    const gf_backend* backend
    size parts
    size exact     # The values are whole numbers in the int8 range; else float64 is used.
    size periodic
    size same      # y is x.
    size terms     # If y is x: how many arrays' autocorrelations are summed.
    size reused    # The same y will serve many jobs.
    size method
    size memory    # The bytes that a transform's buffers may take.

# One axis of a plan: the lags and taps in a block, and the length of its transform.
cdef struct Cut:
    size lags, taps, length, wrap

cdef struct Plan:
    Cut cuts[2]
    size kind
    size shared   # One transform serves as both x's and y's.
    size halved   # Real data: the halves of this axis are the real and imaginary planes. Or -1.
    size splits   # How often a cyclic, halved axis is split into negacyclic and cyclic halves.
    size points   # In a plane.
    size bands    # See gf_tree_top.
    size bytes
    double cost

# One axis of a block: its lags, its taps, and the samples of x that they meet.
cdef struct Reach:
    size lag, lags, tap, taps, begin, end

# Where sums go: to an array, or if data is NULL to a search for the nearest lag that is not zero.
cdef struct Sink:
    char* data
    size strides[2]
    gf_type type
    bint conjugate
    size nearest

cdef struct Workspace

cdef struct Job:
    Problem problem
    const Operand* x  # `terms` of them
    const Operand* y
    Sink sink
    Workspace* workspace
    Reach block[2]
    double* totals  # The block's sums so far, while its taps take more than one pass.
    const Plan* plan
    double unpolled, polled_at
    const unsigned char* stop  # Set by the thread that shares the work out. May be NULL.
    bint python  # Check for Ctrl-C.

cdef int64_t MAX_VALUES = <int64_t>1 << 34
# Work is counted in estimated nanoseconds, which say when to read the clock; the clock says when to
# take the GIL. Estimates alone would miss the time that page faults take.
cdef double CLOCK_EVERY = 5e5
cdef double SIGNALS_EVERY = 0.05


cdef inline size round_up(size count, size power_of_two) noexcept nogil:
    return (count + power_of_two - 1) & -power_of_two


cdef inline size divide_up(size count, size divisor) noexcept nogil:
    return 1 if count <= divisor else (count + divisor - 1) // divisor


cdef inline size type_bytes(size type) noexcept nogil:
    return 1 if type <= GF_U8 else 2 if type == GF_I16 else 8 if type in (GF_I64, GF_F64) else 4


cdef inline void start_job(Job* job, const gf_backend* backend) noexcept nogil:
    """An exact, aperiodic job with one row, which the caller then fills in."""
    job.problem.axes[0] = job.problem.axes[1] = Axis(1, 1, 0, 1)
    job.problem.backend = backend
    job.problem.parts = job.problem.exact = job.problem.terms = 1
    job.problem.periodic = job.problem.same = job.problem.reused = 0
    job.problem.method = AUTO
    job.sink.data = NULL
    job.sink.type = GF_F64
    job.sink.conjugate = job.python = False
    job.unpolled = job.polled_at = 0
    job.stop, job.totals = NULL, NULL


cdef bint must_stop(Job* job) noexcept nogil:
    cdef double now = gf_seconds()
    job.unpolled = 0
    if job.stop != NULL and gf_is_set(job.stop):
        return True
    if job.polled_at == 0:
        job.polled_at = now
    elif job.python and now - job.polled_at > SIGNALS_EVERY:
        job.polled_at = now
        with gil:
            return PyErr_CheckSignals() != 0  # The exception stays set, for finish() to raise.
    return False


cdef inline cbool interrupted(void* context, double cost) noexcept nogil:
    """Count `cost` nanoseconds of work, and now and then ask whether to stop."""
    cdef Job* job = <Job*>context
    job.unpolled += cost
    return job.unpolled > CLOCK_EVERY and must_stop(job)
