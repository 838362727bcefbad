"""All that must be known of a file to read it: `proposal/` makes one, and the rest obeys it."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from propcache.api import cached_property

from ...model.core.arithmetic import Array
from .cells.meanings import Meaning
from .cells.numerals import is_missing
from .cells.vocabulary import STAGES
from .sheets import Sheet

COUNTED = (*STAGES, "total", "allele", "count")
GIVEN_RANK = -1
"""Of a role that the owner set."""
_SAMPLED = 300
_FIRST_SAMPLED = 20


@dataclass(eq=False)
class Block:
    """Rows of one sheet that have the same headings in the same columns."""

    sheet: Sheet
    headings: dict[int, str]
    header: int
    """The number of its last row, or 0 if there is no header."""
    beside: bool
    """Whether other blocks stand beside it."""
    parts: list[tuple[range, dict[str, str]]] = field(default_factory=list)
    """Each run of rows, with the captions that stand over it."""

    @cached_property
    def rows(self) -> Array:
        return np.concatenate([np.arange(rows.start, rows.stop) for rows, _ in self.parts])

    def captions(self) -> dict[str, Array]:
        """For each row, its sheet's name and what stands over it, by the kind of caption."""
        sizes = [len(rows) for rows, _ in self.parts]
        kinds = dict.fromkeys(kind for _, captions in self.parts for kind in captions)
        named = {"sheet": np.full(sum(sizes), self.sheet.name, object)} if self.sheet.name else {}
        return named | {
            kind: np.array([texts.get(kind, "") for _, texts in self.parts], object).repeat(sizes)
            for kind in kinds
        }

    @cached_property
    def samples(self) -> dict[int, list[str]]:
        """Cells from all down each column, apart from the missing ones."""
        size = len(self.rows)
        spread = np.linspace(0, size - 1, min(size, _SAMPLED)).astype(int)
        cells = self.sheet.cells[np.union1d(self.rows[spread], self.rows[:_FIRST_SAMPLED])]
        return {i: [cell for cell in cells[:, i] if not is_missing(cell)] for i in self.headings}

    def mostly(self, i: int, test: Callable[[str], object], share: float = 0.7) -> bool:
        cells = self.samples[i]
        verdicts = {cell: bool(test(cell)) for cell in set(cells)}
        return bool(cells) and sum(map(verdicts.__getitem__, cells)) >= share * len(cells)


@dataclass(eq=False)
class Table:
    """A block, and the role of each of its columns."""

    block: Block
    columns: dict[int, Meaning]
    """An empty role is that of a label whose heading does not say so. A count's `label` holds the
    time or the culture that its heading gives, where those run across."""
    left_out: dict[int, str] = field(default_factory=dict)
    """Why, for some of the columns that are not used."""

    def having(self, *roles: str) -> list[int]:
        """The surest first."""
        indices = [i for i, column in self.columns.items() if column.role in roles]
        return sorted(indices, key=lambda i: self.columns[i].rank)

    def heading(self, i: int) -> str:
        return self.block.headings[i]

    def is_guessed(self, i: int) -> bool:
        return self.columns[i].rank != GIVEN_RANK


@dataclass(frozen=True)
class Clock:
    unit: str
    """One of TIME_UNIT's."""
    column: int = 0
    """Which of the columns of times, the surest first."""
    is_calendar: bool = False
    """Whether its weeks or days begin again each year."""
    starts_at_zero: bool = False
    unit_weeks: float | None = None
    """The length of a generation or a month."""


@dataclass(frozen=True)
class Rules:
    """Each is named as the choice that sets it. An empty one has no answer yet."""

    summaries: str = "named"
    repeats: str = ""
    decimal: str = ""
    odd_counts: str = "count"
    formulas: str = ""
    odd_interventions: str = ""
    large_larvae: str = "pupae"
    unnamed_counts: str = ""
    similar_labels: str = ""


@dataclass(frozen=True)
class Description:
    tables: tuple[Table, ...]
    clock: Clock
    cultures: tuple[str, ...]
    """The labels that name a culture within its treatment: columns, as in `#3`, or captions."""
    treatments: tuple[str, ...]
    rules: Rules
