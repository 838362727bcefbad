"""The Mendelian LPA: its genotypes, and its pace beside the observations."""

from dataclasses import replace

import numpy as np

from .....model.core.definition import Model
from .....model.maps.genotypes import GENOTYPES
from .....model.maps.mendelian_lpa import adult_genotype_shares
from ....charts import series
from ....charts.figure import Figure, axis, empty_figure, line, make_figure
from ....charts.frame import Chart
from ....charts.jumps import path
from ....text.grammar import join_sentences
from ....text.shapes import describe_values
from ..genetics_sentences import pace_sentence
from .exhibit import Drawing, Exhibit, Simulation
from .standard import standard

_STYLES = (("phase-1", "solid"), ("series-5", "dash"), ("allele", "dot"))
_CHART = Chart(
    "genotypes",
    "The adults’ genotypes",
    "While + is rare, it is bred almost wholly into heterozygotes.",
)


def _genotypes(simulation: Simulation) -> Figure:
    run = simulation.run
    percents = 100 * adult_genotype_shares(run)
    with_adults = np.flatnonzero(np.isfinite(percents[0]))
    if not with_adults.size:
        return empty_figure("There are no adults")
    names, last = GENOTYPES.values(), with_adults[-1]
    time, shares = path(run, adult_genotype_shares)
    data = [
        line(time, 100 * share, tone, name, dash=dash, width=2.2)
        for name, share, (tone, dash) in zip(names, shares, _STYLES, strict=True)
    ]

    def alt() -> str:
        rows = list(zip(names, percents, strict=True))
        ends = ", ".join(f"{row[last]:.1f}% {name}" for name, row in rows)
        return join_sentences(
            f"Simulated. In week {run.time[last]:g} the adults are {ends}.",
            *(describe_values(run, f"Per cent {name}", row) for name, row in rows),
        )

    x = series.time_axis(run.scenario.model.clock, run.time)
    figure = make_figure(data, x, axis("Share of adults (%)", [-4, 104], dtick=25), alt)
    figure.behaviour["cursor"] = True
    return figure


def exhibit(model: Model) -> Exhibit:
    base = standard(model)
    drawings = list(base.drawings)
    index = [drawing.chart.id for drawing in drawings].index("allele")
    caption = "The line is its share among the model’s adults; the observations were made on pupae."
    drawings[index] = replace(
        drawings[index], chart=replace(drawings[index].chart, caption=caption)
    )
    drawings.insert(index + 1, Drawing(_CHART, _genotypes))
    return replace(
        base,
        drawings=tuple(drawings),
        verdict=lambda simulation: join_sentences(
            base.verdict(simulation), pace_sentence(simulation.scenario)
        ),
    )
