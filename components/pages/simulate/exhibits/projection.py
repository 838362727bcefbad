"""The stage matrix: an editor, what the matrix predicts, and the run's approach to that."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from .....model.core.arithmetic import Array
from .....model.core.definition import Model
from .....model.core.runs import Run
from .....model.core.scenarios import starts_empty
from .....model.maps.projection import (
    CLOCK,
    ENTRIES,
    STAGES,
    demography,
    growth_factors,
    growth_from_start,
    stage_percentages,
)
from ....charts import series
from ....charts.bars import bars
from ....charts.figure import Figure, axis, axis_range, empty_figure, guide, line, make_figure
from ....charts.frame import Chart
from ....controls import fields
from ....text.grammar import join_sentences
from ....text.numbers import format_number
from ....text.shapes import describe_series, describe_values
from ....text.tables import captioned
from .exhibit import Drawing, Exhibit, Simulation, Table
from .standard import standard


def _editor(model: Model) -> list[Component]:
    cells = [fields.slider(model.parameter[name]) for name in ENTRIES]
    return [
        html.Fieldset(
            [
                html.Legend("The matrix: from each column’s stage to each row’s"),
                html.Div(cells, className="matrix"),
            ]
        )
    ]


def _percentage(stage: int, run: Run) -> Array:
    return stage_percentages(run)[:, stage]


def _shares(simulation: Simulation) -> Figure:
    run, stable = simulation.run, demography(simulation.regime.values).stable
    data = [
        line(
            run.time[[0, -1]], [100 * share] * 2, v.role, width=1, dash="dash", legendgroup="guide"
        )
        for v, share in zip(STAGES, stable, strict=True)
    ]
    data += [
        series.modelled(run, stage, read=partial(_percentage, i)) for i, stage in enumerate(STAGES)
    ]

    def alt() -> str:
        shares = ((f"{v.label}, per cent", _percentage(i, run)) for i, v in enumerate(STAGES))
        return join_sentences(*(describe_values(run, *share) for share in shares))

    figure = make_figure(data, series.time_axis(CLOCK, run.time), axis("Share (%)", [-3, 103]), alt)
    return series.add_playback_and_census(figure, run, [])


def _growth(simulation: Simulation) -> Figure:
    time, growth = simulation.run.time, demography(simulation.regime.values).growth
    ratios = growth_factors(simulation.run)
    data = [
        guide(time[[0, -1]], [growth] * 2, "λ", legendgroup="guide"),
        line(time[1:], ratios, "ink", "This step’s growth"),
    ]
    ending = f"The long-run factor is {growth:.4g}."
    y = axis("Growth factor", axis_range([ratios, [growth]], zero=True))
    figure = make_figure(
        data,
        series.time_axis(CLOCK, time),
        y,
        lambda: f"{describe_series('Growth', time[1:], ratios, CLOCK.unit)} {ending}",
    )
    return series.add_playback_and_census(figure, simulation.run, [])


def _elasticities(simulation: Simulation) -> Figure:
    elasticities = demography(simulation.regime.values).elasticities.ravel()
    if not np.isfinite(elasticities).all():
        return empty_figure("No single growth rate dominates")
    used = [i for i, name in enumerate(ENTRIES) if simulation.regime[name]]
    labels = [f"{ENTRIES[i][2]} → {ENTRIES[i][1]}" for i in used]
    return bars(labels, {"Elasticity": elasticities[None, used]}, "Elasticity of λ")


def _stage_table(simulation: Simulation) -> pd.DataFrame:
    analysis = demography(simulation.regime.values)
    columns: dict[str, Any] = {
        "Stage": [v.label for v in STAGES],
        "Stable share": analysis.stable,
        "Reproductive value": analysis.reproductive,
    }
    columns |= {f"Elasticity from {i + 1}": analysis.elasticities[:, i] for i in range(3)}
    return captioned(
        pd.DataFrame(columns),
        "Reproductive values are scaled so that the stable population averages 1.",
    )


def _sentence(simulation: Simulation) -> str:
    analysis = demography(simulation.regime.values)
    growth = f"λ = {format_number(analysis.growth)}"
    if starts_empty(simulation.regime):
        return f"The matrix has {growth}, but every stage starts empty, and so stays empty."
    if (reachable_growth := growth_from_start(simulation.regime.values)) < analysis.growth * (
        1 - 1e-6
    ):
        return (
            f"The matrix has {growth}, but this start never reaches the stages that grow so fast. "
            f"In the long run its numbers are multiplied by {format_number(reachable_growth)} a step, on average."
        )
    text = f"In the long run numbers are multiplied by {growth} a step"
    if not np.isfinite(analysis.stable).all():
        return f"{text}, on average. No single set of shares dominates."
    shares = "{:.1%}, {:.1%} and {:.1%}".format(*analysis.stable)
    if analysis.damping > 1 - 1e-9:
        return f"{text}, on average. Shares of {shares} would be steady, but other starts can cycle around them for ever."
    closed = format_number(100 * (1 - analysis.damping), 2)
    return f"{text}. The stages approach shares of {shares}, closing about {closed}% of the gap at each step."


def exhibit(model: Model) -> Exhibit:
    drawings = (
        standard(model).drawings[0],
        Drawing(
            Chart(
                "shares",
                "The approach to stable shares",
                "Dashed lines are the stable distribution.",
            ),
            _shares,
        ),
        Drawing(
            Chart(
                "growth",
                "The approach to steady growth",
                "The dashed line is the dominant eigenvalue.",
            ),
            _growth,
        ),
        Drawing(
            Chart(
                "matrix-elasticities",
                "Which entries matter most",
                "The % rise in λ for a 1% rise in an entry. They sum to 1.",
            ),
            _elasticities,
        ),
    )
    return Exhibit(
        drawings, _sentence, (Table("stages", "The stages", _stage_table),), controls=_editor
    )
