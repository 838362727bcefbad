"""Making a fit of any model: the estimates, their intervals, and refits of simulated censuses."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..core.arithmetic import Array
from ..maps import lpa
from . import three_stages
from .cultures import Culture
from .intervals import Interval, profiled
from .one_stage import counts as one_count
from .one_stage import likelihood as one_stage
from .one_stage.families import FAMILIES
from .optimiser import optima
from .plan import Plan, within
from .replication import culture_intervals, left_out_shifts
from .result import Fit
from .selection import CANNIBALISM, Selection, fit_selection
from .state_space import bounds
from .three_stages import MOST_FILTERED_STEPS
from .weighting import by_noise

__all__ = [
    "MOST_FILTERED_STEPS", "Fit", "Plan", "estimate", "finished_fit", "fitting", "refits",
    "with_intervals",
]  # fmt: skip

_STEPS_IN_A_BATCH = 4000
_LARGEST_BATCH = 50


def estimate(
    cultures: Sequence[Culture],
    plan: Plan,
    model: str = "lpa",
    unit: str = "weeks",
    step: float | None = None,
) -> Fit:
    """The best rates, without intervals. A model of one stage takes the usual step, or this one."""
    if model == "lpa":
        cultures = [within(culture, plan) for culture in cultures]
        staged = three_stages.prepared(cultures, plan)
        return Fit(lpa.MODEL, cultures, plan, staged, three_stages.optimum_of(staged, plan))
    counts, family = one_count.prepared(cultures, plan, unit, step), FAMILIES[model]
    return Fit(family, counts.cultures, plan, counts, one_stage.optimum_of(counts, family))


def _selection(fit: Fit) -> Selection | None:
    if not (fit.is_lpa and any(np.isfinite(culture.u).any() for culture in fit.fitted)):
        return None
    optimum = fit.optimum
    slots = [optimum.parameters.names.index(name) for name in CANNIBALISM]
    covariance = optimum.covariance[np.ix_(slots, slots)]
    shifts = left_out_shifts(optimum, by_noise(optimum))
    held = fit.plan.held.get("sigma2")
    return fit_selection(fit.fitted, fit.rates, held, covariance, shifts[:, slots])


def with_intervals(fit: Fit) -> Fit:
    """The model's, from the profile likelihood; those among cultures, where they can be; and σ²."""
    names, inseparable = fit.optimum.parameters.names, fit.inseparable
    slots = [slot for slot in fit.optimum.free_rates if names[slot] not in inseparable]
    optimum, profiles = profiled(fit.optimum, slots)
    fit, by_model = replace(fit, optimum=optimum), {names[i]: x for i, x in profiles.items()}
    by_model |= {name: Interval(*bounds(name), False) for name in fit.inseparable}
    among = culture_intervals(optimum) if profiles else {}
    intervals = {k: among.get(k, x) if x.identified else x for k, x in by_model.items()}
    selection = _selection(fit)
    return replace(
        fit, intervals=intervals, model_intervals=by_model, selection=selection, progress=1
    )


def fitting(
    cultures: Sequence[Culture], plan: Plan, model: str = "lpa", unit: str = "weeks"
) -> Iterator[Fit]:
    """The fit as it grows: the estimates, and then the intervals."""
    fit = estimate(cultures, plan, model, unit)
    yield replace(fit, progress=0.3)
    yield with_intervals(fit)


def finished_fit(
    cultures: Sequence[Culture], plan: Plan, model: str = "lpa", unit: str = "weeks"
) -> Fit:
    return with_intervals(estimate(cultures, plan, model, unit))


def refits(fit: Fit, count: int, seed: int) -> Iterator[dict[str, Array]]:
    """A parametric bootstrap: censuses simulated from the fit, with its design and blanks.

    Yields batches of each rate's values, `count` in all but for the refits that fail.
    """
    random, start = np.random.default_rng(seed), fit.optimum
    size = int(np.clip(_STEPS_IN_A_BATCH // len(fit.data), 1, _LARGEST_BATCH))
    for done in range(0, count, size):
        likelihood = fit.likelihood.with_counts(fit.simulate(min(size, count - done), random))
        values = [
            optimum.values
            for optimum in optima(likelihood, start.theta, start.free, 1e-4)
            if optimum.converged and optimum.likelihood.scored.sum() > len(fit.free_rates)
        ]
        yield {name: np.array([refit[name] for refit in values]) for name in fit.rates}
