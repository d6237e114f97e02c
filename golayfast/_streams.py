"""Matched filters that take a signal in chunks."""

from collections.abc import Sequence
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _core
from ._budisin import budisin_pair, check_stages
from ._coerce import Array, Operand, ci8, coerce, widened
from ._promote import join
from ._result import allocate, fill, output_dtype, settle_dtype
from ._task import Task

_Result = TypeVar("_Result")
_PICKLE_FORMAT = 1
_TURNS = {1: 0, 1j: 1, -1: 2, -1j: 3}


class _Stream(Generic[_Result]):
    """Keeps the last m − 1 samples, and filters them joined to each chunk in mode "valid"."""

    def __init__(self, template: Operand, dtype: DTypeLike | None) -> None:
        self._template = template
        self._dtype = None if dtype is None else output_dtype(dtype)
        self._history: Operand | None = None
        if template.is_complex and self._dtype is not None and self._dtype.kind != "c":
            raise TypeError(f"the result is complex, which {self._dtype} cannot hold")

    def process(self, chunk: ArrayLike) -> _Result:
        """One value for each sample: the lag at which the template ends on that sample.

        A chunk may have any length, and dtypes promote as if the chunks were joined. A chunk that
        is refused leaves the state as it was.
        """
        samples = coerce(chunk, "chunk", allow_empty=True)
        if samples.array.ndim != 1:
            raise ValueError(f"chunk must be 1-D, but has shape {samples.array.shape}")
        if samples.array.size == 0 and not isinstance(chunk, np.ndarray):
            samples = self._silence(0, self._history)  # [] has no dtype to promote by.
        kept = self._template.array.size - 1
        signal = join([self._history or self._silence(kept, samples), samples], "chunk")
        result = self._filter(signal, samples.array.size)
        if samples.array.size:
            tail = signal._replace(array=signal.array[samples.array.size :].copy())
            self._history = tail if tail.small else _reclassified(tail.array, tail.integer)
        return result

    def flush(self) -> _Result:
        """The last m − 1 values, as the template slides off the end; then start afresh."""
        silence = self._silence(self._template.array.size - 1, self._history)
        signal = join([self._history or silence, silence], "chunk")
        result = self._filter(signal, silence.array.size)
        self.reset()
        return result

    def reset(self) -> None:
        """Forget the samples seen so far."""
        self._history = None

    def _filter(self, signal: Operand, count: int) -> _Result:
        raise NotImplementedError

    def _arguments(self) -> dict[str, Any]:
        """What rebuilds this filter, in plain Python types."""
        raise NotImplementedError

    def _output(self, task: Task) -> Array:
        count = len(task.lags[0])
        if count == 0 and self._dtype is not None:
            return np.empty(0, dtype=self._dtype)
        return allocate((count,), settle_dtype(task, self._dtype))

    @staticmethod
    def _silence(count: int, like: Operand | None) -> Operand:
        zeros = np.zeros(count, dtype=like.array.dtype if like else np.int8)
        small = zeros.dtype != np.uint64  # The kernels do not read that dtype.
        return Operand(zeros, small, whole=True, integer=like is None or like.integer, epsilon=0.0)

    def __getstate__(self) -> dict[str, Any]:
        return {
            "format": _PICKLE_FORMAT,
            **self._arguments(),
            "dtype": None if self._dtype is None else self._dtype.name,
            "history": self._history and _stored(self._history),
        }

    def _restore(self, state: dict[str, Any]) -> None:
        self._history = state["history"] and _loaded(state["history"])


class Correlator(_Stream[Array]):
    """A matched filter for a signal of any length, in constant memory.

    The results of `process`, then of `flush`, join to `correlate(x, template)`. `dtype` asks for a
    compact result, as in `correlate`.

    >>> matched = Correlator([1, -1])
    >>> matched.process([3, 5]), matched.process([6]), matched.flush()
    (array([-3, -2]), array([-1]), array([6]))
    """

    __module__ = "golayfast"  # Pickles name the public path, which never moves.

    def __init__(self, template: ArrayLike, *, dtype: DTypeLike | None = None) -> None:
        taps = coerce(template, "template")
        if taps.array.ndim != 1:
            raise ValueError(f"template must be 1-D, but has shape {taps.array.shape}")
        super().__init__(taps._replace(array=taps.array.copy()), dtype)
        self._memory = _core.Memory()

    def _filter(self, signal: Operand, count: int) -> Array:
        task = Task(signal, self._template, (range(count),), memory=self._memory)
        out = self._output(task)
        if count:
            fill(task, out)
        return out

    def _arguments(self) -> dict[str, Any]:
        return {"template": _stored(self._template)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        _check_format(state)
        template = _loaded(state["template"])
        Correlator.__init__(self, template.array, dtype=state["dtype"])
        self._template = template
        self._restore(state)


class GolayCorrelator(_Stream[tuple[Array, Array]]):
    """The matched filters of both sequences of `budisin_pair(delays, weights)` at once.

    Budišin's stages cost two additions each, so a sample costs log₂ N rather than N. It is used as
    a `Correlator` is, and returns the correlations with Ga and with Gb.

    >>> GolayCorrelator([1, 2], [1, 1]).process([1, 0, 0, 0])
    (array([ 1,  1,  1, -1]), array([ 1,  1, -1,  1]))
    """

    __module__ = "golayfast"

    def __init__(
        self,
        delays: Sequence[int] | Array,
        weights: Sequence[complex] | Array,
        *,
        dtype: DTypeLike | None = None,
    ) -> None:
        self._delays, self._weights = check_stages(delays, weights)
        given = coerce(weights, "weights", allow_empty=True)
        self._stored_weights = _stored(given)  # Their dtype decides the result's.
        self._pair = [coerce(s, "weights") for s in budisin_pair(self._delays, given.array)]
        super().__init__(self._pair[0], dtype)
        turns = [_TURNS[weight] for weight in self._weights if weight in _TURNS]
        self._turns = turns if len(turns) == len(self._delays) <= _core.STAGE_LIMIT else None

    def _filter(self, signal: Operand, count: int) -> tuple[Array, Array]:
        tasks = [Task(signal, template, (range(count),)) for template in self._pair]
        out_a, out_b = self._output(tasks[0]), self._output(tasks[1])
        if count == 0:
            pass
        elif signal.small and self._turns is not None:
            _core.stages_into(signal.array, self._delays, self._turns, out_a, out_b)
        elif signal.whole and self._template.whole:  # Too large for the stages' int32.
            fill(tasks[0], out_a)
            fill(tasks[1], out_b)
        else:
            out_a[:], out_b[:] = self._floating_stages(widened(signal.array))
        return out_a, out_b

    def _floating_stages(self, a: Array) -> tuple[Array, Array]:
        b = a
        for delay, weight in zip(self._delays, self._weights, strict=True):
            a, b = a[delay:] * (weight if weight.imag else weight.real), b[: len(b) - delay]
            a, b = a + b, a - b
        return a, b

    def _arguments(self) -> dict[str, Any]:
        return {"delays": self._delays, "weights": self._stored_weights}

    def __setstate__(self, state: dict[str, Any]) -> None:
        _check_format(state)
        weights = _loaded(state["weights"]).array
        GolayCorrelator.__init__(self, state["delays"], weights, dtype=state["dtype"])
        self._restore(state)


def _reclassified(array: Array, integer: bool) -> Operand:
    return coerce(array, "chunk", allow_empty=True)._replace(integer=integer)


def _stored(operand: Operand) -> tuple[str, bytes, bool]:
    dtype = operand.array.dtype
    return "ci8" if dtype == ci8 else dtype.str, operand.array.tobytes(), operand.integer


def _loaded(stored: tuple[str, bytes, bool]) -> Operand:
    dtype, data, integer = stored
    return _reclassified(
        np.frombuffer(data, dtype=ci8 if dtype == "ci8" else dtype).copy(), integer
    )


def _check_format(state: dict[str, Any]) -> None:
    if state["format"] > _PICKLE_FORMAT:
        raise ValueError("this filter was pickled by a newer golayfast; upgrade to load it")
