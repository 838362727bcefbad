"""What fills the reading's containers, for the census in use or for a file that was refused."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from dash import html
from dash.development.base_component import Component

from .....data.census import Census
from .....model.core.options import InputError
from ....charts.theme import BLANK, Theme
from ....controls.buttons import action
from ....controls.fields import fold
from ....fit_report.census_notes import SIMULATED, cultures_table
from ....fit_report.options import treatment_label
from ....shell.parts import row, table
from .figures import census_figure, thinning_note
from .form import StoredFile, doubts, form_of

_FROM_AN_EARLIER_RELEASE = (
    "An earlier version of this site read this file. Read it again to see your sheet, and to have "
    "it checked for more kinds of mistake."
)


def problem_text(stored: StoredFile | None, attempt: StoredFile | None) -> str:
    if not attempt:
        return ""
    # A question is put beside its answer.
    sentences = [] if "reading" in attempt and doubts(attempt) else [attempt["problem"]]
    if stored and not attempt.get("accepted"):
        is_same = attempt.get("name") == stored["name"]
        sentences.append(f"{'Its earlier reading' if is_same else stored['name']} is still in use.")
    return " ".join(sentences)


def _title(file: StoredFile) -> Component:
    reading, census = file["reading"], file["reading"].get("census")
    children: list[Any] = [
        html.Strong(file["name"]),
        f" · {reading['summary']} " if "summary" in reading else " has not been read yet",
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


def _remarks(file: StoredFile, kind: str) -> list[str]:
    """Apart from those that the form gives beside an answer."""
    in_form = {text for q in form_of(file)["questions"] for text in q["doubts"] or q["reasons"]}
    return [text for text in file["reading"].get(kind, ()) if text not in in_form]


def _notes(file: StoredFile) -> list[Component]:
    reading, notes = file["reading"], [html.Ul([html.Li(x) for x in _remarks(file, "notes")])]
    if "grid" in reading or "census" not in reading:
        return list(notes)
    return [*notes, row(html.Span(_FROM_AN_EARLIER_RELEASE), action("Read it again", "readAgain"))]


def _cultures(reading: Mapping[str, Any], theme: Theme) -> dict[str, Any]:
    # The fit says so if the census is damaged.
    with suppress(InputError):
        if stored := reading.get("census") or reading.get("draft"):
            census = Census.from_dict(stored)
            frame = cultures_table(census)
            frame["Treatment"] = [treatment_label(c.treatment, c.c_pa) for c in census.cultures]
            return {
                "kind": "read" if "census" in reading else "draft",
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
        "cautions": [html.P(c, className="caution") for c in _remarks(file, "cautions")],
        "grid": reading.get("grid"),
        "notes": _notes(file) if "notes" in reading else [],
        "form": form_of(file),
        "step": "confirm" if doubts(file) else "",
        **_cultures(reading, theme),
    }
