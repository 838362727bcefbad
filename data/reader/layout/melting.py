"""One table of any layout, melted into a list of entries.

An entry is a row, or the part of a row that belongs to one culture or time. What a title, a
sheet's name or a heading says about it becomes one more column.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace

import numpy as np

from ....model.core.arithmetic import Array
from ...census import MOST_ROWS
from ..cells.meanings import Meaning, meaning, phase_of
from ..cells.numerals import is_missing, says_something
from ..cells.vocabulary import STAGES, words
from ..description import COUNTED, Rules, Table
from ..record import Record
from ..sheets import Column, joined, last_where, too_many_rows
from .captions import caption_column, caption_columns, caption_for, says_dead
from .rows import sift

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
_FILLED_DOWN_ROLES = ("time", "years", "culture", "treatment", "stage", "")
_DESCRIBING_ROLES = (*_FILLED_DOWN_ROLES, "status", "phase", "c_pa", "intervention")
_DITTO = ("", '"', "〃")
MOST_ENTRIES = 4 * MOST_ROWS


@dataclass(frozen=True, eq=False)
class Field:
    meaning: Meaning
    column: Column
    index: int = -1
    """Its column in the first table, if it has one."""
    source: str = ""
    """What a description calls it: a column, as in `#3`, or a kind of caption."""

    def take(self, entries: Array) -> "Field":
        return replace(self, column=self.column.take(entries))


Fields = dict[object, Field]
"""By a key that the same field has in other tables."""


def _could_be_controls(column: Column, is_empty: Array) -> bool:
    """Whether the gaps under a treatment may mean "none": it has one level, or one heads no gap."""
    written = column.cells[~is_empty]
    levels, over_gaps = set(written), set(column.cells[:-1][is_empty[1:] & ~is_empty[:-1]])
    return len(written) > 1 and (len(levels) == 1 or levels != over_gaps)


def _filled_down(column: Column, role: str, record: Record) -> Column:
    """A label on the first row of its block alone holds for the block. Other gaps stay."""
    is_empty = column.map(_DITTO.__contains__, bool)
    if not is_empty.any():
        return column
    is_written_again = (column.cells[1:] == column.cells[:-1]) & ~is_empty[1:]
    if is_empty[0] or is_written_again.any() or (role != "stage" and is_empty.mean() < 1 / 3):
        return column
    remark = f"Empty cells under “{column.heading[:40]}” take the value above them."
    if role == "treatment" and "" in column.distinct and _could_be_controls(column, is_empty):
        record.cautions.append(f"{remark} If they are controls, write that in them.")
    else:
        record.notes.append(remark)
    return column.holding(column.cells[last_where(~is_empty)])


def _is_unused(table: Table, i: int, column: Column) -> bool:
    """In a column of labels that the owner chose, "none" or "ND" is a label like any other."""
    role = table.columns[i].role
    if role in ("time", "stage") and i == table.having(role)[0]:
        return False
    if role in ("culture", "treatment") and not table.is_guessed(i) and "" not in column.distinct:
        return False
    return all(map(is_missing, column.distinct))


def _column_fields(table: Table, rows: Array, record: Record) -> Fields:
    fields: Fields = {}
    seen = Counter[str]()
    for i in table.having(*_DESCRIBING_ROLES):
        role, column = table.columns[i].role, table.block.sheet.unmerged(i, rows, table.heading(i))
        if _is_unused(table, i, column):
            continue
        if role in _FILLED_DOWN_ROLES:
            column = _filled_down(column, role, record)
        name = role or " ".join(words(table.heading(i)))
        seen[name] += 1
        meant = table.columns[i] if role else Meaning("culture", UNNAMED_RANK)
        fields[name, seen[name]] = Field(meant, column, i, f"#{i + 1}")
    return fields


def _time_field(table: Table, times: Column, other_captions: dict[str, Column]) -> Field:
    """Bare numbers may have their unit over the stages, or in a title of one word."""
    hints = [table.columns[i].unit for i in table.having("stage")]
    hints += [meaning(caption.cells[0]).unit for caption in other_captions.values()]
    unit = next(filter(None, hints), "") if times.cells[0].isdigit() else ""
    return Field(Meaning("time", unit=unit), replace(times, heading="the time"))


def _label_fields(source: str, caption: Column) -> Fields:
    """Of a caption that gives neither the time nor the stage."""
    fields: Fields = {}
    if any(map(says_dead, caption.distinct)):
        status = caption.map(lambda title: "dead" if says_dead(title) else "")
        fields["status", source] = Field(Meaning("status"), caption.holding(status))
    kind = source.split()[0]
    if kind in ("heading", "band") and all(map(phase_of, caption.distinct)):
        fields["phase", 1] = Field(Meaning("phase"), caption)
    else:
        label = Meaning("culture", _CAPTION_RANKS[kind])
        fields["tag", source] = Field(label, replace(caption, heading=kind), source=source)
    return fields


def _caption_fields(table: Table, captions: dict[str, Column]) -> Fields:
    fields: Fields = {}
    unused = dict(captions)
    if not table.having("time") and (timed := caption_for(unused, "time")):
        source, times = timed
        del unused[source]
        fields["time", 1] = _time_field(table, times, unused)
    if not table.having("stage", *STAGES) and (staged := caption_for(unused, "stage")):
        source, stages = staged
        if unused[source].distinct == stages.distinct:
            del unused[source]
        fields["stage", 1] = Field(Meaning("stage"), stages)
    for source, caption in unused.items():
        fields |= _label_fields(source, caption)
    return fields


def _panels(table: Table) -> dict[str, dict[Meaning, int]]:
    """The columns of counts, by the time or culture that their headings give; "" if none do."""
    panels: dict[str, dict[Meaning, int]] = defaultdict(dict)
    for i in sorted(table.having(*COUNTED)):
        panels[table.columns[i].label][table.columns[i]._replace(label="")] = i
    return panels


def _count_fields(table: Table, panels: list[dict[Meaning, int]], rows: Array) -> list[Field]:
    """One for each thing that is counted, with the panels end to end."""
    block, counts = table.block, []
    for counted in dict.fromkeys(counted for panel in panels for counted in panel):
        parts = [
            block.sheet.column(panel[counted], rows, table.heading(panel[counted]))
            if counted in panel
            else caption_column(block, rows, np.full(len(rows), "", object))
            for panel in panels
        ]
        counts.append(Field(counted, joined(parts), int(parts[0].columns[0]) if len(rows) else -1))
    return counts


def _filled_entries(counts: list[Field], fields: Fields, row_of_entry: Array) -> Array:
    """Those with a count or an intervention."""
    is_filled = np.any([field.column.cells != "" for field in counts], axis=0)
    for field in fields.values():
        if field.meaning.role == "intervention":
            is_filled |= field.column.map(says_something, bool)[row_of_entry]
    return np.asarray(is_filled)


def _kept_rows(table: Table, rules: Rules, record: Record) -> tuple[Array, dict[str, Column]]:
    """The sheet's rows that hold counts, and their captions."""
    captions = caption_columns(table.block)
    kept, subtitles = sift(table, captions, rules, record)
    rows = table.block.rows[kept]
    captions = {source: caption.take(kept) for source, caption in captions.items()}
    if subtitles.any():
        captions["subtitle"] = caption_column(table.block, rows, subtitles[kept])
    return rows, captions


def melted(table: Table, rules: Rules, record: Record) -> tuple[Fields, list[Field]]:
    """What describes each entry, and its counts."""
    rows, captions = _kept_rows(table, rules, record)
    fields, panels = _column_fields(table, rows, record), _panels(table)
    if len(rows) > MOST_ROWS or len(rows) * len(panels) > MOST_ENTRIES:
        raise too_many_rows()
    counts = _count_fields(table, list(panels.values()), rows)
    runs_across = "" not in panels
    if runs_across or table.block.beside:
        row_of_entry = np.tile(np.arange(len(rows)), len(panels))
        is_filled = _filled_entries(counts, fields, row_of_entry)
        fields = {key: field.take(row_of_entry[is_filled]) for key, field in fields.items()}
        captions = {key: column.take(row_of_entry[is_filled]) for key, column in captions.items()}
        counts = [field.take(is_filled) for field in counts]
        if runs_across:
            headings = np.repeat(np.array(list(panels), object), len(rows))
            captions["heading"] = counts[0].column.holding(headings[is_filled])
            counts = [replace(field, column=replace(field.column, heading="")) for field in counts]
    return fields | _caption_fields(table, captions), counts
