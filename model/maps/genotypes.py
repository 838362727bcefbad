"""Rates as functions of the + allele's frequency: quadratics through three genotypes' values."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter

import numpy as np
from propcache.api import cached_property

from ..core.arithmetic import ARRAYS, Arithmetic, Array, Number, Values
from ..core.definition import Variable
from ..core.options import Parameter

GROUP = "Genotypes’ rates"
GENOTYPES = {"cc": "cos/cos", "cw": "cos/+", "ww": "+/+"}
ALLELE = Variable("u", "+ allele frequency", "allele")

Curve = Callable[[Number], tuple[Number, Number]]
"""v -> the rate and its slope."""


@dataclass(frozen=True)
class GenotypeRate:
    name: str
    symbol: str
    meaning: str
    published: tuple[float, float, float]
    is_probability: bool

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(f"{self.name}_{key}" for key in GENOTYPES)

    @cached_property
    def ceiling(self) -> float:
        return 1 if self.is_probability else np.inf

    def parameters(self, source: str) -> tuple[Parameter, ...]:
        slider, valid = ((0, 1), (0, 1)) if self.is_probability else ((0, 30), (0, 1000))
        return tuple(
            Parameter(
                f"{self.name}_{key}", f"{self.symbol} ({genotype})", self.meaning, value,
                slider, valid, "per step", source, GROUP,
            )
            for (key, genotype), value in zip(GENOTYPES.items(), self.published, strict=True)
        )  # fmt: skip

    @cached_property
    def at_genotypes(self) -> Callable[[Values], tuple[Number, ...]]:
        return itemgetter(*self.names)

    def leaves_range(self, p: Values) -> bool:
        """For one run."""
        return _cached_leaves_range(self.at_genotypes(p), self.ceiling)

    def curve(self, p: Values, xp: Arithmetic) -> Curve:
        rates = self.at_genotypes(p)
        if np.ndarray in map(type, rates):
            return _curve(rates, self.ceiling, xp)
        return _cached_curve(rates, self.ceiling, xp)


def _coefficients(at_0: Number, at_half: Number, at_1: Number) -> tuple[Number, Number, Number]:
    """(a, b, c) of the quadratic a v² + b v + c through the rates at v = 0, ½ and 1."""
    return 2 * ((at_0 - at_half) + (at_1 - at_half)), 4 * (at_half - at_0) - (at_1 - at_0), at_0


def _leaves_range(rates: Sequence[Number], ceiling: float) -> bool:
    """Whether the quadratic's turning point lies in (0, 1) with an impossible value."""
    a, b, c = _coefficients(*rates)
    vertex = -b / (2 * a + 1e-300)
    inside = (vertex > 0) & (vertex < 1)
    extreme = c + b * (vertex * inside) / 2
    leaves = inside & ((extreme < -1e-12) | (extreme > ceiling + 1e-12))
    return leaves if isinstance(leaves, bool) else bool(leaves.any())


def _needs_clipping(rates: Sequence[Number], ceiling: float) -> bool:
    # Rounding can push a curve that only touches a limit across it.
    touches = any(np.any((x == 0) | (x == ceiling)) for x in rates)
    return touches or _leaves_range(rates, ceiling)


def _curve(rates: Sequence[Number], ceiling: float, xp: Arithmetic) -> Curve:
    a, b, c = _coefficients(*rates)
    clip = xp.clip

    def clipped(v: Number) -> tuple[Number, Number]:
        rate, slope = quadratic(v)
        possible = clip(rate, 0.0, ceiling)
        return possible, slope * (abs(possible - rate) < 1e-12)

    def quadratic(v: Number) -> tuple[Number, Number]:
        av = a * v
        half_slope = av + b
        return half_slope * v + c, av + half_slope

    if xp.is_recorded:
        return clipped
    return clipped if _needs_clipping(rates, ceiling) else quadratic


_cached_curve = lru_cache(64)(_curve)
_cached_leaves_range = lru_cache(64)(_leaves_range)


@lru_cache(64)
def _stacked_coefficients(
    values: tuple[float, ...], ceilings: tuple[float, ...], dimensions: int
) -> tuple[Array, ...] | None:
    """a, b and c, each with a row for each rate. None if any curve needs clipping."""
    by_rate = np.reshape(values, (-1, len(GENOTYPES))).tolist()
    if any(map(_needs_clipping, by_rate, ceilings)):
        return None
    table = np.transpose([_coefficients(*rates) for rates in by_rate])
    return tuple(table.reshape(3, -1, *[1] * dimensions))


def rates_at(rates: Sequence[GenotypeRate], p: Values, v: Number) -> list[Number]:
    """Each rate for the strategy v."""
    values = sum([rate.at_genotypes(p) for rate in rates], ())
    if np.ndarray not in map(type, values):
        # One run's landscapes ask many times in a slider move, so its curves are taken together.
        ceilings = tuple([rate.ceiling for rate in rates])
        if coefficients := _stacked_coefficients(values, ceilings, np.ndim(v)):
            a, b, c = coefficients
            return list((a * v + b) * v + c)
    return [rate.curve(p, ARRAYS)(v)[0] for rate in rates]


def variance_parameter(default: float, source: str) -> Parameter:
    return Parameter(
        "sigma2", "σ²", "Speed of evolution", default, (0, 2), (0, 1000), "variance", source
    )


def frequency_parameter(default: float, source: str) -> Parameter:
    return Parameter("u0", "u_0", "Starting + allele", default, (0, 1), (0, 1), "frequency", source)


def has_variation(p: Values) -> Number:
    """A culture that starts with only one allele cannot evolve."""
    return (p["u0"] > 0) & (p["u0"] < 1)


def fixed_strategy(strategies: Array) -> Values:
    return {"u0": strategies, "sigma2": 0.0}


def _local_maximum(fitness: Callable[[Array], Array], start: Array) -> Array:
    """The maximum on [0, 1] that lies uphill of each start.

    Hill climbing on a grid of 41 points, and then a grid search that narrows threefold each round.
    `fitness` takes v shaped (points, runs).
    """
    runs = np.arange(start.size)
    grid = np.linspace(0, 1, 41)
    fitnesses = fitness(grid[:, None] + np.zeros(start.size))
    index = np.rint(start * 40).astype(int)
    for _ in grid:
        here, left = fitnesses[index, runs], fitnesses[np.maximum(index - 1, 0), runs]
        right = fitnesses[np.minimum(index + 1, 40), runs]
        index += np.where(np.maximum(left, right) > here, np.where(right > left, 1, -1), 0)
    peak, half_width = grid[index], 1 / 40
    for _ in range(11):
        # The centre comes first, so that it wins a tie on level ground.
        nearby = ARRAYS.clip(peak + half_width * np.array([[0], [-2], [-1], [1], [2]]) / 3, 0, 1)
        peak, half_width = nearby[fitness(nearby).argmax(axis=0), runs], half_width / 3
    return np.asarray(peak)


def resting_frequency(p: Values, fitness: Callable[[Array], Array], evolves: Number) -> Array:
    """Where each run's allele stops: uphill from its start, if it can move at all."""
    start = p["u0"] + np.zeros(max(np.size(value) for value in p.values()))
    return np.where(evolves, _local_maximum(fitness, start), start)


def evolution_cautions(rates: tuple[GenotypeRate, ...], p: Values, u: Array) -> list[str]:
    cautions = [
        f"The curve of {rate.meaning.lower()} through the three genotypes leaves its possible range, "
        f"so it is held {'within 0 to 1' if rate.is_probability else 'at 0'} there."
        for rate in rates
        if rate.leaves_range(p)
    ]
    if has_variation(p) and not {0.0, 1.0}.isdisjoint(u.tolist()):
        cautions.append(
            "A step would have carried the + allele’s frequency outside 0 to 1, so it was held at "
            "the bound for that step. The equation is meant for small steps, and so for a small σ²."
        )
    return cautions
