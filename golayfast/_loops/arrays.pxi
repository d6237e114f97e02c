# NumPy arrays as operands, and statuses as exceptions.

import numpy as np


cdef extern from "numpy/arrayobject.h":
    ctypedef struct PyArrayObject
    ctypedef struct PyArray_Descr

    enum:
        NPY_BOOL, NPY_BYTE, NPY_UBYTE, NPY_SHORT, NPY_INT, NPY_LONG, NPY_LONGLONG, NPY_INT64
        NPY_FLOAT, NPY_DOUBLE, NPY_CFLOAT, NPY_CDOUBLE, NPY_VOID

    int _import_array() except -1
    bint PyArray_CheckExact(object)
    object PyArray_SimpleNew(int, size*, int)
    char* PyArray_BYTES(PyArrayObject*) nogil
    int PyArray_NDIM(PyArrayObject*) nogil
    size* PyArray_DIMS(PyArrayObject*) nogil
    size* PyArray_STRIDES(PyArrayObject*) nogil
    int PyArray_TYPE(PyArrayObject*)
    PyArray_Descr* PyArray_DESCR(PyArrayObject*)
    bint PyArray_ISBEHAVED_RO(PyArrayObject*)
    bint PyArray_ISWRITEABLE(PyArrayObject*)
    bint PyArray_ISONESEGMENT(PyArrayObject*)

cdef extern from "Python.h":
    int PyErr_Raised "!!PyErr_Occurred"()

_import_array()

cdef enum:
    MAX_DIMS = 64
    PLAIN_VALUES = 1 << 26  # Larger work goes through Python, which checks it against memory.
    BRIEF = 2000  # Nanoseconds of work for which letting go of the GIL would cost too much.

cdef object ci8_dtype = np.dtype([("re", "i1"), ("im", "i1")])
cdef object memmap = np.memmap
ci8 = ci8_dtype
SMALL, WHOLE, NOT_FINITE = GF_SMALL, GF_WHOLE, GF_NOT_FINITE


cdef inline PyArrayObject* as_array(object value) noexcept:
    return <PyArrayObject*>value


cdef inline bint describe(object value, int rank, Operand* operand) except -1:
    """Describe the last `rank` axes of an array. False if the kernels cannot read it as it is."""
    cdef PyArrayObject* array = as_array(value)
    cdef int number, ndim
    if not (PyArray_CheckExact(value) or type(value) is memmap) or not PyArray_ISBEHAVED_RO(array):
        return False
    number, ndim = PyArray_TYPE(array), PyArray_NDIM(array)
    operand.parts = 2 if number in (NPY_VOID, NPY_CFLOAT, NPY_CDOUBLE) else 1
    if number == NPY_VOID:
        if <object>PyArray_DESCR(array) is not ci8_dtype and value.dtype != ci8_dtype:
            return False
        operand.type = GF_I8
    elif number == NPY_BYTE:
        operand.type = GF_I8
    elif number == NPY_LONGLONG or (number == NPY_LONG and sizeof(long) == 8):
        operand.type = GF_I64
    elif number in (NPY_DOUBLE, NPY_CDOUBLE):
        operand.type = GF_F64
    elif number in (NPY_FLOAT, NPY_CFLOAT):
        operand.type = GF_F32
    elif number in (NPY_INT, NPY_LONG):
        operand.type = GF_I32
    elif number == NPY_SHORT:
        operand.type = GF_I16
    elif number in (NPY_UBYTE, NPY_BOOL):
        operand.type = GF_U8
    else:
        return False
    if ndim < rank:
        return False
    operand.data = PyArray_BYTES(array)
    operand.strides[0] = PyArray_STRIDES(array)[ndim - 2] if rank == 2 else 0
    operand.strides[1] = PyArray_STRIDES(array)[ndim - 1] if rank else 0
    return True


cdef inline int require(object value, int rank, Operand* operand) except -1:
    if not describe(value, rank, operand):
        raise TypeError("the kernels cannot read this array")
    return 0


cdef inline size extent(PyArrayObject* array, int axis) noexcept:
    """The length of an axis counted from the end."""
    return PyArray_DIMS(array)[PyArray_NDIM(array) + axis]


cdef inline int finish(Status status) except -1:
    if status == NO_MEMORY:
        raise MemoryError("no memory for the correlation's working buffers")
    return -1 if status == INTERRUPTED and PyErr_Raised() else 0


# The leading axes of an array, and a position in them.
cdef struct Odometer:
    int ndim, rank
    const size* shape
    size index[MAX_DIMS]


cdef inline void start_odometer(Odometer* odometer, PyArrayObject* array, int rank,
                                size position) noexcept nogil:
    cdef int axis
    odometer.ndim, odometer.shape = PyArray_NDIM(array) - rank, PyArray_DIMS(array)
    odometer.rank = rank
    for axis in range(odometer.ndim - 1, -1, -1):
        odometer.index[axis] = position % odometer.shape[axis]
        position //= odometer.shape[axis]


cdef inline void advance(Odometer* odometer) noexcept nogil:
    cdef int axis
    for axis in range(odometer.ndim - 1, -1, -1):
        odometer.index[axis] += 1
        if odometer.index[axis] < odometer.shape[axis]:
            return
        odometer.index[axis] = 0


cdef inline char* item_at(const Odometer* odometer, PyArrayObject* array) noexcept nogil:
    """An array with no leading axes is the same item at every position."""
    cdef char* data = PyArray_BYTES(array)
    cdef int axis
    for axis in range(PyArray_NDIM(array) - odometer.rank):
        data += odometer.index[axis] * PyArray_STRIDES(array)[axis]
    return data


cdef inline size item_stride(const Odometer* odometer, PyArrayObject* array) noexcept nogil:
    """From an item to the next along the last leading axis."""
    return PyArray_STRIDES(array)[odometer.ndim - 1] if PyArray_NDIM(array) > odometer.rank else 0


cdef int scan(Job* job, const Operand* operand, const char* data, int ndim, const size* shape,
              const size* strides) noexcept nogil:
    """The highest class of the values, or -1 if interrupted."""
    cdef double piece[512]
    cdef size bytes = type_bytes(operand.type) * operand.parts, done = 0, now
    cdef size count = shape[0] if strides[0] else min(shape[0], 1)
    cdef const char* source
    cdef int highest = GF_SMALL, found
    while done < count:
        source = data + done * strides[0]
        if ndim > 1:
            now, found = 1, scan(job, operand, source, ndim - 1, shape + 1, strides + 1)
        else:
            now = min(count - done, 1 << 16 if strides[0] == bytes else 256)
            if strides[0] != bytes:
                copy_samples(<char*>piece, bytes, source, strides[0], now, bytes)
                source = <const char*>piece
            found = job.problem.backend.convert.classify(
                source, <gf_type>operand.type, now * operand.parts)
        if found < 0 or interrupted(job, 10 + now):
            return -1
        highest = max(highest, found)
        done += now
    return highest


cdef inline int class_of(Job* job, object value, const Operand* operand) except -1:
    cdef PyArrayObject* array = as_array(value)
    cdef int ndim = PyArray_NDIM(array), axis, found
    cdef size count = 1, bytes = type_bytes(operand.type) * operand.parts
    cdef const size* shape = PyArray_DIMS(array)
    cdef const size* strides = PyArray_STRIDES(array)
    if operand.type == GF_I8:
        return GF_SMALL
    for axis in range(ndim):
        count *= shape[axis]
    if PyArray_ISONESEGMENT(array):
        ndim, shape, strides = 1, &count, &bytes
    if count < 8 * BRIEF:
        return scan(job, operand, operand.data, ndim, shape, strides)
    with nogil:
        found = scan(job, operand, operand.data, ndim, shape, strides)
    return found


cdef inline int start_python_job(Job* job) except -1:
    start_job(job, current_table())
    job.python = True
    return 0


def can_read(array):
    cdef Operand operand
    return describe(array, 0, &operand)


def classify(array):
    """SMALL, WHOLE, NOT_FINITE, or between the last two for an array with fractions."""
    cdef Operand operand
    cdef Job job
    start_python_job(&job)
    require(array, 0, &operand)
    return class_of(&job, array, &operand)
