"""Signs that times are of the calendar: dates and their order, and weeks or days of the year."""

from dataclasses import replace

import numpy as np

from ....model.core.arithmetic import Array
from ....model.core.options import quoted
from ..cells.dates import is_date
from ..cells.numerals import is_missing, looks_numeric
from ..choices import DATE_ORDERS, TIME_UNIT
from ..description import Clock
from ..layout.entries import Entries
from ..layout.melting import Field
from ..record import Guess, Record, Support
from ..values import calendars
from ..values.observations import Observations
from ..values.times import Times, date_readings, read_times, time_fields

_ORDERS = replace(TIME_UNIT, labels={order: TIME_UNIT.labels[order] for order in DATE_ORDERS})
_LATE_IN_THE_YEAR = 44


def are_dates(field: Field, *, could_be_numbers: bool = False) -> bool:
    distinct = field.column.distinct
    filled = [cell for cell in distinct[:200] if not is_missing(cell)]
    are_numbers = all(map(looks_numeric, filled))
    if are_numbers and could_be_numbers:
        return False
    if field.meaning.unit == "dates":
        # Long numbers such as 250303 are dates of some kind, and surely not days.
        are_long = all(len(cell) > 5 for cell in filled)
        return are_long or sum(map(is_date, filled)) > 0.7 * len(filled)
    if are_numbers:
        # Only a spreadsheet's serial dates are all as large as this.
        return bool(filled) and all(len(c) > 4 and c[:5].isdigit() and is_date(c) for c in distinct)
    return sum(not looks_numeric(cell) and is_date(cell) for cell in filled) > len(filled) / 2


def _unevenness(dates: Times) -> tuple[int, float]:
    """How many different gaps there are, and then the longest."""
    gaps = np.unique(np.diff(np.unique(dates.values)))
    return len(gaps), float(gaps.max(initial=0))


def _order_of(field: Field, entries: Entries, record: Record) -> Guess:
    best, other = date_readings(field, entries)
    differ = other.values != best.values
    if np.isnan(other.values).any() or not differ.any():
        return Guess(best.unit, Support.INFERRED, "They can be read as dates in only one way.")
    error = field.column.bad(
        int(differ.argmax()), "could have the day or the month first; choose which"
    )
    record.marks.point(field.column.place(int(differ.argmax())), str(error))
    likelier, rival = sorted((best, other), key=_unevenness)
    return Guess(likelier.unit, Support.OPEN, str(error), rival.unit)


def date_clock(field: Field, entries: Entries, record: Record) -> Clock:
    guess = _order_of(field, entries, record)
    choice = _ORDERS if guess.support == Support.OPEN else TIME_UNIT
    record.propose(choice, guess.value, guess.support, guess.reason)
    # A unit for numbers does not say which of day and month comes first.
    if unit := record.chosen(TIME_UNIT):
        record.guesses[TIME_UNIT.name] = replace(guess, support=max(guess.support, Support.ASSUMED))
        record.cautions.append(
            f"The times are dates, so the unit that was chosen ({unit}) was not used. "
            "To use it, choose a column of numbers as the time."
        )
    return Clock(guess.value)


def with_swap(observations: Observations, clock: Clock, series: Array, record: Record) -> Clock:
    """A spreadsheet that expects the other order swaps the dates that it can, and leaves the rest as text."""
    as_stored, entries = read_times(observations, clock, record), observations.entries
    if record.chosen(TIME_UNIT) or as_stored.wraps:
        return clock
    backward = np.count_nonzero(calendars.steps(as_stored.values, series) < 0)
    if not backward and _unevenness(as_stored)[0] < 3:
        return clock
    swapped = date_readings(time_fields(entries)[clock.column], entries, "swapped")[0]
    if np.isnan(swapped.values).any() or (calendars.steps(swapped.values, series) < 0).any():
        return clock
    if not backward and _unevenness(swapped)[0] > 1:
        return clock
    what = "The dates run in order only with day and month swapped back, so they were read so"
    reason = record.pointing(
        what, as_stored.column, np.flatnonzero(swapped.values != as_stored.values)
    )
    return replace(
        clock, unit=record.propose(TIME_UNIT, "swapped", Support.ASSUMED, reason, clock.unit)
    )


def _goes_back(times: Times, series: Array) -> bool:
    """In the order of the file, or of the years if those are given."""
    has_years = times.year is not None and np.ptp(times.year)
    order = np.lexsort((times.values, times.year)) if has_years else slice(None)  # type: ignore[arg-type]
    return bool((calendars.steps(times.values[order], series[order]) < 0).any())


def _are_calendar_weeks(times: Times, series: Array, record: Record) -> bool:
    """Of weeks whose heading does not say so."""
    values = times.values
    if values.min() < (times.year is None) or values.max() < _LATE_IN_THE_YEAR:
        return False
    turns = calendars.new_years(values, series, 53)
    if (times.year is not None and np.ptp(times.year)) or (turns is not None and turns.any()):
        return _goes_back(times, series)
    distinct, (start, gap) = np.unique(values), calendars.after_widest_gap(values, 53)
    usual = np.median(np.diff(distinct)) if len(distinct) > 1 else 1
    if start != distinct[0] and gap >= 5 * usual and distinct[0] + 52 - distinct[-1] <= 2 * usual:
        reason = (
            f"{quoted(times.column.heading)} jumps by {gap:g} to week {start:g}. Week "
            f"{distinct[0]:g} was taken to come before that, and not after a new year."
        )
        record.propose(TIME_UNIT, "weeks", Support.ASSUMED, reason, "calendar")
    return False


def with_calendar(times: Times, unit: str, series: Array, record: Record) -> Clock:
    """A clock of that unit, which begins again each year if the times do."""
    heading, values = quoted(times.column.heading), times.values
    if unit == "days" and calendars.are_days_of_the_year(values, times.year, series):
        record.cautions.append(f"{heading} was read as days of the year.")
        return Clock(
            record.propose(TIME_UNIT, unit, Support.NAMED, "The file names it."), is_calendar=True
        )
    if unit not in ("weeks", "calendar") or record.chosen(TIME_UNIT) == "weeks":
        return Clock(unit)
    could_be = values.min() >= 0 and values.max() <= 53 and not (values % 1).any()
    if not calendars.have_their_year(values) and not (
        could_be and (unit == "calendar" or _are_calendar_weeks(times, series, record))
    ):
        return Clock("weeks")
    reason = f"{heading} was read as weeks of the calendar, which begin again each year."
    record.cautions.append(f"{reason} Weeks are counted from the earliest.")
    return Clock(record.propose(TIME_UNIT, "calendar", Support.INFERRED, reason), is_calendar=True)
