"""σ² from allele frequencies: the 2009 model's u, driven by each culture's own counts."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..core.arithmetic import ARRAYS, Array, Number, Values
from ..maps import evolutionary_lpa
from ..maps.registry import scenario
from .changes import STAGES, changed_stages, changes_in
from .cultures import INSTANT, TOLERANCE_WEEKS, Culture, interrupted, steps_later
from .intervals import Interval
from .replication import jackknife, student_95
from .sigma2 import LARGEST_SIGMA2, grid_search

_LEAST_FREQUENCIES = 3
CANNIBALISM = ("c_el", "c_ea", "c_pa")


@dataclass(frozen=True)
class Selection:
    sigma2: float
    interval: Interval | None
    """From the variation among cultures where that can be had, and otherwise the model's."""
    model_interval: Interval | None
    frequencies: int
    rmse: float


def _chains(culture: Culture, any_events: bool) -> list[Array]:
    """Rows of L, P, A, u, a step apart, each chain starting at a full census with both alleles.

    With events, a row goes on with the changes to its stages. A changed rate ends the last chain,
    as the genotypes' rates are then no longer the paper's.
    """
    week, (starts, ends) = culture.week, steps_later(culture.week)
    until = min((e.time for e in culture.events if e.name not in STAGES), default=np.inf)
    kept = ~interrupted(culture, starts, ends) & (week[ends] <= until)
    following = dict(zip(starts[kept].tolist(), ends[kept].tolist(), strict=True))
    table = np.column_stack([culture.counts, culture.u])
    if any_events:
        changes = changes_in(culture, week - INSTANT, week + TOLERANCE_WEEKS)
        table = np.column_stack([table, changes[:, :3].reshape(12, -1).T])
    can_start = np.isfinite(table).all(axis=1) & (culture.u > 0) & (culture.u < 1)
    chains, used = [], set[int]()
    for first in np.flatnonzero(can_start).tolist():
        if first not in used:
            rows = [first]
            while rows[-1] in following:
                rows.append(following[rows[-1]])
            used.update(rows)
            chains.append(table[rows])
    return chains


def _misses(
    chains: list[Array], rates: Values, sigma2: Array, shift: Number = 0
) -> Iterator[Array]:
    """At each step, shaped (chains, trials). `shift` is added to the first frequencies.

    The chains advance together, longest first; a missing count is forecast.
    """
    cannibalism = {name: rates[name] for name in CANNIBALISM}
    step = evolutionary_lpa.rule({**scenario().values, **cannibalism, "sigma2": sigma2}, ARRAYS)
    observed = np.array([chain[0] for chain in chains]).T[:, :, None]
    state = observed[:4] + np.zeros(len(sigma2))
    state[3] += shift
    for i in range(1, len(chains[0])):
        if len(observed) > 4:
            state[:3] = changed_stages(state[:3], observed[4:].reshape(4, 3, -1, 1))
        chains = [chain for chain in chains if len(chain) > i]
        observed = np.array([chain[i] for chain in chains]).T[:, :, None]
        state = np.array(step(*state[:, : len(chains)]))
        yield np.nan_to_num(observed[3] - state[3])
        state[:3] = np.where(np.isnan(observed[:3]), state[:3], observed[:3])


def _squared_error(chains: list[Array], rates: Values, sigma2: Array) -> Array:
    return np.asarray(sum((miss**2).sum(axis=0) for miss in _misses(chains, rates, sigma2)))


def _products(chains: list[Array], rates: Values, sigma2: float) -> Array:
    """For each chain, the sums of products of its misses and of their slopes in σ², the first u
    and the three rates of cannibalism, in that order."""
    nudge = 1e-7 * np.eye(3 + len(CANNIBALISM))
    rates = {k: rates[k] + nudge[3 + i] for i, k in enumerate(CANNIBALISM)}
    sums = np.zeros((len(chains), *nudge.shape))
    for miss in _misses(chains, rates, sigma2 + nudge[1], nudge[2]):
        miss[:, 1:] = (miss[:, :1] - miss[:, 1:]) / 1e-7
        sums[: len(miss)] += miss[:, None] * miss[:, :, None]
    return sums


def _error_variance(sums: Array, covariance: Array, count: int) -> float:
    """The rise in squared error at one standard error of σ², by the delta method.

    That error has three sources: the later frequencies, each first one, and the cannibalism.
    """
    # The scatter of a frequency is what remains once each first one may be wrong too.
    through_first = sums[:, :2, 2, None] * sums[:, None, :2, 2] / (1 + sums[:, 2, 2, None, None])
    left = (sums[:, :2, :2] - through_first).sum(axis=0)
    scatter = max(left[0, 0] - left[0, 1] ** 2 / (left[1, 1] + 1e-300), 0) / (count - 1)
    pulls = sums[:, 1, 3:].sum(axis=0)
    carried = scatter * (sums[:, 1, 2] ** 2).sum() + pulls @ covariance @ pulls
    return float(scatter + carried / (sums[:, 1, 1].sum() + 1e-300) + 1e-18)


def _profile_end(t_at: Callable[[Array], Array], best: float, limit: float, t: float) -> float:
    """Where Student's statistic first reaches t on the way to the limit, by interpolation."""
    grid = best + (limit - best) * np.append(0, np.geomspace(1e-6, 1, 60))
    statistics = t_at(grid)
    if (beyond := int((statistics > t).argmax())) == 0:
        return limit
    return float(np.interp(t, statistics[beyond - 1 : beyond + 1], grid[beyond - 1 : beyond + 1]))


def _culture_interval(best: float, sums: Array, shifts: Array) -> Interval | None:
    """By the one-step jackknife. Without a culture, σ² loses its frequencies, and follows the
    shift in cannibalism. `sums` has a row for each culture."""
    score, information, pulls = sums[:, 1, 0], sums[:, 1, 1], sums[:, 1, 3:]
    centred = score - information * score.sum() / (information.sum() + 1e-300)
    carried = ((pulls.sum(axis=0) - pulls) * shifts).sum(axis=1)
    spread = jackknife((centred + carried) / (information.sum() - information + 1e-12), information)
    if not spread or spread[0] < 1e-9:
        return None
    reach = student_95(spread[1]) * float(spread[0])
    high = min(best + reach, LARGEST_SIGMA2)
    return Interval(max(best - reach, 0), high, high < LARGEST_SIGMA2, spread[1])


def fit_selection(
    cultures: Sequence[Culture], rates: Values, held: float | None, covariance: Array, shifts: Array
) -> Selection | None:
    """Least squares, with the paper's genotype rates. None if there are too few frequencies.

    The cannibalism has this covariance, and moves by these shifts as each culture is left out.
    """
    any_events = any(culture.events for culture in cultures)
    placed = [(i, chain) for i, c in enumerate(cultures) for chain in _chains(c, any_events)]
    placed.sort(key=lambda pair: -len(pair[1]))
    chains = [chain for _, chain in placed]
    count = sum(int(np.isfinite(chain[1:, 3]).sum()) for chain in chains)
    if count < _LEAST_FREQUENCIES:
        return None
    error = partial(_squared_error, chains, rates)
    if held is not None:
        return Selection(held, None, None, count, math.sqrt(error(np.array([held]))[0] / count))
    best, least = grid_search(error, (61, 31, 31, 31))
    sums = _products(chains, rates, best)
    variance, t = _error_variance(sums, covariance, count), student_95(count - 1)

    def t_at(sigma2: Array) -> Array:
        return np.asarray(np.sqrt(np.maximum(error(sigma2) - least, 0) / variance))

    low, high = (_profile_end(t_at, best, limit, t) for limit in (0, LARGEST_SIGMA2))
    profile = Interval(low, high, high < LARGEST_SIGMA2)
    by_culture = np.zeros((len(cultures), *sums.shape[1:]))
    np.add.at(by_culture, [place for place, _ in placed], sums)
    among = _culture_interval(best, by_culture, shifts) if profile.identified else None
    return Selection(best, among or profile, profile, count, math.sqrt(least / count))
