"""The callback between the controls and every page: it checks a change, and hands on the settings.

It is one callback, so that letting go of a slider costs one round trip before the page draws.
"""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from dash import (
    ALL,
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    no_update,
    page_registry,
)
from dash.exceptions import PreventUpdate

from ..controls.fields import EVERYTHING
from ..text.credit import credit
from .control_updates import control_props, control_values
from .edits import EDIT_INPUTS, take_edits
from .form import Changes, Form, Visit
from .page import Page, PageState

# Dash's cost for an output on each control and each link of the top bar would add an eighth to
# letting go of a slider. So their errors, ranges and addresses travel in one store, which the
# browser hands out.
_CONTROL_OUTPUTS = {
    "value": Output({"control": ALL}, "value"),
    "handout": Output("handout", "data"),
}
_PAGE_OUTPUTS = {
    "settings": Output({"settings": ALL}, "data"),
    "credit": Output("credit", "data"),
    "notice": Output("page-error", "children"),
    "hidden": Output({"when": ALL, "is": ALL}, "hidden"),
    "links": Output({"link": ALL, "kind": ALL, "extra": ALL}, "href"),
    "downloads": Output({"download": ALL, "extra": ALL}, "href"),
}


def _ids(group: str, name: str) -> list[dict[str, str]]:
    return [output["id"] for output in ctx.outputs_grouping[group][name]]


def _unchanged(group: str) -> dict[str, Any]:
    return {
        name: [no_update] * len(outputs) if isinstance(outputs, list) else no_update
        for name, outputs in ctx.outputs_grouping[group].items()
    }


def _page_updates(form: Form, state: PageState, notices: list[str]) -> dict[str, Any]:
    """For `_PAGE_OUTPUTS`."""
    return {
        "settings": [form.query if state.is_drawn else no_update for _ in _ids("page", "settings")],
        "credit": credit(state.scenario),
        "notice": " ".join(dict.fromkeys(notices)),
        "hidden": [
            condition["is"] not in state.values.get(condition["when"], "").split(",")
            for condition in _ids("page", "hidden")
        ],
        "links": [form.page_link(link["link"], link["extra"]) for link in _ids("page", "links")],
        "downloads": [form.download_link(**link) for link in _ids("page", "downloads")],
    }


def _menu_props(form: Form) -> dict[str, dict[str, str]]:
    paths = (entry["page"].path for entry in page_registry.values())
    return {path: {"href": form.page_link(path, in_menu=True)} for path in paths}


def _address(page: Page, form: Form, changes: Changes, arrival: Visit | None) -> Any:
    """A change is a step in the history. A link that had to be corrected is replaced."""
    if changes:
        return {"search": urlencode(form.query), "source": " ".join(changes)}
    if not arrival:
        return no_update
    as_opened = page.serves(arrival["query"]) and form.query.items() <= arrival["query"].items()
    return no_update if as_opened else {"search": urlencode(form.query), "how": "replace"}


def _reopen(form: Form, query: Mapping[str, str], changes: Changes) -> dict[str, Any]:
    """For settings that need another layout. They are validated when it arrives."""
    address = {"search": urlencode(query), "how": "open", "resetCharts": EVERYTHING in changes}
    return {
        "form": vars(form),
        "address": address,
        "controls": _unchanged("controls"),
        "page": _unchanged("page"),
    }


@callback(
    output={
        "form": Output("form", "data"),
        "address": Output("address", "data"),
        "controls": _CONTROL_OUTPUTS,
        "page": _PAGE_OUTPUTS,
    },
    inputs={
        "visit": Input("visit", "data", allow_optional=True),
        "_edits": EDIT_INPUTS,
        "stored_form": State("form", "data"),
    },
    prevent_initial_call=True,
)
def validate_controls(
    visit: Visit | None, _edits: object, stored_form: dict[str, Any] | None
) -> dict[str, Any]:
    if not visit:
        raise PreventUpdate
    page: Page = page_registry[visit["page"]]["page"]
    form = Form(**stored_form or {})
    arrival = visit if visit["id"] != form.visit else None
    query = form.arrive(page, arrival) if arrival else form.query
    changes, job_errors = take_edits(form, ctx.args_grouping["_edits"])
    query = form.apply({name: query[name] for name in query if name not in job_errors}, changes)
    if changes and page.shape(query) != visit["shape"]:
        return _reopen(form, query, changes)

    state = form.validate(page, query)
    form.errors |= job_errors
    names = [control["control"] for control in _ids("controls", "value")]
    notices = form.pop_notices(names)
    if arrival and not page.serves(arrival["query"]):
        notices.append(
            f"{page.title} does not apply to that model, so this is the evolutionary LPA model."
        )
    page_updates = _page_updates(form, state, notices)
    if not (arrival or changes or notices):
        # A linked census arrives just after its link, whose notice must outlast that.
        page_updates["notice"] = no_update
    handout = {
        "control": control_props(form, state, names, is_arrival=bool(arrival)),
        "menu": _menu_props(form),
    }
    return {
        "controls": {"value": control_values(form, state, names), "handout": handout},
        "page": page_updates,
        "address": _address(page, form, changes, arrival),
        "form": vars(form),
    }


clientside_callback(ClientsideFunction("tribolium", "handOutProps"), Input("handout", "data"))
clientside_callback(ClientsideFunction("tribolium", "writeAddress"), Input("address", "data"))
clientside_callback(
    ClientsideFunction("tribolium", "arrived"), Output("theme", "data"), Input("visit", "data")
)
