"""Reading and writing sequences and captures."""

from ._load import load
from ._parse import parse
from ._save import save

__all__ = ["load", "parse", "save"]
