"""Simulate, the home page: one model's sliders beside its exhibit."""

from collections.abc import Iterator
from dataclasses import replace
from urllib.parse import parse_qsl

from dash import html
from dash.development.base_component import Component

from ...model.analysis.settling import Kind
from ...model.definition import Model
from ...model.maps import lpa
from ...model.options import Choice, Choices, InputError, Option, Parameter, Query, read_options
from ...model.registry import MAIN
from ...model.scenarios import Scenario
from .. import controls
from ..exhibits.catalogue import exhibit_of
from ..exhibits.exhibit import Shown
from ..exhibits.standard import run_table
from ..frames import chart_grid, desk, live_text, row, section
from ..tables import Table
from ..view import Page, Request, View
from ..widgets import Element

TABLE_ROWS = 201
_SPEEDS = {"1": "Slow", "3": "Normal", "8": "Fast", "25": "Very fast"}


def _player() -> Component:
    speeds = [html.Option(label, value=steps) for steps, label in _SPEEDS.items()]
    return Element(
        "div",
        [
            controls.action("Play", "play", id="play", className="primary"),
            controls.action("‹", "stepBack", aria_label="Step back"),
            controls.action("›", "stepOn", aria_label="Step forward"),
            Element(
                "input", type="range", id="scrub", min=0, max=1, defaultValue=0, aria_label="Time"
            ),
            Element("span", id="clock"),
            Element("select", speeds, id="speed", defaultValue="3", aria_label="Playback speed"),
            controls.action("Stop", "stop", title="Back to the long-run picture"),
        ],
        className="player",
        role="group",
        aria_label="Playback",
    )


def _option_control(option: Option) -> Component:
    if isinstance(option, Choice):
        return controls.picker(option)
    if isinstance(option, Choices):
        return controls.ticks(option)
    return controls.slider(option) if isinstance(option, Parameter) else controls.switch(option)


def _controls(model: Model) -> list[Component]:
    exhibit = exhibit_of(model)
    in_folds: dict[str, list[Component]] = {}
    for drawing in exhibit.drawings:
        in_folds.setdefault(drawing.fold, []).append(drawing.chart.frame())
    return [
        controls.model_picker(dict.fromkeys([MAIN, lpa.MODEL, model])),
        controls.preset_picker(model),
        live_text("preset-note"),
        *controls.main_sliders(model),
        html.P("▴ marks the preset’s value.", className="note"),
        row(
            controls.reset_button(model),
            controls.action("Pin this run", "pin", id="pin"),
            controls.button("Unpin", clears=["pin"], data_when="pinned=1", hidden=True),
        ),
        live_text("pin-note"),
        *controls.folded_sliders(model, in_folds),
        controls.fold("Compare and view", [_option_control(option) for option in exhibit.options]),
    ]


def layout(query: Query) -> list[Component]:
    model = controls.usable_scenario(query).model
    exhibit = exhibit_of(model)
    charts = [drawing.chart for drawing in exhibit.drawings if not drawing.fold]
    lead = [
        live_text("verdict", "verdict"),
        live_text("cautions", "caution"),
        chart_grid(charts[:4], "first"),
        _player(),
    ]
    values = section(
        "The simulated values",
        html.Div(id="values", className="scroller"),
        row(
            controls.download("Run (CSV)", "run.csv"),
            controls.download("Summary (JSON)", "summary.json"),
        ),
    )
    rest = [html.Div([*(chart.frame() for chart in charts[4:]), values], className="charts")]
    return desk(model.title, _controls(model), lead, rest)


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
    scenario = Scenario.from_query(request.query)
    options = read_options(exhibit_of(scenario.model).options, request.query)
    return Shown(scenario, options, _read_pin(request.query, scenario.model), request.preview)


def _pin_note(pin: Scenario | None) -> str:
    if pin is None:
        return ""
    changes = [f"{name} = {value:g}" for name, value in pin.changes.items()]
    return f"Pinned: {', '.join([pin.model.presets[pin.preset].label, *changes])}."


def _results(shown: Shown) -> View:
    exhibit = exhibit_of(shown.scenario.model)
    view = View(charts={d.chart.id: d.draw(shown) for d in exhibit.drawings})
    view.texts = {"verdict": exhibit.verdict(shown), "cautions": " ".join(shown.run.cautions)}
    if not shown.preview:
        clock = shown.scenario.model.clock
        view.playback = {"times": shown.run.time[: shown.frames].tolist(), "unit": clock.unit}
        table = run_table(shown.run)
        cut = len(table.rows) > TABLE_ROWS
        caption = f"The first {TABLE_ROWS} rows; the CSV has them all." if cut else ""
        view.panels["values"] = Table(table.columns, table.rows[:TABLE_ROWS], caption).grid(5)
    return view


def _look_longer(request: Request) -> Iterator[View]:
    yield _results(replace(read(request), thorough=True))


def view(request: Request) -> View:
    shown = read(request)
    made = _results(shown)
    if not request.preview:
        controls.show_scenario(made, shown.scenario)
        controls.show_options(made, exhibit_of(shown.scenario.model).options, shown.options)
        made.values["pinned"] = str(int(shown.pin is not None))
        made.texts["pin-note"] = _pin_note(shown.pin)
    if shown.fate.kind in (Kind.UNDECIDED, Kind.LOOP, Kind.CHAOS):
        # A short look is not enough to name these, and a long one would stall the drag.
        made.texts["verdict"] = "The population has not yet settled. Following it for longer…"
        made.then = None if request.preview else _look_longer
    return made


PAGE = Page(
    "",
    "Simulate",
    layout,
    view,
    tables={"run": lambda query: run_table(Shown(Scenario.from_query(query)).run)},
)
