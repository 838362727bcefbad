"""Which columns hold the counts, when no heading says so."""

import re

import numpy as np

from ..cells.dates import is_time
from ..cells.meanings import Meaning, summary_of
from ..cells.numerals import looks_numeric
from ..cells.vocabulary import words
from ..choices import UNNAMED_COUNTS
from ..description import COUNTED
from ..record import Support, all_quoted
from .draft import Draft
from .time_columns import propose_across

_TAG = re.compile(r"\b(?:[^\W\d]{0,2}\d+|[^\W\d]|[A-Z]{2})\b|\d+")


def _variety(draft: Draft, i: int) -> float:
    cells = draft.block.samples[i]
    return len(set(cells)) / len(cells)


def _candidates(draft: Draft) -> list[int]:
    """Counts take many values, where labels take few."""
    numeric = [i for i in draft.unnamed_numbers() if draft.block.mostly(i, looks_numeric)]
    if varied := [i for i in numeric if _variety(draft, i) > 0.4]:
        return varied
    others = draft.guessed("", "culture", "treatment", "ignore")
    numeric = [i for i in others if draft.block.mostly(i, looks_numeric)]
    return sorted(numeric, key=lambda i: _variety(draft, i))[-1:]


def _sum_among(draft: Draft, columns: list[int]) -> list[int]:
    """The column that is the sum of the others, if one is."""
    table = draft.whole_numbers(columns)
    if len(columns) < 3 or not len(table):
        return []
    is_sum = (2 * table == table.sum(axis=1, keepdims=True)).all(axis=0)
    return [columns[i] for i in np.flatnonzero(is_sum)[:1]]


def _likeliest(draft: Draft, columns: list[int]) -> list[int]:
    """Whole numbers before measurements, and the last of those, as results follow conditions."""
    whole = [i for i in columns if draft.block.mostly(i, str.isdigit, 0.95)]
    most_varied = sorted(columns, key=lambda i: _variety(draft, i))[-1:]
    return _sum_among(draft, whole) or whole[-1:] or most_varied


def _take(draft: Draft, columns: list[int], question: str, support: Support) -> None:
    role = "count" if draft.having("stage") else "total"
    for i in columns:
        marks = frozenset({f"part {i}"} if len(columns) > 1 else ())
        draft.columns[i] = Meaning(role, marks=marks)
    draft.question(role, columns, question, support)


def guess_a_count(draft: Draft) -> None:
    lacking = "No column is headed larvae, pupae, adults or total, nor stage and count."
    question = draft.with_headings(lacking)
    if not (candidates := _candidates(draft)) or draft.assigned.closed & {"total", "count"}:
        role = "count" if draft.having("stage") else "adults"
        raise draft.record.refuse(draft.choice(role, []), question)
    _take(
        draft,
        _likeliest(draft, candidates),
        f"{question} Which hold what was counted?",
        Support.OPEN,
    )


def take_with_the_rest(draft: Draft, leftover: int) -> None:
    """A class such as "unknown", with no sexes beside it, is what the other classes leave over."""
    draft.columns[leftover] = Meaning()
    whole = [i for i in _candidates(draft) if draft.block.mostly(i, str.isdigit, 0.95)]
    columns = _sum_among(draft, sorted({*whole, leftover})) or sorted({*whole, leftover})
    names = " + ".join(map(draft.name, columns))
    reason = f"No heading names a stage, so the total was taken to be {names}."
    _take(draft, columns, reason, Support.ASSUMED)


def _differ_by_a_tag(headings: list[str]) -> bool:
    """As the names of cultures do: "Jar A" and "Jar B", or "A1" and "B2"."""
    shapes = {_TAG.sub("", heading).casefold() for heading in headings}
    return len(shapes) == 1


def _are_alike(headings: list[str]) -> bool:
    """Enough for a guess that the owner will check: "Jar red" and "Jar blue" may be cultures too."""
    first_words = {tuple(words(heading)[:1]) for heading in headings}
    return _differ_by_a_tag(headings) or len(first_words) == 1


def _asks_whether_cultures(draft: Draft, columns: list[int]) -> bool:
    """Several columns of numbers are cultures, or different things. Returns whether we guess the first."""
    headings = [draft.heading(i) for i in columns]
    are_cultures = _are_alike(headings)
    as_cultures = f"If each of {all_quoted(headings)} is a culture, say what was counted."
    as_things = "If they are different things, which hold what was counted? Or give each its stage."
    if are_cultures:
        draft.record.propose(UNNAMED_COUNTS, "total", Support.OPEN, as_cultures)
        draft.record.propose(draft.choice("total", []), "", Support.OPEN, as_things)
    else:
        question = f"Which of {all_quoted(headings)} hold what was counted?"
        _take(draft, _likeliest(draft, columns), question, Support.OPEN)
        either = "If each of them is a culture instead, say what was counted."
        draft.record.propose(UNNAMED_COUNTS, "", Support.OPEN, either)
    return are_cultures


def _one_for_each(draft: Draft, columns: list[int]) -> list[int]:
    kept = [i for i in columns if summary_of(draft.heading(i)) is None]
    draft.columns |= {i: Meaning("count", label=draft.heading(i)) for i in kept}
    return kept


def _lone_count(draft: Draft, is_long: bool) -> list[int]:
    """A word that mostly heads something else: "frequency" beside stages, or "population"."""
    numbers, frequency = draft.unnamed_numbers(), draft.guessed("allele")
    if is_long and frequency and draft.columns[frequency[0]].rank:
        return frequency[:1]
    if numbers:
        return numbers if is_long and len(numbers) == 1 else []
    sizes = [
        i
        for i in draft.guessed("culture")
        if words(draft.heading(i))[:1] in (["population"], ["pop"])
    ]
    return [i for i in sizes[:1] if draft.block.mostly(i, str.isdigit)]


def read_off_the_layout(draft: Draft, is_long: bool) -> None:
    """No heading names a count, so the headings may be times or cultures."""
    numbers = draft.unnamed_numbers()
    if not draft.having("time"):
        along = [i for i in draft.having("") if is_time(draft.heading(i))]
        if len(along) > 1 and draft.assigned.times_across is None:
            propose_across(
                draft, _one_for_each(draft, along), Support.NAMED, "The headings are times."
            )
    elif lone := _lone_count(draft, is_long):
        draft.columns[lone[0]] = Meaning("count")
    elif len(numbers) > 1 and draft.block.header and not draft.having("culture"):
        if draft.assigned.closed & set(COUNTED):
            return
        if is_long or draft.rules.unnamed_counts or _asks_whether_cultures(draft, numbers):
            headings = list(map(draft.heading, _one_for_each(draft, numbers)))
            if is_long and not _differ_by_a_tag(headings):
                draft.record.cautions.append(
                    f"Each of {all_quoted(headings)} was taken as a culture. If they are "
                    "different things, choose the column of counts."
                )
