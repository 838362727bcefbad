"""Part of Experiment: the treatments that changed the numbers, run from the cultures' founding."""

import pandas as pd
from dash import dcc, html
from dash.development.base_component import Component

from ....data import experiment
from ....model.analysis.run_error import pooled_rmse, rmse
from ....model.core.runs import simulate
from ....model.core.scenarios import Scenario
from ....model.maps.evolutionary_lpa import RATES, TREATMENTS
from ....model.maps.life_cycle import ADULTS
from ....model.maps.registry import scenario
from ...charts import series
from ...charts.figure import Figure, axis, colour, count_axis, line, make_figure
from ...charts.frame import Chart
from ...charts.jumps import path
from ...controls.buttons import download
from ...shell.form import link_to
from ...shell.parts import live_table, row
from ...text.grammar import join_sentences
from ...text.shapes import describe_observed, describe_run
from ...text.tables import captioned
from .scores import ADULT_WEEKS, Scenarios, adult_error
from .sentences import format_amount

_WEEK = 10
_BEFORE = (2, _WEEK)
_FOUNDERS = {"L0": 70, "P0": 36, "A0": 64}
_DISTURBANCES = {
    "adults_removed": ("10:A:set:0", "Every adult is taken out in week 10."),
    "immatures_removed": ("10:L:set:0,10:P:set:0", "Every larva and pupa is taken out in week 10."),
    "adults_added": ("10:A:add:100", "In week 10 each culture gets 100 more adults."),
}
CHARTS = {
    name: Chart(f"replay-{name}", TREATMENTS[name].label, words, unmoved_by=("sigma2",))
    for name, (_, words) in _DISTURBANCES.items()
}
ERRORS = {
    "Adult RMSE, weeks 2-10": ("Error in weeks 2–10 (adults)", 1),
    "Adult RMSE, weeks 12-52": ("Error in weeks 12–52 (adults)", 1),
    "Adult RMSE, weeks 12-52, started at week 10": ("The same, started at week 10 (adults)", 1),
}
"""A file's column: its heading on the screen, and its decimals there."""
_DISTURBANCE_LINE = {
    "type": "line",
    "x0": _WEEK,
    "x1": _WEEK,
    "yref": "paper",
    "y0": 0,
    "y1": 1,
} | {
    "layer": "below",
    "line": {"color": colour("muted"), "width": 1, "dash": "dash"},
}
_CAPTION = (
    "Our results: root mean square errors against each treatment’s means. The last column is for "
    "the runs of the first tab, which start from the adults counted just after the disturbance, "
    "and assume any young."
)
_METHOD = (
    "Each run starts from the founders: 70 larvae, 36 pupae (with the large larvae) and 64 adults. "
    "No beetle has the + allele, so this is the plain LPA model, with the sliders’ cannibalism and "
    "cos/cos rates. It has no eggs to remove, though the experimenters took those too."
)


def replays(scenarios: Scenarios) -> Scenarios:
    values = scenarios["control"].values
    births_and_deaths = (float(rate.at_genotypes(values)[0]) for rate in RATES)
    rates = dict(zip(("b", "mu_l", "mu_a"), births_and_deaths, strict=True))
    rates |= {name: values[name] for name in ("c_el", "c_ea", "c_pa")}
    return {
        name: scenario(model="lpa", weeks=ADULT_WEEKS[1], events=events, **rates, **_FOUNDERS)
        for name, (events, _) in _DISTURBANCES.items()
    }


def links(scenarios: Scenarios) -> list[str]:
    return [link_to("", replay.query()) for replay in replays(scenarios).values()]


def _error(name: str, replay: Scenario, weeks: tuple[int, int]) -> float:
    observed = experiment.adults_as_counted(name).between(*weeks)
    return rmse(simulate(replay), "A", observed.week, observed.value)


def _errors(scenarios: Scenarios) -> dict[str, tuple[float, ...]]:
    return {
        name: (
            _error(name, replay, _BEFORE),
            _error(name, replay, ADULT_WEEKS),
            adult_error(scenarios[name]),
        )
        for name, replay in replays(scenarios).items()
    }


def errors(scenarios: Scenarios) -> pd.DataFrame:
    rows = [[TREATMENTS[name].label, *row] for name, row in _errors(scenarios).items()]
    return captioned(pd.DataFrame(rows, columns=["Treatment", *ERRORS]), _CAPTION)


def sentence(scenarios: Scenarios) -> str:
    before, after, started_late = (
        format_amount(pooled_rmse(column), 1)
        for column in zip(*_errors(scenarios).values(), strict=True)
    )
    return (
        f"Run from the founders in week 0, the model’s typical error at a census is {before} adults "
        f"up to the disturbance in week 10, and {after} after it. Started in week 10 "
        f"instead, as on the first tab, its error after it is {started_late}."
    )


def _chart(name: str, replay: Scenario) -> Figure:
    run, observed = simulate(replay), experiment.adults_as_counted(name).between(0, ADULT_WEEKS[1])
    time, adults = path(run, "A")
    y = count_axis("Adults", [adults, observed.high], 100)
    data = [
        line(time, adults, "adults", "Model"),
        series.observed(observed, ADULTS.role, series.observed_name(ADULTS)),
    ]

    def alt() -> str:
        return join_sentences(
            f"Simulated and observed adults, weeks 0 to 52. {_DISTURBANCES[name][1]}",
            describe_run(run, [ADULTS]),
            describe_observed(run, ADULTS, observed),
        )

    return make_figure(
        data, axis("Week of the experiment", [-1, 53], dtick=10), y, alt, shapes=[_DISTURBANCE_LINE]
    )


def charts(scenarios: Scenarios) -> list[Figure]:
    return [_chart(name, replay) for name, replay in replays(scenarios).items()]


def layout() -> Component:
    simulate_links = [
        dcc.Link(TREATMENTS[name].label, href="./", id={"replay": name}, className="button")
        for name in CHARTS
    ]
    beside = [
        live_table("replay"),
        row(html.Span("Open on Simulate:"), *simulate_links),
        row(download("Replay’s errors (CSV)", "replay.csv")),
        html.P(_METHOD, className="note"),
    ]
    frames = [chart.frame() for chart in CHARTS.values()]
    return html.Div([*frames, html.Div(beside, className="replay")], className="charts replays")
