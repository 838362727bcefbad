"""A whole fit: which counts go in, the estimates with their intervals, and what to beware of."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from ..arithmetic import Array
from ..maps.lpa import RATES
from ..options import InputError
from . import incomplete
from .cautions import cautions
from .chains import Chains, chains
from .cultures import STEP_WEEKS, TOLERANCE_WEEKS, Culture, Transitions, steps_later, transitions
from .likelihood import TREATED_DEATHS, Likelihood, Peak, bounds, forecast
from .profiles import HigherPeakError, Interval, judged, profile_interval
from .search import Summit, profiled
from .selection import Selection, fit_selection
from .unseen import Forecasts, Reconstruction, reconstruct

LEAST_TRANSITIONS = 10
MOST_FILTERED_STEPS = 20_000
_RESTARTS = 3
Entries = TypeVar("Entries", Chains, Transitions)
_INSEPARABLE_CORRELATION = 0.995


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
    """Of the complete transitions."""
    peak: Peak
    chains: Chains
    """Of all the cultures, fitted or not."""
    pairs: Transitions
    """Likewise."""
    summit: Summit | None = None
    """The filter's fit, where the noise has no closed form."""
    too_long: bool = False
    """Whether incomplete censuses were left out, for being too many."""
    intervals: Mapping[str, Interval] = field(default_factory=dict)
    selection: Selection | None = None
    progress: float = 0

    @cached_property
    def as_summit(self) -> Summit:
        """Any fit in the filter's terms, for refits and comparisons."""
        if self.summit:
            return self.summit
        space = incomplete.state_space(_chosen(self.chains, self.plan), self.likelihood)
        theta = space.vector(incomplete.with_noise(self.likelihood, self.peak.rates))
        free = np.array([name not in self.plan.held for name in space.names])
        height, converged = self.peak.log_likelihood, self.peak.converged
        return Summit(space, np.clip(theta, *space.limits), free, height, converged)

    @property
    def has_blanks(self) -> bool:
        return bool(self.summit and not self.summit.space.chains.complete.all())

    @cached_property
    def reconstruction(self) -> Reconstruction | None:
        """Of all the cultures, if the filter made the fit."""
        if not self.summit:
            return None
        counts = self.chains.counts
        if self.likelihood.scale == "log":  # A culture that was not fitted may hold a zero.
            counts = np.where(counts == 0, np.nan, counts)
        space = replace(self.summit.space, chains=replace(self.chains, counts=counts))
        return reconstruct(space, self.summit.theta)

    @property
    def everything(self) -> Transitions:
        """Each census that can be forecast, fitted or not."""
        return self.reconstruction.forecasts if self.reconstruction else self.pairs

    @cached_property
    def data(self) -> Transitions:
        return _chosen(self.everything, self.plan)

    @cached_property
    def fitted(self) -> list[Culture]:
        return [self.cultures[i] for i in np.unique(_chosen(self.chains, self.plan).culture)]

    @cached_property
    def kept_back(self) -> Transitions:
        return self.everything.take(np.isin(self.everything.culture, list(self.plan.tested)))

    @cached_property
    def covariance(self) -> Array:
        """Where the adults have two variances, this has that of the cultures left alone."""
        if not self.summit:
            return self.likelihood.covariance(self.likelihood.residuals(self.peak.rates))
        space = self.summit.space
        unhandled = np.isnan(space.chains.c_pa).argmax(axis=0, keepdims=True)
        return space.rules(self.summit.theta, unhandled)[1][..., 0]

    @cached_property
    def standardised(self) -> Array:
        """Residuals, in standard deviations of their forecasts; NaN where there is no count."""
        if isinstance(self.data, Forecasts):
            return self.data.standardised
        deviations = np.sqrt(np.diag(self.covariance))[:, None]
        return np.asarray(self.likelihood.residuals(self.peak.rates) / deviations)

    def forecast(self, data: Transitions) -> Array:
        return data.guess if isinstance(data, Forecasts) else forecast(self.peak.rates, data)

    def errors(self, data: Transitions) -> tuple[Array, Array]:
        """Each stage's RMSE in beetles: of the model's forecasts, and of expecting no change."""
        both = np.isfinite(data.before + data.after)
        count = np.where(both.any(axis=1), both.sum(axis=1), np.nan)
        model, naive = (
            np.sqrt(((guess - data.after) ** 2).sum(axis=1, where=both) / count)
            for guess in (self.forecast(data), data.before)
        )
        return model, naive

    def autocorrelation(self, lags: int) -> Array:
        """Of the residuals within cultures, shaped (stages, lags); NaN where no pair has the lag."""
        data, counted = self.data, np.isfinite(self.standardised)
        mean = np.nansum(self.standardised, axis=1) / np.maximum(counted.sum(axis=1), 1)
        centred = np.nan_to_num(self.standardised - mean[:, None])
        # Sets the cultures so far apart in time that no pair spans two of them.
        week = data.week + data.culture * (np.ptp(data.week) + 2 * STEP_WEEKS * lags)
        sums = np.full((3, lags), np.nan)
        for lag in range(lags):
            a, b = steps_later(week, lag + 1)
            paired = (counted[:, a] & counted[:, b]).any(axis=1)
            sums[paired, lag] = (centred[:, a] * centred[:, b]).sum(axis=1)[paired]
        return np.asarray(sums / ((centred**2).sum(axis=1, keepdims=True) + 1e-300))

    @cached_property
    def tangles(self) -> list[incomplete.Tangle]:
        """Rates that cannot be separated: for want of a stage, or with these counts in practice."""
        if not (self.summit and self.has_blanks):
            return []
        found = incomplete.tangles(self.summit.space.chains, self.plan.held)
        named = {name for tangle in found for name in tangle.rates}
        close = (np.abs(self.peak.correlation) > _INSEPARABLE_CORRELATION).sum(axis=1) > 1
        tied = tuple(name for name, is_tied in zip(self.peak.errors, close, strict=True) if is_tied)
        return found + [incomplete.Tangle("", tied)] * (not named.issuperset(tied))

    @property
    def inseparable(self) -> list[str]:
        return [name for name in self.peak.rates if any(name in t.rates for t in self.tangles)]

    @property
    def suggested_holds(self) -> dict[str, float]:
        """Published values: one for each tangle, and for each other rate without useful limits."""
        loose = [k for k, ends in self.intervals.items() if not ends.identified]
        names = [t.rates[-1] for t in self.tangles if t.stage != "two stages"] + [
            k for k in loose if k not in self.inseparable
        ]
        return {name: value for name, value in incomplete.PUBLISHED.items() if name in names}

    @property
    def overlaps(self) -> bool:
        """Whether a culture's transitions overlap in time, as weekly counts' do."""
        close = np.diff(self.data.week) < STEP_WEEKS - 2 * TOLERANCE_WEEKS
        return bool((close & (np.diff(self.data.culture) == 0)).any())

    @property
    def scale_reason(self) -> str:
        if self.likelihood.scale == "log":
            full = not self.summit or "corr_LP" in self.summit.space.names
            noise = "a full covariance matrix" if full else "a variance for each stage"
            return f"on the log scale, with {noise}"
        because = ", because some counts are zero, and zero has no logarithm"
        return "on the square-root scale" + because * (self.plan.scale == "auto")

    @property
    def cautions(self) -> list[str]:
        return cautions(self)


def _chosen(data: Entries, plan: Plan) -> Entries:
    return data.take(~np.isin(data.culture, list(plan.omitted | plan.tested)))


def _within_weeks(culture: Culture, plan: Plan) -> Culture:
    kept = (culture.week >= plan.first_week) & (culture.week <= plan.last_week)
    return replace(culture, week=culture.week[kept], counts=culture.counts[kept], u=culture.u[kept])


def _check_enough(everything: Chains, data: Chains) -> None:
    count = int(data.forecast.any(axis=0).sum())
    whose = "the chosen cultures have" if data.steps < everything.steps else "there are"
    problem = ""
    if count < LEAST_TRANSITIONS:
        problem = (
            f"A fit needs {LEAST_TRANSITIONS} transitions (pairs of censuses two weeks apart, or a "
            f"multiple of that), and {whose} {count}. Check the time unit, the weeks and the cultures."
        )
    elif data.forecast.sum() < 3 * LEAST_TRANSITIONS:
        problem = (
            f"The LPA model needs {3 * LEAST_TRANSITIONS} counts after the first census, and "
            f"{whose} {data.forecast.sum()}."
        )
    elif not np.nansum(data.counts[:, ~np.append(data.first[1:], True)]):
        problem = "Every chosen census is empty, so there is nothing to fit."
    if problem:
        raise InputError({"census": problem})


def _scale(plan: Plan, data: Chains) -> str:
    zeros = (data.counts == 0).any()
    if plan.scale == "log" and zeros:
        problem = "scale cannot be log, because some counts are zero. Use the square-root scale."
        raise InputError({"scale": problem})
    return "sqrt" if zeros or plan.scale == "sqrt" else "log"


def estimate(cultures: Sequence[Culture], plan: Plan) -> Fit:
    """The best rates, without intervals."""
    cultures = [_within_weeks(culture, plan) for culture in cultures]
    everything, pairs = chains(cultures), transitions(cultures)
    data = _chosen(everything, plan)
    if too_long := data.steps > MOST_FILTERED_STEPS and not data.complete.all():
        if len(_chosen(pairs, plan)) < data.steps / 2:
            problem = (
                f"A fit through missing counts can take {MOST_FILTERED_STEPS:,} two-week steps, "
                f"and these make {data.steps:,}. Choose fewer weeks or cultures."
            )
            raise InputError({"census": problem})
        everything = chains(cultures, only_complete=True)
        data = _chosen(everything, plan)
    _check_enough(everything, data)
    names = (*RATES, TREATED_DEATHS) if np.isfinite(data.c_pa).any() else RATES
    held = {name: value for name, value in plan.held.items() if name in names}
    likelihood, summit = Likelihood(_chosen(pairs, plan), _scale(plan, data)), None
    if data.complete.all() and not incomplete.has_two_variances(data):
        free = [name for name in names if name not in held]
        peak = likelihood.climb(likelihood.first_guess(names, held), free)
    else:
        summit = incomplete.filtered_fit(data, likelihood, held)
        peak = incomplete.peak_of(summit, held)
    return Fit(cultures, plan, likelihood, peak, everything, pairs, summit, too_long)


def _one_by_one(fit: Fit) -> Iterator[Fit]:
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
    yield replace(fit, progress=0.9)


def _together(fit: Fit, summit: Summit) -> Iterator[Fit]:
    yield replace(fit, progress=0.3)
    names = [name for name in fit.peak.errors if name not in fit.inseparable]
    summit, ends = profiled(summit, [summit.space.names.index(name) for name in names])
    fit = replace(fit, summit=summit, peak=incomplete.peak_of(summit, fit.plan.held))
    rows = [] if ends is None else ends.tolist()
    intervals = {name: judged(name, *row) for name, row in zip(names, rows, strict=False)}
    intervals |= {name: Interval(*bounds(name), False) for name in fit.inseparable}
    yield replace(fit, intervals=intervals, progress=0.9)


def fitting(cultures: Sequence[Culture], plan: Plan) -> Iterator[Fit]:
    """The fit as it grows: the estimates, the intervals, and last σ²."""
    first = estimate(cultures, plan)
    for fit in _together(first, first.summit) if first.summit else _one_by_one(first):
        yield fit
    selection = fit_selection(fit.fitted, fit.peak, plan.held.get("sigma2"))
    yield replace(fit, selection=selection, progress=1)


def finished_fit(cultures: Sequence[Culture], plan: Plan) -> Fit:
    """For callers that show no progress."""
    *_, last = fitting(cultures, plan)
    return last
