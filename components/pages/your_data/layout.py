"""The fit's controls, and the places for its results below the reading."""

from dash import dcc, html
from dash.development.base_component import Component

from ....model.maps.life_cycle import STAGES
from ....model.options import Query
from ...charts.frame import Chart, chart_grid
from ...controls import fields
from ...controls.buttons import button
from ...reports.fit import estimates_table, forecasts_table
from ...reports.fit_options import HOLDS, SCALE, WEEKS
from ...shell.page import Reading, written
from ...shell.parts import desk, live_table, live_text, pair, row, section
from ...widgets import Uses
from . import figures
from .reading.layout import intake, understood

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
        intake(),
        understood(),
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
