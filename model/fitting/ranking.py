"""Candidate models: their AIC, and their error on cultures that were left out of the fit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..core.arithmetic import Array
from ..core.options import InputError
from .cultures import STEP_WEEKS, Culture
from .fit import Fit, estimate
from .likelihood import Forecasts
from .one_stage.counts import Counts, prepared
from .one_stage.families import FAMILIES
from .one_stage.pairs import Pairs, usual_step
from .optimiser import search
from .plan import LEAST_TRANSITIONS, Plan, chosen_cultures
from .selection import CANNIBALISM

MOST_FOLDS = 5
_TOLERANCE = 1e-6

Folds = list[frozenset[int]]
ForecastErrors = dict[tuple[int, float], float]
"""Each forecast less its count, by culture and time."""


@dataclass(frozen=True)
class Candidate:
    model: str
    without: str
    """The LPA's cannibalism rate that is set to zero, if any."""
    rates: int
    """How many were estimated."""
    log_likelihood: float
    converged: bool
    held_out: ForecastErrors
    confounded: bool = False
    """Whether some of its rates cannot be separated."""

    @property
    def aic(self) -> float:
        """Less the noise's parameters, which are the same for all that may be compared."""
        return 2 * self.rates - 2 * self.log_likelihood


@dataclass(frozen=True)
class Ranking:
    counts: Counts | None
    """None if no model of one stage can be fitted."""
    scale: str
    """Of the last candidate: so of the one-stage models, if there are any."""
    folds: Folds
    candidates: list[Candidate]
    progress: float

    def errors(self) -> tuple[int, list[float], float]:
        """How many forecasts all have made; each candidate's RMSE on those; and that of no change."""
        errors = [candidate.held_out for candidate in self.candidates]
        if self.counts:
            pairs = self.counts.everything
            errors.append(_by_census(pairs, pairs.before - pairs.after))
        censuses = sorted(set.intersection(*map(set, errors)))
        common = np.array([[model[census] for census in censuses] for model in errors])
        if not common.size:
            return 0, [np.nan] * len(self.candidates), np.nan
        rmse = np.sqrt((common**2).mean(axis=1)).tolist()
        return common.shape[1], rmse[: len(self.candidates)], rmse[-1] if self.counts else np.nan


def _by_census(data: Forecasts | Pairs, errors: Array) -> ForecastErrors:
    rows = zip(data.culture.tolist(), data.time.tolist(), errors.tolist(), strict=True)
    return {(culture, time): error for culture, time, error in rows if np.isfinite(error)}


def folds_of(places: Sequence[int]) -> Folds:
    """Cultures are dealt out in turn, so that each fold spans the treatments."""
    count = min(len(places), MOST_FOLDS)
    return [frozenset(places[i::count]) for i in range(count)] if count > 1 else []


def held_out_errors(fit: Fit, left_out: Array) -> tuple[Array, bool]:
    """Cross-validates a model of one stage, with a row of `left_out` for each fold of its pairs.

    Returns each pair's error, NaN if too few are left without it, and whether all refits converged.
    The folds are refitted in one batch, in which a pair is left out by giving it a huge variance.
    """
    left_out = left_out[(~left_out).sum(axis=1) >= LEAST_TRANSITIONS]
    errors, whole = np.full(left_out.shape[1], np.nan), fit.likelihood
    if not len(left_out):
        return errors, True
    weights = np.where(left_out, 1e12, 1.0)[None] * (1 if whole.weights is None else whole.weights)
    folds = replace(whole, counts=whole.counts.repeat(len(left_out), axis=1), weights=weights)
    starts = np.tile(fit.optimum.theta, (len(left_out), 1))
    theta, _, converged = search(folds, starts, fit.optimum.free, _TOLERANCE)
    errors[left_out.nonzero()[1]] = (whole.expected(theta) - whole.counts)[0][left_out]
    return errors, bool(converged.all())


def cultures_left_out(fit: Fit, folds: Folds) -> Array:
    """Shaped (folds, pairs)."""
    culture = fit.likelihood.culture
    return np.array([np.isin(culture, list(f)) for f in folds], bool).reshape(-1, len(culture))


def _cross_validate(fit: Fit, folds: Folds) -> tuple[ForecastErrors, bool]:
    """The errors in the adults, or in the only count, and whether every refit converged."""
    if fit.counts and not fit.plan.tested:
        by_pair, converged = held_out_errors(fit, cultures_left_out(fit, folds))
        return _by_census(fit.counts.data, by_pair), converged
    errors, converged = ForecastErrors(), True
    for fold in folds:
        plan = replace(fit.same_scale, tested=fold)
        try:
            refit = fit if fit.plan.tested else estimate(fit.cultures, plan)
        except InputError:
            continue  # Too little is left without these cultures.
        data = refit.kept_back
        errors |= _by_census(data, data.expected[-1] - data.after[-1])
        converged &= refit.converged
    return errors, converged


def _rivals_of_lpa(cultures: Sequence[Culture], plan: Plan) -> Counts | None:
    """The adults, over the same time ahead as the LPA's forecasts."""
    usual = usual_step(chosen_cultures(cultures, plan), "adults", "weeks")
    step = STEP_WEEKS * max(1, round(np.nan_to_num(usual) / STEP_WEEKS))
    try:
        counts = prepared(cultures, plan, "weeks", step)
    except InputError:
        return None
    return counts if counts.count == "adults" else None


def ranking(
    cultures: Sequence[Culture], plan: Plan, unit: str, chosen: str, *, with_lpa: bool
) -> Iterator[Ranking]:
    """As it grows by a candidate. The plan's holds apply to the `chosen` model alone."""
    counts = _rivals_of_lpa(cultures, plan) if with_lpa else prepared(cultures, plan, unit)
    left_out = plan.omitted | plan.tested
    places = counts.places if counts else [i for i in range(len(cultures)) if i not in left_out]
    folds = [plan.tested] if plan.tested else folds_of(places)
    # Where every culture's c_pa was imposed, there is none to remove.
    fixed = {"c_pa"} if all(np.isfinite(cultures[i].c_pa) for i in places) else set()
    fixed |= set(plan.held if chosen == "lpa" else ())
    models = [("lpa", rate) for rate in ("", *CANNIBALISM) if with_lpa and rate not in fixed]
    models += [(name, "") for name in FAMILIES if counts]
    candidates, plans = list[Candidate](), dict[bool, Plan]()
    for name, without in models:
        is_lpa = name == "lpa"
        held = {**(plan.held if name == chosen else {}), **({without: 0.0} if without else {})}
        step = counts.step if counts and not is_lpa else None
        fit = estimate(cultures, replace(plans.get(is_lpa, plan), held=held), name, unit, step)
        plans.setdefault(is_lpa, fit.same_scale)  # AIC compares only fits on one scale.
        errors, converged = _cross_validate(fit, folds)
        candidate = Candidate(
            name, without, len(fit.free_rates), fit.log_likelihood, fit.converged and converged,
            errors, bool(fit.inseparable),
        )  # fmt: skip
        candidates = [*candidates, candidate]
        yield Ranking(counts, fit.scale, folds, candidates, len(candidates) / len(models))
