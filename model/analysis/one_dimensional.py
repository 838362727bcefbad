"""A map of one variable: its graph, its fixed points, and any Allee threshold."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..core.arithmetic import Array, falling_root
from ..core.runs import batch_of_one
from ..core.scenarios import Scenario

_SEARCH_GRID = np.geomspace(1e-9, 1e12, 4000)
_MAGNITUDES = np.geomspace(1e-30, 1e30, 12_000)
_SIGNED_GRID = np.concatenate([-_MAGNITUDES[::-1], [0], _MAGNITUDES])
_MOST_POINTS = 12


@dataclass(frozen=True)
class FixedPoint:
    value: float
    slope: float

    @property
    def stable(self) -> bool:
        return abs(self.slope) < 1


def next_values(scenario: Scenario, values: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.broadcast_to(batch_of_one(scenario).step(values)[0], np.shape(values))


def _signed_fixed_points(scenario: Scenario) -> tuple[FixedPoint, ...]:
    batch, grid = batch_of_one(scenario), _SIGNED_GRID
    gain = np.sign(next_values(scenario, grid) - grid)
    known = np.flatnonzero(np.abs(gain) == 1)
    crossed, beyond = (ends[np.diff(gain[known]) != 0] for ends in (known[:-1], known[1:]))
    values = falling_root(
        lambda x: gain[crossed] * (next_values(scenario, x) - x), grid[crossed], grid[beyond]
    )
    if gain[len(_MAGNITUDES)] == 0:
        values = np.append(values[grid[crossed] * grid[beyond] > 0], 0)
    # The sign also changes across a pole.
    values = values[np.abs(next_values(scenario, values) - values) <= 1e-6 * np.abs(values)]
    values = np.sort(values[np.argsort(np.abs(values - batch.start()[0, 0]))[:_MOST_POINTS]])
    if not values.size:
        return ()
    slopes = batch.jacobian(values[:, None, None]).ravel()
    return tuple(map(FixedPoint, values.tolist(), slopes.tolist()))


@lru_cache(8)
def fixed_points(scenario: Scenario) -> tuple[FixedPoint, ...]:
    """Zero, and then each root of f(x) = x in rising order, with f′ by central differences.

    Roots are bracketed by changes of sign on a logarithmic grid. A signed variable has roots of
    either sign, the dozen nearest to its start, and zero only if that is one.
    """
    if scenario.model.is_signed:
        return _signed_fixed_points(scenario)
    gain = np.sign(next_values(scenario, _SEARCH_GRID) - _SEARCH_GRID)
    crossed = np.flatnonzero(gain)
    crossed, beyond = (ends[np.diff(gain[crossed]) != 0] for ends in (crossed[:-1], crossed[1:]))
    values = falling_root(
        lambda x: gain[crossed] * (next_values(scenario, x) - x),
        _SEARCH_GRID[crossed],
        _SEARCH_GRID[beyond],
    )
    above, below = (next_values(scenario, values * factor) for factor in (1 + 1e-6, 1 - 1e-6))
    slopes = (above - below) / (2e-6 * values)
    at_zero = round(float(next_values(scenario, np.array(1e-60))) / 1e-60, 12)
    return FixedPoint(0, at_zero), *map(FixedPoint, values.tolist(), slopes.tolist())


def allee_threshold(points: tuple[FixedPoint, ...]) -> float | None:
    """The size below which a population that could otherwise persist dies out."""
    # The map crosses upwards there. One too small to find would leave the upper equilibrium.
    crosses = len(points) > 1 and points[0].value == 0 and points[0].stable and points[1].slope > 1
    return points[1].value if crosses else None
