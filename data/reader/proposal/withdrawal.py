"""Guesses that take in more of a file, and are withdrawn if a cell there cannot be read."""

from ....model.core.options import quoted
from ..choices import ALL_SHEETS
from ..record import Guess, Record, Support
from ..sheets import CellError
from .assignments import numbered


def _guessed(name: str, record: Record) -> str:
    guess = record.guesses.get(name)
    return guess.value if guess and guess.support < Support.GIVEN else ""


def withdrawal(error: CellError, record: Record) -> tuple[str, Guess] | None:
    """The choice that would leave the cell out, and the assumption to make in its place."""
    if record.questions(Support.OPEN) or not record.marks.sheet:
        return None
    if (column := numbered([error.place.column])) == _guessed("intervention_column", record):
        reason = f"{error} So no intervention was acted on. Correct the cell to have them all."
        return "intervention_column", Guess("none", Support.ASSUMED, reason, column)
    first = record.marks.sheet.name
    # A sheet whose name gives its time is one census, and of no use alone.
    is_whole = _guessed("time_column", record) or record.choices.get("time_column")
    if _guessed("sheet", record) == ALL_SHEETS and error.place.sheet != first and is_whole:
        reason = (
            f"{error} So only sheet {quoted(first)} was read. Correct the cell to read them all."
        )
        return "sheet", Guess(first, Support.ASSUMED, reason, ALL_SHEETS)
    return None
