"""The unit of the times."""

from dataclasses import replace

import numpy as np

from ....model.core.arithmetic import Array
from ....model.core.options import Choice, number_text, quoted, read_number
from ...census import SINGULAR
from ..cells.meanings import glued_unit
from ..choices import DATE_UNITS, TIME_UNIT, UNIT_WEEKS
from ..description import GIVEN_RANK, Clock
from ..layout.entries import Entries
from ..record import Record, Support
from ..sheets import refusal
from ..values import calendars
from ..values.observations import Observations
from ..values.times import Times, read_times, time_fields, without_units
from .calendar_signs import are_dates, date_clock, with_calendar, with_swap
from .cross_check import cross_check, propose_column

_UNIT_BY_GAP = {1: "censuses", 2: "weeks", 7: "days", 14: "days"}
_PLAIN_UNITS = replace(
    TIME_UNIT,
    labels={unit: text for unit, text in TIME_UNIT.labels.items() if unit not in DATE_UNITS},
)


def first_clock(entries: Entries, record: Record) -> Clock:
    """Enough of one to read the times as the file gives them. Unless they are dates, it has no unit."""
    first, *others = entries.having("time")
    is_tied = others and others[0].meaning.rank == first.meaning.rank != GIVEN_RANK
    if is_tied and (others[0].column.cells != first.column.cells).any():
        both = " and ".join(quoted(field.column.heading) for field in (first, others[0]))
        question = f"Columns {both} could each hold the time. Choose one."
        propose_column(entries, 0, Support.OPEN, question, record)
    fields, chosen = time_fields(entries), record.chosen(TIME_UNIT)
    if chosen in DATE_UNITS:
        column = next((i for i, field in enumerate(fields) if are_dates(field)), 0)
        propose_column(entries, column, Support.INFERRED, "It holds the dates.", record)
        return Clock(record.propose(TIME_UNIT, chosen, Support.GIVEN, ""), column)
    if are_dates(fields[0], could_be_numbers=bool(chosen)):
        return date_clock(fields[0], entries, record)
    named = without_units(fields[0])[1]
    record.offer(TIME_UNIT, chosen or (named if named in TIME_UNIT.labels else ""))
    return Clock("")


def _unnamed_unit(times: Times, record: Record) -> str:
    """Neither the file nor its owner gave one, so ours is always said first, or asked."""
    gaps, counts = np.unique(np.diff(np.unique(times.values)), return_counts=True)
    gap = gaps[counts.argmax()] if gaps.size else 2
    subject = (
        quoted(times.column.heading) if times.column.heading not in ("", "the time") else "The time"
    )
    hinted = glued_unit(times.column.heading)
    hinted = hinted if hinted in _PLAIN_UNITS.labels else ""
    unit = hinted or _UNIT_BY_GAP.get(gap, "days" if gap % 12 else "hours")
    is_asked = bool(record.questions(Support.OPEN))
    if is_asked or times.unit or not (hinted or gap in _UNIT_BY_GAP):
        subject = subject.replace("The time", "the time")
        question = f"Is {subject} in weeks, days, hours, censuses, generations or months? Choose the time unit."
        return record.propose(_PLAIN_UNITS, unit, Support.OPEN, question)
    reason = (
        f"{subject} does not plainly name a unit. From its {'heading' if hinted else 'spacing'} "
        f"it was taken to count {TIME_UNIT.labels[unit].lower()}."
    )
    other = "days" if unit == "weeks" else "weeks"
    return record.propose(TIME_UNIT, unit, Support.ASSUMED, reason, other)


def _named_unit(times: Times, record: Record) -> str:
    if times.unit == "censuses":
        reason = "Censuses were taken to be two weeks apart."
        return record.propose(TIME_UNIT, times.unit, Support.ASSUMED, reason, "weeks")
    if times.unit in TIME_UNIT.labels:
        return record.propose(TIME_UNIT, times.unit, Support.NAMED, "The file names it.")
    return _unnamed_unit(times, record)


def _unit_weeks(unit: str, record: Record) -> float | None:
    """Generations and months become weeks only when the owner says how long one is."""
    one, text = SINGULAR[unit], record.choices.get(UNIT_WEEKS.name) or "unknown"
    choice = Choice(UNIT_WEEKS.name, f"Length of a {one}", UNIT_WEEKS.labels)
    record.offer(choice, "unknown")
    if text == "unknown":
        record.cautions.append(
            f"The time is in {unit}, and the file does not say how long one is. The LPA model and "
            f"the overlay step by a fortnight, so choose the length of a {one} if you know it."
        )
        return None
    if not 0 < (weeks := read_number(UNIT_WEEKS.name, text)) <= 1000:
        raise refusal("unit_weeks must be above 0, and at most 1,000.", UNIT_WEEKS.name)
    length = number_text(weeks)
    record.offer(replace(choice, labels={length: f"{length} weeks", **choice.labels}), length)
    return weeks


def _running_months(entries: Entries, times: Times, series: Array, record: Record) -> Times:
    months = calendars.months(times.values, times.year, series, times.wraps)
    is_doubtful = times.year is not None and not calendars.are_of_the_calendar(times.year)
    if is_doubtful and (months != calendars.months(times.values, None, series, times.wraps)).any():
        year = quoted(entries.having("years")[0].column.heading)
        record.cautions.append(
            f"{year} was read as the year of each month. If it is not, leave that column out."
        )
    return replace(times, values=months)


def _numbered_clock(entries: Entries, times: Times, series: Array, record: Record) -> Clock:
    chosen = record.chosen(TIME_UNIT)
    clock = with_calendar(times, chosen or times.unit, series, record)
    if clock.is_calendar:
        return clock
    if chosen:
        record.propose(TIME_UNIT, clock.unit, Support.GIVEN, "")
    if times.unit == "calendar":
        times = replace(times, unit="weeks")
    if clock.unit == "months":
        times = _running_months(entries, times, series, record)
    check, checked = cross_check(entries, times, clock.unit, series, record)
    clock = checked or (clock if chosen else Clock(_named_unit(times, record)))
    # Censuses that are headed as weeks are numbered from 1, where the weeks run from 0.
    is_misnamed = check and times.unit == "weeks" and clock.unit == check.unit == "censuses"
    return replace(clock, starts_at_zero=bool(is_misnamed))


def settled_clock(observations: Observations, clock: Clock, series: Array, record: Record) -> Clock:
    """`series` numbers each entry's culture and stage."""
    times = read_times(observations, clock, record)
    if clock.unit in DATE_UNITS:
        clock = with_swap(observations, clock, series, record)
    else:
        clock = _numbered_clock(observations.entries, times, series, record)
    if clock.unit in DATE_UNITS:
        record.notes.append("Times are dates. Weeks are counted from the earliest.")
        if read_times(observations, clock, record).wraps:
            record.notes.append("The dates have no year, so they were taken to follow one another.")
    if clock.unit in ("generations", "months"):
        return replace(clock, unit_weeks=_unit_weeks(clock.unit, record))
    return clock
