"""What looks wrong in a census that could be read."""

from collections.abc import Sequence

import numpy as np

from ....model.core.arithmetic import Array
from ....model.fitting.changes import to_apply
from ....model.fitting.cultures import Culture
from ..cells.meanings import is_lesser_summary, summary_of
from ..record import Record, all_quoted
from ..sheets import Column


def stacked(cultures: Sequence[Culture]) -> tuple[Array, Array, Array]:
    """For each census its culture, its week, and those counts that any census has."""
    culture = np.repeat(np.arange(len(cultures)), [len(c.week) for c in cultures])
    totals = [c.week * np.nan if c.total is None else c.total for c in cultures]
    counts = np.column_stack([np.concatenate([c.counts for c in cultures]), np.concatenate(totals)])
    return (
        culture,
        np.concatenate([c.week for c in cultures]),
        counts[:, np.isfinite(counts).any(axis=0)],
    )


def _remark_on_names(cultures: Sequence[Culture], record: Record) -> None:
    named = [
        c.name
        for c in cultures
        if summary_of(c.name) is not None or (len(c.name) > 1 and is_lesser_summary(c.name))
    ]
    if named:
        record.cautions.append(
            f"Read as cultures, but perhaps summaries to leave out: {all_quoted(named, 3)}."
        )


def _remark_on_twins(cultures: Sequence[Culture], record: Record) -> None:
    seen: dict[bytes, str] = {}
    twins = [
        c.name
        for c in cultures
        if (c.counts > 9).sum() > 8 and seen.setdefault(c.counts.tobytes(), c.name) != c.name
    ]
    if twins:
        record.cautions.append(f"Kept, but exactly like another culture: {all_quoted(twins, 3)}.")


def _remark_on_interventions(cultures: Sequence[Culture], record: Record) -> None:
    if any(len(to_apply(c)) < len(c.events) for c in cultures if c.events):
        record.notes.append(
            "Where a week with an intervention was counted twice, the second count is taken to "
            "show its effect on the stages already."
        )
    if any(np.isfinite(c.c_pa) for c in cultures):
        record.notes.append(
            "Where pupal cannibalism is given, it is taken as imposed, and those cultures’ "
            "adult deaths are fitted apart. The others are controls."
        )


def remark_on(cultures: Sequence[Culture], origin: Column, record: Record) -> None:
    """`origin` has a cell for each census."""
    sizes = np.array([len(c.week) for c in cultures])
    culture, week, counts = stacked(cultures)
    if missing := int(np.isnan(counts).sum()):
        record.notes.append(f"Missing counts: {missing:,}.")
    _remark_on_names(cultures, record)
    # Chance alone can repeat small counts, or a single one.
    same = (np.diff(counts, axis=0) == 0).all(axis=1) & (counts[1:] > 9).all(axis=1)
    copied = same & (np.diff(week) > 0) & (np.diff(culture) == 0) & (counts.shape[1] > 2)
    what = "Kept, but all its counts equal those of the census before, so the row may be a copy"
    record.point_out(what, origin, np.flatnonzero(copied) + 1)
    if np.median(sizes) > 3 or sizes.max() == 1 < len(sizes):
        what = "The only census of its culture, so perhaps a mistyped label"
        record.point_out(what, origin, np.flatnonzero(sizes[culture] == 1))
    _remark_on_twins(cultures, record)
    _remark_on_interventions(cultures, record)
