"""Exact correlation of whole numbers beyond the int8 range, as sums of int8 correlations."""

import itertools

import numpy as np

from ._bounds import peak, present_parts, stays_within
from ._coerce import Array, Operand, ci8
from ._task import Task, run_kernels


def needs_limbs(task: Task) -> bool:
    """Whether the inputs are whole numbers that are too large for the kernels, yet owed exactness.

    Integer dtypes always are. Floats are while float64 can hold their result: all huge floats are
    whole, and nobody who passes them means integers.
    """
    wide = [side for side in (task.x, task.y) if not side.small]
    if not (wide and task.x.whole and task.y.whole):
        return False
    if any(not side.integer and peak(side.array) >= 2**63 for side in wide):
        return False
    return any(side.integer for side in wide) or stays_within(task, 2**53)


def exact_parts(task: Task) -> list[Array]:
    """The real part of the result, and any imaginary one, as int64 or else Python integers."""
    is_complex = task.x.is_complex or task.y.is_complex
    # In int64 the partial sums may wrap, but the total is right modulo 2^64, and it fits.
    kind = np.int64 if stays_within(task, 2**62) else object
    totals = [np.zeros(task.shape, dtype=kind) for _ in range(1 + is_complex)]
    product = np.empty(task.shape, dtype=np.complex128 if is_complex else np.int64)
    x_limbs = _limbs(task.x)
    y_limbs = x_limbs if task.y is task.x else _limbs(task.y)
    for (i, x), (j, y) in itertools.product(enumerate(x_limbs), enumerate(y_limbs)):
        run_kernels(task._replace(x=x, y=y, memory=None), product)
        for total, part in zip(totals, present_parts(product), strict=True):
            total += part.astype(np.int64, copy=False).astype(kind, copy=False) << 8 * (i + j)
    return totals


def run_limbs(task: Task, out: Array) -> None:
    """Fill `out`, or raise `OverflowError` before writing to it."""
    totals, targets = exact_parts(task), present_parts(out)
    for total in totals:
        lost = total[_not_held(total, targets[0].dtype)]
        if lost.size:
            raise OverflowError(
                f"the result has the value {lost[0]}, which {out.dtype} cannot hold"
            )
    for target, total in itertools.zip_longest(targets, totals):
        target[...] = 0 if total is None else total


def _not_held(total: Array, dtype: np.dtype[np.generic]) -> Array:
    if dtype.kind == "i":
        limit = 2 ** (8 * dtype.itemsize - 1)
        return np.asarray((total < -limit) | (total > limit - 1))
    with np.errstate(over="ignore"):
        rounded = total.astype(np.float64).astype(dtype)
    return np.asarray(rounded.astype(total.dtype) != total)


def _limbs(operand: Operand) -> list[Operand]:
    """Digits d_k from −128 to 127, with Σ d_k·256^k the value."""
    if operand.small:
        return [operand]
    rests = [
        p if p.dtype.kind in "iu" else p.astype(np.int64) for p in present_parts(operand.array)
    ]
    limbs = []
    while any(rest.any() for rest in rests):
        digits = [rest.astype(np.int8) for rest in rests]
        rests = [(rest >> 8) + (digit < 0) for rest, digit in zip(rests, digits, strict=True)]
        array: Array = digits[0]
        if operand.is_complex:
            array = np.empty(array.shape, dtype=ci8)
            array["re"], array["im"] = digits
        limbs.append(Operand(array, small=True, whole=True, integer=True, epsilon=0.0))
    return limbs
