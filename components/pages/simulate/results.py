"""An exhibit's charts, sentences and tables."""

from collections.abc import Collection, Iterator

import pandas as pd

from ....model.options import InputError, Query
from ....model.runs import simulate
from ....model.scenarios import Scenario
from ...charts.figure import Figure
from ...reports.frames import captioned, grid
from ...shell.results import Results
from .exhibits.catalogue import exhibit_of
from .exhibits.exhibit import Drawing, Report, Shown
from .reading import asked_for

TABLE_ROWS = 201
_FOLLOWING = "The population has not yet settled. Following it for longer…"


def _pin_note(pin: Scenario | None) -> str:
    if pin is None:
        return ""
    changes = [f"{name} = {value:g}" for name, value in pin.changes.items()]
    return f"Pinned: {', '.join([pin.model.presets[pin.preset].label, *changes])}."


def _notes(shown: Shown) -> dict[str, str]:
    scenario, changed = shown.scenario, ", ".join(shown.scenario.changes)
    return {
        "preset-note": scenario.model.presets[scenario.preset].note,
        "changes": "▴ marks the preset’s value." + (changed and f" Changed from it: {changed}."),
        "pin-note": _pin_note(shown.pin),
    }


def results_of(shown: Shown, in_sight: Collection[str] | None = None) -> Results:
    """What is quick; or everything, when `thorough`."""
    model, made = shown.scenario.model, Results()
    exhibit = exhibit_of(model, shown.noise is not None)
    parts: list[Drawing | Report] = [
        d for d in exhibit.drawings if in_sight is None or d.chart.id in in_sight
    ]
    parts += () if shown.preview else exhibit.reports
    ready = [part for part in parts if shown.thorough or not part.slow(shown)]
    for part in ready:
        if isinstance(part, Drawing):
            made.charts[part.chart.id] = part.draw(shown)
        else:
            made.tables[part.id] = grid(part.make(shown))
    told = shown.thorough or not exhibit.slow_verdict(shown)
    waiting = "Working out the runs…" if shown.noise else _FOLLOWING
    made.texts["verdict"] = exhibit.verdict(shown) if told else waiting
    made.progress = float(told and len(ready) == len(parts))
    if model.variables:
        made.texts["cautions"] = " ".join(shown.run.cautions)
    if shown.preview:
        return made
    made.texts |= _notes(shown)
    if model.variables:
        made.more["player"] = {"times": shown.run.time[: shown.frames], "unit": model.clock.unit}
        cut = len(shown.run.time) > TABLE_ROWS
        caption = f"The first {TABLE_ROWS} rows; the CSV has them all." if cut else ""
        made.tables["values"] = grid(captioned(shown.run.to_frame()[:TABLE_ROWS], caption), 5)
    return made


def work(query: Query) -> Iterator[Results]:
    yield results_of(asked_for(query, thorough=True))


def sketches(query: Query) -> dict[str, Figure]:
    return results_of(asked_for(query, preview=True)).charts


def run_file(query: Query) -> pd.DataFrame:
    return simulate(Scenario.from_query(query)).to_frame()


def report_file(query: Query) -> pd.DataFrame:
    shown = asked_for(query, thorough=True)
    reports = {report.id: report for report in exhibit_of(shown.scenario.model).reports}
    if query.get("table") not in reports:
        known = ", ".join(reports) or "none for this model"
        raise InputError({"table": f"table must be one of: {known}."})
    return reports[query["table"]].make(shown)
