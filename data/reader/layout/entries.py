"""All the tables that are read, as one list of entries."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ....model.core.arithmetic import Array
from ..cells.meanings import Meaning
from ..cells.vocabulary import STAGES
from ..description import Rules, Table
from ..record import Record, all_quoted
from ..sheets import Column, joined, letter, refusal, too_many_rows
from .melting import MOST_ENTRIES, Field, Fields, melted

_TIME = ("time", 1)


@dataclass(frozen=True, eq=False)
class Entries:
    fields: list[Field]
    """What describes an entry: its time, labels, stage and so on."""
    counts: list[tuple[Array, Field]]
    """Each with the entries that it covers."""
    origin: Column
    table: Table
    """The first, whose columns the owner's choices name."""

    def having(self, *roles: str) -> list[Field]:
        """The surest first."""
        fields = [field for field in self.fields if field.meaning.role in roles]
        return sorted(fields, key=lambda field: field.meaning.rank)


class _Piece(NamedTuple):
    table: Table
    fields: Fields
    counts: list[Field]

    @property
    def shape(self) -> object:
        time = self.fields.get(_TIME)
        return (
            time and time.meaning.unit,
            ("culture", 1) in self.fields,
            ("stage", 1) in self.fields,
        )


def _remark_on_left_out(tables: list[Table], record: Record) -> None:
    headings = defaultdict(list)
    for table in tables:
        for i in table.having("ignore"):
            why = table.left_out.get(i)
            if table.heading(i) or table.block.samples[i]:
                kind = why if why in ("dead", "not counted") else ""
                headings[kind].append(table.heading(i) or f"column {letter(i)}")
    if headings["dead"]:
        record.notes.append(f"The dead are left out: {all_quoted(headings['dead'])}.")
    if headings["not counted"]:
        record.cautions.append(f"Not counted in any stage: {all_quoted(headings['not counted'])}.")
    if headings[""]:
        record.notes.append(f"Columns left out: {all_quoted(headings[''], 12)}.")


def _remark_on_other_shape(table: Table, record: Record) -> None:
    block = table.block
    if block.beside:
        headings = all_quoted([heading for heading in block.headings.values() if heading])
        record.cautions.append(f"Left out, as it has another shape: the block headed {headings}.")
    else:
        record.skip(block.sheet, block.rows, "is in a table of another shape", doubtful=True)


def _stacked_fields(pieces: list[_Piece]) -> list[Field]:
    """A table that lacks one of them has blanks there."""
    origins = [piece.counts[0].column for piece in pieces]
    blanks = [
        replace(column, heading="", cells=np.broadcast_to(np.array("", object), len(column)))
        for column in origins
    ]
    fields: list[Field] = []
    for key in dict.fromkeys(key for piece in pieces for key in piece.fields):
        n, first = next((n, x.fields[key]) for n, x in enumerate(pieces) if key in x.fields)
        parts = [
            piece.fields[key].column if key in piece.fields else blank
            for piece, blank in zip(pieces, blanks, strict=True)
        ]
        source = f"{first.source} of table {n + 1}" if n and first.index >= 0 else first.source
        fields.append(replace(first, column=joined(parts), source=source))
    return fields


def _stacked_counts(pieces: list[_Piece]) -> list[tuple[Array, Field]]:
    starts = np.cumsum([0, *(len(piece.counts[0].column) for piece in pieces)])
    if starts[-1] > MOST_ENTRIES:
        raise too_many_rows()
    alike: dict[Meaning, list[tuple[Array, Field]]] = defaultdict(list)
    for n, piece in enumerate(pieces):
        for field in piece.counts:
            alike[field.meaning].append((np.arange(starts[n], starts[n + 1]), field))
    return [
        (
            np.concatenate([covered for covered, _ in parts]),
            replace(parts[0][1], column=joined([field.column for _, field in parts])),
        )
        for parts in alike.values()
    ]


def entries_of(tables: Sequence[Table], rules: Rules, record: Record) -> Entries:
    """Of the first table that has any, and of all the others of its shape."""
    pieces: list[_Piece] = []
    for table in (table for table in tables if len(table.block.rows)):
        has_counts = table.having(*STAGES, "count", "total")
        piece = _Piece(table, *melted(table, rules, record)) if has_counts else None
        if piece and not len(piece.counts[0].column):
            continue
        if piece and (not pieces or piece.shape == pieces[0].shape):
            pieces.append(piece)
        else:
            _remark_on_other_shape(table, record)
    if not pieces:
        where = (
            f"under the header in row {row}" if (row := tables[0].block.header) else "in the table"
        )
        raise refusal(f"There are no counts {where}.")
    if _TIME not in pieces[0].fields:
        question = (
            "No column is headed week, day, census, date or time, and no title gives the time."
        )
        raise record.refuse(record.offers["time_column"], question)
    counts = _stacked_counts(pieces)
    _remark_on_left_out([piece.table for piece in pieces], record)
    origin = joined([piece.counts[0].column for piece in pieces])
    return Entries(_stacked_fields(pieces), counts, origin, pieces[0].table)
