"""σ² from allele frequencies: the 2009 model's u, driven by each culture's own counts."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..analysis.scoring import LARGEST_SIGMA2, least_error
from ..arithmetic import ARRAYS, Array
from ..maps import evolutionary_lpa
from ..scenarios import scenario
from .cultures import Culture, steps_later
from .profiles import Interval, interval_end

_LEAST_FREQUENCIES = 3


@dataclass(frozen=True)
class Selection:
    sigma2: float
    interval: Interval | None
    frequencies: int
    rmse: float


def _chains(culture: Culture) -> list[Array]:
    """Rows of L, P, A, u, a step apart, each chain starting at a full census with both alleles."""
    following = dict(zip(*(rows.tolist() for rows in steps_later(culture.week)), strict=True))
    table = np.column_stack([culture.counts, culture.u])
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


def _squared_error(chains: list[Array], rates: Mapping[str, float], sigma2: Array) -> Array:
    """For each σ². The chains advance together, longest first; a missing count is forecast."""
    cannibalism = {name: rates[name] for name in ("c_el", "c_ea", "c_pa")}
    step = evolutionary_lpa.rule({**scenario().values, **cannibalism, "sigma2": sigma2}, ARRAYS)
    state = np.array([chain[0] for chain in chains]).T[:, :, None] + np.zeros(len(sigma2))
    total = np.zeros(len(sigma2))
    for i in range(1, len(chains[0])):
        chains = [chain for chain in chains if len(chain) > i]
        seen = np.array([chain[i] for chain in chains]).T[:, :, None]
        state = np.array(step(*state[:, : len(chains)]))
        total += np.nansum((seen[3] - state[3]) ** 2, axis=0)
        state[:3] = np.where(np.isnan(seen[:3]), state[:3], seen[:3])
    return total


def fit_selection(
    cultures: Sequence[Culture], rates: Mapping[str, float], held: float | None
) -> Selection | None:
    """Least squares, with the paper's genotype rates. None if there are too few frequencies."""
    chains = sorted((chain for c in cultures for chain in _chains(c)), key=len, reverse=True)
    count = sum(int(np.isfinite(chain[1:, 3]).sum()) for chain in chains)
    if count < _LEAST_FREQUENCIES:
        return None
    error = partial(_squared_error, chains, rates)
    if held is not None:
        return Selection(held, None, count, math.sqrt(error(np.array([held]))[0] / count))
    best, least = least_error(error, (61, 31, 31, 31))
    least += 1e-18

    def distance(sigma2: float) -> float:
        return math.sqrt(count * math.log(max(error(np.array([sigma2]))[0] / least, 1)))

    low, high = (interval_end(distance, best, 0.05, limit) for limit in (0, LARGEST_SIGMA2))
    interval = Interval(low, high, high < LARGEST_SIGMA2)
    return Selection(best, interval, count, math.sqrt(least / count))
