"""The time of each entry: first as the file gives it, and then in weeks."""

from dataclasses import dataclass, replace

import numpy as np

from ...model.arithmetic import Array
from ...model.options import Choice, number_text, quoted, read_number
from ..census import LATEST_WEEK
from . import calendars, cells
from .dates import is_date, month_number, number_and_unit
from .measures import ask_column
from .record import TIME_UNIT, UNIT_WEEKS, Record
from .sheets import STORED_ZERO, UNCALCULATED, Column, coded, refusal
from .table import Field, Table

_WEEKS_IN = {"weeks": 1, "days": 1 / 7, "censuses": 2}
_UNIT_BY_GAP = {1: "censuses", 2: "weeks", 7: "days", 14: "days"}
_ORDERS = ("dmy", "mdy")


@dataclass(frozen=True, eq=False)
class Times:
    column: Column
    values: Array
    unit: str
    """For dates, the order of day and month; their values are days."""
    year: Array | None = None
    wraps: bool = False
    """Whether they begin again each year, with nothing to say which year it is."""

    @property
    def codes(self) -> Array:
        return coded(self.values) if self.year is None else coded(self.values, self.year)


def _are_dates(field: Field) -> bool:
    filled = [cell for cell in field.column.distinct[:200] if not cells.is_missing(cell)]
    if field.meant.unit == "dates":
        # Long numbers such as 250303 are dates of some kind, and surely not days.
        return all(len(cell) > 5 for cell in filled) or sum(map(is_date, filled)) > 0.7 * len(
            filled
        )
    if all(map(cells.looks_numeric, filled)):
        # Only a spreadsheet's serial dates are all as large as this.
        return bool(filled) and all(
            len(cell) > 4 and cell[:5].isdigit() and is_date(cell) for cell in field.column.distinct
        )
    return sum(not cells.looks_numeric(c) and is_date(c) for c in filled) > len(filled) / 2


def _without_units(field: Field) -> tuple[Column, str]:
    """Takes the word out of cells such as "week 4", if all that have one agree."""
    column, named = field.column, field.meant.unit.replace("dates", "")
    worded = {
        c: found for c in column.distinct if not c.isdigit() and (found := number_and_unit(c))
    }
    units = {unit for _, unit in worded.values()} - {""}
    if not worded or len(units) > 1 or (units and named not in ("", *units)):
        return column, named
    bare = column.map(lambda cell: worded[cell][0] if cell in worded else cell)
    return column.holding(bare), units.pop() if units else named


def _years(table: Table) -> Array | None:
    for field in table.having("years"):
        if all(
            cell.isascii() and cell.isdigit() and len(cell) < 5 for cell in field.column.distinct
        ):
            return field.column.map(int, int)
    return None


def _with_month(field: Field, table: Table) -> Field:
    """Beside a month, a day is a day of the month."""
    months = [f.column for f in table.having("time") if f.meant.unit == "months"]
    days = field.column
    if (
        field.meant.unit != "days"
        or not months
        or not all(c.isdecimal() and 0 < int(c[:9]) < 32 for c in days.distinct)
    ):
        return field
    numbers = months[0].map(
        lambda cell: month_number(cell) or (cell.isdecimal() and int(cell[:9])), int
    )
    if not ((numbers > 0) & (numbers < 13)).all():
        return field
    names = np.array([*calendars.MONTH_NAMES], object)[numbers - 1]
    return replace(
        field,
        meant=field.meant._replace(unit="dates"),
        column=days.holding(days.cells + " " + names),
    )


def _readings(field: Field, table: Table, order: str) -> list[Times]:
    """A column of dates, read day first and month first, as far as either can be done."""
    found = []
    for way in [order] if order else _ORDERS:
        days, wraps = calendars.day_numbers(field.column, way, _years(table))
        found.append(Times(field.column, days, way, wraps=wraps))
    return sorted(found, key=lambda times: np.isnan(times.values).sum())


def _dates(field: Field, table: Table, order: str, record: Record) -> Times:
    best, *others = _readings(field, table, order)
    record.offer(TIME_UNIT, best.unit)
    if (unread := np.isnan(best.values)).any():
        raise field.column.bad(int(unread.argmax()), "is not a date like 2024-03-31 or 31/03/2024")
    for other in others:
        if not np.isnan(other.values).any() and (differ := other.values != best.values).any():
            record.offer(
                replace(TIME_UNIT, labels={way: TIME_UNIT.labels[way] for way in _ORDERS}), ""
            )
            why = "could have the day or the month first; choose which"
            raise field.column.bad(int(differ.argmax()), why, TIME_UNIT.name)
    return best


def read_times(table: Table, mark: str, record: Record) -> Times:
    fields, chosen = table.having("time"), record.chosen(TIME_UNIT)
    rivals = [f for f in fields[1:2] if f.meant.rank == fields[0].meant.rank >= 0]
    if rivals and (rivals[0].column.cells != fields[0].column.cells).any():
        both = " and ".join(quoted(f.column.heading) for f in fields[:2])
        raise ask_column(
            table.plan, "time", f"Columns {both} could each hold the time. Choose one.", record
        )
    field = _with_month(fields[0], table)
    column = field.column
    for formula in {UNCALCULATED, STORED_ZERO}.intersection(column.distinct):
        if (
            formula == UNCALCULATED
            or len(column.distinct) < 3
            or column.cells.tolist().count(formula) > len(column) / 2
        ):
            raise column.bad(column.find(formula), cells.NO_RESULT)
    if chosen in _ORDERS:
        return _dates(next(filter(_are_dates, [field, *fields]), field), table, chosen, record)
    if _are_dates(field) and not (chosen and all(map(cells.looks_numeric, column.distinct))):
        return _dates(field, table, "", record)
    if all(map(month_number, column.distinct)):
        return Times(column, column.map(month_number, float), "months", _years(table), wraps=True)
    column, named = _without_units(field)
    record.offer(TIME_UNIT, chosen or (named if named in TIME_UNIT.labels else ""))
    values = cells.within(cells.numbers(column, mark, record), column, -LATEST_WEEK, LATEST_WEEK)
    if np.isnan(values).any():
        raise column.bad(int(np.isnan(values).argmax()), "gives no time for that row's counts")
    return Times(column, values, named, _years(table))


def _other_clocks(table: Table, times: Times, series: Array) -> list[tuple[Field, str, Array]]:
    """What the other columns of times say, in weeks."""
    found = []
    for field in table.having("time"):
        if field is table.having("time")[0] or (
            _with_month(field, table) is not field and field.meant.rank < 0
        ):
            continue
        field = _with_month(field, table)
        if _are_dates(field):
            for own in _readings(field, table, ""):
                if np.isfinite(own.values).mean() > 0.9:
                    days = (
                        calendars.days_after(own.values, series, times.values)
                        if own.wraps
                        else own.values
                    )
                    found.append((field, "dates", days / 7))
            continue
        column, unit = _without_units(field)
        if unit in ("weeks", "days"):
            values = column.map(
                lambda c: float(c) if c.isascii() and c.isdigit() else np.nan, float
            )
            found.append((field, unit, values * _WEEKS_IN[unit]))
    return found


@dataclass(frozen=True, eq=False)
class _Check:
    field: Field
    unit: str
    weeks: Array
    length: float
    """How many weeks the other column puts in one unit of the time."""
    agreement: float
    odd: Array


def _checked(table: Table, times: Times, series: Array) -> _Check | None:
    order = np.lexsort((times.values, series))
    steps = np.diff(times.values[order])
    checks = []
    for field, unit, weeks in _other_clocks(table, times, series):
        others = np.diff(weeks[order])
        moved = (np.diff(series[order]) == 0) & (steps > 0) & np.isfinite(others)
        if moved.any() and (length := float(np.median(others[moved] / steps[moved]))) > 0:
            off = np.abs(others - length * steps) > np.maximum(0.6, 0.15 * length * steps)
            checks.append(
                _Check(field, unit, weeks, length, 1 - off[moved].mean(), order[1:][off & moved])
            )
    steady = [check for check in checks if check.agreement >= 0.6]
    return max(steady, key=lambda c: (c.agreement, -c.length), default=None)


def _assumed_unit(times: Times, record: Record) -> str:
    gaps, counts = np.unique(np.diff(np.unique(times.values)), return_counts=True)
    unit = _UNIT_BY_GAP.get(gaps[counts.argmax()], "") if gaps.size else "weeks"
    heading = quoted(times.column.heading)
    if not unit or times.unit:
        labels = {unit: said for unit, said in TIME_UNIT.labels.items() if unit not in _ORDERS}
        question = (
            f"Is {heading} in weeks, days, censuses, generations or months? Choose the time unit."
        )
        raise record.ask(replace(TIME_UNIT, labels=labels), question)
    record.cautions.append(
        f"{heading} names no unit. From its spacing it was taken to count "
        f"{TIME_UNIT.labels[unit].lower()}; change the time unit if that is wrong."
    )
    return unit


def _own_unit(values: Array, unit: str, record: Record) -> tuple[Array, str, str]:
    """Generations and months become weeks only when the user says how long one is."""
    one = unit.removesuffix("s")
    text = record.choices.get(UNIT_WEEKS.name, "") or "unknown"
    choice = Choice(UNIT_WEEKS.name, f"Length of a {one}", UNIT_WEEKS.labels)
    record.offer(choice, "unknown")
    if text == "unknown":
        record.cautions.append(
            f"The time is in {unit}, and the file does not say how long one is. The model steps by "
            f"a fortnight, so choose the length of a {one} if you know it."
        )
        return values, unit, unit
    if not 0 < (weeks := read_number(UNIT_WEEKS.name, text)) <= 1000:
        raise refusal("unit_weeks must be above 0, and at most 1,000.", UNIT_WEEKS.name)
    said = number_text(weeks)
    record.offer(replace(choice, labels={said: f"{said} weeks", **choice.labels}), said)
    return values * weeks, "weeks", unit


def _by_check(times: Times, check: _Check, table: Table, record: Record) -> str:
    """The unit that another column shows the time to have; empty if that column should be used."""
    fits = [unit for unit, size in _WEEKS_IN.items() if abs(check.length / size - 1) < 0.15]
    heading, other = quoted(times.column.heading), quoted(check.field.column.heading)
    said = f"By {other}, one unit of {heading} is {7 * check.length:.3g} days"
    if times.unit in fits or (fits and times.unit in ("", "censuses")):
        record.notes.append(f"{said}.")
        return fits[0]
    if times.unit == "weeks" and fits == ["censuses"]:
        record.cautions.append(f"{said}, so it was taken to count censuses, and not weeks.")
        return "censuses"
    chosen = table.having("time")[0].meant.rank < 0
    if times.unit in ("weeks", "days") and not chosen:
        raise ask_column(table.plan, "time", f"{said}. Which of them gives the time?", record)
    if chosen or np.isnan(check.weeks).any():
        record.cautions.append(f"{said}.")
        return times.unit or "unknown"
    record.notes.append(f"{said}, so the time is taken from {other}.")
    return ""


def in_weeks(times: Times, table: Table, series: Array, record: Record) -> tuple[Array, str, str]:
    """The times, their unit, and the file's own. `series` is each entry's culture and stage."""
    chosen = record.chosen(TIME_UNIT)
    if times.unit in _ORDERS:
        days = (
            calendars.with_years(times.values, times.column, series, record)
            if times.wraps
            else times.values
        )
        record.notes.append("Times are dates. Weeks are counted from the earliest.")
        return (days - days.min()) / 7, "weeks", "dates"
    unit = chosen or times.unit
    if unit == "months":
        times = replace(
            times, values=calendars.months(times.values, times.year, series, times.wraps)
        )
    elif unit in ("weeks", "calendar") and chosen != "weeks":
        weeks = calendars.weeks(
            times.values, times.column, times.year, series, unit == "calendar", record
        )
        if weeks is not None:
            record.offer(TIME_UNIT, "calendar")
            record.cautions.append(
                f"{quoted(times.column.heading)} was read as weeks of the calendar, which begin "
                "again each year. Weeks are counted from the earliest."
            )
            return weeks - weeks.min(), "weeks", "weeks"
        unit = "weeks"
        times = replace(times, unit=unit)
    if check := _checked(table, times, series):
        what = f"Out of step with {quoted(times.column.heading)}"
        record.point_out(what, check.field.column, np.sort(check.odd))
        if not chosen and not record.choices.get(UNIT_WEEKS.name):
            if not (unit := _by_check(times, check, table, record)):
                record.offers.pop(TIME_UNIT.name, None)
                record.offer(record.offers["time_column"], f"#{check.field.index + 1}")
                return (
                    check.weeks - (check.unit == "dates") * check.weeks.min(),
                    "weeks",
                    check.unit,
                )
            if (times.unit, unit) == ("weeks", "censuses"):
                times = replace(times, values=times.values - times.values.min())
    elif unit == "censuses" and not chosen:
        record.cautions.append("Censuses were taken to be two weeks apart.")
    unit = unit if unit in TIME_UNIT.labels else _assumed_unit(times, record)
    record.offer(TIME_UNIT, unit)
    if unit not in _WEEKS_IN:
        return _own_unit(times.values, unit, record)
    return times.values * _WEEKS_IN[unit], "weeks", unit
