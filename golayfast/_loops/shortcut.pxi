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

cdef enum Argument:
    ARGUMENT_X
    ARGUMENT_Y
    ARGUMENT_MODE
    ARGUMENT_MAXLAG
    ARGUMENT_METHOD
    ARGUMENTS

cdef tuple argument_names = ("x", "y", "mode", "maxlag", "method")
cdef PyObject* mode_words[4]
cdef PyObject* method_words[3]
cdef PyObject* argument_words[<int>ARGUMENTS]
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


cdef inline int index_of(PyObject* word, PyObject** words, tuple names, int count) except -2:
    """Literal strings are interned, so identity nearly always settles it."""
    cdef int k
    for k in range(count):
        if words[k] == word:
            return k
    return names.index(<object>word) if type(<object>word) is str and <object>word in names else -1


cdef object correlate_arrays(object x, object y, int mode, size maxlag, int method, bint conjugate):
    """The correlation, or None if this is not a plain case."""
    cdef Job job
    cdef Operand signal, taps
    cdef PyArrayObject* xs = as_array(x)
    cdef PyArrayObject* ys = as_array(y)
    cdef PyArrayObject* outs
    cdef Axis* axis
    cdef size shape[2]
    cdef int rank, k, values
    cdef double work = 1
    cdef Status status = NO_MEMORY
    if not (describe(x, 1, &signal) and describe(y, 1, &taps)):
        return None
    rank = PyArray_NDIM(xs)
    if rank > 2 or rank != PyArray_NDIM(ys):
        return None
    if rank == 2:
        signal.strides[0], taps.strides[0] = PyArray_STRIDES(xs)[0], PyArray_STRIDES(ys)[0]

    start_python_job(&job)
    job.problem.method, job.problem.periodic, job.problem.same = method, mode == PERIODIC, x is y
    job.problem.parts, job.sink.conjugate = max(signal.parts, taps.parts), conjugate
    for k in range(rank):
        axis = &job.problem.axes[2 - rank + k]
        aim_window(axis, PyArray_DIMS(xs)[k], PyArray_DIMS(ys)[k], mode, maxlag)
        if min(axis.n, axis.m) <= max(maxlag, 0):
            return None
        if axis.m > axis.n and (mode == PERIODIC or (mode == VALID and rank == 2)):
            return None
        work *= <double>axis.count + axis.n + axis.m
        shape[k] = axis.count
    if work > PLAIN_VALUES:
        return None

    values = class_of(&job, x, &signal)
    if y is not x:
        values = max(values, class_of(&job, y, &taps))
    if values == GF_WHOLE or values == GF_NOT_FINITE:
        return None
    job.problem.exact = values == GF_SMALL
    if job.problem.parts == 1 and max(signal.type, taps.type) < GF_F32:
        job.sink.type = GF_I64
    out = PyArray_SimpleNew(rank, shape, (
        NPY_CDOUBLE if job.problem.parts == 2 else NPY_INT64 if job.sink.type == GF_I64
        else NPY_DOUBLE))
    outs = as_array(out)
    job.sink.strides[1] = 8 * job.problem.parts
    job.sink.strides[0] = job.sink.strides[1] * job.problem.axes[1].count

    job.workspace = borrow_with_gil()
    if job.workspace != NULL and work < BRIEF:
        status = run_batch(&job, &signal, &taps, xs, ys, outs, rank, 0, 1)
    elif job.workspace != NULL:
        with nogil:
            status = run_batch(&job, &signal, &taps, xs, ys, outs, rank, 0, 1)
    return_with_gil(job.workspace)
    finish(status)
    return out


cdef inline object try_shortcut(PyObject** values, size count, PyObject* keywords):
    cdef PyObject* given[<int>ARGUMENTS]
    cdef size k, maxlag = -1
    cdef int index, mode = FULL, method = AUTO
    if count > ARGUMENT_MODE + 1:
        return None
    for k in range(<int>ARGUMENTS):
        given[k] = values[k] if k < count else NULL
    if keywords != NULL:
        for k in range(len(<tuple>keywords)):
            word = (<tuple>keywords)[k]
            index = index_of(<PyObject*>word, argument_words, argument_names, ARGUMENTS)
            if index < count:
                return None
            given[index] = values[count + k]

    if given[<int>ARGUMENT_MODE] != NULL:
        mode = index_of(given[<int>ARGUMENT_MODE], mode_words, mode_names, 4)
    if given[<int>ARGUMENT_METHOD] != NULL:
        method = index_of(given[<int>ARGUMENT_METHOD], method_words, method_names, 3)
    if given[<int>ARGUMENT_X] == NULL or mode < 0 or method < 0:
        return None
    if given[<int>ARGUMENT_MAXLAG] != NULL and given[<int>ARGUMENT_MAXLAG] != <PyObject*>None:
        limit = <object>given[<int>ARGUMENT_MAXLAG]
        if type(limit) is not int or mode in (VALID, SAME) or not 0 <= limit < PLAIN_VALUES:
            return None
        maxlag = limit
    if given[<int>ARGUMENT_Y] == NULL or given[<int>ARGUMENT_Y] == <PyObject*>None:
        given[<int>ARGUMENT_Y] = given[<int>ARGUMENT_X]
    return correlate_arrays(
        <object>given[<int>ARGUMENT_X], <object>given[<int>ARGUMENT_Y], mode, maxlag, method, False)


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
    return correlate_arrays(b, a, PERIODIC if periodic else FULL, -1, AUTO, True)
