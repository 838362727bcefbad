"""95% intervals, and those that the model itself gives, from the profile likelihood."""

from dataclasses import dataclass, replace

import numpy as np

from ..core.arithmetic import Array
from .likelihood import Z_95
from .optimiser import Optimum, maximise, search
from .parameters import Parameters

__all__ = ["Z_95", "Interval", "interval_between", "profiled"]

_MOST_TRIES = 20
_RESTARTS = 4
_MOST_PROFILED = 100_000
"""Values by group, times censuses. With more, the likelihood is as good as quadratic."""


@dataclass(frozen=True)
class Interval:
    low: float
    high: float
    identified: bool
    """False when the data put no useful limit on the rate."""
    freedom: int | None = None
    """Of Student's t, if the interval rests on the variation among cultures."""

    @property
    def among_cultures(self) -> bool:
        return self.freedom is not None


def interval_between(
    parameters: Parameters, slot: int, ends: Array, *, is_open_ended: bool = False
) -> Interval:
    """From its two ends in θ, which are kept within the rate's bounds."""
    theta = np.clip(ends[:, None], *parameters.limits)
    low, high = parameters.natural(theta)[:, slot].tolist()
    if parameters.slots[slot].is_probability:  # It may truly be 0 or 1, so its width decides.
        return Interval(low, high, high - low <= 0.9)
    is_open_ended |= bool(parameters.at_artificial_limit(theta)[:, slot].any())
    return Interval(low, high, not is_open_ended)


def critical_values(optimum: Optimum) -> Array:
    """For each slot, the root of the likelihood ratio at which its interval ends.

    A forecast through a blank is not normal, though the filter takes it to be. So the value grows
    by the ratio of the sandwich standard error to the model's, if that is more than 1.
    """
    likelihood, covariance = optimum.likelihood, optimum.covariance
    critical = np.full(len(covariance), likelihood.critical_value(len(optimum.free_rates)))
    if likelihood.has_blanks:
        meat = likelihood.scores(optimum.theta[None], optimum.free, empirical=True).information[0]
        sandwich = np.diag(covariance @ meat @ covariance)
        critical *= np.sqrt(np.maximum(sandwich / (np.abs(np.diag(covariance)) + 1e-300), 1))
    return critical


def _profile(optimum: Optimum, guesses: Array, fixed: Array) -> tuple[Array, Array]:
    """The best θ and its log-likelihood with one slot of each guess fixed."""
    likelihood, count = optimum.likelihood, len(guesses)
    free = optimum.free & (np.arange(len(optimum.theta)) != fixed[:, None])
    starts = [guesses]
    if len(rivals := likelihood.rival_starts):
        starts += [np.where(free, rival, guesses) for rival in (optimum.theta, *rivals)]
    free = np.tile(free, (len(starts), 1))
    theta, log_likelihood, _ = search(likelihood, np.vstack(starts), free, 1e-3)
    best = log_likelihood.reshape(-1, count).argmax(axis=0) * count + np.arange(count)
    return theta[best], log_likelihood[best]


def _profile_intervals(optimum: Optimum, slots: list[int]) -> list[Interval] | Array:
    """By secants on the root of the likelihood ratio, which is nearly straight, for every end at
    once. If that comes upon a θ better than the optimum, it is returned instead."""
    parameters, best, covariance = optimum.parameters, optimum.theta, optimum.covariance
    slot, side = np.repeat(slots, 2), np.tile([0, 1], len(slots))
    sign, variance = 2 * side - 1, np.abs(covariance[slot, slot]) + 1e-300
    low, high = np.where(optimum.free, parameters.limits, best)
    low = np.where(parameters.is_variance, np.maximum(best / 2, low), low)
    room = np.abs(parameters.limits[side, slot] - best[slot])
    heading = covariance[slot] / variance[:, None] * sign[:, None]
    critical, last = critical_values(optimum)[slot], np.tile(best, (len(slot), 1))
    inside, inside_z, outside_z = np.zeros((3, len(slot)))
    outside, distance = room.copy(), np.minimum(critical * np.sqrt(variance), room)
    distance = np.where(parameters.is_log[slot], np.minimum(distance, 1), distance)
    rows = np.flatnonzero(room > 0)
    for attempt in range(_MOST_TRIES):
        if not len(rows):
            break
        guesses = np.clip(best + heading[rows] * distance[rows, None], low, high)
        last[rows], log_likelihood = _profile(optimum, guesses, slot[rows])
        if log_likelihood.max() > optimum.log_likelihood + 0.02:
            return np.asarray(last[rows[log_likelihood.argmax()]])
        drop = np.clip(optimum.log_likelihood - log_likelihood, 1e-12, 1e4)
        z = np.sqrt(2 * drop) / critical[rows]  # 1 at the end.
        near, within, beyond = rows[z < 2], rows[z < 1], rows[z >= 1]
        heading[near] = (last[near] - best) / distance[near, None]
        inside[within], inside_z[within] = distance[within], z[z < 1]
        outside[beyond], outside_z[beyond] = distance[beyond], z[z >= 1]
        close = np.abs(z - 1) < 0.015
        growth = np.minimum(1 / z, 8) * (1 + ~close * attempt / 10)
        further = np.minimum(distance[rows] * growth, room[rows])
        share = (1 - inside_z[rows]) / np.maximum(outside_z[rows] - inside_z[rows], 1e-9)
        between = inside[rows] + (0.5 if attempt % 3 == 2 else share) * (outside - inside)[rows]
        distance[rows] = np.where(close | (outside_z[rows] == 0), further, between)
        rows = rows[~close & (inside[rows] < room[rows])]
    distance[rows] = outside[rows]
    ends = np.where(distance >= room, sign * np.inf, best[slot] + sign * distance).reshape(-1, 2)
    open_ended = optimum.likelihood.is_open_ended(last, optimum.free).reshape(-1, 2)
    return [
        interval_between(parameters, i, pair, is_open_ended=bool(is_open.any()))
        for i, pair, is_open in zip(slots, ends, open_ended, strict=True)
    ]


def profiled(optimum: Optimum, slots: list[int]) -> tuple[Optimum, dict[int, Interval]]:
    """Profile-likelihood intervals, by slot, about the optimum or a better one that they lead to.

    There are none for a search that does not converge. Many groups in a large census get Wald's.
    """
    if not slots:
        return optimum, {}
    is_large = len(slots) * len(optimum.likelihood.time) > _MOST_PROFILED
    if optimum.converged and optimum.parameters.groups and is_large:
        reach = critical_values(optimum) * np.sqrt(np.abs(np.diag(optimum.covariance)))
        ends = optimum.theta + reach * np.array([[-1], [1]])
        return optimum, {i: interval_between(optimum.parameters, i, ends[:, i]) for i in slots}
    for _ in range(_RESTARTS):
        if not optimum.converged:
            break
        result = _profile_intervals(optimum, slots)
        if isinstance(result, list):
            return optimum, dict(zip(slots, result, strict=True))
        optimum = maximise(optimum.likelihood, result[None], optimum.free)
    return replace(optimum, converged=False), {}
