"""What looks wrong in a census that could be read."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ....model.core.arithmetic import Array
from ....model.fitting.changes import to_apply
from ....model.fitting.cultures import Culture
from ..cells.meanings import is_lesser_summary, summary_of
from ..choices import SUMMARIES
from ..description import Rules
from ..record import Record, Support, all_quoted
from ..sheets import Column


def _stacked(cultures: Sequence[Culture]) -> tuple[Array, Array, Array]:
    """For each census its culture, its week, and those counts that any census has."""
    culture = np.repeat(np.arange(len(cultures)), [len(c.week) for c in cultures])
    totals = [c.week * np.nan if c.total is None else c.total for c in cultures]
    counts = np.column_stack([np.concatenate([c.counts for c in cultures]), np.concatenate(totals)])
    return (
        culture,
        np.concatenate([c.week for c in cultures]),
        counts[:, np.isfinite(counts).any(axis=0)],
    )


def summaries_by_value(cultures: Sequence[Culture]) -> list[str]:
    """Cultures that are statistics of the others, by their values, and are not named like them."""
    forms = [
        re.sub(
            r"[0-9]+",
            "0",
            re.sub(r"[A-Za-z]{2,}", "a", re.sub(r"\b[A-Za-z](?![A-Za-z])", "A", c.name)),
        )
        for c in cultures
    ]
    alike = Counter(forms)
    if len(cultures) < 3 or len(alike) == 1:
        return []
    culture, week, counts = _stacked(cultures)
    if not counts.size:
        return []
    frame = pd.DataFrame(counts).groupby(week)
    total, number = frame.transform("sum").to_numpy(), frame.transform("count").to_numpy()
    varied = (frame.transform("std").to_numpy() > 2) & (number > 2)
    agrees = (np.abs(total / np.maximum(number, 1) - counts) < 0.6) | (total == 2 * counts)
    tested = np.bincount(culture, (varied & np.isfinite(counts)).sum(axis=1))
    passed = np.bincount(culture, (varied & agrees).sum(axis=1))
    kin = np.array([alike[form] for form in forms])
    is_derived = (tested > 5) & (passed == tested) & (kin == 1)
    # Among whole beetles, a series of fractions is a mean or a spread.
    fractions = np.bincount(culture, (counts % 1 > 0).sum(axis=1))
    is_occupied = np.bincount(culture, (counts > 0).sum(axis=1)) > 0
    if (is_occupied & (fractions == 0)).sum() > is_occupied.sum() / 2:
        given = np.bincount(culture, np.isfinite(counts).sum(axis=1))
        is_derived |= (given > 5) & (fractions > given / 2) & (kin < len(cultures) / 2)
    return [cultures[i].name for i in np.flatnonzero(is_derived).tolist()]


def without_summaries(
    cultures: list[Culture], origin: Column, exempt: set[str], rules: Rules, record: Record
) -> tuple[list[Culture], Column]:
    """Numbers alone only raise the question: a culture is left out for them if its owner says so."""
    suspects = [name for name in summaries_by_value(cultures) if name not in exempt]
    if not suspects:
        return cultures, origin
    finding = f"{all_quoted(suspects)} looks like a mean, a sum or a spread of the others"
    record.propose(
        SUMMARIES, rules.summaries, Support.ASSUMED, f"Kept as a culture, but {finding}.", "skip"
    )
    if rules.summaries != "skip":
        return cultures, origin
    is_left_out = np.repeat([c.name in suspects for c in cultures], [len(c.week) for c in cultures])
    record.point_out(f"Left out, as {finding}", origin, np.flatnonzero(is_left_out))
    return [c for c in cultures if c.name not in suspects], origin.take(~is_left_out)


def remark_on(cultures: Sequence[Culture], origin: Column, record: Record) -> None:
    """`origin` has a cell for each census."""
    sizes = np.array([len(c.week) for c in cultures])
    culture, week, counts = _stacked(cultures)
    if missing := int(np.isnan(counts).sum()):
        record.notes.append(f"Missing counts: {missing:,}.")
    if (counts % 1 > 0).any():
        record.notes.append("Some counts are not whole numbers.")
    named = [
        c.name
        for c in cultures
        if summary_of(c.name) is not None or (len(c.name) > 1 and is_lesser_summary(c.name))
    ]
    if named:
        record.cautions.append(
            f"Read as cultures, but perhaps summaries to leave out: {all_quoted(named, 3)}."
        )
    # Chance alone can repeat small counts, or a single one.
    same = (np.diff(counts, axis=0) == 0).all(axis=1) & (counts[1:] > 9).all(axis=1)
    copied = same & (np.diff(week) > 0) & (np.diff(culture) == 0) & (counts.shape[1] > 2)
    what = "Kept, but all its counts equal those of the census before, so the row may be a copy"
    record.point_out(what, origin, np.flatnonzero(copied) + 1)
    if np.median(sizes) > 3 or sizes.max() == 1 < len(sizes):
        what = "The only census of its culture, so perhaps a mistyped label"
        record.point_out(what, origin, np.flatnonzero(sizes[culture] == 1))
    seen: dict[bytes, str] = {}
    twins = [
        c.name
        for c in cultures
        if (c.counts > 9).sum() > 8 and seen.setdefault(c.counts.tobytes(), c.name) != c.name
    ]
    if twins:
        record.cautions.append(f"Kept, but exactly like another culture: {all_quoted(twins, 3)}.")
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
