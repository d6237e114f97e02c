"""The names that `format=` takes, and the format that a file's name implies."""

import os
import re
from pathlib import Path
from typing import TypeAlias

FilePath: TypeAlias = str | os.PathLike[str]

RAW = ("ci8", "cu8")
_BINARY = ("npy", "mat", "sigmf", *RAW)
_TEXT = ("text", "numbers", "decimal-comma", "j=i", "j=-i", "bits")
_ALIASES = {"cs8": "ci8", "sc8": "ci8", "csv": "text", "tsv": "text", "txt": "text"}
_SIGMF_ENDINGS = (".sigmf", ".sigmf-meta", ".sigmf-data", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip")


def phase_count(format: str) -> int | None:
    """The q of a format that reads digits as q-th roots of unity, else None."""
    match = re.fullmatch(r"phases([1-9][0-9]{0,8})", format)
    return int(match[1]) if match else 2 if format == "bits" else None


def named_format(format: str, *, binary: bool = True) -> str:
    """Check a `format=` argument and resolve its aliases."""
    if not isinstance(format, str):
        raise TypeError(f"format must be a string, not {format!r}")
    name = _ALIASES.get(format.lower(), format.lower())
    known = (*_BINARY, *_TEXT) if binary else _TEXT
    if name not in known and phase_count(name) is None:
        raise ValueError(
            f"unknown format {format!r}; choose from {', '.join(known)}, phases4, phases8, ..."
        )
    return name


def file_format(path: Path, format: str | None = None) -> str:
    """The format asked for, else the one that the name's ending stands for, else "text"."""
    if format is not None:
        return named_format(format)
    name = path.name.lower()
    if name.endswith(_SIGMF_ENDINGS):
        return "sigmf"
    ending = path.suffix.lower().removeprefix(".")
    ending = _ALIASES.get(ending, ending)
    return ending if ending in _BINARY else "text"


def as_path(path: FilePath) -> Path:
    """Check a `path` argument."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a string or a Path, not {type(path).__name__}")
    if not os.fspath(path):
        raise ValueError("the file name is empty")
    return Path(path)
