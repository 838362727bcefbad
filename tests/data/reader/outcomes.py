"""What came of reading a file, whether or not it was refused."""

from typing import NamedTuple

from tribolium_lab.data.census import Census
from tribolium_lab.data.reader import Record, read_census
from tribolium_lab.model import InputError


class Outcome(NamedTuple):
    census: Census | None
    """After a refusal, the draft if there is one."""
    record: Record
    refusal: dict[str, str]


def outcome_of(file: bytes | str, choices: dict[str, str] | None = None) -> Outcome:
    record = Record(choices or {}, lambda name, value: f"--{name.replace('_', '-')} {value}")
    try:
        census = read_census(file.encode() if isinstance(file, str) else file, record)
    except InputError as error:
        return Outcome(record.draft, record, error.problems)
    return Outcome(census, record, {})


def round_trip_fault(file: bytes | str, outcome: Outcome) -> str:
    """Empty if the description, passed back, gives the same census with no question."""
    if outcome.census is None:
        return ""
    description = outcome.record.description
    again = outcome_of(file, description)
    if doubts := again.refusal or again.record.questions():
        return f"{description} leaves {doubts}"
    is_same = repr(again.census.to_dict()) == repr(outcome.census.to_dict())
    return "" if is_same else f"{description} gives another census"


def read(*rows, **choices):
    record = Record(choices)
    census = read_census("\n".join(rows).encode(), record)
    return {culture.name: culture for culture in census.cultures}, record


def adults(cultures):
    return {name: culture.counts[:, 2].tolist() for name, culture in cultures.items()}
