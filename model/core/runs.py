"""A scenario's run, behind bounded, thread-safe caches.

Results are frozen and their arrays are read-only, so every caller can be handed the same one.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from .arithmetic import Array, Values, frozen
from .batch import Batch
from .definition import Clock
from .disturbed_runs import DisturbedRun, run_classes_with_events, run_with_events
from .options import InputError
from .scenarios import Scenario

if TYPE_CHECKING:
    import pandas as pd

CACHED_SCENARIOS = 256
_SHORT_RUN = 40  # Python makes this many steps in less time than it takes to record one.
_CEILING_TEXT = "10¹⁰⁰"
CEILING = 1e100
"""A run stops before a count passes this, well short of overflow."""


@dataclass(frozen=True)
class Run:
    scenario: Scenario
    time: Array
    states: Array
    """A row for each time, a column for each variable."""
    cautions: tuple[str, ...]
    with_hidden: Array
    """`states`, and then a column for each of the model's hidden variables."""

    def __getitem__(self, name: str) -> Array:
        return self.states[:, self.scenario.model.names.index(name)]

    @property
    def starting_size(self) -> float:
        return sum(self.states.item(0, i) for i in self.scenario.model.counts)

    def to_frame(self) -> "pd.DataFrame":
        """The columns of `run.csv`: time, and then each variable."""
        import pandas as pd  # Half a second, which a script that needs only arrays is spared.

        model = self.scenario.model
        rows = np.column_stack([self.time, self.states])
        return pd.DataFrame(rows, columns=[model.clock.unit, *model.names])


@lru_cache(16)
def disturbed_run(scenario: Scenario) -> DisturbedRun:
    """The run with its events, and what each of them left."""
    model, values = scenario.model, scenario.values
    if model.classes:
        return run_classes_with_events(model, values, scenario.schedule, scenario.steps)
    start = Batch(model, values).start()[:, 0]
    return run_with_events(model, values, start, scenario.schedule, scenario.steps)


@lru_cache(32)
def regime(scenario: Scenario) -> Scenario:
    """A scenario without events that goes on from the last one: what long-run analyses describe."""
    if not (scenario.events and disturbed_run(scenario).after):
        return scenario.undisturbed if scenario.events else scenario
    model, disturbed = scenario.model, disturbed_run(scenario)
    last = max(disturbed.after)
    values, state = dict(disturbed.values[last]), disturbed.after[last].tolist()
    if model.genotypes:
        state = model.genotypes.as_start(values, state)
    elif model.has_allele and 0 < values["u0"] < 1:
        # A start of exactly 0 or 1 would freeze the allele, which was only clipped there.
        i = model.names.index("u")
        state[i] = min(max(state[i], 1e-300), 1 - 1e-16)
    for name, value in zip(model.names, state, strict=True):
        low, high = model.parameter[f"{name}0"].valid
        values[f"{name}0"] = max(value, low) if value <= high else high
    return Scenario(model, scenario.preset, tuple(values.values()))


def after_events(run: Run) -> Run:
    """The run with each row as that time's events left it, and not as it was counted."""
    return _after_events(run.scenario) if run.scenario.events else run


@lru_cache(16)
def _after_events(scenario: Scenario) -> Run:
    run = simulate(scenario)
    states = run.with_hidden.copy()
    for step, state in disturbed_run(scenario).after.items():
        if step < len(states):
            states[step] = state
    states = frozen(states)
    return Run(scenario, run.time, states[:, : run.states.shape[1]], run.cautions, states)


def step_inputs(run: Run) -> tuple[Array, Values]:
    """The states that each step began with, after any event; and the parameters that it used.

    A parameter that changes is a column, with a row for each time.
    """
    scenario, rows = run.scenario, len(run.states)
    if not scenario.events:
        return run.states, scenario.values
    states, disturbed = after_events(run).states, disturbed_run(scenario)
    changing = {event.name for event in scenario.events} & set(scenario.values)
    columns = {name: np.full((rows, 1), scenario[name]) for name in changing}
    for step in (step for step in disturbed.after if step < rows):
        for name, column in columns.items():
            column[step:] = disturbed.values[step][name]
    return states, {**scenario.values, **columns}


@lru_cache(16)
def batch_of_one(scenario: Scenario) -> Batch:
    """The scenario as a batch of one run. With events, it starts from the last of them."""
    model = scenario.model
    if model.rule is None:
        raise InputError({"model": f"model {model.name} is not a low-dimensional map."})
    after = disturbed_run(scenario).after if scenario.events and model.hidden else {}
    origin = tuple(after[max(after)].tolist()) if after else ()
    return Batch(model, regime(scenario).values, origin=origin)


def _event_cautions(scenario: Scenario) -> list[str]:
    model, cautions = scenario.model, []
    for event in disturbed_run(scenario).clipped:
        when = f"{'from' if event.every else 'in'} {model.clock.unit} {event.time:g}"
        if not model.variable[event.name].is_count:
            cautions.append(
                f"The change {when} would take the frequency outside 0 to 1, so it is held."
            )
        else:
            stage = model.variables[model.names.index(event.name)].noun
            cautions.append(
                f"The removal of {stage} {when} asks for more than there are, and leaves none."
            )
    end = model.clock.time_at(scenario.steps)
    if late := [event.time for event in scenario.events if event.time > end]:
        cautions.append(
            f"The run ends before {model.clock.unit} {min(late):g}, so events from then on are left out."
        )
    return cautions


def _segments(scenario: Scenario, states: Array) -> Iterator[tuple[Values, Array]]:
    """The run cut wherever an event changes a parameter: each part's parameters and states."""
    values, first = scenario.values, 0
    for step, later in disturbed_run(scenario).values.items() if scenario.events else ():
        if later is not values:
            yield values, states[first : step + 1]
            values, first = later, step + 1
    yield values, states[first:]


def _why_it_stops(scenario: Scenario, state: Array) -> str:
    """Given the first state that is out of range."""
    if not scenario.model.text:
        return f"The run stops early, where the population would pass {_CEILING_TEXT}."
    i = int((np.abs(state) <= CEILING).argmin())
    stops = f"The run stops early, where {scenario.model.names[i]} would"
    if np.isnan(state[i]):
        return f"{stops} not be a number, as with 0/0, or the log or root of a negative number."
    if np.isinf(state[i]):
        return f"{stops} be infinite, by overflow, a division by zero or the log of zero."
    return f"{stops} pass {'−' if state[i] < 0 else ''}{_CEILING_TEXT}."


@lru_cache(16)
def _frozen_times(clock: Clock, count: int) -> Array:
    return frozen(clock.times(count))


@lru_cache(CACHED_SCENARIOS)
def simulate(scenario: Scenario) -> Run:
    """The scenario's time series. The first row is the starting state.

    A row shows the count before any event at that time.
    """
    model, cautions = scenario.model, []
    if not model.variables:
        raise InputError({"model": f"model {model.name} has no time series."})
    if scenario.events:
        states, cautions = disturbed_run(scenario).states, _event_cautions(scenario)
    elif model.trajectory:
        states = model.trajectory(scenario.values, scenario.steps)
    elif scenario.steps <= _SHORT_RUN:
        start = batch_of_one(scenario).start()[:, 0]
        states = run_with_events(model, scenario.values, start, {}, scenario.steps).states
    else:
        batch = batch_of_one(scenario)
        states = batch.record(batch.start(), scenario.steps)[:, :, 0]
    if not np.abs(states).max() <= CEILING:
        end = (np.abs(states) <= CEILING).all(axis=1).argmin()
        cautions.append(_why_it_stops(scenario, states[end]))
        states = states[:end]
    if model.cautions:
        cautions += dict.fromkeys(
            caution
            for values, part in _segments(scenario, states)
            for caution in model.cautions(values, part)
        )
    time, states = _frozen_times(model.clock, len(states)), frozen(states)
    return Run(scenario, time, states[:, : len(model.variables)], tuple(cautions), states)
