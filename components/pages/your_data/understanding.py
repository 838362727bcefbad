"""Reads a census, and shows what was understood of it, so that the user can correct that."""

import re
from collections.abc import Mapping
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from ....data.census import Census
from ....data.reader import Record, read_census
from ....model.options import InputError, Query
from ...controls.buttons import action
from ...controls.fields import fold
from ...reports.fit import counted
from ...reports.fit_options import ESTIMATED
from ...reports.naming import plain_symbol
from ...shell.parts import table
from ...widgets import Picker

_PREVIEWED = 200


def _summary(census: Census) -> str:
    weeks = [week for culture in census.cultures for week in culture.week[[0, -1]]]
    parts = [counted(len(census.cultures), "culture")]
    parts += [counted(len(census.treatments), "treatment")] * bool(census.treatments)
    return ", ".join([*parts, f"weeks {min(weeks):.4g} to {max(weeks):.4g}"])


def understood(data: bytes, name: str, choices: Query) -> dict[str, Any]:
    """A reading, as browsers keep it. What was decided is reported after a refusal too."""
    record = Record(choices)
    reading: dict[str, Any]
    try:
        census = read_census(data, record, name)
        reading = {"census": census.plain(), "summary": _summary(census)}
    except InputError as error:
        reading = {"error": str(error), "asks": list(error.problems)}
    offers = [
        {"name": c.name, "meaning": c.meaning, "labels": list(c.labels.items()), "used": c.initial}
        for c in record.offers.values()
    ]
    return reading | {"offers": offers, "notes": record.notes, "cautions": record.cautions}


def in_symbols(text: str) -> str:
    """A reading is stored, and printed by the command, with the rate's name in files."""
    return re.sub(r"(?<![“\w])c_pa\b", plain_symbol(ESTIMATED["c_pa"]), text)


def _question(offer: Mapping[str, Any], asked: bool) -> Component:
    return Picker(
        id={"choose": offer["name"]},
        label=in_symbols(offer["meaning"]),
        options=offer["labels"],
        fallback=offer["used"],
        prompt="Choose…",
        invalid=asked,
    )


def _cultures(census: Mapping[str, Any]) -> pd.DataFrame:
    def number(value: float | None) -> str:
        return "–" if value is None else f"{round(value, 3):.10g}"

    rows = [
        [
            c["name"],
            in_symbols(c["treatment"]),
            len(c["week"]),
            f"{number(c['week'][0])} to {number(c['week'][-1])}",
            *(", ".join(number(c[stage][row]) for stage in "LPA") for row in (0, -1)),
        ]
        for c in census["cultures"][:_PREVIEWED]
    ]
    columns = ["Culture", "Treatment", "Censuses", "Weeks", "First L, P, A", "Last L, P, A"]
    return pd.DataFrame(rows, columns=columns)


def panel(entry: Mapping[str, Any]) -> list[Component]:
    """`entry` is the `census` store, or the `attempt` that was refused."""
    reading, census = entry["reading"], entry["reading"].get("census")
    if not (census or reading["offers"]):
        return []
    title: list[Any] = [
        html.Strong(entry["name"]),
        f" · {reading['summary']} " if census else " has not been read",
    ]
    if census and census["simulated"]:
        title.append(html.Span("Simulated, not observed", className="badge"))
    leave = "Cancel" if not census else "Close" if entry.get("link") else "Remove from this browser"
    questions = [_question(o, o["name"] in reading.get("asks", ())) for o in reading["offers"]]
    details = [
        html.Div(questions, className="questions"),
        html.Ul([html.Li(in_symbols(note)) for note in reading["notes"]], className="note"),
        *([table(_cultures(census), kind="scroller")] if census else []),
    ]
    is_open = not census or bool(entry.get("corrected"))
    return [
        html.Div([html.P(title), action(leave, "forgetCensus")], className="spread"),
        *(html.P(text, className="caution") for text in reading["cautions"]),
        fold("What was understood, and how to correct it", details, is_open=is_open),
    ]
