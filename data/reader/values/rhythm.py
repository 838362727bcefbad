"""Times that break their culture's order in the file, or the rhythm of the counting."""

from dataclasses import dataclass

import numpy as np
from propcache.api import cached_property

from ....model.core.arithmetic import Array
from ..record import Record
from ..sheets import coded, firsts
from .stages import Tally

_REGULAR_SHARE = 0.75
_ON_BEAT, _OFF_BEAT = 0.15, 0.3
"""Of the usual gap. A weekly count may be two days late."""
_FAR_BEATS = 8
_WEEKS_IN_YEAR = 52


def _previous(values: Array, fill: float = 0) -> Array:
    return np.append(np.array(fill, values.dtype), values[:-1])


def _next(values: Array, fill: float = 0) -> Array:
    return np.append(values[1:], np.array(fill, values.dtype))


def _is_off(beats: Array) -> Array:
    return np.asarray(np.abs(beats - np.rint(beats)) > _OFF_BEAT)


@dataclass(frozen=True, eq=False)
class _Schedule:
    """Censuses, sorted by culture and time. Every array has a value for each."""

    culture: Array
    week: Array
    position: Array
    """Its place in the file."""
    row: Array
    """The row that gives its time, which cultures side by side share."""

    def take(self, kept: Array) -> "_Schedule":
        return _Schedule(self.culture[kept], self.week[kept], self.position[kept], self.row[kept])

    def in_culture(self, flags: Array) -> Array:
        """How many of its culture's censuses are flagged."""
        return np.asarray(np.bincount(self.culture, flags)[self.culture])

    @cached_property
    def is_first(self) -> Array:
        return np.asarray(self.culture != _previous(self.culture, -1))

    @cached_property
    def is_last(self) -> Array:
        return _next(self.is_first, True)

    @cached_property
    def gap(self) -> Array:
        """Since the census before; NaN for a culture's first."""
        return np.where(self.is_first, np.nan, self.week - _previous(self.week))

    @cached_property
    def beats(self) -> Array:
        """The gap, in usual gaps."""
        gaps = self.gap[~self.is_first]
        return self.gap / np.median(gaps) if len(gaps) else self.gap

    @cached_property
    def is_shared(self) -> Array:
        """Whether other rows give the same time, which is then no slip of one hand."""
        time = coded(self.week)
        return np.asarray(np.bincount(time[firsts(coded(time, self.row))])[time] > 1)

    def falls(self) -> tuple[Array, Array]:
        """Positions that mostly rise within each culture, and where one falls all the same."""
        steps = self.in_culture(~self.is_first)
        backward = self.in_culture(~self.is_first & (self.position < _previous(self.position)))
        position = np.where(backward > steps / 2, -self.position, self.position).astype(float)
        is_ordered = np.minimum(backward, steps - backward) <= (1 - _REGULAR_SHARE) * steps
        return position, is_ordered & ~self.is_first & (position < _previous(position))


def _strays(schedule: _Schedule, position: Array, falls: Array) -> Array:
    """Censuses without which the order is restored. Of two, the one with the odder time."""
    lower = np.where(schedule.is_first, -np.inf, _previous(position))
    upper = np.where(schedule.is_last, np.inf, _next(position))
    late, early = falls & (lower < upper), _next(falls) & (lower < upper)
    is_off = _is_off(schedule.beats)
    is_end = schedule.is_first | schedule.is_last
    oddness = 0.5 * is_end + is_off + _next(is_off) + 3 * ~schedule.is_shared
    return np.asarray(
        (late & ~(_previous(early) & (_previous(oddness) > oddness)))
        | (early & ~(_next(late) & (_next(oddness) > oddness)))
    )


def _stray_runs(schedule: _Schedule, falls: Array) -> Array:
    """Several rows far from the rest and out of place, as with a wrong year: the shorter side."""
    is_break = falls & (schedule.beats > _FAR_BEATS)
    breaks = np.cumsum(is_break)
    is_beyond = breaks > np.maximum.accumulate(np.where(schedule.is_first, breaks, 0))
    are_fewer = schedule.in_culture(is_beyond) <= schedule.in_culture(~is_beyond)
    return np.asarray((schedule.in_culture(is_break) == 1) & (is_beyond == are_fewer))


def _out_of_order(schedule: _Schedule) -> Array:
    position, falls = schedule.falls()
    if not falls.any():
        return falls
    strays = _strays(schedule, position, falls)
    return np.asarray(strays | _stray_runs(schedule, falls & ~strays & ~_previous(strays)))


def _off_beat(schedule: _Schedule) -> Array:
    """Censuses that alone spoil a culture's regular rhythm."""
    before, after = schedule.beats, _next(schedule.beats, np.nan)
    is_odd = _is_off(before) & _is_off(after) & ~_is_off(before + after)
    is_odd &= ~_previous(is_odd) & ~_next(is_odd)  # A run of them is a quicker rhythm.
    is_odd |= schedule.is_last & ((_is_off(before) & ~_previous(is_odd)) | (before > _FAR_BEATS))
    # The first count often comes sooner or later after setting up, but not by a year.
    is_odd |= schedule.is_first & (after > _FAR_BEATS) & (_next(schedule.gap) > _WEEKS_IN_YEAR)
    if not is_odd.any():
        return np.asarray(is_odd)
    is_other_gap = ~schedule.is_first & ~is_odd & ~_previous(is_odd)
    regular = schedule.in_culture(is_other_gap & (np.abs(before - 1) < _ON_BEAT))
    is_regular = regular >= np.maximum(_REGULAR_SHARE * schedule.in_culture(is_other_gap), 3)
    are_few = schedule.in_culture(is_odd) <= regular / 3
    return np.asarray(is_odd & is_regular & are_few & ~schedule.is_shared)


def remark_on_times(culture: Array, week: Array, tally: Tally, record: Record) -> None:
    """Each census has a culture and a week, and they are sorted by those."""
    # In a long layout one kind of count must stand for the census, as each kind has its own rows.
    kind = np.isfinite(tally.values).sum(axis=0).argmax()
    counted = np.flatnonzero(np.isfinite(tally.values[:, kind]))
    counted = counted[firsts(coded(culture[counted], week[counted]))]
    entries = tally.rows[counted, kind]
    rows = coded(tally.origin.sheets[entries], tally.origin.rows[entries])
    schedule = _Schedule(culture[counted], week[counted], entries, rows)
    is_misplaced = _out_of_order(schedule)
    what = "Out of order in its culture, so perhaps a mistyped time"
    record.point_out(what, tally.origin, np.sort(entries[is_misplaced]))
    rest = schedule.take(~is_misplaced)
    what = "Out of step with the usual time between counts, so perhaps mistyped"
    record.point_out(what, tally.origin, np.sort(rest.position[_off_beat(rest)]))
