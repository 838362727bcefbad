"""The two-parameter map, as the page computes it: memory, and growth in time."""

import tracemalloc
from functools import partial

import numpy as np

from tribolium_lab.components.analyses.plane import ANALYSIS
from tribolium_lab.model import scenario
from tribolium_lab.model.analysis.attractors import Effort
from tribolium_lab.model.analysis.sweeps import plane, surveyed

from .measure import interleaved, report


def draw(model: str, cells: int) -> None:
    made = scenario(model=model)
    for view in ANALYSIS.views(made, ANALYSIS.read(made, {"cells": str(cells)})):
        view.encode()


def run() -> None:
    for model in ("evolutionary_lpa", "lpa"):
        tracemalloc.start()
        draw(model, 200)
        report(
            f"{model}: extra memory at 200 by 200",
            tracemalloc.get_traced_memory()[1] / 1e6,
            "MB",
            at_most=200,
        )
        tracemalloc.stop()
        usual, large = interleaved(partial(draw, model, 120), partial(draw, model, 380), rounds=3)
        report(f"{model}: 120 by 120", usual, "s")
        report(f"{model}: ten times the cells / that", large / usual, at_most=11)
    grid = np.linspace(0.01, 1, 60)
    batch = plane(scenario(model="lpa", preset="chaos"), {"c_pa": grid, "mu_a": grid})
    usual, long = interleaved(
        *(partial(surveyed, batch, Effort(4000 * k, 1024 * k)) for k in (1, 10)), rounds=3
    )
    report("chaos preset: ten times the steps / the usual", long / usual, at_most=11)
