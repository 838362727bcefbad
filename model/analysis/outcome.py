"""One variable's value or mean at one census, and the rate and the removal that move it most."""

from dataclasses import dataclass

import numpy as np
from propcache.api import cached_property

from ..core.arithmetic import Array
from ..core.events import Event
from ..core.scenarios import Scenario
from .run_derivatives import RunDerivatives

_ROUNDING = 1e-9
"""Effects below this share of the outcome are the error of the finite differences."""
_AGREEMENT = 0.25


def _nudged(value: float, direction: int) -> float:
    """Up or down by 1% of its size, so that a rise takes a negative value towards zero."""
    return value * (1 + (direction if value > 0 else -direction) / 100)


@dataclass(frozen=True)
class Change:
    """A change in an outcome."""

    linear: float
    """As its derivative predicts."""
    exact: float
    """As a second run gives it."""

    @property
    def is_nearly_linear(self) -> bool:
        return abs(self.linear - self.exact) <= _AGREEMENT * abs(self.linear)


@dataclass(frozen=True)
class Outcome:
    scenario: Scenario
    name: str
    when: float
    is_mean: bool

    @cached_property
    def derivatives(self) -> RunDerivatives:
        return RunDerivatives(self.scenario)

    @property
    def is_signed(self) -> bool:
        """If so there is no population, and a removal lowers a variable, even below zero."""
        return self.scenario.model.is_signed

    @cached_property
    def removal_size(self) -> float:
        """One individual, or a little of a density.

        For a signed variable it is a power of ten near a thousandth of its size at the best removal,
        or more if rounding would hide the effect.
        """
        if not (self.is_signed and self.best_removal):
            return 0.001 if self.scenario.model.variables[0].is_density else 1
        step, stage = self.best_removal
        size = abs(self.derivatives.step_starts[step, stage]) or self.derivatives.sizes[stage]
        visible = 1e-8 * self._size / abs(self.removals[step, stage])
        return float(10 ** np.floor(np.log10(max(size / 1000, visible, 1e-300))))

    @cached_property
    def index(self) -> int:
        return self.scenario.model.names.index(self.name)

    @cached_property
    def effects(self) -> Array:
        """The variable's change for a 1% rise in each rate, shaped (times, rates)."""
        return self.derivatives.effects[:, self.index]

    @cached_property
    def step(self) -> int:
        """The step of `when`, or the last at which the effects are known."""
        clock = self.scenario.model.clock
        return min(round((self.when - clock.origin) / clock.step), len(self.effects) - 1)

    def time(self, step: int) -> float:
        return self.scenario.model.clock.time_at(step)

    @cached_property
    def weights(self) -> Array:
        """The outcome is the sum over censuses of these times the variable."""
        count = self.step + 1
        return np.full(count, 1 / count) if self.is_mean else np.r_[np.zeros(self.step), 1.0]

    @cached_property
    def value(self) -> float:
        return float(self.weights @ self.derivatives.states[: self.step + 1, self.index])

    @cached_property
    def _size(self) -> float:
        """The outcome without any cancelling of signs: what rounding errors are measured against."""
        return float(self.weights @ np.abs(self.derivatives.states[: self.step + 1, self.index]))

    @cached_property
    def population(self) -> float:
        """The total count at the outcome's census."""
        return float(self.derivatives.states[self.step, self.scenario.model.counts].sum())

    @cached_property
    def removals(self) -> Array:
        """The change for each one removed, shaped (times, stages); NaN where there are too few."""
        counts = self.scenario.model.counts
        effects = self.derivatives.removals(self.index, self.weights)[:, counts]
        least = -np.inf if self.is_signed else self.removal_size
        has_enough = self.derivatives.step_starts[: self.step, counts] >= least
        return np.where(has_enough & np.isfinite(effects), effects, np.nan)

    @cached_property
    def best_removal(self) -> tuple[int, int] | None:
        """The step and stage of the removal with the largest effect, if any has one."""
        sizes = np.nan_to_num(np.abs(self.removals))
        step, stage = np.unravel_index(sizes.argmax(), sizes.shape)
        state = self.derivatives.step_starts[step, self.scenario.model.counts]
        population = np.abs(state).sum() + self.is_signed * self.derivatives.sizes[stage]
        is_measurable = sizes.max() * population > 1000 * _ROUNDING * self._size
        return (int(step), int(stage)) if is_measurable else None

    @cached_property
    def removal_change(self) -> Change:
        """For the best removal."""
        assert self.best_removal
        (step, stage), model = self.best_removal, self.scenario.model
        event = Event(self.time(step), model.names[model.counts[stage]], "add", -self.removal_size)
        exact = self.derivatives.exact_change(self.index, self.weights, (step, event))
        return Change(float(self.removals[step, stage]) * self.removal_size, exact)

    @cached_property
    def _rate_effects(self) -> Array:
        return np.asarray(self.weights @ self.effects[: self.step + 1])

    @cached_property
    def best_rate(self) -> str | None:
        sizes = np.abs(self._rate_effects)
        is_measurable = sizes.max(initial=0) > _ROUNDING * self._size
        return self.derivatives.rates[sizes.argmax()] if is_measurable else None

    def leading_rates(self, most: int) -> list[int]:
        """Indices of the best rate, and then of those whose effects are largest over the whole run.

        Size is the mean absolute effect. A rate under a tenth of the largest is left out.
        """
        sizes = np.abs(self.effects).mean(axis=0)
        ranked = [int(i) for i in np.argsort(-sizes) if sizes[i] > sizes.max() / 10]
        best = [self.derivatives.rates.index(self.best_rate)] if self.best_rate else []
        return list(dict.fromkeys(best + ranked))[:most]

    @cached_property
    def rate_direction(self) -> int:
        """1 for a rise in the best rate, or -1 where there is no room for one."""
        assert self.best_rate
        low, high = self.scenario.model.parameter[self.best_rate].valid
        return 1 if low <= _nudged(self.scenario[self.best_rate], 1) <= high else -1

    @cached_property
    def rate_change(self) -> Change:
        """For a change of 1% in the best rate."""
        assert self.best_rate
        changed = {self.best_rate: _nudged(self.scenario[self.best_rate], self.rate_direction)}
        slope = float(self._rate_effects[self.derivatives.rates.index(self.best_rate)])
        exact = self.derivatives.exact_change(self.index, self.weights, **changed)
        return Change(self.rate_direction * slope, exact)
