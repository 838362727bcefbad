"""Which pairs of counts a model of one stage is fitted to, and what is left out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from propcache.api import cached_property

from ...core.options import InputError
from ..cultures import Culture
from ..plan import LEAST_TRANSITIONS, Plan, chosen_cultures, within
from .pairs import Pairs, followed, gaps, pairs, slack, usual_step


@dataclass(frozen=True, eq=False)
class Counts:
    """What every one-stage model is fitted to, so that their likelihoods can be compared."""

    cultures: Sequence[Culture]
    plan: Plan
    count: str
    step: float
    unit: str
    everything: Pairs
    """Of all the cultures, fitted or not. None starts from zero."""
    data: Pairs
    irregular: int
    """Successive counts in the fitted cultures that are not one step apart."""
    stayed_empty: int
    revived: int
    """Pairs that go from zero to more, which no model here allows."""
    disturbed: int
    """Pairs that are left out for an intervention which no model of this count can follow."""

    @cached_property
    def places(self) -> list[int]:
        return [int(place) for place in np.unique(self.data.culture)]

    @property
    def idle_cultures(self) -> set[int]:
        """Those offered to the fit that have no transition."""
        offered = set(range(len(self.cultures))) - self.plan.omitted - self.plan.tested
        return offered - set(self.places)


def prepared(
    cultures: Sequence[Culture], plan: Plan, unit: str = "weeks", step: float | None = None
) -> Counts:
    chosen = chosen_cultures(cultures, plan)
    cultures, count = [within(culture, plan) for culture in cultures], followed(chosen)
    step = step or usual_step(chosen, count, unit)
    candidates = pairs(cultures, count, step, unit)
    fitted, alive = plan.includes(candidates.culture), candidates.before > 0
    data = candidates.take(fitted & alive)
    empty = candidates.after[fitted & (candidates.before == 0)]
    disturbed = int(np.isnan(candidates.before[fitted]).sum())
    if len(data) < LEAST_TRANSITIONS:
        problem = (
            f"A fit needs {LEAST_TRANSITIONS} transitions (pairs of counts one regular step apart, "
            f"the first above zero), and the chosen cultures have {len(data)}. Check the times "
            "and the cultures."
        )
        if disturbed:
            problem += f" Interventions that a model of one stage cannot follow rule out {disturbed:,} more."
        raise InputError({"census": problem})
    if not data.after.any():
        raise InputError({"census": "Every chosen culture is empty after one step."})
    irregular = int((np.abs(gaps(chosen, count) - step) > slack(step, unit)).sum())
    zero = int((empty == 0).sum())
    return Counts(
        cultures, plan, count, step, unit, candidates.take(alive), data, irregular, zero,
        len(empty) - zero, disturbed,
    )  # fmt: skip
