"""What the controls show once the settings have been validated."""

from collections.abc import Sequence
from typing import Any

from dash import no_update

from ...model.core.events import events_text
from ...model.core.scenarios import Scenario
from ..controls.fields import travel
from .form import Form
from .page import PageState


def _values(state: PageState) -> dict[str, Any]:
    if not (scenario := state.scenario):
        return dict(state.values)
    model = scenario.model
    return {
        "events": events_text(scenario.events),
        **state.values,
        "model": model.name,
        model.preset_key: scenario.preset,
        **{p.name: p.write(scenario[p.name]) for p in model.parameters},
    }


def _travels(scenario: Scenario) -> dict[str, dict[str, float]]:
    return {
        p.name: travel(p, *scenario.slider(p.name)) | {"published": scenario.published(p.name)}
        for p in scenario.model.parameters
    }


def control_values(form: Form, state: PageState, names: Sequence[str]) -> list[Any]:
    """Only what differs, since each update costs the browser a render."""
    values, previous = _values(state) | form.refused, form.controls
    form.controls = {name: values.get(name) for name in names}
    return [
        no_update if value == previous.get(name) else value for name, value in form.controls.items()
    ]


def control_props(
    form: Form, state: PageState, names: Sequence[str], *, is_arrival: bool
) -> dict[str, dict[str, Any]]:
    """Each control's error and range, or nothing if none can have changed."""
    errors = form.errors | form.conflicts
    basis = [errors, state.scenario and state.scenario.preset]
    if basis == form.props_basis and not is_arrival:
        return {}
    form.props_basis = basis
    props: dict[str, dict[str, Any]] = {name: {"error": errors.get(name)} for name in names}
    for name, slider in (_travels(state.scenario) if state.scenario else {}).items():
        props.get(name, {})["travel"] = slider
    return props
