"""The egg-larval submodel: two starts, its cycles, and the stability boundaries."""

import numpy as np
import pandas as pd

from .....model.core.arithmetic import Values
from .....model.core.definition import DAYS, Model
from .....model.maps import egg_larval
from .....model.maps.egg_larval import stability_limit
from .....model.maps.egg_larval_cycles import cycles
from ....charts import series
from ....charts.figure import Figure, axis, axis_range, line, make_figure, points
from ....charts.frame import Chart
from ....text.grammar import count_of, join_sentences
from ....text.numbers import format_number
from ....text.shapes import describe_values
from ....text.tables import captioned
from . import strains
from .exhibit import Drawing, Exhibit, Simulation, Table, always

_STARTS = (("", "First start", "phase-1"), ("2", "Second start", "phase-2"))
_CYCLES = (("Stable cycle", "dash"), ("Unstable cycle", "dot"))


def _limit(p: Values) -> float:
    return float(stability_limit(p["D_E"], p["D_L"], p["mu_e"]))


def _larvae(simulation: Simulation) -> Figure:
    run = simulation.run
    data = [
        line(run.time, run[f"L{suffix}"], tone, name, width=1.6) for suffix, name, tone in _STARTS
    ]
    data = (
        series.pinned_traces(simulation.pinned, run.scenario.model.variables[1::2])
        if simulation.pinned
        else []
    ) + data
    y = axis("Larvae", axis_range([trace["y"] for trace in data], zero=True))

    def alt() -> str:
        shapes = (describe_values(run, name, run[f"L{end}"]) for end, name, _ in _STARTS)
        return join_sentences(*shapes, _swings_sentence(simulation))

    figure = make_figure(data, series.time_axis(DAYS, run.time), y, alt)
    return series.add_playback_and_census(figure, run, [])


def _phase_plane(simulation: Simulation) -> Figure:
    run, p = simulation.run, simulation.scenario.values
    larvae = egg_larval.equilibrium_larvae(p)
    eggs = egg_larval.eggs_and_larvae(p, larvae, 1)[0, 0]
    days = min(simulation.scenario.steps, 400)
    paths = (
        egg_larval.eggs_and_larvae(p, run[f"L{suffix}"][0], days, rows_a_day=4)
        for suffix, *_ in _STARTS
    )
    data = [
        line(path[:, 0], path[:, 1], tone, name, width=1, opacity=0.7)
        for path, (_, name, tone) in zip(paths, _STARTS, strict=True)
    ]
    # The search is too slow for a drag, so the cycles come with the finer results.
    turns = cycles(p) if simulation.thorough else (None, None)
    for turn, (name, dash) in zip(turns, _CYCLES, strict=True):
        loop = np.empty((0, 2)) if turn is None else turn
        data.append(line(loop[:, 0], loop[:, 1], "ink", name, dash=dash, showlegend=len(loop) > 0))
    data.append(points([eggs], [larvae], "ink", "Equilibrium", symbol="x-thin-open", size=10))
    x, y = (
        axis(label, axis_range([trace[key] for trace in data], zero=True))
        for label, key in (("Eggs", "x"), ("Larvae", "y"))
    )
    figure = make_figure(
        data,
        x,
        y,
        f"The equilibrium has {format_number(eggs, 3)} eggs and {format_number(larvae, 3)} larvae.",
    )
    now = {"x": run.states[: simulation.frames, ::2], "y": run.states[: simulation.frames, 1::2]}
    figure.add_moving(points([], [], "ink", size=12) | series.NOW, **now)
    return figure


def _boundaries(simulation: Simulation) -> Figure:
    p = simulation.scenario.values
    days, product = np.linspace(min(8, p["D_L"]), max(32, p["D_L"]), 61), max(p["c"] * p["B"], 0.1)
    data = [
        line(
            days,
            stability_limit(egg_days, days, p["mu_e"]),
            f"series-{i}",
            f"{egg_days} days",
            width=1,
            dash="dash",
        )
        for i, egg_days in ((2, 3), (3, 5), (5, 6))
    ]
    data += [
        line(
            days, stability_limit(p["D_E"], days, p["mu_e"]), "ink", f"Eggs take {p['D_E']:g} days"
        ),
        points([p["D_L"]], [product], "allele", "Now", size=12),
    ]
    y = axis(strains.PRODUCT, axis_range([[-0.5, 2, np.log10(product)]], pad=0.04), type="log")
    return make_figure(
        data,
        axis("Days as a larva", axis_range([days], pad=0.02)),
        y,
        f"With these stages, the boundary is at cB = {format_number(_limit(p), 3)}.",
    )


def _coexistence_table(simulation: Simulation) -> pd.DataFrame:
    p = simulation.scenario.values
    stages = p["D_E"], p["D_L"], p["mu_e"]
    ends = {
        "Cycles can persist": egg_larval.onset_of_cycles(*stages),
        "The equilibrium loses stability": stability_limit(*stages),
    }
    rows = [
        [name, product, product / p["c"] if product and p["c"] > 1e-9 else None]
        for name, product in ends.items()
    ]
    caption = (
        "Ours. The first is found by simulation, up to cB = 100 (a dash if not found); the second is exact. "
        "For Fig. 4 the chapter gives B = 134 and 424."
    )
    return captioned(pd.DataFrame(rows, columns=["From here on", "cB", "B, at this c"]), caption)


def _swings_sentence(simulation: Simulation) -> str:
    days, *swings = egg_larval.late_swings(simulation.run)
    first, second = ("under 0.1" if x < 0.1 else format_number(x, 3) for x in swings)
    return (
        f"In the last {count_of(days, 'day')} of the run, the number of larvae swings by "
        f"{first} from the first start, and by {second} from the second."
    )


def _sentence(simulation: Simulation) -> str:
    p = simulation.scenario.values
    product, limit = p["c"] * p["B"], _limit(p)
    digits = next(
        (n for n in range(3, 17) if format_number(product, n) != format_number(limit, n)), 3
    )
    outcome, side = (
        ("stable against small disturbances", "below")
        if product < limit
        else ("unstable", "not below")
    )
    return (
        f"The equilibrium is {outcome}: cannibalism times eggs laid, cB = "
        f"{format_number(product, digits)}, is {side} {format_number(limit, digits)}. {_swings_sentence(simulation)}"
    )


def exhibit(model: Model) -> Exhibit:
    drawings = (
        Drawing(
            Chart(
                "populations",
                "Larvae over time, from two starts",
                "Both runs have the same rates; each has a slider for its start.",
            ),
            _larvae,
        ),
        Drawing(
            Chart(
                "phase-plane",
                "Larvae against eggs",
                "A dotted cycle, where there is one, is the edge between settling and cycling for ever.",
            ),
            _phase_plane,
        ),
        Drawing(
            Chart(
                "boundaries",
                "Stability boundaries",
                "Stable while the dot is below the solid curve. Dashed curves are for other egg stages.",
            ),
            _boundaries,
        ),
        strains.DRAWING,
    )
    tables = (
        Table("window", "Where two fates coexist", _coexistence_table, always, wide=True),
        strains.TABLE,
    )
    return Exhibit(drawings, _sentence, tables)
