"""Numbers, as people type them and as spreadsheets in any country write them."""

import re
from collections.abc import Iterable

import numpy as np

from ...model.arithmetic import Array
from ...model.options import NUMBER
from .record import DECIMAL, Record
from .sheets import Column, Stored
from .workbook import NO_SAVED_RESULT, UNCALCULATED

MISSING = {
    "",
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "nan",
    "null",
    "nd",
    "n.d.",
    "missing",
    "-",
    "–",
    "—",
    ".",
    "?",
}
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}([., '’\u00a0\u202f])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", re.ASCII
)


def is_missing(cell: str) -> bool:
    return cell.casefold() in MISSING


def looks_numeric(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell) or _GROUPED.fullmatch(cell))


def _evidence(cell: str) -> str:
    """The decimal mark that this cell proves, if it proves one."""
    if cell.isdecimal() or isinstance(cell, Stored) or _AMBIGUOUS.fullmatch(cell):
        return ""
    if (grouped := _GROUPED.fullmatch(cell)) and not grouped[3]:
        return {",": ".", ".": ","}.get(grouped[1], "")
    return re.sub(r"[^.,]", "", cell)[-1:] if looks_numeric(cell) else ""


def decimal_mark(columns: Iterable[Column], record: Record) -> str:
    """A point or a comma; empty when the file does not show which."""
    marks = {_evidence(cell.rstrip("% ")) for column in columns for cell in column.cells} - {""}
    mark = {"point": ".", "comma": ","}.get(
        record.chosen(DECIMAL), marks.pop() if len(marks) == 1 else ""
    )
    if mark:
        record.offer(DECIMAL, "point" if mark == "." else "comma")
    return mark


def _number(column: Column, i: int, cell: str, mark: str, record: Record) -> float:
    if isinstance(cell, Stored) or (cell.isascii() and cell.isdecimal()):
        return float(cell)
    if is_missing(cell):
        return np.nan
    cell = cell.replace("−", "-").removeprefix("'")
    if _AMBIGUOUS.fullmatch(cell):
        whole, decimal = re.sub("[.,]", "", cell), cell.replace(",", ".")
        if not mark:
            record.offer(DECIMAL, "")
            raise column.bad(
                i, f"could be {whole} or {decimal}; choose the decimal mark", "decimal"
            )
        return float(decimal if mark in cell else whole)
    if grouped := _GROUPED.fullmatch(cell):
        cell = cell.replace(grouped[1], "")
    if NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    if cell == UNCALCULATED:
        raise column.bad(i, NO_SAVED_RESULT)
    raise column.bad(i, "is not a number (leave a missing one empty, or write NA)")


def numbers(
    column: Column, mark: str, record: Record, limits: tuple[float, float], *, percent: bool = False
) -> Array:
    """NaN where a value is missing. With `percent`, a % in the heading or in a cell divides by 100."""
    values = np.empty(len(column.cells))
    all_percent = percent and bool(re.search("%|percent", column.heading, re.IGNORECASE))
    for i, cell in enumerate(column.cells):
        if all_percent or (percent and cell.endswith("%")):
            bare = cell if isinstance(cell, Stored) else cell.rstrip("% \u00a0")
            values[i] = _number(column, i, bare, mark, record) / 100
        else:
            values[i] = _number(column, i, cell, mark, record)
    if all_percent and 0 < np.fmax.reduce(values, initial=0) <= 0.01:
        raise column.bad(
            int(np.nanargmax(values)),
            "is the largest; if it is no percentage, drop the heading's %",
        )
    low, high = limits
    if (outside := np.flatnonzero((values < low) | (values > high))).size:
        raise column.bad(int(outside[0]), f"is not between {low:,.0f} and {high:,.0f}")
    return values
