"""Rows whose labels say that they summarise others: Mean, "B3 Total", or SD beside those."""

import re

import numpy as np

from ....model.core.arithmetic import Array
from ..cells.meanings import is_lesser_summary, summary_of
from ..cells.vocabulary import words
from ..sheets import Column, any_cell

_SUMMARY_OF = re.compile(
    r"\b(mean|average|avg|total|subtotal|sum)s?\W*$|^(mean|total|subtotal)\b", re.IGNORECASE
)
_HAS_WORD = re.compile(r"[^\W\d_]{2}|^\D+$")


def _subjects(column: Column) -> dict[str, str]:
    """What each cell that names a statistic is a summary of; empty if it is of everything."""
    subjects = {cell: summary_of(cell) for cell in column.distinct if _HAS_WORD.search(cell)}
    return {cell: subject for cell, subject in subjects.items() if subject is not None}


def _sure_summaries(column: Column, subjects: dict[str, str], labels: list[Column]) -> set[str]:
    """Those of everything or of another label, or worded plainly and few in their column."""
    names = {" ".join(words(cell)) for label in labels for cell in label.distinct} - {""}
    are_few = len(subjects) <= len(column.distinct) / 2
    return {
        cell
        for cell, subject in subjects.items()
        if not subject
        or subject in names
        or subject.partition(" ")[2] in names
        or (are_few and _SUMMARY_OF.search(cell))
    }


def _with_spreads(is_summary: Array, labels: list[Column], timeless: Array) -> Array:
    """SD, SE and n are also names, so they count only with no time, or beside a summary."""
    size = len(is_summary)
    is_spread = any_cell(labels, lambda c: _HAS_WORD.search(c) and is_lesser_summary(c), size)
    is_summary = is_summary | (is_spread & timeless)
    if not (is_summary.any() and is_spread.any()):
        return is_summary
    # SE may be the south-east, unless it comes after a mean.
    could_lead = ~any_cell(labels, lambda cell: cell.casefold() == "se", size)
    row, is_undecided = np.arange(size), is_spread & ~is_summary
    above = np.maximum.accumulate(np.where(is_undecided, 0, row))
    below = np.minimum.accumulate(np.where(is_undecided, size - 1, row)[::-1])[::-1]
    is_timed_summary = is_summary & ~timeless
    is_beside = is_timed_summary[above] | (is_timed_summary[below] & could_lead)
    return np.asarray(is_summary | (is_spread & is_beside))


def summary_rows(
    labels: list[Column], titles: list[Column], timeless: Array, exempt: dict[Column, Array]
) -> Array:
    """`exempt` has, for some labels, the rows in which they are names whatever they say."""
    is_summary = np.zeros(len(timeless), bool)
    for column in labels + titles:
        if not (subjects := _subjects(column)):
            continue
        sure = _sure_summaries(column, subjects, labels)
        is_summary |= column.map(sure.__contains__, bool) & ~exempt.get(column, np.False_)
        if column in labels:
            is_summary |= column.map(subjects.__contains__, bool) & timeless
    return _with_spreads(is_summary, labels, timeless)
