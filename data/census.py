"""A census that has been understood, and the form in which the browser keeps it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.fitting.cultures import Culture
from ..model.options import InputError

MOST_BYTES = 10 * 2**20
MOST_ROWS = 100_000
MOST_CULTURES = 2000
LARGEST_COUNT = 1e9
LATEST_WEEK = 1e6


@dataclass(frozen=True, eq=False)
class Census:
    cultures: tuple[Culture, ...]
    simulated: bool = False

    @property
    def treatments(self) -> list[str]:
        return list(dict.fromkeys(c.treatment for c in self.cultures if c.treatment))

    def plain(self) -> dict[str, Any]:
        """For JSON, in which NaN becomes null."""
        cultures = [
            {"name": c.name, "treatment": c.treatment, "c_pa": c.c_pa}
            | {"week": c.week.tolist(), "u": c.u.tolist()}
            | dict(zip("LPA", c.counts.T.tolist(), strict=True))
            for c in self.cultures
        ]
        return {"simulated": self.simulated, "cultures": cultures}

    @classmethod
    def from_plain(cls, sent: Any) -> "Census":
        try:
            census = cls(tuple(map(_culture, sent["cultures"])), bool(sent["simulated"]))
            rows = sum(len(culture.week) for culture in census.cultures)
            if len(census.cultures) <= MOST_CULTURES and 0 < rows <= MOST_ROWS:
                return census
        except (ValueError, TypeError, LookupError):
            pass
        raise InputError(
            {"census": "The census kept in this browser is damaged. Load its file again."}
        )


def _culture(sent: dict[str, Any]) -> Culture:
    table = np.array([sent[name] for name in ("week", "L", "P", "A", "u")], float)
    week, counts, u = table[0], table[1:4].T, table[4]
    c_pa = np.nan if sent["c_pa"] is None else float(sent["c_pa"])
    in_order = (
        table.ndim == 2 and (np.abs(week) <= LATEST_WEEK).all() and (np.diff(week) >= 0).all()
    )
    in_range = not ((table[1:] < 0).any() or (counts > LARGEST_COUNT).any() or (u > 1).any())
    if not (in_order and in_range) or c_pa < 0:
        raise ValueError
    return Culture(str(sent["name"]), str(sent["treatment"]), week, counts, u, c_pa)
