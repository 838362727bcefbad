"""Which rows under a header hold counts, and why each of the others does not."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from propcache.api import cached_property

from ....model.core.arithmetic import Array
from ..cells.dates import is_time
from ..cells.meanings import summary_of
from ..cells.numerals import has_number, is_missing, looks_numeric, says_something
from ..cells.vocabulary import name_pattern
from ..choices import SUMMARIES
from ..description import COUNTED, Rules, Table
from ..record import Record, rows_named
from ..sheets import Column, any_cell, coded, last_where, refusal
from .captions import title_in
from .summary_rows import summary_rows

_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]?$|\d)")  # But not #DIV/0! or #3.
_DESCRIBING_ROLES = ("time", "culture", "treatment", "stage", "status", "phase")


def _could_be_time(cell: str) -> bool:
    return cell.isdigit() or (any(map(str.isdigit, cell)) and summary_of(cell) is None)


def _names_replicate(cell: str) -> bool:
    return has_number(cell[-1:]) or (len(cell) == 1 and cell.isalpha())


@dataclass(frozen=True, eq=False)
class _Rows:
    """What the rows of a table hold. Each array has a value for each row."""

    table: Table

    @property
    def size(self) -> int:
        return len(self.table.block.rows)

    def _columns(self, indices: list[int]) -> list[Column]:
        block = self.table.block
        return [block.sheet.unmerged(i, block.rows, "") for i in indices]

    def _any(self, columns: list[Column], test: Callable[[str], object]) -> Array:
        return any_cell(columns, test, self.size)

    @cached_property
    def counts(self) -> list[Column]:
        block = self.table.block
        return [block.sheet.column(i, block.rows) for i in self.table.having(*COUNTED)]

    @cached_property
    def time(self) -> list[Column]:
        """Its column, or none where the times are in headings or titles."""
        return self._columns(self.table.having("time")[:1])

    @cached_property
    def _text_columns(self) -> list[int]:
        table = self.table
        return [i for i in table.having("") if not table.block.mostly(i, looks_numeric, 0.95)]

    @cached_property
    def has_count(self) -> Array:
        return self._any(self.counts, has_number)

    @cached_property
    def has_time(self) -> Array:
        return self._any(self.time, _could_be_time)

    @cached_property
    def lacks_time(self) -> Array:
        """Never, where the times are not in a column."""
        return ~self.has_time & bool(self.time)

    @cached_property
    def is_census(self) -> Array:
        return np.asarray(self.has_count & ~self.lacks_time)

    @cached_property
    def has_intervention(self) -> Array:
        return self._any(self._columns(self.table.having("intervention")), says_something)

    @cached_property
    def _has_few_cells(self) -> Array:
        block = self.table.block
        return np.asarray((block.sheet.ids[block.rows] > 0).sum(axis=1) <= 2)

    @cached_property
    def _are_times_sparse(self) -> bool:
        return not self.time or bool((self.time[0].cells == "").mean() > 0.3)

    def in_block(self) -> Array:
        """Beside a longer block, some rows have no cell in this one."""
        block = self.table.block
        if not block.beside:
            return np.ones(self.size, bool)
        return np.asarray(block.sheet.ids[block.rows][:, list(self.table.columns)].any(axis=1))

    def comments(self) -> Array:
        """Where most rows of counts begin with #, that is how the lab writes its labels."""
        block = self.table.block
        if 0 in self.table.having("culture", "treatment"):
            return np.zeros(self.size, bool)
        has_sign = block.sheet.column(0, block.rows).map(_COMMENT.match, bool)
        are_labels = (has_sign & self.is_census).sum() > 0.9 * self.is_census.sum()
        return has_sign & ~self.is_census if are_labels else has_sign

    def subtitles(self) -> Array:
        """The text of each row that is a title or a note."""
        block, texts = self.table.block, np.full(self.size, "", object)
        if not self._has_few_cells.any():
            return texts
        is_data = self.has_count & (self.has_time | self._any(self.time, looks_numeric))
        is_data |= self.has_intervention | (self.has_count & (len(self.counts) == 1))
        for i in np.flatnonzero(self._has_few_cells & ~is_data):
            texts[i] = title_in(block.sheet.row(block.rows[i]))
        return texts

    def _summaries_by(self, indices: list[int], captions: dict[str, Column]) -> Array:
        table = self.table
        labels = dict(zip(indices, self._columns(indices), strict=True))
        # "Average" or "media" is a level of the treatment if its rows name their own replicates.
        has_replicate = self._any(
            [labels[i] for i in table.having("culture")[:1]], _names_replicate
        )
        exempt = {labels[i]: has_replicate for i in table.having("treatment")}
        titles = [
            caption
            for kind, caption in captions.items()
            if len(caption.distinct) > 1 or kind.startswith("band")
        ]
        return summary_rows(list(labels.values()), titles, self.lacks_time, exempt)

    def _stand_alone(self, is_suspect: Array) -> Array:
        """Rows that give a census that no sure row gives, of a culture named like the others."""
        culture = self._columns(self.table.having("culture")[:1])[0]
        census = coded(*(c.codes for c in self._columns(self.table.having(*_DESCRIBING_ROLES))))
        pattern = coded(culture.map(name_pattern))
        is_sure = self.is_census & ~is_suspect
        is_known = np.isin(culture.codes, culture.codes[is_sure]) | (not is_sure.any())
        is_alike = np.isin(pattern, pattern[is_sure]) & culture.map(_names_replicate, bool)
        return np.asarray(~np.isin(census, census[is_sure]) & (is_known | is_alike))

    def summaries(self, captions: dict[str, Column]) -> tuple[Array, Array]:
        """The sure ones; and those that name a culture and a time, like any row of counts.

        A word in a column that names no culture does not drop a census that is given only there,
        nor any at all if the owner has set that column aside.
        """
        table = self.table
        naming = table.having("culture", "treatment") + table.having("time")[:1]
        first = [i for i in list(table.columns)[:1] if i not in table.having("stage", "status")]
        others = [i for i in dict.fromkeys(first + self._text_columns[:3]) if i not in naming]
        is_summary = self._summaries_by(others + naming, captions)
        if not (others and is_summary.any() and table.having("culture")):
            return is_summary, np.zeros(self.size, bool)
        is_named = ~self._any(self._columns(table.having("culture")), is_missing)
        is_doubtful = is_summary & self.is_census & is_named & ~self._summaries_by(naming, captions)
        heeded = self._summaries_by([*filter(table.is_guessed, others), *naming], captions)
        return is_summary & ~is_doubtful, is_doubtful & heeded & ~self._stand_alone(is_summary)

    def without_counts(self) -> Array:
        """A census with no counts is kept, as it may carry the time or label of the rows beneath."""
        if self.has_count.all():
            return ~self.has_count
        is_placeholder = self._any(self.time, is_time)
        if self._are_times_sparse:
            has_value = self._any(self.counts + self.time, lambda cell: not is_missing(cell))
            is_placeholder |= ~self._has_few_cells & ~has_value
            is_placeholder |= self._any(self.counts, lambda cell: cell and is_missing(cell))
        return np.asarray(~self.has_count & ~is_placeholder & ~self.has_intervention)

    def nameless(self) -> Array:
        """With only one column to describe a row, a gap in it is a total only in the last."""
        describing = self._columns(self.table.having(*_DESCRIBING_ROLES) + self._text_columns)
        is_nameless = ~self._any(describing, bool) & bool(describing)
        if self._are_times_sparse:
            is_nameless &= ~self._any(self._columns(self.table.having("")), bool)
        if len(describing) < 2:
            is_nameless[:-1] = False
        return np.asarray(is_nameless & ~self.has_intervention)


def _remark_on_long_rows(table: Table, rows: Array, record: Record) -> None:
    """With no header to measure them by, rows are held against one another."""
    sheet = table.block.sheet
    lengths = sheet.lengths[rows]
    width = max([lengths.min(), *(i + 1 for i in table.columns if not table.is_guessed(i))])
    if (long := rows[lengths > width]).size:
        record.cautions.append(
            f"There are more cells in {rows_named(sheet.numbers[long].tolist())} than elsewhere. "
            "If a comma or a space split a number, the cells after it were misread."
        )


def _check_lengths(table: Table, rows: Array, record: Record) -> None:
    sheet = table.block.sheet
    if not table.block.header:
        _remark_on_long_rows(table, rows, record)
    width = int(sheet.lengths[np.searchsorted(sheet.numbers, table.block.header)])
    # The owner may account for a column that the header lacks.
    known = [i for i, heading in table.block.headings.items() if heading or not table.is_guessed(i)]
    width = max([width, *(i + 1 for i in known)]) if table.block.header else sheet.width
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


def _summaries_to_skip(
    rows: _Rows, captions: dict[str, Column], kept: Array, rules: Rules, record: Record
) -> tuple[Array, Array]:
    """Those that have a time and counts could be cultures, and are if the owner says so."""
    sure, doubtful = rows.summaries(captions)
    if ((sure | doubtful) & kept & rows.is_census).any():
        record.offer(SUMMARIES, rules.summaries)
        if rules.summaries == "keep":
            return sure & rows.lacks_time, doubtful & rows.lacks_time
    return sure, doubtful


def sift(
    table: Table, captions: dict[str, Column], rules: Rules, record: Record
) -> tuple[Array, Array]:
    """Which of a block's rows to keep, and for each the subtitle that it stands under."""
    block, sheet, rows = table.block, table.block.sheet, _Rows(table)
    kept, subtitles = rows.in_block(), rows.subtitles()

    def skip(unwanted: Array, why: str, doubtful: bool = False) -> None:
        record.skip(sheet, block.rows[unwanted & kept], why, doubtful=doubtful)
        kept[unwanted] = False

    comments = rows.comments()
    skip(comments & rows.is_census, "begins with #, like a comment, but has counts", doubtful=True)
    skip(comments, "is a comment")
    skip(subtitles != "", "is a title or a note")
    sure, doubtful = _summaries_to_skip(rows, captions, kept, rules, record)
    skip(sure, "is a summary of other rows")
    skip(doubtful, "is labelled like a summary, though it names a culture", doubtful=True)
    skip(rows.without_counts(), "has no counts")
    skip(rows.nameless(), "has numbers but no time or name, like a row of totals", doubtful=True)
    if not sheet.name and not block.beside and kept.any():
        _check_lengths(table, block.rows[kept], record)
    if record.marks.shows(sheet.name):
        record.marks.counted.update(sheet.numbers[block.rows[kept]].tolist())
    return kept, subtitles[last_where(subtitles != "")]
