"""What fills the reading's containers, for the census in use or for a file that was refused."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from dash import html
from dash.development.base_component import Component

from .....data.census import Census
from .....data.reader.choices import COLUMN_CHOICES, UNIT_WEEKS
from .....data.reader.values.labels import treatment_name
from .....model.core.options import InputError, number_text
from ....charts.theme import BLANK, Theme
from ....controls.buttons import action
from ....controls.fields import fold
from ....fit_report.census_notes import SIMULATED, cultures_table, unknown_length
from ....fit_report.options import ESTIMATED
from ....shell.parts import row, table
from ....text.parameters import plain_symbol
from .figures import census_figure, thinning_note

StoredFile = Mapping[str, Any]
"""A file in the browser: its `name`, `reading` and `choices`, and its `link` if the site offers it."""

_FROM_AN_EARLIER_RELEASE = (
    "An earlier version of this site read this file. Read it again to see your sheet, and to have "
    "it checked for more kinds of mistake."
)


def treatment_label(treatment: str, c_pa: float | None) -> str:
    """A treatment that the reader named after its imposed rate gets that rate's symbol."""
    if c_pa is None or math.isnan(c_pa) or treatment != treatment_name("", c_pa, any_imposed=True):
        return treatment
    return f"{plain_symbol(ESTIMATED['c_pa'])} {number_text(c_pa)}"


def _has_stages(reading: Mapping[str, Any]) -> bool:
    """One count a census is fitted in any unit, so only the LPA model needs to ask its length."""
    cultures = reading["census"]["cultures"]
    return sum(any(n is not None for c in cultures for n in c[stage]) for stage in "LPA") > 1


def _questions(file: StoredFile) -> dict[str, str]:
    """The words of each open question, by the name of the choice that answers it."""
    reading = file["reading"]
    questions, unit = reading.get("asks", {}), reading.get("census", {}).get("unit", "weeks")
    if unit != "weeks" and UNIT_WEEKS.name not in file.get("choices", {}) and _has_stages(reading):
        questions = {UNIT_WEEKS.name: f"{unknown_length(unit)} How long is one?"}
    return {o["name"]: questions[o["name"]] for o in reading["offers"] if o["name"] in questions}


def problem_text(stored: StoredFile | None, attempt: StoredFile | None) -> str:
    if not attempt:
        return ""
    has_questions = "reading" in attempt and _questions(attempt)
    text = f"{attempt['name']} needs your answer, below." if has_questions else attempt["problem"]
    if stored and not attempt.get("accepted"):
        if attempt.get("name") == stored["name"]:
            return f"{text} Its earlier reading is still in use."
        return f"{text} {stored['name']} is still in use."
    return text


def _title(file: StoredFile) -> Component:
    reading, census = file["reading"], file["reading"].get("census")
    children: list[Any] = [
        html.Strong(file["name"]),
        f" · {reading['summary']} " if census else " has not been read yet",
    ]
    if census and census["simulated"]:
        children.append(html.Span(SIMULATED, className="badge"))
    close_label = (
        "Cancel" if not census else "Close" if file.get("link") else "Remove from this browser"
    )
    undo = [action("Undo my choices", "undoChoices")] if file.get("choices") else []
    return html.Div(
        [html.P(children), row(*undo, action(close_label, "forgetCensus"))], className="spread"
    )


def _notes(reading: Mapping[str, Any]) -> list[Component]:
    notes = [html.Ul([html.Li(note) for note in reading["notes"]])]
    if "grid" in reading or "census" not in reading:
        return list(notes)
    return [*notes, row(html.Span(_FROM_AN_EARLIER_RELEASE), action("Read it again", "readAgain"))]


def _offers(file: StoredFile) -> dict[str, list[dict[str, Any]]]:
    questions, reading = _questions(file), file["reading"]
    # An earlier release stored a rate's name in files among these meanings.
    offers = [
        o | {"meaning": COLUMN_CHOICES.get(o["name"], o["meaning"])} for o in reading["offers"]
    ]
    has_roles = any(column["key"] for column in reading.get("grid", {}).get("columns", ()))

    def is_in_the_sheet(name: str) -> bool:
        return has_roles and name in COLUMN_CHOICES and name not in file.get("choices", {})

    return {
        "questions": [o | {"text": questions[o["name"]]} for o in offers if o["name"] in questions],
        "answers": [
            o for o in offers if not (o["name"] in questions or is_in_the_sheet(o["name"]))
        ],
    }


def _cultures(reading: Mapping[str, Any], theme: Theme) -> dict[str, Any]:
    # The fit says so if the census is damaged.
    with suppress(InputError):
        if "census" in reading:
            census = Census.from_dict(reading["census"])
            frame = cultures_table(census)
            frame["Treatment"] = [treatment_label(c.treatment, c.c_pa) for c in census.cultures]
            return {
                "kind": "read",
                "figure": census_figure(census, theme),
                "drawn": thinning_note(census),
                "cultures": fold("The cultures, one by one", [table(frame, 6, "scroller")]),
            }
    return {"kind": "unread", "figure": BLANK, "drawn": "", "cultures": []}


def panel_outputs(file: StoredFile, theme: Theme) -> dict[str, Any]:
    """By the names of the outputs in callbacks.py."""
    reading = file["reading"]
    return {
        "title": _title(file),
        "cautions": [html.P(c, className="caution") for c in reading.get("cautions", ())],
        "grid": reading.get("grid"),
        "notes": _notes(reading) if "notes" in reading else [],
        **_offers(file),
        **_cultures(reading, theme),
    }
