"""What any other column of times says of the one that was taken."""

from dataclasses import dataclass

import numpy as np

from ....model.core.arithmetic import Array
from ....model.core.options import quoted
from ..cells.numerals import is_missing
from ..choices import DATE_UNITS, TIME_UNIT, UNIT_WEEKS
from ..description import GIVEN_RANK, Clock
from ..layout.entries import Entries
from ..layout.melting import Field
from ..record import Record, Support
from ..values import calendars
from ..values.times import WEEKS_IN, Times, date_readings, time_fields, without_units
from .calendar_signs import are_dates


def propose_column(
    entries: Entries, column: int, support: Support, reason: str, record: Record
) -> None:
    field = entries.having("time")[column]
    if field.index >= 0:
        record.propose(record.offers["time_column"], f"#{field.index + 1}", support, reason)


def _is_given(entries: Entries) -> bool:
    return entries.having("time")[0].meaning.rank == GIVEN_RANK


@dataclass(frozen=True, eq=False)
class Check:
    """What another column of times says of the first."""

    field: Field
    clock: Clock
    weeks: Array
    length: float
    """How many weeks it puts in one unit of the time."""
    agreement: float
    odd: Array
    often_repeats: bool
    """As where blanks were filled from above. It then seems unsteady, whatever the time does."""

    @property
    def unit(self) -> str:
        """The one that is about so long, if any is."""
        fits = (unit for unit, size in WEEKS_IN.items() if abs(self.length / size - 1) < 0.15)
        return next(fits, "")

    @property
    def has_gaps(self) -> bool:
        """Such dates may be of something else, so they can raise a doubt but settle nothing."""
        return self.clock.unit in DATE_UNITS and bool(np.isfinite(self.weeks).mean() <= 0.9)


def _other_clocks(entries: Entries, times: Times, series: Array) -> list[tuple[Clock, Array]]:
    """What the other columns of times say, in weeks."""
    clocks = []
    for column, (field, dated) in enumerate(
        zip(entries.having("time"), time_fields(entries), strict=True)
    ):
        if not column or (dated is not field and field.meaning.rank == GIVEN_RANK):
            continue
        if are_dates(dated):
            filled = 1 - field.column.map(is_missing, bool).mean()
            for dates in date_readings(dated, entries):
                if np.isfinite(dates.values).mean() > max(0.9 * filled, 0.5):
                    days = (
                        calendars.days_after(dates.values, series, times.values)
                        if dates.wraps
                        else dates.values
                    )
                    clocks.append((Clock(dates.unit, column), days / 7))
            continue
        cells, unit = without_units(field)
        if unit in ("weeks", "days"):
            values = cells.map(lambda c: float(c) if c.isascii() and c.isdigit() else np.nan, float)
            clocks.append((Clock(unit, column), values * WEEKS_IN[unit]))
    return clocks


def _checks(entries: Entries, times: Times, series: Array) -> list[Check]:
    """By each other column of times that moves within a culture, as a founding date does not."""
    if not (others := _other_clocks(entries, times, series)):
        return []
    order, checks = np.lexsort((times.values, series)), []
    steps = np.diff(times.values[order])
    for clock, weeks in others:
        other_steps = np.diff(weeks[order])
        moved = (np.diff(series[order]) == 0) & (steps > 0) & np.isfinite(other_steps)
        if moved.any() and (length := float(np.median(other_steps[moved] / steps[moved]))):
            off = np.abs(other_steps - length * steps) > np.maximum(0.6, 0.15 * length * steps)
            odd, often_repeats = order[1:][off & moved], np.mean(other_steps[moved] == 0) > 0.2
            field, agreement = entries.having("time")[clock.column], 1 - off[moved].mean()
            checks.append(Check(field, clock, weeks, length, agreement, odd, often_repeats))
    return checks


def _steadiest(checks: list[Check]) -> Check | None:
    steady = [check for check in checks if check.length > 0 and check.agreement >= 0.6]
    return max(steady, key=lambda check: (check.agreement, -check.length), default=None)


def _finding(times: Times, check: Check) -> str:
    other, days = check.field.column, f"{7 * check.length:.3g}"
    unit = f"one unit of {quoted(times.column.heading)}"
    return f"By {quoted(other.heading)}, {unit} is {days} day{'s' * (days != '1')}"


def _doubt_column(finding: str, times: Times, check: Check, record: Record) -> None:
    offer = record.offers["time_column"]
    reason = f"{finding}. The time was taken from {quoted(times.column.heading)}."
    record.propose(offer, offer.initial, Support.ASSUMED, reason, f"#{check.field.index + 1}")


def _doubt_unsteady(times: Times, checks: list[Check], entries: Entries, record: Record) -> None:
    """Days beside weeks may be days of the week, unless the owner chose some other unit."""
    is_given = _is_given(entries)
    is_picked_by_unit = not is_given and record.chosen(TIME_UNIT) not in ("", "weeks")
    telling = (c for c in checks if is_picked_by_unit or c.clock.unit in DATE_UNITS)
    if check := next((c for c in telling if not c.often_repeats), None):
        other = check.field.column
        finding = f"{quoted(times.column.heading)} and {quoted(other.heading)} do not keep step"
        if is_given:
            record.cautions.append(f"{finding}.")
        else:
            _doubt_column(finding, times, check, record)


def _by_check(times: Times, check: Check, entries: Entries, record: Record) -> Clock | None:
    """None if the other column does not settle the unit."""
    name, fits, finding = quoted(check.field.column.heading), check.unit, _finding(times, check)
    if fits and times.unit in (fits, "", "censuses"):
        record.notes.append(f"{finding}.")
        return Clock(record.propose(TIME_UNIT, fits, Support.INFERRED, f"{finding}."))
    if (times.unit, fits) == ("weeks", "censuses"):
        reason = f"{finding}, so it was taken to count censuses, and not weeks."
        return Clock(record.propose(TIME_UNIT, fits, Support.ASSUMED, reason, "weeks"))
    is_given = _is_given(entries)
    if times.unit in ("weeks", "days") and not is_given:
        _doubt_column(f"{finding}, so the two disagree", times, check, record)
        return None
    if is_given or np.isnan(check.weeks).any():
        record.cautions.append(f"{finding}.")
        return None
    record.notes.append(f"{finding}, so the time is taken from {name}.")
    propose_column(entries, check.clock.column, Support.INFERRED, f"{finding}.", record)
    record.propose(TIME_UNIT, check.clock.unit, Support.NAMED, f"It is that of {name}.")
    return check.clock


def cross_check(
    entries: Entries, times: Times, unit: str, series: Array, record: Record
) -> tuple[Check | None, Clock | None]:
    """The steadiest check, and the clock if that settles it."""
    checks = _checks(entries, times, series)
    is_guessed = not _is_given(entries)
    if not (check := _steadiest([check for check in checks if not check.has_gaps])):
        if not (gapped := _steadiest(checks)):
            _doubt_unsteady(times, checks, entries, record)
        elif (
            (is_guessed or not record.chosen(TIME_UNIT))
            and unit in WEEKS_IN
            and gapped.unit != unit
        ):
            record.cautions.append(f"{_finding(times, gapped)}.")
        return None, None
    what = f"Out of step with {quoted(times.column.heading)}"
    record.point_out(what, check.field.column, np.sort(check.odd))
    if not record.chosen(TIME_UNIT) and not record.choices.get(UNIT_WEEKS.name):
        return check, _by_check(times, check, entries, record)
    if is_guessed and unit in WEEKS_IN and check.unit != unit:
        record.cautions.append(f"{_finding(times, check)}.")
    return check, None
