"""Optional dependencies, imported on first use."""

import importlib
from types import ModuleType


def require(module: str, extra: str) -> ModuleType:
    """Import `module`, or raise an `ImportError` that names the extra which provides it.

    A package that is installed but broken keeps its own error: installing it again is no cure.
    """
    package = module.partition(".")[0]
    try:
        importlib.import_module(package)
    except ModuleNotFoundError as error:
        if error.name != package:
            raise
        raise ModuleNotFoundError(
            f'{package} is not installed; install it with: pip install "golayfast[{extra}]"',
            name=package,
        ) from None
    return importlib.import_module(module)
