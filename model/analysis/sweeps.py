"""Attractors along one parameter, and over a grid of two."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..core import engine
from ..core.arithmetic import Array
from ..core.batch import Batch
from ..core.definition import Model
from ..core.runs import CEILING, batch_of_one
from ..core.scenarios import Scenario
from .attractors import Attractors, Effort, find_attractors
from .transient import WITHOUT_STATES, Kind

MAP_EFFORT = Effort(transient=4000, measured=1024, extend_undecided=True)
"""What each cell of a finished two-parameter map gets."""
_PREVIEW_TRANSIENT = 576
_PREVIEW_OPERATIONS = {"compiled": 200_000, "numpy": 30_000}
"""Runs times the operations in a step: what an LPA model's preview may take on each engine."""
_TYPED_COSTS = {"sin": 30, "cos": 30, "power": 40, "exp": 3, "log": 3, "cbrt": 3}
"""In ordinary operations. Typed equations may consist of little else."""
_HEAVY_STEP = 200
_MOST_SEARCHED = 600
"""Variables times a step's cost, which is that of a Jacobian."""
_STEPS_AT_EACH_VALUE = 200
_SHORT_CYCLE = 8
_RECORDED_AT_ONCE = 128
"""So many runs' samples are still in the core's cache when they are transposed."""


@dataclass(frozen=True)
class Sweep:
    values: Array
    attractors: Attractors
    samples: Array
    """One variable, shaped (samples, values). A cycle's states come once, and then NaN."""


def preview_effort(model: Model) -> Effort:
    # Genotypes, which are hidden variables, settle several times more slowly than counts.
    return Effort(
        transient=_PREVIEW_TRANSIENT * (3 if model.hidden else 1), measured=384, max_period=16
    )


def _step_cost(scenario: Scenario) -> int:
    """In ordinary operations."""
    costs = _TYPED_COSTS if scenario.model.text else {}
    operations = batch_of_one(scenario).tape.program.step.operations
    return sum(costs.get(name, 1) for name, _ in operations)


def is_heavy(scenario: Scenario) -> bool:
    """Whether its equations are so long that compiling their analysis takes seconds."""
    return bool(scenario.model.text) and _step_cost(scenario) > _HEAVY_STEP


def previews_equilibria(scenario: Scenario) -> bool:
    """Whether a preview can afford them, if only by a rough search."""
    model = scenario.model
    # Solving for Newton's step costs about the cube of the dimension.
    cost = model.dimension * _step_cost(scenario) + model.dimension**3
    return bool(model.equilibrium) or cost <= _MOST_SEARCHED


def preview_runs(scenario: Scenario, detail: float) -> int:
    """How many runs a preview can afford. `detail` is 1 on an idle server, and less under load."""
    # The analysis adds about as much to a step as fifty operations.
    operations = _step_cost(scenario) + 50
    length = preview_effort(scenario.model).transient / _PREVIEW_TRANSIENT
    return int(detail * _PREVIEW_OPERATIONS[engine.engine_name()] / (operations * length))


def sample(batch: Batch, state: Array, period: Array, variable: int, count: int) -> Array:
    """The next values of one variable. A cycle's come once, and then NaN."""
    # A row for each run, since scattering whole rows is several times quicker than columns.
    samples = np.empty((batch.size, count))
    is_cut = (period > 0) & (period < count)
    if (uncut := np.flatnonzero(~is_cut)).size:
        for runs in np.array_split(uncut, 1 + uncut.size // _RECORDED_AT_ONCE):
            samples[runs] = batch.take(runs).record(state[:, runs], count - 1, variable).T
    # Most cycles are short, and need not be followed as far as the longest.
    for group in (period <= _SHORT_CYCLE, period > _SHORT_CYCLE):
        if (runs := np.flatnonzero(is_cut & group)).size:
            longest = period[runs].max()
            values = batch.take(runs).record(state[:, runs], longest - 1, variable)
            values[np.arange(longest)[:, None] >= period[runs]] = np.nan
            samples[runs, :longest], samples[runs, longest:] = values.T, np.nan
    return samples.T


def _continued_starts(batch: Batch, direction: int) -> Array:
    """Each value starts where the last one ended, or afresh after a population was lost."""
    starts, tape, counts = batch.start(), batch.tape, batch.model.counts
    # Typed equations have no unit, so their start stands for one.
    units = batch.total(starts) if batch.model.is_signed else np.ones(batch.size)
    least, most = 1e-6 * units, np.full(batch.size, CEILING if batch.model.is_signed else 1e9)
    state = None
    for run in range(batch.size)[::direction]:
        start = starts[:, [run]] if state is None else state
        state = engine.run(tape.take([run]), start, stride=_STEPS_AT_EACH_VALUE)[0]
        if least[run] < np.abs(state[counts]).sum() < most[run]:
            starts[:, [run]] = state
        else:
            state = None
    return starts


def sweep(
    scenario: Scenario,
    name: str,
    values: Array,
    *,
    variable: str,
    effort: Effort,
    samples: int,
    direction: int = 0,
) -> Sweep:
    """`direction` is 1 to sweep up, -1 to sweep down, and 0 to start every run afresh."""
    batch = Batch.varying(scenario.model, scenario.values, **{name: values})
    start = _continued_starts(batch, direction) if direction else batch.start()
    attractors = find_attractors(batch, effort, start)
    index = scenario.model.names.index(variable)
    kept = sample(batch, attractors.state, attractors.period, index, samples)
    lost = np.isin(attractors.kind, WITHOUT_STATES)
    kept[:, lost] = np.nan
    kept[0, lost] = attractors.mean[index, lost]
    return Sweep(values, attractors, kept)


def coexistence(up: Sweep, down: Sweep) -> list[tuple[float, float]]:
    """The windows in which the two directions end on attractors that surely differ."""
    a, b = up.attractors, down.attractors
    decided = ~np.isin([a.kind, b.kind], (Kind.UNDECIDED, Kind.LOST)).any(axis=0)
    # A cycle about zero has a mean that is all rounding.
    size = np.where(a.low < 0, np.maximum(a.high, -a.low), a.mean).sum(axis=0)
    apart = np.abs(a.mean - b.mean).sum(axis=0) > 1e-4 * size
    differ = decided & ((a.kind != b.kind) | (a.period != b.period) | ((a.period > 0) & apart))
    edges = np.flatnonzero(np.diff(np.concatenate([[0], differ, [0]]))).reshape(-1, 2)
    return [(float(up.values[first]), float(up.values[end - 1])) for first, end in edges]


def grid_batch(scenario: Scenario, axes: dict[str, Array]) -> Batch:
    """A run for each cell, row by row. The first of the two axes runs along the rows."""
    grids = (grid.ravel() for grid in np.meshgrid(*axes.values()))
    return Batch.varying(scenario.model, scenario.values, **dict(zip(axes, grids, strict=True)))


def survey_in_parts(
    batch: Batch, effort: Effort, attractors: Attractors
) -> Iterator[tuple[int, float]]:
    """Fills `attractors` a cache-sized part at a time.

    Yields how many runs have been followed once, and roughly what share of the work is done.
    """
    for runs, part in batch.parts():
        attractors.put(runs, find_attractors(part, effort))
        yield int(runs[-1]) + 1, 0.8 * (runs[-1] + 1) / batch.size
    if effort.extend_undecided:
        # They are judged by the same tests, on an orbit four times as long.
        undecided = np.flatnonzero(attractors.kind == Kind.UNDECIDED)
        longer = Effort(3 * effort.transient, 4 * effort.measured, effort.max_period)
        for indices, part in batch.take(undecided).parts():
            runs = undecided[indices]
            attractors.put(runs, find_attractors(part, longer, attractors.state[:, runs]))
            yield batch.size, 0.8 + 0.19 * (indices[-1] + 1) / undecided.size


def survey(batch: Batch, effort: Effort) -> Attractors:
    attractors = Attractors.blank(batch)
    for _ in survey_in_parts(batch, effort, attractors):
        pass
    return attractors
