"""Lets one set of equations serve a single run (floats) or a batch (arrays)."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Number = Any
"""A float or an array of them."""
Values = Mapping[str, Number]


@dataclass(frozen=True, eq=False)
class Arithmetic:
    exp: Callable[[Number], Number]
    log: Callable[[Number], Number]
    sqrt: Callable[[Number], Number]
    cbrt: Callable[[Number], Number]
    sin: Callable[[Number], Number]
    cos: Callable[[Number], Number]
    clip: Callable[[Number, Number, Number], Number]
    is_recorded: bool = False
    """If so, each choice that a rule makes by its parameters' values costs another compilation."""


def _clip_float(x: float, low: float, high: float) -> float:
    return low if x < low else high if x > high else x


def _clip_array(x: Array, low: Number, high: Number) -> Array:
    return np.minimum(np.maximum(x, low), high)


def _log_float(x: float) -> float:
    """As NumPy's, where `math.log` would raise."""
    return math.log(x) if x > 0 else -math.inf if x == 0 else math.nan


def _sqrt_float(x: float) -> float:
    return math.sqrt(x) if x >= 0 else math.nan


def _sin_float(x: float) -> float:
    return math.sin(x) if math.isfinite(x) else math.nan


def _cos_float(x: float) -> float:
    return math.cos(x) if math.isfinite(x) else math.nan


FLOATS = Arithmetic(
    math.exp, _log_float, _sqrt_float, math.cbrt, _sin_float, _cos_float, _clip_float
)
ARRAYS = Arithmetic(np.exp, np.log, np.sqrt, np.cbrt, np.sin, np.cos, _clip_array)


def frozen(array: Array) -> Array:
    """A copy that nobody can write to, even by resetting its flags: it is backed by bytes."""
    return np.frombuffer(array.tobytes(), dtype=array.dtype).reshape(array.shape)


def falling_root(function: Callable[[Array], Array], low: Number, high: Number) -> Array:
    """Where a function falls through zero between two bounds, for a whole batch, by bisection."""
    for _ in range(64):
        middle = np.asarray((low + high) / 2)
        above = function(middle) > 0
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    return np.asarray((low + high) / 2)
