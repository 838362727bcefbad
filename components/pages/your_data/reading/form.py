"""The questions that describe a file, filled in as it was read. widgets/answers.js shows them."""

from collections.abc import Mapping
from typing import Any

from .....data.reader.cells.vocabulary import STAGES
from .....data.reader.choices import (
    COLUMN_CHOICES,
    REPEATS,
    TIME_UNIT,
    UNIT_WEEKS,
    UNNAMED_COUNTS,
)
from .....model.core.options import Choice
from ....fit_report.census_notes import unknown_length

StoredFile = Mapping[str, Any]
"""A file in the browser: its `name`, `reading` and `choices`, its `link` if the site offers it,
and whether it `is_confirmed`. A reading that a release kept may lack any key that is newer."""
Offer = dict[str, Any]

_COUNT_COLUMNS = tuple(f"{role}_column" for role in ("total", *STAGES, "count"))
_MAIN_QUESTIONS = {
    "time": (
        "Which is the time?",
        ("time_column", "times_across", TIME_UNIT.name, UNIT_WEEKS.name),
    ),
    "counts": ("What was counted?", (*_COUNT_COLUMNS, UNNAMED_COUNTS.name)),
    "cultures": ("What tells the cultures apart?", ("culture_column",)),
    "treatments": ("Which are treatments?", ("treatment_column",)),
}
"""Each one's title, and the choices that answer it."""
_FIRST = {"sheet": "Which sheet?", "header_row": "Where is the header?"}
"""These come first, since they change what the columns are."""
_SELF_EVIDENT = ("culture_column", "treatment_column")
"""Unless it is in doubt, the reason for one of these only repeats its ticks."""
_MOST_HEADER_ROWS = 60


def offer_of(choice: Choice) -> Offer:
    labels = list(choice.labels.items())
    return {
        "name": choice.name,
        "meaning": choice.meaning,
        "labels": labels,
        "used": choice.initial,
    }


def _needs_unit_weeks(file: StoredFile) -> bool:
    """One count a census is fitted in any unit, so only the LPA model needs to ask its length."""
    census = file["reading"].get("census") or file["reading"].get("draft") or {}
    if census.get("unit", "weeks") == "weeks" or UNIT_WEEKS.name in file.get("choices", {}):
        return False
    return sum(any(n is not None for c in census["cultures"] for n in c[s]) for s in "LPA") > 1


def doubts(file: StoredFile) -> dict[str, str]:
    """What the user is asked to check, by the name of the choice that settles it."""
    reading = file["reading"]
    # Whoever follows a link to one of the site's own files gets its assumptions as cautions.
    is_settled = "census" in reading and (file.get("link") or file.get("is_confirmed"))
    texts = {} if is_settled else reading.get("doubts", {}) | reading.get("asks", {})
    if _needs_unit_weeks(file):
        unit = (reading.get("census") or reading["draft"])["unit"]
        texts[UNIT_WEEKS.name] = f"{unknown_length(unit)} How long is one?"
    return {o["name"]: texts[o["name"]] for o in reading["offers"] if o["name"] in texts}


def _header_labels(offer: Offer, used: str, grid: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Any row near the top, and the one in use together with those below it."""
    numbers = [str(row["number"]) for row in grid.get("rows", ())[:_MOST_HEADER_ROWS]]
    labels, first = {"none": "No header"}, used.partition("-")[0]
    for i, number in enumerate(numbers):
        labels[number] = f"Row {number}"
        for last in numbers[i + 1 : i + 3] if number == first else ():
            labels[f"{number}-{last}"] = f"Rows {number} to {last}"
    return list((labels | dict(offer["labels"])).items())


def _offers(file: StoredFile) -> dict[str, Offer]:
    """Each has its guess as `used`, even if that is still in question."""
    reading, choices = file["reading"], file.get("choices", {})
    offers = {o["name"]: o for o in reading["offers"]}
    if "time_column" in offers:
        offers.setdefault(TIME_UNIT.name, offer_of(TIME_UNIT) | {"used": ""})
    # Rows that a label tells apart may be repeats instead, which the reader has then not met.
    if {REPEATS.name, "culture_column"} & {*choices, *doubts(file)} and not file.get(
        "is_confirmed"
    ):
        offers.setdefault(REPEATS.name, offer_of(REPEATS) | {"used": ""})
    described = reading.get("description", {})
    for name, offer in offers.items():
        # An earlier release stored a rate's name in files among these meanings.
        meaning = COLUMN_CHOICES.get(name, offer["meaning"])
        offers[name] = offer | {"meaning": meaning, "used": described.get(name, offer["used"])}
    if header := offers.get("header_row"):
        header["labels"] = _header_labels(header, header["used"], reading.get("grid", {}))
    return offers


def _idle_offers(file: StoredFile) -> set[str]:
    """Those that the menus above the sheet or beside a count answer, or that no column is left for."""
    columns = file["reading"].get("grid", {}).get("columns", ())
    is_across = file["reading"].get("description", {}).get("times_across", "none") != "none"
    is_full = is_across and all(column["role"] == "count" for column in columns)
    idle = set(COLUMN_CHOICES) if is_full or any(column["key"] for column in columns) else set()
    if columns and all(column["key"] for column in columns):
        idle.add(UNNAMED_COUNTS.name)
    return idle - {*doubts(file), *file.get("choices", {})}


def form_of(file: StoredFile) -> dict[str, Any]:
    reading, offers, asked = file["reading"], _offers(file), doubts(file)
    idle = _idle_offers(file)
    reasons = {
        name: x for name, x in reading.get("reasons", {}).items() if name not in _SELF_EVIDENT
    }

    def question(name: str, title: str, answered_by: tuple[str, ...]) -> dict[str, Any]:
        return {
            "name": name,
            "title": title,
            "doubts": list(dict.fromkeys(asked[x] for x in answered_by if x in asked)),
            "reasons": list(dict.fromkeys(reasons[x] for x in answered_by if x in reasons)),
        }

    in_main = {name for _, names in _MAIN_QUESTIONS.values() for name in names}
    others = [name for name in offers if name not in {*_FIRST, *in_main, *idle}]
    others.sort(key=lambda name: name != REPEATS.name)
    questions = [
        *(question(name, title, (name,)) for name, title in _FIRST.items() if name in offers),
        *(
            question(name, title, names)
            for name, (title, names) in _MAIN_QUESTIONS.items()
            if offers.keys() & set(names)
        ),
        *(question(name, offers[name]["meaning"], (name,)) for name in others),
    ]
    if UNNAMED_COUNTS.name in idle:
        offers.pop(UNNAMED_COUNTS.name, None)
    return {
        "is_asking": bool(asked),
        "questions": questions,
        "offers": offers,
        "choices": file.get("choices", {}),
        "described": list(reading.get("description", ())),
    }
