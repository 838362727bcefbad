"""A whole fit: which counts go in, the estimates with their intervals, and what to beware of."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..arithmetic import Array
from ..maps.lpa import RATES
from ..options import InputError
from .cultures import STEP_WEEKS, TOLERANCE_WEEKS, Culture, Transitions, steps_later, transitions
from .likelihood import TREATED_DEATHS, Likelihood, Peak, bounds, forecast
from .profiles import HigherPeakError, Interval, profile_interval
from .selection import Selection, fit_selection

LEAST_TRANSITIONS = 10
_RESTARTS = 3


@dataclass(frozen=True)
class Plan:
    scale: str = "auto"
    held: Mapping[str, float] = field(default_factory=dict)
    omitted: frozenset[int] = frozenset()
    """Cultures, by their place in the census."""
    tested: frozenset[int] = frozenset()
    first_week: float = -np.inf
    last_week: float = np.inf
    model: str = "auto"
    compare: tuple[str, ...] = ()
    """Parameters that may differ between treatments."""
    refits: int = 200
    seed: int = 1


@dataclass(frozen=True, eq=False)
class Fit:
    cultures: Sequence[Culture]
    plan: Plan
    likelihood: Likelihood
    peak: Peak
    everything: Transitions
    """Of all the cultures, fitted or not."""
    intervals: Mapping[str, Interval] = field(default_factory=dict)
    selection: Selection | None = None
    progress: float = 0

    @cached_property
    def fitted(self) -> list[Culture]:
        return [self.cultures[i] for i in np.unique(self.likelihood.data.culture)]

    @cached_property
    def kept_back(self) -> Transitions:
        return self.everything.take(np.isin(self.everything.culture, list(self.plan.tested)))

    @cached_property
    def covariance(self) -> Array:
        return self.likelihood.covariance(self.likelihood.residuals(self.peak.rates))

    @cached_property
    def standardised(self) -> Array:
        """Residuals, in standard deviations of their stage."""
        deviations = np.sqrt(np.diag(self.covariance))[:, None]
        return np.asarray(self.likelihood.residuals(self.peak.rates) / deviations)

    def errors(self, data: Transitions) -> tuple[Array, Array]:
        """Each stage's RMSE in beetles: of the model's forecasts, and of expecting no change."""
        model, naive = (
            np.sqrt(((guess - data.after) ** 2).mean(axis=1))
            for guess in (forecast(self.peak.rates, data), data.before)
        )
        return model, naive

    def autocorrelation(self, lags: int) -> Array:
        """Of the residuals within cultures, shaped (stages, lags)."""
        data = self.likelihood.data
        centred = self.standardised - self.standardised.mean(axis=1, keepdims=True)
        # Sets the cultures so far apart in time that no pair spans two of them.
        week = data.week + data.culture * (np.ptp(data.week) + 2 * STEP_WEEKS * lags)
        pairs = (steps_later(week, lag + 1) for lag in range(lags))
        sums = np.array([(centred[:, a] * centred[:, b]).sum(axis=1) for a, b in pairs])
        return np.asarray(sums / ((centred**2).sum(axis=1) + 1e-300)).T

    @property
    def scale_reason(self) -> str:
        if self.likelihood.scale == "log":
            return "on the log scale, with a full covariance matrix"
        because = ", because some counts are zero, and zero has no logarithm"
        return "on the square-root scale" + because * (self.plan.scale == "auto")

    @property
    def cautions(self) -> list[str]:
        said = []
        if not self.peak.converged:
            said.append("The fit has not converged, so do not rely on these estimates.")
        intervals = {**self.intervals, "sigma2": self.selection and self.selection.interval}
        if unknown := [name for name, ends in intervals.items() if ends and not ends.identified]:
            said.append(
                f"These counts cannot identify {', '.join(unknown)}. Hold such a rate at a known "
                "value, or add cultures."
            )
        if stuck := [k for k in self.peak.errors if self.peak.rates[k] in bounds(k)]:
            said.append(
                f"At the edge of the possible range: {', '.join(stuck)}. The model may not suit "
                "these counts."
            )
        data = self.likelihood.data
        overlap = np.diff(data.week) < STEP_WEEKS - 2 * TOLERANCE_WEEKS
        if (overlap & (np.diff(data.culture) == 0)).any():
            said.append(
                "Counts are paired two weeks apart, so the transitions overlap in time, and the "
                "intervals are probably too narrow."
            )
        applied = {*self.peak.rates, *(["sigma2"] if self.selection or self.progress < 1 else [])}
        if idle := [name for name in self.plan.held if name not in applied]:
            said.append(f"Holding {', '.join(idle)} has no effect on these counts.")
        frequencies = any(((c.u > 0) & (c.u < 1)).any() for c in self.fitted)
        if self.progress == 1 and frequencies and not self.selection:
            said.append("σ² needs three allele frequencies after a full census with both alleles.")
        return said


def _within_weeks(culture: Culture, plan: Plan) -> Culture:
    kept = (culture.week >= plan.first_week) & (culture.week <= plan.last_week)
    return replace(culture, week=culture.week[kept], counts=culture.counts[kept], u=culture.u[kept])


def _check_enough(cultures: Sequence[Culture], everything: Transitions, data: Transitions) -> None:
    counted = np.isfinite(np.concatenate([culture.counts for culture in cultures])).any(axis=0)
    if counted.any() and not counted.all():
        absent = " or ".join(np.array(["larvae", "pupae", "adults"])[~counted])
        problem = (
            f"There are no counts of {absent}. A fit needs all three stages; an overlay does not."
        )
        raise InputError({"census": problem})
    if len(data) < LEAST_TRANSITIONS:
        whose = "the chosen cultures have" if len(data) < len(everything) else "there are"
        problem = (
            f"A fit needs {LEAST_TRANSITIONS} transitions (pairs of complete censuses two weeks "
            f"apart), and {whose} {len(data)}. Check the time unit, the weeks and the cultures."
        )
        raise InputError({"census": problem})
    if not data.before.any():
        raise InputError({"census": "Every chosen census is empty, so there is nothing to fit."})


def _scale(plan: Plan, data: Transitions) -> str:
    zeros = (data.before == 0).any() or (data.after == 0).any()
    if plan.scale == "log" and zeros:
        problem = "scale cannot be log, because some counts are zero. Use the square-root scale."
        raise InputError({"scale": problem})
    return "sqrt" if zeros or plan.scale == "sqrt" else "log"


def estimate(cultures: Sequence[Culture], plan: Plan) -> Fit:
    """The best rates, without intervals."""
    cultures = [_within_weeks(culture, plan) for culture in cultures]
    everything = transitions(cultures)
    data = everything.take(~np.isin(everything.culture, list(plan.omitted | plan.tested)))
    _check_enough(cultures, everything, data)
    names = (*RATES, TREATED_DEATHS) if np.isfinite(data.c_pa).any() else RATES
    held = {name: value for name, value in plan.held.items() if name in names}
    likelihood = Likelihood(data, _scale(plan, data))
    peak = likelihood.climb(
        likelihood.first_guess(names, held), [k for k in names if k not in held]
    )
    return Fit(cultures, plan, likelihood, peak, everything)


def fitting(cultures: Sequence[Culture], plan: Plan) -> Iterator[Fit]:
    """The fit as it grows: the estimates, each interval in turn, and last σ²."""
    fit = estimate(cultures, plan)
    free = list(fit.peak.errors)
    for _ in range(_RESTARTS):
        try:
            for done, name in enumerate(free):
                yield replace(fit, progress=(done + 1) / (len(free) + 2))
                interval = profile_interval(fit.likelihood, fit.peak, name)
                fit = replace(fit, intervals={**fit.intervals, name: interval})
            break
        except HigherPeakError as higher:
            fit = replace(fit, peak=fit.likelihood.climb(higher.rates, free), intervals={})
    else:
        fit = replace(fit, peak=replace(fit.peak, converged=False))
    selection = fit_selection(fit.fitted, fit.peak.rates, plan.held.get("sigma2"))
    yield replace(fit, selection=selection, progress=1)


def finished_fit(cultures: Sequence[Culture], plan: Plan) -> Fit:
    """For callers that show no progress."""
    *_, last = fitting(cultures, plan)
    return last
