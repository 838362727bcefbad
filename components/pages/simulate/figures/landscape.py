"""The fitness landscape, whole and magnified, and the genotypes' curves behind it."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .....model.analysis.landscape import GRID, Peaks, find_peaks, fitness_at, interpolated_peaks
from .....model.analysis.long_run import LongRun
from .....model.core.arithmetic import ARRAYS, Array, Values
from .....model.core.runs import Run, step_inputs
from .....model.core.scenarios import Scenario
from .....model.maps.genotypes import GENOTYPES, GenotypeRate
from ....charts.figure import (
    Figure,
    Trace,
    axis,
    axis_range,
    colour,
    guide,
    join_with_gaps,
    line,
    make_figure,
    marker,
    points,
    subscripted,
)
from ....charts.series import NOW

_DRAWN = slice(None, None, 3)
_V = GRID[_DRAWN]
_X_TITLE = "Strategy v (+ allele frequency)"
_SAMPLED_PHASES = 16
_TRAIL_STEPS = 150
_MANY_STEPS = 500


@dataclass(frozen=True)
class Phases:
    """Some states of a run, with the peaks of their landscapes."""

    scenario: Scenario
    states: Array
    peaks: Peaks
    name: str
    grid: Array
    curves: Array
    """Each state's fitness on the `grid`."""
    values: Values | None = field(default=None, kw_only=True)
    """Each state's own parameters, if they are not the scenario's."""

    @classmethod
    def of_attractor(cls, run: Run, attractor: LongRun) -> "Phases":
        states, name = run.states[-1:], "At the end of the run"
        if attractor.period:
            states = attractor.states
            name = (
                "Landscape" if attractor.period == 1 else f"The cycle’s {attractor.period} phases"
            )
        elif len(attractor.states):
            states, name = attractor.states[:_SAMPLED_PHASES], f"{_SAMPLED_PHASES} late steps"
        curves = fitness_at(attractor.scenario, states, GRID)
        peaks = find_peaks(attractor.scenario, states, curves)
        return cls(attractor.scenario, states, peaks, name, _V, curves[:, _DRAWN])

    @classmethod
    def of_every_step(cls, run: Run) -> "Phases":
        """For playback. The curves have few points, which the browser joins smoothly."""
        grid = _V[:: 4 if len(run.states) > _MANY_STEPS else 2]
        states, values = step_inputs(run)
        curves = fitness_at(run.scenario, states, grid, values)
        peaks = interpolated_peaks(run.scenario, states, grid, curves, values)
        return cls(run.scenario, states, peaks, "", grid, curves, values=values)

    def below_peaks(self, v: Array) -> Array:
        curves = fitness_at(self.scenario, self.states, v, self.values)
        return np.asarray(curves - self.peaks.peak_fitness[:, None])

    def population_fitness(self, *, below_peak: bool) -> Array:
        fitness = self.peaks.fitness
        return fitness - self.peaks.peak_fitness if below_peak else fitness

    def two_cycle_names(self) -> list[str]:
        """A 2-cycle's phases, by the count that swings."""
        label, (first, second) = self.scenario.model.variables[0].noun, self.states[:, 0].tolist()
        high, low = max(first, second), min(first, second)
        if high - low <= 1e-6 * high:
            return ["One step", "The next"]
        words = ["Many", "Few"] if high > 2 * low else ["More", "Fewer"]
        return [f"{word} {label}" for word in words[:: 1 if first > second else -1]]


class Landscapes(NamedTuple):
    long_run: Phases
    pinned: Phases | None
    playback: Phases | None


def _curve(v: Array, rows: Array, tone: str, name: str, **style: Any) -> Trace:
    """Plotly would otherwise drop points from a gentle curve, and leave corners."""
    x, y = (
        (v, rows[0])
        if len(rows) == 1
        else (join_with_gaps(np.tile(v, (len(rows), 1))), join_with_gaps(rows))
    )
    return line(x, y, tone, name, **style)


def _peak_marks(x: ArrayLike, y: ArrayLike, name: str, size: float) -> Trace:
    """Pointers from above, so that a population on its peak does not hide it."""
    trace = points(x, y, "ink", name, symbol="arrow", size=size)
    trace["marker"] |= {"angle": 180, "standoff": 0.6 * size}
    return trace


def _population(x: ArrayLike, y: ArrayLike, name: str, size: float) -> Trace:
    trace = points(x, y, "allele", name, symbol="diamond", size=size)
    trace["marker"]["line"] = {"color": colour("paper"), "width": 1}
    return trace


def _attractor_traces(landscapes: Landscapes, v: Array, *, below_peak: bool) -> list[Trace]:
    phases, pinned, _ = landscapes
    curves, peaks = phases.below_peaks(v) if below_peak else phases.curves, phases.peaks
    count = len(curves)
    if count > 2:
        data = [_curve(v, curves, "phase-1", phases.name, width=2 if count < 5 else 1)]
    else:
        names = phases.two_cycle_names() if count == 2 else [phases.name]
        data = [_curve(v, curves[i, None], f"phase-{i + 1}", n) for i, n in enumerate(names)]
        for i, trace in enumerate([] if below_peak else data):
            trace |= {"fill": "tozeroy", "fillcolor": colour(f"phase-{i + 1}-wash")}
    if pinned:
        rows = pinned.below_peaks(v) if below_peak else pinned.curves
        data.insert(0, _curve(v, rows, "muted", "Pinned run", width=5, opacity=0.25))
    size = 11 if count < 5 else 7
    return [
        *data,
        _peak_marks(peaks.peak_v, peaks.peak_fitness * (not below_peak), "Peak", size - 1),
        _population(peaks.u, phases.population_fitness(below_peak=below_peak), "Population", size),
    ]


def _add_playback(figure: Figure, playback: Phases, v: Array, *, below_peak: bool) -> None:
    peaks, fitness = playback.peaks, playback.population_fitness(below_peak=below_peak)[:, None]
    curves = playback.below_peaks(v) if below_peak else playback.curves
    frames: list[dict[str, Any]] = [
        {"y": curves, "across": v},
        {"trail": _TRAIL_STEPS},
        {"x": peaks.peak_v[:, None], "y": peaks.peak_fitness[:, None] * (not below_peak)},
        {"x": peaks.u[:, None], "y": fitness},
    ]
    curve = line([], [], "ink", width=2.5) | NOW
    curve["line"]["shape"] = "spline"
    if not below_peak:
        curve |= {"fill": "tozeroy", "fillcolor": colour("phase-1-wash")}
    # Dots alone: a line between the phases of a cycle would zigzag over the whole hill.
    trail = line([], [], "allele", opacity=0.4)
    trail |= {"name": "Trail", "mode": "markers", "marker": marker("allele", "circle", 5)}
    peak = _peak_marks([], [], "", 11) | {"legendgroup": "Peak"}
    moving = curve, trail, peak, _population([], [], "", 16) | {"legendgroup": "Population"}
    for trace, frame in zip(moving, frames, strict=True):
        figure.add_moving(trace | {"meta": {"played": True}}, **frame)
    figure.behaviour["dimWhilePlaying"] = True


def _alt_text(peaks: Peaks) -> str:
    columns = (values[:4].tolist() for values in (peaks.u, peaks.peak_v, peaks.peak_fitness))
    return " ".join(
        f"Peak {peak_fitness:.4g} at {v:.4f}, population at {u:.4f}."
        for u, v, peak_fitness in zip(*columns, strict=True)
    )


def _shape(phases: Phases) -> str:
    peak_v = phases.peaks.peak_v.tolist()
    is_hill = all(0 < v < 1 for v in peak_v)
    if len(peak_v) == 1:
        return "One curve, a hill." if is_hill else "One curve."
    curves = f"{len(peak_v)} curves{', each a hill' if is_hill else ''}"
    return f"{curves}: the landscape rocks from step to step."


def whole(landscapes: Landscapes) -> Figure:
    phases, _, playback = landscapes
    assert phases.scenario.model.landscape
    symbol = phases.scenario.model.landscape.symbol
    data = _attractor_traces(landscapes, _V, below_peak=False)
    data.append(guide([0, 1], [1, 1], f"{symbol} = 1", showlegend=False))
    values = [trace["y"] for trace in data]
    figure = make_figure(
        data,
        axis(_X_TITLE, [-0.015, 1.015]),
        axis(f"Fitness {symbol} (a step)", axis_range(values, pad=0.16)),
        lambda: f"Fitness against strategy. {_shape(phases)} {_alt_text(phases.peaks)}",
    )
    if playback:
        _add_playback(figure, playback, playback.grid, below_peak=False)
        figure.behaviour["widensForPlayback"] = True
    return figure


def _frequency_label(u: float, peak_v: float, axis_width: float, *, is_above: bool) -> str:
    """Spaces move it clear of its own slope: downhill if it is above, and uphill if below."""
    text, spaces = f"{u:.4f}", "\N{NO-BREAK SPACE}" * 5
    if abs(u - peak_v) < 0.05 * axis_width:
        return text
    return spaces + text if is_above == (u > peak_v) else text + spaces


def magnified(landscapes: Landscapes) -> Figure:
    """Each curve is lowered by its own peak: the peaks differ a thousand times more than this."""
    phases, _, playback = landscapes
    peaks, fitness = phases.peaks, phases.population_fitness(below_peak=True)
    marks = peaks.u.tolist() + peaks.peak_v.tolist()
    low, high = min(marks), max(marks)
    margin = max(0.4 * (high - low), 0.01)
    left, right = max(low - margin, 0), min(high + margin, 1)
    v = left + (right - left) * _V
    data = _attractor_traces(landscapes, v, below_peak=True)
    deepest = -min(float(np.fmin.reduce(trace["y"])) for trace in data[:-2])
    depth = min(deepest, max(-2.2 * float(fitness.min()), 0.3 * deepest)) or 1e-6
    if len(fitness) <= 2:
        above = (fitness == fitness.max()) & (len(fitness) == 2)
        data[-1] |= {
            "mode": "markers+text",
            "text": [
                _frequency_label(u, peak_v, right - left, is_above=up)
                for u, peak_v, up in zip(
                    peaks.u.tolist(), peaks.peak_v.tolist(), above, strict=True
                )
            ],
            "textposition": ["top center" if up else "bottom center" for up in above],
            "textfont": {"color": colour("allele"), "shadow": "auto"},
        }
    figure = make_figure(
        data,
        axis(_X_TITLE, [left - 0.02 * (right - left), right + 0.02 * (right - left)]),
        axis("Below the peak", [-1.05 * depth, 0.3 * depth], tickformat=".2~g", nticks=5),
        lambda: f"The top of each landscape, magnified. {_alt_text(peaks)}",
        margin={"l": 78},
    )
    figure.behaviour["magnifies"] = True
    if playback:
        _add_playback(figure, playback, v[::5], below_peak=True)
    return figure


@lru_cache(32)
def genotype_curve(rate: GenotypeRate, rates: tuple[float, ...], start: float) -> Figure:
    """Cached, because most sliders leave it as it is."""
    curve = rate.curve(dict(zip(rate.names, rates, strict=True)), ARRAYS)
    values, u0 = curve(_V)[0], np.array([start])
    data = [
        line(_V, values, "phase-1"),
        points([0, 0.5, 1], rates, "ink", "Genotypes"),
        points(u0, curve(u0)[0], "allele", "Start", symbol="diamond-open", size=9),
    ]
    x = axis("Strategy v", [-0.05, 1.05], tickvals=[0, 0.5, 1], ticktext=list(GENOTYPES.values()))
    y = axis(f"{subscripted(rate.symbol)} (a step)", axis_range([values], pad=0.15), nticks=4)
    listed = ", ".join(
        f"{x:g} for {name}" for x, name in zip(rates, GENOTYPES.values(), strict=True)
    )
    return replace(make_figure(data, x, y, f"{rate.meaning}: {listed}."), is_cached=True)
