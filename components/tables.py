"""A table of results, for the screen and for a CSV file."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..model.options import number_text
from .widgets import Grid

Cell = str | float | None


@dataclass(frozen=True)
class Table:
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    caption: str = ""

    @classmethod
    def of_columns(cls, columns: Mapping[str, Iterable[Any]], caption: str = "") -> "Table":
        return cls(list(columns), list(zip(*columns.values(), strict=True)), caption)

    def csv(self) -> bytes:
        """At full precision. A missing number is an empty cell."""
        out = io.StringIO()
        writer = csv.writer(out, lineterminator="\n")
        writer.writerows([_csv_cell(cell) for cell in row] for row in (self.columns, *self.rows))
        return out.getvalue().encode()

    def grid(self, digits: int = 4) -> Grid:
        numeric = [
            any(not isinstance(row[i], str | None) for row in self.rows)
            for i in range(len(self.columns))
        ]
        rows = [[shown(cell, digits) for cell in row] for row in self.rows]
        return Grid(columns=list(self.columns), rows=rows, numeric=numeric, caption=self.caption)


def shown(cell: Cell, digits: int = 4) -> str:
    """A number to so many significant digits, without an exponent at everyday sizes."""
    if isinstance(cell, str):
        return cell
    if cell is None or not math.isfinite(cell):
        return "–"
    text = f"{cell:,.0f}" if 10**digits - 1 <= abs(cell) < 1e9 else f"{cell + 0.0:.{digits}g}"
    return text.replace("-", "−")


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, str):
        # A spreadsheet would run a label that starts like a formula.
        return f"'{cell}" if cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
    return "" if cell is None or not math.isfinite(cell) else number_text(cell)
