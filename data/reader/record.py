"""What the reader has decided about a file, and what it has to say."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ...model.arithmetic import Array
from ...model.options import Choice, InputError, Query, quoted
from .grid import Grid, Marks, empty_grid
from .sheets import Column, Sheet, refusal


def listed(items: Sequence[object], most: int = 6) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def all_quoted(texts: Sequence[str], most: int = 6) -> str:
    return listed([quoted(text) for text in dict.fromkeys(texts)], most)


def rows_named(numbers: Sequence[int], sheet: str = "") -> str:
    where = f" of sheet {quoted(sheet)}" if sheet else ""
    return f"row{'s' * (len(numbers) > 1)} {listed(numbers)}{where}"


@dataclass
class Record:
    """Filled in as the reading goes, so that it can be shown after a refusal too."""

    choices: Query = field(default_factory=dict)
    offers: dict[str, Choice] = field(default_factory=dict)
    """Each has what was used as its `initial`, which is empty for an open question."""
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    """Assumptions and oddities that could change the result."""
    grid: Grid = field(default_factory=empty_grid)
    marks: Marks = field(default_factory=Marks, repr=False)

    def chosen(self, choice: Choice) -> str:
        text = self.choices.get(choice.name)
        return choice.read(text) if text else ""

    def offer(self, choice: Choice, used: str) -> None:
        self.offers[choice.name] = replace(choice, initial=used)

    def decide(self, choice: Choice, otherwise: str) -> str:
        """The user's answer or else ours, which is then on offer."""
        self.offer(choice, used := self.chosen(choice) or otherwise)
        return used

    def ask(self, choice: Choice, question: str) -> InputError:
        self.offer(choice, "")
        return refusal(question, choice.name)

    def point_out(self, what: str, column: Column, at: Array) -> None:
        """A caution about these cells of a column, which the grid then marks."""
        if not len(at):
            return
        for i in at[:50]:
            self.marks.point(column.place(i), what)
        places = [f"{quoted(column.cells[i])} in {column.place(i)}" for i in at[:3]]
        more = f"; and {len(at) - 3:,} more" * (len(at) > 3)
        self.cautions.append(f"{what}: {'; '.join(places)}{more}.")

    def mark(self, sheet: Sheet, rows: Sequence[int] | Array, mark: str, why: str = "") -> None:
        if self.marks.shows(sheet.name):
            self.marks.rows |= dict.fromkeys(sheet.numbers[rows].tolist(), (mark, why))

    def skip(
        self, sheet: Sheet, rows: Sequence[int] | Array, why: str, *, doubtful: bool = False
    ) -> None:
        if len(rows):
            self.mark(sheet, rows, "skipped", why)
            named = rows_named(sheet.numbers[rows].tolist(), sheet.name)
            (self.cautions if doubtful else self.notes).append(f"Skipped as it {why}: {named}.")
