"""Lines through a run that events disturb.

We count, then intervene, then step: so a line goes straight up or down, and on from there.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ...model.core.arithmetic import Array
from ...model.core.runs import Run, after_events, disturbed_run, simulate
from ...model.core.scenarios import Scenario

_ROUNDING = 1e-12


def with_jumps(time: Array, counted: Array, after: Array) -> tuple[Array, Array]:
    """Times and values, in which a time comes twice if its events changed the value.

    Several series, each a row, get the same times.
    """
    changed = np.atleast_2d(abs(after - counted) > _ROUNDING * abs(counted)).any(axis=0)
    is_drawn = np.ones(2 * len(time), bool)
    is_drawn[1::2] = changed
    values = counted.repeat(2, axis=-1)
    values[..., 1::2] = after
    return time.repeat(2)[is_drawn], values[..., is_drawn]


@lru_cache(16)
def jumps(scenario: Scenario) -> dict[str, list[tuple[int, float, float]]]:
    """Each variable's changes: the step, and its value before and after."""
    states, names = simulate(scenario).states, scenario.model.names
    by_name: dict[str, list[tuple[int, float, float]]] = {name: [] for name in names}
    for step, state in disturbed_run(scenario).after.items():
        if step < len(states):
            # Hidden variables come last in `state`.
            for name, counted, left in zip(
                names, states[step].tolist(), state.tolist(), strict=False
            ):
                if abs(left - counted) > _ROUNDING * abs(counted):
                    by_name[name].append((step, counted, left))
    return by_name


def path(run: Run, read: str | Callable[[Run], Array]) -> tuple[Array, Array]:
    """The line to draw for a variable's name, or for a function that gives a value at each time."""
    if not run.scenario.events:
        return run.time, run[read] if isinstance(read, str) else read(run)
    if not isinstance(read, str):
        return with_jumps(run.time, read(run), read(after_events(run)))
    # A preview draws every variable, and for a few jumps lists are quicker than arrays.
    times, values = run.time.tolist(), run[read].tolist()
    for step, _, left in reversed(jumps(run.scenario)[read]):
        times.insert(step + 1, times[step])
        values.insert(step + 1, left)
    return np.array(times), np.array(values)
