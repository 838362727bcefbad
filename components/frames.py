"""The pieces that pages are laid out from: a chart's frame, sections, and the two-column desk."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from .controls import action
from .widgets import Element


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


def section(title: str, *children: Any) -> Component:
    return html.Section([html.H2(title), *children], className="section")


def row(*children: Any) -> Component:
    return html.Div(list(children), className="row")


def pair(first: Component, second: Component) -> Component:
    return html.Div([first, second], className="pair")


def desk(
    title: str, controls: Sequence[Any], lead: Sequence[Any], rest: Sequence[Any] = ()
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
            className="desk",
        )
    ]


def article(title: str, *children: Any) -> list[Component]:
    return [html.Div([html.H1(title), *children], className="article")]
