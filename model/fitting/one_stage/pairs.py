"""Which count to follow, the regular step between censuses, and the pairs one step apart."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from ...core.arithmetic import Array
from ..changes import STAGES, changed, changed_stages, changes_in, is_changed
from ..cultures import INSTANT, STEP_WEEKS, TOLERANCE_WEEKS, Culture

STAGE_NAMES = ("larvae", "pupae", "adults")


@dataclass(frozen=True, eq=False)
class Pairs:
    """One entry for each pair, in order of culture and then of time."""

    before: Array
    """As any intervention left it; NaN where a model of this count cannot follow one."""
    after: Array
    start: Array
    time: Array
    """When it ends."""
    culture: Array

    def __len__(self) -> int:
        return len(self.time)

    def take(self, kept: Array) -> "Pairs":
        return Pairs(*(getattr(self, field.name)[kept] for field in fields(self)))


def series(culture: Culture, count: str) -> Array:
    if count != "totals":
        return culture.counts[:, STAGE_NAMES.index(count)]
    summed = np.asarray(culture.counts.sum(axis=1))
    if culture.total is None:
        return summed
    return np.where(np.isnan(culture.total), summed, culture.total)


def tally(cultures: Sequence[Culture], count: str) -> int:
    return sum(int(np.isfinite(series(culture, count)).sum()) for culture in cultures)


def followed(cultures: Sequence[Culture]) -> str:
    """Adults or totals, whichever there are more of; failing both, a young stage."""
    for kinds in (("adults", "totals"), ("larvae", "pupae")):
        if tally(cultures, most := max(kinds, key=lambda kind: tally(cultures, kind))):
            return most
    return "adults"


def slack(step: float | Array, unit: str) -> Array:
    """A tenth of a step, so that calendar months pass; and a day, if counts are a week apart."""
    return np.asarray(np.maximum(step / 10, TOLERANCE_WEEKS * (unit == "weeks") * (step > 0.8)))


def gaps(cultures: Sequence[Culture], count: str) -> Array:
    between = [np.diff(np.unique(c.week[np.isfinite(series(c, count))])) for c in cultures]
    return np.sort(np.concatenate([*between, []]))


def usual_step(cultures: Sequence[Culture], count: str, unit: str) -> float:
    """The commonest time between a culture's counts; NaN if none was counted twice."""
    between = gaps(cultures, count)
    if not between.size:
        return np.nan
    room = slack(between, unit)
    low = np.searchsorted(between, between - room)
    high = np.searchsorted(between, between + room, "right")
    best = int(np.argmax(high - low))
    return float(between[(low[best] + high[best] - 1) // 2])


def _after_events(culture: Culture, count: str, starts: Array, ends: Array, unit: str) -> Array:
    before, time = series(culture, count)[starts], culture.week
    opens, closes = time[starts] - INSTANT, time[ends] - INSTANT
    changes = changes_in(culture, opens, closes)
    touched = is_changed(changes)
    lost = touched[3:].any(axis=0)
    lost |= is_changed(changes_in(culture, opens + 2 * INSTANT, closes)).any(axis=0)
    if count == "totals":
        factor, shift, low, _ = changes[:, :3]
        summed = changed_stages(culture.counts[starts].T, changes).sum(axis=0)
        alike = (factor == factor[0]).all(axis=0) & (shift >= low).all(axis=0)
        left = np.where(alike, factor[0] * before + shift.sum(axis=0), summed)
    else:
        stage = STAGE_NAMES.index(count)
        left = changed(before, changes[:, stage])
        # A change to one stage takes up to two of the LPA's steps to reach another.
        others = sorted(e.time for e in culture.events if e.name != STAGES[stage])
        since = opens - (2 * STEP_WEEKS - 2 * TOLERANCE_WEEKS) * (unit == "weeks")
        lost |= np.searchsorted(others, closes) > np.searchsorted(others, since)
    return np.where(lost | ((left == 0) & (before > 0)), np.nan, left)


def _pairs_in(place: int, culture: Culture, count: str, step: float, unit: str) -> list[Array]:
    room = float(slack(step, unit))
    time, values = culture.week, series(culture, count)
    repeats = np.cumsum(np.diff(time, prepend=-np.inf) == 0)
    # From after any perturbation, to before the next.
    starts = np.flatnonzero((np.diff(time, append=np.inf) > 0) & np.isfinite(values))
    firsts = np.flatnonzero((np.diff(time, prepend=-np.inf) > 0) & np.isfinite(values))
    if not firsts.size:
        starts = firsts
    wanted = time[starts] + step
    ends = firsts[np.searchsorted((time[firsts][1:] + time[firsts][:-1]) / 2, wanted)]
    miss = np.abs(time[ends] - wanted)
    near = np.flatnonzero((miss <= room) & (repeats[starts] == repeats[ends]))
    best = near[np.lexsort((miss[near], ends[near]))]
    once = best[np.diff(ends[best], prepend=-1) > 0]
    starts, ends = starts[once], ends[once]
    before = _after_events(culture, count, starts, ends, unit) if culture.events else values[starts]
    return [before, values[ends], time[starts], time[ends], np.full(len(ends), place)]


def pairs(cultures: Sequence[Culture], count: str, step: float, unit: str) -> Pairs:
    """Never across a missed census or a recount."""
    parts = (_pairs_in(i, culture, count, step, unit) for i, culture in enumerate(cultures))
    return Pairs(*(np.concatenate(part) for part in zip(*parts, strict=True)))


def predecessors(data: Pairs) -> Array:
    """For each pair, the one that ends with the count from which it starts; or -1."""
    cultures = data.culture.tolist()
    ends = zip(cultures, data.time.tolist(), data.after.tolist(), strict=True)
    ending = {end: i for i, end in enumerate(ends)}
    starts = zip(cultures, data.start.tolist(), data.before.tolist(), strict=True)
    return np.array([ending.get(start, -1) for start in starts], int)
