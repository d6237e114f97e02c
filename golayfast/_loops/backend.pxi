# Which table of kernels a call uses.

import contextvars
import os


cdef extern from "Python.h":
    object PyObject_CallNoArgs(object)

cdef gf_backend tables[GF_MAX_BACKENDS]
cdef int table_count = gf_find_backends(tables)

BACKENDS = tuple([tables[k].name.decode() for k in range(table_count)])
"""The names of the tables this CPU can run, best first."""

# An unknown name is reported by each call rather than by the import, where a program that wants to
# report it in its own way could not catch it.
cdef str default_name = os.environ.get("GOLAYFAST_BACKEND") or BACKENDS[0]
cdef const gf_backend* default_table = (
    &tables[<int>BACKENDS.index(default_name)] if default_name in BACKENDS else NULL)

cdef object selected = contextvars.ContextVar("golayfast.backend", default=-1)
cdef object get_selected = selected.get
cdef bint ever_selected = False  # Until then, calls are spared the look-up.


cdef const gf_backend* current_table() except NULL:
    cdef int index = PyObject_CallNoArgs(get_selected) if ever_selected else -1
    if index >= 0:
        return &tables[index]
    if default_table == NULL:
        raise ValueError(
            f"GOLAYFAST_BACKEND is {default_name!r}; this CPU can run {', '.join(BACKENDS)}")
    return default_table


def current_backend():
    return current_table().name.decode()


def select_backend(name):
    """Select a table for this thread or task; returns the token that restores the one before."""
    global ever_selected
    ever_selected = True
    return selected.set(BACKENDS.index(name))


def restore_backend(token):
    selected.reset(token)


def multiply_add_burst(int64_t rounds):
    """Run the direct tile's instructions on registers alone; returns the real multiply-adds."""
    cdef int32_t seed = 3
    return current_table().direct.burst(rounds, &seed)


def set_error_limit(double limit):
    """Lower the rounding error that a transform may risk, so that tests reach what lies past it."""
    global error_limit
    error_limit = min(limit, 0.5)
