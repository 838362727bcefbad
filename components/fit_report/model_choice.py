"""The model that a census is fitted with, and the reason in words."""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

from ...data.census import Census
from ...model.core.options import Choice, InputError
from ...model.fitting.fit import Fit, Plan
from ...model.fitting.model_choice import (
    ForecastChoice,
    LpaObstacle,
    choose_by_forecasts,
    default_one_stage_model,
    lpa_obstacle,
)
from ...model.fitting.one_stage.families import FAMILIES, PARAMETERS
from ..text.grammar import join_sentences, lower_first
from ..text.numbers import format_number
from .timescale import Timescale

MODEL = Choice(
    "model",
    "Model",
    {"auto": "Choose for me", "lpa": "LPA"} | {k: model.title for k, model in FAMILIES.items()},
)
_PROPER_NAMES = ("lpa", "ricker", "beverton_holt")
_SCORED_ON = {
    "cultures": "on cultures left out in turn",
    "periods": "on stretches of time left out in turn",
    "fitted": "on the fitted counts, with a penalty for each rate",
}
_CHOICES = WeakKeyDictionary[Census, tuple[object, ForecastChoice | None]]()
"""The latest for each census in use, since every part of a report asks."""


@dataclass(frozen=True)
class ChosenModel:
    name: str
    reason: str
    fit: Fit | None = None
    """Without intervals, if choosing the model has already fitted it by this very plan."""


def model_title(name: str) -> str:
    """For the middle of a sentence."""
    return MODEL.labels[name] if name in _PROPER_NAMES else lower_first(MODEL.labels[name])


def _why_not_lpa(obstacle: LpaObstacle, census: Census) -> str:
    match obstacle.cause:
        case "time_unit":
            return f"Time is in {census.unit}, while the LPA model moves two weeks at a step."
        case "totals":
            return "Totals do not tell the stages apart, as the LPA model needs."
        case "one_stage":
            return f"Counts of {obstacle.stage} alone cannot separate the LPA model’s rates."
        case "spacing":
            spacing = Timescale.of(census).duration(obstacle.step_weeks)
            return f"Censuses are {spacing} apart, while the LPA model moves two weeks at a step."


def _forecast_choice(census: Census, plan: Plan) -> ForecastChoice | None:
    """None if the counts cannot be fitted, which the fit itself explains."""
    key = plan.scale, plan.omitted | plan.tested, plan.first_week, plan.last_week
    latest_key, choice = _CHOICES.get(census, (None, None))
    if latest_key != key:
        try:
            choice = choose_by_forecasts(census.cultures, plan, census.unit)
        except InputError:
            choice = None
        _CHOICES[census] = key, choice
    return choice


def _why_chosen(choice: ForecastChoice, customary: str) -> str:
    name = choice.model
    if name == "ricker" == customary:
        return (
            "Ricker’s model is a simple one for generations that do not overlap, and no other "
            "forecasts these counts clearly better."
        )
    rival = customary if name == "ricker" else "ricker"
    error, rival_error = (format_number(choice.rmse[model], 3) for model in (name, rival))
    return (
        f"The {model_title(name)} model was chosen by its forecasts: {_SCORED_ON[choice.scored_on]}, "
        f"its root mean square error is {error}, against {rival_error} for the {model_title(rival)} "
        "model."
    )


def _one_stage_model(census: Census, plan: Plan) -> ChosenModel:
    choice, default = _forecast_choice(census, plan), default_one_stage_model(census.unit, plan)
    if not choice:
        return ChosenModel(default, "")
    named_rates = {*plan.held, *plan.compare} & PARAMETERS.keys()
    if not named_rates <= FAMILIES[choice.model].parameter.keys():
        reason = f"The {model_title(default)} model is used for the rates that were named."
        return ChosenModel(default, reason)
    reason = _why_chosen(choice, default_one_stage_model(census.unit, Plan()))
    return ChosenModel(choice.model, reason, choice.fit if choice.fit.plan == plan else None)


def choose_model(census: Census, plan: Plan) -> ChosenModel:
    if plan.model == "lpa" and census.unit != "weeks":
        reason = _why_not_lpa(LpaObstacle("time_unit"), census)
        raise InputError({"model": f"model cannot be lpa. {reason} Choose a one-stage model."})
    if plan.model != "auto":
        return ChosenModel(MODEL.read(plan.model), "The model is the one that was asked for.")
    if not (obstacle := lpa_obstacle(census.cultures, census.unit, plan)):
        return ChosenModel("lpa", "The stages were counted separately, which suits the LPA model.")
    chosen = _one_stage_model(census, plan)
    return replace(chosen, reason=join_sentences(_why_not_lpa(obstacle, census), chosen.reason))
