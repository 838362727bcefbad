"""Each treatment's run against its observations."""

from ....model.maps.genotypes import ALLELE
from ....model.maps.life_cycle import ADULTS, STAGES
from ....model.runs import simulate
from ...charts import series
from ...charts.figure import Figure, line, span
from .layout import ADULT_CHARTS, ALLELE_CHARTS, FIGURE_2
from .results import BestFits, Runs


def _share_scale(figures: list[Figure]) -> None:
    ranges = [figure.layout["yaxis"] for figure in figures]
    if all(axis["type"] == "linear" for axis in ranges):
        shared = span([axis["range"] for axis in ranges], pad=0)
        for axis in ranges:
            axis["range"] = shared


def treatment_charts(runs: Runs, best: BestFits) -> dict[str, Figure]:
    control, female = simulate(runs["control"]), simulate(runs["one_female"])
    figure_2 = [
        series.time_series(control, STAGES, treatment="control"),
        series.time_series(female, STAGES, treatment="one_female"),
        series.time_series(control, [ALLELE]),
        series.time_series(female, [ALLELE], treatment="genetic_mean"),
    ]
    charts = {chart.id: made for chart, made in zip(FIGURE_2, figure_2, strict=True)}
    for name, chart in ADULT_CHARTS.items():
        charts[chart.id] = series.time_series(simulate(runs[name]), [ADULTS], treatment=name)
    _share_scale(figure_2[:2])
    _share_scale([charts[chart.id] for chart in ADULT_CHARTS.values()])
    for name, chart in ALLELE_CHARTS.items():
        made = charts[chart.id] = series.time_series(simulate(runs[name]), [ALLELE], treatment=name)
        if best:
            fitted = simulate(runs[name].replace(sigma2=best[name][0]))
            made.data.append(line(fitted.time, fitted["u"], "accent", "Best σ²", dash="dash"))
    return charts
