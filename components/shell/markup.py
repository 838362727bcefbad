"""Writes a layout's components as plain HTML, with the elements and classes that they have live."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

from dash import dcc
from dash.development.base_component import Component

from ..charts.svg import legend_entries, to_fluid_svg
from ..charts.svg_axes import tag
from ..widgets import Element, Frame, Player
from .results import Results

_ATTRIBUTES = ("className", "id", "href", "target")
# React's names for them, and the document's.
_RENAMED = {"className": "class", "markerEnd": "marker-end"}
_SAVES = '<div class="saves"><button disabled>SVG</button><button disabled>PNG</button></div>'
_TIMELINE = '<div class="timeline"><input type="range" disabled><div class="ticks"></div></div>'
NOTICE = (
    '<p class="notice"><span>Loading the live page…</span>'
    "<noscript>Tribolium Lab needs JavaScript.</noscript></p>"
)


def props_of(component: Component) -> dict[str, Any]:
    props: dict[str, Any] = component.to_plotly_json()["props"]
    return props


def descendants(part: Any) -> Iterator[Component]:
    """A component and all that it holds, in the order of the page."""
    if isinstance(part, Component):
        yield part
        yield from descendants(getattr(part, "children", None))
    elif isinstance(part, list | tuple):
        for child in part:
            yield from descendants(child)


@dataclass(frozen=True)
class Markup:
    """Call it with components. Live texts and charts show these results, and buttons are disabled."""

    results: Results = field(default_factory=Results)
    staged: Sequence[str] = ()
    """The only charts on show, as `setStage` in presentation.js marks them."""
    path: str | None = None
    """Of the page whose link is marked as the current one."""

    def __call__(self, part: Any) -> str:
        if isinstance(part, list | tuple):
            return "".join(map(self, part))
        if not isinstance(part, Component):
            return "" if part is None else escape(str(part))
        props = props_of(part)
        if isinstance(part, Frame):
            return self._frame(**props)
        if isinstance(part, Player):
            play = '<button id="play" class="primary" disabled>Play</button>'
            return f'<div class="player">{play}{NOTICE}{_TIMELINE}</div>'
        if isinstance(part, Element):
            return self._element(props["tag"], props["attributes"], props.get("children"))
        attributes = {name: props[name] for name in _ATTRIBUTES if type(props.get(name)) is str}
        if text_name := props.get("data-text"):
            attributes["data-text"] = text_name
            return self._element("p", attributes, self.results.texts.get(text_name))
        if isinstance(part, dcc.Link) and props.get("id", {}).get("menu", False) == self.path:
            attributes["aria-current"] = "page"
        name = "a" if isinstance(part, dcc.Link) else type(part).__name__.lower()
        if self.staged and name == "div":
            attributes["className"] = f"{props.get('className', '')} holder"
        return self._element(name, attributes, props.get("children"))

    def _element(self, name: str, attributes: dict[str, Any], children: Any) -> str:
        written = {_RENAMED.get(key, key): value for key, value in attributes.items()}
        if style := written.get("style"):
            written["style"] = ";".join(f"{key}:{value}" for key, value in style.items())
        if name in ("button", "select"):
            written["disabled"] = ""
        return tag(name, self(children), **written)

    def _frame(
        self, name: str, title: str, caption: str, invitation: str, size: str, **_: Any
    ) -> str:
        figure = self.results.charts[name]
        keys = "".join(f"<button disabled>{key}</button>" for key in legend_entries(figure.data))
        label = {"class": "plot", "role": "img", "aria-label": f"{title}. {figure.alt}"}
        on_screen = invitation and f'<span class="screen-only"> {escape(invitation)}</span>'
        parts = (
            f'<div class="head"><h2>{escape(title)}</h2>{_SAVES}</div>',
            f'<div class="legend">{keys}</div>',
            tag("div", to_fluid_svg(figure), **label),
            tag("figcaption", escape(caption) + on_screen),
        )
        attributes = {"class": f"chart {size}", "data-chart": name}
        if name in self.staged:
            attributes["class"] += " staged"
            attributes["style"] = f"--slot:{self.staged.index(name)}"
        return tag("figure", "".join(parts), **attributes)
