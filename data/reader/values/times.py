"""The time of each entry: as the file gives it, and in weeks."""

from dataclasses import dataclass, replace

import numpy as np

from ....model.core.arithmetic import Array
from ...census import LATEST_WEEK
from ..cells.dates import month_number, number_and_unit
from ..cells.numerals import STORED_ZERO, UNCALCULATED
from ..choices import DATE_ORDERS, DATE_UNITS
from ..description import Clock
from ..layout.entries import Entries
from ..layout.melting import Field
from ..record import Record
from ..sheets import Column, coded
from . import calendars
from .numbers import NO_RESULT, numbers, within
from .observations import Observations

WEEKS_IN = {"weeks": 1, "calendar": 1, "days": 1 / 7, "hours": 1 / 168, "censuses": 2}


@dataclass(frozen=True, eq=False)
class Times:
    column: Column
    values: Array
    """Days, if they are dates."""
    unit: str
    """The one that the file names; for dates, the order of day and month."""
    year: Array | None = None
    wraps: bool = False
    """Whether they begin again each year, with nothing to say which year it is."""

    @property
    def codes(self) -> Array:
        return coded(self.values) if self.year is None else coded(self.values, self.year)


def without_units(field: Field) -> tuple[Column, str]:
    """Takes the word out of cells such as "week 4", if all that have one agree."""
    column, named = field.column, field.meaning.unit.replace("dates", "")
    worded = {
        c: parts for c in column.distinct if not c.isdigit() and (parts := number_and_unit(c))
    }
    units = {unit for _, unit in worded.values()} - {""}
    if not worded or len(units) > 1 or (units and named not in ("", *units)):
        return column, named
    bare = column.map(lambda cell: worded[cell][0] if cell in worded else cell)
    return column.holding(bare), units.pop() if units else named


def _years(entries: Entries) -> Array | None:
    for field in entries.having("years"):
        if all(c.isascii() and c.isdigit() and len(c) < 5 for c in field.column.distinct):
            return field.column.map(int, int)
    return None


def with_month(field: Field, entries: Entries) -> Field:
    """Beside a month, a day is a day of the month."""
    months = [each.column for each in entries.having("time") if each.meaning.unit == "months"]
    days = field.column
    if field.meaning.unit != "days" or not months:
        return field
    if not all(cell.isdecimal() and 0 < int(cell[:9]) < 32 for cell in days.distinct):
        return field
    month = months[0].map(lambda c: month_number(c) or (c.isdecimal() and int(c[:9])), int)
    if not ((month > 0) & (month < 13)).all():
        return field
    names = np.array([*calendars.MONTH_NAMES], object)[month - 1]
    dates = days.holding(days.cells + " " + names)
    return replace(field, meaning=field.meaning._replace(unit="dates"), column=dates)


def time_fields(entries: Entries) -> list[Field]:
    """As a clock numbers them."""
    return [with_month(field, entries) for field in entries.having("time")]


def date_readings(field: Field, entries: Entries, unit: str = "") -> list[Times]:
    """By the order given, or else by both. The one that can read more comes first."""
    readings = []
    for order in [unit] if unit in DATE_ORDERS else DATE_ORDERS:
        days, wraps = calendars.day_numbers(field.column, order, _years(entries), unit == "swapped")
        readings.append(Times(field.column, days, order, wraps=wraps))
    return sorted(readings, key=lambda times: np.isnan(times.values).sum())


def _refuse_formulas(column: Column) -> None:
    """A lone stored 0 may well be the first time."""
    if UNCALCULATED in column.distinct:
        raise column.bad(column.find(UNCALCULATED), NO_RESULT)
    if STORED_ZERO in column.distinct and (
        len(column.distinct) < 3 or (column.cells == STORED_ZERO).mean() > 0.5
    ):
        raise column.bad(column.find(STORED_ZERO), NO_RESULT)


def _times(observations: Observations, column: int, date_unit: str, record: Record) -> Times:
    entries = observations.entries
    field = time_fields(entries)[column]
    _refuse_formulas(field.column)
    if date_unit:
        dates = date_readings(field, entries, date_unit)[0]
        if (unread := np.isnan(dates.values)).any():
            raise field.column.bad(
                int(unread.argmax()), "is not a date like 2024-03-31 or 31/03/2024"
            )
        return dates
    if all(map(month_number, field.column.distinct)):
        months = field.column.map(month_number, float)
        return Times(field.column, months, "months", _years(entries), wraps=True)
    cells, named = without_units(field)
    values = within(numbers(cells, observations.rules, record), cells, -LATEST_WEEK, LATEST_WEEK)
    if np.isnan(values).any():
        raise cells.bad(int(np.isnan(values).argmax()), "gives no time for that row's counts")
    return Times(cells, values, named, _years(entries))


def read_times(observations: Observations, clock: Clock, record: Record) -> Times:
    key = clock.column, clock.unit if clock.unit in DATE_UNITS else ""
    if key not in observations.times_read:
        observations.times_read[key] = _times(observations, *key, record)
    times: Times = observations.times_read[key]
    return times


def running_times(times: Times, clock: Clock, series: Array) -> Array:
    """In the clock's unit, or days for dates, and running on over any new year.

    `series` numbers each entry's culture and stage.
    """
    values = times.values
    if clock.unit in DATE_UNITS and times.wraps:
        values = calendars.with_years(values, times.column, series)
    elif clock.unit == "months":
        values = calendars.months(values, times.year, series, times.wraps)
    elif clock.is_calendar and clock.unit == "days":
        values = calendars.days(values, times.year, series)
    elif clock.is_calendar:
        values = calendars.weeks(values, times.year, series)
    starts_at_zero = clock.starts_at_zero or clock.is_calendar or clock.unit in DATE_UNITS
    return values - values.min() if starts_at_zero else values


def in_weeks(observations: Observations, clock: Clock, series: Array, record: Record) -> Array:
    """Or in generations or months, if their length is not known."""
    times = read_times(observations, clock, record)
    values = running_times(times, clock, series)
    weeks = (
        values / 7
        if clock.unit in DATE_UNITS
        else values * WEEKS_IN.get(clock.unit, clock.unit_weeks or 1)
    )
    return within(np.round(weeks, 9) + 0.0, times.column, -LATEST_WEEK, LATEST_WEEK)


def units_of(clock: Clock) -> tuple[str, str]:
    """A census's `unit` and `file_unit`."""
    if clock.unit in DATE_UNITS:
        return "weeks", "dates"
    is_in_weeks = clock.unit in WEEKS_IN or clock.unit_weeks
    return "weeks" if is_in_weeks else clock.unit, clock.unit.replace("calendar", "weeks")
