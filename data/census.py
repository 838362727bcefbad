"""A census that has been read, and the form in which the browser keeps it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..model.core.events import Event, read_events
from ..model.core.options import InputError
from ..model.fitting.cultures import Culture
from ..model.maps import lpa

MOST_BYTES = 10 * 2**20
MOST_ROWS = 100_000
MOST_CULTURES = 2000
MOST_INTERVENTIONS = 100_000
LARGEST_COUNT = 1e9
LATEST_WEEK = 1e6
UNITS = ("weeks", "generations", "months")
FILE_UNITS = (*UNITS, "days", "hours", "censuses", "dates")
UNNAMED_CULTURE = "Culture"
"""The name of the one culture of a file that has no labels."""
SINGULAR = {
    "weeks": "week",
    "generations": "generation",
    "months": "month",
    "days": "day",
    "hours": "hour",
    "censuses": "census",
}


@dataclass(frozen=True, eq=False)
class Census:
    cultures: tuple[Culture, ...]
    simulated: bool = False
    unit: str = "weeks"
    """What `Culture.week` holds: one of UNITS. A generation or month is never converted unasked."""
    file_unit: str = "weeks"
    """What the file counted in: one of FILE_UNITS."""

    @property
    def treatments(self) -> list[str]:
        return list(dict.fromkeys(c.treatment for c in self.cultures if c.treatment))

    def to_dict(self) -> dict[str, Any]:
        """For JSON, in which NaN becomes null."""
        cultures = [
            {"name": c.name, "treatment": c.treatment, "c_pa": c.c_pa}
            | {"week": c.week.tolist(), "u": c.u.tolist()}
            | dict(zip("LPA", c.counts.T.tolist(), strict=True))
            | ({} if c.total is None else {"total": c.total.tolist()})
            | ({"events": list(map(_plain_event, c.events))} if c.events else {})
            for c in self.cultures
        ]
        units = {"unit": self.unit, "file_unit": self.file_unit}
        return {"simulated": self.simulated, "cultures": cultures} | units

    @classmethod
    def from_dict(cls, stored: Any) -> "Census":
        """Raises InputError if what a browser sent is not a census within the limits."""
        try:
            cultures = tuple(map(_culture, stored["cultures"]))
            unit, file_unit = stored.get("unit", "weeks"), stored.get("file_unit", "weeks")
            census = cls(cultures, bool(stored["simulated"]), unit, file_unit)
            rows = sum(len(culture.week) for culture in census.cultures)
            is_valid = unit in UNITS and file_unit in FILE_UNITS
            is_valid &= sum(len(culture.events) for culture in cultures) <= MOST_INTERVENTIONS
            if is_valid and len(census.cultures) <= MOST_CULTURES and 0 < rows <= MOST_ROWS:
                return census
        except (InputError, ValueError, TypeError, LookupError):
            pass
        raise InputError(
            {"census": "The census kept in this browser is damaged. Load its file again."}
        )


def _plain_event(event: Event) -> list[str | float]:
    return [float(event.time), event.name, event.operation, float(event.value)]


def _event(stored: list[Any]) -> Event:
    time, name, operation, value = stored
    (event,) = read_events(f"0:{name}:{operation}:{float(value)!r}", lpa.MODEL)
    if not abs(time) <= LATEST_WEEK:
        raise ValueError
    return replace(event, time=float(time))


def _culture(stored: dict[str, Any]) -> Culture:
    table = np.array([stored[name] for name in ("week", "L", "P", "A", "u")], float)
    week, counts, u = table[0], table[1:4].T, table[4]
    c_pa = np.nan if stored["c_pa"] is None else float(stored["c_pa"])
    in_order = (
        table.ndim == 2 and (np.abs(week) <= LATEST_WEEK).all() and (np.diff(week) >= 0).all()
    )
    in_range = not ((table[1:] < 0).any() or (counts > LARGEST_COUNT).any() or (u > 1).any())
    if not (in_order and in_range) or c_pa < 0:
        raise ValueError
    total = np.array(stored["total"], float) if "total" in stored else None
    if total is not None and (
        total.shape != week.shape or ((total < 0) | (total > LARGEST_COUNT)).any()
    ):
        raise ValueError
    events = tuple(map(_event, stored.get("events", ())))
    return Culture(
        str(stored["name"]), str(stored["treatment"]), week, counts, u, c_pa, total, events
    )
