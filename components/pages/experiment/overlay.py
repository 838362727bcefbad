"""Part of Experiment: all seven treatments in two charts, and what was done to each."""

from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from ....data import experiment
from ....data.experiment import GENETIC_TREATMENTS
from ....model.core.arithmetic import Array
from ....model.core.definition import Variable
from ....model.core.options import Choice
from ....model.core.runs import Run, simulate
from ....model.maps.evolutionary_lpa import CLOCK, TREATMENTS
from ....model.maps.genotypes import ALLELE
from ....model.maps.life_cycle import ADULTS
from ...charts import series
from ...charts.figure import (
    MARKERS,
    Description,
    Figure,
    Trace,
    axis,
    colour,
    count_axis,
    line,
    make_figure,
    points,
)
from ...charts.frame import Chart
from ...shell.parts import live_text
from ...text.grammar import join_sentences
from ...text.shapes import describe_observed, describe_values
from ...widgets import Treatments
from .scores import BestFits, Scenarios

HIGHLIGHT = Choice(
    "highlight",
    "Treatment to bring forward",
    {"": "None"} | {name: preset.label for name, preset in TREATMENTS.items()},
)
ADULT_CHART = Chart(
    "all-adults",
    "Seven treatments: adults",
    "Lines are the model, and circles are observed means.",
)
ALLELE_CHART = Chart(
    "all-allele",
    "Seven treatments: the + allele",
    "Diamonds are observed: in adults at week 10, then in pupae.",
)

_GROUPS = {
    "Genes changed": GENETIC_TREATMENTS,
    "Left alone": ("control",),
    "Numbers changed": ("adults_removed", "immatures_removed", "adults_added"),
}
_BACK_TO_FRONT = (*_GROUPS["Numbers changed"], "control", *GENETIC_TREATMENTS[::-1])
_INVITATION = (
    "In the experiment of 1980, every flour beetle carried only cos, an allele that makes it "
    "sensitive to the corn oil in its food. At week 10, six groups of cultures were disturbed."
)
_DISTURBANCES = {
    "one_female": "Three cultures were each given one adult female with two wild-type alleles "
    "(+/+). The frequency of + among adults became 0.02.",
    "three_females": "Three cultures were each given three wild-type (+/+) adult females. The "
    "frequency of + among adults became 0.04.",
    "three_pairs": "Three cultures were each given three male and three female wild-type (+/+) "
    "adults. The frequency of + among adults became 0.08.",
    "control": "Four cultures were not disturbed. Like the rest, they were counted and given fresh "
    "flour every two weeks. They never had a + allele.",
    "adults_removed": "Every adult was taken out of three cultures. With no adults to eat them, "
    "pupae matured freely, and replaced the adults within two weeks.",
    "immatures_removed": "Every egg, larva and pupa was taken out of three cultures. Adults "
    "dwindled for four weeks, and then more than doubled as a new brood matured.",
    "adults_added": "Three cultures were each given 100 more adults of their own kind, with no + "
    "allele. Their numbers fell back over the following weeks.",
}


def _start_sentence(name: str) -> str:
    preset = TREATMENTS[name]
    larvae, pupae, adults = (f"{preset.values[key]:g}" for key in ("L0", "P0", "A0"))
    young = f"{larvae} larvae and {pupae} pupae"
    if preset.assumed:
        like = "one-female treatment" if name in GENETIC_TREATMENTS else "control"
        return f"The model starts from the observed mean of {adults} adults. We assume {young}, as in the {like}."
    if name == "immatures_removed":
        return f"The model starts from the observed mean of {adults} adults, with no young."
    return f"The model starts from one culture’s published counts: {adults} adults, {young}."


def _account(name: str) -> Component:
    allele_bars = (
        " for adults, and 95% intervals for the allele" if name in GENETIC_TREATMENTS else ""
    )
    parts = [
        html.H2(TREATMENTS[name].label),
        html.P(_DISTURBANCES[name]),
        html.P(_start_sentence(name), className="note"),
        live_text(f"miss-{name}"),
        html.P(f"Bars are one standard error{allele_bars}.", className="note"),
    ]
    attributes: dict[str, Any] = {
        "data-treatment": name,
        "style": {"--tone": colour(series.TREATMENT_TONES[name])},
    }
    return html.Div(parts, id=f"story-{name}", disable_n_clicks=True, **attributes)


def layout() -> Component:
    hint = "Point at a name or a curve to bring it forward. Click or tap to keep it there."
    invitation = html.Div([html.P(_INVITATION), html.P(hint, className="note")])
    names = Treatments(
        id={"control": HIGHLIGHT.name},
        label=HIGHLIGHT.meaning,
        groups=[
            [
                title,
                [
                    [name, TREATMENTS[name].label, colour(series.TREATMENT_TONES[name])]
                    for name in members
                ],
            ]
            for title, members in _GROUPS.items()
        ],
        children=[invitation, *map(_account, TREATMENTS)],
    )
    return html.Div([ADULT_CHART.frame(), ALLELE_CHART.frame(), names], className="seven")


def _tagged(trace: Trace, name: str, part: str, hover_value: str) -> Trace:
    """widgets/treatments.js knows a treatment's traces by their `uid`."""
    hover = f"Week %{{x}}: {hover_value}<extra>%{{fullData.name}}</extra>"
    return trace | {"uid": f"-{name}-{part}", "legendgroup": name, "hovertemplate": hover}


def _traces(runs: dict[str, Run], variable: Variable, hover_value: str) -> list[Trace]:
    curves, marks = [], []
    for name in _BACK_TO_FRONT:
        run, label, tone = runs[name], TREATMENTS[name].label, series.TREATMENT_TONES[name]
        curve = line(run.time, run[variable.name], tone, label, width=1.8)
        curves.append(_tagged(curve, name, "model", hover_value))
        if observed := series.observations(variable, name, run.time[-1]):
            trace = series.observed(observed, variable.role, f"{label}, observed", tone)
            small = {"marker": trace["marker"] | {"size": 5.5 if variable.is_count else 8}}
            quiet = {"showlegend": False, "opacity": 0.8}
            marks.append(_tagged(trace | small | quiet, name, "seen", hover_value))
    symbol = f"{MARKERS[variable.role]}-open"
    for_saved_pictures = points(
        [np.nan], [np.nan], "ink", series.observed_name(variable), symbol=symbol
    )
    return [*marks, *curves, for_saved_pictures]


def _group_labels(runs: dict[str, Run]) -> Trace:
    """Above the higher bundle of curves and points, and below the lower."""

    def late(names: list[str]) -> Array:
        modelled = [runs[name]["A"][runs[name].time >= 40] for name in names]
        return np.hstack([*modelled, *(experiment.adults(t).between(38, 52).value for t in names)])

    groups = {
        "With the + allele": late([name for name in runs if name in GENETIC_TREATMENTS]),
        "Without the + allele": late([name for name in runs if name not in GENETIC_TREATMENTS]),
    }
    lower, higher = sorted(groups, key=lambda words: groups[words].mean())
    # Clear of the markers, which reach beyond their values.
    heights = [1.02 * groups[higher].max(), 0.93 * groups[lower].min()]
    return points([52, 52], heights, "ink", size=9) | {
        "mode": "text",
        "text": [higher, lower],
        "textposition": ["top left", "bottom left"],
        "textfont": {"color": colour("ink")},
        "cliponaxis": False,
    }


def _week_axis(title: str, **attributes: Any) -> dict[str, Any]:
    return axis(title, [9.3, 52.7], dtick=10, tickangle=0, **attributes)


def _description(opening: str, runs: dict[str, Run], variable: Variable) -> Description:
    def account(name: str, run: Run) -> str:
        return join_sentences(
            describe_values(run, TREATMENTS[name].label, run[variable.name]),
            describe_observed(run, variable, series.observations(variable, name, run.time[-1])),
        )

    return lambda: join_sentences(opening, *map(account, runs, runs.values()))


def adults(scenarios: Scenarios) -> Figure:
    runs = {name: simulate(scenario) for name, scenario in scenarios.items()}
    data = _traces(runs, ADULTS, "%{y:,.0f} adults")
    tops = [experiment.adults(name).between(0, 52).high for name in runs]
    y = count_axis("Adults in a culture", [*(trace["y"] for trace in data), *tops], 100)
    data.append(_group_labels(runs))
    # The chart beneath titles the axis that they share; the prefix serves this one shown alone.
    x = _week_axis("", tickprefix="Week ", showtickprefix="first")
    alt = _description("Simulated and observed adults, weeks 10 to 52.", runs, ADULTS)
    return make_figure(data, x, y, alt, margin={"b": 22}, hoverdistance=6)


def allele(scenarios: Scenarios, best: BestFits) -> Figure:
    runs = {name: simulate(scenario) for name, scenario in scenarios.items()}
    data = _traces(runs, ALLELE, "%{y:.2f}")
    for name, (sigma2, _) in best.items():
        fitted, label = simulate(scenarios[name].replace(sigma2=sigma2)), TREATMENTS[name].label
        curve = line(
            fitted.time, fitted["u"], series.TREATMENT_TONES[name], f"{label}, best σ²", dash="dash"
        )
        data.append(_tagged(curve, name, "best", "%{y:.2f}"))
    note = {
        "text": "Four treatments had no + allele",
        "x": 52,
        "y": 0,
        "xanchor": "right",
        "yanchor": "bottom",
        "showarrow": False,
    }
    genetic = {name: runs[name] for name in GENETIC_TREATMENTS}
    alt = _description("Simulated and observed frequency of the + allele.", genetic, ALLELE)
    x, y = _week_axis(CLOCK.title), series.frequency_axis()
    return make_figure(data, x, y, alt, annotations=[note], hoverdistance=6)
