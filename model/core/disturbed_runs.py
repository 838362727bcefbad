"""What events do to a run. At a census we count, then apply its events, then step.

A state is a list of floats for one run, or of arrays for many.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
from propcache.api import cached_property

from .arithmetic import ARRAYS, FLOATS, Arithmetic, Array, Number, Values
from .definition import Model
from .events import GENOTYPES, Event, Schedule


def _anywhere(condition: Number) -> bool:
    return condition if isinstance(condition, bool) else bool(condition.any())


@dataclass
class EventApplier:
    """Applies events, and keeps the parameters that they leave behind."""

    model: Model
    values: Values
    """A new mapping whenever the model's step must be made afresh."""
    xp: Arithmetic = ARRAYS
    clipped: dict[Event, None] = field(default_factory=dict)
    """An ordered set of the events that were cut short, as by removing more than there were."""

    @cached_property
    def _has_founders(self) -> Number:
        return sum(self.values[f"{self.model.names[i]}0"] for i in self.model.counts) > 0

    def _total(self, state: Sequence[Number]) -> Number:
        return sum(map(state.__getitem__, self.model.counts))

    def _add_immigrants(self, state: list[Number], i: int, event: Event) -> list[Number]:
        model, genotype = self.model, GENOTYPES.index(event.genotype)
        if model.genotypes:
            return list(model.genotypes.added(state, i, genotype, event.value))
        # The culture has one frequency. Added adults dilute the adults; added young, every stage.
        u = model.names.index("u")
        residents = state[i] if i == model.headline else self._total(state)
        state[u] += (genotype / 2 - state[u]) * event.value / (residents + event.value + 1e-300)
        state[i] += event.value
        return state

    def _change_variable(self, state: list[Number], event: Event) -> list[Number]:
        model, i = self.model, self.model.names.index(event.name)
        if event.genotype:
            return self._add_immigrants(state, i, event)
        target, (low, high) = event.applied_to(state[i]), model.variables[i].limits
        if _anywhere((target < low) | (target > high)):
            self.clipped[event] = None
        state[i] = self.xp.clip(target, low, high)
        if event.name == "u" and model.genotypes:
            return list(model.genotypes.mixed(state))
        return state

    def apply(self, events: Iterable[Event], census: Sequence[Number]) -> list[Number]:
        model, state = self.model, [x + 0.0 for x in census]
        changes: dict[str, Number] = {}
        for event in events:
            if event.name in model.names:
                state = self._change_variable(state, event)
                if event.genotype or not model.variable[event.name].is_count:
                    changes["u0"] = state[model.names.index("u")]
            else:
                target = event.applied_to(changes.get(event.name, self.values[event.name]))
                changes[event.name] = self.xp.clip(target, *model.parameter[event.name].valid)
        # A model tells from its starting values whether there is anything to evolve.
        if model.has_allele and _anywhere((self._total(state) > 0) != self._has_founders):
            changes |= {f"{model.names[i]}0": state[i] for i in model.counts}
            self._has_founders = self._total(state) > 0
        if changes:
            self.values = {**self.values, **changes}
        return state


@dataclass(frozen=True)
class DisturbedRun:
    states: Array
    """As counted, before any event: shaped (times, state), and (runs) if there are many."""
    after: dict[int, Array]
    """For each step with events, the state that they leave."""
    values: dict[int, Values]
    """For each step with events, the parameters from then on."""
    clipped: tuple[Event, ...]
    classes: Array | None = None
    """For a model with age classes, those behind `states`."""
    classes_after: dict[int, Array] = field(default_factory=dict)
    """And those behind `after`."""


def run_with_events(
    model: Model, values: Values, start: Array, schedule: Schedule, steps: int
) -> DisturbedRun:
    """`start` is shaped (state) for one run, or (state, runs). A run that overflows is not finite."""
    assert model.rule
    is_single = start.ndim == 1
    applier = EventApplier(model, values, FLOATS if is_single else ARRAYS)
    state: Sequence[Number] = start.tolist() if is_single else list(start)
    rows: list[Number] = [state]
    after, values_after = {}, {}
    step, step_values = None, None
    try:
        with np.errstate(all="ignore"):
            for i in sorted({*(i for i in schedule if i < steps), steps}):
                if len(rows) <= i:
                    if step is None or step_values is not applier.values:
                        step, step_values = model.rule(applier.values, applier.xp), applier.values
                    for _ in range(len(rows), i + 1):
                        rows.append(state := step(*state))
                if i in schedule:
                    state = applier.apply(schedule[i], state)
                    after[i], values_after[i] = np.array(state), applier.values
    except ArithmeticError:
        rows += [start * np.nan] * (steps + 1 - len(rows))
    states = np.array(rows)
    if states.dtype == complex:  # Python's fractional power of a negative number.
        states = np.where(states.imag == 0, states.real, np.nan)
    return DisturbedRun(states, after, values_after, tuple(applier.clipped))


def run_classes_with_events(
    model: Model, values: Values, schedule: Schedule, steps: int
) -> DisturbedRun:
    """For a model with age classes. An event scales a stage's ages alike, or fills an empty stage evenly."""
    assert model.classes
    applier, stages = EventApplier(model, values, FLOATS), model.classes.stages
    first_ages = [stage.start for stage in stages]
    ages = model.classes.advance(values, 0, None)
    parts, done, after, values_after, classes_after = [ages], 0, {}, {}, {}
    for i in sorted({*schedule, steps}):
        ages = model.classes.advance(applier.values, i - done, ages[-1])
        parts.append(ages[1:])
        before, done, ages = np.add.reduceat(ages[-1], first_ages).tolist(), i, ages[-1:].copy()
        if i in schedule:
            after[i], values_after[i] = np.array(applier.apply(schedule[i], before)), applier.values
            for stage, old, new in zip(stages, before, after[i], strict=True):
                stage_ages = ages[0, stage]
                stage_ages[:] = stage_ages * (new / old) if old else new / len(stage_ages)
            classes_after[i] = ages[0].copy()
    classes = np.concatenate(parts)
    states = np.add.reduceat(classes, first_ages, axis=1)
    return DisturbedRun(states, after, values_after, tuple(applier.clipped), classes, classes_after)
