"""A test of density dependence that allows for errors in counting.

Such errors make growth seem to fall with numbers, so the null model has them too: log N takes a
random walk with drift, and is counted with normal error.
"""

from dataclasses import dataclass

import numpy as np

from ..core.arithmetic import Array
from .one_stage.counts import Counts
from .one_stage.pairs import series
from .plan import LEAST_TRANSITIONS

SIGNIFICANCE_LEVEL = 0.05
_ZERO = 0.5  # Half a beetle stands for none, which has no logarithm.
_ERROR_SHARES = np.linspace(0, 0.4999, 26)
_FEWEST_SIMULATIONS, _MOST_SIMULATIONS = 39, 999
_SIMULATED_COUNTS = 200_000
_PILOT_SIMULATIONS, _PLAIN_DEVIATIONS = 19, 6


@dataclass(frozen=True)
class DensityDependence:
    correlation: float
    """Of growth with the count from which it starts."""
    p_value: float
    """One-sided: the share of simulated walks with a correlation as low."""
    transitions: int
    simulations: int

    @property
    def is_significant(self) -> bool:
        return self.p_value <= SIGNIFICANCE_LEVEL


@dataclass(frozen=True, eq=False)
class _Growth:
    """One entry for each two successive counts, in order of culture and then of time."""

    log_before: Array
    log_ratio: Array
    steps: Array
    """The time between the counts, which is longer across a blank."""
    culture: Array
    continues: Array
    """Whether it starts from the count that ended the entry before, and so shares its error."""


@dataclass(frozen=True, eq=False)
class _RandomWalk:
    drift: float
    step_variance: float
    error_variance: float
    starts: Array
    """Each culture's first log N, without its error."""


def _growth(counts: Counts) -> _Growth:
    """A handled culture gives only the pairs that were fitted. Nothing grows from zero."""
    data, parts = counts.data, []
    for place in counts.places:
        culture = counts.cultures[place]
        if culture.events or (np.diff(culture.week) == 0).any():
            pairs = data.take(data.culture == place)
            before, after, start, end = pairs.before, pairs.after, pairs.start, pairs.time
        else:
            values = series(culture, counts.count)
            values, time = values[np.isfinite(values)], culture.week[np.isfinite(values)]
            before, after, start, end = values[:-1], values[1:], time[:-1], time[1:]
        parts.append(np.array([before, after, start, end, np.full(len(end), place)])[:, before > 0])
    before, after, start, end, places = np.concatenate(parts, axis=1)
    continues = np.append(False, (start[1:] == end[:-1]) & (np.diff(places) == 0))
    log_ratio = np.log(np.where(after > 0, after, _ZERO * min(before.min(), 1)) / before)
    return _Growth(np.log(before), log_ratio, (end - start) / counts.step, places, continues)


def _fit_random_walk(growth: _Growth) -> _RandomWalk:
    """Maximum likelihood, by generalised least squares on a grid of r / (q + 2r).

    A log ratio over g steps has mean g·drift and variance g·q + 2r, for step variance q and error
    variance r. Neighbours have covariance −r.
    """
    from scipy.linalg.lapack import dptsv  # It would add 20 MB to every worker.

    fits, n = [], len(growth.steps)
    first = np.diff(growth.culture, prepend=-1) != 0
    columns = np.column_stack([growth.log_ratio, growth.steps, first])
    for share in _ERROR_SHARES:
        diagonal = (1 - 2 * share) * growth.steps + 2 * share
        pivots, _, solved, _ = dptsv(diagonal, -share * growth.continues[1:], columns)
        drift = growth.steps @ solved[:, 0] / (growth.steps @ solved[:, 1])
        weighted = solved[:, 0] - drift * solved[:, 1]
        variance = max((growth.log_ratio - drift * growth.steps) @ weighted / (n - 1), 1e-300)
        deviance = n * np.log(variance) + np.log(pivots).sum()
        fits.append((deviance, share, drift, variance, weighted[first], solved[first, 2]))
    _, share, drift, variance, weighted, precisions = min(fits, key=lambda fit: fit[0])
    starts = growth.log_before[first] + share * weighted
    start_variance = share * variance * float(np.mean(1 - share * precisions))
    return _RandomWalk(
        drift, (1 - 2 * share) * variance, share * variance, _shrunk(starts, start_variance)
    )


def _shrunk(estimates: Array, sampling_variance: float) -> Array:
    """Drawn towards their mean until their variance has lost the part that is sampling error."""
    deviations = estimates - estimates.mean()
    error_share = sampling_variance * (len(estimates) - 1) / (deviations @ deviations + 1e-300)
    return np.asarray(estimates.mean() + deviations * np.sqrt(max(1 - error_share, 0)))


def _simulate(
    growth: _Growth, walk: _RandomWalk, count: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """`log_before` and `log_ratio`, each (count, entries). Interventions recur as the same ratios."""
    n = len(growth.steps)
    shocks, errors = rng.standard_normal((2, count, n))
    end_errors = np.sqrt(walk.error_variance) * errors
    start_errors = np.roll(end_errors, 1, axis=1)
    fresh = ~growth.continues
    start_errors[:, fresh] = rng.normal(0, np.sqrt(walk.error_variance), (count, fresh.sum()))
    true_ratio = walk.drift * growth.steps + np.sqrt(walk.step_variance * growth.steps) * shocks
    excess = true_ratio - growth.log_ratio
    true_before = growth.log_before + np.cumsum(excess, axis=1) - excess
    _, first, culture = np.unique(growth.culture, return_index=True, return_inverse=True)
    true_before += (walk.starts - true_before[:, first])[:, culture]
    return true_before + start_errors, true_ratio + end_errors - start_errors


def _correlation(log_before: Array, log_ratio: Array, steps: Array) -> Array:
    """Pearson's, along the last axis, of N with the log ratio: less its drift, over √steps."""
    before = np.exp(log_before - log_before.max(axis=-1, keepdims=True))
    before -= before.mean(axis=-1, keepdims=True)
    drift = log_ratio.sum(axis=-1, keepdims=True) / steps.sum()
    growth = (log_ratio - drift * steps) / np.sqrt(steps)
    growth -= growth.mean(axis=-1, keepdims=True)
    squares = (before**2).sum(axis=-1) * (growth**2).sum(axis=-1)
    return np.asarray((before * growth).sum(axis=-1) / np.sqrt(squares + 1e-300))


def density_dependence(
    counts: Counts, seed: int = 1, *, stop_early: bool = False
) -> DensityDependence | None:
    """A parametric bootstrap of the correlation of growth with N, under the fitted random walk.

    None if there are too few counts, or if either of those never varies. With `stop_early`, a
    correlation far below those of a few walks is significant, and its p-value is only a bound.
    """
    growth = _growth(counts)
    n = len(growth.steps)
    spreads = np.ptp(growth.log_before), np.ptp(growth.log_ratio / growth.steps)
    if n < LEAST_TRANSITIONS or min(spreads) < 1e-9:
        return None
    count = int(np.clip(_SIMULATED_COUNTS // n, _FEWEST_SIMULATIONS, _MOST_SIMULATIONS))
    walk = _fit_random_walk(growth)
    observed = float(_correlation(growth.log_before, growth.log_ratio, growth.steps))

    def simulated(size: int) -> Array:
        walks = _simulate(growth, walk, size, np.random.default_rng(seed))
        return _correlation(*walks, growth.steps)

    if stop_early:
        pilot = simulated(_PILOT_SIMULATIONS)
        if observed < pilot.mean() - _PLAIN_DEVIATIONS * pilot.std(ddof=1):
            return DensityDependence(observed, 1 / (len(pilot) + 1), n, len(pilot))
    as_low = int((simulated(count) <= observed).sum())
    return DensityDependence(observed, (as_low + 1) / (count + 1), n, count)
