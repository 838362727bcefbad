"""What the reader has guessed, noted and pointed out, kept so that it can be shown after a refusal too."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum

from ...model.core.arithmetic import Array
from ...model.core.options import Choice, InputError, Query, quoted
from ..census import Census
from .choices import (
    CHOICES,
    COLUMN_CHOICES,
    DECIMAL,
    ENCODING,
    SIMILAR_LABELS,
    TIME_UNIT,
    UNNAMED_COUNTS,
)
from .grid import Grid, Marks, empty_grid
from .sheets import Column, Sheet, refusal

_MOST_REMARKS = 30
_MOST_POINTED = 50
_FROM_THE_CELLS = (ENCODING.name, DECIMAL.name, SIMILAR_LABELS.name)
"""Choices that a description has only if the owner made them: they are settled cell by cell."""


class Support(IntEnum):
    """The score of a guess: what it rests on."""

    OPEN = 0
    """Too little. The file is not read until its owner answers."""
    ASSUMED = 1
    """Custom. The file is read with a caution, and the page asks."""
    INFERRED = 2
    """The cells."""
    NAMED = 3
    """The file's own words."""
    GIVEN = 4
    """The owner's."""


@dataclass(frozen=True)
class Guess:
    value: str
    """As its flag takes it; empty if no one flag says it."""
    support: Support
    reason: str
    """For one that is open or assumed, this puts the question."""
    other: str = ""
    """The likeliest other value."""


def listed(items: Sequence[object], most: int = 6) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def all_quoted(texts: Sequence[str], most: int = 6) -> str:
    return listed([quoted(text) for text in dict.fromkeys(texts)], most)


def rows_named(numbers: Sequence[int], sheet: str = "") -> str:
    where = f" of sheet {quoted(sheet)}" if sheet else ""
    return f"row{'s' * (len(numbers) > 1)} {listed(numbers)}{where}"


def _briefly(remarks: list[str]) -> list[str]:
    """What is said of every sheet in turn is cut short."""
    remarks = list(dict.fromkeys(remarks))
    more = len(remarks) - _MOST_REMARKS
    return [*remarks[:_MOST_REMARKS], f"And {more:,} more such remarks."] if more > 0 else remarks


@dataclass
class Record:
    choices: Query = field(default_factory=dict)
    """What the owner has set."""
    spell_answer: Callable[[str, str], str] | None = None
    """Writes a choice's name and a value as the owner would type them, if they are typed."""
    guesses: dict[str, Guess] = field(default_factory=dict)
    """By the name of the choice that overrules each."""
    offers: dict[str, Choice] = field(default_factory=dict)
    """Each has what was used as its `initial`, which is empty for an open question."""
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    """Assumptions and oddities that could change the result."""
    skips: list[str] = field(default_factory=list, repr=False)
    """Notes on rows that were safely skipped. They join `notes`, last, when the reading ends."""
    draft: Census | None = None
    """What the proposal gives, while a question is open."""
    grid: Grid = field(default_factory=empty_grid)
    marks: Marks = field(default_factory=Marks, repr=False)

    def branch(self) -> "Record":
        """A copy of what is known before the proposal, for a second attempt at one."""
        return replace(
            Record(self.choices, self.spell_answer, dict(self.guesses), dict(self.offers)),
            notes=list(self.notes),
            cautions=list(self.cautions),
        )

    # Guesses.

    def chosen(self, choice: Choice) -> str:
        text = self.choices.get(choice.name)
        return choice.read(text) if text else ""

    def offer(self, choice: Choice, used: str) -> None:
        is_open = choice.name in self.questions(Support.OPEN)
        self.offers[choice.name] = replace(choice, initial="" if is_open else used)

    def propose(
        self, choice: Choice, value: str, support: Support, reason: str, other: str = ""
    ) -> str:
        """Returns the value. A later guess gives a new one, but does not lift an earlier doubt."""
        guess, earlier = Guess(value, support, reason, other), self.guesses.get(choice.name)
        if self.choices.get(choice.name):
            guess = Guess(value, Support.GIVEN, "The owner said so.")
        elif earlier and earlier.support <= min(support, Support.ASSUMED):
            guess = replace(earlier, value=value)
        self.guesses[choice.name] = guess
        self.offer(choice, value)
        return value

    def refuse(self, choice: Choice, question: str) -> InputError:
        """For a question without which not even a draft can be read."""
        self.offer(choice, "")
        return refusal(question, choice.name)

    def questions(self, most: Support = Support.ASSUMED) -> dict[str, str]:
        return {name: guess.reason for name, guess in self.guesses.items() if guess.support <= most}

    @property
    def description(self) -> dict[str, str]:
        """The choices that say all that was proposed, and so read the file the same way."""
        rules = {
            name: offer.initial
            for name, offer in self.offers.items()
            if name not in (*COLUMN_CHOICES, *_FROM_THE_CELLS)
        }
        if f"{rules.get(UNNAMED_COUNTS.name)}_column" in self.questions(Support.GIVEN):
            del rules[UNNAMED_COUNTS.name]
        # An answer that had to be completed, as by one more label, is given as completed.
        completed = {
            name
            for name, guess in self.guesses.items()
            if guess.support < Support.GIVEN and guess.value
        }
        given = {
            name: text for name, text in self.choices.items() if text and name not in completed
        }
        values = rules | {name: guess.value for name, guess in self.guesses.items()} | given
        return {name: values[name] for name in CHOICES if values.get(name)}

    # Remarks.

    def pointing(self, what: str, column: Column, at: Array) -> str:
        """A sentence about these cells of a column, which the grid then marks."""
        for i in at[:_MOST_POINTED]:
            self.marks.point(column.place(i), what)
        places = [f"{quoted(column.cells[i])} in {column.place(i)}" for i in at[:3]]
        more = f"; and {len(at) - 3:,} more" * (len(at) > 3)
        return f"{what}: {'; '.join(places)}{more}."

    def point_out(self, what: str, column: Column, at: Array) -> None:
        if len(at):
            self.cautions.append(self.pointing(what, column, at))

    def mark(self, sheet: Sheet, rows: Sequence[int] | Array, mark: str, why: str = "") -> None:
        if self.marks.shows(sheet.name):
            self.marks.rows |= dict.fromkeys(sheet.numbers[rows].tolist(), (mark, why))

    def skip(
        self, sheet: Sheet, rows: Sequence[int] | Array, why: str, *, doubtful: bool = False
    ) -> None:
        if len(rows):
            self.mark(sheet, rows, "skipped", why)
            named = rows_named(sheet.numbers[rows].tolist(), sheet.name)
            (self.cautions if doubtful else self.skips).append(f"Skipped as it {why}: {named}.")

    def answer_hint(self, choice: Choice, value: str) -> str:
        return f", by {self.spell_answer(choice.name, value)}" if self.spell_answer else ""

    def _assumption(self, name: str, guess: Guess) -> str:
        if not self.spell_answer:
            return guess.reason
        label = self.offers[name].labels.get(guess.other, guess.other)
        other = f" ({label})" if label != guess.other else ""
        answer = self.spell_answer(name, guess.other or "X")
        return f"{guess.reason} For another reading, give {answer}{other}."

    def close(self) -> None:
        """Assumptions come before other cautions, and that of a unit first of all."""
        names = sorted(self.guesses, key=lambda name: name != TIME_UNIT.name)
        assumptions = [
            self._assumption(name, self.guesses[name])
            for name in names
            if self.guesses[name].support == Support.ASSUMED
        ]
        self.grid = self.marks.grid()
        self.notes[:] = _briefly(self.notes) + _briefly(self.skips)
        self.cautions[:] = _briefly(assumptions + self.cautions)
