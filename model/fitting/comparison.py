"""Do treatments differ? One fit with rates in common, and one with chosen rates by treatment."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..core.arithmetic import Array
from ..core.options import InputError, quoted
from .intervals import Interval, profiled
from .optimiser import Optimum, by_group
from .replication import Dispersion, FTest, dispersions, f_test, student_95, student_interval
from .result import Fit
from .state_space import TREATED_DEATHS

MOST_PARAMETERS = 40
SIGNIFICANCE_LEVEL = 0.05
_RIVAL_MARGIN = 2
"""In quasi-AIC."""


@dataclass(frozen=True)
class Estimate:
    value: float
    interval: Interval | None
    """From the variation among cultures where that can be had, and otherwise the model's."""
    model_interval: Interval | None


@dataclass(frozen=True)
class Comparison:
    estimates: dict[str, dict[str, Estimate]]
    """By parameter, then treatment. The first treatment is the one that the others are set against."""
    differences: dict[str, dict[str, Estimate]]
    log_likelihoods: tuple[float, float]
    """In common, and by treatment: of the same counts on the same scale."""
    parameters: tuple[int, int]
    converged: bool
    test: FTest | None
    rivals: list[str]
    """Other rates that explain a significant difference as well or better, the best first."""

    @property
    def statistic(self) -> float:
        """The likelihood ratio's."""
        return max(2 * (self.log_likelihoods[1] - self.log_likelihoods[0]), 0)

    @property
    def freedom(self) -> int:
        return self.parameters[1] - self.parameters[0]

    @property
    def model_p_value(self) -> float:
        from scipy.special import chdtrc  # Slow to import.

        return float(chdtrc(self.freedom, self.statistic))

    @property
    def too_few_cultures(self) -> bool:
        return self.test is None

    @property
    def p_value(self) -> float:
        return self.test.p_value if self.test else self.model_p_value

    @property
    def is_significant(self) -> bool:
        return self.p_value < SIGNIFICANCE_LEVEL

    @property
    def interval_disagrees(self) -> bool:
        """Whether the only difference is significant, and yet its interval includes zero.

        The test can rest on the likelihood ratio, which needs no quadratic likelihood; an interval
        among cultures cannot.
        """
        only, *others = (x.interval for each in self.differences.values() for x in each.values())
        return bool(self.is_significant and not others and only and only.low <= 0 <= only.high)

    @property
    def aic(self) -> list[float]:
        return [2 * (k - x) for k, x in zip(self.parameters, self.log_likelihoods, strict=True)]


def _treatments(fit: Fit, name: str) -> list[str]:
    """Those in which a rate acts."""
    acting = fit.fitted
    if name in ("c_pa", "mu_a", TREATED_DEATHS):
        acting = [c for c in acting if math.isfinite(c.c_pa) == (name == TREATED_DEATHS)]
    return list(dict.fromkeys(culture.treatment for culture in acting))


def _groups(fit: Fit, name: str) -> Array:
    places = {label: i for i, label in enumerate(_treatments(fit, name))}
    return np.array([places.get(culture.treatment, 0) for culture in fit.cultures])


def _obstacle(fit: Fit, name: str) -> str:
    if name not in fit.rates:
        return f"compare takes {', '.join(fit.rates)} here; not {quoted(name)}."
    if name in fit.plan.held:
        return f"compare cannot take {name}, because it is held."
    if name in fit.inseparable:
        return f"compare cannot take {name}, which these counts cannot separate from other rates. Hold one of those."
    if len(labels := _treatments(fit, name)) < 2:
        return f"compare needs two treatments in which {name} is fitted, and there is {'one' if labels else 'none'}."
    return ""


def _problem(fit: Fit) -> str:
    rates = fit.plan.compare
    for name in rates:
        if obstacle := _obstacle(fit, name):
            return obstacle
    values = sum(len(_treatments(fit, name)) for name in rates)
    if values > MOST_PARAMETERS:
        return f"compare can fit {MOST_PARAMETERS} values, and these rates and treatments make {values}."
    if fit.counts and fit.transitions < 3 * (values + len(fit.free_rates) - len(rates)):
        return (
            f"compare needs three transitions for each value that it fits, and there are "
            f"{fit.transitions} in all. Compare fewer rates or treatments."
        )
    return ""


def _recovered_interval(one: Estimate, base: Estimate, correlation: float) -> Interval | None:
    """Of a difference, from the two profile intervals (Zou and Donner 2008)."""
    a, b = one.model_interval, base.model_interval
    if not (a and b and a.identified and b.identified):
        return None
    down, up = (
        math.sqrt(max(x * x + y * y - 2 * correlation * x * y, 0))
        for x, y in (
            (one.value - a.low, b.high - base.value),
            (a.high - one.value, base.value - b.low),
        )
    )
    return Interval(one.value - base.value - down, one.value - base.value + up, True)


def _difference_ends(apart: Optimum, pair: list[int], within: Dispersion) -> Array:
    """Of the second slot less the first: ± t √(dispersion × the model's variance).

    For a rate searched as a logarithm, the difference is a log-ratio times a level. The level's
    error counts in proportion to each end, as in Fieller's interval, so that zero agrees with F.
    """
    parameters, covariance = apart.parameters, within.weighting.covariance[np.ix_(pair, pair)]
    value, gap = (np.diff(x[pair])[0] for x in (parameters.natural(apart.theta), apart.theta))
    slope = value / gap if abs(gap) > 1e-9 else parameters.slopes(apart.theta)[pair[0]]
    centre = slope * np.diff(within.weighting.theta[pair])[0]
    variance = slope**2 * max(np.trace(covariance) - 2 * covariance[0, 1], 0)
    level = covariance.mean() * parameters.is_log[pair[0]]
    reach = student_95(within.freedom) * math.sqrt(within.ratio) * np.array([-1, 1])
    ends = centre + reach * math.sqrt(variance)
    return np.asarray(centre + reach * np.sqrt(variance + level * ends**2))


def _estimates(
    apart: Optimum, name: str, profiles: dict[int, Interval]
) -> tuple[list[Estimate], list[Estimate]]:
    """A rate in each treatment, and in each but the first less that."""
    slots, covariance = apart.parameters.slots_of(name), apart.covariance
    values, within = apart.parameters.natural(apart.theta).tolist(), dispersions(apart, [name])
    errors, estimates, differences = np.sqrt(np.abs(np.diag(covariance))), [], []
    for slot in slots:
        interval = profile = profiles.get(slot)
        if within and profile and profile.identified:
            # Part of this error is the shared rates', of which a low dispersion says nothing.
            ratios = [x.ratio if x.weighting.weighs_alike else max(x.ratio, 1) for x in within]
            variances = np.array([x.weighting.covariance[slot, slot] for x in within]) * ratios
            centres = np.array([x.weighting.theta[slot] for x in within])
            interval = student_interval(
                apart, slot, centres, np.sqrt(np.abs(variances)), within[0].freedom
            )
        estimates.append(Estimate(values[slot], interval, profile))
    for slot, estimate in zip(slots[1:], estimates[1:], strict=True):
        correlation = covariance[slot, slots[0]] / (errors[slot] * errors[slots[0]] + 1e-300)
        interval = recovered = _recovered_interval(estimate, estimates[0], correlation)
        if within and recovered:
            ends = np.array([_difference_ends(apart, [slots[0], slot], each) for each in within])
            interval = Interval(float(ends.min()), float(ends.max()), True, within[0].freedom)
        differences.append(Estimate(estimate.value - estimates[0].value, interval, recovered))
    return estimates, differences


def _rivals(fit: Fit, apart: Optimum, test: FTest | None) -> list[str]:
    """By quasi-AIC, which divides each log-likelihood by the dispersion (Lebreton et al. 1992)."""

    def quasi_aic(optimum: Optimum) -> float:
        ratio = test.dispersion if test else 1
        return 2 * (int(optimum.free.sum()) - optimum.log_likelihood / ratio)

    others = [k for k in fit.free_rates if k not in fit.plan.compare and not _obstacle(fit, k)]
    scores = {k: quasi_aic(by_group(fit.optimum, {k: _groups(fit, k)}, 1e-3)) for k in others}
    limit = min(quasi_aic(apart) + _RIVAL_MARGIN, quasi_aic(fit.optimum))
    return sorted((name for name in others if scores[name] <= limit), key=scores.__getitem__)


def compare(fit: Fit) -> Comparison:
    """The rates in the plan's `compare` may differ. The other rates and the noise are shared."""
    if problem := _problem(fit):
        raise InputError({"compare": problem})
    common, rates = fit.optimum, fit.plan.compare
    apart = by_group(common, {name: _groups(fit, name) for name in rates})
    apart, profiles = profiled(apart, [i for k in rates for i in apart.parameters.slots_of(k)])
    estimates, differences = {}, {}
    for name in rates:
        labels, (values, gaps) = _treatments(fit, name), _estimates(apart, name, profiles)
        estimates[name] = dict(zip(labels, values, strict=True))
        differences[name] = dict(zip(labels[1:], gaps, strict=True))
    comparison = Comparison(
        estimates,
        differences,
        (common.log_likelihood, apart.log_likelihood),
        (int(common.free.sum()), int(apart.free.sum())),
        common.converged and apart.converged,
        f_test(common, apart),
        [],
    )
    if comparison.converged and comparison.is_significant:
        return replace(comparison, rivals=_rivals(fit, apart, comparison.test))
    return comparison
