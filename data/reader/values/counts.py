"""The numbers of a table's entries, sorted by what was counted."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ....model.core.arithmetic import Array
from ....model.core.options import quoted
from ...census import LARGEST_COUNT
from ..cells.numerals import is_missing
from ..cells.vocabulary import STAGES, words
from ..choices import UNNAMED_COUNTS
from ..description import Rules
from ..layout.entries import Entries
from ..layout.melting import Field
from ..record import Record
from ..sheets import Column, coded, joined
from .kinds import COUNTS_THE_DEAD, SEXES, EntryKinds, Kind, entry_kinds
from .missing_codes import without_codes
from .numbers import fractions, numbers, within


@dataclass(frozen=True, eq=False)
class Counts:
    kinds: list[Kind]
    names: list[str]
    """What the file calls each kind."""
    values: Array
    """Shaped (entries, kinds)."""
    given: Array
    """Likewise: whether an entry has a cell for a kind, even an empty one."""
    columns: Array
    """Likewise: where that cell is."""
    slot: Array
    """Entries of one census differ in this, as when each gives one stage."""
    has_dead: bool


def _values(kind: Kind, name: str, column: Column, rules: Rules, record: Record) -> Array:
    if kind.stage != "allele":
        values = without_codes(numbers(column, rules, record), column, rules, record)
        return within(values, column, 0, LARGEST_COUNT)
    values = within(fractions(column, rules, record), column, 0, 1)
    if "cos" not in words(name):
        return values
    record.notes.append(f"{quoted(name)} is the cos allele, so the + allele is 1 minus that.")
    return 1 - values


def _has_stage_columns(entries: Entries) -> bool:
    return any(field.meaning.role in STAGES for _, field in entries.counts)


def _totals_only_check(entries: Entries) -> bool:
    """Whether the table has stages, and a total is hardly ever an entry's only count."""
    if not _has_stage_columns(entries):
        return False
    has_stage, has_total = np.zeros((2, len(entries.origin)), bool)
    for covered, field in entries.counts:
        if field.meaning.role != "allele":
            has_count = has_stage if field.meaning.role in STAGES else has_total
            has_count[covered] |= ~field.column.map(is_missing, bool)
    return bool(has_stage.any() and (has_total & ~has_stage).sum() <= 0.02 * len(has_stage))


def _whole_numbers(column: Column) -> Array:
    """For a mere check on the stages, in which what cannot be read does no harm."""
    return column.map(lambda cell: float(cell) if cell.isdecimal() else np.nan, float)


def _cell_kind(field: Field, row: Kind, has_stages: bool, rules: Rules, record: Record) -> Kind:
    """What a cell counts, by its column and its row together."""
    stage = row.stage if field.meaning.role == "count" else field.meaning.role
    if not stage and not has_stages:
        stage = rules.unnamed_counts or ("adults" if row.marks & SEXES else "total")
        record.offer(UNNAMED_COUNTS, stage)
    marks = frozenset() if stage == "allele" else field.meaning.marks | row.marks
    return Kind(stage or "total", marks)


def _cell_name(field: Field, row_name: str) -> str:
    """A heading such as "count" adds nothing to what the row says."""
    if field.meaning.role == "allele":
        return field.column.heading
    if row_name and field.meaning.role == "count" and not field.meaning.marks:
        return row_name
    return f"{row_name} {field.column.heading}".strip()


def _cells_by_kind(
    entries: Entries, rows: EntryKinds, rules: Rules, record: Record
) -> dict[tuple[Kind, str], tuple[Array, Column]]:
    """For each kind and its name in the file, the entries that give it and their cells."""
    parts: dict[tuple[Kind, str], list[tuple[Array, Column]]] = defaultdict(list)
    has_stages = _has_stage_columns(entries)
    for covered, field in entries.counts:
        for code, (row, row_name) in enumerate(zip(rows.kinds, rows.names, strict=True)):
            if isinstance(row, Kind) and (chosen := rows.codes[covered] == code).any():
                key = _cell_kind(field, row, has_stages, rules, record), _cell_name(field, row_name)
                parts[key].append((covered[chosen], field.column.take(chosen)))
    return {
        key: (np.concatenate([at for at, _ in pieces]), joined([cells for _, cells in pieces]))
        for key, pieces in parts.items()
    }


def _slots(entries: Entries, rows: EntryKinds) -> Array:
    """Entries differ by their row's kind, or by their table's stage where each table has one."""
    stage_bits = np.zeros(len(rows.codes), int)
    for covered, field in entries.counts:
        if field.meaning.role in STAGES:
            stage_bits[covered] |= 1 << STAGES.index(field.meaning.role)
    lone_stage = np.where(np.isin(stage_bits, (1, 2, 4)), stage_bits, 0)
    return coded(coded(np.fromiter(rows.kinds, object, len(rows.kinds)))[rows.codes], lone_stage)


def read_counts(entries: Entries, rules: Rules, record: Record) -> Counts:
    rows = entry_kinds(entries, record)
    cells = _cells_by_kind(entries, rows, rules, record)
    kinds = list(dict.fromkeys(kind for kind, _ in cells))
    values = np.full((len(rows.codes), len(kinds)), np.nan)
    given, columns = np.zeros(values.shape, bool), np.zeros(values.shape, np.int16)
    for (kind, name), (covered, column) in cells.items():
        k = kinds.index(kind)
        if kind.stage == "total" and _totals_only_check(entries):
            values[covered, k] = _whole_numbers(column)
        else:
            values[covered, k] = _values(kind, name, column, rules, record)
        given[covered, k], columns[covered, k] = True, column.columns
    first_names = dict(reversed(list(cells)))
    names = [first_names[kind] for kind in kinds]
    has_dead = COUNTS_THE_DEAD in rows.kinds or "dead" in entries.table.left_out.values()
    return Counts(kinds, names, values, given, columns, _slots(entries, rows), has_dead)
