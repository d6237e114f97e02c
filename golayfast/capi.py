"""The run-time side of `capi.pxd`: Cython and Numba find its functions in `__pyx_capi__`."""

from pathlib import Path

from ._core import __pyx_capi__

__all__ = ["__pyx_capi__", "get_include"]


def get_include() -> str:
    """The folder in which Cython finds `golayfast/capi.pxd`: pass it as an include path."""
    return str(Path(__file__).resolve().parent.parent)
