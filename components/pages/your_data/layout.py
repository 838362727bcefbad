"""The intake of a census, the fit's controls, and the places for its results."""

from urllib.parse import urlencode

from dash import dcc, html
from dash.development.base_component import Component

from ....data.census import MOST_BYTES, MOST_ROWS
from ....data.examples import EXAMPLES
from ....model.maps.life_cycle import STAGES
from ....model.options import Query
from ...charts.frame import Chart, chart_grid
from ...controls import fields
from ...controls.buttons import action, button
from ...reports.fit import estimates_table, forecasts_table
from ...reports.fit_options import HOLDS, SCALE, WEEKS
from ...shell.page import Reading, written
from ...shell.parts import desk, live_table, live_text, pair, row, section
from ...widgets import Element, Uses
from . import figures
from .offered import SUFFIXES, hosts_files

FIT_FILES = {"estimates": estimates_table, "forecasts": forecasts_table}
FORECASTS = [
    Chart(
        f"forecast-{v.name}",
        v.label,
        "Each forecast starts from the census two weeks before.",
        "short",
    )
    for v in STAGES
]
DIAGNOSTICS = {
    Chart(
        "residuals",
        "Over time",
        f"A good fit leaves no trend. Up to {figures.MOST_DRAWN:,} transitions are drawn.",
        "short",
    ): figures.residuals_over_time,
    Chart(
        "quantiles", "Q–Q plot", "Normal noise follows the dashed line.", "short"
    ): figures.quantiles,
    Chart(
        "autocorrelation",
        "Autocorrelation",
        "Independent noise stays mostly between the dashed lines.",
        "short",
    ): figures.autocorrelation,
}


def _intake() -> Component:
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
    return html.Div(
        [
            html.Div(
                [
                    html.H2("Bring your own counts"),
                    html.P(
                        "Drop a CSV, TSV or xlsx file here, with a column for time and counts of "
                        "larvae, pupae and adults. We overlay them on Simulate and fit the LPA model."
                    ),
                ],
                className="invitation",
            ),
            row(
                html.Label([html.Span("Choose a file"), file], className="button primary"),
                *(
                    dcc.Link(label, href=f"data?{urlencode({'census': name})}", className="button")
                    for name, label in offered.items()
                ),
                html.A("Template (CSV)", href="census/template", download="", className="button"),
            ),
            fields.fold("Paste cells", [cells, row(action("Read these cells", "readCells"))]),
            html.P(
                f"Up to {MOST_BYTES // 2**20} MB and {MOST_ROWS:,} rows. Your file is kept in this "
                "browser. The server reads it to answer you, and stores nothing.",
                className="note",
            ),
            html.P(id="census-problem", className="error", role="alert"),
        ],
        className="intake",
    )


def _results() -> Component:
    saves = (html.Button(f"{name.capitalize()} (CSV)", id={"save": name}) for name in FIT_FILES)
    tables = [live_table("covariance"), live_table("forecast-errors")]
    carry = html.Div(id="carry", className="row", disable_n_clicks=True)
    parts = [
        live_table("estimates"),
        html.Div([carry, row(*saves, dcc.Download(id="fit-file"))], className="spread"),
        section("Two weeks ahead", chart_grid(FORECASTS, "small")),
        section("What the model leaves unexplained", chart_grid(list(DIAGNOSTICS), "small")),
        section("Noise and errors", html.Div(tables, className="charts")),
    ]
    return html.Div(parts, id="fitted", hidden=True, disable_n_clicks=True)


def layout(query: Query) -> list[Component]:
    sidebar = [
        fields.picker(SCALE),
        pair(*(fields.number_box(week, placeholder="any") for week in WEEKS)),
        fields.culture_picker("Culture to draw and to carry"),
        fields.fold(
            "Hold rates fixed", [fields.number_box(p, placeholder="free") for p in HOLDS.values()]
        ),
        html.Div(
            fields.fold("Cultures", [Uses(id={"control": "uses"})], is_open=True),
            className="needs-census",
        ),
        row(
            button(
                "Reset the fit",
                clears=["omit", "test", SCALE.name, *(p.name for p in (*WEEKS, *HOLDS.values()))],
            )
        ),
    ]
    lead = [
        _intake(),
        html.Div(id="understood", disable_n_clicks=True),
        live_text("verdict", "verdict"),
        live_text("cautions", "caution"),
    ]
    return desk("Your data", sidebar, [*lead, _results()], kind="fitting", drawer_open=False)


def read(query: Query) -> Reading:
    numbers = (*HOLDS.values(), *WEEKS)
    given = written([SCALE, *(p for p in numbers if p.name in query)], query)
    uses = {name: query.get(name, "") for name in ("omit", "test")}
    blank = {p.name: "" for p in numbers}
    return Reading(blank | given | {"uses": uses, "culture": query.get("culture", "")})
