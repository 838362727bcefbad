"""A step's arithmetic, noted once and then replayed into the same few arrays.

On a batch of hundreds, making each temporary array costs about as much as filling it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import cycle
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from ..arithmetic import Array
from ..definition import Step

_Call = tuple[Callable[..., Any], tuple[Any, ...]]


@dataclass(eq=False)
class _Noted(NDArrayOperatorsMixin):
    """Stands in for a variable, and notes each operation that it takes part in."""

    calls: list[_Call]

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any) -> "_Noted":
        result = _Noted(self.calls)
        self.calls.append((ufunc, (*inputs, result)))
        return result

    __hash__ = object.__hash__


def _aligned(*shape: int) -> Array:
    """Each row starts on a cache line, which the processor's widest instructions read fastest."""
    padded = (*shape[:-1], -(-shape[-1] // 8) * 8)
    memory = np.empty(math.prod(padded) + 8)
    first = -memory.ctypes.data % 64 // 8
    return memory[first : first - 8].reshape(padded)[..., : shape[-1]]


def _bound(calls: list[_Call], places: dict[_Noted, Array], spare: list[Array]) -> list[_Call]:
    """The calls, with an array for each result. An array is used again once its value is spent."""
    size = next(iter(places.values())).size
    last_use = {x: i for i, (_, row) in enumerate(calls) for x in row if isinstance(x, _Noted)}
    kept, bound = set(places), list[_Call]()
    for i, (ufunc, row) in enumerate(calls):
        spent = {x: None for x in row[:-1] if isinstance(x, _Noted) and last_use[x] == i}
        spare += [places[x] for x in spent if x not in kept]
        if row[-1] not in places:
            places[row[-1]] = spare.pop() if spare else _aligned(size)
        arrays = tuple(places[x] if isinstance(x, _Noted) else np.asarray(x, float) for x in row)
        # These two want their output by name, which is slower for the rest.
        by_name = ufunc in (np.minimum, np.maximum)
        bound.append((partial(ufunc, out=arrays[-1]), arrays[:-1]) if by_name else (ufunc, arrays))
    return bound


class Tape:
    """Steps between two states in turn. It holds its arrays, so one thread uses it at a time."""

    def __init__(self, step: Step, shape: tuple[int, int]) -> None:
        calls: list[_Call] = []
        before = [_Noted(calls) for _ in range(shape[0])]
        after = list(step(*before))
        for i, value in enumerate(after):
            if not isinstance(value, _Noted) or any(value is x for x in (*before, *after[:i])):
                after[i] = before[0].__array_ufunc__(np.positive, "__call__", value)
        self._states = _aligned(2, *shape)
        spare: list[Array] = []
        self._halves = [
            _bound(calls, dict(zip(before + after, [*old, *new], strict=True)), spare)
            for old, new in (self._states, self._states[::-1])
        ]

    def advance(self, state: Array, steps: int) -> Array:
        self._states[0] = state
        there, back = self._halves
        for ufunc, arrays in (there + back) * (steps // 2) + there * (steps % 2):
            ufunc(*arrays)
        return np.array(self._states[steps % 2])

    def record(self, state: Array, rows: Array, kept: int | slice) -> None:
        """Fill the rows with the `kept` variables of this state and of those that follow it."""
        self._states[0], rows[0] = state, state[kept]
        turns = list(zip(self._halves, self._states[::-1, kept], strict=True))
        for row, (calls, result) in zip(rows[1:], cycle(turns), strict=False):
            for ufunc, arrays in calls:
                ufunc(*arrays)
            row[...] = result
