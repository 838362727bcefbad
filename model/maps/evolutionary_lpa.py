"""The evolutionary LPA model of Rael, Costantino, Cushing and Vincent (2009)."""

from collections.abc import Sequence

import numpy as np

from ..arithmetic import ARRAYS, Arithmetic, Array, Number, Values
from ..definition import Clock, Landscape, Model, Preset, Step, Trait, starting_count
from . import genotypes
from .genotypes import GenotypeRate, rates_at
from .life_cycle import (
    NOISE,
    STAGES,
    cannibalism,
    cannibalism_parameters,
    project,
    projection_matrix,
    stage_equilibrium,
)

SOURCE = "Rael et al. 2009"
CLOCK = Clock("week", "Week of the experiment", step=2, origin=10)
RATES = (
    GenotypeRate("b", "b", "Larvae per adult", (11, 17, 14), is_probability=False),
    GenotypeRate("mu_l", "μ_l", "Larval deaths", (0.51, 0.47, 0.48), is_probability=True),
    GenotypeRate("mu_a", "μ_a", "Adult deaths", (0.11, 0.07, 0.08), is_probability=True),
)
_TINY = 1e-300  # Keeps 0 / 0 away where nothing is born and no adult survives.


def dominant_root(s: Number, K: Number, xp: Arithmetic) -> Number:
    """The largest real root of r³ - s r² = K, for s, K >= 0, by Cardano's formula."""
    third = s / 3.0
    square = third * third
    cube = square * third
    # Rounding can leave K or s a hair below zero, hence abs.
    root = xp.cbrt(cube + K * 0.5 + xp.sqrt(abs(K)) * xp.sqrt(abs(cube + K * 0.25)))
    return third + root + square / (root + _TINY)


def _evolves(p: Values) -> Number:
    return genotypes.has_variation(p) & (p["sigma2"] > 0) & (p["L0"] + p["P0"] + p["A0"] > 0)


def rule(p: Values, xp: Arithmetic) -> Step:
    fecundity, larval_death, adult_death = (rate.curve(p, xp) for rate in RATES)
    spared, clip = cannibalism(p, xp), xp.clip
    sigma2 = p["sigma2"] * _evolves(p)

    def step(L: Number, P: Number, A: Number, u: Number) -> tuple[Number, ...]:
        (b, db), (mu_l, dmu_l), (mu_a, dmu_a) = fecundity(u), larval_death(u), adult_death(u)
        eggs, pupae = spared(L, A)
        s_l, s_a, both = 1.0 - mu_l, 1.0 - mu_a, eggs * pupae
        r = dominant_root(s_a, b * s_l * both, xp)
        # (dr/dv) / r, by implicit differentiation of r³ - s r² = K.
        dK, rr = (db * s_l - b * dmu_l) * both, r * r
        gradient = (dK - dmu_a * rr) * (r > 0.0) / (rr * (3.0 * r - 2.0 * s_a) + _TINY)
        L, P, A = project(L, P, A, b * eggs, s_l, pupae, s_a)
        return L, P, A, clip(u + sigma2 * gradient, 0.0, 1.0)

    return step


def fitness(p: Values, v: Array, state: Sequence[Array]) -> Array:
    b, mu_l, mu_a = rates_at(RATES, p, v)
    eggs, pupae = cannibalism(p, ARRAYS)(state[0], state[2])
    return np.asarray(dominant_root(1 - mu_a, b * (1 - mu_l) * (eggs * pupae), ARRAYS))


def _mutant_matrices(p: Values, v: Array, state: Sequence[Array]) -> Array:
    b, mu_l, mu_a = rates_at(RATES, p, v)
    return projection_matrix(b, mu_l, mu_a, *cannibalism(p, ARRAYS)(state[0], state[2]))


def equilibrium(p: Values) -> list[Number]:
    """Where r = 1, the landscape peaks at the strategy with the most offspring in a lifetime."""

    def offspring(v: Array) -> Array:
        b, mu_l, mu_a = rates_at(RATES, p, v)
        return np.asarray(b * (1 - mu_l) / (mu_a + _TINY))

    u = genotypes.resting_frequency(p, offspring, _evolves(p))
    return [*stage_equilibrium(p, *rates_at(RATES, p, u)), u]


def _treatment(label: str, start: tuple[float, ...], note: str, *assumed: str) -> Preset:
    return Preset(label, dict(zip(("L0", "P0", "A0", "u0"), start, strict=True)), note, assumed)


_PUBLISHED = "The starting state is published (Rael et al. 2009)."
_AS_ONE_FEMALE = "Starting adults are from the 1980 table; larvae and pupae are assumed, as in "
_AS_CONTROL = _AS_ONE_FEMALE + "the control."
_AS_ONE_FEMALE += "the one-female treatment."
_NO_IMMATURES = "Starting adults are from the 1980 table; the immatures had been removed."

TREATMENTS = {
    "one_female": _treatment("One +/+ female", (13, 136, 62, 0.02), _PUBLISHED),
    "three_females": _treatment(
        "Three +/+ females", (13, 136, 69.3, 0.04), _AS_ONE_FEMALE, "L0", "P0"
    ),
    "three_pairs": _treatment("Three +/+ pairs", (13, 136, 80.3, 0.08), _AS_ONE_FEMALE, "L0", "P0"),
    "control": _treatment("Control", (76, 47, 62, 0), _PUBLISHED),
    "adults_removed": _treatment("Adults removed", (76, 47, 0, 0), _AS_CONTROL, "L0", "P0"),
    "immatures_removed": _treatment("Immatures removed", (0, 0, 88.3, 0), _NO_IMMATURES),
    "adults_added": _treatment("100 adults added", (76, 47, 151.3, 0), _AS_CONTROL, "L0", "P0"),
}

MODEL = Model(
    name="evolutionary_lpa",
    title="Evolutionary LPA",
    about=(
        "Larvae, pupae and adults are counted every two weeks, and cannibalism keeps them in "
        "check. Births and deaths depend on the + allele, whose frequency climbs a fitness "
        "landscape that the beetles themselves keep moving."
    ),
    source=SOURCE,
    equations=(
        r"L_{t+1} = b(u_t)\, A_t \exp(-c_{el} L_t - c_{ea} A_t)",
        r"P_{t+1} = (1 - \mu_l(u_t))\, L_t",
        r"A_{t+1} = P_t \exp(-c_{pa} A_t) + (1 - \mu_a(u_t))\, A_t",
        r"u_{t+1} = u_t + \frac{\sigma^2}{r(u_t)} \frac{\partial r}{\partial v}(u_t)",
    ),
    parameters=(
        genotypes.variance_parameter(0.4, SOURCE),
        *cannibalism_parameters(0.0093, 0.011, 0.015, source=SOURCE),
        genotypes.frequency_parameter(0.02, SOURCE),
        *(
            starting_count(stage, default, slider=400, source=SOURCE)
            for stage, default in zip(STAGES, (13, 136, 62), strict=True)
        ),
        CLOCK.parameter(70, slider=400, limit=10_000),
        *(parameter for rate in RATES for parameter in rate.parameters(SOURCE)),
    ),
    presets=TREATMENTS,
    preset_key="treatment",
    variables=(*STAGES, genotypes.ALLELE),
    clock=CLOCK,
    axes=("c_el", "c_pa"),
    rule=rule,
    noise=NOISE,
    projection=lambda p, state: _mutant_matrices(p, state[3], state),
    equilibrium=equilibrium,
    moving=lambda p: (True, True, True, _evolves(p)),
    landscape=Landscape("r", fitness),
    traits={"v": Trait("Strategy", (0, 1), genotypes.fixed_strategy, _mutant_matrices)},
    cautions=lambda p, states: genotypes.evolution_cautions(RATES, p, states[:, 3]),
)
