"""What is asked of a fit, and which counts that lets in."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from .chains import Chains
from .cultures import Culture, Transitions

Entries = TypeVar("Entries", Chains, Transitions)


@dataclass(frozen=True)
class Plan:
    scale: str = "auto"
    held: Mapping[str, float] = field(default_factory=dict)
    omitted: frozenset[int] = frozenset()
    """Cultures, by their place in the census."""
    tested: frozenset[int] = frozenset()
    first_week: float = -np.inf
    last_week: float = np.inf
    model: str = "auto"
    compare: tuple[str, ...] = ()
    """Parameters that may differ between treatments."""
    refits: int = 200
    seed: int = 1


def chosen(data: Entries, plan: Plan) -> Entries:
    return data.take(~np.isin(data.culture, list(plan.omitted | plan.tested)))


def within(culture: Culture, plan: Plan) -> Culture:
    """It keeps all its events, since a rate that was changed earlier stays changed."""
    kept = (culture.week >= plan.first_week) & (culture.week <= plan.last_week)
    total = None if culture.total is None else culture.total[kept]
    time, counts, u = culture.week[kept], culture.counts[kept], culture.u[kept]
    return replace(culture, week=time, counts=counts, u=u, total=total)
