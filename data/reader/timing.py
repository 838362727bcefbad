"""The time column, in weeks."""

import datetime
import re
from dataclasses import replace

import numpy as np

from ...model.arithmetic import Array
from ...model.options import quoted
from ..census import LATEST_WEEK
from .cells import numbers
from .headings import rank, unit_of
from .record import TIME_UNIT, Record, refusal
from .sheets import Column

_WEEKS_IN = {"weeks": 1, "days": 1 / 7, "censuses": 2}
_UNIT_BY_GAP = {1: "censuses", 2: "weeks", 7: "days", 14: "days"}
_DATE = re.compile(r"(\d{1,4})([-/.])(\d{1,2})\2(\d{2,4}|\d)([ T][\d:.]+Z?)?", re.ASCII)
_MONTHS = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]
_WITH_UNIT = re.compile(r"([^\W\d]*)\s*([\d.,]+)\s*([^\W\d]*)")


def _in_figures(cell: str) -> str:
    """A date with an English month, as year-month-day. Any other cell is left as it is."""
    parts = re.findall(r"[0-9]+|[a-z]+", cell.casefold())
    months = [
        part for part in parts if len(part) > 2 and any(name.startswith(part) for name in _MONTHS)
    ]
    figures = [part for part in parts if part.isdigit()]
    if (len(parts), len(months), len(figures)) != (3, 1, 2):
        return cell
    day, year = figures[::-1] if len(figures[0]) == 4 else figures
    month = [name[:3] for name in _MONTHS].index(months[0][:3]) + 1
    return f"{year if len(year) > 2 else _full_year(int(year))}-{month}-{day}"


def _full_year(year: int) -> int:
    return year + (year < 69) * 100 + (year < 100) * 1900


def _day_number(cell: str, order: str) -> float:
    if not (date := _DATE.fullmatch(_in_figures(cell))):
        return np.nan
    a, b, c = int(date[1]), int(date[3]), int(date[4])
    year, month, day = (
        (a, b, c) if len(date[1]) == 4 else (c, b, a) if order == "dmy" else (c, a, b)
    )
    try:
        return datetime.date(_full_year(year), month, day).toordinal()
    except ValueError:
        return np.nan


def _days(column: Column, order: str) -> Array:
    return np.array([_day_number(cell, order) for cell in column.cells])


def _weeks_from_dates(column: Column, order: str, record: Record) -> Array:
    readings = {way: _days(column, way) for way in ([order] if order else ["dmy", "mdy"])}
    order = min(readings, key=lambda way: np.isnan(readings[way]).sum())
    days = readings[order]
    record.offer(TIME_UNIT, order)
    if np.isnan(days).any():
        raise column.bad(
            int(np.isnan(days).argmax()), "is not a date like 2024-03-31 or 31/03/2024"
        )
    for other in readings.values():
        if not np.isnan(other).any() and (other != days).any():
            record.offer(TIME_UNIT, "")
            why = "could have the day or the month first; choose which"
            raise column.bad(int((other != days).argmax()), why, TIME_UNIT.name)
    record.notes.append("Times are dates. Weeks are counted from the earliest.")
    return np.asarray((days - days.min()) / 7)


def _without_units(column: Column) -> tuple[Column, str]:
    """Takes the word out of cells such as "week 4", if all that have one agree."""
    parts = {cell: _WITH_UNIT.fullmatch(cell) for cell in set(column.cells)}
    worded = {cell: found for cell, found in parts.items() if found and (found[1] or found[3])}
    units = {unit_of(found[1] + found[3]) for found in worded.values()}
    if len(units) != 1 or "" in units or unit_of(column.heading) not in ("", *units):
        return column, unit_of(column.heading)
    cells = [worded[cell][2] if cell in worded else cell for cell in column.cells]
    return replace(column, cells=cells), units.pop()


def _unit_by_dates(times: Array, dates: Column | None) -> str:
    """A column of dates beside the times shows how long one unit is."""
    if dates is None or not np.ptp(times):
        return ""
    units = set()
    for days in (_days(dates, order) for order in ("dmy", "mdy")):
        if not np.isnan(days).any():
            moved = np.diff(times) != 0
            weeks = np.median(np.diff(days)[moved] / np.diff(times)[moved]) / 7
            units |= {unit for unit, size in _WEEKS_IN.items() if abs(weeks / size - 1) < 0.15}
    return units.pop() if len(units) == 1 else ""


def _assumed_unit(column: Column, times: Array, record: Record) -> str:
    gaps, counts = np.unique(np.diff(np.unique(times)), return_counts=True)
    unit = _UNIT_BY_GAP.get(gaps[counts.argmax()], "") if gaps.size else "weeks"
    if not unit:
        record.offer(TIME_UNIT, "")
        problem = f"Is {quoted(column.heading)} in weeks, days or censuses? Choose the time unit."
        raise refusal(problem, TIME_UNIT.name)
    record.cautions.append(
        f"{quoted(column.heading)} names no unit. From its spacing it was taken to count "
        f"{TIME_UNIT.labels[unit].lower()}; change the time unit if that is wrong."
    )
    return unit


def weeks(column: Column, others: list[Column], mark: str, record: Record) -> Array:
    """`others` are further columns that look like times."""
    chosen = record.chosen(TIME_UNIT)
    if chosen in ("dmy", "mdy") or (not chosen and _DATE.fullmatch(_in_figures(column.cells[0]))):
        return _weeks_from_dates(column, chosen, record)
    column, named = _without_units(column)
    record.offer(TIME_UNIT, chosen or named)
    times = numbers(column, mark, record, (-LATEST_WEEK / 2, LATEST_WEEK / 2))
    if np.isnan(times).any():
        raise column.bad(int(np.isnan(times).argmax()), "gives no time for that row's counts")
    if not chosen and named in ("", "censuses"):
        dates = next((c for c in others if rank(c.heading, "time") == rank("date", "time")), None)
        chosen = _unit_by_dates(times, dates)
        if named and not chosen:
            record.cautions.append("Censuses were taken to be two weeks apart.")
    unit = chosen or named or _assumed_unit(column, times, record)
    record.offer(TIME_UNIT, unit)
    return np.asarray(np.round(times * _WEEKS_IN[unit], 9))
