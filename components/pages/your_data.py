"""Your data: load a census, and fit the LPA model to it. assets/upload*.js keep the census."""

import time
from collections.abc import Iterator
from urllib.parse import urlencode

from dash import html
from dash.development.base_component import Component

from ...data.census import MOST_BYTES, MOST_ROWS, Census
from ...data.examples import EXAMPLES
from ...model.fitting.fit import Fit, Plan, fitting
from ...model.maps.life_cycle import STAGES
from ...model.options import InputError, Query, read_options
from .. import controls
from ..figures import fitting as figures
from ..fitting import links, results
from ..fitting.options import HOLDS, SCALE, WEEKS, read_plan
from ..frames import Chart, chart_grid, desk, live_text, pair, row, section
from ..settings import files_in, settings
from ..view import Page, Request, View
from ..widgets import Element

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_SECONDS_BETWEEN_VIEWS = 0.4
_FORECASTS = [
    Chart(f"forecast-{v.name}", v.label, "Each forecast starts from the census before it.", "short")
    for v in STAGES
]
_DIAGNOSTICS = {
    Chart(
        "residuals",
        "Over time",
        f"A good fit leaves no trend. Up to {figures.MOST_DRAWN:,} are drawn.",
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
    offered = EXAMPLES | {name: name for name in files_in(settings().census_folder, *SUFFIXES)}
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
                html.Label(["Choose a file", file], className="button primary"),
                *(
                    Element(
                        "a", label, href=f"data?{urlencode({'census': name})}", className="button"
                    )
                    for name, label in offered.items()
                ),
                html.A("Template (CSV)", href="census/template", download="", className="button"),
            ),
            controls.fold(
                "Paste cells", [cells, row(controls.action("Read these cells", "readCells"))]
            ),
            html.P(
                f"Up to {MOST_BYTES // 2**20} MB and {MOST_ROWS:,} rows. Your file is kept in this "
                "browser. The server reads it to answer you, and stores nothing.",
                className="note",
            ),
            Element("p", id="census-problem", className="error", role="alert"),
        ],
        className="intake",
    )


def _results() -> Component:
    saves = (
        controls.action(f"{name.capitalize()} (CSV)", "saveFit", data_file=f"{name}.csv")
        for name in ("estimates", "forecasts")
    )
    tables = [html.Div(id="covariance"), html.Div(id="forecast-errors")]
    return controls.shown_when(
        "fitted=1",
        [
            html.Div(id="estimates"),
            html.Div([html.Div(id="carry", className="row"), row(*saves)], className="spread"),
            section("Two weeks ahead", chart_grid(_FORECASTS, "small")),
            section("What the model leaves unexplained", chart_grid(list(_DIAGNOSTICS), "small")),
            section("Noise and errors", html.Div(tables, className="charts")),
        ],
    )


def layout(query: Query) -> list[Component]:
    sidebar = [
        controls.picker(SCALE),
        pair(*(controls.number_box(week, placeholder="any") for week in WEEKS)),
        controls.culture_picker("Culture to draw and to carry", "one"),
        controls.fold(
            "Hold rates fixed", [controls.number_box(p, placeholder="free") for p in HOLDS.values()]
        ),
        html.Div(
            controls.fold("Cultures", [Element("div", id="cultures")], is_open=True),
            className="needs-census",
        ),
        row(
            controls.button(
                "Reset the fit",
                clears=["omit", "test", SCALE.name, *(p.name for p in (*WEEKS, *HOLDS.values()))],
            )
        ),
    ]
    lead = [
        _intake(),
        Element("div", id="understood"),
        live_text("verdict", "verdict"),
        live_text("cautions", "caution"),
    ]
    return desk("Your data", sidebar, [*lead, _results()], kind="fitting")


def read(request: Request) -> tuple[Census, Plan]:
    census = Census.from_json(request.upload or b"")
    return census, read_plan(request.query, len(census.cultures))


def _drawn(fit: Fit, census: Census, query: Query) -> View:
    numbers = {str(i + 1): i for i in range(len(census.cultures))}
    place = numbers.get(query.get("culture", ""), int(fit.likelihood.data.culture[0]))
    charts = {chart.id: figures.forecasts(fit, place, i) for i, chart in enumerate(_FORECASTS)}
    charts |= {chart.id: draw(fit) for chart, draw in _DIAGNOSTICS.items()}
    texts = {"verdict": results.sentence(fit, census.simulated), "cautions": " ".join(fit.cautions)}
    panels = {
        "estimates": results.estimates_table(fit).grid(5),
        "covariance": results.covariance_table(fit).grid(3),
        "forecast-errors": results.errors_table(fit).grid(3),
        "carry": links.carrying(fit, place),
    }
    values = {"fitted": "1", "culture": str(place + 1)}
    return View(charts, texts, panels, values, progress=fit.progress)


def _unfitted(why: str) -> View:
    return View(texts={"verdict": why, "cautions": ""}, values={"fitted": "0"})


def _work(request: Request) -> Iterator[View]:
    try:
        census, plan = read(request)
        drawn_at = time.monotonic()
        for fit in fitting(census.cultures, plan):
            if fit.progress == 1 or time.monotonic() - drawn_at > _SECONDS_BETWEEN_VIEWS:
                yield _drawn(fit, census, request.query)
                drawn_at = time.monotonic()
    except InputError as error:
        if "census" not in error.problems:
            raise
        yield _unfitted(str(error))


def view(request: Request) -> View:
    numbers = (*HOLDS.values(), *WEEKS)
    values = read_options([SCALE, *numbers], request.query)
    made = View(then=_work) if request.upload else _unfitted("")
    made.values |= {p.name: p.write(values[p.name]) * (p.name in request.query) for p in numbers}
    made.values[SCALE.name] = values[SCALE.name]
    return made


PAGE = Page("data", "Your data", layout, view, structure=(), heavy=True)
