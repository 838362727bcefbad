"""A column of interventions, such as `adults:add:100; mu_a:set:0.5`."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from ....model.core.arithmetic import Array
from ....model.core.events import Event, EventError, read_events
from ....model.core.options import InputError, number_text, quoted
from ....model.fitting.changes import NAMES
from ....model.maps import lpa
from ...census import MOST_INTERVENTIONS
from ..cells.meanings import is_headed_interventions
from ..cells.numerals import looks_numeric, says_something
from ..cells.vocabulary import STAGE_WORDS
from ..choices import ODD_INTERVENTIONS
from ..description import GIVEN_RANK, Rules
from ..layout.entries import Entries
from ..layout.melting import Field
from ..record import Record, Support, listed
from ..sheets import Column, any_cell, coded, refusal

_NAMES = {name.casefold(): name for name in NAMES} | {
    word: stage[0].upper() for word, stage in STAGE_WORDS.items() if stage != "callows"
}
_BETWEEN = re.compile(r"[;\n]|,(?=\s*[^\W\d])")
_FORM = "name:operation:value, as in adults:add:100"
_MOST_IN_A_CELL = 20
_STAGE_NAMES = {"L": "larvae", "P": "pupae", "A": "adults"}
_VERBS = {"set": "set to", "add": "changed by", "times": "multiplied by"}


def _value(text: str, decimal: str) -> str:
    is_comma = decimal == "comma"
    if re.fullmatch(r"[-+−]?[1-9]\d{0,2}" + (r"\." if is_comma else ",") + r"\d{3}", text):
        raise ValueError(f"has {quoted(text)}, which could be thousands or a fraction")
    return text.replace(",", ".").replace("−", "-")


def _event(entry: str, decimal: str) -> Event:
    parts = [part.strip() for part in entry.casefold().split(":")]
    if len(parts) != 3:
        raise ValueError(f"is no intervention. Write each as {_FORM}, with semicolons between")
    if parts[0] not in _NAMES:
        known = ", ".join(["larvae", "pupae", "adults", *NAMES])
        raise ValueError(f"names {quoted(parts[0])}, which cannot be changed. Use one of {known}")
    text = f"0:{_NAMES[parts[0]]}:{parts[1].replace(',', ' ')}:{_value(parts[2], decimal)}"
    try:
        return read_events(text, lpa.MODEL)[0]
    except EventError as error:
        raise ValueError(error.reason) from None


def _events(cell: str, decimal: str) -> list[Event]:
    parts = [entry for entry in _BETWEEN.split(cell) if entry.strip()]
    if len(parts) > _MOST_IN_A_CELL:
        raise ValueError(f"has more than {_MOST_IN_A_CELL} interventions, which is the limit")
    return [_event(entry, decimal) for entry in parts]


def acted_on(entries: Entries) -> Array:
    """The entries that have an intervention."""
    columns = [field.column for field in entries.having("intervention")]
    return any_cell(columns, says_something, len(entries.origin))


def with_stages(entries: Entries) -> Entries:
    """In a long layout, a row with an intervention and no count need name no stage."""
    if not (entries.having("stage") and entries.having("intervention")):
        return entries
    stage, bare = entries.having("stage")[0], acted_on(entries)
    for covered, field in entries.counts:
        bare[covered] &= field.column.cells == ""
    any_stage = next(filter(None, stage.column.distinct), "")
    cells = np.where(bare & (stage.column.cells == ""), any_stage, stage.column.cells)
    filled = replace(stage, column=stage.column.holding(cells))
    return replace(entries, fields=[filled if f is stage else f for f in entries.fields])


def _parsed(column: Column, decimal: str) -> tuple[dict[str, tuple[Event, ...]], dict[str, str]]:
    """The events of each distinct cell that has any, and what is wrong with each of the others."""
    parsed, faults = {}, {}
    for cell in filter(says_something, column.distinct):
        try:
            parsed[cell] = tuple(_events(cell, decimal))
        except ValueError as error:
            faults[cell] = str(error)
        if len(parsed) > MOST_INTERVENTIONS:
            raise _too_many()
    return parsed, faults


def _leave_out(field: Field, faults: dict[str, str], rules: Rules, record: Record) -> None:
    """A column that only we took for interventions does not bar the file."""
    column = field.column
    at = np.flatnonzero(column.map(faults.__contains__, bool))
    error = column.bad(at[0], faults[column.cells[at[0]]], ODD_INTERVENTIONS.name)
    usual = "refuse" if field.meaning.rank == GIVEN_RANK else "skip"
    if (rules.odd_interventions or usual) == "refuse":
        record.offer(ODD_INTERVENTIONS, "refuse")
        raise error
    left_out = record.pointing("Not acted on, so a fit is wrong if it was done", column, at)
    remark = f"{error} {left_out}"
    if rules.odd_interventions or ODD_INTERVENTIONS.name in record.guesses:
        record.cautions.append(remark)
    record.propose(ODD_INTERVENTIONS, "skip", Support.ASSUMED, remark, "refuse")


def _too_many() -> InputError:
    return refusal(f"There are more interventions than the limit of {MOST_INTERVENTIONS:,}.")


def _column_events(
    field: Field, key: Array, week: Array, rules: Rules, record: Record
) -> Iterator[tuple[int, Event]]:
    """Each with its culture. What several rows of one census say is done once."""
    column, seen, repeats = field.column, set(), []
    parsed, faults = _parsed(column, rules.decimal)
    if faults:
        _leave_out(field, faults, rules, record)
    for i in np.flatnonzero(column.map(parsed.__contains__, bool)).tolist():
        events = parsed[column.cells[i]]
        if (key[i], week[i], events) in seen:
            repeats.append(i)
        else:
            seen.add((key[i], week[i], events))
            yield from ((key[i], replace(event, time=float(week[i]))) for event in events)
    what = "Done once, as another row of the same census has the same intervention"
    record.point_out(what, column, np.array(repeats, int))


def read_interventions(
    entries: Entries, key: Array, week: Array, rules: Rules, record: Record
) -> dict[int, tuple[Event, ...]]:
    """For each culture that has any."""
    by_culture: dict[int, list[Event]] = defaultdict(list)
    fields = entries.having("intervention")
    events = chain.from_iterable(_column_events(f, key, week, rules, record) for f in fields)
    for number, (culture, event) in enumerate(events, 1):
        if number > MOST_INTERVENTIONS:
            raise _too_many()
        by_culture[culture].append(event)
    _report(by_culture, record)
    return {k: tuple(sorted(each, key=lambda event: event.time)) for k, each in by_culture.items()}


def _phrase(name: str, operation: str, value: float) -> str:
    subject = _STAGE_NAMES.get(name) or lpa.MODEL.parameter[name].meaning.lower()
    sign = "+" if operation == "add" and value > 0 else ""
    return f"{subject} {_VERBS[operation]} {sign}{number_text(value).replace('-', '−')}"


def _report(by_culture: dict[int, list[Event]], record: Record) -> None:
    kinds = Counter((e.name, e.operation, e.value) for each in by_culture.values() for e in each)
    phrases = [_phrase(*kind) + f" ({n:,} times)" * (n > 1) for kind, n in kinds.items()]
    if phrases:
        record.notes.append(
            f"Interventions in {len(by_culture):,} of the cultures, each done after its row’s "
            f"count: {listed(phrases)}."
        )


def remark_on_prose(entries: Entries, key: Array, record: Record) -> None:
    """Of a column that is headed like interventions, unless it only labels whole cultures."""
    table = entries.table
    naming = {
        f.index for f in entries.having("culture") if coded(key, f.column.codes).max() == key.max()
    }
    for i in table.having("", "ignore"):
        if is_headed_interventions(table.heading(i)) and table.is_guessed(i) and i not in naming:
            column = table.block.sheet.column(i, table.block.rows, table.heading(i))
            what = f"Not acted on, as an intervention must be written {_FORM}"
            prose = column.map(lambda cell: says_something(cell) and not looks_numeric(cell), bool)
            record.point_out(what, column, np.flatnonzero(prose))
