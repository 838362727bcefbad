"""Turns a `Figure` into what a `dcc.Graph` draws, in the user's theme and size."""

import math
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from .figure import Figure, Trace

Theme = Mapping[str, Any]
"""The `theme` store: a colour `scheme`, and whether the user is `presenting` and has a `mouse`."""

_CLEAR = {"paper_bgcolor": "rgba(0,0,0,0)", "plot_bgcolor": "rgba(0,0,0,0)"}
BLANK = {"data": [], "layout": _CLEAR | {axis: {"visible": False} for axis in ("xaxis", "yaxis")}}
_PRESENTING_SCALE = 1.5
_AT_THE_EDGE = 200  # Plotly keeps a title inside the chart, however far it is told to stand off.


def _palettes() -> dict[str, dict[str, str]]:
    """From the style sheet, so that a colour is written once."""
    css = (Path(__file__).parents[2] / "assets/theme.css").read_text("utf-8")

    def variables(selector: str) -> dict[str, str]:
        block = css.split(f"{selector} {{", 1)[1].split("}", 1)[0]
        return {f"var({name})": value for name, value in re.findall(r"(--[\w-]+): ([^;]+);", block)}

    light = variables(":root")
    return {"light": light, "dark": light | variables(':root[data-theme="dark"]')}


_PALETTES = _palettes()


def _resolve_colours(part: Any, palette: Mapping[str, str]) -> Any:
    """A dictionary or a list with the palette's colours for CSS variables. A copy, as figures are cached."""
    copy = part.copy()
    for key, value in part.items() if type(part) is dict else enumerate(part):
        kind = type(value)
        if kind is dict or kind is list:
            copy[key] = _resolve_colours(value, palette)
        elif kind is str and value in palette:
            copy[key] = palette[value]
    return copy


@cache
def _halo(colour: str) -> str:
    """Text shadows that keep a label legible over a curve."""
    return ", ".join(f"{x}px {y}px {colour}" for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y)


def _match_canvas(trace: Trace, palette: Mapping[str, str]) -> None:
    """Turns off the liberties that Plotly takes and the canvas does not, so that nothing jumps."""
    if trace["type"] == "scatter" and "line" in trace:
        trace["line"]["simplify"] = False
    elif trace["type"] == "contour" and trace["contours"].get("coloring") == "none":
        trace["line"]["smoothing"] = 0
    if "textfont" in trace and trace["textfont"].get("shadow") == "auto":
        trace["textfont"]["shadow"] = _halo(palette["var(--paper)"])


def _styled_axis(
    axis: dict[str, Any], palette: Mapping[str, str], scale: float, *, upright: bool = False
) -> dict[str, Any]:
    muted, (low, high) = palette["var(--muted)"], axis["range"]
    defaults = {
        "gridcolor": palette["var(--grid)"],
        "linecolor": muted,
        "tickcolor": muted,
        "zerolinecolor": muted,
        "showline": True,
        "zeroline": False,
        "ticks": "outside",
        "ticklen": 3,
        "exponentformat": "power",
    }
    if axis.get("type") == "log" and high - low > 2:
        defaults["dtick"] = math.ceil((high - low) / 6)
    # Beside its labels, a title would shift whenever they gained a digit.
    standoff = _AT_THE_EDGE if upright and not axis.get("automargin") else 6
    title = {"standoff": standoff, "font": {"size": 12.5 * scale}} | axis["title"]
    return defaults | axis | {"title": title}


def _themed(figure: Figure, theme: Theme) -> dict[str, Any]:
    palette = _PALETTES["dark" if theme.get("scheme") == "dark" else "light"]
    scale = _PRESENTING_SCALE if theme.get("presenting") else 1
    data = _resolve_colours(figure.data, palette)
    figure_layout = _resolve_colours(figure.layout, palette)
    for trace in data if scale != 1 else ():
        for part, size in (("line", "width"), ("marker", "size")):
            if size in trace.get(part, ()):
                trace[part][size] *= scale
    for trace in data:
        _match_canvas(trace, palette)
    explorable = "parameters" in figure.behaviour
    # A chart that can be dragged traps a finger that wants to scroll.
    zoomable = bool(explorable and theme.get("mouse") and not figure.behaviour.get("unzoomable"))
    margin = {"l": 54, "r": 10, "t": 6, "b": 40} | figure_layout.get("margin", {})
    layout = {
        **_CLEAR,
        "font": {
            "family": palette["var(--sans)"],
            "size": 11.5 * scale,
            "color": palette["var(--soft)"],
        },
        "hovermode": "closest",
        "hoverlabel": {"namelength": -1},
        "showlegend": False,
        "dragmode": zoomable and "zoom",
        "clickanywhere": explorable,
        **figure_layout,
        "margin": margin | {side: margin[side] * scale for side in "lb"},
        "xaxis": _styled_axis(
            {"showgrid": False, "fixedrange": not zoomable} | figure_layout["xaxis"], palette, scale
        ),
        "yaxis": _styled_axis(
            {"fixedrange": not zoomable} | figure_layout["yaxis"], palette, scale, upright=True
        ),
        "meta": {"alt": figure.alt, "frames": figure.frames, **figure.behaviour},
    }
    if "yaxis2" in figure_layout:
        layout["yaxis2"] = _styled_axis(
            {"fixedrange": True} | figure_layout["yaxis2"], palette, scale, upright=True
        )
    return {"data": data, "layout": layout}


def apply_theme(figure: Figure, theme: Theme) -> dict[str, Any]:
    """Every user of a cached figure gets the same dictionary, so change only a copy of it."""
    if not figure.is_cached:
        return _themed(figure, theme)
    key = theme.get("scheme") == "dark", bool(theme.get("presenting")), bool(theme.get("mouse"))
    by_theme = figure.themed
    if key not in by_theme:
        by_theme[key] = _themed(figure, theme)
    return by_theme[key]
