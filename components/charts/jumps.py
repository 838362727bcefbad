"""Lines through a run that events disturb.

We count, then intervene, then step: so a line goes straight up or down, and on from there.
"""

from collections.abc import Callable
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
        # Hidden variables come last in `state`, and a run that overflows has no later rows.
        for row in states[step : step + 1].tolist():
            for name, counted, left in zip(names, row, state.tolist(), strict=False):
                if left != counted and _differs(counted, left):
                    by_name[name].append(Jump(step, counted, left))
    return by_name


@lru_cache(64)
def _corners(clock: Clock, count: int, doubled: tuple[int, ...]) -> tuple[Array, Array]:
    """The step and the time of each corner, for a line on which these steps come twice."""
    steps = np.array(sorted([*range(count), *doubled]), int)
    return frozen(steps), frozen(compact(clock.times(count)[steps]))


def path(run: Run, read: str | Callable[[Run], Array]) -> tuple[Array, Array]:
    """The line to draw for a variable's name, or for a function that gives a value at each time."""
    if not isinstance(read, str):
        if not run.scenario.events:
            return run.time, read(run)
        return with_jumps(run.time, read(run), read(after_events(run)))
    changes = jumps(run.scenario)[read] if run.scenario.events else ()
    doubled = tuple([jump.step for jump in changes])
    steps, time = _corners(run.scenario.model.clock, len(run.time), doubled)
    values = run[read][steps] if changes else run[read]
    for earlier, jump in enumerate(changes):
        values[jump.step + earlier + 1] = jump.left
    return time, values


def phase_path(run: Run, across: str, up: str, count: int) -> tuple[Array, Array]:
    """The line through two variables, over the run's first `count` times."""
    x, y = run[across][:count], run[up][:count]
    if not run.scenario.events:
        return x, y
    names, after = run.scenario.model.names, disturbed_run(run.scenario).after
    changes = jumps(run.scenario)
    doubled = sorted({jump.step for jump in changes[across] + changes[up] if jump.step < count})
    steps = _corners(run.scenario.model.clock, len(x), tuple(doubled))[0]
    x, y, i, j = x[steps], y[steps], names.index(across), names.index(up)
    for earlier, step in enumerate(doubled):
        x[step + earlier + 1], y[step + earlier + 1] = after[step][i], after[step][j]
    return x, y
