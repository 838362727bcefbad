"""One table of any layout, melted into a list of entries.

An entry is a row, or the part of a row that belongs to one culture or time. What a title, a
sheet's name or a heading says about it becomes one more column.
"""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from ....model.core.arithmetic import Array
from ...census import MOST_ROWS
from ..cells.meanings import Meaning, meaning, phase_of
from ..cells.numerals import is_missing, says_something
from ..cells.vocabulary import STAGES, words
from ..description import COUNTED, Rules, Table
from ..record import Record
from ..sheets import Column, joined, too_many_rows
from .captions import caption_column, caption_columns, caption_for, says_dead
from .rows import filled_down, sift

UNNAMED_RANK = 50
"""Of a label whose heading does not say that it is one."""
_CAPTION_RANKS = {
    "heading": -2,
    "band": -2,
    "title": 10,
    "sheet": 10,
    "side": 11,
    "subtitle": 20,
    "table": 21,
}
MOST_ENTRIES = 4 * MOST_ROWS


@dataclass(frozen=True, eq=False)
class Field:
    meaning: Meaning
    column: Column
    index: int = -1
    """Its column in the first table, if it has one."""
    source: str = ""
    """What a description calls it: a column, as in `#3`, or a kind of caption."""


def _descriptors(table: Table, rows: Array, record: Record) -> dict[object, Field]:
    fields: dict[object, Field] = {}
    seen: dict[object, int] = defaultdict(int)
    roles = (
        "time",
        "years",
        "culture",
        "treatment",
        "stage",
        "status",
        "phase",
        "c_pa",
        "intervention",
        "",
    )
    for i in table.having(*roles):
        own, column = table.columns[i], table.block.sheet.unmerged(i, rows, table.heading(i))
        needed = own.role in ("time", "stage") and i == table.having(own.role)[0]
        if not needed and all(map(is_missing, column.distinct)):
            continue
        if own.role not in ("status", "phase", "c_pa", "intervention"):
            column = (
                filled_down(column, record, least=0 if own.role == "stage" else 1 / 3) or column
            )
        name = own.role or " ".join(words(table.heading(i)))
        seen[name] += 1
        own = own if own.role else Meaning("culture", UNNAMED_RANK)
        fields[name, seen[name]] = Field(own, column, i, f"#{i + 1}")
    return fields


def _caption_fields(table: Table, captions: dict[str, Column]) -> dict[object, Field]:
    fields: dict[object, Field] = {}
    if not table.having("time") and (found := caption_for(captions, "time")):
        del captions[found[0]]
        # Bare numbers may have their unit over the stages, or in a title of one word.
        hints = [table.columns[i].unit for i in table.having("stage")]
        hints += [meaning(caption.cells[0]).unit for caption in captions.values()]
        unit = next(filter(None, hints), "") if found[1].cells[0].isdigit() else ""
        fields["time", 1] = Field(Meaning("time", unit=unit), replace(found[1], heading="the time"))
    if not table.having("stage", *STAGES) and (found := caption_for(captions, "stage")):
        if captions[found[0]].distinct == found[1].distinct:
            del captions[found[0]]
        fields["stage", 1] = Field(Meaning("stage"), found[1])
    for name, caption in captions.items():
        if any(map(says_dead, caption.distinct)):
            lives = caption.map(lambda title: "dead" if says_dead(title) else "")
            fields["status", name] = Field(Meaning("status"), caption.holding(lives))
        if all(map(phase_of, caption.distinct)) and name.startswith(("heading", "band")):
            fields["phase", 1] = Field(Meaning("phase"), caption)
        else:
            kind = name.split()[0]
            fields["tag", name] = Field(
                Meaning("culture", _CAPTION_RANKS[kind]),
                replace(caption, heading=kind),
                source=name,
            )
    return fields


def melted(table: Table, rules: Rules, record: Record) -> tuple[dict[object, Field], list[Field]]:
    """What describes each entry, by a key that other tables share; and the counts."""
    block, captions = table.block, caption_columns(table.block)
    kept, subtitles = sift(table, captions, rules, record)
    rows = block.rows[kept]
    captions = {name: caption.take(kept) for name, caption in captions.items()}
    if subtitles.any():
        captions["subtitle"] = caption_column(block, rows, subtitles[kept])
    fields = _descriptors(table, rows, record)
    panels: dict[str, dict[Meaning, int]] = defaultdict(dict)
    for i in sorted(table.having(*COUNTED)):
        panels[table.columns[i].label][table.columns[i]._replace(label="")] = i
    if len(rows) > MOST_ROWS or len(rows) * len(panels) > MOST_ENTRIES:
        raise too_many_rows()
    counts = []
    for own in dict.fromkeys(own for panel in panels.values() for own in panel):
        parts = [
            block.sheet.column(panel[own], rows, table.heading(panel[own]))
            if own in panel
            else caption_column(block, rows, np.full(len(rows), "", object))
            for panel in panels.values()
        ]
        counts.append(Field(own, joined(parts), int(parts[0].columns[0]) if len(rows) else -1))
    if "" not in panels or block.beside:
        again = np.tile(np.arange(len(rows)), len(panels))
        names = np.repeat(np.array(list(panels), object), len(rows))
        filled = np.any([field.column.cells != "" for field in counts], axis=0)
        for field in fields.values():
            if field.meaning.role == "intervention":
                filled |= field.column.map(says_something, bool)[again]
        fields = {k: replace(f, column=f.column.take(again[filled])) for k, f in fields.items()}
        captions = {name: caption.take(again[filled]) for name, caption in captions.items()}
        if "" not in panels:
            captions["heading"] = counts[0].column.holding(names).take(filled)
            counts = [replace(f, column=replace(f.column, heading="")) for f in counts]
        counts = [replace(f, column=f.column.take(filled)) for f in counts]
    return fields | _caption_fields(table, captions), counts
