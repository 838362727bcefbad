"""95% profile-likelihood intervals."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from .likelihood import Likelihood, Peak, bounds

Z_95 = 1.959964


@dataclass(frozen=True)
class Interval:
    low: float
    high: float
    identified: bool
    """False when the data put no useful limit on the rate."""


class HigherPeakError(Exception):
    """A profile has climbed above what was taken for the peak."""

    def __init__(self, rates: dict[str, float]) -> None:
        self.rates = rates


def interval_end(
    distance: Callable[[float], float], best: float, step: float, limit: float
) -> float:
    """Where `distance`, the root of the likelihood-ratio statistic, reaches 1.96; or the limit.

    That root is nearly straight, so secants find the place in two or three tries.
    """
    inside, inside_z, outside, outside_z = best, 0.0, limit, math.nan
    trial = best + math.copysign(min(step, abs(limit - best)), limit - best)
    for attempt in range(40):
        z = distance(trial)
        if abs(z - Z_95) < 1e-3:
            break
        if z > Z_95:
            outside, outside_z = trial, z
        elif math.isclose(trial, limit, abs_tol=1e-12):
            return limit
        else:
            inside, inside_z = trial, z
        if math.isnan(outside_z):
            reach = abs(trial - best) * min(Z_95 / max(z, 1e-9), 8) * (1 + attempt / 10)
            trial = best + math.copysign(min(reach, abs(limit - best)), limit - best)
        else:
            share = 0.5 if attempt % 3 == 2 else (Z_95 - inside_z) / (outside_z - inside_z)
            trial = inside + share * (outside - inside)
    return trial


def profile_interval(likelihood: Likelihood, peak: Peak, name: str) -> Interval:
    others = [other for other in peak.errors if other != name]

    def end(limit: float) -> float:
        start = peak.rates

        def distance(value: float) -> float:
            nonlocal start
            found = likelihood.climb(start | {name: value}, others)
            drop = peak.log_likelihood - found.log_likelihood
            if drop < -0.01:
                raise HigherPeakError(found.rates)
            if drop < Z_95**2 / 2:
                start = found.rates
            return math.sqrt(2 * max(drop, 0))

        return interval_end(distance, peak.rates[name], Z_95 * peak.errors[name] + 1e-12, limit)

    return judged(name, *map(end, bounds(name)))


def judged(name: str, low: float, high: float) -> Interval:
    # A probability may truly be 0 or 1, but the other rates' upper bounds are merely ours.
    open_ended = high - low > 0.9 if name.startswith("mu") else high >= bounds(name)[1]
    return Interval(low, high, not open_ended)
