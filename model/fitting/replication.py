"""Intervals and tests that rest on the variation among cultures, and not on the model's noise."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..core.arithmetic import Array
from .intervals import Interval, interval_between
from .optimiser import Optimum, inverse
from .weighting import LEAST_SHARE, Weighting, by_noise, movable, standardised_scores, weightings

LEAST_FREEDOM = 2
LEAST_CULTURES = LEAST_FREEDOM + 1
_LEAST_JACKKNIFE_SHARE = 0.01
"""The jackknife errs on the wide side when one culture dominates, so it can count lesser ones."""
_LEAST_DISPERSION = 1e-6
"""Cultures that agree more closely than this are copies, not replicates."""
_WALD_FAILURE = 10
"""A likelihood ratio this many times Wald's statistic shows a likelihood far from quadratic."""


def student_95(freedom: float) -> float:
    from scipy.special import stdtrit  # Slow to import.

    return float(stdtrit(freedom, 0.975))


def _replicates(information: Array, least_share: float) -> Array:
    """Which cultures, along the first axis, have a real share of this information."""
    typical = (information**2).sum(axis=0) / (information.sum(axis=0) + 1e-300)
    return np.asarray(information > least_share * typical)


def left_out_shifts(optimum: Optimum, weighting: Weighting) -> Array:
    """How θ moves without each culture, by one scoring step: −(ΣI − I)⁻¹ U. For a common fit."""
    total = weighting.information.sum(axis=0)
    # Rounding would leave a rate that one culture alone informs with a trace of information.
    rest = total - weighting.information + 1e-9 * np.diag(np.diag(total))
    return np.asarray(-(inverse(rest, movable(optimum)) @ weighting.score[..., None])[..., 0])


def jackknife(shifts: Array, information: Array) -> tuple[Array, int] | None:
    """The standard error √(Σ shift²) and G − 1, if the G cultures that inform it are enough.

    Without the usual factor (G − 1)/G its variance is never biased low (Hansen 2022).
    """
    count = int(_replicates(information, _LEAST_JACKKNIFE_SHARE).sum())
    if count < LEAST_CULTURES:
        return None
    return np.sqrt((shifts**2).sum(axis=-1)), count - 1


def student_interval(
    optimum: Optimum, slot: int, centres: Array, errors: Array, freedom: int
) -> Interval:
    """θ ± t × its standard error; for several weightings, the span of all their intervals."""
    reach = student_95(freedom) * errors
    ends = np.array([(centres - reach).min(), (centres + reach).max()])
    return replace(interval_between(optimum.parameters, slot, ends), freedom=freedom)


def culture_intervals(optimum: Optimum) -> dict[str, Interval]:
    """By the one-step jackknife over cultures, for each free rate that enough of them inform.

    Cultures that breed faster stay more crowded, which hides part of the cost of crowding. So the
    random effect is in the growth rate, which every model has first.
    """
    covariance, names, intervals = optimum.covariance, optimum.parameters.names, {}
    shares = np.einsum("gij,ji->gi", covariance @ optimum.by_culture.information, covariance)
    shares *= np.einsum("gii->gi", optimum.by_culture.information) > 0
    each = weightings(optimum, names[:1] if optimum.free[0] else ())
    centres = np.array([weighting.theta for weighting in each])
    shifts = np.array([left_out_shifts(optimum, weighting) for weighting in each])
    for slot in optimum.free_rates:
        spread = jackknife(shifts[..., slot], shares[:, slot])
        if spread and spread[0][0] ** 2 > _LEAST_DISPERSION * covariance[slot, slot]:
            intervals[names[slot]] = student_interval(optimum, slot, centres[:, slot], *spread)
    return intervals


@dataclass(frozen=True)
class Dispersion:
    """How much cultures differ within their groups, over what the model's noise would give."""

    weighting: Weighting
    ratio: float
    freedom: int
    sphericity: float
    """Huynh and Feldt's ε: less than 1 if some of the rates vary more than others."""


def dispersion(apart: Optimum, weighting: Weighting, rates: Sequence[str]) -> Dispersion | None:
    """Σ Uᵀ I⁻¹ U over its degrees of freedom, for rates that were fitted by group.

    None if there are too few cultures.
    """
    (residuals, freedom), count = standardised_scores(apart, weighting, rates), len(rates)
    squares = residuals.T @ residuals
    if freedom <= (LEAST_FREEDOM - 1) * count or np.trace(squares) < _LEAST_DISPERSION * freedom:
        return None
    box, each = np.trace(squares) ** 2 / (squares**2).sum(), freedom / count
    effective = ((each + 1) * box - 2) / (each - box) if each > box else count
    sphericity = float(np.clip(effective, 1, count) / count)
    return Dispersion(weighting, float(np.trace(squares) / freedom), freedom, sphericity)


def dispersions(apart: Optimum, rates: Sequence[str]) -> list[Dispersion]:
    """One for each weighting, the fit's own first; or none, if there are too few cultures."""
    own, *others = (dispersion(apart, weighting, rates) for weighting in weightings(apart, rates))
    return [own, *filter(None, others)] if own else []


@dataclass(frozen=True)
class FTest:
    statistic: float
    freedom: tuple[float, float]
    dispersion: float
    """By the fit's own weighting."""
    weighs_alike: bool = False
    """Whether the test is the one with random effects."""

    @property
    def p_value(self) -> float:
        from scipy.special import fdtrc  # Slow to import.

        return float(fdtrc(*self.freedom, self.statistic))


def f_test(common: Optimum, apart: Optimum) -> FTest | None:
    """The groups' chi-squared per degree of freedom, over the dispersion of cultures within them.

    It tests the rates that only `apart` fits by group, by the weighting that gives the larger p. The
    chi-squared is Wald's, which matches the intervals; or for the fit's own weighting the likelihood
    ratio if that is more, as where a group's rate runs off to a bound. One scoring step means nothing
    there, so the fit's own weighting then decides alone.
    """
    parameters, eye = apart.parameters, np.eye(len(apart.theta))
    rates = [name for name in parameters.groups if name not in common.parameters.groups]
    slots = map(parameters.slots_of, rates)
    contrasts = np.vstack([eye[rest] - eye[first] for first, *rest in slots])
    count, tests = len(contrasts), list[FTest]()
    for within in dispersions(apart, rates):
        weighs_alike = within.weighting.weighs_alike
        gaps, covariance = contrasts @ within.weighting.theta, within.weighting.covariance
        wald = gaps @ inverse(contrasts @ covariance @ contrasts.T, np.ones(count, bool)) @ gaps
        ratio = 0 if weighs_alike else 2 * (apart.log_likelihood - common.log_likelihood)
        freedom = within.sphericity * count, within.sphericity * within.freedom
        statistic = max(float(wald), ratio, 0) / count / within.ratio
        tests.append(FTest(statistic, freedom, within.ratio, weighs_alike))
        if ratio > _WALD_FAILURE * max(wald, 0.1):
            break
    if not tests:
        return None
    return replace(max(tests, key=lambda test: test.p_value), dispersion=tests[0].dispersion)


@dataclass(frozen=True)
class BottleVariation:
    """Of one rate, as if it alone varied. So variation in one shows in those that resemble it."""

    estimates: dict[int, float]
    """Each culture's, by one scoring step from the common fit, by its place in the census."""
    deviation: float
    """The standard deviation between cultures of one treatment, net of sampling error."""
    relative: float
    freedom: int


def bottle_variation(optimum: Optimum, treatments: Sequence[str]) -> dict[str, BottleVariation]:
    """By DerSimonian and Laird's (1986) moments. `treatments` are those of the fitted cultures."""
    parameters, scores, variation = optimum.parameters, by_noise(optimum).score, {}
    for slot in optimum.free_rates:
        kept = _replicates(optimum.by_culture.information[:, slot, slot], LEAST_SHARE)
        weight, score = optimum.by_culture.information[kept, slot, slot], scores[kept, slot]
        labels, group = np.unique(np.array(treatments)[kept], return_inverse=True)
        if (freedom := len(group) - len(labels)) < LEAST_FREEDOM:
            continue
        totals = np.bincount(group, weight)
        cochran = (score**2 / weight).sum() - (np.bincount(group, score) ** 2 / totals).sum()
        variance = max(cochran - freedom, 0) / (weight - weight**2 / totals[group]).sum()
        deviation = float(np.sqrt(variance) * parameters.slopes(optimum.theta)[slot])
        theta = np.clip((optimum.theta[slot] + score / weight)[:, None], *parameters.limits)
        values, name = parameters.natural(theta)[:, slot].tolist(), parameters.names[slot]
        estimates = dict(zip(optimum.likelihood.cultures[kept].tolist(), values, strict=True))
        rate = optimum.values[name]
        variation[name] = BottleVariation(estimates, deviation, rate and deviation / rate, freedom)
    return variation
