"""Cells as text, whichever kind of file they came from, and where each one stood."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple
from unicodedata import normalize

import numpy as np
import pandas as pd
from propcache.api import cached_property

from ...model.core.arithmetic import Array
from ...model.core.options import InputError, quoted
from ..census import MOST_ROWS

MOST_COLUMNS = 702
"""As far as column ZZ."""
MOST_SHEET_ROWS = MOST_ROWS + 100
MOST_CELLS = 10_000_000


def refusal(message: str, choice: str = "census") -> InputError:
    """`choice` names the one that would settle the matter, if any would."""
    return InputError({choice: message})


def too_many_rows() -> InputError:
    return refusal(f"The table has more than {MOST_ROWS:,} rows, which is the limit.")


def letter(index: int) -> str:
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def coded(*parts: Array) -> Array:
    """A number for each distinct combination, from 0 in order of first appearance."""
    codes = pd.factorize(parts[0], use_na_sentinel=False)[0]
    for part in parts[1:]:
        part_codes, distinct = pd.factorize(part, use_na_sentinel=False)
        codes = pd.factorize(codes * len(distinct) + part_codes)[0]
    return codes


def firsts(codes: Array) -> Array:
    """Where each code first appears, if they are numbered in that order."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))


def last_where(flags: Array) -> Array:
    """For each place, the latest up to it that is flagged, or else 0."""
    return np.maximum.accumulate(np.where(flags, np.arange(len(flags)), 0))


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    """Empty for a text file."""
    numbers: Array
    """Of its rows, as a spreadsheet shows them. Empty rows are not kept."""
    cells: Array
    ids: Array
    """A number for each distinct text, and 0 for none. Numbers are far quicker to compare."""
    lengths: Array
    """How many cells each row was written with."""
    merged: Sequence[tuple[tuple[int, int], tuple[int, int]]] = ()
    hidden: bool = False
    too_long: bool = False
    too_wide: bool = False

    @property
    def width(self) -> int:
        return int(self.cells.shape[1])

    def row(self, i: int) -> list[str]:
        return list(self.cells[i])

    def column(self, index: int, rows: Array, heading: str = "") -> "Column":
        names = np.broadcast_to(np.array(self.name, object), len(rows))
        at = np.full(len(rows), index, np.int16)
        column = Column(heading, self.cells[rows, index], names, self.numbers[rows], at)
        return column.known_by(self.ids[rows, index])

    def unmerged(self, index: int, rows: Array, heading: str) -> "Column":
        """A merged cell holds for every row that it covers."""
        column = self.column(index, rows, heading)
        for (top, left), (bottom, _) in self.merged:
            if left == index and bottom > top:
                source = min(int(np.searchsorted(self.numbers, top + 1)), len(self.numbers) - 1)
                start, end = np.searchsorted(column.rows, (top + 1, bottom + 2))
                if self.numbers[source] == top + 1:
                    column.cells[start:end] = self.cells[source, index]
                    column.known_by(None)
        return column


def sheet_of(name: str, numbers: list[int], lengths: list[int], cells: list[str]) -> Sheet:
    """`cells` holds the rows end to end."""
    sizes = np.array(lengths, int)
    width = min(int(sizes.max(initial=1)), MOST_COLUMNS)
    if width * len(sizes) > MOST_CELLS:
        raise refusal(f"The table spans more than {MOST_CELLS:,} cells, which is the limit.")
    raw, distinct = pd.factorize(np.fromiter(cells, object, len(cells)))
    composed = (cell if cell.isascii() else normalize("NFC", cell) for cell in distinct)
    trimmed, texts = pd.factorize(np.array(["", *map(str.strip, composed)], object))
    flat, too_wide = trimmed[1:].astype(np.int32)[raw], False
    if (sizes > width).any():
        beyond = np.arange(len(flat)) - np.repeat(np.cumsum(sizes) - sizes, sizes) >= width
        flat, too_wide = flat[~beyond], bool(flat[beyond].any())
    ids = np.zeros((len(sizes), width), np.int32)
    ids[np.arange(width) < sizes[:, None]] = flat
    filled = ids.any(axis=1)
    ids = ids[filled, : np.flatnonzero(ids.any(axis=0)).max(initial=0) + 1]
    at = np.array(numbers, int)[filled]
    return Sheet(name, at, np.asarray(texts)[ids], ids, sizes[filled], too_wide=too_wide)


class Place(NamedTuple):
    sheet: str
    row: int
    column: int
    """From 0; negative for what comes from a title or a sheet's name."""

    def __str__(self) -> str:
        column = f", column {letter(self.column)}" if self.column >= 0 else ""
        sheet = f" of sheet {quoted(self.sheet)}" if self.sheet else ""
        return f"row {self.row}{column}{sheet}"


class CellError(InputError):
    place: Place


@dataclass(frozen=True, eq=False)
class Column:
    """Cells that hold one kind of thing, though perhaps from several columns and sheets."""

    heading: str
    cells: Array
    sheets: Array
    rows: Array
    columns: Array
    _ids: Array | None = field(default=None, init=False)

    def __len__(self) -> int:
        return len(self.cells)

    def known_by(self, ids: Array | None) -> "Column":
        """Numbers that are equal just where the cells are. A changed copy forgets them."""
        object.__setattr__(self, "_ids", ids)
        return self

    @cached_property
    def _factors(self) -> tuple[Array, list[str]]:
        codes = coded(self.cells if self._ids is None else self._ids)
        return codes, self.cells[firsts(codes)].tolist()

    @property
    def codes(self) -> Array:
        return self._factors[0]

    @property
    def distinct(self) -> list[str]:
        return self._factors[1]

    def map(self, read: Callable[[str], object], kind: type = object) -> Array:
        """Each distinct cell is read only once, which is what makes a long file quick."""
        values: Array = np.fromiter(map(read, self.distinct), kind, len(self.distinct))
        return np.asarray(values[self.codes])

    def holding(self, cells: Array) -> "Column":
        return replace(self, cells=cells)

    def find(self, cell: str) -> int:
        return int((self.cells == cell).argmax())

    def place(self, i: int) -> Place:
        return Place(self.sheets[i], int(self.rows[i]), int(self.columns[i]))

    def bad(self, i: int, why: str, choice: str = "census", end: str = ".") -> InputError:
        what = quoted(self.cells[i]) if self.cells[i] else "the empty cell"
        heading = f" ({quoted(self.heading)})" if self.heading else ""
        error = CellError({choice: f"R{str(self.place(i))[1:]}{heading}: {what} {why}{end}"})
        error.place = self.place(i)
        return error

    def take(self, kept: Array) -> "Column":
        parts = (self.cells, self.sheets, self.rows, self.columns)
        taken = Column(self.heading, *(part[kept] for part in parts))
        return taken.known_by(None if self._ids is None else self._ids[kept])


def any_cell(columns: Sequence[Column], test: Callable[[str], object], size: int) -> Array:
    """For each of `size` rows, whether its cell in any of these columns passes the test."""
    passes = np.zeros(size, bool)
    for column in columns:
        passes |= column.map(test, bool)
    return passes


def joined(columns: Sequence[Column]) -> Column:
    if len(columns) == 1:
        return columns[0]
    parts = zip(*((c.cells, c.sheets, c.rows, c.columns) for c in columns), strict=True)
    heading = next((c.heading for c in columns if c.heading), "")
    return Column(heading, *map(np.concatenate, parts))
