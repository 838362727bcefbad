"""Rows of cells, whichever kind of file they came from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from openpyxl.utils import get_column_letter

from ...model.options import InputError, quoted
from ..census import MOST_ROWS
from .record import refusal

HEADER_WITHIN = 50
"""Rows with something in them, that is."""
MOST_COLUMNS = 256

Row = tuple[int, list[str]]
"""Its number as a spreadsheet shows it, and its trimmed cells."""


@dataclass(frozen=True)
class Sheet:
    name: str
    head: list[Row]
    rows: Callable[[], Iterator[Row]]
    """All of them, apart from the empty ones."""


class Stored(str):
    """A workbook's own number, in which a point is surely a decimal point."""


def too_many_rows() -> InputError:
    return refusal(f"The table has more than {MOST_ROWS:,} rows, which is the limit.")


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    rows: list[int]
    cells: list[str]

    def place(self, i: int) -> str:
        heading = f" ({quoted(self.heading)})" if self.heading else ""
        return f"Row {self.rows[i]}, column {get_column_letter(self.index + 1)}{heading}"

    def bad(self, i: int, why: str, choice: str = "census") -> InputError:
        what = quoted(self.cells[i]) if self.cells[i] else "the empty cell"
        return refusal(f"{self.place(i)}: {what} {why}.", choice)

    def take(self, kept: list[int]) -> "Column":
        rows, cells = [self.rows[i] for i in kept], [self.cells[i] for i in kept]
        return Column(self.index, self.heading, rows, cells)
