"""Streams the fit and each question about it, and saves files. The census is never stored here."""

from collections.abc import AsyncIterator
from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, no_update
from dash.exceptions import PreventUpdate

from ....model.core.options import InputError, Query
from ...charts.theme import Theme
from ...fit_report.request import ALL_HOLDS, FIT, QUESTIONS, relevant_settings
from ...fit_report.sections.section import ReportSection
from ...server.helpers import HelperError, helpers
from ...shell.comparison import COMPARED
from ...shell.jobs import job_id, streamed
from ...shell.page import settings_id
from ...shell.results import Results, result_outputs
from . import questions
from .reading.form import StoredFile
from .results import ReportResults, fit_file, fit_results, further_results, report_results, unfitted
from .saving import csv_download

NAME = "your_data"
_JOBS = {name: job_id(f"fit-{name}") for name in QUESTIONS}
_STORED, _THEME = State("census", "data"), State("theme", "data")
_STOPPED = f"{HelperError()} Your counts are kept."

Job = dict[str, Any]
"""The `query` that affects a question, with whatever else would change its answer."""


@callback(
    output={name: Output(job, "data") for name, job in _JOBS.items()},
    inputs={
        "settings": Input(settings_id(NAME), "data"),
        "census": Input("census-mark", "data"),
        "previous": {name: State(job, "data") for name, job in _JOBS.items()},
    },
    prevent_initial_call=True,
)
def start_jobs(
    settings: Query | None, census: str | None, previous: dict[str, Job | None]
) -> dict[str, Any]:
    """Only those whose answer would change. A new job, or None, stops the one that is running."""
    if settings is None or census is None:
        raise PreventUpdate
    jobs: dict[str, Any] = {}
    for name in QUESTIONS:
        query = relevant_settings(name, settings)
        if name == "fit" and query is not None:
            query = {**query, **{key: settings[key] for key in COMPARED if key in settings}}
        job = None if query is None else {"query": query, "census": census}
        jobs[name] = no_update if job == previous[name] else job
    return jobs


@callback(
    output=result_outputs(
        unfitted=Output("fitted", "hidden"),
        carry=Output("carry", "children"),
        offer=Output("offer", "children"),
        culture=Output({"control": "culture"}, "fallback"),
        comparable=Output({"control": "compare"}, "options"),
        treatments=Output("question-compare", "className"),
        b_label=Output({"control": "hold_b"}, "label"),
        time_label=Output({"control": "first_week"}, "label"),
        first_conversion=Output({"control": "first_week"}, "conversion"),
        last_conversion=Output({"control": "last_week"}, "conversion"),
        hidden=[
            *questions.slot_outputs(FIT),
            *(Output(f"slot-{p.name}", "hidden") for p in ALL_HOLDS.values()),
            *(Output(f"slot-save-{name}", "hidden") for name in FIT.files),
        ],
    ),
    inputs={"job": Input(_JOBS["fit"], "data"), "stored": _STORED, "theme": _THEME},
    prevent_initial_call=True,
)
async def fit(job: Job, stored: StoredFile | None, theme: Theme) -> AsyncIterator[dict[str, Any]]:
    if not stored:
        yield unfitted("").outputs(theme)
        return
    yield Results(progress=0).outputs(theme)
    census = stored["reading"]["census"]
    async for results in streamed(fit_results, job["query"], census, if_failed=unfitted(_STOPPED)):
        yield results.outputs(theme)


def _register_question(name: str) -> None:
    @callback(
        output=questions.question_outputs(name),
        inputs={"job": Input(_JOBS[name], "data"), "stored": _STORED, "theme": _THEME},
        prevent_initial_call=True,
    )
    async def ask(
        job: Job | None, stored: StoredFile | None, theme: Theme
    ) -> AsyncIterator[dict[str, Any]]:
        if not (job and stored):
            yield questions.question_results(name, ReportSection(""), is_asked=False).outputs(theme)
            return
        yield questions.question_results(name, ReportSection("Working…", progress=0)).outputs(theme)
        census, stopped = (
            stored["reading"]["census"],
            questions.question_results(name, ReportSection(_STOPPED)),
        )
        async for results in streamed(
            further_results, job["query"], census, name, if_failed=stopped
        ):
            yield results.outputs(theme)


for _name in questions.FURTHER_QUESTIONS:
    _register_question(_name)


@callback(
    Output("fit-file", "data"),
    Input({"save": ALL}, "n_clicks"),
    State(settings_id(NAME), "data"),
    _STORED,
    prevent_initial_call=True,
)
def save(_clicks: list[int], settings: Query, stored: StoredFile) -> dict[str, Any]:
    name, census = ctx.triggered_id["save"], stored["reading"]["census"]
    try:
        content = helpers().call(fit_file, name, settings, census)
    except InputError:
        raise PreventUpdate from None  # The fit on the page gives the cause.
    return csv_download(content, name, simulated=census["simulated"])


@callback(
    output={
        "file": Output("report-file", "data"),
        "progress": Output("progress-report", "value"),
        "state": Output("question-report", "data-state"),
        "problem": Output("report-problem", "children"),
    },
    inputs={
        "_save_clicks": Input("save-report", "n_clicks"),
        "_cancel_clicks": Input("cancel-report", "n_clicks"),
        "settings": State(settings_id(NAME), "data"),
        "stored": _STORED,
    },
    prevent_initial_call=True,
)
async def report(
    _save_clicks: int, _cancel_clicks: int, settings: Query, stored: StoredFile
) -> AsyncIterator[dict[str, Any]]:
    if ctx.triggered_id == "save-report":
        yield ReportResults(progress=0, state="running", problem="").outputs({})
        async for results in streamed(report_results, settings, stored):
            yield results.outputs({})
    yield ReportResults(state="unasked").outputs({})
