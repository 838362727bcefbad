"""The reader's questions for those who type their answers, as flags or as keywords."""

from ...data.reader import CHOICES, Record
from ...data.reader.choices import COLUMN_CHOICES
from ...data.reader.record import Support
from ...model.core.options import InputError

_MOST_ANSWERS = 30
NAMING_COLUMNS = (*COLUMN_CHOICES, "times_across")
"""The choices whose value is a set of columns."""


def _spelled(record: Record, name: str, value: str) -> str:
    assert record.spell_answer
    return record.spell_answer(name, value)


def _labelled(record: Record, name: str, value: str) -> str:
    answer = _spelled(record, name, value)
    label = record.offers[name].labels.get(value, value) if name in record.offers else value
    return answer if label.casefold() == value.casefold() else f"{answer} ({label})"


def _answers(record: Record, name: str, but: str) -> list[str]:
    values = record.offers[name].labels if name in record.offers else ()
    answers = [_labelled(record, name, value) for value in values if value != but]
    if (unlisted := len(answers) - _MOST_ANSWERS) > 0:
        answers[_MOST_ANSWERS:] = [f"and {unlisted} more"]
    return answers


def _any_answer(record: Record, name: str) -> str:
    return f"{_spelled(record, name, 'X')}. {CHOICES[name]}."


def is_asking(record: Record) -> bool:
    return bool(record.questions(Support.OPEN))


def questions_in_order(record: Record) -> dict[str, str]:
    """The open ones, and then the assumptions, which a copied description would silently confirm."""
    return record.questions(Support.OPEN) | record.questions()


def answer_lines(record: Record, name: str) -> list[str]:
    """The guess, and then the other answers. Columns are not listed, since the file shows them."""
    guess = record.guesses[name].value
    others = [] if name in NAMING_COLUMNS else _answers(record, name, guess)
    if not guess:
        return others or [_any_answer(record, name)]
    return [f"Our guess: {_labelled(record, name, guess)}", *(f"or {text}" for text in others)]


def spelled_description(record: Record) -> list[str]:
    return [_spelled(record, name, value) for name, value in record.description.items()]


def with_answers(error: InputError, record: Record) -> InputError:
    """Adds to each problem that a reading choice could mend how to make that choice."""

    def how_to_answer(name: str) -> str:
        used = record.offers[name].initial if name in record.offers else ""
        if answers := _answers(record, name, used):
            return f"Answer with one of: {'; '.join(answers)}."
        return f"Answer with {_any_answer(record, name)}"

    return InputError(
        {
            name: f"{text} {how_to_answer(name)}" if name in CHOICES else text
            for name, text in error.problems.items()
        }
    )
