"""Tables of any layout, melted into one list of entries.

An entry is a row, or the part of a row that belongs to one culture or time. What a title, a
sheet's name or a heading says about it becomes one more column.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from ...model.arithmetic import Array
from ..census import MOST_ROWS
from .blocks import Block, Layout
from .cells import is_missing
from .dates import is_time
from .grid import GridColumn
from .headings import Meaning, meaning, names_stage
from .measures import ask_column, headings_seen, offer_columns, settle_counts, shown_role
from .overrules import Overrules, overrules
from .record import Record, all_quoted
from .roles import COUNTED, Plan, phase_of, plan_of
from .rows import filled_down, sift
from .sheets import Column, joined, letter, refusal, too_many_rows
from .vocabulary import STAGE_WORDS, STAGES, words

UNNAMED_RANK = 50
"""Of a label whose heading does not say that it is one."""
_TAG_RANKS = {
    "heading": -2,
    "band": -2,
    "title": 10,
    "sheet": 10,
    "side": 11,
    "subtitle": 20,
    "table": 21,
}
_MOST_ENTRIES = 4 * MOST_ROWS


@dataclass(frozen=True, eq=False)
class Field:
    meant: Meaning
    column: Column
    index: int = -1
    """Its column in the first table, if it has one."""


@dataclass(frozen=True, eq=False)
class Table:
    fields: list[Field]
    """What describes an entry: its time, labels, stage and so on."""
    counts: list[tuple[Array, Field]]
    """Each with the entries that it covers."""
    origin: Column
    plan: Plan

    def having(self, *roles: str) -> list[Field]:
        own = [field for field in self.fields if field.meant.role in roles]
        return sorted(own, key=lambda field: field.meant.rank)


def _tag(block: Block, rows: Array, cells: Array) -> Column:
    at = block.sheet.column(0, rows)
    return replace(at, cells=cells, columns=np.full(len(rows), -1, np.int16))


def _time_in(title: str) -> str:
    """The time in "Week 2" or "Date: 3 Mar"."""
    rest = re.sub(r"^[^\W\d]+( of| on)?:? ", "", title)
    return next((text for text in (title, rest) if is_time(text)), "")


def _stage_in(title: str) -> str:
    said = [word for word in words(title) if word in STAGE_WORDS]
    return (
        title
        if names_stage(title) and not meaning(title).rank
        else said[0]
        if len(said) == 1
        else ""
    )


def _tag_for(tags: dict[str, Column], role: str) -> tuple[str, Column] | None:
    read = _time_in if role == "time" else _stage_in
    for name, tag in reversed(tags.items()):
        if name not in ("table", "side") and len(tag) and all(map(read, tag.distinct)):
            return name, tag.holding(tag.map(read))
    return None


def _show(plan: Plan, record: Record) -> None:
    if record.marks.shows(plan.block.sheet.name):
        for i, own in plan.meant.items():
            why = (
                plan.why.get(i)
                or own.label
                or " ".join(sorted(m for m in own.marks if "part" not in m))
            )
            key = "" if own.role == "count" and own.label else f"#{i + 1}"
            shown = GridColumn(letter=letter(i), key=key, role=shown_role(plan, i, record), why=why)
            record.marks.columns.setdefault(i, shown)


def _say_left_out(plan: Plan, record: Record) -> None:
    def headed(why: str) -> list[str]:
        return [plan.heading(i) for i, own in plan.why.items() if own == why]

    if dead := headed("dead"):
        record.notes.append(f"The dead are left out: {all_quoted(dead)}.")
    if uncounted := headed("not counted"):
        record.cautions.append(f"Not counted in any stage: {all_quoted(uncounted)}.")


def _planned(block: Block, forced: Overrules, tags: dict[str, Column], record: Record) -> Plan:
    plan = plan_of(block, forced)
    has_stages = any(not plan.meant[i].rank > 0 for i in plan.having(*STAGES))
    timed = bool(plan.having("time"))
    staged = bool(
        plan.having("stage")
        or (not has_stages and not plan.having(*STAGES) and _tag_for(tags, "stage"))
    )
    if (
        staged
        and not plan.having("count")
        and plan.having(*STAGES)
        and plan.is_free(plan.having("stage", *STAGES)[0])
    ):
        staged = (
            not any(not plan.meant[i].label for i in plan.having(*STAGES))
            or len(plan.unnamed_numbers()) > 1
        )
    try:
        settle_counts(plan, timed, staged, record)
    finally:
        _show(plan, record)
    return plan


def _descriptors(plan: Plan, rows: Array, record: Record) -> dict[object, Field]:
    fields: dict[object, Field] = {}
    seen: dict[object, int] = defaultdict(int)
    roles = ("time", "years", "culture", "treatment", "stage", "status", "phase", "c_pa", "")
    for i in plan.having(*roles):
        own, column = plan.meant[i], plan.block.sheet.unmerged(i, rows, plan.heading(i))
        needed = own.role in ("time", "stage") and i == plan.having(own.role)[0]
        if not needed and all(map(is_missing, column.distinct)):
            continue
        if own.role not in ("status", "phase", "c_pa"):
            column = (
                filled_down(column, record, least=0 if own.role == "stage" else 1 / 3) or column
            )
        name = own.role or " ".join(words(plan.heading(i)))
        seen[name] += 1
        own = own if own.role else Meaning("culture", UNNAMED_RANK)
        fields[name, seen[name]] = Field(own, column, i)
    return fields


def _tag_fields(plan: Plan, tags: dict[str, Column]) -> dict[object, Field]:
    fields: dict[object, Field] = {}
    if not plan.having("time") and (found := _tag_for(tags, "time")):
        del tags[found[0]]
        # Bare numbers may have their unit over the stages, or in a title of one word.
        hints = [plan.meant[i].unit for i in plan.having("stage")]
        hints += [meaning(tag.cells[0]).unit for tag in tags.values()]
        unit = next(filter(None, hints), "") if found[1].cells[0].isdigit() else ""
        fields["time", 1] = Field(Meaning("time", unit=unit), replace(found[1], heading="the time"))
    if not plan.having("stage", *STAGES) and (found := _tag_for(tags, "stage")):
        if tags[found[0]].distinct == found[1].distinct:
            del tags[found[0]]
        fields["stage", 1] = Field(Meaning("stage"), found[1])
    for name, tag in tags.items():
        if all(map(phase_of, tag.distinct)) and name.startswith(("heading", "band")):
            fields["phase", 1] = Field(Meaning("phase"), tag)
        else:
            kind = name.split()[0]
            fields["tag", name] = Field(
                Meaning("culture", _TAG_RANKS[kind]), replace(tag, heading=kind)
            )
    return fields


def _melted(
    plan: Plan, tags: dict[str, Column], record: Record
) -> tuple[dict[object, Field], list[Field]]:
    block = plan.block
    kept, subtitles = sift(plan, tags, record)
    rows = block.rows[kept]
    tags = {name: tag.take(kept) for name, tag in tags.items()}
    if subtitles.any():
        tags["subtitle"] = _tag(block, rows, subtitles[kept])
    fields = _descriptors(plan, rows, record)
    panels: dict[str, dict[Meaning, int]] = defaultdict(dict)
    for i in sorted(plan.having(*COUNTED)):
        panels[plan.meant[i].label][plan.meant[i]._replace(label="")] = i
    if len(rows) > MOST_ROWS or len(rows) * len(panels) > _MOST_ENTRIES:
        raise too_many_rows()
    counts = []
    for own in dict.fromkeys(own for panel in panels.values() for own in panel):
        parts = [
            block.sheet.column(panel[own], rows, plan.heading(panel[own]))
            if own in panel
            else _tag(block, rows, np.full(len(rows), "", object))
            for panel in panels.values()
        ]
        counts.append(Field(own, joined(parts), int(parts[0].columns[0]) if len(rows) else -1))
    if "" not in panels:
        again = np.tile(np.arange(len(rows)), len(panels))
        names = np.repeat(np.array(list(panels), object), len(rows))
        filled = np.any([field.column.cells != "" for field in counts], axis=0)
        fields = {k: replace(f, column=f.column.take(again[filled])) for k, f in fields.items()}
        tags = {name: tag.take(again[filled]) for name, tag in tags.items()}
        tags["heading"] = counts[0].column.holding(names).take(filled)
        counts = [replace(f, column=replace(f.column.take(filled), heading="")) for f in counts]
    return fields | _tag_fields(plan, tags), counts


def _shape(fields: dict[object, Field]) -> object:
    time = fields.get(("time", 1))
    return time and time.meant.unit, ("culture", 1) in fields, ("stage", 1) in fields


def _require(plan: Plan, record: Record, *, time: bool) -> None:
    if not time:
        problem = f"No column is headed week, day, census, date or time. {headings_seen(plan)}"
        raise ask_column(plan, "time", problem, record)
    if not plan.having(*STAGES, "count", "total"):
        problem = "No column is headed larvae, pupae, adults or total, nor stage and count."
        role = "count" if plan.having("stage") else "adults"
        raise ask_column(plan, role, f"{problem} {headings_seen(plan)}", record)


def table_of(layouts: list[Layout], record: Record) -> Table:
    blocks = [block for layout in layouts for block in layout.blocks]
    forced = overrules(blocks[0], record)
    pieces: list[tuple[dict[object, Field], list[Field], Plan]] = []
    for block in blocks:
        named = (
            {"sheet": np.full(len(block.rows), block.sheet.name, object)}
            if block.sheet.name
            else {}
        )
        tags = {
            name: _tag(block, block.rows, cells) for name, cells in (named | block.tags()).items()
        }
        plan = _planned(block, forced.moved(blocks[0], block), tags, record)
        has_counts = bool(plan.having(*STAGES, "count", "total"))
        if block is blocks[0]:
            offer_columns(plan, record)
            if not has_counts:
                _require(plan, record, time=bool(plan.having("time")))
        fields, counts = _melted(plan, tags, record) if has_counts else ({}, [])
        if counts and not len(counts[0].column):
            continue
        if not pieces and has_counts:
            _require(plan, record, time=("time", 1) in fields)
        if has_counts and (not pieces or _shape(fields) == _shape(pieces[0][0])):
            pieces.append((fields, counts, plan))
            _say_left_out(plan, record)
        elif block.beside:
            said = all_quoted([heading for heading in block.headings.values() if heading])
            record.cautions.append(f"Left out, as it has another shape: the block headed {said}.")
        else:
            record.skip(block.sheet, block.rows, "is in a table of another shape", doubtful=True)
    if not pieces:
        raise refusal(f"There are no counts under the header in row {blocks[0].header}.")
    return _stacked(pieces, record)


def _stacked(pieces: list[tuple[dict[object, Field], list[Field], Plan]], record: Record) -> Table:
    origins = [counts[0].column for _, counts, _ in pieces]
    starts = np.cumsum([0, *map(len, origins)])
    if starts[-1] > _MOST_ENTRIES:
        raise too_many_rows()
    blanks = [replace(c, heading="", cells=np.full(len(c), "", object)) for c in origins]
    fields = []
    for key in dict.fromkeys(key for own, _, _ in pieces for key in own):
        first = next(own[key] for own, _, _ in pieces if key in own)
        parts = [
            own[key].column if key in own else blanks[n] for n, (own, _, _) in enumerate(pieces)
        ]
        fields.append(replace(first, column=joined(parts)))
    alike: dict[Meaning, list[tuple[Array, Field]]] = defaultdict(list)
    for n, (_, own, _) in enumerate(pieces):
        for field in own:
            alike[field.meant].append((np.arange(starts[n], starts[n + 1]), field))
    counts = [
        (
            np.concatenate([at for at, _ in own]),
            replace(own[0][1], column=joined([f.column for _, f in own])),
        )
        for own in alike.values()
    ]
    ignored = [
        plan.heading(i) or f"column {letter(i)}"
        for _, _, plan in pieces
        for i in plan.having("ignore")
        if plan.why.get(i) not in ("dead", "not counted") and (plan.heading(i) or plan.samples[i])
    ]
    if ignored:
        record.notes.append(f"Columns left out: {all_quoted(ignored, 12)}.")
    return Table(fields, counts, joined(origins), pieces[0][2])
