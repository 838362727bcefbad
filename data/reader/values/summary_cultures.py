"""Cultures whose numbers look like a mean, a sum or a spread of the others."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ....model.core.arithmetic import Array
from ....model.fitting.cultures import Culture
from ..cells.vocabulary import name_pattern
from ..choices import SUMMARIES
from ..description import Rules
from ..record import Record, Support, all_quoted
from ..sheets import Column
from .remarks import stacked


def _are_means_or_sums(culture: Array, week: Array, counts: Array) -> Array:
    """For each culture, whether it is the others' mean or sum wherever those differ."""
    by_week = pd.DataFrame(counts).groupby(week)
    total, number = by_week.transform("sum").to_numpy(), by_week.transform("count").to_numpy()
    varied = (by_week.transform("std").to_numpy() > 2) & (number > 2)
    agrees = (np.abs(total / np.maximum(number, 1) - counts) < 0.6) | (total == 2 * counts)
    tested = np.bincount(culture, (varied & np.isfinite(counts)).sum(axis=1))
    passed = np.bincount(culture, (varied & agrees).sum(axis=1))
    return np.asarray((tested > 5) & (passed == tested))


def _are_fractional(culture: Array, counts: Array) -> Array:
    """For each culture, whether it is mostly fractions, where most others are whole beetles."""
    fractions = np.bincount(culture, (counts % 1 > 0).sum(axis=1))
    given = np.bincount(culture, np.isfinite(counts).sum(axis=1))
    is_occupied = np.bincount(culture, (counts > 0).sum(axis=1)) > 0
    most_are_whole = (is_occupied & (fractions == 0)).sum() > is_occupied.sum() / 2
    return np.asarray(most_are_whole & (given > 5) & (fractions > given / 2))


def summaries_by_value(cultures: Sequence[Culture]) -> list[str]:
    """Cultures that are statistics of the others, by their values, and are not named like them."""
    patterns = [name_pattern(culture.name) for culture in cultures]
    sharing = Counter(patterns)
    if len(cultures) < 3 or len(sharing) == 1:
        return []
    culture, week, counts = stacked(cultures)
    if not counts.size:
        return []
    namesakes = np.array([sharing[pattern] for pattern in patterns])
    is_summary = _are_means_or_sums(culture, week, counts) & (namesakes == 1)
    is_summary |= _are_fractional(culture, counts) & (namesakes < len(cultures) / 2)
    return [cultures[i].name for i in np.flatnonzero(is_summary).tolist()]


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
