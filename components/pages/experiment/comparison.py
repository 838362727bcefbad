"""Part of Experiment: the models of 1980, 2007 and 2009 on the same observations."""

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from ....data import experiment
from ....model.analysis.scoring import rmse
from ....model.maps import evolutionary_lpa, mendelian
from ....model.options import Choice
from ....model.runs import simulate
from ....model.scenarios import Scenario, scenario
from ...charts import series
from ...charts.figure import Figure, line
from ...charts.frame import Chart, chart_grid
from ...controls import fields
from ...controls.buttons import download
from ...reports.frames import captioned
from ...shell.parts import live_table, row, section

ADULT_WEEKS, ALLELE_WEEKS = (12, 52), (14, 34)
SHOWN = Choice(
    "compare",
    "Treatment to draw",
    {name: preset.label for name, preset in mendelian.MODEL.presets.items()},
)
_CHARTS = (
    Chart("compare-adults", "Three models: adults", "Only the 2009 model follows the sliders."),
    Chart("compare-allele", "Three models: the + allele", "Each starts as its own page does."),
)
_STYLES = {"1980": ("series-3", "dot"), "2007": ("series-5", "dash")}


def adult_error(run: Scenario) -> float:
    seen = experiment.adults(run.preset).between(*ADULT_WEEKS)
    return rmse(run, run.model.names[run.model.headline], seen.week, seen.value)


def allele_error(run: Scenario) -> float | None:
    seen = experiment.allele_frequency(run.preset).between(*ALLELE_WEEKS)
    return rmse(run, "u", seen.week, seen.value) if seen.week.size else None


def _rivals(latest: Scenario) -> dict[str, Scenario]:
    earlier = {"1980": "mendelian", "2007": "single_stage"}
    made = {
        year: scenario(model=name, treatment=latest.preset, weeks=latest["weeks"])
        for year, name in earlier.items()
    }
    return made | {"2009": latest}


def table(runs: dict[str, Scenario]) -> pd.DataFrame:
    rivals = [_rivals(runs[name]).values() for name in SHOWN.labels]
    errors = np.array([[*map(adult_error, own), *map(allele_error, own)] for own in rivals], float)
    rows = [[label, *own] for label, own in zip(SHOWN.labels.values(), errors, strict=True)]
    rows.append(["All together", *np.sqrt(np.nanmean(errors**2, axis=0))])
    columns = [
        f"{what}, {year}" for what in ("Adults", "Allele") for year in ("1980", "2007", "2009")
    ]
    caption = (
        "Our results: root mean square errors over the same weeks as above. None of the models was "
        "fitted here, but the 2007 paper chose a σ² for each treatment, and the 1980 model borrows its "
        "rates. The demographic treatments are left out, as the earlier models have no immatures."
    )
    return captioned(pd.DataFrame(rows, columns=["Treatment", *columns]), caption)


def charts(latest: Scenario) -> dict[str, Figure]:
    earlier = {year: simulate(run) for year, run in _rivals(latest).items() if year in _STYLES}
    made = {}
    for chart, variable, column in zip(
        _CHARTS, evolutionary_lpa.MODEL.variables[2:], (0, 1), strict=True
    ):
        beneath = [
            line(run.time, run.states[:, column], _STYLES[year][0], year, dash=_STYLES[year][1])
            for year, run in earlier.items()
        ]
        made[chart.id] = series.time_series(
            simulate(latest), [variable], treatment=latest.preset, beneath=beneath
        )
        made[chart.id].data[len(beneath)]["name"] = "2009"
    return made


def layout() -> Component:
    file = row(download("Comparison (CSV)", "comparison.csv"))
    picker = html.Div(fields.picker(SHOWN), className="questions")
    return section(
        "Three explanations: 1980, 2007 and 2009",
        picker,
        chart_grid(_CHARTS),
        live_table("comparison"),
        file,
    )
