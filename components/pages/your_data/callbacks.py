"""Reads an upload, shows the reading, and streams the fit. The census is never stored here."""

from base64 import b64decode, b64encode
from collections.abc import AsyncIterator
from typing import Any

from dash import ALL, ClientsideFunction, Input, Output, State, callback, clientside_callback, ctx

from ....model.options import InputError, Query
from ...charts.look import Look
from ...server.helpers import HelperError, helpers
from ...shell.jobs import streamed
from ...shell.page import settings_id
from ...shell.results import Results, result_outputs
from .offered import offered_bytes
from .results import fit_file, unfitted, work
from .understanding import in_symbols, panel, understood

NAME = "your_data"
Entry = dict[str, Any]
"""A census in the browser: its `name`, its `link` if the site offers it, and its `reading`."""


@callback(Output("reading", "data"), Input("upload", "data"), prevent_initial_call=True)
def read_upload(upload: dict[str, Any]) -> dict[str, Any]:
    try:
        data = (
            offered_bytes(upload["link"]) if upload.get("link") else b64decode(upload["contents"])
        )
        reading = helpers().call(understood, data, upload["name"], upload["choices"])
    except (InputError, HelperError) as error:
        reading = {"error": str(error), "offers": []}
    return {"ticket": upload["ticket"], "reading": reading}


clientside_callback(ClientsideFunction("tribolium", "keep"), Input("reading", "data"))
clientside_callback(ClientsideFunction("tribolium", "correct"), Input({"choose": ALL}, "value"))
clientside_callback(
    ClientsideFunction("tribolium", "cultureOptions"),
    Output({"control": "culture"}, "options"),
    Input("census", "data"),
)


@callback(
    Output("understood", "children"),
    Output("census-problem", "children"),
    Output({"control": "uses"}, "cultures"),
    Input("census", "data"),
    Input("attempt", "data"),
)
def show_reading(kept: Entry | None, attempt: Entry | None) -> tuple[Any, str, list[Any]]:
    shown = attempt if attempt and attempt.get("reading") else kept
    problem = attempt["problem"] if attempt else ""
    if attempt and kept and not attempt.get("accepted"):
        problem += f" {kept['name']} is still in use."
    cultures = kept["reading"]["census"]["cultures"] if kept else []
    uses = [[c["name"], in_symbols(c["treatment"])] for c in cultures]
    return panel(shown) if shown else [], problem, uses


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
    return {
        "content": b64encode(helpers().call(fit_file, name, settings, census)).decode(),
        "base64": True,
        "type": "text/csv",
        "filename": f"tribolium-{'simulated-' * census['simulated']}{name}.csv",
    }
