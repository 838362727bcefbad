"""What events add to a time series: the undisturbed run, each jump, and the markers."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from .....model.core.arithmetic import Array, frozen
from .....model.core.definition import Clock, Model, Variable
from .....model.core.events import Event
from .....model.core.runs import Run, simulate
from ....charts.figure import Figure, Trace, compact, line
from ....charts.jumps import jumps, path
from ....text.events import event_in_words

_MARKED_UP_TO = 60
_ROOM_FOR_MARKERS = {"t": 20}


def undisturbed_traces(
    run: Run, variable: Variable, *, in_legend: bool, name: str = "Undisturbed"
) -> list[Trace]:
    if not run.scenario.events:
        return []
    undisturbed = simulate(run.scenario.undisturbed)
    style: dict[str, Any] = {"opacity": 0.45, "showlegend": in_legend, "legendgroup": "undisturbed"}
    return [line(*path(undisturbed, variable.name), "muted", name, width=1.4, **style)]


@lru_cache(32)
def _jump_times(clock: Clock, steps: tuple[int, ...]) -> Array:
    """For each jump's two ends and the gap after it. They stay the same through a drag."""
    return frozen(compact([clock.time_at(step) for step in steps for _ in range(3)]))


def jump_traces(run: Run, variables: list[Variable], *, in_legend: bool) -> list[Trace]:
    """A glow behind the line, from each count to what the intervention left."""
    if not run.scenario.events:
        return []
    changes = [jump for v in variables for jump in jumps(run.scenario)[v.name]]
    if not 0 < len(changes) <= _MARKED_UP_TO:
        return []
    entry = {"name": "Intervention", "showlegend": in_legend, "legendgroup": "jump"}
    across = _jump_times(run.scenario.model.clock, tuple([jump.step for jump in changes]))
    up = [y for _, counted, left in changes for y in (counted, left, np.nan)]
    return [line(across, up, "accent", width=8, opacity=0.35) | entry]


def event_traces(run: Run, variables: list[Variable], *, in_legend: bool = True) -> list[Trace]:
    """For one axis, to go beneath the run."""
    # A life cycle's pupae only echo its larvae, and a fourth zigzag would bury both.
    drawn_variables = (
        variables[:1] if [v.role for v in variables] == ["larvae", "pupae"] else variables
    )
    traces = [
        t
        for v in drawn_variables
        for t in undisturbed_traces(run, v, in_legend=in_legend and v is drawn_variables[-1])
    ]
    return traces + jump_traces(run, variables, in_legend=in_legend and variables[0].is_count)


@lru_cache(16)
def _markers(events: tuple[Event, ...], model: Model) -> tuple[dict[str, str], ...]:
    tones = {variable.name: variable.role for variable in model.variables}
    return tuple(
        {"entry": str(e), "words": event_in_words(e, model), "tone": tones.get(e.name, "soft")}
        for e in events
    )


def with_event_editing(figure: Figure, run: Run, curves: Mapping[Variable, str]) -> Figure:
    """For the browser's markers.js and reading.js. `curves` names the trace that draws each variable."""
    scenario, clock = run.scenario, run.scenario.model.clock
    if scenario.events:
        figure.layout["margin"] = _ROOM_FOR_MARKERS
    figure.behaviour["events"] = {
        "step": clock.step,
        "first": clock.origin,
        "last": run.time.item(-1),
        "curves": [
            {"name": v.name, "label": v.label, "noun": v.noun, "trace": trace}
            | {"isCount": v.is_count, "isSigned": v.is_signed}
            for v, trace in curves.items()
        ],
        "unit": clock.unit,
        "markers": _markers(scenario.events, scenario.model),
    }
    return figure
