"""Which column holds the time, or which headings do."""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ....model.core.arithmetic import Array
from ....model.core.options import Choice
from ..cells.dates import Date, date_in, is_time, month_number
from ..cells.meanings import Meaning, glued_unit, meaning, unit_in
from ..cells.numerals import looks_numeric
from ..cells.vocabulary import STAGES
from ..choices import DATE_ORDERS, TIME_UNIT
from ..description import COUNTED, GIVEN_RANK
from ..layout.captions import caption_columns, caption_for, time_in, title_in
from ..record import Support
from ..sheets import refusal
from .assignments import column_labels, numbered
from .draft import UNHEADED_DATES_RANK, Draft

_LOOKED_AT = 400
"""Rows from the top, since their order matters."""
_NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)?")
_HOURS_IN_A_DAY = 24
_OUTRANKED = 20


def _value(cell: str, order: str) -> float:
    if looks_numeric(cell) and _NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    date = date_in(cell, order)
    return (date.year * 12 + date.month) * 31 + date.day if date else np.nan


def _values(draft: Draft, i: int, order: str = "dmy") -> Array:
    """Numbers that rise with the column's own, or with its dates; NaN for any other cell."""
    return draft.block.sheet.column(i, draft.block.rows[:_LOOKED_AT]).map(
        lambda cell: _value(cell, order), float
    )


def _levels(values: Array) -> int:
    return len(np.unique(values[np.isfinite(values)]))


def _directions(values: Array) -> Array:
    return np.asarray(np.sign(np.nan_to_num(np.diff(values))))


def _agreement(draft: Draft, i: int, other: int) -> float | None:
    """The share of rows in which two columns move the same way, if the other moves often enough."""
    moves = _directions(_values(draft, i))
    products = [moves * _directions(_values(draft, other, order)) for order in DATE_ORDERS]
    both = max(products, key=np.sum)
    if np.count_nonzero(both) < max(0.4 * np.count_nonzero(moves), 3):
        return None
    return float((both > 0).sum() / np.count_nonzero(both))


def _keep_step(draft: Draft, i: int, other: int) -> bool:
    moves = _directions(_values(draft, i))
    return any(
        np.array_equal(moves, _directions(_values(draft, other, order))) for order in DATE_ORDERS
    )


def _is_out_of_step(draft: Draft, i: int, other: int) -> bool:
    if (agreement := _agreement(draft, i, other)) is None:
        return False
    values = _values(draft, i)
    moves = _directions(values)
    wanders = 0.25 < (moves < 0).sum() / np.count_nonzero(moves) < 0.75
    # A census cannot have many numbers in one week.
    is_too_fine = draft.columns[i].unit == "censuses" and draft.columns[other].unit != "dates"
    is_too_fine &= _levels(values) > 2 * _levels(_values(draft, other)) + 2
    return bool(is_too_fine or (wanders and agreement < 0.8))


def _drop_false_times(draft: Draft) -> None:
    """Words such as "time", "census" and "data" head other things too. A surer time shows when."""
    for i in draft.guessed("time"):
        others = [j for j in draft.having("time") if j != i and _could_be_times(draft, j)]
        with_unit = [j for j in others if draft.columns[j].unit not in ("", "censuses")]
        if others and draft.block.samples[i] and not _could_be_times(draft, i):
            draft.leave(i)
        elif draft.columns[i].unit in ("", "censuses") and with_unit:
            if not all(_is_out_of_step(draft, i, j) for j in with_unit):
                continue
            if np.nanmax(_values(draft, i)) <= _HOURS_IN_A_DAY and not draft.columns[i].unit:
                draft.leave(i, "time of day")
            else:
                draft.columns[i] = Meaning()


def _are_staggered(dates_by_culture: list[list[Date]]) -> bool:
    """Whether each culture runs within one month, from the same day of it."""
    starts = {min(dates).day for dates in dates_by_culture}
    return len(starts) == 1 and all(
        min(dates) < max(dates) and min(dates)[:2] == max(dates)[:2] for dates in dates_by_culture
    )


def _is_day_of(draft: Draft, i: int, dates: int) -> bool:
    """Within one month such a day keeps true time, so the dates must span more."""
    columns, days = [dates, *draft.having("culture", "treatment")], _values(draft, i)
    rows = draft.block.sheet.cells[draft.block.rows[:_LOOKED_AT]][:, columns].tolist()
    for order in DATE_ORDERS:
        by_culture, agreements = defaultdict(list), []
        for day, (cell, *labels) in zip(days, rows, strict=True):
            if (date := date_in(cell, order)) and np.isfinite(day):
                agreements.append(day == date.day)
                by_culture[tuple(labels)].append(date)
        months = {date[:2] for each in by_culture.values() for date in each}
        if len(months) > 1 and np.mean(agreements) > 0.8:
            return not _are_staggered(list(by_culture.values()))
    return False


def _leave_days_of_the_month(draft: Draft) -> None:
    """Beside their dates. Beside a month, they make dates of their own."""
    units = {i: draft.columns[i].unit for i in draft.having("time")}
    dates = [i for i, unit in units.items() if unit in ("dates", "")]
    for i in draft.guessed("time") if "months" not in units.values() else ():
        if units[i] == "days" and any(_is_day_of(draft, i, j) for j in dates):
            draft.leave(i, "day of the month")


def _could_be_times(draft: Draft, i: int) -> bool:
    return draft.block.mostly(i, lambda c: is_time(c) or looks_numeric(c) or month_number(c), 0.3)


def _put_first(draft: Draft, i: int, unit: str) -> None:
    for j in draft.having("time"):
        draft.columns[j] = draft.columns[j]._replace(rank=draft.columns[j].rank + _OUTRANKED)
    draft.columns[i] = Meaning("time", unit=unit)


def _weigh_hours(draft: Draft) -> None:
    """Hours are the time if nothing else is, or if they run on past a day and are the finest."""
    for i in draft.having("hours"):
        others, values = draft.having("time"), _values(draft, i)
        is_finest = (values > _HOURS_IN_A_DAY).any() and all(
            draft.is_guessed(j)
            and _levels(values) > _levels(_values(draft, j))
            and (_agreement(draft, i, j) or 0) > 0.9
            for j in others
        )
        is_alone = not (others or draft.has_times_across or _has_other_source(draft))
        is_free = "time" not in draft.assigned.closed and draft.block.mostly(i, looks_numeric)
        if is_free and (is_finest if others else is_alone):
            _put_first(draft, i, "hours")
        else:
            draft.leave(i)


def _times_in(headings: list[str]) -> list[str] | None:
    """Each heading's time, as a cell would give it: the number that differs, and any unit."""
    if all(map(is_time, headings)):
        return headings
    numbers = [_NUMBER.findall(heading) for heading in headings]
    places = (-1, *range(min(map(len, numbers)))) if all(numbers) else ()
    if not places:
        return None
    place = max(places, key=lambda at: len({each[at] for each in numbers}))
    stem = _NUMBER.sub(" ", headings[0])
    unit = unit_in(stem) or glued_unit(stem)
    return [f"{each[place]} {unit}".strip() for each in numbers]


def _take_across(draft: Draft, columns: list[int], support: Support, reason: str) -> None:
    headings = [draft.heading(i) for i in columns]
    if (times := _times_in(headings)) is None:
        bare = next(i for i in columns if not _NUMBER.search(draft.heading(i)))
        raise refusal(f"No time can be read in the heading of {draft.name(bare)}.", "times_across")
    rank = GIVEN_RANK if support == Support.GIVEN else 0
    for i in draft.having("time", *COUNTED):
        if i not in columns:
            draft.leave(i, "not counted" if draft.columns[i].role in COUNTED else "")
    # The owner's word on what was counted overrules headings that all say the same.
    is_overruled = draft.rules.unnamed_counts and len({draft.columns[i].role for i in columns}) == 1
    for i, time in zip(columns, times, strict=True):
        column = draft.columns[i]
        is_stage = column.role in (*STAGES, "total") and column.rank < 1 and not is_overruled
        role, marks = (column.role, column.marks) if is_stage else ("count", frozenset[str]())
        draft.columns[i] = Meaning(role, rank, marks, time)
    draft.has_times_across = True
    propose_across(draft, columns, support, reason)


def propose_across(draft: Draft, columns: list[int], support: Support, reason: str) -> None:
    labels = column_labels(draft.block, columns)
    offered = {key: labels[key] for key in ("none", numbered(columns))}
    if "times_across" not in draft.record.guesses:
        choice = Choice("times_across", "Times in the headings", offered)
        draft.record.propose(choice, numbered(columns), support, reason)


def _numbered_headings(draft: Draft) -> list[int]:
    """The largest family of columns of numbers whose headings differ only in a number."""
    families = defaultdict(list)
    for i in draft.guessed("", "count", *STAGES):
        if _NUMBER.search(heading := draft.heading(i)) and draft.block.mostly(i, looks_numeric):
            families[_NUMBER.sub("#", heading)].append(i)
    largest: list[int] = max(families.values(), key=len, default=[])
    return largest if len(largest) > 2 else []


def _has_other_source(draft: Draft) -> bool:
    """Whether plain headings, captions or subtitles give the times."""
    block = draft.block
    labels = [draft.columns[i].label for i in draft.having(*STAGES)]
    headings = [draft.heading(i) for i in draft.having("")]
    if draft.assigned.times_across is None and sum(map(is_time, labels + headings)) > 1:
        return True
    titles = (title_in(block.sheet.row(row)) for row in block.rows[:_LOOKED_AT])
    return bool(caption_for(caption_columns(block), "time")) or any(map(time_in, titles))


class TimeScore(NamedTuple):
    """How much a column with an unknown heading looks like the time."""

    hints_at_a_unit: bool
    is_orderly: bool
    """Mostly rising, by steps of few sizes."""
    comes_again: bool
    """As it would in each culture, where a column that numbers the rows would not."""
    levels: int


def _time_score(draft: Draft, i: int) -> TimeScore:
    values, heading = _values(draft, i), draft.heading(i)
    levels, moves = np.unique(values[np.isfinite(values)]), _directions(values)
    steps = np.diff(values)[moves > 0]
    is_even = len(np.unique(steps)) <= max(len(levels) / 3, 2)
    is_orderly = bool(is_even and (moves > 0).sum() > 1.5 * (moves < 0).sum())
    hints = bool(unit_in(heading) or glued_unit(heading) or meaning(heading).role == "time")
    return TimeScore(hints, is_orderly, len(levels) < len(values), len(levels))


def _guess_a_time(draft: Draft) -> None:
    if draft.assigned.times_across is None and (family := _numbered_headings(draft)):
        names = f"{draft.name(family[0])} to {draft.name(family[-1])}"
        if unit_in(_NUMBER.sub(" ", draft.heading(family[0]))):
            return _take_across(draft, family, Support.NAMED, f"The headings {names} are times.")
        question = f"No column is headed as a time. Are the numbers in {names} the times?"
        return _take_across(draft, family, Support.OPEN, question)
    candidates = [i for i in draft.guessed("", "years") if _levels(_values(draft, i)) > 1]
    question = draft.with_headings("No column is headed week, day, census, date or time.")
    if not candidates or "time" in draft.assigned.closed:
        raise draft.record.refuse(draft.choice("time", []), question)
    best = max(candidates, key=lambda i: _time_score(draft, i))
    draft.columns[best] = Meaning("time")
    return draft.question("time", [best], f"{question} Which is the time?")


def _assume_time(draft: Draft, i: int, reason: str, rivals: list[int]) -> None:
    other = numbered(rivals[:1]) if rivals else ""
    draft.record.propose(draft.choice("time", [i]), numbered([i]), Support.ASSUMED, reason, other)


def _doubt_unheaded_dates(draft: Draft) -> None:
    """They may be of something else, such as each culture's founding, if numbers could be the time."""
    dates = draft.having("time")[0]
    if draft.columns[dates].rank != UNHEADED_DATES_RANK:
        return
    scores = {i: _time_score(draft, i) for i in draft.guessed("")}
    rivals = [i for i, score in scores.items() if score.is_orderly and score.levels > 2]
    if rivals or draft.rules_out_dates:
        reason = f"No column is headed as the time, so the dates in {draft.name(dates)} were taken."
        _assume_time(draft, dates, reason, sorted(rivals, key=scores.__getitem__, reverse=True))


def _offer_generations(draft: Draft) -> None:
    """Where each census is a new generation, the owner may well count time in those."""
    time, *others = draft.having("time")
    if not draft.is_guessed(time) or draft.columns[time].unit not in ("weeks", "days"):
        return
    for i in others:
        if draft.columns[i].unit == "generations" and _keep_step(draft, i, time):
            reason = (
                f"The time was taken from {draft.name(time)}, though {draft.name(i)} gives it too."
            )
            _assume_time(draft, time, reason, [i])


def _leave_month_beside_given_time(draft: Draft) -> None:
    """A month would turn the owner's days into dates."""
    given = [i for i in draft.having("time") if not draft.is_guessed(i)]
    if not (given and draft.rules_out_dates):
        return
    days = _values(draft, given[0])
    could_be_dates = draft.columns[given[0]].unit == "days" and ((days > 0) & (days < 32)).all()
    for i in draft.guessed("time"):
        if draft.columns[i].unit != "months":
            continue
        draft.leave(i)
        if could_be_dates:
            draft.record.cautions.append(
                f"{draft.name(given[0])} was read without {draft.name(i)}. If it is the day of "
                f"that month, choose dates as the unit{draft.record.answer_hint(TIME_UNIT, 'dmy')}."
            )


def _prefer_given_unit(draft: Draft) -> None:
    """Of columns that keep step, the time is the one that is headed with the owner's unit."""
    unit, times = draft.record.chosen(TIME_UNIT), draft.having("time")
    if not (unit and times and draft.is_guessed(times[0])):
        return
    if draft.columns[times[0]].unit in ("", unit):
        return
    for i in draft.guessed("time", "hours"):
        if draft.columns[i].unit == unit and _keep_step(draft, i, times[0]):
            _put_first(draft, i, unit)
            return


def settle_times(draft: Draft, *, must_have_one: bool) -> None:
    if across := draft.assigned.times_across:
        if given := [i for i in draft.having("time") if not draft.is_guessed(i)]:
            both = f"The times cannot be both in {draft.name(given[0])} and in the headings."
            raise refusal(f"{both} Choose none for one of them.", "times_across")
        _take_across(draft, list(across), Support.GIVEN, "")
    _drop_false_times(draft)
    _leave_days_of_the_month(draft)
    _leave_month_beside_given_time(draft)
    _prefer_given_unit(draft)
    _weigh_hours(draft)
    if must_have_one and draft.having("time"):
        _doubt_unheaded_dates(draft)
        _offer_generations(draft)
    has_time = draft.having("time") or draft.has_times_across or _has_other_source(draft)
    if not has_time and (must_have_one or _numbered_headings(draft)):
        _guess_a_time(draft)
