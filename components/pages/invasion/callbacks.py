"""A rough answer at once, and then the exact one."""

from collections.abc import AsyncIterator
from typing import Any

from dash import Input, Output, State, callback

from ....model.options import Query
from ...charts.look import Look
from ...shell.jobs import first_look, job_id, streamed, with_job
from ...shell.page import settings_id
from ...shell.results import result_outputs
from .results import work

NAME = "invasion"


@callback(
    output=result_outputs(job=Output(job_id(NAME), "data")),
    inputs={"settings": Input(settings_id(NAME), "data"), "look": State("look", "data")},
    api_endpoint=f"/preview/{NAME}",
    prevent_initial_call=True,
)
def draw(settings: Query, look: Look, in_sight: list[str] | None = None) -> dict[str, Any]:
    return with_job(first_look(work, settings), settings).outputs(look, in_sight)


@callback(
    output=result_outputs(),
    inputs={"settings": Input(job_id(NAME), "data"), "look": State("look", "data")},
    prevent_initial_call=True,
)
async def refine(settings: Query, look: Look) -> AsyncIterator[dict[str, Any]]:
    async for results in streamed(work, settings, skip=1):
        yield results.outputs(look)
