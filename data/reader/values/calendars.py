"""Times that begin again each year: dates with no year, weeks of the calendar, and months."""

import datetime

import numpy as np
import pandas as pd

from ....model.core.arithmetic import Array
from ..cells.dates import Date, date_in, full_year, monday_of
from ..cells.vocabulary import MONTHS
from ..sheets import Column, coded, firsts

MONTH_NAMES = [names.split()[0] for names in MONTHS]
_LEAP_YEAR = 2000
_LEAP_DAY = 59
"""Counted from 1 January as 0."""


def _swapped_back(cell: str, date: Date | None) -> Date | None:
    """Only a cell that a spreadsheet took for a date, and so wrote with its year first or as a number."""
    if date and cell[:4].isdigit() and date.day <= 12:
        return Date(date.year, date.day, date.month)
    return date


def day_numbers(
    column: Column, order: str, years: Array | None, is_swapped: bool
) -> tuple[Array, bool]:
    """Days, NaN where a cell is no date; and whether they are days of a leap year, for want of one."""
    dates = [date_in(cell, order) for cell in column.distinct]
    if is_swapped:
        dates = list(map(_swapped_back, column.distinct, dates))
    wraps = years is None and not any(date.year for date in dates if date)
    codes = column.codes if years is None else coded(column.codes, years)

    def day(i: int) -> float:
        if not (date := dates[column.codes[i]]):
            return np.nan
        year = date.year or (_LEAP_YEAR * wraps if years is None else full_year(int(years[i])))
        try:
            return datetime.date(year, date.month, date.day).toordinal()
        except ValueError:
            return np.nan

    days = np.array([day(i) for i in firsts(codes)], float)[codes]
    return days - wraps * datetime.date(_LEAP_YEAR, 1, 1).toordinal(), wraps


def steps(values: Array, series: Array) -> Array:
    """From the entry before in the same series, in the order of the file; NaN for its first."""
    return pd.Series(values).groupby(series).diff().to_numpy()


def after_widest_gap(values: Array, period: float) -> tuple[float, float]:
    distinct = np.unique(values)
    gaps = np.diff(distinct, prepend=distinct[-1] - period)
    return distinct[gaps.argmax()], gaps.max()


def new_years(values: Array, series: Array, period: float) -> Array | None:
    """How many new years lie before each entry, if each series runs forward in the file."""
    moves = steps(values, series)
    if (moves % period > period / 3).any():
        return None
    start, _ = after_widest_gap(values[np.isnan(moves)], period)
    turns = (moves < 0) | (np.isnan(moves) & (values < start))
    return pd.Series(turns).groupby(series).cumsum().to_numpy()


def days_after(days: Array, series: Array, times: Array) -> Array:
    """Days of the year, put in order by another column of times."""
    order = np.argsort(times, kind="stable")
    turns = pd.Series(steps(days[order], series[order]) < -183).groupby(series[order]).cumsum()
    result = np.empty(len(days))
    result[order] = days[order] + 366 * turns.to_numpy()
    return result


def with_years(days: Array, column: Column, series: Array) -> Array:
    turns = new_years(days, series, 366)
    if turns is None:
        start, gap = after_widest_gap(days, 366)
        if gap < 60:
            raise column.bad(0, "has no year, and the rows are not in order of time; add the year")
        turns = (days < start).astype(int)

    def counted(leap: int) -> Array:
        years = np.arange(turns.max() + 1)
        is_leap = (years % 4 == leap) & (leap < 4)
        before = np.cumsum(365 + is_leap) - (365 + is_leap)
        return np.asarray(before[turns] + days - ((days > _LEAP_DAY) & ~is_leap[turns]))

    def misfits(leap: int) -> tuple[bool, int]:
        impossible = (turns[days == _LEAP_DAY] % 4 != leap).any()
        return bool(impossible), int((steps(counted(leap), series) % 7 > 0).sum())

    return counted(min((4, 0, 1, 2, 3), key=misfits))


def are_of_the_calendar(years: Array) -> bool:
    return bool(years.min() > 1900 and years.max() < 2200)


def _only_label(years: Array, series: Array) -> bool:
    """Numbers that differ only between series, and are no years of the calendar, date nothing."""
    is_steady = np.ptp(years) and not np.nan_to_num(steps(years, series)).any()
    return bool(is_steady) and not are_of_the_calendar(years)


def months(values: Array, years: Array | None, series: Array, named: bool) -> Array:
    """Months of the calendar are counted from the earliest. Any others are left as they are."""
    if values.min() < 1 or values.max() > 12:
        return values
    if years is not None and not named and _only_label(years, series):
        years = None
    turns = years if years is not None else new_years(values, series, 12)
    if turns is None and named:
        turns = values < after_widest_gap(values, 12)[0]
    if turns is None or not (named or np.ptp(turns)):
        return values
    return np.asarray(values + 12 * turns - (values + 12 * turns).min())


def are_days_of_the_year(values: Array, years: Array | None, series: Array) -> bool:
    """Whether they come near the end of a year, and then begin again."""
    if values.min() < 1 or not 330 < values.max() <= 366:
        return False
    if years is None:
        return new_years(values, series, 366) is not None and bool(
            (steps(values, series) < 0).any()
        )
    order = np.lexsort((values, years))
    return bool((steps(values[order], series[order]) < -183).any())


def days(values: Array, years: Array | None, series: Array) -> Array:
    """Days of the year, running on over each new one."""
    if years is not None:
        new_year = (years - 1970).astype("datetime64[Y]").astype("datetime64[D]").astype(int)
        return np.asarray(values + new_year)
    turns = new_years(values, series, 366)
    return values if turns is None else values + (365 + (values.max() == 366)) * turns


def have_their_year(weeks: Array) -> bool:
    """As 202552 has."""
    return bool(((weeks > 190_000) & (weeks < 220_000) & (weeks % 100 < 54)).all())


def _first_weeks(years: Array) -> Array:
    if not are_of_the_calendar(years):
        return 52 * years
    return pd.Series(years).map({y: monday_of(y, 1) // 7 for y in set(years.tolist())}).to_numpy()


def weeks(values: Array, years: Array | None, series: Array) -> Array:
    """Weeks of the calendar, running on over each new year."""
    if have_their_year(values):
        values, years = values % 100, (values // 100).astype(int)
    if years is not None and np.ptp(years):
        return np.asarray(values + _first_weeks(years))
    turns = new_years(values, series, 53)
    if turns is None or not turns.any():
        turns = values < after_widest_gap(values, 53)[0]
    distinct, moves = np.unique(values), steps(values, series)
    usual = np.median(np.diff(distinct)) if len(distinct) > 1 else 1
    over = moves[moves < -26] + 53
    is_long = values.max() == 53 or (over.size and usual > 1 and np.median(over) == usual)
    return np.asarray(values + (53 if is_long else 52) * turns)
