"""Records the arithmetic of a step, by calling it on stand-ins for its variables.

A term of parameters alone, such as `1 - mu_l`, is worked out while recording and becomes a
constant. So the program never depends on the parameters' values, and is compiled once.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, NoReturn

import numpy as np
from propcache.api import cached_property

from ..arithmetic import ARRAYS, FLOATS, Arithmetic, Array, Number
from ..definition import Step

OPERATIONS = frozenset({
    "add", "subtract", "multiply", "divide", "power", "negative", "absolute", "minimum", "maximum",
    "less", "less_equal", "greater", "greater_equal", "equal", "not_equal",
    "exp", "log", "sqrt", "cbrt", "sin", "cos",
})  # fmt: skip
"""By NumPy's names, and with its meanings. A comparison gives 0 or 1."""

_NO_BRANCHES = (
    "A step is recorded once for all runs, so it cannot branch on a variable with `if`, `and`, "
    "`min` or `np.where`. Multiply by the comparison, or use the Arithmetic's functions."
)


Operand = int | str
"""The variables are numbered from 0, and then each operation's result. Constant k is ~k. A number
that is written in the equations stands as its `float.hex`."""


class Stage(NamedTuple):
    operations: tuple[tuple[str, tuple[Operand, ...]], ...]
    outputs: tuple[Operand, ...]

    @property
    def operands(self) -> set[Operand]:
        return {*self.outputs, *(x for _, operands in self.operations for x in operands)}


@dataclass(frozen=True, eq=False)
class Program:
    """A round is `step` several times, and then `after_round` once."""

    step: Stage
    after_round: Stage

    @property
    def dimension(self) -> int:
        return len(self.step.outputs)

    @cached_property
    def constant_count(self) -> int:
        operands = self.step.operands | self.after_round.operands
        return max((-x for x in operands if isinstance(x, int) and x < 0), default=0)

    @property
    def has_after_round(self) -> bool:
        return self.after_round.outputs != tuple(range(self.dimension))


_shared_program = lru_cache(256)(Program)
"""Equal recordings give the same object, which is then a quick key for other caches."""


@dataclass(frozen=True)
class Tape:
    program: Program
    constants: Array
    """Shaped (constants, runs)."""

    def __post_init__(self) -> None:
        table = self.constants
        # Machine code would read out of bounds.
        if (
            len(table) < self.program.constant_count
            or table.dtype != float
            or not table.flags.c_contiguous
        ):
            raise ValueError("A tape needs a contiguous row of floats for each of its constants.")

    def take(self, runs: Array | list[int]) -> "Tape":
        return Tape(self.program, self.constants.take(runs, axis=1))

    def with_program(self, program: Program) -> "Tape":
        """For a program from `trace_around`."""
        return Tape(program, self.constants)


class _Recorder:
    def __init__(self, dimension: int, constants: list[Number]) -> None:
        self.dimension, self.constants = dimension, constants
        self.operations: list[tuple[str, tuple[Operand, ...]]] = []

    def operand(self, value: Number) -> Operand:
        if type(value) is _Traced:
            return value.operand
        if type(value) is float or type(value) is int:
            return float(value).hex()
        self.constants.append(value)
        return -len(self.constants)

    def record(self, name: str, x: Number, y: Number = None) -> "_Traced":
        operands = (self.operand(x),) if y is None else (self.operand(x), self.operand(y))
        self.operations.append((name, operands))
        return _Traced(self, self.dimension + len(self.operations) - 1)


def _operator(name: str) -> Callable[..., Any]:
    return lambda self, other=None: self.recorder.record(name, self, other)


def _reflected(name: str) -> Callable[..., Any]:
    return lambda self, other: self.recorder.record(name, other, self)


class _Traced:
    """Stands in for a variable, or for a value that depends on one."""

    __slots__ = ("operand", "recorder")

    def __init__(self, recorder: _Recorder, operand: Operand) -> None:
        self.recorder, self.operand = recorder, operand

    __add__, __radd__ = _operator("add"), _reflected("add")
    __sub__, __rsub__ = _operator("subtract"), _reflected("subtract")
    __mul__, __rmul__ = _operator("multiply"), _reflected("multiply")
    __truediv__, __rtruediv__ = _operator("divide"), _reflected("divide")
    __pow__, __rpow__ = _operator("power"), _reflected("power")
    __neg__, __abs__ = _operator("negative"), _operator("absolute")
    __lt__, __le__ = _operator("less"), _operator("less_equal")
    __gt__, __ge__ = _operator("greater"), _operator("greater_equal")
    __eq__, __ne__ = _operator("equal"), _operator("not_equal")

    def __pos__(self) -> "_Traced":
        return self

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Number) -> "_Traced":
        if ufunc.__name__ not in OPERATIONS or method != "__call__":
            raise TypeError(f"A step cannot use np.{ufunc.__name__} on a variable.")
        return self.recorder.record(ufunc.__name__, *operands)

    def __bool__(self) -> NoReturn:
        raise TypeError(_NO_BRANCHES)

    def __array__(self, *arguments: Any, **options: Any) -> NoReturn:
        raise TypeError(_NO_BRANCHES)


def _function(name: str) -> Callable[..., Number]:
    """Plain floats keep to their own functions, so that one run matches `FLOATS` bit for bit."""
    on_floats, ufunc = getattr(FLOATS, name), getattr(np, name)

    def function(x: Number) -> Number:
        if type(x) is _Traced:
            return x.recorder.record(name, x)
        try:
            return np.float64(on_floats(x)) if isinstance(x, float) else ufunc(x)
        except OverflowError:
            return ufunc(x)

    return function


def _clip(x: Number, low: Number, high: Number) -> Number:
    if type(x) is _Traced:
        return x.recorder.record("minimum", x.recorder.record("maximum", x, low), high)
    return ARRAYS.clip(x, low, high)


TRACED = Arithmetic(
    exp=_function("exp"),
    log=_function("log"),
    sqrt=_function("sqrt"),
    cbrt=_function("cbrt"),
    sin=_function("sin"),
    cos=_function("cos"),
    clip=_clip,
    is_recorded=True,
)


def _unchanged(*state: Number) -> tuple[Number, ...]:
    return state


def _record(step: Step, dimension: int, after_round: Step) -> tuple[Program, list[Number]]:
    constants: list[Number] = []

    def stage(function: Step) -> Stage:
        recorder = _Recorder(dimension, constants)
        results = function(*[_Traced(recorder, i) for i in range(dimension)])
        if len(results) != dimension:
            raise TypeError(f"A step of {dimension} variables returned {len(results)}.")
        return Stage(tuple(recorder.operations), tuple(map(recorder.operand, results)))

    with np.errstate(all="ignore"):
        return _shared_program(stage(step), stage(after_round)), constants


def trace(step: Step, shape: tuple[int, int], after_round: Step = _unchanged) -> Tape:
    """`shape` is (variables, runs).

    Parameters must be NumPy's floats, or arrays with one for each run: Python's own numbers are
    taken to be part of the equations.
    """
    program, constants = _record(step, shape[0], after_round)
    table = np.empty((len(constants), shape[1]))
    for i, constant in enumerate(constants):
        table[i] = constant
    return Tape(program, table)


def as_step(program: Program) -> Step:
    """A model's step, for use within `trace_around`."""

    def step(*state: _Traced) -> tuple[_Traced, ...]:
        recorder = state[0].recorder
        values: dict[Operand, _Traced] = {x: _Traced(recorder, x) for x in program.step.operands}
        values |= dict(enumerate(state))
        for number, (name, operands) in enumerate(program.step.operations, len(state)):
            values[number] = recorder.record(name, *[values[x] for x in operands])
        return tuple(values[x] for x in program.step.outputs)

    return step


def trace_around(step: Step, dimension: int, after_round: Step = _unchanged) -> Program:
    """An analysis's larger step around a model's, once for all values of the model's parameters."""
    program, constants = _record(step, dimension, after_round)
    if constants:
        raise TypeError(
            "The constants are the model's. Use Python's numbers, or further variables."
        )
    return program
