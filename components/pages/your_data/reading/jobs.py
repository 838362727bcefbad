"""Reads a census into the form that browsers keep, and writes it out tidily. These run in a helper."""

from typing import Any

from .....data.census import Census
from .....data.reader import Record, read_census
from .....data.reader.choices import ENCODING
from .....data.reader.record import Support
from .....data.tidy import tidy_csv
from .....model.core.options import InputError, Query
from ....fit_report.census_notes import census_summary
from .form import offer_of


def read_file(data: bytes, name: str, choices: Query) -> dict[str, Any]:
    """What was decided is reported after a refusal too. An earlier release kept no `grid`."""
    record = Record(choices)
    reading: dict[str, Any]
    try:
        census = read_census(data, record, name)
        reading = {"census": census.to_dict(), "summary": census_summary(census)}
    except InputError as error:
        reading = {"error": str(error), "asks": error.problems}
        if record.draft:
            reading |= {"draft": record.draft.to_dict(), "summary": census_summary(record.draft)}
    guesses, offers = record.guesses.items(), dict(record.offers)
    # Plain letters leave no encoding to choose. UTF-16 shows in its zero bytes.
    if data.isascii() and b"\0" not in data and ENCODING.name not in choices:
        offers.pop(ENCODING.name, None)
    return reading | {
        "notes": record.notes,
        "cautions": record.cautions,
        "offers": [offer_of(choice) for choice in offers.values()],
        "grid": record.grid,
        "description": record.description,
        "doubts": record.questions(),
        # What a heading says needs no explaining.
        "reasons": {name: g.reason for name, g in guesses if g.support == Support.INFERRED},
    }


def tidy_file(stored_census: Any) -> bytes:
    return tidy_csv(Census.from_dict(stored_census))
