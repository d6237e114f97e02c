"""Golay pairs with large zero correlation zones, and fast, exact correlation of int8 data."""

import importlib.util as _util

if _util.find_spec("golayfast._core") is None:
    raise ImportError(
        f"golayfast's compiled core is missing from {__path__[0]}, so this is a source tree that "
        "has not been built. Run `make` in the folder above it, or `pip install .` and then start "
        "Python from another folder."
    )

from ._backend import backends, use_backend
from ._complementary import are_mates, is_complementary
from ._correlate import aperiodic_correlation, correlate, periodic_correlation
from ._data import as_ci8, ci8, from_interleaved, from_phases, to_complex
from ._lags import correlation_lags
from ._version import __version__
from ._zones import Zone, Zone2D, measure_zcz, measure_zcz_2d
from .capi import get_include

__all__ = [
    "Zone",
    "Zone2D",
    "__version__",
    "aperiodic_correlation",
    "are_mates",
    "as_ci8",
    "backends",
    "ci8",
    "correlate",
    "correlation_lags",
    "from_interleaved",
    "from_phases",
    "get_include",
    "is_complementary",
    "measure_zcz",
    "measure_zcz_2d",
    "periodic_correlation",
    "to_complex",
    "use_backend",
]
