"""What any map of one variable gets: a cobweb, its equilibria, and its route to chaos."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from .....model.analysis import stability
from .....model.analysis.attractors import Effort
from .....model.analysis.event_effects import event_effects
from .....model.analysis.one_dimensional import (
    FixedPoint,
    allee_threshold,
    fixed_points,
    next_values,
)
from .....model.analysis.sweeps import sweep
from .....model.core.arithmetic import Array
from .....model.core.runs import step_inputs
from ....charts import sweeps
from ....charts.figure import Figure, Trace, axis, axis_range, guide, line, make_figure, points
from ....charts.frame import Chart
from ....text.numbers import format_number
from ....text.tables import captioned
from .exhibit import Drawing, Simulation, Table, while_dragging

_STEPS_DRAWN = 200


def corners_of(simulation: Simulation) -> tuple[Array, Array, int]:
    """The cobweb's corners, and how many each step has. An event is a move along the diagonal."""
    run = simulation.run.states[: _STEPS_DRAWN + 1, 0]
    if not simulation.scenario.events:
        corners = np.repeat(run, 2)
        return corners[:-1], corners[1:], 2
    starts, following = step_inputs(simulation.run)[0][: len(run) - 1, 0], run[1:]
    x, y = np.c_[starts, starts, following], np.c_[starts, following, following]
    return np.r_[run[0], x.ravel()], np.r_[run[0], y.ravel()], 3


def _threshold(simulation: Simulation) -> float | None:
    """Only a population has one."""
    scenario = simulation.regime
    return None if scenario.model.is_signed else allee_threshold(fixed_points(scenario))


def cobweb_figure(
    simulation: Simulation,
    limits: Sequence[float],
    curve: tuple[Array, Array],
    equilibria: Sequence[FixedPoint],
    others: Sequence[Trace] = (),
) -> Figure:
    variable, (across, up, corners) = simulation.regime.model.variables[0], corners_of(simulation)
    final = ", at the final rates" if event_effects(simulation.scenario).changed_rates else ""
    data = [
        line(across, up, "accent", "The run", width=1),
        guide(limits, limits, "No change"),
        *others,
        line(*curve, variable.role, f"The map{final}"),
    ]
    for stable, name, symbol in ((True, "Stable", "circle"), (False, "Unstable", "circle-open")):
        values = [point.value for point in equilibria if point.stable == stable]
        data.append(
            points(values, values, "ink", name, symbol=symbol, size=10, showlegend=bool(values))
        )
    if threshold := _threshold(simulation):
        data.append(line([threshold] * 2, limits, "danger", "Allee threshold", width=1, dash="dot"))
    places = ", ".join(format_number(point.value) for point in equilibria)
    alt = f"The map meets the diagonal at {places}." if places else "No equilibrium is marked here."
    figure = make_figure(
        data, axis(f"{variable.label} now", limits), axis(f"{variable.label} next", limits), alt
    )
    figure.add_moving(line([], [], "accent", width=3) | {"name": "So far"}, of=0, reveal=corners)
    figure.behaviour["dimWhilePlaying"] = True
    return figure


def _cobweb(simulation: Simulation) -> Figure:
    scenario, equilibria = simulation.regime, fixed_points(simulation.regime)
    across = corners_of(simulation)[0]
    limits = axis_range([across, [1.5 * equilibria[-1].value]], pad=0.08, zero=True)
    x = limits[1] * np.linspace(0, 1, 161) ** 2
    curve = np.minimum(next_values(scenario, x), 10 * limits[1])
    return cobweb_figure(simulation, limits, (x, curve), equilibria)


def _bifurcation_diagram(simulation: Simulation) -> Figure:
    scenario, model = simulation.regime, simulation.regime.model
    name = model.sweepable[0].name
    values = np.linspace(*scenario.slider(name), 301)
    swept = sweep(
        scenario, name, values, variable=model.names[0], effort=Effort(1000, 256), samples=192
    )
    figure = sweeps.diagram(
        scenario,
        name,
        model.names[0],
        {"fresh": swept},
        stability.along(scenario, name, values),
        [],
    )
    figure.behaviour["unzoomable"] = True
    return figure


def _equilibrium_table(simulation: Simulation) -> pd.DataFrame:
    rows = [
        [
            point.value,
            point.slope if abs(point.slope) < 1e6 else None,
            "borderline"
            if abs(abs(point.slope) - 1) < 1e-8
            else "stable"
            if point.stable
            else "unstable",
        ]
        for point in fixed_points(simulation.regime)
    ]
    caption = "An equilibrium is stable when the map’s slope there lies between −1 and 1."
    return captioned(
        pd.DataFrame(
            rows, columns=[simulation.regime.model.variables[0].label, "Slope", "Stability"]
        ),
        caption,
    )


def threshold_sentence(simulation: Simulation) -> str:
    threshold = _threshold(simulation)
    return (
        f"A population that falls below {format_number(threshold, 3)}, the Allee threshold, dies out."
        if threshold
        else ""
    )


DRAWINGS = (
    Drawing(
        Chart(
            "cobweb",
            "The cobweb",
            "Up to the curve, across to the diagonal, and again. Step through it below.",
        ),
        _cobweb,
    ),
    Drawing(
        Chart(
            "route",
            "The route to chaos",
            "Where the population ends up, for each value.",
            invitation="Click to try one.",
        ),
        _bifurcation_diagram,
        # Typed equations would first have to be compiled for a sweep.
        slow=lambda simulation: while_dragging(simulation) or bool(simulation.scenario.model.text),
    ),
)
TABLES = (Table("equilibria", "Equilibria", _equilibrium_table),)
