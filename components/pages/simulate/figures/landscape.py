"""The fitness landscape, whole and magnified, and the genotypes' curves behind it."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .....model.analysis.landscape import Peaks, find_peaks, heights
from .....model.arithmetic import ARRAYS, Array
from .....model.maps.genotypes import GENOTYPES, GenotypeRate
from .....model.runs import LongRun, Run
from .....model.scenarios import Scenario
from ....charts.figure import (
    Figure,
    Trace,
    axis,
    colour,
    figure,
    guide,
    joined,
    line,
    points,
    span,
    subscripted,
)

_V = np.linspace(0, 1, 41)
_X_TITLE = "Strategy v (+ allele frequency)"
_SAMPLED_PHASES = 16


@dataclass(frozen=True)
class Phases:
    """Some states of a run, with the peaks of their landscapes."""

    scenario: Scenario
    states: Array
    peaks: Peaks
    name: str = ""

    @classmethod
    def at(cls, scenario: Scenario, states: Array, name: str = "") -> "Phases":
        return cls(scenario, states, find_peaks(scenario, states), name)

    @classmethod
    def in_the_long_run(cls, run: Run, fate: LongRun) -> "Phases":
        if fate.period:
            name = "Landscape" if fate.period == 1 else f"The {fate.period} phases"
            return cls.at(run.scenario, fate.states, name)
        if len(fate.states):
            name = f"{_SAMPLED_PHASES} late steps"
            return cls.at(run.scenario, fate.states[:_SAMPLED_PHASES], name)
        return cls.at(run.scenario, run.states[-1:], "At the end of the run")

    def fitness(self, v: Array, *, below_peak: bool) -> Array:
        curves = heights(self.scenario, self.states, v)
        return curves - self.peaks.peak_fitness[:, None] if below_peak else curves

    def place(self, *, below_peak: bool) -> Array:
        return np.asarray(self.peaks.fitness - self.peaks.peak_fitness * below_peak)


def _draw(
    phases: Phases, pinned: Phases | None, played: Phases | None, v: Array, *, below_peak: bool
) -> Figure:
    curves, peaks = phases.fitness(v, below_peak=below_peak), phases.peaks
    count = len(curves)

    def bundle(rows: Array, tone: str, name: str, **style: float) -> Trace:
        return line(joined(np.tile(v, (len(rows), 1))), joined(rows), tone, name, **style)  # type: ignore[arg-type]

    if count == 2:
        data = [line(v, curves[i], f"phase-{i + 1}", f"Phase {i + 1}") for i in range(2)]
    else:
        data = [bundle(curves, "phase-1", phases.name, width=2 if count < 5 else 1)]
    if pinned:
        rows = pinned.fitness(v, below_peak=below_peak)
        data.insert(0, bundle(rows, "muted", "Pinned run", width=5, opacity=0.25))
    size = 11 if count < 5 else 7
    tops = peaks.peak_fitness * (not below_peak)
    data.append(points(peaks.peak_v, tops, "ink", "Peak", symbol="circle-x-open", size=size + 2))
    place = phases.place(below_peak=below_peak)
    data.append(points(peaks.u, place, "allele", "Population", symbol="diamond", size=size))
    made = Figure(data, {}, "")
    curve, dot = {}, {}
    if played:
        curve = {"y": played.fitness(v, below_peak=below_peak), "across": v}
        dot = {"x": played.peaks.u[:, None], "y": played.place(below_peak=below_peak)[:, None]}
    made.add_moving(line([], [], "ink", width=3), **curve)
    made.add_moving(points([], [], "allele", symbol="diamond", size=17), **dot)
    made.behaviour["dimWhilePlaying"] = True
    return made


def _described(peaks: Peaks) -> str:
    return " ".join(
        f"Peak {top:.4g} at {v:.4f}, population at {u:.4f}."
        for u, v, top in list(zip(peaks.u, peaks.peak_v, peaks.peak_fitness, strict=True))[:4]
    )


def whole(phases: Phases, pinned: Phases | None, played: Phases | None) -> Figure:
    assert phases.scenario.model.landscape
    symbol = phases.scenario.model.landscape.symbol
    made = _draw(phases, pinned, played, _V, below_peak=False)
    made.data.append(guide([0, 1], [1, 1], f"{symbol} = 1"))
    values = [trace["y"] for trace in made.data]
    made.layout = {
        "xaxis": axis(_X_TITLE, [-0.02, 1.02]),
        "yaxis": axis(f"Fitness {symbol} (a step)", span(values, pad=0.1)),
    }
    if played:
        made.behaviour["playRange"] = span([*values, made.frames[0]["y"]])
    made.alt = f"Fitness against strategy. {_described(phases.peaks)}"
    return made


def magnified(phases: Phases, pinned: Phases | None, played: Phases | None) -> Figure:
    """Each curve is lowered by its own peak: the peaks differ a thousand times more than this."""
    peaks = phases.peaks
    low, high = float(min(*peaks.u, *peaks.peak_v)), float(max(*peaks.u, *peaks.peak_v))
    margin = max(0.4 * (high - low), 0.01)
    left, right = max(low - margin, 0), min(high + margin, 1)
    v = left + (right - left) * _V
    made = _draw(phases, pinned, played, v, below_peak=True)
    place = phases.place(below_peak=True)
    deepest = -min(
        float(np.fmin.reduce(t["y"])) for t in made.data if t["mode"] == "lines" and len(t["y"])
    )
    depth = min(deepest, max(-2.2 * float(place.min()), 0.3 * deepest)) or 1e-6
    if len(place) <= 2:
        above = (place == place.max()) & (len(place) == 2)
        made.data[-3] |= {
            "mode": "markers+text",
            "text": [f"{u:.4f}" for u in peaks.u],
            "textposition": ["top center" if up else "bottom center" for up in above],
            "textfont": {"color": colour("allele"), "shadow": "auto"},
        }
    made.layout = {
        "xaxis": axis(_X_TITLE, span([[left, right]], pad=0.02)),
        "yaxis": axis(
            "Fitness minus its peak", [-1.05 * depth, 0.16 * depth], tickformat=".2~g", nticks=5
        ),
        "margin": {"l": 78},
    }
    made.alt = f"The top of each landscape, magnified. {_described(peaks)}"
    return made


@lru_cache(32)
def genotype_curve(rate: GenotypeRate, rates: tuple[float, ...], start: float) -> Figure:
    """Remembered, because most sliders leave it as it is."""
    curve = rate.curve(dict(zip(rate.names, rates, strict=True)), ARRAYS)
    values, u0 = curve(_V)[0], np.array([start])
    data = [
        line(_V, values, "phase-1"),
        points([0, 0.5, 1], rates, "ink", "Genotypes"),
        points(u0, curve(u0)[0], "allele", "Start", symbol="diamond-open", size=9),
    ]
    x = axis("Strategy v", [-0.05, 1.05], tickvals=[0, 0.5, 1], ticktext=list(GENOTYPES.values()))
    y = axis(f"{subscripted(rate.symbol)} (a step)", span([values], pad=0.15), nticks=4)
    listed = ", ".join(
        f"{x:g} for {name}" for x, name in zip(rates, GENOTYPES.values(), strict=True)
    )
    return figure(data, x, y, f"{rate.meaning}: {listed}.")
