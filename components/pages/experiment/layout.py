"""Experiment's controls and charts."""

from dash import html
from dash.development.base_component import Component

from ....data.experiment import GENETIC_TREATMENTS
from ....model.maps.evolutionary_lpa import MODEL, TREATMENTS
from ....model.options import Query, Switch
from ....model.scenarios import Scenario
from ...charts.frame import Chart, chart_grid
from ...controls.buttons import button, download
from ...controls.scenario import main_sliders
from ...shell.page import Reading, written
from ...shell.parts import desk, live_table, live_text, prose, row, section
from . import comparison

FIT = Switch("best", "Best σ² for each genetic treatment")
OPTIONS = (FIT, comparison.SHOWN)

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
FIGURE_2 = (
    Chart("fig2-control", "Control: the beetles", _MODEL_AND_SEEN),
    Chart("fig2-female", "One +/+ female added: the beetles", _MODEL_AND_SEEN),
    Chart("fig2-control-allele", "Control: the + allele", "With no + allele, nothing can evolve."),
    Chart(
        "fig2-female-allele",
        "One +/+ female added: the + allele",
        "As in the paper, the diamonds average all three genetic treatments.",
    ),
)
ADULT_CHARTS = {
    name: Chart(
        f"adults-{name}", f"{preset.label}: adults", "Bars are one standard error.", "short"
    )
    for name, preset in TREATMENTS.items()
}
ALLELE_CHARTS = {
    name: Chart(
        f"allele-{name}", f"{TREATMENTS[name].label}: + allele", "Bars are 95% intervals.", "short"
    )
    for name in GENETIC_TREATMENTS
}


def layout(query: Query) -> list[Component]:
    sidebar = [
        html.P("These rates apply to all seven treatments.", className="note"),
        *main_sliders(MODEL, leave_out=["u0"]),
        row(
            button("Find the best σ²", sets={FIT.name: "1"}, className="primary"),
            button("Reset", clears=[FIT.name, *MODEL.parameter]),
        ),
        live_text("best-fit", "finding"),
    ]
    lead = [live_text("verdict", "verdict"), chart_grid(FIGURE_2, "first")]
    rest = [
        section("What was done", prose(_ACCOUNT)),
        section(
            "All seven treatments",
            chart_grid([*ALLELE_CHARTS.values(), *ADULT_CHARTS.values()], "small"),
        ),
        section(
            "How close the model comes",
            live_table("errors"),
            row(download("Errors (CSV)", "experiment.csv")),
        ),
        comparison.layout(),
    ]
    return desk("The 1980 experiment", sidebar, lead, rest)


def read(query: Query) -> Reading:
    return Reading(written(OPTIONS, query), Scenario.from_query(query, among=[MODEL]))
