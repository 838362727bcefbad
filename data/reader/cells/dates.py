"""Dates, and times that carry their unit, as they stand in one cell."""

import datetime
import re
from functools import lru_cache
from typing import NamedTuple

from .vocabulary import MONTHS, UNIT_LETTERS, UNITS, words

_STEMS = [
    (name[:size], month)
    for month, names in enumerate(MONTHS, 1)
    for name in words(names)
    for size in range(3, len(name) + 1)
]
# "Jui" could be June or July, and "Gen" is a generation.
_MONTH = {stem: month for stem, month in _STEMS if stem not in ("jui", "gen")}
_CLOCK = r"\d{1,2}[:h]\d\d(:\d\d(\.\d+)?)?( ?[ap]\.?m\.?)?"
_AND_CLOCK = re.compile(rf"[ T,]+{_CLOCK} ?(Z|UTC|[+-]\d\d:?\d\d)?$", re.IGNORECASE)
_FIGURES = re.compile(r"(\d{1,4})([-/.]) ?(\d{1,2})(?:\2 ?(\d{1,4})|\.?)", re.ASCII)
_ISO_WEEK = re.compile(r"([12]\d{3})[- ]?W(\d\d?)", re.IGNORECASE | re.ASCII)
_WITH_UNIT = re.compile(r"([^\W\d_]*)[\s._#:-]*?(-?[0-9][0-9.,]*)\s*([^\W\d_]*)\.?")
_IDLE = {"st", "nd", "rd", "th", "er", "de", "of", "mon", "tue", "tues", "wed", "thu", "thur",
         "thurs", "fri", "sat", "sun", "monday", "tuesday", "wednesday", "thursday", "friday",
         "saturday", "sunday"}  # fmt: skip
_SERIAL_ZERO = datetime.date(1899, 12, 30).toordinal()


class Date(NamedTuple):
    year: int
    """0 if none is given."""
    month: int
    day: int


def is_clock(cell: str) -> bool:
    return bool(re.fullmatch(rf"{_CLOCK}|(\d\d? ?)?[ap]m", cell, re.IGNORECASE))


def month_number(cell: str) -> int:
    terms = words(cell)
    return _MONTH.get(terms[0], 0) if len(terms) == 1 else 0


def full_year(year: int) -> int:
    return year + (year < 69) * 100 + (year < 100) * 1900


def _spelt(cell: str) -> Date | None:
    parts = [p for p in re.findall(r"[0-9]+|[^\W\d]+", " ".join(words(cell))) if p not in _IDLE]
    months = [_MONTH[part] for part in parts if part in _MONTH]
    figures = [part for part in parts if part.isascii() and part.isdigit() and len(part) < 5]
    if len(months) != 1 or len(figures) not in (1, 2) or len(parts) != len(figures) + 1:
        return None
    if len(figures) == 1:
        number = int(figures[0])
        return Date(number, months[0], 1) if number > 999 else Date(0, months[0], number)
    day, year = figures[::-1] if len(figures[0]) == 4 else figures
    return Date(full_year(int(year)), months[0], int(day))


def _in_figures(cell: str, order: str) -> Date | None:
    if re.fullmatch(r"(19|20)[0-9]{6}", cell):
        return Date(int(cell[:4]), int(cell[4:6]), int(cell[6:]))
    if re.fullmatch(r"[2-7][0-9]{4}([.,][0-9]+)?", cell):
        return Date(*datetime.date.fromordinal(_SERIAL_ZERO + int(cell[:5])).timetuple()[:3])
    if week := _ISO_WEEK.fullmatch(cell):
        monday = datetime.date.fromordinal(monday_of(int(week[1]), int(week[2])))
        return Date(monday.year, monday.month, monday.day)
    if not (figures := _FIGURES.fullmatch(cell)):
        return None
    a, b = int(figures[1]), int(figures[3])
    if len(figures[1]) == 4:
        return Date(a, b, int(figures[4] or 1))
    year = full_year(int(figures[4])) if figures[4] else 0
    return Date(year, b, a) if order == "dmy" else Date(year, a, b)


@lru_cache(4096)
def date_in(cell: str, order: str = "dmy") -> Date | None:
    """A bare number is a date if it could be a spreadsheet's serial number, or yyyymmdd."""
    cell = _AND_CLOCK.sub("", cell[:60].removeprefix("'"))
    date = _in_figures(cell, order) or _spelt(cell)
    try:
        return date if date and datetime.date(date.year or 2000, date.month, date.day) else None
    except ValueError:
        return None


def is_date(cell: str) -> bool:
    return bool(date_in(cell) or date_in(cell, "mdy"))


def monday_of(year: int, week: int) -> int:
    return datetime.date.fromisocalendar(year, 1, 1).toordinal() + 7 * (week - 1)


def number_and_unit(cell: str) -> tuple[str, str] | None:
    """Takes apart "week 4", "14 d" and "G3". The unit is empty for "t2", and for R's "X2"."""
    if not (match := _WITH_UNIT.fullmatch(cell[:60])):
        return None
    word = "".join(words(match[1] + match[3]))
    unit = UNITS.get(word) or UNIT_LETTERS.get(word, "")
    return (match[2], unit) if unit or word in ("", "t", "x", "time") else None


def is_time(cell: str) -> bool:
    return bool(number_and_unit(cell)) or is_date(cell)
