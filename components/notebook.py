"""The functions that `tribolium_lab` itself offers to a notebook. Nothing here imports Dash."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ..data import reader
from ..data.census import MOST_BYTES, Census
from ..data.tidy import tidy_frame
from ..model.options import InputError
from .reports.reading import SIMULATED, decisions, with_answers


class CensusReading(NamedTuple):
    table: pd.DataFrame
    """A row for each census of each culture."""
    notes: list[str]
    """What was decided on the way. Those that could change a result come first, as "Caution: …"."""


def census_at(path: Path, record: reader.Record) -> Census:
    with path.open("rb") as file:
        return reader.read_census(file.read(MOST_BYTES + 1), record, path.name)


@contextmanager
def _answering(answers: Mapping[str, object]) -> Iterator[reader.Record]:
    """A question that arises within is raised with the keyword arguments that answer it."""
    if unknown := [name for name in answers if name not in reader.CHOICES]:
        raise TypeError(f"{unknown[0]!r} is none of the keywords: {', '.join(reader.CHOICES)}.")
    record = reader.Record({k: str(value) for k, value in answers.items() if value is not None})
    try:
        yield record
    except InputError as error:
        raise with_answers(error, record, lambda name, value: f"{name}={value!r}") from None


def _notes(census: Census, record: reader.Record) -> list[str]:
    return [
        *(f"Caution: {caution}" for caution in record.cautions),
        *[f"{SIMULATED}."] * census.simulated,
        *(f"{meaning} = {label}" for meaning, label in decisions(record).items()),
        *record.notes,
    ]


def read_census(path: str | PathLike[str], **answers: str | float | None) -> CensusReading:
    """Reads a lab's census from a text file or a workbook, as a tidy table with notes.

    The keywords are the reading flags of `tribolium-lab read`, such as `sheet="Counts"`,
    `time_unit="days"` or `roles="#3=adults,#5=ignore"`. A file that can be read in two ways
    raises `InputError`, whose message gives the keyword and the values that settle it.
    """
    with _answering(answers) as record:
        census = census_at(Path(path).expanduser(), record)
    return CensusReading(tidy_frame(census), _notes(census, record))
