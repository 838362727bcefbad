"""The user's own sheet, marked with what was made of each row and column."""

from dataclasses import dataclass, field
from typing import TypedDict

import numpy as np

from .sheets import Place, Sheet, letter

_FIRST_ROWS = 200
_LATER_ROWS = 100
_COLUMNS = 40
_LONGEST_CELL = 80


class GridColumn(TypedDict):
    letter: str
    key: str
    """The `#n` by which `roles` names it; empty where the layout gives it no single role."""
    role: str
    """One of COLUMN_ROLES, or empty while that is not known."""
    why: str
    """A few words more, such as "dead" or "week 4"; often empty."""


class GridRow(TypedDict):
    number: int
    cells: list[str]
    """One for each of the grid's columns."""
    mark: str
    """One of title, header, count and skipped; empty if the reading did not get this far."""
    why: str
    """Why it was skipped, as in "is a summary of other rows"."""


class GridCell(TypedDict):
    row: int
    """The row's `number`."""
    column: int
    """Its place among the grid's columns, from 0."""
    why: str


class Grid(TypedDict):
    """The start of the user's sheet, and later rows that were skipped or pointed at. For JSON."""

    sheet: str
    columns: list[GridColumn]
    rows: list[GridRow]
    pointed: list[GridCell]
    more_rows: int
    more_columns: int


def empty_grid() -> Grid:
    return Grid(sheet="", columns=[], rows=[], pointed=[], more_rows=0, more_columns=0)


@dataclass
class Marks:
    """Gathered as the reading goes. Only one sheet is shown."""

    sheet: Sheet | None = None
    rows: dict[int, tuple[str, str]] = field(default_factory=dict)
    """By row number, for all but the rows of counts."""
    counted: set[int] = field(default_factory=set)
    columns: dict[int, GridColumn] = field(default_factory=dict)
    pointed: dict[tuple[int, int], str] = field(default_factory=dict)

    def shows(self, name: str) -> bool:
        return self.sheet is not None and self.sheet.name == name

    def point(self, place: Place, why: str) -> None:
        if self.shows(place.sheet) and len(self.pointed) < _LATER_ROWS:
            self.pointed.setdefault((place.row, place.column), why)

    def _row(self, number: int, cells: list[str]) -> GridRow:
        unmarked = ("count" if number in self.counted else "", "")
        mark, why = self.rows.get(number, unmarked)
        return GridRow(number=number, cells=[c[:_LONGEST_CELL] for c in cells], mark=mark, why=why)

    def grid(self) -> Grid:
        if (sheet := self.sheet) is None or not len(sheet.numbers):
            return empty_grid()
        first = sheet.numbers[:_FIRST_ROWS].tolist()
        later = sorted(number for number in self.rows if number > first[-1])[:_LATER_ROWS]
        wanted = [*first, *later, *(row for row, _ in self.pointed)]
        shown = np.flatnonzero(np.isin(sheet.numbers, wanted))
        width = min(sheet.width, _COLUMNS)
        return Grid(
            sheet=sheet.name,
            columns=[
                self.columns.get(i, GridColumn(letter=letter(i), key=f"#{i + 1}", role="", why=""))
                for i in range(width)
            ],
            rows=[self._row(int(sheet.numbers[i]), sheet.row(i)[:width]) for i in shown.tolist()],
            pointed=[
                GridCell(row=row, column=column, why=why)
                for (row, column), why in self.pointed.items()
                if 0 <= column < width
            ],
            more_rows=len(sheet.numbers) - len(shown),
            more_columns=sheet.width - width,
        )
