"""The entries that count or do something, with their numbers read, before they have a culture."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from propcache.api import cached_property

from ....model.core.arithmetic import Array
from ..cells.meanings import phase_of
from ..description import Rules
from ..layout.entries import Entries
from ..record import Record
from ..sheets import coded, firsts, refusal
from .counts import Counts, read_counts
from .interventions import acted_on, with_stages
from .numbers import numbers, within


@dataclass(frozen=True, eq=False)
class Moments:
    """When each entry was counted, and which part of that census it gives."""

    time: Array
    slot: Array
    phase: Array

    def overlap(self, key: Array) -> bool:
        """Whether any culture has two entries for one thing, if only as before and after."""
        return bool(coded(key, self.slot, self.time).max() + 1 < len(key))

    def repeated(self, key: Array) -> Array:
        """For each entry, how many give the same thing."""
        cell = coded(key, self.slot, self.time, self.phase)
        return np.asarray(np.bincount(cell)[cell])

    def crowded(self, key: Array) -> Array:
        """Entries that share a time in a way that no perturbation explains."""
        series = coded(key, self.slot)
        cell = coded(series, self.time)
        if cell.max() + 1 == len(cell):
            return np.zeros(len(cell), bool)
        sharing = np.bincount(cell)[cell]
        twice = (sharing == 2) & (self.repeated(key) == 2)
        mostly = np.bincount(series, twice / 2) > np.bincount(series, 1 / sharing) / 2 + 1e-9
        return np.asarray((sharing > 2) | (twice & mostly[series]))

    def lengths(self, key: Array) -> Array:
        """How many times each culture was counted."""
        return np.bincount(key[firsts(coded(key, self.time))])


@dataclass(frozen=True, eq=False)
class Observations:
    entries: Entries
    counts: Counts
    c_pa: Array
    rules: Rules
    times_read: dict[object, Any] = field(default_factory=dict)
    """For `read_times`, which the proposal and the reading both call."""

    @cached_property
    def phase(self) -> Array:
        """-1 for before a perturbation, 1 for after, and otherwise 0."""
        phases = self.entries.having("phase")
        return phases[0].column.map(phase_of, int) if phases else np.zeros(len(self.c_pa), int)

    @cached_property
    def is_bare(self) -> Array:
        """Whether an entry has only an intervention, and so is no second count of its week."""
        has_no_count = np.isnan(self.counts.values).all(axis=1)
        return np.asarray(acted_on(self.entries) & has_no_count & (self.phase == 0))

    def moments(self, time: Array) -> Moments:
        slot, phases = self.counts.slot, self.entries.having("phase")
        slot = np.where(self.is_bare, slot.max() + np.cumsum(self.is_bare), slot)
        return Moments(time, slot, phases[0].column.codes if phases else self.phase)


def _without_skipped(entries: Entries, counts: Counts) -> tuple[Entries, Counts]:
    if not np.isfinite(counts.values[:, [kind.stage != "allele" for kind in counts.kinds]]).any():
        raise refusal("There is no count of larvae, pupae or adults in the table.")
    if (kept := np.asarray(counts.given.any(axis=1)) | acted_on(entries)).all():
        return entries, counts
    fields = [field.take(kept) for field in entries.fields]
    arrays = {name: getattr(counts, name)[kept] for name in ("values", "given", "columns", "slot")}
    entries = replace(entries, fields=fields, origin=entries.origin.take(kept))
    return entries, replace(counts, **arrays)


def observations_of(entries: Entries, rules: Rules, record: Record) -> Observations:
    entries = with_stages(entries)
    entries, counts = _without_skipped(entries, read_counts(entries, rules, record))
    if (counts.values[:, [kind.stage != "allele" for kind in counts.kinds]] % 1 > 0).any():
        record.notes.append("Some counts are not whole numbers.")
    c_pa = np.full(len(entries.origin), np.nan)
    for imposed in entries.having("c_pa")[:1]:
        c_pa = within(numbers(imposed.column, rules, record), imposed.column, 0, 10)
    return Observations(entries, counts, c_pa, rules)
