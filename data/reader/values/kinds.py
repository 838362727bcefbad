"""What each entry counts, by its cells in the columns of stage and status."""

from typing import NamedTuple

import numpy as np

from ....model.core.arithmetic import Array
from ....model.core.options import quoted
from ..cells.meanings import Meaning, lettered_marks, meaning, status_mark, with_mark
from ..cells.vocabulary import STAGES
from ..layout.entries import Entries
from ..record import Record, rows_named
from ..sheets import Column, coded, firsts, refusal

COUNTS_THE_DEAD = "counts the dead"
SEXES = frozenset({"male", "female"})
_MOST_KINDS = 500


class Kind(NamedTuple):
    stage: str
    """Or total, or allele."""
    marks: frozenset[str] = frozenset()


class EntryKinds(NamedTuple):
    codes: Array
    """For each entry, its place in the two lists."""
    kinds: list[Kind | str]
    """Text says why such entries are skipped. The stage is empty where no column gives one."""
    names: list[str]
    """What the file calls each."""


def _kind(
    stage: str | None, statuses: list[tuple[str, str]], lettered: dict[tuple[str, str], str]
) -> Kind | str:
    """What a row's stage and status say; or else why the row is skipped."""
    meant = Meaning() if stage is None else with_mark(meaning(stage), lettered)
    marks = set(meant.marks)
    for heading, cell in statuses:
        if (mark := status_mark(heading, cell)) is None:
            return f"has the status {quoted(cell)}, which we do not know"
        marks |= {mark} - {""}
    if marks & {"dead", "tot"}:
        return COUNTS_THE_DEAD
    if stage is not None and (meant.label or meant.role not in (*STAGES, "allele", "count")):
        return f"counts {quoted(stage)}, which is no stage of the model"
    if meant.role == "count":
        return Kind("adults" if marks & SEXES else "total", frozenset(marks))
    return Kind(meant.role, frozenset(marks))


def _skip(column: Column, why: str, record: Record) -> None:
    remarks = record.skips if why == COUNTS_THE_DEAD else record.cautions
    for sheet in dict.fromkeys(column.sheets.tolist()):
        rows = np.unique(column.rows[column.sheets == sheet]).tolist()
        remarks.append(f"Skipped as it {why}: {rows_named(rows, sheet)}.")
        if record.marks.shows(sheet):
            record.marks.rows |= dict.fromkeys(rows, ("skipped", why))


def entry_kinds(entries: Entries, record: Record) -> EntryKinds:
    stage = next((field.column for field in entries.having("stage")), None)
    statuses = [field.column for field in entries.having("status")]
    if stage is not None and "" in stage.distinct:
        raise stage.bad(stage.find(""), "leaves it unclear what that row counts")
    columns = ([] if stage is None else [stage]) + statuses
    codes = coded(np.zeros(len(entries.origin), int), *(column.codes for column in columns))
    if len(examples := firsts(codes)) > _MOST_KINDS:
        raise refusal(f"The stage and status columns hold more than {_MOST_KINDS} kinds of count.")
    lettered = lettered_marks([] if stage is None else list(map(meaning, stage.distinct)))
    kinds = [
        _kind(
            None if stage is None else stage.cells[i],
            [(status.heading, status.cells[i]) for status in statuses],
            lettered,
        )
        for i in examples
    ]
    for why in dict.fromkeys(kind for kind in kinds if isinstance(kind, str)):
        is_skipped = np.array([kind == why for kind in kinds])[codes]
        _skip(entries.origin.take(is_skipped), why, record)
    names = [" ".join(filter(None, (column.cells[i] for column in columns))) for i in examples]
    return EntryKinds(codes, kinds, names)
