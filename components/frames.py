"""The pieces that pages are laid out from: a chart's frame, sections, and the two-column desk."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from .controls import action
from .widgets import Element, Formula

_SPEEDS = {"1": "Slow", "3": "Normal", "8": "Fast", "25": "Very fast"}


@dataclass(frozen=True)
class Chart:
    id: str
    title: str
    reading: str
    """One sentence on how to read it."""
    size: str = ""
    """CSS classes: wide, and a height: low, short, tall or full."""

    def frame(self) -> Component:
        saves = [
            action(
                kind.upper(), "save", data_format=kind, aria_label=f"Save “{self.title}” as {kind}"
            )
            for kind in ("svg", "png")
        ]
        return Element(
            "figure",
            [
                html.Div(
                    [html.H2(self.title), html.Div(saves, className="saves")], className="head"
                ),
                html.Div(className="legend"),
                Element("div", id=self.id, className="plot", role="img", aria_label=self.title),
                html.Figcaption(self.reading),
            ],
            className=f"chart {self.size}",
            data_chart=self.id,
        )


def chart_grid(charts: Sequence[Chart], kind: str = "") -> Component:
    return html.Div([chart.frame() for chart in charts], className=f"charts {kind}")


def live_text(name: str, kind: str = "note") -> Component:
    """A paragraph that a view fills through `texts`."""
    role = {"role": "status"} if kind == "verdict" else {}
    return Element("p", id=name, className=kind, **role)


def prose(markdown: str) -> Component:
    return dcc.Markdown(markdown, className="prose")


def section(title: str, *children: Any, kind: str = "") -> Component:
    return html.Section([html.H2(title), *children], className=f"section {kind}")


def equations(latex: Sequence[str]) -> Component:
    formulas = [Formula(line) for line in latex]
    return Element(
        "div", formulas, className="equations", tabIndex=0, role="group", aria_label="Equations"
    )


def player() -> Component:
    speeds = [html.Option(label, value=steps) for steps, label in _SPEEDS.items()]
    parts = [
        action("Play", "play", id="play", className="primary"),
        action("‹", "stepBack", aria_label="Step back"),
        action("›", "stepOn", aria_label="Step forward"),
        Element("input", type="range", id="scrub", min=0, max=1, defaultValue=0, aria_label="Time"),
        Element("span", id="clock"),
        Element("select", speeds, id="speed", defaultValue="3", aria_label="Playback speed"),
        action("Stop", "stop", title="Back to the long-run picture"),
    ]
    return Element("div", parts, className="player", role="group", aria_label="Playback")


def row(*children: Any) -> Component:
    return html.Div(list(children), className="row")


def pair(first: Component, second: Component) -> Component:
    return html.Div([first, second], className="pair")


def desk(
    title: str,
    controls: Sequence[Any],
    lead: Sequence[Any],
    rest: Sequence[Any] = (),
    *,
    kind: str = "",
) -> list[Component]:
    """Controls beside results. On a phone they are a drawer, so that both stay in sight."""
    handle = action("Controls", "drawer", className="handle", aria_expanded="true")
    return [
        html.Div(
            [
                html.H1(title, className="unseen"),
                Element(
                    "section", [handle, *controls], className="controls", aria_label="Controls"
                ),
                html.Div(list(lead), className="lead"),
                html.Div(list(rest), className="rest"),
            ],
            className=f"desk {kind}",
        )
    ]


def article(title: str, *children: Any) -> list[Component]:
    return [html.Div([html.H1(title), *children], className="article")]
