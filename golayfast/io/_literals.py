"""MATLAB and Python literals: brackets, nested or one after another."""

import re

from ._cells import LABEL, Row, error_at, is_word, shown, value_count

_Block = tuple[list[Row], tuple[int, ...]]
"""Rows, and the shape they are arranged in."""

_CLOSING = {"[": "]", "(": ")", "{": "}"}
_CALL = r"(?:(?:np|numpy)\.)?(?:as)?array(?=\()"
_START = re.compile(
    rf"""^[ \t]*(?:{LABEL}[ \t]*)?(?:{_CALL})?[\[({{]\s*(?:[-+.0-9\[({{"'\])]|[ij]\b|array\()""",
    re.MULTILINE,
)
_BRACKET = re.compile(r"[\[\](){}]")
_BETWEEN = re.compile(rf"""[\s,;]+|{_CALL}|dtype=['"]?[\w.]+['"]?|{LABEL}""")
_ROW = re.compile(r"(?:[^;\n,.]+|,\s*|\.\.\.[ \t]*\n|\.)+")
_PADDED = re.compile(r"\.[0-9]* +[-+][0-9]+\.[0-9]*j")
_MAX_DEPTH = 32
_NUMPY_LINE = 75
_NUMPY_EDGE = 3  # Values that NumPy prints on each side of the "..." in a long array.


def literal_start(text: str) -> int | None:
    """Where the first literal begins, if nothing but titles comes before it."""
    match = _START.search(text) if _BRACKET.search(text) else None
    if match is None:
        return None
    for line in re.finditer(".+", text[: match.start()]):
        cells = re.findall(r"[^\s,;=]+", line[0])
        if sum(map(value_count, cells)) > sum(map(is_word, cells)):
            return None
    return match.start()


def read_literals(text: str, start: int) -> _Block:
    """The rows of all the literals from `start` on, stacked where there are several."""
    blocks, _ = _siblings(text, start, None, 0)
    return blocks[0] if len(blocks) == 1 else _stacked(blocks)


def _siblings(text: str, at: int, opening: int | None, depth: int) -> tuple[list[_Block], int]:
    """Read bracketed blocks up to the bracket that closes `opening`, or to the end."""
    blocks: list[_Block] = []
    while True:
        while between := _BETWEEN.match(text, at):
            at = between.end()
        character = text[at : at + 1]
        if character in _CLOSING:
            block, at = _block(text, at, depth + 1)
            blocks.append(block)
        elif blocks and character == ("" if opening is None else _CLOSING[text[opening]]):
            return blocks, at + 1
        elif not character and opening is not None:
            raise error_at(text, opening, f"this {text[opening]!r} is never closed")
        else:
            found = re.split(r"[\s,;]", text[at : at + 30])[0]
            raise error_at(text, at, f"unexpected {shown(found)} between lists of values")


def _block(text: str, opening: int, depth: int) -> tuple[_Block, int]:
    if depth > _MAX_DEPTH:
        raise error_at(text, opening, "the brackets are nested too deeply")
    bracket = _BRACKET.search(text, opening + 1)
    if bracket is None:
        raise error_at(text, opening, f"this {text[opening]!r} is never closed")
    if bracket[0] in _CLOSING:
        blocks, end = _siblings(text, opening + 1, opening, depth)
        is_call = text[opening] == "(" and len(blocks) == 1
        return (blocks[0] if is_call else _stacked(blocks)), end
    if bracket[0] != _CLOSING[text[opening]]:
        raise error_at(text, bracket.start(), f"{bracket[0]!r} does not close {text[opening]!r}")
    rows = _rows(text, opening + 1, bracket.start(), nested=depth > 1)
    if not rows:
        raise error_at(text, opening, "the brackets are empty")
    if re.fullmatch(r"\(([0-9]{1,3}|[0-9]*\.[0-9]+)\)", text[opening : bracket.end()]):
        raise error_at(text, opening, "a number in brackets may be negative; write its sign")
    return (rows, (len(rows),) if len(rows) > 1 else ()), bracket.end()


def _stacked(blocks: list[_Block]) -> _Block:
    shape = blocks[0][1]
    for rows, other in blocks:
        if other != shape:
            raise rows[0].error(0, "this block does not have as many rows as the first")
    return [row for rows, _ in blocks for row in rows], (len(blocks), *shape)


def _rows(text: str, start: int, stop: int, *, nested: bool) -> list[Row]:
    """The rows between a pair of innermost brackets.

    A semicolon ends a row. So does a line break, as in MATLAB, unless it follows a comma or
    "...", or NumPy put it there.
    """
    body = text[start:stop]
    delimiter = "," if "," in body else " "
    if delimiter == " " and (padded := _PADDED.search(body)):
        raise error_at(
            text, start + padded.start(), "this may be one value or two; put commas between values"
        )
    joined = body.replace("\n", " ") if nested and ";" not in body else body
    spans = [match.span() for match in _ROW.finditer(joined)]
    rows = [Row.split(text, start + left, start + right, delimiter) for left, right in spans]
    rows = [row for row in rows if row.cells]
    sides = body.split("...")
    if len(sides) == 2 and all(len(side.split()) == _NUMPY_EDGE for side in sides):
        raise error_at(text, start + body.index("..."), "'...' may stand for values left out")
    if len(rows) > 1 and delimiter == " " and ";" not in body and _wrapped(text, start, rows[0]):
        if len(rows[-1].cells) == len(rows[0].cells):
            raise rows[1].error(
                0, "this may be a new row or the same one; end rows with ';' or join the lines"
            )
        return [Row.split(text, start, stop, " ")]
    return rows


def _wrapped(text: str, start: int, first: Row) -> bool:
    """Whether the first line is as full as NumPy's `print` makes it before it wraps."""
    width = first.stop - start + 1
    at_margin = start == 1 or text[start - 2] == "\n"
    return at_margin and width < _NUMPY_LINE <= width + -(-width // len(first.cells))
