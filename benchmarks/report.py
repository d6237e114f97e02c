"""Tables, in plain text or Markdown, and the description of the machine."""

import contextlib
import importlib.metadata
import os
import platform
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import golayfast as gf

from .engines import missing
from .findings import Finding, duration
from .grid import CELL_TARGET, SLACK, Row, mean_ratio
from .peers import MAX_PRODUCTS

_PACKAGES = ("numpy", "scipy", "ducc0", "pyfftw", "opencv-python-headless", "opencv-python")


class Table:
    """Lines that can be printed one at a time. A column is a heading and a format, as ">8"."""

    def __init__(self, columns: Sequence[tuple[str, str]], markdown: bool) -> None:
        self.columns, self.markdown = columns, markdown

    def line(self, values: Sequence[str]) -> str:
        if self.markdown:
            return f"| {' | '.join(values)} |"
        cells = (format(v, spec) for v, (_, spec) in zip(values, self.columns, strict=True))
        return "  ".join(cells).rstrip()

    def head(self) -> str:
        rule = "|".join("--:" if spec.startswith(">") else "---" for _, spec in self.columns)
        headings = self.line([heading for heading, _ in self.columns])
        return f"{headings}\n|{rule}|" if self.markdown else headings


class GridTable(Table):
    def __init__(self, backends: Sequence[str], markdown: bool) -> None:
        self.backends = backends
        columns = [("Work", "<24"), ("Size", ">9"), ("golayfast", ">9")]
        columns += [("Fastest peer", "<15"), ("Its time", ">8")]
        columns += [(f"Ratio, {b}" if len(backends) > 1 else "Ratio", ">7") for b in backends]
        columns += [("Best NumPy", "<12"), ("Ratio", ">7"), (f"≥ {CELL_TARGET:g}×", "<6")]
        super().__init__(columns, markdown)

    def row(self, row: Row) -> str:
        values = [row.work, row.size, duration(row.seconds)]
        values += [row.fastest.peer, duration(row.fastest.seconds)]
        values += [_times(row.ratio(row.fastest, backend)) for backend in self.backends]
        verdict = Finding(row.work, row.ratio(row.fastest), least=CELL_TARGET).verdict
        return self.line([*values, row.numpy.peer, _times(row.ratio(row.numpy)), verdict])

    def means(self, rows: Sequence[Row]) -> str:
        peers = [_times(mean_ratio(rows, backend)) for backend in self.backends]
        numpy = _times(mean_ratio(rows, numpy=True))
        return self.line(["Geometric mean", "", "", "", "", *peers, "", numpy, ""])


class FindingsTable(Table):
    def __init__(self, markdown: bool) -> None:
        columns = [("Case", "<58"), ("Measured", ">9"), ("Target", ">8"), ("Verdict", "<7")]
        super().__init__([*columns, ("Detail", "<")], markdown)

    def row(self, finding: Finding) -> str:
        value = f"{finding.value:.{2 if finding.value < 10 else 1}f}{finding.unit}"
        return self.line([finding.name, value, finding.target, finding.verdict, finding.detail])


def _times(ratio: float) -> str:
    return f"{ratio:.{2 if ratio < 10 else 1}f}×"


def grid_notes(rows: Sequence[Row]) -> list[str]:
    """Which peers took no part, and why."""
    notes = [
        f"- Not tried: direct sums of over 2^{MAX_PRODUCTS.bit_length() - 1} multiply-adds. "
        f"Timed once only: formulations over {SLACK:g} times as slow as the best."
    ]
    if missing():
        notes.append(f"- Not installed, so not measured: {', '.join(missing())}.")
    for row in rows:
        # Without the transform length, which would repeat each peer several times.
        dropped = sorted({name.partition(",")[0].rstrip(")") + ")" for name in row.wrong})
        if dropped:
            notes.append(f"- Wrong at {row.work} {row.size}, and dropped: {', '.join(dropped)}.")
    return notes


def machine(backend: str) -> dict[str, Any]:
    versions = {"golayfast": gf.__version__, "python": platform.python_version()}
    for package in _PACKAGES:
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            versions[package] = importlib.metadata.version(package)
    return {"cpu": _cpu(), "cores": os.cpu_count(), "backend": backend, "versions": versions}


def _cpu() -> str:
    with contextlib.suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
