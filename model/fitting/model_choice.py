"""Which model suits a census: the LPA by what was counted, and one of one stage by its forecasts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from ..core.arithmetic import Array
from .cultures import STEP_WEEKS, TOLERANCE_WEEKS, Culture
from .fit import Fit, estimate
from .one_stage.families import FAMILIES
from .one_stage.pairs import STAGE_NAMES, followed, tally, usual_step
from .plan import LEAST_TRANSITIONS, Plan, chosen_cultures
from .ranking import MOST_FOLDS, cultures_left_out, folds_of, held_out_errors
from .transitions import transitions

_CLEAR_DEVIANCE = 6
_CHI_SQUARED_90 = 4.605  # On 2 degrees of freedom.


@dataclass(frozen=True)
class LpaObstacle:
    """Why the LPA model does not suit a census."""

    cause: Literal["time_unit", "totals", "one_stage", "spacing"]
    stage: str = ""
    """For `one_stage`, what was counted."""
    step_weeks: float = np.nan
    """For `spacing`, the usual time between censuses."""


def lpa_obstacle(cultures: Sequence[Culture], unit: str, plan: Plan) -> LpaObstacle | None:
    """None if two stages were counted, at a multiple or a whole fraction of two weeks."""
    if unit != "weeks":
        return LpaObstacle("time_unit")
    included = chosen_cultures(cultures, plan)
    if not any(culture.week.size for culture in included):
        included = list(cultures)
    if len(transitions(included)) >= LEAST_TRANSITIONS:
        return None
    count = followed(included)
    if count == "totals" and tally(included, "totals") > 2 * tally(included, "adults"):
        return LpaObstacle("totals")
    if sum(tally(included, stage) > 0 for stage in STAGE_NAMES) < 2:
        return LpaObstacle("one_stage", stage=count)
    step = usual_step(included, count, unit)
    off_a_multiple = abs(step - STEP_WEEKS * np.rint(step / STEP_WEEKS))
    off_a_fraction = abs(STEP_WEEKS - step * np.rint(STEP_WEEKS / step))
    # Any few hours divide two weeks, but a census may end before the model has made one step.
    span = max(np.ptp(culture.week) for culture in included if culture.week.size)
    is_too_short = step <= span < STEP_WEEKS - TOLERANCE_WEEKS
    if is_too_short or min(off_a_multiple, off_a_fraction) > TOLERANCE_WEEKS:
        return LpaObstacle("spacing", step_weeks=step)
    return None


def default_one_stage_model(unit: str, plan: Plan) -> str:
    """The customary one, unless it lacks a rate that the plan holds or compares."""
    named_rates = {*plan.held, *plan.compare}
    if named_rates & {"alpha", "beta"}:
        return "discrete"
    return "ricker" if unit == "generations" and "mu" not in named_rates else "single_stage"


@dataclass(frozen=True)
class ForecastChoice:
    model: str
    scored_on: Literal["cultures", "periods", "fitted"]
    """What was left out in turn; or nothing, in which case the errors are Akaike's estimates."""
    rmse: Mapping[str, float]
    """Of the models that were in contention. Empty if that was Ricker alone."""
    fit: Fit = field(compare=False)
    """Of the chosen model, without intervals or holds."""


def _is_clearly_better(errors: Array, rival_errors: Array) -> bool:
    """Whether n log(the rival's mean square / this one's), a deviance, is over 6."""
    squares, rival_squares = errors @ errors + 1e-9, rival_errors @ rival_errors + 1e-9
    return bool(len(errors) * np.log(rival_squares / squares) > _CLEAR_DEVIANCE)


def _is_curved(ricker: Fit) -> bool:
    """Whether another model could do better: a score test for terms in log N and N², at 10%."""
    before, residuals = ricker.data.before[0] / ricker.data.before.mean(), ricker.standardised[0]
    terms = np.column_stack([before**0, before, np.log(before), before**2])
    explained = terms @ np.linalg.lstsq(terms, residuals)[0]
    return bool(explained @ explained > _CHI_SQUARED_90 * np.mean(residuals**2))


def _contenders(ricker: Fit, customary: str, unit: str) -> dict[str, Fit]:
    """Ricker, the customary model, and any that is clearly better than Ricker on the fitted counts."""
    fits = {"ricker": ricker}
    for name in FAMILIES if _is_curved(ricker) else [customary]:
        if name not in fits:
            fit = estimate(ricker.cultures, ricker.same_scale, name, unit)
            is_better = fit.converged and _is_clearly_better(_errors(fit), _errors(ricker))
            fits |= {name: fit} if is_better or name == customary else {}
    return fits


def _errors(fit: Fit) -> Array:
    return np.asarray(fit.data.expected[0] - fit.data.after[0])


def _left_out(fit: Fit) -> Array:
    """Shaped (folds, pairs): sets of cultures, or a lone culture's successive periods."""
    if folds := folds_of(fit.places):
        return cultures_left_out(fit, folds)
    period = np.arange(len(fit.data)) * MOST_FOLDS // len(fit.data)
    return np.asarray(period == np.arange(MOST_FOLDS)[:, None])


def choose_by_forecasts(cultures: Sequence[Culture], plan: Plan, unit: str) -> ForecastChoice:
    """The one-stage model to fit, whose cross-validated RMSE is never above Ricker's.

    That is the customary model, or Ricker if it does better, unless another is clearly better
    still. Cultures that the plan keeps back play no part, nor do its holds.
    """
    plan = replace(
        plan, held={}, compare=(), omitted=plan.omitted | plan.tested, tested=frozenset()
    )
    ricker = estimate(cultures, plan, "ricker", unit)
    customary = default_one_stage_model(unit, plan)
    fits = _contenders(ricker, customary, unit)
    if len(fits) == 1:
        return ForecastChoice("ricker", "fitted", {}, ricker)
    scores = np.array([held_out_errors(fit, _left_out(fit))[0] for fit in fits.values()])
    scores = scores[:, np.isfinite(scores).all(axis=0)]
    choice = ForecastChoice(
        "ricker", "cultures" if len(ricker.places) > 1 else "periods", {}, ricker
    )
    if scores.shape[1] < 2:
        # Akaike's final prediction error: the mean square times (n + p) / (n − p).
        n, p = len(ricker.data), np.array([[len(fit.free_rates)] for fit in fits.values()])
        scores = np.array([_errors(fit) for fit in fits.values()]) * np.sqrt((n + p) / (n - p))
        choice = replace(choice, scored_on="fitted")
    errors = dict(zip(fits, scores, strict=True))
    rmse = {name: float(np.sqrt(np.mean(errors[name] ** 2))) for name in fits}
    default, best = (
        min((customary, "ricker"), key=rmse.__getitem__),
        min(rmse, key=rmse.__getitem__),
    )
    model = best if _is_clearly_better(errors[best], errors[default]) else default
    return replace(choice, model=model, rmse=rmse, fit=fits[model])
