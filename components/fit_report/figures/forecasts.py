"""The counts with the fit through them: over time, and from one count to the next."""

import numpy as np

from ....data.census import UNNAMED_CULTURE
from ....model.core.arithmetic import Array
from ....model.fitting.fit import Fit
from ....model.fitting.one_stage.families import forecast
from ....model.fitting.one_stage.pairs import series
from ....model.maps.life_cycle import STAGES
from ...charts.figure import (
    MARKERS,
    Figure,
    Trace,
    axis,
    axis_range,
    band,
    colour,
    compact,
    empty_figure,
    escape_markup,
    guide,
    line,
    make_figure,
    marker,
    points,
)
from ...text.grammar import count_of, join_sentences
from ...text.shapes import describe_agreement, shape_phrase
from ..timescale import Timescale
from .diagnostics import thinned_indices
from .stages import marker_size, stage_variables

_LONG_GAP = 1.5  # Steps.


def _missing_count_traces(fit: Fit, culture_index: int, stage: int, factor: float) -> list[Trace]:
    """Estimates of what was not counted, each with its 95% interval."""
    if not fit.reconstruction:
        return []
    chains, tone = fit.reconstruction.chains, STAGES[stage].role
    missing = (chains.culture == culture_index) & ~chains.counted[stage]
    if not missing.any():
        return []
    estimate, low, high = fit.reconstruction.band[:, stage, missing]
    bars: Trace = {"array": compact(high - estimate), "arrayminus": compact(estimate - low)}
    bars |= {"color": colour(tone), "thickness": 1, "width": 0}
    times, name = chains.week[missing] * factor, "Not counted: estimate"
    return [points(times, estimate, tone, name, symbol="x-thin-open", size=6, error_y=bars)]


def _forecast_line(times: Array, expected: Array, step: float, tone: str) -> Trace:
    """Broken where a step has no forecast, since a straight line could skip a peak."""
    breaks = np.flatnonzero(np.diff(times) > _LONG_GAP * step) + 1
    x, y = (np.insert(values.astype(float), breaks, np.nan) for values in (times, expected))
    style = {"mode": "lines+markers", "marker": marker(tone, "circle", 6 if breaks.size else 3)}
    return line(x, y, tone, "Forecast", width=2 if len(times) < 80 else 1.2) | style


def counts_and_forecasts(fit: Fit, culture_index: int, stage: int, timescale: Timescale) -> Figure:
    culture, variable = fit.cultures[culture_index], stage_variables(fit)[stage]
    if not culture.week.size:
        return empty_figure(f"No counts in these {timescale.unit}")
    times = culture.week * timescale.factor
    counts = culture.counts[:, stage] if fit.is_lpa else series(culture, fit.stages[stage])
    forecasts = fit.everything.take(fit.everything.culture == culture_index)
    forecasts = forecasts.take(np.argsort(forecasts.time, kind="stable"))
    forecasts = forecasts.take(np.isfinite(forecasts.after[stage]))
    ends, expected = forecasts.time * timescale.factor, forecasts.expected[stage]
    traces = _missing_count_traces(fit, culture_index, stage, timescale.factor)
    extent = [counts, expected, *(t["y"] + t["error_y"]["array"] for t in traces)]
    alt = [f"Not counted, and estimated: {count_of(len(t['x']), 'number')}." for t in traces]
    if np.isfinite(counts).any():
        is_unnamed = len(fit.cultures) == 1 and culture.name == UNNAMED_CULTURE
        name = "Counted" if is_unnamed else f"Counted in {escape_markup(culture.name)}"
        symbol = MARKERS[variable.role]
        counted = points(
            times, counts, "ink", name, symbol=symbol, size=7 if len(times) < 80 else 4
        )
        step = fit.step * timescale.factor
        traces = [_forecast_line(ends, expected, step, variable.role), counted, *traces]
        unit, is_forecast = timescale.singular, np.isin(times, ends)
        alt = [
            f"{count_of(len(ends), 'forecast')}, each from the counts before it.",
            f"Counted: {shape_phrase(times, counts, unit, timescale.unit)}.",
            describe_agreement(
                ends, expected, times[is_forecast], counts[is_forecast],
                unit=unit, subject="Counts", against="the forecast",
            ),
            *alt,
        ]  # fmt: skip
    if not traces:
        return empty_figure("Not counted in this culture")
    x = axis(timescale.singular.capitalize(), axis_range([times], pad=0.03))
    y = axis(variable.label, axis_range(extent, zero=True))
    return make_figure(traces, x, y, join_sentences(*alt))


def return_map(fit: Fit, timescale: Timescale) -> Figure:
    """Of a model of one count."""
    pairs, (variable,) = fit.data.take(thinned_indices(len(fit.data))), stage_variables(fit)
    (before,), (after,) = pairs.before, pairs.after
    grid = np.linspace(0, 1.03 * before.max(), 200)
    curve = forecast(fit.model, fit.rates, grid)
    (low,), (high,) = fit.noise_band(curve[None])
    traces = [
        band(grid, low, high, variable.role, "95% of the noise", 0.14),
        guide(grid[[0, -1]], grid[[0, -1]], "No change"),
        points(before, after, "ink", "Counted", symbol="circle-open", size=marker_size(len(pairs))),
        line(grid, curve, variable.role, "Fitted"),
    ]
    step, clipped_curve = timescale.duration(fit.step), np.minimum(curve, 2 * after.max())
    y = axis(f"{variable.label} {step} later", axis_range([after, clipped_curve], zero=True))
    alt = (
        f"{len(pairs):,} counts against those {step} later. "
        f"The fitted curve: {shape_phrase(grid, curve, 'count')}."
    )
    return make_figure(traces, axis(variable.label, axis_range([grid], pad=0.01)), y, alt)
