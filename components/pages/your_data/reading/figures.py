"""The cultures as they were read: a strip for each thing counted, and a line for each culture."""

from typing import Any

import numpy as np

from .....data.census import Census
from .....model.core.arithmetic import Array
from .....model.fitting.cultures import Culture
from .....model.maps.life_cycle import STAGES
from ....charts.figure import (
    MARKERS,
    Trace,
    axis,
    axis_range,
    escape_markup,
    line,
    make_figure,
    marker,
)
from ....charts.theme import Theme, apply_theme
from ....fit_report.timescale import Timescale
from ....text.shapes import shape_phrase

MOST_CULTURES_DRAWN = 100
MOST_POINTS = 4000
_MOST_MARKED = 600
_GAP = 0.05
_STRIPS = {stage.label: stage.role for stage in STAGES} | {"Total": "ink", "Allele": "allele"}


def _sample_cultures(census: Census) -> list[Culture]:
    """Whole cultures from all through the file, since thinning one could hide its cycle."""
    cultures = census.cultures
    capacity = MOST_POINTS * len(cultures) // sum(len(culture.week) for culture in cultures)
    count = max(min(len(cultures), MOST_CULTURES_DRAWN, capacity), 1)
    return [cultures[i] for i in np.linspace(0, len(cultures) - 1, count).round().astype(int)]


def thinning_note(census: Census) -> str:
    """Empty if everything is drawn."""
    sample, count, sentences = _sample_cultures(census), len(census.cultures), []
    if len(sample) < count:
        sentences.append(
            f"The plot has {len(sample)} of the {count:,} cultures, from first to last."
        )
    if any(len(culture.week) > MOST_POINTS for culture in sample):
        sentences.append(f"It stops at a culture’s {MOST_POINTS:,}th census.")
    return " ".join(sentences)


def _columns(culture: Culture, timescale: Timescale) -> Array:
    total = culture.week * np.nan if culture.total is None else culture.total
    time = culture.week * timescale.factor
    return np.vstack([time, culture.counts.T, total, culture.u])[:, :MOST_POINTS]


def _trace(label: str, unit: str, curves: list[tuple[str, Array]]) -> Trace:
    x, y = np.hstack([np.c_[curve, [np.nan] * 2] for _, curve in curves])
    tone, opacity = _STRIPS[label], 0.85 if len(curves) < 12 else 0.45
    trace = line(x, y, tone, label, width=1, opacity=opacity) | {
        "showlegend": False,
        "text": [
            escape_markup(name[:60]) for name, curve in curves for _ in range(curve.shape[1] + 1)
        ],
        "hovertemplate": f"%{{text}}, {unit} %{{x:.5~g}}: %{{y:.7~g}}<extra></extra>",
    }
    # A lone census has no line.
    if len(x) <= _MOST_MARKED or any(curve.shape[1] == 1 for _, curve in curves):
        symbol = f"{MARKERS.get(tone, 'circle')}-open"
        trace |= {"mode": "lines+markers", "marker": marker(tone, symbol, 6 if len(x) < 60 else 4)}
    return trace


def _describe(label: str, timescale: Timescale, curves: list[tuple[str, Array]]) -> str:
    """The range of all the cultures, and the shape of the first."""
    time, values = curves[0][1]
    shape = shape_phrase(time, values, timescale.singular, timescale.unit)
    if len(curves) == 1:
        return f"{label}: {shape}."
    every = np.concatenate([curve[1] for _, curve in curves])
    return f"{label}: from {every.min():g} to {every.max():g} in {len(curves)} cultures. In the first, {shape}."


def census_figure(census: Census, theme: Theme) -> dict[str, Any]:
    timescale = Timescale.of(census)
    unit = timescale.singular
    tables = [(c.name, _columns(c, timescale)) for c in _sample_cultures(census)]
    traces, sentences = [], []
    for i, label in enumerate(_STRIPS, 1):
        curves = [(name, table[[0, i]][:, np.isfinite(table[i])]) for name, table in tables]
        if curves := [(name, curve) for name, curve in curves if curve.size]:
            traces.append(_trace(label, unit, curves))
            sentences.append(_describe(label, timescale, curves))
    times = axis_range([table[0] for _, table in tables], pad=0.03)
    x = axis(unit.capitalize(), times, anchor="free", position=0)
    alt = " ".join(sentences)
    strips = {}
    for i, trace in enumerate(traces):
        number, height = str(i + 1) if i else "", (1 + _GAP) / len(traces)
        domain = [max(1 - (i + 1) * height + _GAP, 0), 1 - i * height]
        y = axis(
            trace["name"], axis_range([trace["y"]], pad=0.1, zero=True), domain=domain, nticks=4
        )
        trace["yaxis"] = f"y{number}"
        # `apply_theme` knows of two strips at most, so each is themed as a chart's only one.
        strips[f"yaxis{number}"] = apply_theme(make_figure([], x, y, ""), theme)["layout"]["yaxis"]
    themed = apply_theme(make_figure(traces, x, axis("", [0, 1]), alt), theme)
    return themed | {"layout": themed["layout"] | strips}
