"""Draws a `Figure` as plain SVG: for a report, and for a page whose scripts have yet to arrive.

Places are percentages of the plot area, and markers and type keep their size, so one drawing fits
any box as Plotly's would.
"""

import math
from collections.abc import Callable, Iterator
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from ...model.core.arithmetic import Array
from .figure import AXES, Figure, Trace, colour
from .svg_axes import (
    FONT_PIXELS,
    Scale,
    Ticks,
    ems,
    label_pixels,
    percent,
    placed,
    safe_text,
    tag,
    x_axis,
    y_axis,
)
from .theme import apply_theme

_WIDTH, _HEIGHT, _TOP, _RIGHT, _BOTTOM = 400, 250, 8, 388, 208
# Plotly's patterns, in line widths, and its shapes, in radii.
_DASHES = {
    "dot": (1, 1),
    "dash": (3, 3),
    "longdash": (5, 5),
    "dashdot": (3, 1, 1, 1),
    "longdashdot": (5, 2, 1, 2),
}
_CORNERS = {
    "square": ((-1, -1), (1, -1), (1, 1), (-1, 1)),
    "diamond": ((0, -1.3), (1.3, 0), (0, 1.3), (-1.3, 0)),
    "triangle-up": ((0, -1), (1.155, 0.5), (-1.155, 0.5)),
    "triangle-down": ((0, 1), (1.155, -0.5), (-1.155, -0.5)),
    "arrow": ((0, 0), (0.618, 1.902), (-0.618, 1.902)),
}


def _path_data(xs: Array, ys: Array) -> str:
    """Broken wherever a number is missing."""
    places = zip(xs.tolist(), ys.tolist(), strict=True)
    runs = groupby(places, lambda place: math.isfinite(sum(place)))
    return "".join(
        "M" + "L".join(f"{x:.2f} {y:.2f}" for x, y in run) for is_finite, run in runs if is_finite
    )


def _stretched(path_data: str, **paint: Any) -> str:
    """A path in percentages, whose stroke keeps its width."""
    path = tag("path", d=path_data, vector_effect="non-scaling-stroke", **paint)
    return tag("svg", path, viewBox="0 0 100 100", preserveAspectRatio="none")


def _markers(xs: Array, ys: Array, style: dict[str, Any]) -> str:
    symbol, r = style.get("symbol", "circle"), float(np.mean(style.get("size", 6))) / 2
    upright = -1 if style.get("angle") == 180 else 1
    if corners := _CORNERS.get(symbol.removesuffix("-open")):
        shape = _path_data(*np.multiply(corners, r * upright).T) + "z"
    else:
        shape = (
            f"M{-r:g} {-r:g}L{r:g} {r:g}M{r:g} {-r:g}L{-r:g} {r:g}"
            if symbol.startswith("x")
            else ""
        )
    path, is_finite = tag("path", d=shape), np.isfinite(xs + ys)
    marks = "".join(
        placed(path, x, y) if shape else f'<circle cx="{percent(x)}" cy="{percent(y)}" r="{r:g}"/>'
        for x, y in zip(xs[is_finite].tolist(), ys[is_finite].tolist(), strict=True)
    )
    edge = style.get("line", {})
    if symbol.endswith("open") or symbol.startswith("x"):
        paint = {"fill": "none", "stroke": style["color"]}
    else:
        paint = {"fill": style["color"], "stroke": edge.get("color", "none")}
    if standoff := style.get("standoff"):
        paint["transform"] = f"translate(0 {upright * standoff:g})"
    return tag("g", marks, stroke_width=edge.get("width", 1), **paint, **{"class": "marks"})


def _line(trace: Trace, xs: Array, ys: Array, least_dash: float = 3) -> str:
    style = trace["line"]
    width, dash = style.get("width", 2), style.get("dash", "solid")
    pattern = " ".join(f"{n * max(width, least_dash):g}" for n in _DASHES.get(dash, ()))
    return _stretched(
        _path_data(xs, ys),
        fill="none",
        stroke=style["color"],
        stroke_width=ems(width),
        stroke_dasharray=pattern or ("none" if dash == "solid" else dash),
    )


def _labels(trace: Trace, xs: Array, ys: Array) -> Iterator[str]:
    positions = np.broadcast_to(trace.get("textposition", "top"), len(xs))
    paint = {"fill": trace.get("textfont", {}).get("color", "inherit"), "stroke": colour("paper")}
    for x, y, text, position in zip(xs, ys, trace["text"], positions, strict=True):
        dy = "1.5em" if position.startswith("bottom") else "-.95em"
        place = {"x": percent(x), "y": percent(y), "dy": dy}
        yield tag("text", safe_text(text), **place, **paint, stroke_width=2, paint_order="stroke")


def _error_bars(trace: Trace, x: Scale, y: Scale) -> Iterator[str]:
    for along in "xy":
        if bars := trace.get(f"error_{along}"):
            ends = {k: np.outer(trace[k], [1, 1, np.nan]) for k in "xy"}
            ends[along][:, 0] -= bars.get("arrayminus", bars["array"])
            ends[along][:, 1] += bars["array"]
            path_data = _path_data(x(ends["x"].ravel()), y(ends["y"].ravel()))
            yield _stretched(path_data, stroke=bars.get("color") or trace["marker"]["color"])


def _scatter(trace: Trace, x: Scale, y: Scale) -> Iterator[str]:
    mode, xs, ys = trace.get("mode", ""), x(trace["x"]), y(trace["y"])
    if trace.get("fill") == "tozeroy" and len(xs):
        outline = _path_data(np.r_[xs[0], xs, xs[-1]], np.r_[y(0), ys, y(0)])
        yield _stretched(outline, fill=trace["fillcolor"])
    elif trace.get("fill"):
        yield _stretched(_path_data(xs, ys), fill=trace["fillcolor"])
    yield from _error_bars(trace, x, y)
    if "lines" in mode:
        yield _line(trace, xs, ys)
    if "markers" in mode:
        yield _markers(xs, ys, trace["marker"])
    if "text" in mode:
        yield from _labels(trace, xs, ys)


def _raster(trace: Trace, x: Scale, y: Scale) -> Iterator[str]:
    """A path for each colour, with neighbours in a row joined."""
    cells = np.asarray(trace["z"], float)
    xs = x(trace["x0"] + trace["dx"] * (np.arange(cells.shape[1] + 1) - 0.5))
    ys = y(trace["y0"] + trace["dy"] * (np.arange(cells.shape[0] + 1) - 0.5))
    for index, (_, fill) in enumerate(trace["colorscale"][::2]):
        rows, edges = np.nonzero(np.diff(cells == index, prepend=False, append=False))
        path_data = "".join(
            f"M{xs[a]:.2f} {ys[row]:.2f}H{xs[b]:.2f}V{ys[row + 1]:.2f}H{xs[a]:.2f}z"
            for row, a, b in zip(rows[::2], edges[::2], edges[1::2], strict=True)
        )
        yield _stretched(path_data, fill=fill, shape_rendering="crispEdges")


def _bars(trace: Trace, x: Scale, y: Scale) -> Iterator[str]:
    along, across = ("x", "y") if trace.get("orientation") == "h" else ("y", "x")
    half = trace.get("width", 0.7) / 2
    corners = {
        along: np.outer(trace[along], [0, 1, 1, 0, np.nan]),
        across: np.add.outer(trace[across], [-half, -half, half, half, np.nan]),
    }
    path_data = _path_data(x(corners["x"].ravel()), y(corners["y"].ravel()))
    yield _stretched(path_data, fill=trace["marker"]["color"])
    yield from _error_bars(trace, x, y)


def _trace(trace: Trace, x: Scale, y: Scale) -> str:
    draw = {"heatmap": _raster, "bar": _bars}.get(trace["type"], _scatter)
    return tag("g", "".join(draw(trace, x, y)), opacity=trace.get("opacity", 1))


def _axis(scale: Scale, pixels: float | None, draw: Callable[[Ticks], Iterator[str]]) -> str:
    """For a plot area whose size is unknown, it has a version for each range of sizes."""
    if pixels is not None:
        return "".join(draw(scale.ticks(pixels)))
    by_size, versions = scale.ticks_by_size(), []
    for least, limit in pairwise([*by_size, 100_000]):
        name = f"{scale.side}-{least}-{limit}"
        rule = f"@container not ({least}px <= {scale.side} < {limit}px){{.{name}{{display:none}}}}"
        content = tag("style", rule.replace("<", "&lt;")) + "".join(draw(by_size[least]))
        versions.append(tag("g", content, **{"class": name}))
    return "".join(versions)


def _plot_area(
    traces: list[Trace],
    layout: dict[str, Any],
    left_margin: float,
    width: float | None = None,
    height: float | None = None,
) -> str:
    """The traces, with their axes outside the box."""
    x = Scale(layout["xaxis"], "width")

    def strip(name: str) -> str:
        y = Scale(layout[name.replace("y", "yaxis")], "height")
        bottom, top = y.axis.get("domain", (0, 1))
        axis = _axis(y, height, lambda ticks: y_axis(y, ticks, left_margin))
        # An inner svg clips what it holds, and needs no id that two figures could share.
        shapes = "".join(_trace(trace, x, y) for trace in traces if trace.get("yaxis", "y") == name)
        box = {"y": percent(100 * (1 - top)), "height": percent(100 * (top - bottom))}
        return tag("svg", axis + tag("svg", shapes, data_axis=name), overflow="visible", **box)

    strips = map(strip, ("y", "y2") if "yaxis2" in layout else ("y",))
    return "".join(strips) + _axis(x, width, lambda ticks: x_axis(x, ticks))


def _swatch(trace: Trace) -> str:
    shapes = ""
    if trace.get("fill") == "toself":
        shapes = tag("path", d="M0 1h22v10H0z", fill=trace["fillcolor"])
    elif "lines" in trace.get("mode", ""):
        shapes = _line(trace, np.array([0, 100]), np.array([50, 50]), least_dash=1.7)
    if style := trace.get("marker"):
        # An arrow's place is its tip.
        down = 88 if style.get("symbol") == "arrow" else 50
        shapes += _markers(np.array([50]), np.array([down]), style | {"size": 8, "standoff": 0})
    box = {"viewBox": "0 0 22 12", "width": 22, "height": 12}
    return tag("svg", shapes, **box, opacity=max(trace.get("opacity", 1), 0.3), aria_hidden="true")


def legend_entries(traces: list[Trace]) -> list[str]:
    """A swatch and a name for each, as HTML. The life cycle's stages come first."""
    shown = [trace for trace in traces if trace.get("showlegend")]
    shown.sort(key=lambda trace: "stage" not in (trace.get("meta") or ()))
    return [_swatch(trace) + safe_text(trace["name"], "<sub>{}</sub>") for trace in shown]


def is_drawn_in_full(figure: Figure) -> bool:
    """Whether it has nothing that only Plotly would draw, such as annotations."""
    return figure.layout.keys() <= {*AXES, "margin"} and all(
        trace["type"] == "scatter" and trace.get("fill") in (None, "toself", "tozeroy")
        for trace in figure.data
    )


def to_fluid_svg(figure: Figure) -> str:
    """As HTML that fills a `.plot`, in the colours of the page. assets/still.css styles it."""
    layout = dict(apply_theme(figure, {})["layout"])
    for name in layout.keys() & AXES:
        layout[name] = layout[name] | {"gridcolor": colour("grid"), "linecolor": colour("muted")}
    margins = ";".join(f"--{side}:{layout['margin'][side]}px" for side in "trbl")
    picture = tag("svg", _plot_area(figure.data, layout, layout["margin"]["l"]))
    return tag("div", picture, style=margins, **{"class": "plot-area"})


def to_svg(figure: Figure, extra_height: int = 0) -> str:
    """Its legend and its picture, as HTML in the light theme."""
    themed = apply_theme(figure, {})
    traces, layout = themed["data"], themed["layout"]
    if not traces:
        return tag("p", safe_text(figure.alt))
    height = _BOTTOM - _TOP + extra_height
    labels = label_pixels(Scale(layout["yaxis"], "height").ticks(height))
    left = round(min(max(28 + labels, 48), 190))
    box = {"x": left, "y": _TOP, "width": _RIGHT - left, "height": height}
    area = _plot_area(traces, layout, left, _RIGHT - left, height)
    entries = " ".join(tag("span", entry) for entry in legend_entries(traces))
    return tag("div", entries, **{"class": "legend"}) + tag(
        "svg",
        tag("svg", area, overflow="visible", **box),
        viewBox=f"0 0 {_WIDTH} {_HEIGHT + extra_height}",
        role="img",
        aria_label=figure.alt,
        font_size=FONT_PIXELS,
        text_anchor="middle",
        fill=layout["font"]["color"],
    )
