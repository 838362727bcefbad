"""A run's path through two of its variables, and where it ends up."""

from typing import Any

from ...model.analysis.long_run import LongRun
from ...model.core.definition import Variable
from ...model.core.runs import Run
from ..text.grammar import count_of, join_sentences
from ..text.numbers import format_number
from .figure import Figure, axis, axis_range, count_axis, line, make_figure, points, value_axis
from .jumps import phase_path
from .series import NOW, in_both

_DRAWN = 400
"""The most times that are drawn."""


def state_space(
    run: Run, attractor: LongRun, across: Variable, up: Variable, pinned: Run | None, frames: int
) -> Figure:
    model = run.scenario.model
    x, y = run[across.name], run[up.name]
    long_run_x, long_run_y = (attractor.states[:, model.names.index(v.name)] for v in (across, up))
    data = [
        line(
            *phase_path(run, across.name, up.name, _DRAWN), "muted", "Path", width=0.7, opacity=0.6
        ),
        points(x[:_DRAWN], y[:_DRAWN], "muted", size=4),
        points(x[:1], y[:1], "ink", "Start", symbol="x-thin-open", size=10),
        points(
            long_run_x,
            long_run_y,
            "accent",
            "Long run",
            size=11 if 0 < len(long_run_x) <= 32 else 4,
            showlegend=len(long_run_x) > 0,
        ),
    ]
    if pinned and len(in_both(pinned, (across, up))) == 2:
        visited = pinned[across.name][:_DRAWN], pinned[up.name][:_DRAWN]
        data.insert(0, points(*visited, "accent", "Pinned run", size=8, opacity=0.25))

    def scale(variable: Variable, key: str) -> dict[str, Any]:
        values = [trace[key] for trace in data]
        if variable.is_signed:
            return value_axis(variable.label, values, from_zero=False)
        if variable.is_count:
            return count_axis(variable.label, values, run.starting_size)
        return axis(variable.label, axis_range(values))

    def alt() -> str:
        start = f"starting at {format_number(x[0])}, {format_number(y[0])}"
        end = f"The long run is {count_of(attractor.period, 'point')}." if attractor.period else ""
        return join_sentences(f"{up.label} against {across.noun}, {start}.", end)

    portrait = make_figure(data, scale(across, "x"), scale(up, "y"), alt)
    portrait.add_moving(
        points([], [], "ink", symbol="circle-open", size=16) | NOW,
        x=x[:frames, None],
        y=y[:frames, None],
    )
    return portrait
