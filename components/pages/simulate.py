"""Simulate, the home page: one model's sliders beside its exhibit."""

from collections.abc import Iterator
from dataclasses import replace
from urllib.parse import parse_qsl

from dash import html
from dash.development.base_component import Component

from ...model.definition import Model
from ...model.maps import lpa
from ...model.noise import SEED, Noise, noise_parameters
from ...model.options import InputError, Query, read_options
from ...model.registry import MAIN, MODELS
from ...model.runs import simulate
from ...model.scenarios import Scenario
from .. import controls
from ..exhibits.catalogue import exhibit_of
from ..exhibits.exhibit import Drawing, Exhibit, Report, Shown
from ..exhibits.noise import noise_controls, noise_table
from ..exhibits.standard import run_table
from ..frames import desk, equations, live_text, player, prose, row, section
from ..tables import Table
from ..view import Page, Request, View
from .methods import parameter_table

TABLE_ROWS = 201
_HOME_MODELS = (MAIN, lpa.MODEL)
_FOLLOWING = "The population has not yet settled. Following it for longer…"


def _census_controls() -> Component:
    parts = [
        controls.culture_picker("Your data", "any"),
        live_text("overlay-note"),
        row(controls.action("Start from its first census", "startFromCensus")),
    ]
    return html.Div(parts, className="needs-census")


def _controls(model: Model, exhibit: Exhibit, noise: str) -> list[Component]:
    in_folds: dict[str, list[Component]] = {}
    for drawing in exhibit.drawings:
        in_folds.setdefault(drawing.fold, []).append(drawing.chart.frame())
    noisy = (
        [] if noise == "none" else [p.name for p in noise_parameters(model, noise) if p is not SEED]
    )
    buttons = [controls.reset_button(model, "from_week", *noisy)]
    if model.variables:
        unpin = controls.button("Unpin", clears=["pin"], data_when="pinned=1", hidden=True)
        buttons += [controls.action("Pin this run", "pin", id="pin"), unpin]
    options = [controls.control(option) for option in exhibit.options]
    return [
        controls.model_picker(_HOME_MODELS if model in _HOME_MODELS else MODELS.values()),
        controls.preset_picker(model),
        live_text("preset-note"),
        *(exhibit.controls or controls.main_sliders)(model),
        live_text("changes"),
        row(*buttons),
        live_text("pin-note"),
        *([_census_controls()] if model.clock.unit == "week" else []),
        *([noise_controls(model, noise)] if model.noise else []),
        *controls.folded_sliders(model, in_folds),
        *([controls.fold("Compare and view", options)] if options else []),
    ]


def _about(model: Model) -> Component:
    pages = {
        "Its sensitivity": ("sensitivity", model.rule),
        "Can it be invaded?": ("invasion", model.traits),
    }
    links = [
        controls.page_link(label, path, className="button")
        for label, (path, served) in pages.items()
        if served
    ]
    table = controls.fold(
        "Its parameters, their limits and their sources", [parameter_table(model).grid(6)]
    )
    source = html.P(f"Source: {model.source}.", className="note")
    return section(
        f"About the model: {model.title}",
        prose(model.about),
        equations(model.equations),
        source,
        row(*links),
        table,
    )


def layout(query: Query) -> list[Component]:
    model = controls.usable_scenario(query).model
    noise = query["noise"] if query.get("noise") in model.noise else "none"
    exhibit = exhibit_of(model, noise != "none")
    parts = [drawing.chart.frame() for drawing in exhibit.drawings if not drawing.fold]
    parts += [report.frame() for report in exhibit.reports]
    first, rest = parts[:4], parts[4:]
    lead = [
        live_text("verdict", "verdict"),
        live_text("cautions", "caution"),
        html.Div(first, className="charts first"),
    ]
    summary = controls.download("Summary (JSON)", "summary.json")
    if model.variables:
        lead.append(player())
        files = row(controls.download("Run (CSV)", "run.csv"), summary)
        rest.append(
            section("The simulated values", html.Div(id="values", className="scroller"), files)
        )
    else:
        rest.append(row(summary))
    below = [html.Div(rest, className="charts"), _about(model)]
    # A visitor from the gallery wants the account of the model before its details.
    below = below if model in _HOME_MODELS else below[::-1]
    return desk(model.title, _controls(model, exhibit, noise), lead, below)


def _read_pin(query: Query, model: Model) -> Scenario | None:
    if "pin" not in query:
        return None
    try:
        pin = Scenario.from_query(dict(parse_qsl(query["pin"])))
    except InputError as error:
        raise InputError({"pin": f"pin holds a bad run: {error}"}) from error
    if pin.model is not model:
        raise InputError({"pin": "pin holds a run of another model."})
    return pin


def read(request: Request) -> Shown:
    query = request.query
    scenario = Scenario.from_query(query)
    options = read_options(exhibit_of(scenario.model).options, query)
    noise = Noise.from_query(scenario, query) if "noise" in query else None
    return Shown(scenario, options, _read_pin(query, scenario.model), noise, request.preview)


def _pin_note(pin: Scenario | None) -> str:
    if pin is None:
        return ""
    changes = [f"{name} = {value:g}" for name, value in pin.changes.items()]
    return f"Pinned: {', '.join([pin.model.presets[pin.preset].label, *changes])}."


def _exhibit(shown: Shown) -> Exhibit:
    return exhibit_of(shown.scenario.model, shown.noise is not None)


def _results(shown: Shown, in_sight: frozenset[str] | None = None) -> View:
    """What is quick; or everything, when `thorough`."""
    exhibit, model, view = _exhibit(shown), shown.scenario.model, View()
    parts: list[Drawing | Report] = [
        d for d in exhibit.drawings if in_sight is None or d.chart.id in in_sight
    ]
    parts += () if shown.preview else exhibit.reports
    ready = [part for part in parts if shown.thorough or not part.slow(shown)]
    for part in ready:
        if isinstance(part, Drawing):
            view.charts[part.chart.id] = part.draw(shown)
        else:
            view.panels[part.id] = part.content(shown)
    told = shown.thorough or not exhibit.slow_verdict(shown)
    waiting = "Working out the runs…" if shown.noise else _FOLLOWING
    view.texts["verdict"] = exhibit.verdict(shown) if told else waiting
    if not (shown.preview or (told and len(ready) == len(parts))):
        view.then = _finish
    if model.variables:
        view.texts["cautions"] = " ".join(shown.run.cautions)
    if model.variables and not shown.preview:
        view.playback = {"times": shown.run.time[: shown.frames].tolist(), "unit": model.clock.unit}
        cut = len(shown.run.time) > TABLE_ROWS
        caption = f"The first {TABLE_ROWS} rows; the CSV has them all." if cut else ""
        view.panels["values"] = replace(run_table(shown.run, TABLE_ROWS), caption=caption).grid(5)
    return view


def _finish(request: Request) -> Iterator[View]:
    yield _results(replace(read(request), thorough=True))


def view(request: Request) -> View:
    shown = read(request)
    made, model = _results(shown, request.in_sight), shown.scenario.model
    if request.preview:
        return made
    controls.show_scenario(made, shown.scenario)
    controls.show_options(made, exhibit_of(model).options, shown.options)
    made.values |= {"pinned": str(int(shown.pin is not None)), "noise": "none"}
    changed = ", ".join(shown.scenario.changes)
    made.texts["changes"] = "▴ marks the preset’s value." + f" Changed from it: {changed}." * bool(
        changed
    )
    made.texts["pin-note"] = _pin_note(shown.pin)
    if shown.noise:
        controls.show_options(made, noise_parameters(model, shown.noise.kind), shown.noise.values)
        made.values["noise"] = shown.noise.kind
        made.address = {SEED.name: made.values[SEED.name]}
    return made


def _report_table(query: Query) -> Table:
    shown = replace(read(Request(query)), thorough=True)
    reports = {report.id: report for report in exhibit_of(shown.scenario.model).reports}
    if query.get("table") not in reports:
        known = ", ".join(reports) or "none for this model"
        raise InputError({"table": f"table must be one of: {known}."})
    return reports[query["table"]].make(shown)


PAGE = Page(
    "",
    "Simulate",
    layout,
    view,
    structure=("model", "noise"),
    tables={
        "run": lambda query: run_table(simulate(Scenario.from_query(query))),
        "noise": noise_table,
        "table": _report_table,
    },
)
