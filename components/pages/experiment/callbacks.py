"""Redraws Experiment when its settings change."""

from typing import Any

from dash import Input, State, callback

from ....model.options import Query, read_options
from ...charts.look import Look
from ...reports.frames import grid
from ...shell.page import settings_id
from ...shell.results import Results, result_outputs
from . import comparison, figures, layout, results

NAME = "experiment"


@callback(
    output=result_outputs(),
    inputs={"settings": Input(settings_id(NAME), "data"), "look": State("look", "data")},
    api_endpoint=f"/preview/{NAME}",
    prevent_initial_call=True,
)
def draw(settings: Query, look: Look, in_sight: list[str] | None = None) -> dict[str, Any]:
    runs, options = results.treatments(settings), read_options(layout.OPTIONS, settings)
    best = results.best_fits(runs) if options["best"] else {}
    made = Results(
        charts=figures.treatment_charts(runs, best) | comparison.charts(runs[options["compare"]]),
        texts={"verdict": results.verdict(runs), "best-fit": results.best_fit_sentence(best)},
    )
    if in_sight is None:
        made.tables["errors"] = grid(results.errors_table(runs, best), 3)
        made.tables["comparison"] = grid(comparison.table(runs), 3)
    return made.outputs(look, in_sight)
