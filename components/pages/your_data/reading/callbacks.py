"""Reads an upload, and shows the reading. The census is never stored here."""

import json
from base64 import b64decode
from hashlib import sha256
from typing import Any

from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, no_update

from .....model.core.options import InputError
from ....charts.theme import Theme
from ....fit_report.options import treatment_label
from ....server.helpers import helpers
from ..offered import offered_bytes
from ..saving import csv_download
from .form import StoredFile
from .jobs import read_file, tidy_file
from .layout import AS_READ
from .panel import panel_outputs, problem_text

_CENSUS, _ATTEMPT = Input("census", "data"), Input("attempt", "data")
_PANEL = {
    "kind": Output("understood", "data-kind"),
    "step": Output("understood", "data-step"),
    "form": Output("answers", "form"),
    "grid": Output("sheet", "grid"),
    "figure": Output(AS_READ.graph, "figure"),
    **{
        name: Output(f"reading-{name}", "children")
        for name in ("title", "cautions", "notes", "drawn", "cultures")
    },
}


@callback(Output("reading", "data"), Input("upload", "data"), prevent_initial_call=True)
def read_upload(upload: dict[str, Any]) -> dict[str, Any]:
    try:
        data = (
            offered_bytes(upload["link"]) if upload.get("link") else b64decode(upload["contents"])
        )
        reading = helpers().call(read_file, data, upload["name"], upload["choices"])
    except InputError as error:
        reading = {"error": str(error), "offers": []}
    return {"ticket": upload["ticket"], "reading": reading}


clientside_callback(ClientsideFunction("tribolium", "receiveReading"), Input("reading", "data"))
clientside_callback(
    ClientsideFunction("tribolium", "isUnfolded"),
    Output("reading-fold", "open"),
    Input("answers", "form"),
)
clientside_callback(
    ClientsideFunction("tribolium", "isIntakeOpen"),
    Output("intake-fold", "open"),
    _CENSUS,
    _ATTEMPT,
)
clientside_callback(
    ClientsideFunction("tribolium", "cultureOptions"),
    Output({"control": "culture"}, "options"),
    _CENSUS,
)


@callback(
    output={
        "hidden": Output("understood", "hidden"),
        "problem": Output("census-problem", "children"),
        "uses": Output({"control": "uses"}, "cultures"),
        "mark": Output("census-mark", "data"),
        **_PANEL,
    },
    inputs={"stored": _CENSUS, "attempt": _ATTEMPT, "theme": Input("theme", "data")},
)
def show_reading(
    stored: StoredFile | None, attempt: StoredFile | None, theme: Theme | None
) -> dict[str, Any]:
    current = attempt if attempt and attempt.get("reading") else stored
    cultures = stored["reading"]["census"]["cultures"] if stored else []
    return {
        "hidden": not current,
        # Tells the fit that the census has changed, without its being sent again.
        "mark": sha256(json.dumps(stored and stored["reading"]["census"]).encode()).hexdigest(),
        "problem": problem_text(stored, attempt),
        "uses": [[c["name"], treatment_label(c["treatment"], c["c_pa"])] for c in cultures],
        **(panel_outputs(current, theme or {}) if current else dict.fromkeys(_PANEL, no_update)),
    }


@callback(
    Output("tidy-file", "data"),
    Input("save-tidy", "n_clicks"),
    State("census", "data"),
    prevent_initial_call=True,
)
def save_tidy(_clicks: int, stored: StoredFile) -> dict[str, Any]:
    census = stored["reading"]["census"]
    return csv_download(helpers().call(tidy_file, census), "tidy", simulated=census["simulated"])
