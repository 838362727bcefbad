"""A column of interventions, such as `adults:add:100; mu_a:set:0.5`."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from ....model.core.arithmetic import Array
from ....model.core.events import Event, EventError, read_events
from ....model.core.options import number_text, quoted
from ....model.fitting.changes import NAMES
from ....model.maps import lpa
from ...census import MOST_INTERVENTIONS
from ..cells.meanings import is_headed_interventions
from ..cells.numerals import looks_numeric, says_something
from ..cells.vocabulary import STAGE_WORDS
from ..description import Rules
from ..layout.entries import Entries
from ..record import Record, listed
from ..sheets import coded, refusal

_NAMES = {name.casefold(): name for name in NAMES} | {
    word: stage[0].upper() for word, stage in STAGE_WORDS.items() if stage != "callows"
}
_BETWEEN = re.compile(r"[;\n]|,(?=\s*[^\W\d])")
_FORM = "name:operation:value, as in adults:add:100"
_MOST_IN_A_CELL = 20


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
    found = np.zeros(len(entries.origin), bool)
    for field in entries.having("intervention"):
        found |= field.column.map(says_something, bool)
    return found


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


def read_interventions(
    entries: Entries, key: Array, week: Array, rules: Rules, record: Record
) -> dict[int, tuple[Event, ...]]:
    """For each culture that has any."""
    found: dict[int, list[Event]] = defaultdict(list)
    total = 0
    for field in entries.having("intervention"):
        column, parsed, seen, again = field.column, {}, set(), []
        for i in np.flatnonzero(column.map(says_something, bool)).tolist():
            if (cell := column.cells[i]) not in parsed:
                try:
                    parsed[cell] = tuple(_events(cell, rules.decimal))
                except ValueError as error:
                    raise column.bad(i, str(error)) from None
            if (deed := (key[i], week[i], parsed[cell])) in seen:
                again.append(i)
                continue
            seen.add(deed)
            found[key[i]] += [replace(event, time=float(week[i])) for event in parsed[cell]]
            if (total := total + len(parsed[cell])) > MOST_INTERVENTIONS:
                raise refusal(
                    f"There are more interventions than the limit of {MOST_INTERVENTIONS:,}."
                )
        what = "Done once, as another row of the same census has the same intervention"
        record.point_out(what, column, np.array(again, int))
    _report(found, record)
    return {k: tuple(sorted(own, key=lambda event: event.time)) for k, own in found.items()}


def _report(found: dict[int, list[Event]], record: Record) -> None:
    kinds = Counter((e.name, e.operation, e.value) for own in found.values() for e in own)
    if kinds:
        stages = {"L": "larvae", "P": "pupae", "A": "adults"}
        said = [
            f"{stages.get(name) or lpa.MODEL.parameter[name].meaning.lower()} "
            + {"set": "set to", "add": "changed by", "times": "multiplied by"}[operation]
            + f" {'+' if operation == 'add' and value > 0 else ''}{number_text(value).replace('-', '−')}"
            + (f" ({count:,} times)" if count > 1 else "")
            for (name, operation, value), count in kinds.items()
        ]
        record.notes.append(
            f"Interventions in {len(found):,} of the cultures, each done after its row’s count: "
            f"{listed(said)}."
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
