"""The fit's controls, and the containers for its results below the reading."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from ....model.core.options import Query
from ...controls import fields
from ...controls.buttons import button
from ...fit_report.figures import diagnostics
from ...fit_report.figures.fit import INTERVALS, LEAD_CHARTS
from ...fit_report.options import SCALE, WEEKS
from ...fit_report.request import (
    ALL_HOLDS,
    COMPARE,
    FIT,
    FIT_SETTINGS,
    MODEL,
    REFITS,
    SEED,
    SWITCHES,
)
from ...fit_report.sections.fit import DIAGNOSTIC_TABLES
from ...shell.comparison import check_compared
from ...shell.jobs import job_id
from ...shell.page import PageState, control_values
from ...shell.parts import desk, live_text, pair, row, section
from ...widgets import Uses
from .questions import (
    FURTHER_QUESTIONS,
    chart_slots,
    estimates_slots,
    progress_bar,
    question_section,
    slot,
    table_slot,
)
from .reading.layout import intake, reading_panel
from .results import example_plan

_FILE_LABELS = {"unseen": "Estimates of missing counts"}


def _report_section() -> Component:
    description = (
        "One page that opens anywhere and prints well: your counts as read, the model, every "
        "answer shown above, a methods paragraph and the command that repeats it."
    )
    controls = row(
        html.Button("Report (HTML)", id="save-report", className="primary"),
        progress_bar("report"),
        html.Button("Cancel", id="cancel-report", className="when-running"),
        dcc.Download(id="report-file"),
    )
    problem = html.P(id="report-problem", className="error", role="alert")
    children = [html.P(description, className="note"), controls, problem]
    state: dict[str, Any] = {"data-state": "unasked"}
    report_section = section("Can I hand this in?", *children, kind="question")
    return html.Div(report_section, id="question-report", disable_n_clicks=True, **state)


def _results_area() -> Component:
    save_buttons = (
        slot(
            f"save-{name}",
            html.Button(f"{_FILE_LABELS.get(name, name.capitalize())} (CSV)", id={"save": name}),
        )
        for name in FIT.files
    )
    tables = [table_slot(*table) for table in DIAGNOSTIC_TABLES.items()]
    carry = html.Div(id="carry", className="row", disable_n_clicks=True)
    rate_tables = {name: x for name, x in FIT.tables.items() if name not in DIAGNOSTIC_TABLES}
    children = [
        chart_slots(LEAD_CHARTS, "small"),
        estimates_slots(INTERVALS, rate_tables),
        live_text("cautions", "caution"),
        live_text("detail"),
        live_text("why-model"),
        html.Div([carry, row(*save_buttons, dcc.Download(id="fit-file"))], className="spread"),
        *map(question_section, FURTHER_QUESTIONS),
        section(
            "What the fit leaves unexplained",
            chart_slots(diagnostics.CHARTS, "small"),
            html.Div(tables, className="tables"),
            kind="question",
        ),
        _report_section(),
        dcc.Store(id=job_id("fit-fit")),
    ]
    return html.Div(children, id="fitted", hidden=True, disable_n_clicks=True)


def layout(query: Query) -> list[Component]:
    holds = [slot(p.name, fields.number_box(p, placeholder="free")) for p in ALL_HOLDS.values()]
    sidebar = [
        fields.picker(MODEL, clears=[COMPARE.name, *(p.name for p in ALL_HOLDS.values())]),
        fields.picker(SCALE),
        pair(*(fields.number_box(week, placeholder="any") for week in WEEKS)),
        fields.culture_picker("Culture to draw"),
        html.Div(
            [
                fields.fold("Hold rates fixed", holds),
                fields.fold("Cultures", [Uses(id={"control": "uses"})], is_open=True),
            ],
            className="needs-census",
        ),
        row(
            button(
                "Reset the fit", clears=[*FIT_SETTINGS, *FURTHER_QUESTIONS, REFITS.name, SEED.name]
            )
        ),
    ]
    lead = [
        intake(),
        reading_panel(),
        live_text("warnings", "caution"),
        live_text("verdict", "verdict"),
        html.Div(id="offer", className="row", disable_n_clicks=True),
    ]
    return desk("Your data", sidebar, [*lead, _results_area()], kind="fitting")


def read(query: Query) -> PageState:
    check_compared(query, _check_run)
    return _page_state(query)


def _check_run(query: Query) -> None:
    _page_state(query)
    example_plan(query)


def _page_state(query: Query) -> PageState:
    numbers = (*ALL_HOLDS.values(), *WEEKS)
    options = (MODEL, SCALE, COMPARE, REFITS, SEED, *SWITCHES)
    values = control_values([*options, *(p for p in numbers if p.name in query)], query)
    uses = {name: query.get(name, "") for name in ("omit", "test")}
    blank_values = {p.name: "" for p in numbers}
    return PageState(blank_values | values | {"uses": uses, "culture": query.get("culture", "")})
