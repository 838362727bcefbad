"""Figures as plain dictionaries, which are some thirty times quicker to make than `go.Figure`.

Colours are CSS variables, which `theme.py` fills in from the user's theme.
"""

import html
import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from propcache.api import cached_property

from ...model.core.arithmetic import Array

Trace = dict[str, Any]
Description = str | Callable[[], str]
AXES = ("xaxis", "yaxis", "yaxis2")
_SINGLE = np.dtype(np.float32)
_NAMED = {"showlegend": True, "hovertemplate": "%{x:.5~g}, %{y:.5~g}"}
_UNNAMED = {"showlegend": False, "hoverinfo": "skip"}

MARKERS = {
    "eggs": "hexagon",
    "larvae": "triangle-up",
    "pupae": "square",
    "adults": "circle",
    "allele": "diamond",
    # For variables that have only a colour.
    "series-1": "circle",
    "series-2": "triangle-up",
    "series-3": "square",
    "series-4": "circle",
    "series-5": "diamond",
    "series-6": "triangle-down",
    "series-7": "hexagon",
}


@dataclass
class Figure:
    data: list[Trace]
    layout: dict[str, Any]
    description: Description
    """What it shows, for those who cannot see it. A preview never calls a function given here."""
    frames: list[dict[str, Any]] = field(default_factory=list)
    """For playback: a trace's index with its `x` and `y` at each step, or points to `reveal`.

    With `trail`, it shows that many of the last trace's points, up to the present one.
    """
    behaviour: dict[str, Any] = field(default_factory=dict)
    """For playback, `cursor`, `dimWhilePlaying` and `widensForPlayback`.

    For what is added to it later, `parameters`, `census` and `magnifies`.
    """
    is_cached: bool = False
    """If so it is never changed, and so is themed only once for each theme."""

    @cached_property
    def themed(self) -> dict[tuple[bool, ...], dict[str, Any]]:
        return {}

    @cached_property
    def alt(self) -> str:
        return self.description if isinstance(self.description, str) else self.description()

    def __getstate__(self) -> dict[str, Any]:
        """A helper process can send words, but not a closure."""
        return vars(self) | {"description": self.alt}

    def for_preview(self) -> "Figure":
        return self if isinstance(self.description, str) else replace(self, description="")

    def add_moving(self, trace: Trace, **frames: Any) -> None:
        """Add a trace that only playback fills. A preview has no frames, or empty ones."""
        arrays = {k: compact(v) for k, v in frames.items() if isinstance(v, np.ndarray)}
        if frames and all(array.size for array in arrays.values()):
            self.frames.append({"trace": len(self.data), **frames, **arrays})
        self.data.append(trace)


def colour(name: str) -> str:
    return f"var(--{name})"


def escape_markup(text: str) -> str:
    """A user's text, made safe from Plotly's tags and templates, and from the theme's colours."""
    return html.escape(text, quote=False).replace("%{", "%&#123;").replace("var(--", "var&#40;--")


def subscripted(symbol: str) -> str:
    return re.sub(r"_(\w+)", r"<sub>\1</sub>", symbol)


def compact(values: ArrayLike) -> Array:
    """Single precision halves the bytes sent, and is still far finer than a pixel.

    An array that is compact already is not copied, so never write to the result.
    """
    if isinstance(values, np.ndarray) and values.dtype is _SINGLE and values.flags.c_contiguous:
        return values
    array = np.asarray(values, dtype=float)
    # One quick sum clears nearly every array. Single precision spans about 1e-38 to 1e38.
    fits_float32 = not array.size or 1e-60 < np.vdot(array, array) < 1e74
    if not fits_float32:
        largest = np.fmax.reduce(np.abs(array), axis=None)
        fits_float32 = largest == 0 or 1e-30 < largest < 1e37
    return array.astype(_SINGLE if fits_float32 else float, order="C")


def join_with_gaps(rows: Array) -> Array:
    """Several curves as one, with a gap after each."""
    return np.hstack([rows, np.full((len(rows), 1), np.nan)]).ravel()


def _scatter(x: ArrayLike, y: ArrayLike, name: str, mode: str, properties: dict[str, Any]) -> Trace:
    trace = {"type": "scatter", "mode": mode, "x": compact(x), "y": compact(y), "name": name}
    return {**trace, **(_NAMED if name else _UNNAMED), **properties}


def line(
    x: ArrayLike, y: ArrayLike, tone: str, name: str = "", *, width: float = 2, dash: str = "solid",
    **properties: Any,
) -> Trace:  # fmt: skip
    style = {"color": colour(tone), "width": width, "dash": dash}
    return _scatter(x, y, name, "lines", {"line": style} | properties)


def marker(tone: str, symbol: str, size: float) -> dict[str, Any]:
    style: dict[str, Any] = {"color": colour(tone), "symbol": symbol, "size": size}
    return style | ({"line": {"width": 1.4}} if symbol.endswith("open") else {})


def points(
    x: ArrayLike, y: ArrayLike, tone: str, name: str = "", *, symbol: str = "circle",
    size: float = 7, **properties: Any,
) -> Trace:  # fmt: skip
    return _scatter(x, y, name, "markers", {"marker": marker(tone, symbol, size)} | properties)


def guide(x: ArrayLike, y: ArrayLike, name: str = "", **properties: Any) -> Trace:
    """A thin reference line."""
    return line(x, y, "muted", name, width=1, dash="dash", **properties)


def band(x: Array, low: Array, high: Array, tone: str, name: str, opacity: float) -> Trace:
    outline = line(np.r_[x, x[::-1]], np.r_[high, low[::-1]], tone, name, width=0, opacity=opacity)
    return outline | {"fill": "toself", "fillcolor": colour(tone), "hoverinfo": "skip"}


def legend_key(tone: str, name: str) -> Trace:
    """An entry in the legend for a coloured region."""
    return points([np.nan], [np.nan], tone, name, symbol="square", size=10, meta="key")


def raster(x: Array, y: Array, cells: Array, tones: Sequence[str]) -> Trace:
    """An even grid whose cells hold indices into `tones`."""
    count = len(tones)
    scale = [[(i + end) / count, colour(tone)] for i, tone in enumerate(tones) for end in (0, 1)]
    grid = {
        "x0": float(x[0]),
        "dx": float(x[1] - x[0]),
        "y0": float(y[0]),
        "dy": float(y[1] - y[0]),
    }
    hidden = {"showscale": False, "showlegend": False, "hoverinfo": "skip"}
    return (
        {"type": "heatmap", "z": cells, "zmin": -0.5, "zmax": count - 0.5, "colorscale": scale}
        | grid
        | hidden
    )


def axis_range(
    values: Iterable[ArrayLike], *, pad: float = 0.06, zero: bool = False
) -> list[float]:
    """An axis range that holds all the finite values, and is never empty."""
    flat = np.concatenate([*values, [0.0] if zero else [np.nan]], axis=None)
    low, high = float(np.fmin.reduce(flat)), float(np.fmax.reduce(flat))
    if not math.isfinite(high - low):
        finite = flat[np.isfinite(flat)]
        low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    width = high - low if high - low > 1e-9 * abs(high) else abs(high) or 1.0
    if zero and high == low:
        high = 1.0
    width = max(width, 1e-300)  # A share of anything smaller can round to nothing.
    return [low - (pad / 2 if zero else pad) * width, high + pad * width]


def axis(title: str, limits: Sequence[float], **properties: Any) -> dict[str, Any]:
    return {"title": {"text": title}, "range": list(limits)} | properties


def count_axis(title: str, values: Sequence[Array], start: float) -> dict[str, Any]:
    """From zero; but logarithmic if the numbers explode, when the early run would look empty."""
    limits = axis_range(values, zero=True)
    if limits[1] < 2000 * max(start, 50):
        return axis(title, limits, type="linear")
    decades = axis_range([np.log10(np.maximum(value, 0.1)) for value in values], pad=0.03)
    return axis(f"{title} (log scale)", decades, type="log")


def value_axis(title: str, values: Sequence[Array], *, from_zero: bool) -> dict[str, Any]:
    """For numbers of any sign and size, which are best seen on a linear scale."""
    limits = axis_range(values)
    if from_zero and not any((value < 0).any() for value in values):
        limits = axis_range(values, zero=True)
    return axis(title, limits, type="linear")


def make_figure(
    data: list[Trace], x: dict[str, Any], y: dict[str, Any], alt: Description, **layout: Any
) -> Figure:
    return Figure(data, {"xaxis": x, "yaxis": y} | layout, alt)


def empty_figure(reason: str) -> Figure:
    """Says why there is nothing to draw."""
    hidden = axis("", [0, 1], visible=False)
    note = {"text": reason, "x": 0.5, "y": 0.5, "showarrow": False, "font": {"size": 14}}
    return make_figure([], hidden, hidden, reason.replace("<br>", " "), annotations=[note])
