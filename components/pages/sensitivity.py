"""Sensitivity: four analyses, as tabs, for any low-dimensional map."""

from collections.abc import Callable, Iterator
from functools import partial

from dash.development.base_component import Component

from ...model.options import Choice, Query, read_option
from ...model.registry import MODELS
from ...model.scenarios import Scenario
from .. import controls
from ..analyses import bifurcation, equilibrium, matters, plane
from ..analyses.analysis import Analysis, Options
from ..frames import desk, live_text
from ..tables import Table
from ..view import Page, Request, View

ANALYSES = {
    "bifurcation": bifurcation.ANALYSIS,
    "map": plane.ANALYSIS,
    "matters": matters.ANALYSIS,
    "stability": equilibrium.ANALYSIS,
}
TAB = Choice("analysis", "Analysis", {name: analysis.title for name, analysis in ANALYSES.items()})
_MAPS = tuple(model for model in MODELS.values() if model.rule)


def layout(query: Query) -> list[Component]:
    scenario = controls.usable_scenario(query, _MAPS)
    tab = query["analysis"] if query.get("analysis") in ANALYSES else TAB.default
    analysis = ANALYSES[tab]
    declared = {option.name: option for option in analysis.options(scenario, {})}
    sidebar = [
        *analysis.controls(scenario, declared),
        controls.fold(
            "The scenario", controls.scenario_controls(scenario.model, _MAPS), is_open=True
        ),
    ]
    lead = [
        controls.tabs(TAB, tab, "sensitivity"),
        live_text("verdict", "verdict"),
        *analysis.results(),
    ]
    return desk(f"Sensitivity: {analysis.title}", sidebar, lead)


def _read(analysis: Analysis, query: Query) -> tuple[Scenario, Options]:
    scenario = Scenario.from_query(query, among=_MAPS)
    return scenario, analysis.read(scenario, query)


def _work(request: Request) -> Iterator[View]:
    analysis = ANALYSES[read_option(TAB, request.query)]
    return analysis.views(*_read(analysis, request.query))


def view(request: Request) -> View:
    analysis = ANALYSES[read_option(TAB, request.query)]
    scenario, options = _read(analysis, request.query)
    made = View(then=_work, ignores=tuple(options[key] for key in "xy" if key in options))
    controls.show_options(made, analysis.options(scenario, request.query), options)
    return controls.show_scenario(made, scenario)


def _table(analysis: Analysis, name: str, query: Query) -> Table:
    return analysis.tables[name](*_read(analysis, query))


_TABLES: dict[str, Callable[[Query], Table]] = {
    name: partial(_table, analysis, name)
    for analysis in ANALYSES.values()
    for name in analysis.tables
}
PAGE = Page(
    "sensitivity",
    "Sensitivity",
    layout,
    view,
    structure=("model", "analysis"),
    heavy=True,
    models=_MAPS,
    tables=_TABLES,
)
