"""Censuses laid out two weeks apart, with a blank wherever nothing was counted."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
from propcache.api import cached_property

from ..core.arithmetic import Array
from .changes import changed_stages, changes_in, is_changed, left_empty, no_changes
from .cultures import INSTANT, STEP_WEEKS, TOLERANCE_WEEKS, Culture, interrupted, steps_later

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
    changes: Array
    """What interventions do to the step that ends here."""
    foregone: Array
    """Stages that an intervention leaves empty whatever the rates. Such a count says nothing of
    them, and serves only to start the next step."""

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
        """The counts that the likelihood is of: all but the foregone, and those that start a chain."""
        return np.asarray(self.counted & ~self.first & ~self.foregone)

    @cached_property
    def disturbed(self) -> Array:
        return np.asarray(is_changed(self.changes).any(axis=0) | self.foregone.any(axis=0))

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

        Single steps from a known state have blocks of their kind, which need no sigma points.
        """
        last = np.append(self.first[1:], True)
        starts = np.flatnonzero((self.first | self.complete) & ~last)
        ends = np.flatnonzero((last | self.complete) & ~self.first)
        plain = (ends - starts == 1) & self.complete[starts]
        kinds = [np.flatnonzero(kind) for kind in (plain, ~plain) if kind.any()]
        blocks = (
            part for kind in kinds for part in np.array_split(kind, -(-len(kind) // _IN_A_BLOCK))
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
        starts, ends = (rows[places] for places in steps_later(culture.week[rows], steps))
        new = (repeats[starts] == repeats[ends]) & ~left[starts] & ~reached[ends]
        new &= ~interrupted(culture, starts, ends, steps)
        starts, ends = starts[new], ends[new]
        left[starts] = reached[ends] = True
        links |= {a: (b, steps) for a, b in zip(starts.tolist(), ends.tolist(), strict=True)}
    return links


def _changes(culture: Culture, counts: Array, week: Array, first: Array) -> Array:
    closes = week - np.where(np.isnan(counts).all(axis=0), TOLERANCE_WEEKS, INSTANT)
    closes[first] = -np.inf
    opens = np.roll(np.where(first, week - INSTANT, closes), 1)
    changes = changes_in(culture, opens, closes)
    # A removal from an uncounted stage leaves half a beetle at least: zero has no logarithm.
    factor, shift, low, _ = changes[:, :3]
    unsure = np.isnan(np.roll(counts, 1, axis=1)) & (factor > 0) & (shift < 0)
    changes[2, :3] = np.where(unsure, np.maximum(low, 0.5), low)
    return changes


def _foregone(counts: Array, changes: Array, first: Array) -> Array:
    foregone = np.zeros(counts.shape, bool)
    touched = is_changed(changes)[:3]
    before = np.roll(np.where(np.isnan(counts), np.inf, counts), 1, axis=1)
    for _ in range(LONGEST_RUN):  # An empty stage empties another a step later.
        vacant = np.roll(foregone & ~(counts > 0), 1, axis=1)
        left = changed_stages(np.where(vacant, 0, np.minimum(before, 1e12)), changes)
        wider = left_empty((left > 0) | ~(vacant | touched), changes) & ~first
        if (wider == foregone).all():
            break
        foregone = wider
    return foregone


def _chains_in(
    index: int, culture: Culture, only_complete: bool, any_events: bool
) -> tuple[Array, ...]:
    counted = np.isfinite(culture.counts)
    complete = np.asarray(counted.all(axis=1))
    usable = complete if only_complete else np.asarray(counted.any(axis=1))
    links = _links(culture, usable, 1 if only_complete else LONGEST_GAP)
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
    first, changes, foregone = first > 0, no_changes(len(rows)), np.zeros(counts.shape, bool)
    if any_events:
        changes = _changes(culture, counts, week, first)
    if culture.events:
        foregone = _foregone(counts, changes, first)
    return counts, week, index * ones, culture.c_pa * ones, first, changes, foregone


def chains(cultures: Sequence[Culture], *, only_complete: bool = False) -> Chains:
    """A recount or an intervention in mid-step ends a chain, and weekly counts give two of them."""
    any_events = any(culture.events for culture in cultures)
    each = (_chains_in(i, c, only_complete, any_events) for i, c in enumerate(cultures))
    parts = zip(*each, strict=True)
    return Chains(*(np.concatenate(part, axis=-1) for part in parts))
