"""A table whose roles are still being guessed, and how those guesses are put on record."""

from dataclasses import dataclass

import numpy as np

from ....model.core.arithmetic import Array
from ....model.core.options import Choice, quoted
from ..cells.meanings import Meaning, meaning
from ..cells.numerals import has_number
from ..cells.vocabulary import STAGES
from ..choices import DATE_UNITS, TIME_UNIT
from ..description import Rules, Table
from ..record import Record, Support, all_quoted
from ..sheets import letter
from .assignments import Assignments, column_choice, numbered

UNHEADED_DATES_RANK = 50
"""Of a time that only its cells show to be one."""
_LOOKED_AT = 50


@dataclass(eq=False, kw_only=True)
class Draft(Table):
    assigned: Assignments
    rules: Rules
    record: Record
    has_times_across: bool = False

    @property
    def rules_out_dates(self) -> bool:
        """Whether the owner gave a unit in which times are numbers."""
        return self.record.chosen(TIME_UNIT) not in ("", *DATE_UNITS)

    def leave(self, i: int, why: str = "") -> None:
        rank = 0 if self.is_guessed(i) else self.columns[i].rank
        self.columns[i], self.left_out[i] = Meaning("ignore", rank), why

    def guessed(self, *roles: str) -> list[int]:
        return [i for i in self.having(*roles) if self.is_guessed(i)]

    def name(self, i: int) -> str:
        return quoted(self.heading(i)) if self.heading(i) else f"column {letter(i)}"

    def unnamed_numbers(self) -> list[int]:
        """Beside a header, a column with no heading most likely only numbers the rows."""
        headed = [i for i in self.having("") if self.heading(i) or not self.block.header]
        return [i for i in headed if self.block.mostly(i, has_number)]

    def whole_numbers(self, columns: list[int]) -> Array:
        """The first rows in which all these columns hold one."""
        rows = self.block.sheet.cells[self.block.rows[:_LOOKED_AT]][:, columns].tolist()
        whole = [row for row in rows if all(cell.isascii() and cell.isdigit() for cell in row)]
        return np.array(whole, float).reshape(len(whole), len(columns))

    def with_headings(self, lack: str) -> str:
        """Adds the headings, for an owner who types the answer and so is not shown the cells."""
        if not self.block.header:
            return f"{lack} The table has no header."
        if not self.record.spell_answer:
            return lack
        headings = [heading for heading in self.block.headings.values() if heading]
        return (
            f"{lack} The headings found (row {self.block.header}) are {all_quoted(headings, 10)}."
        )

    def destination(self, i: int) -> str:
        """The role that a column plays in the end, as its owner would name it."""
        column = self.columns[i]
        if column.role == "larvae" and "large" in column.marks:
            return self.rules.large_larvae
        if column.role == "count" and not self.having("stage") and not column.label:
            return "total" if self.having(*STAGES) else self.rules.unnamed_counts or "total"
        return {"": "ignore", "years": "time"}.get(column.role, column.role)

    def _mentioning(self, stage: str, mark: str = "") -> list[int]:
        meanings = {i: meaning(heading) for i, heading in self.block.headings.items()}
        return [
            i
            for i, headed in meanings.items()
            if (headed.role, headed.rank) == (stage, 0) and "dead" not in headed.marks
            if not mark or mark in headed.marks
        ]

    def choice(self, role: str, used: list[int]) -> Choice:
        """Each column, and the sums that the headings suggest."""
        named = self._mentioning(role) if role in STAGES else []
        large = self._mentioning("larvae", "large") if role == "pupae" else []
        return column_choice(self.block, role, used, named, large + named)

    def question(
        self, role: str, guess: list[int], question: str, support: Support = Support.OPEN
    ) -> None:
        self.record.propose(self.choice(role, guess), numbered(guess), support, question)
