"""The intake of a census, and the containers in which its reading is shown."""

from typing import Any
from urllib.parse import urlencode

from dash import dcc, html
from dash.development.base_component import Component

from .....data.census import MOST_BYTES, MOST_ROWS
from .....data.examples import EXAMPLES
from .....data.reader import COLUMN_ROLES
from ....charts.frame import Chart
from ....controls.buttons import action
from ....controls.fields import fold
from ....shell.parts import row
from ....widgets import Answers, Element, Sheet
from ..offered import SUFFIXES, hosts_files

AS_READ = Chart(
    "as-read", "The cultures, as read", "Each line is one culture. Look for a spike or a jump."
)


def intake() -> Component:
    offered = EXAMPLES | {name: name for name in hosts_files()}
    file = Element(
        "input",
        type="file",
        id="census-file",
        accept=",".join(SUFFIXES),
        className="unseen",
        data_most_bytes=MOST_BYTES,
    )
    cells = Element(
        "textarea", id="census-cells", rows=5, aria_label="Cells, with their header row"
    )
    invitation = [
        html.H2("Bring your own counts"),
        html.P(
            "Drop your spreadsheet here as you keep it: CSV, Excel or OpenDocument, with times and "
            "counts of each stage, of adults alone or of all together. Gaps are fine. We show how "
            "we read it, fit a model that suits it, and write a report to hand in."
        ),
    ]
    ways = [
        html.Summary("Load another census"),
        row(
            html.Label([html.Span("Choose a file"), file], className="button primary"),
            *(
                dcc.Link(label, href=f"data?{urlencode({'census': name})}", className="button")
                for name, label in offered.items()
            ),
            html.A(
                "Empty template (CSV)",
                href="census/template?bom=1",
                download="",
                className="button",
            ),
        ),
        fold("Paste cells", [cells, row(action("Read these cells", "readCells"))]),
        html.P(
            f"Up to {MOST_BYTES // 2**20} MB and {MOST_ROWS:,} rows. Your file is kept in this "
            "browser. The server reads it to answer you, and stores nothing.",
            className="note",
        ),
    ]
    return html.Div(
        [
            html.Div(invitation, className="invitation"),
            html.Details(ways, id="intake-fold", open=True, disable_n_clicks=True),
            html.P(id="census-problem", className="error", role="alert"),
        ],
        className="intake",
    )


def _container(name: str) -> Component:
    return html.Div(id=name, disable_n_clicks=True)


def reading_panel() -> Component:
    """Its parts stay in place as they are refilled, so a correction keeps the focus and the scroll."""
    plot = [AS_READ.frame(), html.P(id="reading-drawn", className="note", disable_n_clicks=True)]
    # A longer name widens its column, and pushes the counts off a phone's screen.
    sheet = Sheet(id="sheet", roles=list({**COLUMN_ROLES, "total": "All stages"}.items()))
    actions = [
        action("This is right", "confirmReading", className="primary"),
        html.Button("Tidy table (CSV)", id="save-tidy"),
        dcc.Download(id="tidy-file"),
        dcc.Store(id="census-mark"),
    ]
    step = [
        html.H2("Have we read your file rightly?"),
        html.P("We had to guess. Check the marked answers, and change any that is wrong."),
    ]
    form = [Answers(id="answers"), html.Div(actions, className="row once-read")]
    evidence = [sheet, html.Div(plot, className="once-read")]
    details = [
        html.Summary("What was understood, and how to correct it"),
        html.Div(step, className="confirming"),
        html.Div([html.Div(form), html.Div(evidence)], className="side-by-side"),
        _container("reading-notes"),
        _container("reading-cultures"),
    ]
    children = [
        _container("reading-title"),
        _container("reading-cautions"),
        html.Details(details, id="reading-fold", className="fold", disable_n_clicks=True),
    ]
    # Not a class, since presentation.js adds its own to whatever holds a chart on show.
    kind: dict[str, Any] = {"data-kind": "unread", "data-step": ""}
    return html.Div(
        children, id="understood", hidden=True, tabIndex=-1, disable_n_clicks=True, **kind
    )
