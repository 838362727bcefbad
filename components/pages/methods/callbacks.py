"""Draws Methods' own charts, on arrival and when the theme changes."""

from typing import Any

from dash import Input, State, callback

from ....model.options import Query
from ...charts.look import Look
from ...shell.page import settings_id
from ...shell.results import Results, result_outputs
from . import figures

NAME = "methods"


@callback(
    output=result_outputs(),
    inputs={"_settings": Input(settings_id(NAME), "data"), "look": State("look", "data")},
    prevent_initial_call=True,
)
def draw(_settings: Query, look: Look) -> dict[str, Any]:
    return Results(figures.charts()).outputs(look)
