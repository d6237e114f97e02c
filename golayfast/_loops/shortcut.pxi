# The short way from `correlate` to the kernels. A Python frame costs more than a short correlation,
# so `correlate` is a built-in function. It serves arrays that need no conversion, check or error,
# and hands every other call, untouched, to the Python function that defines it.

cdef extern from "Python.h":
    ctypedef struct PyObject

    ctypedef struct PyMethodDef:
        const char* ml_name
        void* ml_meth
        int ml_flags
        const char* ml_doc

    enum:
        METH_FASTCALL
        METH_KEYWORDS

    object PyCFunction_NewEx(PyMethodDef*, PyObject*, object)

cdef extern from *:
    """
    #define gf_method(function) ((PyCFunction)(void (*)(void))(function))
    """
    void* gf_method(void*)

cdef enum:
    X, Y, MODE, AXES, MAXLAG, METHOD, WORKERS, DTYPE, OUT, ARGUMENTS

cdef struct Request:
    int mode, method, type_number
    size maxlag
    size most_work
    PyObject* axis
    PyObject* out
    bint conjugate

cdef Request plain_request = Request(FULL, AUTO, 0, -1, PLAIN_VALUES, NULL, NULL, False)
cdef tuple argument_names = (
    "x", "y", "mode", "axes", "maxlag", "method", "workers", "dtype", "out")
cdef dict compact_types = {
    spelling: dtype.num
    for dtype in map(np.dtype, ["int32", "float32", "complex64"])
    for spelling in (dtype.type, dtype.name)
}
cdef PyObject* mode_words[4]
cdef PyObject* method_words[3]
cdef PyObject* argument_words[ARGUMENTS]
cdef PyMethodDef definition
cdef object general_correlate
cdef bytes documentation


cdef void list_words(PyObject** words, tuple names):
    cdef int k
    for k in range(len(names)):
        name = names[k]
        words[k] = <PyObject*>name


list_words(mode_words, mode_names)
list_words(method_words, method_names)
list_words(argument_words, argument_names)


cdef inline bint is_given(PyObject* argument) noexcept:
    return argument != NULL and argument != <PyObject*>None


cdef inline int index_of(PyObject* word, PyObject** words, tuple names, int count) except -2:
    """Literal strings are interned, so identity nearly always settles it."""
    cdef int k
    for k in range(count):
        if words[k] == word:
            return k
    return names.index(<object>word) if type(<object>word) is str and <object>word in names else -1


cdef bint may_overlap(PyArrayObject* a, PyArrayObject* b) noexcept:
    cdef PyArrayObject* arrays[2]
    cdef size_t low[2]
    cdef size_t high[2]
    cdef size reach
    cdef int k, axis
    arrays[0], arrays[1] = a, b
    for k in range(2):
        low[k] = <size_t>PyArray_BYTES(arrays[k])
        high[k] = low[k] + 16  # No item is longer.
        for axis in range(PyArray_NDIM(arrays[k])):
            reach = (PyArray_DIMS(arrays[k])[axis] - 1) * PyArray_STRIDES(arrays[k])[axis]
            low[k] += min(reach, 0)
            high[k] += max(reach, 0)
    return low[0] < high[1] and low[1] < high[0]


cdef inline bint surely_holds(const Job* job, const Operand* out) noexcept:
    """Whether the shapes alone show that an array can hold the result. Python tries harder."""
    cdef const Axis* axes = &job.problem.axes[0]
    cdef double largest = (128.0 * 128 * job.problem.parts * min(axes[0].n, axes[0].m)
                           * min(axes[1].n, axes[1].m))
    if out.parts != job.problem.parts or not (job.problem.exact or out.type == GF_F64):
        return False
    return out.type in (GF_F64, GF_I64) or largest <= (
        2147483647 if out.type == GF_I32 else 1 << 24 if out.type == GF_F32 else 0)


cdef object correlate_arrays(object x, object y, const Request* request):
    """The correlation, or None if this is not a plain case."""
    cdef Job job
    cdef Operand signal, taps, target
    cdef PyArrayObject* xs = as_array(x)
    cdef PyArrayObject* ys = as_array(y)
    cdef PyArrayObject* outs
    cdef Axis* axis
    cdef size shape[2]
    cdef size items = 1
    cdef int rank, ndim, k, values, mode = request.mode
    cdef double work = 1
    cdef Status status = NO_MEMORY
    if not (describe(x, 1, &signal) and describe(y, 1, &taps)) or PyArray_NDIM(xs) > 2:
        return None
    rank = ndim = PyArray_NDIM(xs)
    if request.axis != NULL:  # Only the last, with rows of x against y or against its rows.
        if type(<object>request.axis) is not int or <object>request.axis not in (-1, ndim - 1):
            return None
        rank = 1
    if ndim != rank:
        work = items = shape[0] = PyArray_DIMS(xs)[0]
    if items == 0 or PyArray_NDIM(ys) != rank and not (
            PyArray_NDIM(ys) == ndim and PyArray_DIMS(ys)[0] == items):
        return None
    if rank == 2:
        signal.strides[0], taps.strides[0] = PyArray_STRIDES(xs)[0], PyArray_STRIDES(ys)[0]

    start_python_job(&job)
    job.problem.method, job.problem.periodic = request.method, mode == PERIODIC
    job.problem.parts, job.problem.same = max(signal.parts, taps.parts), x is y
    job.sink.conjugate = request.conjugate
    for k in range(-rank, 0):
        axis = &job.problem.axes[2 + k]
        aim_window(axis, extent(xs, k), extent(ys, k), mode, request.maxlag)
        if min(axis.n, axis.m) <= max(request.maxlag, 0):
            return None
        if axis.m > axis.n and (mode == PERIODIC or (mode == VALID and rank == 2)):
            return None
        work *= <double>axis.count + axis.n + axis.m
        shape[ndim + k] = axis.count
    if work > request.most_work:
        return None

    values = class_of(&job, x, &signal)
    if y is not x:
        values = max(values, class_of(&job, y, &taps))
    if values == GF_WHOLE or values == GF_NOT_FINITE:
        return None
    job.problem.exact = values == GF_SMALL

    if request.out != NULL:
        out = <object>request.out
    else:
        out = PyArray_SimpleNew(ndim, shape, (
            request.type_number if request.type_number else NPY_CDOUBLE if job.problem.parts == 2
            else NPY_DOUBLE if max(signal.type, taps.type) >= GF_F32 else NPY_INT64))
    outs = as_array(out)
    if not (describe(out, rank, &target) and surely_holds(&job, &target)):
        return None
    if request.out != NULL and (
            PyArray_NDIM(outs) != ndim or memcmp(PyArray_DIMS(outs), shape, ndim * sizeof(size))
            or not PyArray_ISWRITEABLE(outs) or may_overlap(outs, xs) or may_overlap(outs, ys)):
        return None
    aim_at_output(&job, &target)

    job.workspace = borrow_with_gil()
    if job.workspace != NULL and work < BRIEF:
        status = run_batch(&job, &signal, &taps, xs, ys, outs, rank, 0, items)
    elif job.workspace != NULL:
        with nogil:
            status = run_batch(&job, &signal, &taps, xs, ys, outs, rank, 0, items)
    return_with_gil(job.workspace)
    finish(status)
    return out


cdef inline bint read_options(PyObject** given, Request* request) except -1:
    """False for any option that is wrong, or that the shortcut leaves to Python."""
    if given[MODE] != NULL:
        request.mode = index_of(given[MODE], mode_words, mode_names, 4)
    if given[METHOD] != NULL:
        request.method = index_of(given[METHOD], method_words, method_names, 3)
    if is_given(given[MAXLAG]):
        maxlag = <object>given[MAXLAG]
        if (type(maxlag) is not int or not 0 <= maxlag < PLAIN_VALUES
                or request.mode in (VALID, SAME)):
            return False
        request.maxlag = maxlag
    if is_given(given[WORKERS]):
        workers = <object>given[WORKERS]
        if type(workers) is not int or (workers < 1 and workers != -1):
            return False
        if workers != 1:
            request.most_work = BRIEF
    if is_given(given[AXES]):
        request.axis = given[AXES]
    if is_given(given[OUT]):
        request.out = given[OUT]
    if is_given(given[DTYPE]):
        dtype = <object>given[DTYPE]
        if request.out != NULL or type(dtype) not in (type, str) or dtype not in compact_types:
            return False
        request.type_number = compact_types[dtype]
    return request.mode >= 0 and request.method >= 0


cdef inline object try_shortcut(PyObject** values, size count, PyObject* keywords):
    cdef PyObject* given[ARGUMENTS]
    cdef Request request = plain_request
    cdef size k
    cdef int index
    if count > MODE + 1:
        return None
    for k in range(ARGUMENTS):
        given[k] = values[k] if k < count else NULL
    if keywords != NULL:
        for k in range(len(<tuple>keywords)):
            word = (<tuple>keywords)[k]
            index = index_of(<PyObject*>word, argument_words, argument_names, ARGUMENTS)
            if index < count:
                return None
            given[index] = values[count + k]
    if given[X] == NULL or not read_options(given, &request):
        return None
    if not is_given(given[Y]):
        given[Y] = given[X]
    return correlate_arrays(<object>given[X], <object>given[Y], &request)


cdef object call_correlate(PyObject* _module, PyObject** values, size count, PyObject* keywords):
    cdef size k
    result = try_shortcut(values, count, keywords)
    if result is not None:
        return result
    named = {}
    if keywords != NULL:
        for k in range(len(<tuple>keywords)):
            named[(<tuple>keywords)[k]] = <object>values[count + k]
    return general_correlate(*[<object>values[k] for k in range(count)], **named)


def with_shortcut(function, str signature):
    """The built-in that stands in for the Python `correlate`, with its name and documentation."""
    global general_correlate, documentation
    general_correlate = function
    documentation = f"correlate{signature}\n--\n\n{function.__doc__}".encode()
    definition.ml_name, definition.ml_doc = "correlate", documentation
    definition.ml_meth = gf_method(<void*>call_correlate)
    definition.ml_flags = METH_FASTCALL | METH_KEYWORDS
    return PyCFunction_NewEx(&definition, NULL, function.__module__)


def paper_plain(a, b, bint periodic):
    """conj(correlate(b, a)), or None if this is not a plain case."""
    cdef Request request = plain_request
    request.mode, request.conjugate = PERIODIC if periodic else FULL, True
    return correlate_arrays(b, a, &request)
