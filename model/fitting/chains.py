"""Censuses laid out two weeks apart, with a blank wherever nothing was counted."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from ..arithmetic import Array
from .cultures import STEP_WEEKS, Culture, steps_later

LONGEST_GAP = 13
"""In steps. After a longer gap a culture starts afresh."""
LONGEST_RUN = 200
"""Steps without a complete census, after which the filter starts afresh."""
_IN_A_BLOCK = 1000  # Segments. More would outgrow the processor's cache.


@dataclass(frozen=True, eq=False)
class Chains:
    """One entry a step, along the last axis. Each follows the one before unless it is `first`."""

    counts: Array
    week: Array
    culture: Array
    c_pa: Array
    first: Array

    def take(self, kept: Array) -> "Chains":
        return Chains(*(getattr(self, field.name)[..., kept] for field in fields(self)))

    @cached_property
    def counted(self) -> Array:
        return np.asarray(np.isfinite(self.counts))

    @cached_property
    def complete(self) -> Array:
        return np.asarray(self.counted.all(axis=0))

    @cached_property
    def forecast(self) -> Array:
        """The counts that the likelihood is of: all but those that start a chain."""
        return np.asarray(self.counted & ~self.first)

    @property
    def steps(self) -> int:
        return int((~self.first).sum())

    def _layers(self, starts: Array, ends: Array) -> list[Array]:
        order = np.argsort(starts - ends, kind="stable")
        starts, lengths = starts[order], (ends - starts)[order]
        reaching = np.searchsorted(-lengths, -np.arange(lengths[0] + 1), side="right")
        return [starts[:count] + depth for depth, count in enumerate(reaching)]

    @cached_property
    def whole(self) -> list[Array]:
        """The entries at each depth of the chains. Longer chains come first."""
        starts = np.flatnonzero(self.first)
        return self._layers(starts, np.append(starts[1:], len(self.first)) - 1)

    @cached_property
    def segments(self) -> list[list[Array]]:
        """As `whole`, but cut at complete censuses, since what follows one ignores its past.

        Single steps from a known state have blocks of their own, which need no sigma points.
        """
        last = np.append(self.first[1:], True)
        starts = np.flatnonzero((self.first | self.complete) & ~last)
        ends = np.flatnonzero((last | self.complete) & ~self.first)
        plain = (ends - starts == 1) & self.complete[starts]
        kinds = [np.flatnonzero(kind) for kind in (plain, ~plain) if kind.any()]
        blocks = (
            part for own in kinds for part in np.array_split(own, -(-len(own) // _IN_A_BLOCK))
        )
        return [self._layers(starts[block], ends[block]) for block in blocks]


def _links(culture: Culture, usable: Array, longest: int) -> dict[int, tuple[int, int]]:
    """For a row, the next one that is a whole number of steps later, and that number."""
    rows = np.flatnonzero(usable)
    repeats = np.cumsum(np.diff(culture.week, prepend=-np.inf) == 0)
    left, reached = np.zeros((2, len(usable)), bool)
    links: dict[int, tuple[int, int]] = {}
    for steps in range(1, longest + 1):
        if len(links) >= len(rows) - 1:
            break
        starts, ends = (rows[found] for found in steps_later(culture.week[rows], steps))
        new = (repeats[starts] == repeats[ends]) & ~left[starts] & ~reached[ends]
        starts, ends = starts[new], ends[new]
        left[starts] = reached[ends] = True
        links |= {a: (b, steps) for a, b in zip(starts.tolist(), ends.tolist(), strict=True)}
    return links


def _chains_in(index: int, culture: Culture, only_complete: bool) -> tuple[Array, ...]:
    counted = np.isfinite(culture.counts)
    complete = np.asarray(counted.all(axis=1))
    usable, longest = (
        (complete, 1) if only_complete else (np.asarray(counted.any(axis=1)), LONGEST_GAP)
    )
    links = _links(culture, usable, longest)
    entries: list[tuple[int, int, bool]] = []
    for start in sorted(links):
        row, run = start, 0
        if row in links:
            entries.append((row, 0, True))
        while row in links and run < LONGEST_RUN:
            following, steps = links.pop(row)
            entries += [(row, blank, False) for blank in range(1, steps)]
            entries.append((following, 0, False))
            row, run = following, 0 if complete[following] else run + steps
    rows, blanks, first = np.array(entries, int).reshape(-1, 3).T
    counts = np.where(blanks, np.nan, culture.counts[rows].T)
    week, ones = culture.week[rows] + STEP_WEEKS * blanks, np.ones(len(rows), int)
    return counts, week, index * ones, culture.c_pa * ones, first > 0


def chains(cultures: Sequence[Culture], *, only_complete: bool = False) -> Chains:
    """A perturbation ends a chain, and weekly counts give two of them."""
    parts = zip(*(_chains_in(i, c, only_complete) for i, c in enumerate(cultures)), strict=True)
    return Chains(*(np.concatenate(part, axis=-1) for part in parts))
