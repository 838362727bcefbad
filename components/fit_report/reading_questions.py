"""The reader's questions for those who type their answers, as flags or as keywords."""

from ...data.reader import CHOICES, Record
from ...data.reader.choices import COLUMN_CHOICES, REPEATS
from ...data.reader.record import Support
from ...model.core.options import InputError

_MOST_ANSWERS = 30
NAMING_COLUMNS = (*COLUMN_CHOICES, "times_across")
"""The choices whose value is a set of columns."""
_RESHAPING = ("sheet", "header_row")
"""The choices that change what the columns are."""


def _spelled(record: Record, name: str, value: str) -> str:
    assert record.spell_answer
    return record.spell_answer(name, value)


def _labelled(record: Record, name: str, value: str) -> str:
    answer = _spelled(record, name, value)
    label = record.offers[name].labels.get(value, value) if name in record.offers else value
    return (
        answer if label.casefold() in (value.casefold(), f"row {value}") else f"{answer} ({label})"
    )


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
    """Causes before symptoms. A copied description would confirm the assumptions, so they are here too."""
    questions = record.questions(Support.OPEN) | record.questions()
    order = sorted(questions, key=lambda name: (name not in _RESHAPING, name == REPEATS.name))
    return {name: questions[name] for name in order}


def answer_lines(record: Record, name: str) -> list[str]:
    """The guess, and then the other answers. Columns are not listed, since the file shows them."""
    guess = record.guesses[name].value
    others = [] if name in NAMING_COLUMNS else _answers(record, name, guess)
    if not guess:
        return others or [_any_answer(record, name)]
    lines = [f"Our guess: {_labelled(record, name, guess)}", *(f"or {text}" for text in others)]
    if name in _RESHAPING:
        lines.append("If you change this, give it alone first: the other guesses rest on it.")
    return lines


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
