"""Estimates with their intervals, a row for each: the rates of a fit, or of its treatments."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ....model.core.options import Parameter
from ....model.fitting.comparison import Comparison
from ....model.fitting.fit import Fit
from ....model.fitting.intervals import Interval
from ....model.fitting.state_space import TREATED_DEATHS
from ...charts.figure import (
    Figure,
    Trace,
    axis,
    colour,
    compact,
    escape_markup,
    make_figure,
    points,
    subscripted,
)
from ...text.numbers import format_estimate, format_number
from ...text.parameters import parameter_label, parameter_markup
from ..options import rate_parameters, treatment_labels
from ..published import published_rate
from ..tables import estimates

_LABELS_BETWEEN = 0.35, 0.65  # So that a centred label fits on a phone.
_MOST_LABELLED_ROWS = 12
_LINE_LENGTH = 23


@dataclass(frozen=True)
class _Row:
    tick: str
    """In Plotly's markup."""
    name: str
    estimate: float
    limits: tuple[float, float]
    """The estimate twice, if there is no interval to draw."""
    label: str
    published: float = math.nan


def _row(tick: str, name: str, estimate: float, interval: Interval | None) -> _Row:
    if not interval:
        return _Row(tick, name, estimate, (estimate, estimate), format_estimate(estimate))
    if not interval.identified:
        return _Row(tick, name, math.nan, (math.nan, math.nan), "not identified")
    limits = interval.low, interval.high
    return _Row(tick, name, estimate, limits, format_estimate(estimate, *limits))


def _span(rows: Sequence[_Row]) -> float:
    """What the chart's width stands for, in rows that share a scale."""
    values = np.array([[*row.limits, row.estimate, row.published] for row in rows])
    return float(np.abs(values[np.isfinite(values)]).max(initial=0)) or 1.0


def _hover(texts: list[str]) -> Trace:
    return {"hovertext": texts, "hovertemplate": "%{hovertext}"}


def _written(x: ArrayLike, y: ArrayLike, texts: list[str], tone: str) -> Trace:
    style = {"text": texts, "textposition": "top center", "textfont": {"color": colour(tone)}}
    return points(x, y, tone) | {"mode": "text"} | style


def _description(row: _Row) -> str:
    if math.isnan(row.published):
        return f"{row.name}: {row.label}."
    return f"{row.name}: {row.label}; {format_number(row.published)} in the cos strain."


def _figure(groups: Sequence[Sequence[_Row]], headings: Sequence[str] = ()) -> Figure:
    """The rates differ a thousandfold, so each group of rows has its own scale, from zero."""
    rows = [row for group in groups for row in group]
    group_of = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    places = -np.arange(len(rows), dtype=float) - group_of * bool(headings)
    # A lone group's scale can be shown on the axis.
    is_shared = len(groups) == 1
    width = _span(rows) if is_shared else 1.0
    spans = np.array([_span(group) for group in groups])[group_of] / width
    x, low, high, published = (
        np.array([[r.estimate, *r.limits, r.published] for r in rows]).T / spans
    )
    bars: Trace = {"array": compact(high - x), "arrayminus": compact(x - low)}
    bars |= {"color": colour("accent"), "thickness": 3, "width": 0}
    labels = [row.label for row in rows]
    name = "Estimate, 95% interval"
    traces = [points(x, places, "accent", name, size=9, error_x=bars) | _hover(labels)]
    if len(rows) + len(headings) <= _MOST_LABELLED_ROWS:
        label_x = width * np.clip(np.nan_to_num(x / width, nan=0.5), *_LABELS_BETWEEN)
        traces.append(_written(label_x, places + 0.12, labels, "ink"))
    if np.isfinite(published).any():
        marks = points(published, places, "ink", "cos strain (1995)", symbol="diamond-open", size=8)
        traces.append(marks | _hover([format_number(row.published) for row in rows]))
    if headings and not is_shared:
        tops = places[np.diff(group_of, prepend=-1) > 0] + 0.7
        traces.append(
            _written(np.full(len(tops), 0.5), tops, [f"<b>{h}</b>" for h in headings], "ink")
        )
    limits = [-0.03 * width, 1.04 * width]
    if is_shared:
        x_axis = axis(headings[0] if headings else "", limits)
    else:
        x_axis = axis("Each rate on its own scale", limits, tickvals=[0], ticktext=["0"])
    y_axis = axis(
        "",
        [places[-1] - 0.5, 1.5 if headings and not is_shared else 0.7],
        tickvals=places.tolist(),
        ticktext=[row.tick for row in rows],
        automargin=True,
    )
    return make_figure(traces, x_axis, y_axis, " ".join(map(_description, rows)))


def _rate_tick(name: str, parameter: Parameter) -> str:
    meaning = "Treated adults’ deaths" if name == TREATED_DEATHS else parameter.meaning
    return "<br>".join(
        map(subscripted, textwrap.wrap(f"{meaning} ({parameter.symbol})", _LINE_LENGTH))
    )


def _rate_row(fit: Fit, name: str, estimate: float, interval: Interval | None) -> _Row:
    parameter = rate_parameters(fit)[name]
    row = _row(_rate_tick(name, parameter), parameter.meaning, estimate, interval)
    if name in fit.plan.held:
        row = replace(row, label=f"held at {format_number(estimate)}")
    return replace(row, published=published_rate("cos", name)) if fit.is_lpa else row


def intervals_figure(fit: Fit) -> Figure:
    """Before the intervals are ready, an inseparable rate is already known to have none."""
    unidentified = dict.fromkeys(fit.inseparable, Interval(0, 0, False))
    return _figure(
        [
            [_rate_row(fit, name, value, unidentified.get(name, interval))]
            for name, (value, interval) in estimates(fit).items()
        ]
    )


def _treatment_tick(treatment: str) -> str:
    """A long name loses its middle, since treatments often differ only at one end."""
    half = _LINE_LENGTH // 2
    is_long = len(treatment) > _LINE_LENGTH
    return escape_markup(f"{treatment[:half]}…{treatment[-half:]}" if is_long else treatment)


def treatments_figure(comparison: Comparison, fit: Fit) -> Figure:
    parameters = {name: rate_parameters(fit)[name] for name in comparison.estimates}
    labels = treatment_labels(fit)
    groups = [
        [
            _row(
                _treatment_tick(labels[treatment]),
                f"{parameter_label(parameter)} in {labels[treatment]}",
                x.value,
                x.interval,
            )
            for treatment, x in comparison.estimates[name].items()
        ]
        for name, parameter in parameters.items()
    ]
    return _figure(groups, [parameter_markup(parameter) for parameter in parameters.values()])
