"""Whether Mendel's rules would take the + allele where a model built on parabolas takes it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

import numpy as np

from ..analysis.long_run import LongRun, long_run
from ..analysis.transient import EXTINCT_BELOW, Kind
from ..core.runs import batch_of_one
from ..core.scenarios import Scenario
from . import evolutionary_lpa, mendelian, mendelian_lpa, single_stage
from .genotypes import GenotypeRate, has_variation
from .registry import scenario as make_scenario

STEPS_FOLLOWED = 10_000
"""Steps for which an allele that has not settled is followed."""
_STRETCHES = 8
_GONE = 1e-6
_ALL_BUT_GONE = 0.01
_FAR_APART = 0.05


class AlleleOutcome(Enum):
    LOST = auto()
    BOTH = auto()
    FIXED = auto()
    EXTINCT = auto()


@dataclass(frozen=True)
class Destination:
    u: float
    """Where the + allele's mean frequency ends; NaN if the population dies out."""
    reached: float | None = None
    """Where it has got to after STEPS_FOLLOWED steps, if it is then still on its way."""

    def outcome(self, margin: float = _GONE) -> AlleleOutcome:
        if math.isnan(self.u):
            return AlleleOutcome.EXTINCT
        if margin < self.u < 1 - margin:
            return AlleleOutcome.BOTH
        return AlleleOutcome.FIXED if self.u > 0.5 else AlleleOutcome.LOST

    def differs_in_kind(self, other: "Destination") -> bool:
        all_but = self.outcome(_ALL_BUT_GONE) != other.outcome(_ALL_BUT_GONE)
        return self.outcome() != other.outcome() or (all_but and abs(self.u - other.u) > _FAR_APART)


@lru_cache(64)
def _extrapolated_destination(scenario: Scenario) -> Destination | None:
    """For a run that does not repeat. None if it overflows.

    Weak selection outlasts any run. So if the means of successive stretches all move towards the
    equilibrium, that is taken as the destination; otherwise the last mean is.
    """
    model, batch = scenario.model, batch_of_one(scenario)
    i, states = model.names.index("u"), batch.record(batch.start(), STEPS_FOLLOWED)[1:]
    if not np.isfinite(states).all():
        return None
    if batch.total(states[-8:]).max() < EXTINCT_BELOW:
        return Destination(math.nan)
    means = states[:, i, 0].reshape(_STRETCHES, -1).mean(axis=1)
    assert model.equilibrium
    with np.errstate(all="ignore"):
        equilibrium = model.equilibrium({k: np.asarray(v) for k, v in scenario.values.items()})[
            i
        ].item()
    remaining = equilibrium - means[-1]
    if abs(remaining) > _GONE and (np.diff(means[1:]) * remaining > 0).all():
        return Destination(equilibrium, float(states[-1, i, 0]))
    return Destination(float(means[-1]))


def destination(attractor: LongRun) -> Destination | None:
    """None for a population that grows without bound, or that we cannot follow."""
    if attractor.kind in (Kind.UNBOUNDED, Kind.LOST):
        return None
    if attractor.kind == Kind.EXTINCT:
        return Destination(math.nan)
    if attractor.period:
        return Destination(float(attractor.mean[attractor.scenario.model.names.index("u")]))
    return _extrapolated_destination(attractor.scenario)


def _same_rates(scenario: Scenario) -> Scenario | None:
    if not mendelian_lpa.evolves(scenario.values):
        return None
    shared = {p.name: scenario[p.name] for p in mendelian_lpa.MODEL.sweepable}
    return make_scenario(model=mendelian_lpa.MODEL.name, treatment=scenario.preset, **shared)


def _same_lifetime_offspring(scenario: Scenario) -> Scenario | None:
    """The 1980 model has one death rate, so the genotypes' differences go into their recruits."""
    births, deaths = (rate.at_genotypes(scenario.values) for rate in single_stage.RATES)
    least = min(deaths)
    if not (least and scenario["x0"]):
        return None
    recruits = {f"X{g + 1}": births[g] * (least / deaths[g]) for g in range(3)}
    eaten = min(-math.expm1(-scenario["c"]), mendelian.MODEL.parameter["C"].valid[1])
    return make_scenario(
        model="mendelian", C=eaten, D=least, A0=scenario["x0"], u0=scenario["u0"], **recruits
    )


_COUNTERPARTS: dict[str, tuple[tuple[GenotypeRate, ...], Callable[[Scenario], Scenario | None]]] = {
    evolutionary_lpa.MODEL.name: (evolutionary_lpa.RATES, _same_rates),
    single_stage.MODEL.name: (single_stage.RATES, _same_lifetime_offspring),
}


def counterpart(scenario: Scenario) -> Scenario | None:
    """The same culture under Mendel's rules; None where there is nothing to check."""
    if scenario.model.name not in _COUNTERPARTS:
        return None
    rates, translate = _COUNTERPARTS[scenario.model.name]
    genotype_rates = [rate.at_genotypes(scenario.values) for rate in rates]
    published = genotype_rates == [rate.published for rate in rates]
    neutral = all(len(set(three)) == 1 for three in genotype_rates)
    if published or neutral or not (scenario["sigma2"] and has_variation(scenario.values)):
        return None
    return translate(scenario)


@dataclass(frozen=True)
class Disagreement:
    parabolic: Destination
    counterpart: Scenario
    mendelian: Destination


def disagreement(attractor: LongRun) -> Disagreement | None:
    other = counterpart(attractor.scenario)
    if other is None:
        return None
    parabolic, inherited = destination(attractor), destination(long_run(other, quick=True))
    return (
        Disagreement(parabolic, other, inherited)
        if parabolic and inherited and parabolic.differs_in_kind(inherited)
        else None
    )
