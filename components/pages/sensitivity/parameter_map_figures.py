"""The figure of the two-parameter map."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....model.analysis.attractors import Attractors
from ....model.analysis.transient import Kind
from ....model.core.arithmetic import Array
from ....model.core.scenarios import Scenario
from ...charts.figure import (
    Figure,
    Trace,
    colour,
    compact,
    legend_key,
    line,
    make_figure,
    points,
    raster,
)
from ...charts.kinds import KIND_LABELS, KIND_TONES, OTHER_PERIODS_TONE, PERIOD_TONES
from ...charts.sweeps import parameter_axis
from ...text.parameters import quoted_parameter

_EDGE = "Edge of the equilibrium’s stability"


@dataclass(frozen=True)
class Regions:
    cells: Array
    """For each run, an index into the other two."""
    names: Sequence[str]
    """An empty one stays out of the legend."""
    tones: Sequence[str]


@dataclass(frozen=True)
class Quantity:
    cells: Array
    label: str


Colouring = Regions | Quantity


def kind_regions(attractors: Attractors) -> Regions:
    cells = np.zeros(attractors.kind.size, np.uint8)
    legend: dict[str, str] = {}

    def add(name: str, tone: str, runs: Array) -> None:
        cells[runs], legend[name] = len(legend), tone

    for kind, label in KIND_LABELS.items():
        runs = attractors.kind == kind
        if kind != Kind.CYCLE:
            add(label, KIND_TONES[kind], runs)
            continue
        for period, tone in PERIOD_TONES.items():
            add(f"Period {period}", tone, attractors.period == period)
        add(
            "Other periods", OTHER_PERIODS_TONE, runs & ~np.isin(attractors.period, [*PERIOD_TONES])
        )
    return Regions(cells, list(legend), list(legend.values()))


def _heatmap(x: Array, y: Array, cell_values: Array, label: str, *, is_typed: bool) -> Trace:
    finite = cell_values[np.isfinite(cell_values)]
    # A few huge populations would otherwise take up the whole scale.
    low, high = np.percentile(finite, [1, 97]).tolist() if finite.size else (0, 1)
    # Differences in the last digits are no pattern, whatever the unit.
    least_span = 1e-6 * (max(abs(low), abs(high)) if is_typed and (low or high) else 1)
    return {
        "type": "heatmap",
        "x": compact(x),
        "y": compact(y),
        "z": compact(cell_values),
        "zmin": low,
        "zmax": max(high, low + least_span),
        "colorscale": "Viridis",
        "colorbar": {"title": {"text": label, "side": "right"}, "thickness": 12, "outlinewidth": 0},
        "showlegend": False,
        "hovertemplate": "%{x:.4~g}, %{y:.4~g}: %{z:.4~g}<extra></extra>",
    }


def _stability_boundary(x: Array, y: Array, moduli: Array, *, cased: bool) -> list[Trace]:
    """A continuous scale runs from dark to light, so there the line is `cased` in the paper's colour."""
    if not ((moduli < 1).any() and (moduli > 1).any()):
        return []
    contour = {
        "type": "contour",
        "x": compact(np.linspace(x[0], x[-1], len(moduli))),
        "y": compact(np.linspace(y[0], y[-1], len(moduli))),
        "z": compact(np.minimum(moduli, 3)),
        "contours": {"start": 1, "end": 1, "size": 1, "coloring": "none"},
        "line": {"color": colour("ink"), "width": 2},
        "name": _EDGE,
        "hoverinfo": "skip",
        "showlegend": False,
    }
    casing = contour | {"line": {"color": colour("paper"), "width": 5.5}}
    return [*[casing] * cased, contour, line([np.nan], [np.nan], "ink", _EDGE)]


def _tried_marks(scenario: Scenario, axes: dict[str, Array]) -> list[Trace]:
    tried = scenario.model.presets[scenario.preset].tried
    if not tried.keys() & axes.keys():
        return []
    x, y = np.broadcast_arrays(*(tried.get(name, scenario.published(name)) for name in axes))
    across, up = axes.values()
    inside = (across[0] <= x) & (x <= across[-1]) & (up[0] <= y) & (y <= up[-1])
    marks = points(
        x[inside], y[inside], "ink", "Tried in experiments", symbol="circle-open", size=10
    )
    return [marks | {"cliponaxis": False}] if inside.any() else []


def parameter_map(
    scenario: Scenario, axes: dict[str, Array], colouring: Colouring, moduli: Array
) -> Figure:
    (across, x), (up, y) = axes.items()
    cells = colouring.cells.reshape(len(y), len(x))
    if isinstance(colouring, Quantity):
        contents = colouring.label
        data = [_heatmap(x, y, cells, contents, is_typed=bool(scenario.model.text))]
    else:
        names, tones = colouring.names, colouring.tones
        present = [i for i in np.unique(cells) if names[i]]
        data = [
            raster(x, y, cells.astype(np.min_scalar_type(len(tones))), tones),
            *(legend_key(tones[i], names[i]) for i in present),
        ]
        contents = ", ".join(names[i] for i in present) or "the phases of a long cycle"
    data += _stability_boundary(x, y, moduli, cased=isinstance(colouring, Quantity))
    data += _tried_marks(scenario, axes)
    parameter = scenario.model.parameter
    alt = f"A map of {quoted_parameter(parameter[across])} by {quoted_parameter(parameter[up])}, showing: {contents}."
    map_figure = make_figure(
        data,
        parameter_axis(parameter[across], x),
        parameter_axis(parameter[up], y),
        alt,
        margin={"l": 66},
    )
    map_figure.behaviour["parameters"] = {"x": across, "y": up}
    return map_figure
