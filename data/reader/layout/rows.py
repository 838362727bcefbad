"""Which rows under a header hold counts, and why each of the others does not."""

import re
from collections.abc import Callable

import numpy as np

from ....model.core.arithmetic import Array
from ..cells.dates import is_time
from ..cells.meanings import is_lesser_summary, summary_of
from ..cells.numerals import has_number, is_missing, looks_numeric, says_something
from ..cells.vocabulary import words
from ..choices import SUMMARIES
from ..description import COUNTED, Rules, Table
from ..record import Record, rows_named
from ..sheets import Column, refusal
from .captions import title_in

_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]?$|\d)")  # But not #DIV/0! or #3.
_SUMMARY_OF = re.compile(
    r"\b(mean|average|avg|total|subtotal|sum)s?\W*$|^(mean|total|subtotal)\b", re.IGNORECASE
)
_HAS_WORD = re.compile(r"[^\W\d_]{2}|^\D+$")


def _any(columns: list[Column], test: Callable[[str], object], size: int) -> Array:
    found = np.zeros(size, bool)
    for column in columns:
        found |= column.map(test, bool)
    return found


def _summaries(
    labels: list[Column], captions: list[Column], timeless: Array, exempt: dict[Column, Array]
) -> Array:
    """Mean and "B3 Total" are summaries; so is SD, but only beside those."""
    found = np.zeros(len(timeless), bool)
    for column in labels + captions:
        of = {cell: summary_of(cell) for cell in column.distinct if _HAS_WORD.search(cell)}
        if not (of := {cell: rest for cell, rest in of.items() if rest is not None}):
            continue
        names = {" ".join(words(cell)) for other in labels for cell in other.distinct}
        sure = {
            cell
            for cell, rest in of.items()
            if not rest
            or rest in names
            or rest.partition(" ")[2] in names - {""}
            or (_SUMMARY_OF.search(cell) and len(of) <= len(column.distinct) / 2)
        }
        found |= column.map(sure.__contains__, bool) & ~exempt.get(column, np.False_)
        if column in labels:
            found |= column.map(of.__contains__, bool) & timeless
    lesser = _any(labels, lambda c: _HAS_WORD.search(c) and is_lesser_summary(c), len(found))
    found |= lesser & timeless
    if found.any() and lesser.any():
        # SE may be the south-east, unless it comes after a mean.
        could_lead = ~_any(labels, lambda cell: cell.casefold() == "se", len(found))
        at = np.arange(len(found))
        before = np.maximum.accumulate(np.where(lesser & ~found, 0, at))
        after = np.minimum.accumulate(np.where(lesser & ~found, at[-1], at)[::-1])[::-1]
        beside = found & ~timeless
        found |= lesser & (beside[before] | (beside[after] & could_lead))
    return found


def _check_lengths(table: Table, rows: Array, record: Record) -> None:
    sheet = table.block.sheet
    width = int(sheet.lengths[np.searchsorted(sheet.numbers, table.block.header)])
    width = max([width, *(i + 1 for i, heading in table.block.headings.items() if heading)])
    if (long := sheet.ids[rows, width:].any(axis=1)).any():
        at = rows[long.argmax()]
        raise refusal(
            f"Row {sheet.numbers[at]} has {sheet.lengths[at]} cells, but the header has {width}. "
            "If decimal commas split its numbers, save the file with semicolons."
        )
    if (short := rows[sheet.lengths[rows] <= max(table.having(*COUNTED))]).size:
        named = rows_named(sheet.numbers[short].tolist())
        record.cautions.append(
            f"Cells are lacking in {named}; the last counts were taken as missing."
        )


def sift(
    table: Table, captions: dict[str, Column], rules: Rules, record: Record
) -> tuple[Array, Array]:
    """Which of a block's rows to keep, and for each the subtitle that it stands under."""
    block, sheet, rows = table.block, table.block.sheet, table.block.rows
    size = len(rows)

    def columns(indices: list[int]) -> list[Column]:
        return [sheet.unmerged(i, rows, "") for i in indices]

    counts = [sheet.column(i, rows) for i in table.having(*COUNTED)]
    time = columns(table.having("time")[:1])
    texts = [i for i in table.having("") if not table.block.mostly(i, looks_numeric, 0.95)]
    first = [i for i in list(table.columns)[:1] if table.columns[i].role not in ("stage", "status")]
    named = table.having("culture", "treatment")
    indices = list(dict.fromkeys(first + named + texts[:3] + table.having("time")[:1]))
    labels = columns(indices)
    # "Average" or "media" is a level of the treatment if its rows name their own replicates.
    numbered = _any(
        columns(table.having("culture")[:1]),
        lambda c: has_number(c[-1:]) or (len(c) == 1 and c.isalpha()),
        size,
    )
    exempt = {labels[indices.index(i)]: numbered for i in table.having("treatment")}
    counted = _any(counts, has_number, size)
    timed = _any(
        time,
        lambda cell: (
            any(map(str.isdigit, cell)) and summary_of(cell) is None if not cell.isdigit() else True
        ),
        size,
    )
    acted = _any(columns(table.having("intervention")), says_something, size)
    left = np.ones(size, bool)

    def skip(found: Array, why: str, doubtful: bool = False) -> None:
        record.skip(sheet, rows[found & left], why, doubtful=doubtful)
        left[found] = False

    if block.beside:
        left &= sheet.ids[rows][:, list(table.columns)].any(axis=1)
    subtitles = np.full(size, "", object)
    few = (sheet.ids[rows] > 0).sum(axis=1) <= 2
    for i in np.flatnonzero(few & ~_any(time, looks_numeric, size) | few & ~counted):
        subtitles[i] = title_in(sheet.row(rows[i])) if not counted[i] or not timed[i] else ""
    if len(counts) == 1:
        subtitles[counted] = ""
    subtitles[acted] = ""
    if 0 not in named:
        skip(sheet.column(0, rows).map(_COMMENT.match, bool), "is a comment")
    skip(subtitles != "", "is a title or a note")
    titles = [
        caption
        for name, caption in captions.items()
        if len(caption.distinct) > 1 or name.startswith("band")
    ]
    summary = _summaries(labels, titles, ~timed if time else np.zeros(size, bool), exempt)
    like_cultures = (summary & left & counted & (timed | (not time))).any()
    if like_cultures:
        record.offer(SUMMARIES, rules.summaries)
    if like_cultures and rules.summaries == "keep":
        summary &= ~timed & bool(time)
    skip(summary, "is a summary of other rows")
    # A census with no counts is kept, as it may carry the time or label of the rows beneath.
    is_sparse = not time or (time[0].cells == "").mean() > 0.3
    filled = _any(time, is_time, size)
    if is_sparse:
        filled |= ~few & ~_any(counts + time, lambda cell: not is_missing(cell), size)
        filled |= _any(counts, lambda cell: cell and is_missing(cell), size)
    skip(~counted & ~filled & ~acted, "has no counts")
    described = columns(
        table.having("time", "culture", "treatment", "stage", "status", "phase") + texts
    )
    nameless = ~_any(described, bool, size) & bool(described)
    if is_sparse:
        nameless &= ~_any(columns(table.having("")), bool, size)
    if len(described) < 2:
        nameless[:-1] = False
    skip(nameless & ~acted, "has numbers but no time or name, like a row of totals", doubtful=True)
    if not sheet.name and not block.beside and left.any():
        _check_lengths(table, rows[left], record)
    if record.marks.shows(sheet.name):
        record.marks.counted.update(sheet.numbers[rows[left]].tolist())
    above = np.maximum.accumulate(np.where(subtitles != "", np.arange(size), 0))
    return left, subtitles[above]


def filled_down(column: Column, record: Record, *, least: float = 1 / 3) -> Column | None:
    """A label on the first row of its block alone holds for the block. None for any other gap."""
    empty = column.map(lambda cell: cell in ("", '"', "〃"), bool)
    if not empty.any():
        return column
    again = (column.cells[1:] == column.cells[:-1]) & ~empty[1:]
    if empty[0] or again.any() or empty.mean() < least:
        return None
    record.notes.append(f"Empty cells under “{column.heading[:40]}” take the value above them.")
    return column.holding(
        column.cells[np.maximum.accumulate(np.where(empty, 0, np.arange(len(empty))))]
    )
