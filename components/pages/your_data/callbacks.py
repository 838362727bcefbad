"""Streams the fit, and saves its tables. The census is never stored here."""

from collections.abc import AsyncIterator
from typing import Any

from dash import ALL, Input, Output, State, callback, ctx

from ....model.options import Query
from ...charts.look import Look
from ...server.helpers import helpers
from ...shell.jobs import streamed
from ...shell.page import settings_id
from ...shell.results import Results, result_outputs
from .reading.panel import Entry
from .results import fit_file, unfitted, work
from .saving import csv_download

NAME = "your_data"


@callback(
    output=result_outputs(
        unfitted=Output("fitted", "hidden"),
        carry=Output("carry", "children"),
        culture=Output({"control": "culture"}, "fallback"),
    ),
    inputs={
        "settings": Input(settings_id(NAME), "data"),
        "kept": State("census", "data"),
        "look": State("look", "data"),
    },
    prevent_initial_call=True,
)
async def fit(settings: Query, kept: Entry | None, look: Look) -> AsyncIterator[dict[str, Any]]:
    if not kept:
        yield unfitted("").outputs(look)
        return
    yield Results(progress=0).outputs(look)
    async for results in streamed(work, settings, kept["reading"]["census"]):
        yield results.outputs(look)


@callback(
    Output("fit-file", "data"),
    Input({"save": ALL}, "n_clicks"),
    State(settings_id(NAME), "data"),
    State("census", "data"),
    prevent_initial_call=True,
)
def save(_clicks: list[int], settings: Query, kept: Entry) -> dict[str, Any]:
    name, census = ctx.triggered_id["save"], kept["reading"]["census"]
    content = helpers().call(fit_file, name, settings, census)
    return csv_download(content, name, simulated=census["simulated"])
