"""What Simulate takes from its link."""

from urllib.parse import parse_qsl

from ....model.definition import Model
from ....model.noise import SEED, Noise, noise_parameters
from ....model.options import InputError, Query, read_options
from ....model.scenarios import Scenario
from ...shell.page import Reading, written
from .exhibits.catalogue import exhibit_of
from .exhibits.exhibit import Shown


def _read_pin(query: Query, model: Model) -> Scenario | None:
    if "pin" not in query:
        return None
    try:
        pin = Scenario.from_query(dict(parse_qsl(query["pin"])))
    except InputError as error:
        raise InputError({"pin": f"pin holds a bad run: {error}"}) from error
    if pin.model is not model:
        raise InputError({"pin": "pin holds a run of another model."})
    return pin


def asked_for(query: Query, *, preview: bool = False, thorough: bool = False) -> Shown:
    scenario = Scenario.from_query(query)
    options = read_options(exhibit_of(scenario.model).options, query)
    noise = Noise.from_query(scenario, query) if "noise" in query else None
    return Shown(scenario, options, _read_pin(query, scenario.model), noise, preview, thorough)


def read(query: Query) -> Reading:
    shown = asked_for(query)
    model, noise = shown.scenario.model, shown.noise
    values = written(exhibit_of(model).options, query) | {
        "pinned": str(int(shown.pin is not None)),
        "noise": noise.kind if noise else "none",
        "culture": query.get("culture", ""),
    }
    if not noise:
        return Reading(values, shown.scenario)
    values |= written(noise_parameters(model, noise.kind), query)
    return Reading(values, shown.scenario, address={SEED.name: values[SEED.name]})
