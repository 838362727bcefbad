"""The numbers of a table's entries, sorted by what was counted."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ....model.core.arithmetic import Array
from ....model.core.options import quoted
from ...census import LARGEST_COUNT
from ..cells.meanings import Meaning, lettered_marks, meaning, status_mark, with_mark
from ..cells.numerals import is_missing
from ..cells.vocabulary import STAGES, words
from ..choices import ODD_COUNTS, UNNAMED_COUNTS
from ..description import Rules
from ..layout.entries import Entries
from ..record import Record, Support, rows_named
from ..sheets import Column, coded, firsts, joined, refusal
from .numbers import fractions, numbers, within

_COUNTS_THE_DEAD = "counts the dead"
_CODE = re.compile(r"(9{3,9})([.,]0+)?")
_NEGATIVE_CODES = (-1, -9, -99, -999, -9999, -99999)


class Kind(NamedTuple):
    stage: str
    """Or total, or allele."""
    marks: frozenset[str] = frozenset()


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


def _described(
    stage: str | None, statuses: list[tuple[str, str]], lettered: dict[tuple[str, str], str]
) -> Kind | str:
    """What a row's stage and status say; or else why the row is skipped."""
    own = Meaning() if stage is None else with_mark(meaning(stage), lettered)
    marks = set(own.marks)
    for heading, cell in statuses:
        if (mark := status_mark(heading, cell)) is None:
            return f"has the status {quoted(cell)}, which we do not know"
        marks |= {mark} - {""}
    if marks & {"dead", "tot"}:
        return _COUNTS_THE_DEAD
    if stage is not None and (own.label or own.role not in (*STAGES, "allele", "count")):
        return f"counts {quoted(stage)}, which is no stage of the model"
    role = own.role
    if role == "count":
        role = "adults" if marks & {"male", "female"} else "total"
    return Kind(role, frozenset(marks))


def _skip(column: Column, why: str, record: Record) -> None:
    for name in dict.fromkeys(column.sheets.tolist()):
        rows = np.unique(column.rows[column.sheets == name]).tolist()
        said = record.skips if why == _COUNTS_THE_DEAD else record.cautions
        said.append(f"Skipped as it {why}: {rows_named(rows, name)}.")
        if record.marks.shows(name):
            record.marks.rows |= dict.fromkeys(rows, ("skipped", why))


def _row_kinds(entries: Entries, record: Record) -> tuple[Array, list[Kind | str], list[str]]:
    """A code for each entry, and for each code its kind and its name in the file."""
    stage = next((field.column for field in entries.having("stage")), None)
    statuses = [field.column for field in entries.having("status")]
    if stage is not None and "" in stage.distinct:
        raise stage.bad(stage.find(""), "leaves it unclear what that row counts")
    columns = ([] if stage is None else [stage]) + statuses
    codes = coded(np.zeros(len(entries.origin), int), *(column.codes for column in columns))
    if len(at := firsts(codes)) > 500:
        raise refusal("The stage and status columns hold more than 500 kinds of count.")
    lettered = lettered_marks([] if stage is None else list(map(meaning, stage.distinct)))
    kinds = [
        _described(
            None if stage is None else stage.cells[i],
            [(c.heading, c.cells[i]) for c in statuses],
            lettered,
        )
        for i in at
    ]
    for why in dict.fromkeys(kind for kind in kinds if isinstance(kind, str)):
        skipped = np.array([kind == why for kind in kinds])[codes]
        _skip(entries.origin.take(skipped), why, record)
    return codes, kinds, [" ".join(filter(None, (c.cells[i] for c in columns))) for i in at]


def _without_negative_codes(values: Array, column: Column, record: Record) -> Array:
    if not (is_code := np.isin(values, _NEGATIVE_CODES)).any():
        return values
    if ODD_COUNTS.name not in record.offers:
        record.offer(replace(ODD_COUNTS, labels={"missing": "A missing count"}), "")
    record.point_out("Taken as a code for a missing count", column, np.flatnonzero(is_code))
    return np.where(is_code, np.nan, values)


def _without_codes(values: Array, column: Column, rules: Rules, record: Record) -> Array:
    """A lab's code for a missing count is negative, or all nines and above the rest."""
    values = _without_negative_codes(values, column, record)
    is_nines = column.map(_CODE.fullmatch, bool)
    usual = np.fmax.reduce(values[~is_nines], initial=0)
    odd = np.flatnonzero(is_nines & (values > usual))
    if not (odd.size and usual):
        counted = np.sort(values[np.isfinite(values)])
        if len(counted) > 20:
            far_above = np.flatnonzero(values > 8 * max(counted[-3], 20))
            record.point_out("Kept, but far above the other counts", column, far_above)
        return values
    record.offer(ODD_COUNTS, rules.odd_counts)
    if rules.odd_counts == "missing":
        record.point_out("Taken as a code for a missing count", column, odd)
        values[odd] = np.nan
        return values
    remark = record.pointing("Kept as a count, but like a code for a missing one", column, odd)
    if values[odd].max() > 2 * usual and not (
        record.chosen(ODD_COUNTS) or ODD_COUNTS.name in record.guesses
    ):
        reason = f"{remark} The other counts reach only {usual:,.0f}."
        record.propose(ODD_COUNTS, rules.odd_counts, Support.ASSUMED, reason, "missing")
    else:
        record.cautions.append(remark)
    return values


def _values(kind: Kind, name: str, column: Column, rules: Rules, record: Record) -> Array:
    if kind.stage != "allele":
        values = _without_codes(numbers(column, rules, record), column, rules, record)
        return within(values, column, 0, LARGEST_COUNT)
    values = within(fractions(column, rules, record), column, 0, 1)
    if "cos" not in words(name):
        return values
    record.notes.append(f"{quoted(name)} is the cos allele, so the + allele is 1 minus that.")
    return 1 - values


def read_counts(entries: Entries, rules: Rules, record: Record) -> Counts:
    codes, described, said = _row_kinds(entries, record)
    size, has_stages = len(codes), any(f.meaning.role in STAGES for _, f in entries.counts)
    parts: dict[tuple[Kind, str], list[tuple[Array, Column]]] = {}
    stages_given = np.zeros(size, int)
    for covered, field in entries.counts:
        own = field.meaning
        if own.role in STAGES:
            stages_given[covered] |= 1 << STAGES.index(own.role)
        for code, row in enumerate(described):
            if isinstance(row, str) or not (chosen := codes[covered] == code).any():
                continue
            stage = own.role if own.role != "count" else row.stage
            if not stage:
                sexed = row.marks & {"male", "female"}
                stage = (
                    "total"
                    if has_stages
                    else rules.unnamed_counts or ("adults" if sexed else "total")
                )
                if not has_stages:
                    record.offer(UNNAMED_COUNTS, stage)
            kind = Kind(stage, frozenset() if stage == "allele" else own.marks | row.marks)
            heading = field.column.heading * (
                own.role != "count" or bool(own.marks) or not said[code]
            )
            name = f"{said[code]} {heading}".strip() if own.role != "allele" else heading
            parts.setdefault((kind, name), []).append((covered[chosen], field.column.take(chosen)))
    names = dict(reversed(list(parts)))
    kinds = list(dict.fromkeys(kind for kind, _ in parts))
    values = np.full((size, len(kinds)), np.nan)
    given, columns = np.zeros(values.shape, bool), np.zeros(values.shape, np.int16)
    for (kind, name), own_parts in parts.items():
        covered = np.concatenate([at for at, _ in own_parts])
        column, k = joined([column for _, column in own_parts]), kinds.index(kind)
        if (
            kind.stage == "total"
            and has_stages
            and entries.having("time")
            and _is_beside_stages(entries)
        ):
            # It is only a check on the stages, so what cannot be read in it does no harm.
            column = column.holding(column.map(lambda cell: cell if cell.isdecimal() else ""))
            values[covered, k] = column.map(lambda cell: float(cell or "nan"), float)
        else:
            values[covered, k] = _values(kind, name, column, rules, record)
        given[covered, k], columns[covered, k] = True, column.columns
    slots = coded(np.fromiter(described, object, len(described)))[codes]
    lone_stage = np.where(np.isin(stages_given, (1, 2, 4)), stages_given, 0)
    has_dead = "counts the dead" in described or "dead" in entries.table.left_out.values()
    return Counts(
        kinds, [names[k] for k in kinds], values, given, columns, coded(slots, lone_stage), has_dead
    )


def _is_beside_stages(entries: Entries) -> bool:
    """Whether the table has stages, and its totals are never a culture's only count."""
    counted = np.zeros(len(entries.origin), bool)
    totalled = counted.copy()
    for covered, field in entries.counts:
        filled = ~field.column.map(is_missing, bool)
        if field.meaning.role != "allele":
            (counted if field.meaning.role in STAGES else totalled)[covered] |= filled
    return bool(counted.any()) and (totalled & ~counted).sum() <= 0.02 * len(counted)
