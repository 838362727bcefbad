"""Times as the file gave them."""

from dataclasses import dataclass

from ...data.census import SINGULAR, Census
from ...model.fitting.cultures import STEP_WEEKS
from ..text.numbers import format_number

_IN_A_WEEK = {"days": 7.0, "hours": 168.0, "censuses": 1 / STEP_WEEKS}


@dataclass(frozen=True)
class Timescale:
    unit: str
    factor: float
    """Turns a culture's times into that unit."""

    @classmethod
    def of(cls, census: Census) -> "Timescale":
        if census.unit == "weeks" and census.file_unit in _IN_A_WEEK:
            return cls(census.file_unit, _IN_A_WEEK[census.file_unit])
        return cls(census.unit, 1.0)

    @property
    def singular(self) -> str:
        return SINGULAR[self.unit]

    def duration(self, time: float) -> str:
        """As in "one week" or "14 days"."""
        number = format_number(time * self.factor, 3)
        return f"one {self.singular}" if number == "1" else f"{number} {self.unit}"
