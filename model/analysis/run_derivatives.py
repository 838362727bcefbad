"""Transient sensitivity: a run's derivatives, by products of its Jacobians, through its events.

Forward accumulation gives each rate's effect on every census, and reverse accumulation (the
adjoint) every removal's effect on one outcome. The Jacobians are central differences.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from propcache.api import cached_property

from ..core.arithmetic import ARRAYS, Array
from ..core.batch import Batch
from ..core.definition import Model
from ..core.disturbed_runs import DisturbedRun, EventApplier, run_with_events
from ..core.events import Event, changeable
from ..core.scenarios import Scenario

MOST_STEPS = 1000
LARGEST_COUNT = 1e15
LARGEST_EFFECT = 1e100
_RELATIVE_STEP = 1e-6


def _perturbed_states(model: Model, states: Array) -> tuple[Array, Array]:
    """(state, times) -> (state, up or down, the variable perturbed, times), and the widths between."""
    half_width = np.full_like(states, _RELATIVE_STEP)
    counts = states[model.counts]
    half_width[model.counts] *= counts + 1e-3 * counts.sum(axis=0) + 1e-200
    low, high = states - half_width, states + half_width
    low[model.counts] = np.maximum(low[model.counts], 0)
    # Genotype shares bound one another, so only equal steps each way cancel at their edges.
    if model.has_allele and not model.hidden:
        u = model.names.index("u")
        low[u], high[u] = np.maximum(low[u], 0), np.minimum(high[u], 1)
    diagonal = np.eye(len(states), dtype=bool)[:, None, :, None]
    ends = np.stack([high, low], axis=1)[:, :, None]
    return np.where(diagonal, ends, states[:, None, None]), high - low


def _signed_jacobians(function: Callable[[Array], Array], states: Array, least: Array) -> Array:
    """For variables of any sign and scale. `least` is the size below which each counts as small.

    Near zero a step must be wide enough to outlast rounding. Where that leaves the function's
    domain, as for a logarithm, the step is narrow; and at zero itself, upwards only.
    """
    wide, narrow = _RELATIVE_STEP * (np.abs(states) + least), _RELATIVE_STEP * np.abs(states)
    diagonal = np.eye(len(states), dtype=bool)[:, None, :, None]
    slopes = np.full((states.shape[1], len(states), len(states)), np.nan)
    for up, down in ((wide, wide), (narrow, narrow), (wide, 0)):
        high, low = states + up, states - down
        ends = np.stack([high, low], axis=1)[:, :, None]
        with np.errstate(all="ignore"):
            images = function(np.where(diagonal, ends, states[:, None, None]))
            slopes = np.where(np.isfinite(slopes), slopes, _central_differences(images, high - low))
        if np.isfinite(slopes).all():
            break
    return slopes


def _central_differences(images: Array, widths: Array) -> Array:
    """(state, up or down, the variable perturbed, times) -> (times, state, the variable perturbed)."""
    return np.asarray(((images[:, 0] - images[:, 1]) / widths).transpose(2, 0, 1))


@dataclass(frozen=True)
class RunDerivatives:
    """A scenario's run, as far as `MOST_STEPS`, and while its counts stay in bounds."""

    scenario: Scenario

    def _run(self, steps: int, /, *removal: tuple[int, Event], **changes: float) -> DisturbedRun:
        model, values = self.scenario.model, {**self.scenario.values, **changes}
        schedule = dict(self.scenario.schedule)
        for step, event in removal:
            schedule[step] = [*schedule.get(step, ()), event]
        return run_with_events(model, values, Batch(model, values).start()[:, 0], schedule, steps)

    @cached_property
    def _unchanged_run(self) -> DisturbedRun:
        return self._run(min(self.scenario.steps, MOST_STEPS))

    @cached_property
    def states(self) -> Array:
        """As counted, shaped (times, state)."""
        states = self._unchanged_run.states
        in_range = (np.abs(states) <= LARGEST_COUNT).all(axis=1)
        return states if in_range.all() else states[: in_range.argmin()]

    @cached_property
    def step_starts(self) -> Array:
        """What each step starts from: the count, after any events."""
        step_starts = self.states[:-1].copy()
        for step, state in self._unchanged_run.after.items():
            step_starts[step : step + 1] = state
        return step_starts

    @cached_property
    def rates(self) -> list[str]:
        return list(changeable(self.scenario.model))

    @cached_property
    def _values(self) -> dict[str, Array]:
        """Each parameter at each step."""
        values = {k: np.full(len(self.step_starts), v) for k, v in self.scenario.values.items()}
        before = self.scenario.values
        for step, later in self._unchanged_run.values.items():
            for name in (name for name in values if later[name] != before[name]):
                values[name][step:] = later[name]
            before = later
        return values

    def _step(self, values: dict[str, Array], states: Array) -> Array:
        assert self.scenario.model.rule
        images = self.scenario.model.rule(values, ARRAYS)(*states)
        return np.array([np.broadcast_to(image, states.shape[1:]) for image in images])

    @cached_property
    def sizes(self) -> Array:
        """Each variable's scale: the larger of its first two sizes that are not zero, or else 1."""
        return np.array([max(x[x > 0][:2], default=1.0) for x in np.abs(self.states.T)])

    def _jacobians(self, function: Callable[[Array], Array], states: Array) -> Array:
        """(state, times) -> (times, state, the variable perturbed)."""
        if self.scenario.model.is_signed:
            return _signed_jacobians(function, states, 1e-3 * self.sizes[:, None])
        perturbed, widths = _perturbed_states(self.scenario.model, states)
        return _central_differences(function(perturbed), widths)

    @cached_property
    def _step_jacobians(self) -> Array:
        return self._jacobians(partial(self._step, self._values), self.step_starts.T)

    def _after_events(self, events: list[Event], states: Array) -> Array:
        applier = EventApplier(self.scenario.model, self.scenario.values)
        return np.array(applier.apply(events, list(states)))

    @cached_property
    def _event_jacobians(self) -> dict[int, Array]:
        names, jacobians = self.scenario.model.names, {}
        for step, events in self.scenario.schedule.items():
            if step < len(self.step_starts) and (changes := [e for e in events if e.name in names]):
                after = partial(self._after_events, changes)
                jacobians[step] = self._jacobians(after, self.states[step, :, None])[0]
        return jacobians

    def _direct_effects(self) -> Array:
        """∂f/∂θ · θ/100 at each step: the response to a 1% rise in each rate's starting value."""
        model, values, count = self.scenario.model, dict(self._values), len(self.rates)
        widths, rises = np.ones((2, count, len(self.step_starts)))
        for i, name in enumerate(self.rates):
            current, rises[i] = values[name], abs(self.scenario[name]) / 100
            half_width = _RELATIVE_STEP * (np.abs(current) + np.abs(rises[i]) + 1e-200)
            ends = np.clip(
                [current + half_width, current - half_width], *model.parameter[name].valid
            )
            values[name] = np.tile(current, (2, count, 1))
            values[name][:, i], widths[i] = ends, ends[0] - ends[1]
        for step, events in self.scenario.schedule.items():
            for event in (e for e in events if e.name in self.rates and e.operation != "add"):
                factor = event.value if event.operation == "times" else 0
                rises[self.rates.index(event.name), step:] *= factor
        states = np.broadcast_to(
            self.step_starts.T[:, None, None], (model.dimension, 2, *widths.shape)
        )
        return np.asarray(
            _central_differences(self._step(values, states), widths) * rises.T[:, None]
        )

    @cached_property
    def effects(self) -> Array:
        """Of a 1% rise in each rate, shaped (times, state, rates), until any grows too large.

        s(t+1) = J(t) E(t) s(t) + the direct effect, where J is the step's Jacobian and E the events'.
        """
        effects = np.zeros((*self.states.shape, len(self.rates)))
        with np.errstate(all="ignore"):
            for step, direct in enumerate(self._direct_effects()):
                carried = effects[step]
                if step in self._event_jacobians:
                    carried = self._event_jacobians[step] @ carried
                effects[step + 1] = self._step_jacobians[step] @ carried + direct
        in_range = (np.abs(effects) <= LARGEST_EFFECT).all(axis=(1, 2))
        return effects if in_range.all() else effects[: in_range.argmin()]

    def removals(self, variable: int, weights: Array) -> Array:
        """The change in `weights @ variable` for each one removed, after that census's events.

        Shaped (times, state), for every time but the last of the weights.
        """
        effects = np.zeros((len(weights) - 1, self.scenario.model.dimension))
        adjoint = np.zeros(effects.shape[1])
        with np.errstate(all="ignore"):
            for step in reversed(range(len(effects))):
                adjoint[variable] += weights[step + 1]
                adjoint = adjoint @ self._step_jacobians[step]
                effects[step] = -adjoint
                if step in self._event_jacobians:
                    adjoint = adjoint @ self._event_jacobians[step]
        return effects

    def exact_change(
        self, variable: int, weights: Array, /, *removal: tuple[int, Event], **changes: float
    ) -> float:
        """The change in `weights @ variable`, by running again with the removal or the changes."""
        changed = self._run(len(weights) - 1, *removal, **changes).states[:, variable]
        with np.errstate(all="ignore"):
            return float(weights @ (changed - self.states[: len(weights), variable]))
