"""The largest Lyapunov exponent along a sweep."""

from collections.abc import Mapping

import numpy as np

from ....model.analysis.sweeps import Sweep
from ....model.analysis.transient import Kind
from ....model.core.scenarios import Scenario
from ...charts.figure import Figure, axis, axis_range, guide, line, points
from ...charts.sweeps import SWEEP_STYLES, sweep_figure
from ...text.numbers import format_percentage

_LOWEST, _HIGHEST = -1.5, 10
_LEAST_RANGE = (-0.05, 0.025)
"""A narrower axis would make a loop's exponent, zero but for its error, look like chaos."""


def exponents(scenario: Scenario, name: str, sweeps: Mapping[str, Sweep]) -> Figure:
    values = next(iter(sweeps.values())).values
    data = [guide(values[[0, -1]], [0, 0])]
    shown = {}
    for direction, sweep in sweeps.items():
        # A positive exponent that did not pass the test for chaos would mislead.
        doubtful = (sweep.attractors.kind == Kind.UNDECIDED) & (sweep.attractors.exponent > 0.01)
        shown[direction] = np.where(doubtful, np.nan, sweep.attractors.exponent)
    superstable = np.isneginf(list(shown.values())).any(axis=0)
    low, high = axis_range([_LEAST_RANGE, [_LOWEST * superstable.any()], *shown.values()], pad=0.1)
    low, high = max(low, _LOWEST), min(high, _HIGHEST if scenario.model.text else -_LOWEST)
    for direction, exponent in shown.items():
        label, tone = SWEEP_STYLES[direction]
        # Minus infinity is a gap in the line, and a marker at the foot of the chart.
        finite = np.where(np.isfinite(exponent), exponent, np.nan)
        data.append(line(values, finite, tone, label, width=1.3, showlegend=False))
    chaotic = np.mean([(sweep.attractors.kind == Kind.CHAOS).mean() for sweep in sweeps.values()])
    alt = f"Chaos is found at {format_percentage(float(chaotic))} of the values."
    if superstable.any():
        foot = np.full(superstable.sum(), low + 0.05 * (high - low))
        label = "Minus infinity (superstable)"
        marks = points(values[superstable], foot, "ink", label, symbol="triangle-down", size=8)
        data.append(marks | {"hoverinfo": "x+name"})
        alt += " Where the run is superstable, the exponent is minus infinity, or below what can be measured."
    y = axis("Per step", [low, high], nticks=4)
    return sweep_figure(data, scenario.model.parameter[name], values, y, alt)
