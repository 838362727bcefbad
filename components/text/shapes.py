"""A chart's curves in words, for those who cannot see them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ...data.experiment import Observed
from ...model.analysis.shape import Form, Shape, agreement, shape_of
from ...model.core.arithmetic import Array
from ...model.core.definition import Variable
from ...model.core.runs import Run
from .grammar import join_sentences
from .numbers import format_number


def _number(value: float) -> str:
    return format_number(value, 3)


def _between(low: float, high: float) -> str:
    least, most = _number(low), _number(high)
    return f"at {least}" if least == most else f"between {least} and {most}"


def _swings_phrase(shape: Shape, units: str) -> str:
    envelope = {-1: "narrowing ", 0: "", 1: "widening "}[shape.envelope]
    if shape.period is None:
        return f"{envelope}irregular swings {_between(*shape.later)}"
    rhythm = f"with a peak about every {format_number(shape.period, 2)} {units}"
    return f"{envelope or 'uneven '}swings {_between(*shape.later)}, {rhythm}"


def _phrase(shape: Shape, start: float, unit: str, units: str) -> str:
    first, last, since = (
        _number(shape.first),
        _number(shape.last),
        f"{unit} {format_number(shape.since)}",
    )
    trend = f"a {'rise' if shape.last > shape.first else 'fall'} from {first}"
    has_peak = shape.high > 1.1 * abs(shape.first)
    peak = f", by way of a peak of {_number(shape.high)}," if has_peak else ""
    lead_in = f"a start at {first}, then from {since} " if shape.since > start else ""
    match shape.form:
        case Form.STEADY:
            return f"steady {_between(shape.low, shape.high)}"
        case Form.DIES_OUT:
            return f"dying out from {first}{peak} to stay at zero from {since}"
        case Form.DWINDLES:
            return f"dwindling from {first}{peak} to {last}, and still falling"
        case Form.CYCLE:
            return f"{lead_in}a cycle roughly {_between(*shape.later)}, repeating every {shape.period:g} {units}"
        case Form.LEVELS_OFF if not shape.turns:
            return f"{trend} that levels off near {last} by {since}"
        case Form.LEVELS_OFF:
            way = f"{'swings' if shape.turns > 1 else 'a turn'} {_between(shape.low, shape.high)}"
            return f"a start at {first} and {way}, levelling off near {last} by {since}"
        case Form.TREND:
            return f"{trend} to {last}"
        case Form.SLOWING:
            return f"{trend} to {last} that slows towards the end"
        case Form.EXPLODES:
            return f"ever faster growth from {first} to {last}, still speeding up"
        case Form.ONE_TURN if shape.later[1] > max(shape.first, shape.last):
            return f"a rise from {first} to {_number(shape.later[1])} at {since}, then a fall to {last}"
        case Form.ONE_TURN:
            return f"a fall from {first} to {_number(shape.later[0])} at {since}, then a rise to {last}"
        case Form.SWINGS:
            return f"{lead_in or f'a start at {first}, then '}{_swings_phrase(shape, units)}, ending at {last}"
    return f"ups and downs {_between(shape.low, shape.high)}, from {first} to {last}"


def shape_phrase(time: ArrayLike, values: ArrayLike, unit: str, units: str = "") -> str:
    """As in "a rise from 0.02 that levels off near 0.6 by week 40". `units` is an irregular plural."""
    shape = shape_of(time, values)
    if shape is None:
        return "nothing to draw"
    start, end = shape.span
    if start == end:
        return f"{_number(shape.first)} at {unit} {start:g}"
    phrase = _phrase(shape, start, unit, units or f"{unit}s")
    ends_early = end < np.asarray(time).item(-1)
    return f"{phrase}, with nothing drawn after {unit} {end:g}" if ends_early else phrase


def describe_series(
    label: str, time: ArrayLike, values: ArrayLike, unit: str, events: Sequence[float] = ()
) -> str:
    """A sentence. `events` are the times of interventions, each just after that time's census."""
    times, series = np.asarray(time), np.asarray(values)
    shown = [event for event in events if times[0] <= event < times[-1]]
    if not shown:
        return f"{label}: {shape_phrase(times, series, unit)}."
    first, last = min(shown), max(shown)
    parts = {
        f"up to the intervention at {unit} {first:g}": times <= first,
        "after it": times > last,
    }
    if first < last:
        parts = {
            f"up to the first intervention, at {unit} {first:g}": times <= first,
            "while they go on": (times > first) & (times <= last),
            f"after the last, at {unit} {last:g}": times > last,
        }
    phrases = [
        f"{when}, {shape_phrase(times[part], series[part], unit)}" for when, part in parts.items()
    ]
    return f"{label}: {'; '.join(phrases)}."


def describe_values(run: Run, label: str, values: Array) -> str:
    """A sentence on the shape of something that has a value at each of the run's times."""
    clock = run.scenario.model.clock
    events = [clock.time_at(step) for step in run.scenario.schedule]
    return describe_series(label, run.time[: len(values)], values, clock.unit, events)


def describe_run(run: Run, variables: Sequence[Variable]) -> str:
    """A sentence for each variable."""
    return join_sentences(*(describe_values(run, v.label, run[v.name]) for v in variables))


def describe_agreement(
    time: ArrayLike,
    curve: ArrayLike,
    at: ArrayLike,
    observed: ArrayLike,
    low: ArrayLike = np.nan,
    high: ArrayLike = np.nan,
    *,
    unit: str = "week",
    subject: str = "Observations",
    against: str = "the model",
) -> str:
    """How the observations lie about a curve, or nothing if it reaches none of them."""
    facts = agreement(time, curve, at, observed, low, high)
    if facts is None:
        return ""
    when, seen, expected = facts.worst
    widest = f"{_number(seen)} against {_number(expected)} at {unit} {when:g}"
    if facts.count == 1:
        gaps = f"{subject}, beside {against}: only one, {widest}."
    elif not facts.mean_gap:
        gaps = f"{subject}: all {facts.count:,} match {against}."
    else:
        gaps = (
            f"{subject}: {facts.above:,} of {facts.count:,} above {against} and {facts.below:,} "
            f"below, by {format_number(facts.mean_gap, 2)} on average. The widest gap is {widest}."
        )
    bars = f"Error bars that reach {against}: {facts.within_bars} of {facts.with_bars}."
    return join_sentences(gaps, bars if facts.with_bars else "")


def describe_observed(run: Run, variable: Variable, series: Observed | None, **wording: str) -> str:
    """How the observations lie about the run, if there are any."""
    if series is None:
        return ""
    subject = "Observed adults" if variable.is_count else "Observed frequencies"
    return describe_agreement(
        run.time, run[variable.name], series.week, series.value, series.low, series.high,
        **{"unit": run.scenario.model.clock.unit, "subject": subject} | wording,
    )  # fmt: skip
