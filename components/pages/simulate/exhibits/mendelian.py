"""The 1980 model: equilibrium adults as a function of the allele's frequency."""

from dataclasses import replace

import numpy as np

from .....data import experiment
from .....model.definition import Model
from .....model.maps.mendelian import equilibrium_adults
from ....charts.figure import Figure, axis, figure, line, points, span
from ....charts.frame import Chart
from ....reports.numbers import shown as written
from .exhibit import Drawing, Exhibit, Shown
from .standard import standard

_U = np.linspace(0, 1, 301)


def _hill(shown: Shown) -> Figure:
    adults, run = equilibrium_adults(shown.scenario.values, _U), shown.run
    top, seen = int(np.nan_to_num(adults).argmax()), experiment.allele_frequency("genetic_mean")
    limits = span([adults, run["A"][:400]])
    data = [
        line(
            [seen.value[-1]] * 2,
            limits,
            "ink",
            f"Observed at week {seen.week[-1]:g}",
            width=1,
            dash="dash",
        ),
        line(_U, adults, "phase-1", "Equilibrium"),
        points([_U[top]], [adults[top]], "ink", "Peak", symbol="circle-x-open", size=13),
        points(run["u"][:400], run["A"][:400], "allele", "The run", symbol="diamond", size=6),
    ]
    alt = f"The most adults, {written(adults[top])}, are at a frequency of {_U[top]:.3f}."
    made = figure(data, axis("Frequency of + (1 − p)", [-0.02, 1.02]), axis("Adults", limits), alt)
    now = {"x": run["u"][: shown.frames, None], "y": run["A"][: shown.frames, None]}
    made.add_moving(points([], [], "allele", symbol="diamond", size=17), **now)
    return made


def exhibit(model: Model) -> Exhibit:
    usual = standard(model)
    chart = Chart(
        "hill",
        "Equilibrium adults, by allele frequency",
        "Selection leads to the frequency with the most adults.",
    )
    return replace(
        usual, drawings=(*usual.drawings[:2], Drawing(chart, _hill), *usual.drawings[2:])
    )
