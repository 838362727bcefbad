"""Lays out the list of the papers' figures."""

from collections import Counter

from dash import dcc, html
from dash.development.base_component import Component

from ...charts.frame import chart_grid
from ...shell.parts import prose, row
from .sources import SOURCES, Entry, Status


def _badge(status: Status) -> Component:
    return html.Span(status.value, className=f"status {status.name.lower()}")


def _item(entry: Entry) -> Component:
    links = [dcc.Link(view.label, href=view.link, className="button") for view in entry.views]
    parts = [
        html.Div([html.B(entry.number), _badge(entry.status)], className="which"),
        html.Div([html.H4(entry.shows), dcc.Markdown(entry.ours)], className="what"),
        row(*links),
    ]
    return html.Li([*parts, chart_grid(entry.charts, "small")] if entry.charts else parts)


def figure_list() -> list[Component]:
    count = Counter(entry.status for entries in SOURCES.values() for entry in entries)
    words = (
        f"Of the {count.total()} entries below, we redraw {count[Status.WHOLE]} from the models "
        f"and {count[Status.PART]} in part; {count[Status.NONE]} cannot be drawn. We worked from "
        "the sources’ text, captions and tables, without their pictures, so axes and styles may "
        "differ. No observation has been read off a graph."
    )
    parts = [prose(words)]
    for source, entries in SOURCES.items():
        items = html.Ul([_item(entry) for entry in entries], className="figures")
        parts += [html.H3(source, className="figures-of"), items]
    return parts
