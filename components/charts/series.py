"""Time series: a run, with observations and other runs laid over it."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ...data import experiment
from ...data.experiment import Observed
from ...model.core.arithmetic import Array
from ...model.core.definition import Clock, Model, Variable
from ...model.core.runs import Run
from ..text.grammar import join_sentences
from ..text.shapes import describe_observed, describe_run
from .figure import (
    MARKERS,
    Description,
    Figure,
    Trace,
    axis,
    axis_range,
    colour,
    compact,
    count_axis,
    line,
    make_figure,
    marker,
    points,
    value_axis,
)
from .jumps import path

NOW: Trace = {"name": "Now"}
"""For a trace that playback moves. It enters the legend only then."""
_MARKED_UP_TO = 80
_CENSUS_NAMES = {"larvae": "L", "pupae": "P", "adults": "A", "allele": "u"}
# Warm with the + allele and cool without it, so that the two groups show at a glance.
TREATMENT_TONES = {
    "one_female": "series-6",
    "three_females": "phase-2",
    "three_pairs": "series-3",
    "control": "series-4",
    "adults_removed": "series-5",
    "immatures_removed": "series-1",
    "adults_added": "adults",
}
_DASHES = (
    "dash",
    "dot",
    "dashdot",
    "longdash",
    "longdashdot",
    "2px,2px",
    "8px,2px,2px,2px,2px,2px",
)


def _shares_a_colour(model: Model, variable: Variable) -> bool:
    return next(v for v in model.variables if v.role == variable.role) is not variable


def in_both(pinned: Run | None, variables: Sequence[Variable]) -> list[Variable]:
    """A pinned run may be of other equations, with only some of these variables."""
    return [v for v in variables if pinned and v.name in pinned.scenario.model.variable]


def modelled(
    run: Run, variable: Variable, name: str = "", read: Callable[[Run], Array] | None = None,
    **properties: Any,
) -> Trace:  # fmt: skip
    """`read` gives something to draw in the variable's style, in place of its own values."""
    prominent = variable.role in ("adults", "allele") or len(run.scenario.model.variables) < 3
    width = 2 if prominent else 1.1
    trace = line(
        *path(run, read or variable.name), variable.role, name or variable.label, width=width
    )
    if variable.is_signed and _shares_a_colour(run.scenario.model, variable):
        trace["line"]["dash"] = "dash"
    if len(run.time) <= _MARKED_UP_TO:
        size = 7 if variable.role in ("larvae", "allele") else 5.5
        trace |= {
            "mode": "lines+markers",
            "marker": marker(variable.role, MARKERS[variable.role], size),
        }
    return trace | properties


@lru_cache(128)
def observed(series: Observed, role: str, name: str, tone: str = "ink", **properties: Any) -> Trace:
    bars = {
        "array": compact(np.nan_to_num(series.high - series.value)),
        "arrayminus": compact(np.nan_to_num(series.value - series.low)),
        "color": colour(tone),
        "thickness": 1,
        "width": 0,
    }
    symbol = f"{MARKERS[role]}-open"
    return points(
        series.week, series.value, tone, name, symbol=symbol, size=7.5, error_y=bars, **properties
    )


@lru_cache(128)
def observations(variable: Variable, treatment: str, last_week: float) -> Observed | None:
    read = {"adults": experiment.adults, "allele": experiment.allele_frequency}.get(variable.role)
    series = read(treatment).between(0, last_week) if read else None
    return series if series and series.week.size else None


def observed_name(variable: Variable) -> str:
    return "Observed adults ± SE" if variable.is_count else "Observed, 95% interval"


def pinned_traces(pinned: Run, variables: Sequence[Variable]) -> list[Trace]:
    variables = in_both(pinned, variables)
    return [
        line(
            *path(pinned, v.name), v.role, "Pinned run", width=5, opacity=0.22,
            showlegend=v is variables[-1], legendgroup="pinned",
        )
        for v in variables
    ]  # fmt: skip


def overlay_traces(others: Sequence[Run], variable: Variable) -> list[Trace]:
    """Other treatments: each has a dash and a colour, which its observations share."""
    traces = []
    for other in others:
        model, treatment = other.scenario.model, other.scenario.preset
        i = list(model.presets).index(treatment)
        label, tone = model.presets[treatment].label, TREATMENT_TONES.get(treatment, "series-2")
        values = other[variable.name]
        traces.append(line(other.time, values, tone, label, dash=_DASHES[i], legendgroup=treatment))
        if series := observations(variable, treatment, other.time[-1]):
            trace = observed(
                series, variable.role, f"{label}, observed", tone, legendgroup=treatment
            )
            traces.append(trace | {"showlegend": False})
    return traces


@lru_cache(32)
def _time_range(first: float, last: float) -> tuple[float, ...]:
    return tuple(axis_range([[first, last]], pad=0.015))


def time_axis(clock: Clock, time: Array) -> dict[str, Any]:
    return axis(clock.title, list(_time_range(time.item(0), time.item(-1))))


def frequency_axis() -> dict[str, Any]:
    return axis("Frequency of +", [-0.04, 1.04], dtick=0.25)


def _observed_traces(
    run: Run, variables: Sequence[Variable], treatment: str | None
) -> tuple[list[Trace], list[Array]]:
    """A treatment's observations, and the tops of their error bars."""
    traces, tops = [], []
    for variable in variables:
        if treatment and (series := observations(variable, treatment, run.time[-1])):
            traces.append(observed(series, variable.role, observed_name(variable)))
            tops.append(series.high)
    return traces, tops


def _description(
    run: Run, variables: Sequence[Variable], treatment: str | None, pinned: Run | None
) -> Description:
    return lambda: join_sentences(
        "Simulated over time.",
        describe_run(run, variables),
        *(
            describe_observed(run, v, observations(v, treatment, run.time[-1]))
            for v in variables
            if treatment
        ),
        f"In the pinned run: {describe_run(pinned, shared[-1:])}"
        if pinned and (shared := in_both(pinned, variables))
        else "",
    )


def _signed_axis(run: Run, variables: Sequence[Variable], values: list[Array]) -> dict[str, Any]:
    """Logarithmic only for positive values that explode, when the early run would look empty."""
    few = len(variables) <= 3
    title = ", ".join(v.label for v in variables) if few else run.scenario.model.population
    top = np.max([run[v.name] for v in variables], axis=0)
    explodes = top[-1] > 1e4 * top[0] and top[-1] > 1e3 * top[: len(top) // 2 + 1].max()
    if not explodes or any((value <= 0).any() for value in values):
        return value_axis(title, values, from_zero=True)
    decades = axis_range([np.log10(value) for value in values], pad=0.03)
    return axis(f"{title} (log scale)", decades, type="log")


def time_series(
    run: Run,
    variables: Sequence[Variable],
    *,
    treatment: str | None = None,
    pinned: Run | None = None,
    beneath: Sequence[Trace] = (),
) -> Figure:
    """The variables over time, with a treatment's observations if one is named."""
    model = run.scenario.model
    data = pinned_traces(pinned, variables) if pinned else []
    data += [*beneath, *(modelled(run, v, "" if v.is_count else "Model") for v in variables)]
    observed_traces, tops = _observed_traces(run, variables, treatment)
    data += observed_traces
    if model.is_signed:
        y = _signed_axis(run, variables, [trace["y"] for trace in data])
    elif variables[0].is_count:
        y = count_axis(
            model.population, [*(trace["y"] for trace in data), *tops], run.starting_size
        )
    else:
        y = frequency_axis()
    x = time_axis(model.clock, run.time)
    return add_playback_and_census(
        make_figure(data, x, y, _description(run, variables, treatment, pinned)), run, variables
    )


def stacked(upper: Figure, lower: Figure) -> Figure:
    """Two time series as strips of one chart, each with a scale of its own."""
    listed = {trace.get("legendgroup") for trace in upper.data if trace["showlegend"]} - {None}
    data = [trace | {"yaxis": "y2"} for trace in upper.data] + [
        trace | {"showlegend": False} if trace.get("legendgroup") in listed else trace
        for trace in lower.data
    ]
    figure = make_figure(
        data,
        lower.layout["xaxis"],
        lower.layout["yaxis"] | {"domain": [0, 0.46], "nticks": 5},
        lambda: f"Upper strip: {upper.alt} Lower strip: {lower.alt}",
        yaxis2=upper.layout["yaxis"] | {"domain": [0.54, 1], "anchor": "x", "nticks": 5},
    )
    figure.behaviour |= lower.behaviour
    return figure


def stage_strips(
    run: Run,
    *,
    treatment: str | None,
    pinned: Run | None,
    beneath: Sequence[Trace],
    beneath_young: Sequence[Trace] = (),
) -> Figure:
    """Larvae and pupae in one strip, and below them the adults, whom their zigzag would bury."""
    model = run.scenario.model
    stages = [model.variables[i] for i in model.counts]
    young, adults = stages[:-1], stages[-1:]
    upper: list[Trace] = (
        [trace | {"showlegend": False} for trace in pinned_traces(pinned, young)] if pinned else []
    )
    upper += [*beneath_young, *(modelled(run, v, meta={"stage": v.role}) for v in young)]
    observed_traces, tops = _observed_traces(run, adults, treatment)
    lower = [
        *(pinned_traces(pinned, adults) if pinned else []),
        *beneath,
        modelled(run, adults[0], meta={"stage": "adults"}),
        *observed_traces,
    ]
    lower_axis = count_axis("Adults", [*(trace["y"] for trace in lower), *tops], run.starting_size)
    upper_axis = count_axis("Young", [trace["y"] for trace in upper], run.starting_size)
    strips = make_figure(
        [trace | {"yaxis": "y2"} for trace in upper] + lower,
        time_axis(model.clock, run.time),
        lower_axis | {"domain": [0, 0.52], "nticks": 6},
        _description(run, stages, treatment, pinned),
        yaxis2=upper_axis | {"domain": [0.58, 1], "anchor": "x", "nticks": 5},
    )
    census_stages = add_playback_and_census(strips, run, stages).behaviour["census"]["stages"]
    for name in "LP":
        census_stages[name]["strip"] = "2"
    return strips


def add_playback_and_census(figure: Figure, run: Run, variables: Sequence[Variable]) -> Figure:
    """Have a chart's lines grow in playback, and the user's census drawn on it."""
    figure.behaviour["cursor"] = True
    if run.scenario.model.clock.unit == "week":
        stages = {
            _CENSUS_NAMES[v.role]: {"tone": v.role, "symbol": MARKERS[v.role]} for v in variables
        }
        figure.behaviour["census"] = {
            "stages": stages,
            "first": float(run.time[0]),
            "last": float(run.time[-1]),
        }
    return figure
