"""Experiment: the seven treatments of 1980, model against observations."""

from dash import html
from dash.development.base_component import Component

from ...data import experiment
from ...data.experiment import GENETIC_TREATMENTS, Observed
from ...model.analysis.scoring import LARGEST_SIGMA2, best_sigma2
from ...model.maps.evolutionary_lpa import MODEL, TREATMENTS
from ...model.maps.genotypes import ALLELE
from ...model.maps.life_cycle import ADULTS, STAGES
from ...model.options import Query, Switch, read_option
from ...model.runs import simulate
from ...model.scenarios import Scenario
from .. import controls
from ..figures import series
from ..figures.base import Figure, line, span
from ..frames import Chart, chart_grid, desk, live_text, prose, row, section
from ..tables import Table
from ..view import Page, Request, View
from . import comparison
from .comparison import adult_error, allele_error

FIT = Switch("best", "Best σ² for each genetic treatment")

_ACCOUNT = """
Desharnais and Costantino founded 22 cultures of *Tribolium castaneum*, each with 70 small larvae,
20 large larvae, 16 pupae and 64 adults. Every beetle carried two copies of *cos*, an allele that
makes it sensitive to the corn oil in its flour. They counted the cultures every two weeks.

At week 10 they left four cultures alone and gave three each to six treatments. Three treatments
changed the numbers, and the cultures returned to the control’s size. The other three brought in a
few wild-type (+/+) adults. Those cultures grew larger, and the + allele rose to about 0.6.

The model starts just after that disturbance. Only two starting states were published, each from
a single culture; the table says what we assume for the others.
"""

_MODEL_AND_SEEN = "Lines are the model; open circles are mean observed adults."
_FIGURE_2 = (
    Chart("fig2-control", "Control: the beetles", _MODEL_AND_SEEN),
    Chart("fig2-female", "One +/+ female added: the beetles", _MODEL_AND_SEEN),
    Chart("fig2-control-allele", "Control: the + allele", "With no + allele, nothing can evolve."),
    Chart(
        "fig2-female-allele",
        "One +/+ female added: the + allele",
        "As in the paper, the diamonds average all three genetic treatments.",
    ),
)
_ADULT_CHARTS = {
    name: Chart(
        f"adults-{name}", f"{preset.label}: adults", "Bars are one standard error.", "short"
    )
    for name, preset in TREATMENTS.items()
}
_ALLELE_CHARTS = {
    name: Chart(
        f"allele-{name}", f"{TREATMENTS[name].label}: + allele", "Bars are 95% intervals.", "short"
    )
    for name in GENETIC_TREATMENTS
}


def layout(query: Query) -> list[Component]:
    sidebar = [
        html.P("These rates apply to all seven treatments.", className="note"),
        *controls.main_sliders(MODEL, leave_out=["u0"]),
        row(
            controls.button("Find the best σ²", sets={FIT.name: "1"}, className="primary"),
            controls.button("Reset", clears=[FIT.name, *MODEL.parameter]),
        ),
        live_text("best-fit", "finding"),
    ]
    lead = [live_text("verdict", "verdict"), chart_grid(_FIGURE_2, "first")]
    rest = [
        section("What was done", prose(_ACCOUNT)),
        section(
            "All seven treatments",
            chart_grid([*_ALLELE_CHARTS.values(), *_ADULT_CHARTS.values()], "small"),
        ),
        section(
            "How close the model comes",
            html.Div(id="errors"),
            row(controls.download("Errors (CSV)", "experiment.csv")),
        ),
        comparison.layout(),
    ]
    return desk("The 1980 experiment", sidebar, lead, rest)


def _treatments(query: Query) -> tuple[Scenario, dict[str, Scenario]]:
    scenario = Scenario.from_query(query, among=[MODEL])
    through_week_52 = scenario.replace(weeks=42)
    return scenario, {name: through_week_52.with_preset(name) for name in TREATMENTS}


def _frequencies(treatment: str) -> Observed:
    return experiment.allele_frequency(treatment).between(*comparison.ALLELE_WEEKS)


def _best_fits(runs: dict[str, Scenario]) -> dict[str, tuple[float, float]]:
    return {
        t: best_sigma2(runs[t], _frequencies(t).week, _frequencies(t).value)
        for t in GENETIC_TREATMENTS
    }


def _errors(runs: dict[str, Scenario], best: dict[str, tuple[float, float]]) -> Table:
    columns = ["Treatment", "Start: L, P, A, u", "Assumed", "Adult RMSE", "Allele RMSE"]
    rows = [
        [
            TREATMENTS[name].label,
            ", ".join(f"{run[f'{v}0']:g}" for v in MODEL.names),
            "larvae and pupae" if TREATMENTS[name].assumed else "nothing",
            adult_error(run),
            allele_error(run),
            *(best.get(name, (None, None)) if best else ()),
        ]
        for name, run in runs.items()
    ]
    caption = "Our results: root mean square error over weeks 12–52 (adults) and 14–34 (allele)."
    return Table(columns + ["Best σ²", "Its allele RMSE"] * bool(best), rows, caption)


def errors_table(query: Query) -> Table:
    runs = _treatments(query)[1]
    return _errors(runs, _best_fits(runs))


def _share_scale(figures: list[Figure]) -> None:
    ranges = [figure.layout["yaxis"] for figure in figures]
    if all(axis["type"] == "linear" for axis in ranges):
        shared = span([axis["range"] for axis in ranges], pad=0)
        for axis in ranges:
            axis["range"] = shared


def _charts(runs: dict[str, Scenario], best: dict[str, tuple[float, float]]) -> dict[str, Figure]:
    control, female = simulate(runs["control"]), simulate(runs["one_female"])
    figure_2 = [
        series.time_series(control, STAGES, treatment="control"),
        series.time_series(female, STAGES, treatment="one_female"),
        series.time_series(control, [ALLELE]),
        series.time_series(female, [ALLELE], treatment="genetic_mean"),
    ]
    charts = {chart.id: made for chart, made in zip(_FIGURE_2, figure_2, strict=True)}
    for name, chart in _ADULT_CHARTS.items():
        charts[chart.id] = series.time_series(simulate(runs[name]), [ADULTS], treatment=name)
    _share_scale(figure_2[:2])
    _share_scale([charts[chart.id] for chart in _ADULT_CHARTS.values()])
    for name, chart in _ALLELE_CHARTS.items():
        made = charts[chart.id] = series.time_series(simulate(runs[name]), [ALLELE], treatment=name)
        if best:
            fitted = simulate(runs[name].replace(sigma2=best[name][0]))
            made.data.append(line(fitted.time, fitted["u"], "accent", "Best σ²", dash="dash"))
    return charts


def view(request: Request) -> View:
    scenario, runs = _treatments(request.query)
    best = _best_fits(runs) if read_option(FIT, request.query) else {}
    made = controls.show_scenario(View(), scenario)
    compared = made.values[comparison.SHOWN.name] = read_option(comparison.SHOWN, request.query)
    made.charts = _charts(runs, best) | comparison.charts(runs[compared])
    made.texts["verdict"] = (
        "Figure 2 of Rael et al. (2009), recomputed. The model misses the observed adults by about "
        f"{adult_error(runs['control']):.3g} in the control, and by about "
        f"{adult_error(runs['one_female']):.3g} where one wild-type female was added."
    )
    found = "; ".join(
        f"{TREATMENTS[t].label.lower()} {sigma2:.2f}" for t, (sigma2, _) in best.items()
    )
    made.texts["best-fit"] = found and (
        f"Least-squares σ², searched from 0 to {LARGEST_SIGMA2:g}: {found}. The fitted curves are "
        "dashed under “All seven treatments”."
    )
    if not request.preview:
        made.panels["errors"] = _errors(runs, best).grid(3)
        made.panels["comparison"] = comparison.table(runs).grid(3)
    return made


PAGE = Page(
    "experiment",
    "Experiment",
    layout,
    view,
    structure=(),
    models=(MODEL,),
    tables={
        "experiment": errors_table,
        "comparison": lambda query: comparison.table(_treatments(query)[1]),
    },
)
