"""Lines through a run that events disturb.

We count, then intervene, then step: so a line goes straight up or down, and on from there.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...model.core.arithmetic import Array, Number, frozen
from ...model.core.definition import Clock
from ...model.core.runs import Run, after_events, disturbed_run, simulate
from ...model.core.scenarios import Scenario
from .figure import compact

_ROUNDING = 1e-12


class Jump(NamedTuple):
    step: int
    counted: float
    left: float
    """What that step's events left."""


def _differs(counted: Number, left: Number) -> Number:
    return abs(left - counted) > _ROUNDING * abs(counted)


def with_jumps(time: Array, counted: Array, after: Array) -> tuple[Array, Array]:
    """Times and values, in which a time comes twice if its events changed the value.

    Several series, each a row, get the same times.
    """
    is_drawn = np.ones(2 * len(time), bool)
    is_drawn[1::2] = np.atleast_2d(_differs(counted, after)).any(axis=0)
    values = counted.repeat(2, axis=-1)
    values[..., 1::2] = after
    return time.repeat(2)[is_drawn], values[..., is_drawn]


@lru_cache(16)
def jumps(scenario: Scenario) -> dict[str, list[Jump]]:
    """Of each variable. A preview draws them all, and for so few, lists are quicker than arrays."""
    states, names = simulate(scenario).states, scenario.model.names
    by_name: dict[str, list[Jump]] = {name: [] for name in names}
    for step, state in disturbed_run(scenario).after.items():
        if step < len(states):
            # Hidden variables come last in `state`.
            for name, counted, left in zip(
                names, states[step].tolist(), state.tolist(), strict=False
            ):
                if left != counted and _differs(counted, left):
                    by_name[name].append(Jump(step, counted, left))
    return by_name


@lru_cache(64)
def _corners(clock: Clock, count: int, doubled: tuple[int, ...]) -> tuple[Array, Array]:
    """The step and the time of each corner, for a line on which these steps come twice."""
    steps = np.array(sorted([*range(count), *doubled]), int)
    return frozen(steps), frozen(compact(clock.times(count)[steps]))


def _through(run: Run, values: Array, left_at: Mapping[int, float]) -> tuple[Array, Array]:
    """Times and values for a line that goes on from what was left at these steps, in their order."""
    steps, time = _corners(run.scenario.model.clock, len(values), tuple(left_at))
    corners = values[steps] if left_at else values
    for earlier, (step, left) in enumerate(left_at.items()):
        corners[step + earlier + 1] = left
    return time, corners


def path(run: Run, read: str | Callable[[Run], Array]) -> tuple[Array, Array]:
    """The line to draw for a variable's name, or for a function that gives a value at each time."""
    if isinstance(read, str):
        changes = jumps(run.scenario)[read] if run.scenario.events else []
        return _through(run, run[read], {jump.step: jump.left for jump in changes})
    if not run.scenario.events:
        return run.time, read(run)
    return with_jumps(run.time, read(run), read(after_events(run)))


def phase_path(run: Run, across: str, up: str, count: int) -> tuple[Array, Array]:
    """The line through two variables, over the run's first `count` times."""
    if not run.scenario.events:
        return run[across][:count], run[up][:count]
    changes, after = jumps(run.scenario), disturbed_run(run.scenario).after
    steps = sorted({jump.step for jump in changes[across] + changes[up] if jump.step < count})
    x, y = (
        _through(run, run.states[:count, i], {step: after[step][i] for step in steps})[1]
        for i in map(run.scenario.model.names.index, (across, up))
    )
    return x, y
