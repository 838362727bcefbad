"""A fitness landscape and its peak, for each of several states of the population."""

from dataclasses import dataclass

import numpy as np

from ..core.arithmetic import ARRAYS, Array, Values
from ..core.scenarios import Scenario

GRID = np.linspace(0, 1, 121)
"""The strategies from which the search for a peak sets out."""
_OFFSETS = np.arange(-61, 61) / 60
_SIDES = np.array([[-1], [0], [1]])


def fitness_at(scenario: Scenario, states: Array, v: Array, values: Values | None = None) -> Array:
    """Fitness shaped (states, points), for v shaped (points,) or (states, points).

    `values` replace the scenario's, and may be columns with a row for each state.
    """
    assert scenario.model.landscape
    return scenario.model.landscape.fitness(
        values or scenario.values, v, list(states.T[:, :, None])
    )


@dataclass(frozen=True)
class Peaks:
    """For each state: the population's strategy and fitness, and the landscape's highest point."""

    u: Array
    fitness: Array
    peak_v: Array
    peak_fitness: Array


def find_peaks(scenario: Scenario, states: Array, curves: Array | None = None) -> Peaks:
    """Each state's peak, by grid refinement, which is safe at the kinks of a clipped rate.

    `curves` is the fitness on `GRID`, if the caller has it.
    """
    rows, u = np.arange(len(states)), states[:, scenario.model.names.index("u")]
    fitness = fitness_at(scenario, states, GRID) if curves is None else curves
    centre = GRID[fitness.argmax(axis=1)]
    for half_width in (1 / 120, 1 / 120 / 60):
        v = ARRAYS.clip(centre[:, None] + half_width * _OFFSETS, 0.0, 1.0)
        v[:, 0] = u
        fitness = fitness_at(scenario, states, v)
        # On level ground the first column, the population's strategy, counts as the peak.
        best = fitness.argmax(axis=1)
        centre = v[rows, best]
    return Peaks(u, fitness[:, 0], centre, fitness[rows, best])


def interpolated_peaks(
    scenario: Scenario, states: Array, grid: Array, curves: Array, values: Values | None = None
) -> Peaks:
    """Approximate peaks, by parabolic interpolation through the best three points of an even grid."""
    rows, u = np.arange(len(states)), states[:, scenario.model.names.index("u")]
    best = curves.argmax(axis=1)
    middle = ARRAYS.clip(best, 1, len(grid) - 2)
    left, centre, right = curves[rows, middle + _SIDES]
    shift = ARRAYS.clip(
        (right - left) / (np.abs(4 * centre - 2 * left - 2 * right) + 1e-300), -1, 1
    )
    v = np.array([u, grid[middle] + shift * grid[1], grid[best]]).T
    fitness = fitness_at(scenario, states, v, values)
    top = fitness.argmax(axis=1)
    return Peaks(u, fitness[:, 0], v[rows, top], fitness[rows, top])
