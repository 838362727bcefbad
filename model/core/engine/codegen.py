"""Turns a program into LLVM's intermediate representation: one function, `kernel`.

for each group of `width` runs:
    load their constants and their state
    for each round: step `stride` times, apply `after_round`, and store the kept variables
    store their state
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial

from . import elementary
from .lanes import FUNCTION_ATTRIBUTES, Lanes
from .tracing import Operand, Program, Stage

ARRAYS = ("constants", "start", "end", "history")
INTEGERS = ("size", "rounds", "stride", "first_kept", "kept_count")
"""With the arrays, the kernel's arguments. Each array has rows of `size` runs."""
LIBRARY_FUNCTIONS = ("exp", "log", "cbrt", "pow", "sin", "cos")

_OPCODES = {
    "add": "fadd",
    "subtract": "fsub",
    "multiply": "fmul",
    "divide": "fdiv",
    "negative": "fneg",
}
_INTRINSICS = {"absolute": "fabs", "sqrt": "sqrt"}
_COMPARISONS = {
    "less": "olt", "less_equal": "ole", "greater": "ogt", "greater_equal": "oge",
    "equal": "oeq", "not_equal": "une",
}  # fmt: skip
_EXTREMES = {"minimum": "olt", "maximum": "ogt"}
_ELEMENTARY = {"exp": elementary.exp, "log": elementary.log, "cbrt": elementary.cbrt}
_LONG_OPERATIONS = {*_ELEMENTARY, "power", "sin", "cos"}
"""On several lanes, each takes dozens of instructions."""
_MOST_WRITTEN_OUT = 12
"""A stage with more long operations calls them: LLVM's time grows faster than a block's length."""


def _operation(name: str, lanes: Lanes, *operands: str) -> str:
    if name in _OPCODES:
        return lanes.float_op(_OPCODES[name], *operands)
    if name in _INTRINSICS:
        return lanes.intrinsic(_INTRINSICS[name], *operands)
    if name in _COMPARISONS:
        return lanes.select(lanes.compare(_COMPARISONS[name], *operands), 1.0, 0.0)
    if name in _EXTREMES:
        a, b = operands
        extreme = lanes.select(lanes.compare(_EXTREMES[name], a, b), a, b)
        return lanes.select(lanes.compare("uno", a, a), a, extreme)  # NaN on either side is kept.
    # One lane calls what Python's floats call, so a single run is the same on both engines.
    if name in _ELEMENTARY and lanes.width > 1:
        return _ELEMENTARY[name](lanes, *operands)
    return lanes.library_call("pow" if name == "power" else name, *operands)


def _stage(
    lanes: Lanes, stage: Stage, state: Sequence[str], invariants: Mapping[Operand, str]
) -> list[str]:
    values = dict(invariants) | dict(enumerate(state))
    long_count = sum(name in _LONG_OPERATIONS for name, _ in stage.operations)
    called = _LONG_OPERATIONS if lanes.width > 1 and long_count > _MOST_WRITTEN_OUT else ()
    for number, (name, operands) in enumerate(stage.operations, len(state)):
        write, arguments = partial(_operation, name), [values[x] for x in operands]
        if name in called:
            values[number] = lanes.subroutine_call(name, write, *arguments)
        else:
            values[number] = write(lanes, *arguments)
    return [values[x] for x in stage.outputs]


@contextmanager
def _loop(lanes: Lanes, name: str, limit: str, by: int, carried: list[str]) -> Iterator[str]:
    """Yields the counter. The body replaces the values in `carried`, which pass to the next turn."""
    initial, inside = list(carried), [f"%{name}.{i}" for i in range(len(carried))]
    lanes.lines += [
        f"br label %{name}.enter",
        f"{name}.enter:",
        f"br label %{name}.test",
        f"{name}.test:",
    ]
    lanes.lines.append(f"%{name} = phi i64 [0, %{name}.enter], [%{name}.next, %{name}.again]")
    # A phi names what the body leaves, so its line is filled in afterwards.
    first_phi = len(lanes.lines)
    lanes.lines += [""] * len(carried)
    unfinished = lanes.assign(f"icmp slt i64 %{name}, {limit}")
    lanes.lines += [f"br i1 {unfinished}, label %{name}.body, label %{name}.done", f"{name}.body:"]
    carried[:] = inside
    yield f"%{name}"
    for line, (value, before, after) in enumerate(
        zip(inside, initial, carried, strict=True), first_phi
    ):
        lanes.lines[line] = (
            f"{value} = phi {lanes.doubles} [{before}, %{name}.enter], [{after}, %{name}.again]"
        )
    lanes.lines += [
        f"br label %{name}.again",
        f"{name}.again:",
        f"%{name}.next = add i64 %{name}, {by}",
    ]
    lanes.lines += [f"br label %{name}.test", f"{name}.done:"]
    carried[:] = inside


class _Rows:
    """Loads and stores a group's lanes in the rows of the kernel's arrays."""

    def __init__(self, lanes: Lanes, first_run: str) -> None:
        self._lanes, self._first_run = lanes, first_run

    def _address(self, array: str, row: int | str) -> str:
        assign = self._lanes.assign
        index = assign(f"add i64 {assign(f'mul i64 {row}, %size')}, {self._first_run}")
        return assign(f"getelementptr double, ptr %{array}, i64 {index}")

    def load(self, array: str, row: int) -> str:
        address = self._address(array, row)
        return self._lanes.assign(f"load {self._lanes.doubles}, ptr {address}, align 8")

    def store(self, array: str, row: int | str, value: str) -> None:
        address = self._address(array, row)
        self._lanes.lines.append(f"store {self._lanes.doubles} {value}, ptr {address}, align 8")


def _store_kept(lanes: Lanes, rows: _Rows, round_number: str, state: Sequence[str]) -> None:
    first_row = lanes.assign(f"mul i64 {round_number}, %kept_count")
    for i, value in enumerate(state):
        offset = lanes.assign(f"sub i64 {i}, %first_kept")
        is_kept = lanes.assign(f"icmp ult i64 {offset}, %kept_count")
        lanes.lines += [f"br i1 {is_kept}, label %keep.{i}, label %after.{i}", f"keep.{i}:"]
        rows.store("history", lanes.assign(f"add i64 {first_row}, {offset}"), value)
        lanes.lines += [f"br label %after.{i}", f"after.{i}:"]


def kernel_source(program: Program, width: int) -> str:
    """The kernel needs at least `width` runs."""
    lanes = Lanes(width)
    last_group = lanes.assign(f"sub i64 %size, {width}")
    with _loop(lanes, "group", "%size", width, []) as group:
        # The last group overlaps the one before, so that no array needs padding.
        fits = lanes.assign(f"icmp slt i64 {group}, {last_group}")
        rows = _Rows(lanes, lanes.assign(f"select i1 {fits}, i64 {group}, i64 {last_group}"))
        invariants = {
            x: lanes.text(float.fromhex(x)) if isinstance(x, str) else rows.load("constants", ~x)
            for x in sorted(program.step.operands | program.after_round.operands, key=str)
            if isinstance(x, str) or x < 0
        }
        state = [rows.load("start", i) for i in range(program.dimension)]
        with _loop(lanes, "round", "%rounds", 1, state) as round_number:
            with _loop(lanes, "step", "%stride", 1, state):
                state[:] = _stage(lanes, program.step, state, invariants)
            state[:] = _stage(lanes, program.after_round, state, invariants)
            _store_kept(lanes, rows, round_number, state)
        for i, value in enumerate(state):
            rows.store("end", i, value)
    arguments = [*(f"ptr %{name}" for name in ARRAYS), *(f"i64 %{name}" for name in INTEGERS)]
    head = f"define void @kernel({', '.join(arguments)}) {FUNCTION_ATTRIBUTES} {{"
    return "\n".join([*sorted(lanes.declarations), head, *lanes.lines, "ret void", "}"])
