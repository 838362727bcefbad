"""Setting up the LPA model's fit: which counts go in, its parameters, and where the search starts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ..core.arithmetic import Array
from ..core.options import InputError
from .chains import Chains, chains
from .changes import left_empty
from .cultures import Culture
from .incomplete import PUBLISHED, confounded
from .optimiser import Optimum, maximise, solve
from .parameters import VARIANCE_BOUNDS, Coordinate, Parameters
from .plan import LEAST_TRANSITIONS, Plan
from .scales import FEWEST_COUNTS, choose_scale
from .state_space import (
    CORRELATIONS,
    TREATED_DEATHS,
    TREATED_VARIANCE,
    VARIANCES,
    StateSpace,
    bounds,
)
from .transitions import Transitions, transitions

MOST_FILTERED_STEPS = 20_000
_PAIRS_FOR_A_START = 20


@dataclass(frozen=True, eq=False)
class StagedCounts:
    everything: Chains
    """Of all the cultures, fitted or not."""
    data: Chains
    pairs: Transitions
    """The complete transitions of all the cultures."""
    too_long: bool
    """Whether incomplete censuses were left out, for being too many."""


def _check_enough(everything: Chains, data: Chains) -> None:
    count = int(data.forecast.any(axis=0).sum())
    whose = "the chosen cultures have" if data.steps < everything.steps else "there are"
    problem = ""
    if count < LEAST_TRANSITIONS:
        problem = (
            f"A fit needs {LEAST_TRANSITIONS} transitions (pairs of censuses two weeks apart, or a "
            f"multiple of that), and {whose} {count}. Check the time unit, the weeks and the cultures."
        )
    elif data.forecast.sum() < 3 * LEAST_TRANSITIONS:
        problem = (
            f"The LPA model needs {3 * LEAST_TRANSITIONS} counts after the first census, and "
            f"{whose} {data.forecast.sum()}."
        )
    elif not np.nansum(data.counts[:, ~np.append(data.first[1:], True)]):
        problem = "Every chosen census is empty, so there is nothing to fit."
    if problem:
        raise InputError({"census": problem})


def prepared(cultures: Sequence[Culture], plan: Plan) -> StagedCounts:
    everything, pairs = chains(cultures), transitions(cultures)
    data = everything.take(plan.includes(everything.culture))
    if too_long := data.steps > MOST_FILTERED_STEPS and not data.complete.all():
        if plan.includes(pairs.culture).sum() < data.steps / 2:
            problem = (
                f"A fit through missing counts can take {MOST_FILTERED_STEPS:,} two-week steps, "
                f"and these make {data.steps:,}. Choose fewer weeks or cultures."
            )
            raise InputError({"census": problem})
        everything = chains(cultures, only_complete=True)
        data = everything.take(plan.includes(everything.culture))
    _check_enough(everything, data)
    return StagedCounts(everything, data, pairs, too_long)


def _parameters(data: Chains, *, is_correlated: bool) -> Parameters:
    """Handled adults have their own variance if they and the others each have enough counts."""
    counts = np.nan_to_num(data.counts).sum(axis=1) / np.maximum(data.counted.sum(axis=1), 1)
    L, _, A = 1 / (np.where(data.counted.any(axis=1), counts, counts.max()) + 1)
    typical = {"c_el": L, "c_ea": A, "c_pa": A}
    rates = [*PUBLISHED, *[TREATED_DEATHS] * bool(np.isfinite(data.c_pa).any())]
    handled = np.isfinite(data.c_pa[data.forecast[2]])
    stages = {name: stage for stage, name in enumerate(VARIANCES)}
    if min(handled.sum(), (~handled).sum()) >= LEAST_TRANSITIONS:
        stages[TREATED_VARIANCE] = 2
    coordinates = [
        *(Coordinate(k, bounds(k), typical.get(k, 1), 0 if k == "b" else None) for k in rates),
        *(Coordinate(k, VARIANCE_BOUNDS, is_noise=True, stage=i) for k, i in stages.items()),
        *(Coordinate(k, (-0.999, 0.999), is_noise=True) for k in CORRELATIONS * is_correlated),
    ]
    return Parameters(tuple(coordinates))


def _regression_guesses(pairs: Transitions) -> list[dict[str, float]]:
    """Recruitment is a linear regression on the log scale; the adults' rates need a few tries."""
    (L, _, A), (recruits, pupae, _) = pairs.before, pairs.after
    design = np.column_stack([np.ones_like(L), -L, -A])
    log_b, c_el, c_ea = np.linalg.lstsq(design, np.log((recruits + 0.5) / (A + 0.5)))[0]
    mu_l = np.clip(1 - pupae.sum() / (L.sum() + 1), 0.01, 0.99)
    guess = {"b": np.exp(min(log_b, 6)), "c_el": c_el, "c_ea": c_ea, "mu_l": mu_l}
    return [
        guess | {"c_pa": eaten / (A.mean() + 1), "mu_a": deaths, TREATED_DEATHS: 0.5}
        for eaten, deaths in ((0.3, 0.1), (2, 0.1), (1, 0.7))
    ]


def _grid_guesses(space: StateSpace) -> list[dict[str, float]]:
    """Rates that keep the usual counts about steady, under weak to strong cannibalism."""
    L, _, A = space.scale.inverse(space.prior[0]).ravel() + 1
    return [
        {"b": L / A * np.exp(el + ea), "c_el": el / L, "c_ea": ea / A, "c_pa": pa / A}
        | {"mu_l": 0.4, "mu_a": deaths, TREATED_DEATHS: deaths}
        for el, ea, pa, deaths in product((0.2, 1), (0.5, 1.5), (0.3, 1.5), (0.1, 0.6))
    ]


def first_guesses(space: StateSpace, pairs: Transitions, held: Mapping[str, float]) -> Array:
    """The best from the complete transitions, if there are many; or else the best three of a grid."""
    least = _PAIRS_FOR_A_START if space.has_blanks else LEAST_TRANSITIONS
    regresses, parameters = len(pairs) >= least and pairs.before.any(), space.parameters
    variances = space.prior[1].ravel()[[0, 1, 2, 2]] / 4
    noise = dict(zip((*VARIANCES, TREATED_VARIANCE), variances, strict=True))
    guesses = _regression_guesses(pairs) if regresses else _grid_guesses(space)
    theta = np.clip(
        [parameters.vector(x | noise | dict(held)) for x in guesses], *parameters.limits
    )
    if regresses:
        theta = space.with_residual_variances(theta, space.expected(theta))
    order = np.argsort(-space.scores(theta, np.zeros(theta.shape[1], bool)).log_likelihood)
    return np.asarray(theta[order[: 1 if regresses else 3]])


def _with_unseen_priors(optimum: Optimum) -> Optimum:
    """A stage with no counts to say where it starts borrows the spread of its own estimates."""
    space = optimum.likelihood
    assert isinstance(space, StateSpace)
    never = space.chains.counted.sum(axis=1) < FEWEST_COUNTS
    usual = ~space.chains.first & ~space.chains.foregone[never].any(axis=0)
    for _ in range(2 * bool(never.any() and usual.any())):
        mean, deviation = (x[:, usual] for x in space.smoothed(optimum.theta)[1:])
        moments = mean.mean(axis=1), mean.var(axis=1) + (deviation**2).mean(axis=1)
        space = replace(space, unseen_prior=np.where(never, moments, np.nan))
        refined = maximise(space, optimum.theta[None], optimum.free)
        if not refined.converged:
            break
        optimum = refined
    return optimum


def optimum_of(counts: StagedCounts, plan: Plan) -> Optimum:
    data, held = counts.data, plan.held
    pairs = counts.pairs.take(plan.includes(counts.pairs.culture))
    if data.foregone.any():
        pairs = pairs.take(left_empty(pairs.before > 0, pairs.changes).sum(axis=0) == 0)
    scale = choose_scale(plan, 3, has_zeros=bool(((data.counts == 0) & ~data.foregone).any()))
    is_correlated = scale.name == "log" and len(pairs) >= LEAST_TRANSITIONS
    space = StateSpace(
        parameters=_parameters(data, is_correlated=is_correlated), scale=scale, chains=data,
        counts=data.counts[:, None], culture=data.culture, time=data.week,
        prior_counts=np.where(data.foregone, np.nan, data.counts),
    ).unweighted()  # fmt: skip
    if any(each.stage == "larvae" for each in confounded(data, held)):
        # Every point of the ridge fits alike, so the search needs one to stand on.
        held = {"mu_l": PUBLISHED["mu_l"], **held}
    free = np.array([name not in held for name in space.parameters.names])
    return _with_unseen_priors(solve(space, first_guesses(space, pairs, held), free))
