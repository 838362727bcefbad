"""One-step forecasts against the counts, and diagnostics of the residuals."""

from statistics import NormalDist

import numpy as np

from ....model.arithmetic import Array
from ....model.fitting.cultures import STEP_WEEKS
from ....model.fitting.fit import Fit
from ....model.fitting.likelihood import forecast
from ....model.maps.life_cycle import STAGES
from ...charts.figure import (
    MARKERS,
    Figure,
    Trace,
    axis,
    empty,
    figure,
    guide,
    line,
    marker,
    plain,
    points,
    span,
)

MOST_DRAWN = 1500
_LAGS = 8


def _thinned(count: int) -> Array:
    return np.unique(np.rint(np.linspace(0, count - 1, min(count, MOST_DRAWN))).astype(int))


def forecasts(fit: Fit, place: int, stage: int) -> Figure:
    culture, variable = fit.cultures[place], STAGES[stage]
    if not culture.week.size:
        return empty("No counts in these weeks")
    data = fit.everything.take(fit.everything.culture == place)
    seen, guess = culture.counts[:, stage], forecast(fit.peak.rates, data)[stage]
    symbol, size = MARKERS[variable.role], 7 if len(seen) < 80 else 4
    counted = line(culture.week, seen, "ink", f"Counted in {plain(culture.name)}", width=0.7)
    traces = [
        counted | {"mode": "lines+markers", "marker": marker("ink", f"{symbol}-open", size)},
        points(data.week, guess, variable.role, "Forecast", symbol=symbol, size=size),
    ]
    x, y = (
        axis("Week", span([culture.week], pad=0.03)),
        axis(variable.label, span([seen, guess], zero=True)),
    )
    return figure(traces, x, y, f"{len(data)} forecasts, each from the census two weeks before.")


def _by_stage(x: Array, rows: Array) -> list[Trace]:
    size = 6 if len(x) < 200 else 3.5
    return [
        points(x, row, v.role, v.label, symbol=MARKERS[v.role], size=size, opacity=0.75)
        for v, row in zip(STAGES, rows, strict=True)
    ]


def residuals_over_time(fit: Fit) -> Figure:
    kept = _thinned(len(fit.likelihood.data))
    week, residuals = fit.likelihood.data.week[kept], fit.standardised[:, kept]
    x = axis("Week", span([week], pad=0.03))
    alt = f"{(np.abs(fit.standardised) > 2).mean():.0%} lie more than two standard deviations out."
    y = axis("Residual (SDs)", span([residuals, [-2, 2]]))
    return figure([guide(x["range"], [0, 0]), *_by_stage(week, residuals)], x, y, alt)


def quantiles(fit: Fit) -> Figure:
    count = len(fit.likelihood.data)
    kept = _thinned(count)
    normal = np.array([NormalDist().inv_cdf((i + 0.5) / count) for i in kept])
    residuals = np.sort(fit.standardised)[:, kept]
    ends = span([normal])
    alt = f"Residuals run from {residuals.min():.1f} to {residuals.max():.1f}; normal ones would reach {normal[-1]:.1f}."
    y = axis("Residual (SDs)", span([residuals, normal]))
    return figure(
        [guide(ends, ends), *_by_stage(normal, residuals)], axis("Normal quantile", ends), y, alt
    )


def autocorrelation(fit: Fit) -> Figure:
    lags, values = STEP_WEEKS * np.arange(1, _LAGS + 1), fit.autocorrelation(_LAGS)
    chance, ends = 1.96 / np.sqrt(len(fit.likelihood.data)), span([lags])
    limits = guide([*ends, np.nan, *ends], [chance, chance, np.nan, -chance, -chance])
    alt = f"{(np.abs(values) > chance).sum()} of {values.size} lie outside the 95% limits for independent noise."
    y = axis("Autocorrelation", span([values, [-2 * chance, 2 * chance]]), zeroline=True)
    return figure([limits, *_by_stage(lags, values)], axis("Lag (weeks)", ends, dtick=2), y, alt)
