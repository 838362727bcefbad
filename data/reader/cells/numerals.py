"""Whether a cell holds a number, or says that one is missing."""

import re

from ....model.core.options import NUMBER

UNCALCULATED = "=(formula)"
STORED_ZERO = "=(formula) 0"
"""What a workbook's cell becomes if its formula was never computed: with no value, or with 0."""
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
    "--",
    "<na>",
    "none",
    "not counted",
    "k.a.",
}
GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}([., '’\u00a0\u202f])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", re.ASCII
)
_BEGINS_AS_NUMBER = re.compile(r"\W*\d")


def is_missing(cell: str) -> bool:
    return cell.casefold() in MISSING


def looks_numeric(cell: str) -> bool:
    cell = cell.replace("−", "-").removeprefix("'")
    return len(cell) < 100 and bool(NUMBER.fullmatch(cell) or GROUPED.fullmatch(cell))


def has_number(cell: str) -> bool:
    return bool(_BEGINS_AS_NUMBER.match(cell)) or cell in (UNCALCULATED, STORED_ZERO)


def says_something(cell: str) -> bool:
    return not is_missing(cell) and cell.casefold() not in ("none", "no", "nothing", "0")
