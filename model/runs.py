"""A scenario's run and its long-run behaviour, behind bounded, thread-safe caches.

Results are frozen and their arrays are read-only, so every caller can be handed the same one.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from .analysis.attractors import Effort, find_attractors
from .analysis.batch import Batch
from .analysis.settling import Kind
from .arithmetic import Array, frozen
from .options import InputError
from .scenarios import Scenario

if TYPE_CHECKING:
    import pandas as pd

CACHED_SCENARIOS = 256
CEILING = 1e100
"""A run stops before a count passes this, well short of overflow."""
THOROUGH = Effort(settle=20_000, measure=16_384, longest=512)
QUICK = Effort(settle=1500, measure=512)
_SAMPLE = 600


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

    def to_frame(self) -> "pd.DataFrame":
        """The columns of `run.csv`: time, and then each variable."""
        import pandas as pd  # Half a second, which a script that needs only arrays is spared.

        model = self.scenario.model
        rows = np.column_stack([self.time, self.states])
        return pd.DataFrame(rows, columns=[model.clock.unit, *model.names])


@dataclass(frozen=True)
class LongRun:
    scenario: Scenario
    kind: Kind
    period: int | None
    """1 for a point; None when the run does not repeat."""
    exponent: float | None
    """The largest Lyapunov exponent, a step."""
    states: Array
    """A cycle's states in order, or a stretch of the attractor; empty if extinct or unbounded."""
    mean: Array
    low: Array
    high: Array


@lru_cache(16)
def single(scenario: Scenario) -> Batch:
    if scenario.model.rule is None:
        problem = f"model {scenario.model.name} is not a low-dimensional map."
        raise InputError({"model": problem})
    return Batch(scenario.model, scenario.values)


@lru_cache(CACHED_SCENARIOS)
def simulate(scenario: Scenario) -> Run:
    """The scenario's time series. The first row is the starting state."""
    model = scenario.model
    if not model.variables:
        raise InputError({"model": f"model {model.name} has no time series."})
    if model.trajectory:
        states = model.trajectory(scenario.values, scenario.steps)
    else:
        batch = single(scenario)
        states = batch.record(batch.start(), scenario.steps)[:, :, 0]
    cautions = []
    in_range = (np.abs(states) <= CEILING).all(axis=1)
    if not in_range.all():
        states = states[: in_range.argmin()]
        cautions.append(f"The run stops early, where the population would pass {CEILING:.0e}.")
    if model.cautions:
        cautions += model.cautions(scenario.values, states)
    time = model.clock.times(len(states))
    states = frozen(states)
    return Run(scenario, frozen(time), states[:, : len(model.variables)], tuple(cautions), states)


@lru_cache(CACHED_SCENARIOS)
def long_run(scenario: Scenario, *, quick: bool = False) -> LongRun:
    """What the scenario settles on. `quick` gives up sooner, and so is more often undecided."""
    batch = single(scenario)
    found = find_attractors(batch, QUICK if quick else THOROUGH)
    kind, period, exponent = Kind(found.kind[0]), int(found.period[0]), float(found.exponent[0])
    seen = len(scenario.model.variables)
    if kind in (Kind.EXTINCT, Kind.UNBOUNDED):
        states = np.empty((0, seen))
    else:
        states = batch.record(found.state, (period or _SAMPLE) - 1)[:, :seen, 0]
    if period:
        states = states[(np.arange(period) + states[:, 0].argmax()) % period]
    return LongRun(
        scenario,
        kind,
        period or None,
        exponent if np.isfinite(exponent) else None,
        frozen(states),
        *(frozen(x[:seen, 0]) for x in (found.mean, found.low, found.high)),
    )
