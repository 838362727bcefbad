"""The bifurcation diagram, and the axes of a chart along a parameter."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...model.analysis.stability import Bifurcation, Equilibria
from ...model.analysis.sweeps import Sweep
from ...model.analysis.transient import Kind
from ...model.core.arithmetic import Array
from ...model.core.definition import Variable
from ...model.core.options import Parameter
from ...model.core.scenarios import Scenario
from ..text.parameters import parameter_markup, quoted_parameter
from .figure import (
    Figure,
    Trace,
    axis,
    axis_range,
    colour,
    legend_key,
    line,
    points,
    raster,
)

SWEEP_STYLES = {
    "fresh": ("Long run", "phase-1"),
    "up": ("Sweeping up", "phase-1"),
    "down": ("Sweeping down", "phase-2"),
}
"""Each direction's label and tone."""
_ROWS, _MOST_COLUMNS = 240, 700
_DOTTED_UP_TO = 4  # Longer cycles and bands go into a raster, which draws far faster than dots.


def parameter_axis(parameter: Parameter, values: Array) -> dict[str, Any]:
    unit = f", {parameter.unit}" if parameter.unit else ""
    return axis(f"{parameter_markup(parameter)}{unit}", values[[0, -1]].tolist())


def _is_dotted(sweep: Sweep) -> Array:
    return np.asarray(
        ((sweep.attractors.period > 0) & (sweep.attractors.period <= _DOTTED_UP_TO))
        | (sweep.attractors.kind == Kind.EXTINCT)
    )


def _bands(sweeps: Mapping[str, Sweep], limits: list[float]) -> Trace:
    values = next(iter(sweeps.values())).values
    columns = min(len(values), _MOST_COLUMNS)
    column = np.rint(np.linspace(0, columns - 1, len(values))).astype(int)
    cells = np.zeros((_ROWS, columns), np.uint8)
    for shade, sweep in enumerate(sweeps.values(), start=2):
        row = np.rint((sweep.samples - limits[0]) / (limits[1] - limits[0]) * (_ROWS - 1))
        samples, runs = np.nonzero((row >= 0) & (row < _ROWS) & ~_is_dotted(sweep))
        cells[row[samples, runs].astype(int), column[runs]] = np.where(
            sweep.attractors.kind[runs] == Kind.UNDECIDED, 1, shade
        )
    tones = ["clear", "muted", *(SWEEP_STYLES[name][1] for name in sweeps)]
    return raster(
        np.linspace(values[0], values[-1], columns),
        np.linspace(limits[0], limits[1], _ROWS),
        cells,
        tones,
    )


def sweep_figure(
    data: list[Trace], swept: Parameter, values: Array, y: dict[str, Any], alt: str, **layout: Any
) -> Figure:
    """A figure along one parameter, which can be zoomed in that parameter and clicked."""
    axes = {"xaxis": parameter_axis(swept, values), "yaxis": y | {"fixedrange": True}}
    behaviour = {"parameters": {"x": swept.name}}
    return Figure(data, axes | {"margin": {"l": 62}} | layout, alt, behaviour=behaviour)


def _name_tag(
    point: Bifurcation, variable: int, order: int, values: Array, limits: list[float]
) -> dict[str, Any]:
    """Neighbours take turns at two heights, both of which lie inside the chart."""
    on_the_right = point.value > (values[0] + values[-1]) / 2
    height = (point.state[variable] - limits[0]) / (limits[1] - limits[0])
    offsets = (44, 24) if height > 0.75 else (-26, -46) if height < 0.15 else (-26, 24)
    return {
        "text": point.name,
        "x": point.value,
        "y": point.state[variable],
        "ax": -60 if on_the_right else 60,
        "ay": offsets[order % 2],
        "standoff": 5,
        "arrowwidth": 1,
        "arrowcolor": colour("soft"),
        "bgcolor": colour("paper"),
    }


def _limits(variable: Variable, index: int, sweeps: list[Sweep]) -> list[float]:
    samples = np.concatenate([sweep.samples[np.isfinite(sweep.samples)] for sweep in sweeps])
    # Numbers soar as a check on growth nears zero, and would flatten the rest.
    peaks = np.concatenate(
        [np.maximum(sweep.attractors.high[index], -sweep.attractors.low[index]) for sweep in sweeps]
    )
    if variable.is_signed:  # It has no unit, and may rest at zero over most of the range.
        peaks = peaks[np.isfinite(peaks) & (peaks > 0)]
        furthest = 3 * np.percentile(peaks, 90) if peaks.size else np.inf
    else:
        furthest = 3 * np.percentile(np.append(peaks[np.isfinite(peaks)], 0), 90) + 1
    from_zero = variable.is_count and not variable.is_signed
    return axis_range([samples[np.abs(samples) <= furthest]], pad=0.08, zero=from_zero)


def _off_the_chart(sweeps: list[Sweep], limits: list[float]) -> list[Trace]:
    """Without these marks, a cycle with a phase beyond the axis would pass for a steady state."""
    samples, marks = np.concatenate([sweep.samples for sweep in sweeps]), []
    for beyond, edge, label, symbol in (
        (samples > limits[1], limits[1], "Goes above the chart", "triangle-up"),
        (samples < limits[0], limits[0], "Goes below the chart", "triangle-down"),
    ):
        if (x := sweeps[0].values[beyond.any(axis=0)]).size:
            # Just inside, since single precision could round the edge itself out of the axis.
            y = np.full(x.size, edge + 1e-3 * (np.mean(limits) - edge))
            style = {"cliponaxis": False, "hovertemplate": "%{x:.5~g}"}
            marks.append(points(x, y, "ink", label, symbol=symbol) | style)
    return marks


def diagram(
    scenario: Scenario,
    name: str,
    variable: str,
    sweeps: Mapping[str, Sweep],
    branch: Equilibria,
    bifurcations: list[Bifurcation],
) -> Figure:
    model, values = scenario.model, next(iter(sweeps.values())).values
    i = model.names.index(variable)
    limits = _limits(model.variables[i], i, list(sweeps.values()))
    x, equilibrium = np.linspace(values[0], values[-1], len(branch.stable)), branch.state[i]
    data = [_bands(sweeps, limits)]
    for order, (direction, sweep) in enumerate(sweeps.items()):
        samples, runs = np.nonzero(np.isfinite(sweep.samples) & _is_dotted(sweep))
        label, tone = SWEEP_STYLES[direction]
        data.append(
            points(
                sweep.values[runs],
                sweep.samples[samples, runs],
                tone,
                label,
                size=4.5 - 2 * order if len(sweeps) > 1 else 3,
            )
        )
    if any((sweep.attractors.kind == Kind.UNDECIDED).any() for sweep in sweeps.values()):
        data.append(legend_key("muted", "Undecided"))
    data += [
        line(
            x,
            np.where(branch.stable, equilibrium, np.nan),
            "pupae",
            "Equilibrium, stable",
            width=1.5,
        ),
        line(
            x,
            np.where(branch.stable, np.nan, equilibrium),
            "pupae",
            "Unstable",
            width=1.5,
            dash="dot",
        ),
    ]
    if bifurcations:
        coordinates = (
            [point.value for point in bifurcations],
            [point.state[i] for point in bifurcations],
        )
        data.append(points(*coordinates, "ink", "Bifurcation", symbol="circle-open", size=10))
    data += _off_the_chart(list(sweeps.values()), limits)
    all_tried = model.presets[scenario.preset].tried.get(name, ())
    if tried := [value for value in all_tried if values[0] <= value <= values[-1]]:
        top = [limits[1] - 0.025 * (limits[1] - limits[0])] * len(tried)
        marks = points(
            tried, top, "larvae", "Tried in experiments", symbol="triangle-down", size=11
        )
        data.append(marks | {"cliponaxis": False})
    label = model.variables[i].label
    alt = f"{label} in the long run, for {quoted_parameter(model.parameter[name])} from {values[0]:g} to {values[-1]:g}."
    alt += "".join(f" At {point.value:.4g}: {point.name}." for point in bifurcations)
    tags = [_name_tag(point, i, k, values, limits) for k, point in enumerate(bifurcations)]
    y = axis(label, limits)
    return sweep_figure(data, model.parameter[name], values, y, alt, annotations=tags)
