"""Numbers, as people type them and as spreadsheets in any country write them."""

import re
from dataclasses import replace

import numpy as np

from ....model.core.arithmetic import Array
from ..cells.numerals import GROUPED, STORED_ZERO, UNCALCULATED, is_missing, looks_numeric
from ..choices import DECIMAL, FORMULAS
from ..description import Rules
from ..layout.entries import Entries
from ..record import Record, Support
from ..sheets import Column

MARKS = {"point": ".", "comma": ","}
_PLAIN_SIGNS = str.maketrans("−－．，０１２３４５６７８９", "--.,0123456789")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
NO_RESULT = "is a formula with no computed value; open the workbook in a spreadsheet and save it"


def _evidence(cell: str) -> str:
    """The decimal mark that this cell proves, if it proves one."""
    if cell.isdecimal() or _AMBIGUOUS.fullmatch(cell):
        return ""
    if (grouped := GROUPED.fullmatch(cell)) and not grouped[3]:
        return {",": ".", ".": ","}.get(grouped[1], "")
    return re.sub(r"[^.,]", "", cell)[-1:] if looks_numeric(cell) else ""


def proven_decimal(entries: Entries) -> str:
    """One of DECIMAL's answers; empty when the numbers do not show which."""
    times = [field for field in entries.having("time")[:1] if field.meaning.unit != "dates"]
    marks = set[str]()
    for field in (*times, *entries.having("c_pa"), *(field for _, field in entries.counts)):
        # A workbook's own numbers have a point in every country.
        unproven = {"", "."} if field.column.sheets[:1].any() else {""}
        marks |= {_evidence(cell.rstrip("% ")) for cell in field.column.distinct} - unproven
    return next((name for name, mark in MARKS.items() if marks == {mark}), "")


def _formula(column: Column, cell: str, rules: Rules, record: Record) -> float:
    """One that stores a 0 can be read all the same, with a caution. One with no value cannot."""
    is_zero = cell == STORED_ZERO and rules.formulas == "stored"
    what = f"Formulas with no computed value, read as {'0' if is_zero else 'missing'}"
    cells = np.flatnonzero(column.cells == cell)
    if rules.formulas:
        record.offer(FORMULAS, rules.formulas)
        record.point_out(what, column, cells)
    elif cell == STORED_ZERO:
        reason = f"{record.pointing(what, column, cells)} Open the workbook in a spreadsheet and save it."
        record.propose(FORMULAS, "missing", Support.ASSUMED, reason, "stored")
    else:
        record.offer(replace(FORMULAS, labels={"missing": FORMULAS.labels["missing"]}), "")
        raise column.bad(column.find(cell), f"{NO_RESULT}, or say how to read it", FORMULAS.name)
    return 0 if is_zero else np.nan


def _number(column: Column, whole_cell: str, cell: str, rules: Rules, record: Record) -> float:
    if cell.isascii() and cell.isdecimal():
        return float(cell)
    if is_missing(cell):
        return np.nan
    cell = cell.translate(_PLAIN_SIGNS).removeprefix("'")
    if _AMBIGUOUS.fullmatch(cell):
        whole, decimal = re.sub("[.,]", "", cell), cell.replace(",", ".")
        if not rules.decimal:
            record.offer(DECIMAL, "")
            why = f"could be {whole} or {decimal}; choose the decimal mark"
            raise column.bad(column.find(whole_cell), why, DECIMAL.name)
        return float(decimal if MARKS[rules.decimal] in cell else whole)
    if grouped := GROUPED.fullmatch(cell):
        cell = cell.replace(grouped[1], "")
    if looks_numeric(cell):
        return float(cell.replace(",", "."))
    if cell in (UNCALCULATED, STORED_ZERO):
        return _formula(column, cell, rules, record)
    why = "is not a number (leave a missing one empty, or write NA)"
    raise column.bad(column.find(whole_cell), why)


def numbers(column: Column, rules: Rules, record: Record) -> Array:
    """NaN where a value is missing."""
    return column.map(lambda cell: _number(column, cell, cell, rules, record), float)


def within(values: Array, column: Column, low: float, high: float) -> Array:
    if (outside := (values < low) | (values > high)).any():
        raise column.bad(int(outside.argmax()), f"is not between {low:,.0f} and {high:,.0f}")
    return values


def fractions(column: Column, rules: Rules, record: Record) -> Array:
    """A % in the heading or in a cell divides by 100."""
    all_percent = bool(re.search("%|percent", column.heading, re.IGNORECASE))

    def fraction(cell: str) -> float:
        value = _number(column, cell, cell.rstrip("% \u00a0"), rules, record)
        return value / 100 if all_percent or cell.endswith("%") else value

    values = column.map(fraction, float)
    if all_percent and 0 < np.fmax.reduce(values, initial=0) <= 0.01:
        why = "is the largest; if it is no percentage, drop the heading's %"
        raise column.bad(int(np.nanargmax(values)), why)
    return values
