"""Times that break their culture's order in the file, or the rhythm of the counting."""

import numpy as np

from ....model.core.arithmetic import Array
from ..record import Record
from .stages import Tally

_REGULAR_SHARE = 0.75
_OFF_BEAT = 0.3
"""Of the usual gap. A weekly count may be two days late."""
_LONGEST_LAST_GAP = 8


def _out_of_order(culture: Array, position: Array) -> Array:
    """Censuses, in order of time, that stand out of place in a culture that mostly runs forward."""
    is_step = np.diff(culture) == 0
    falls = is_step & (np.diff(position) < 0)
    steps, fallen = (np.bincount(culture[1:], each, culture.max() + 1) for each in (is_step, falls))
    before = np.flatnonzero(falls & (fallen <= 0.25 * steps)[culture[1:]])
    # Of the two, the one without which the order is restored.
    earlier = np.maximum(before - 1, 0)
    is_first = (before == 0) | (culture[earlier] != culture[before])
    return np.where(is_first | (position[earlier] < position[before + 1]), before, before + 1)


def _off_beat(culture: Array, week: Array) -> Array:
    """Censuses whose gaps on every side are no multiple of the usual one, where nearly all are."""
    gaps = np.where(np.diff(culture) == 0, np.diff(week), np.nan)
    if len(real := gaps[gaps > 0]) < 4:
        return np.zeros(0, int)
    beats = gaps / np.median(real)
    if (np.abs(beats - 1) < _OFF_BEAT / 2).sum() < _REGULAR_SHARE * len(real) - 2:
        return np.zeros(0, int)
    is_off = np.abs(beats - np.rint(beats)) > _OFF_BEAT
    is_end = np.isnan(np.concatenate([[np.nan], gaps, [np.nan]]))
    before, after = np.append(False, is_off), np.append(is_off, False)
    is_far = np.append(False, beats > _LONGEST_LAST_GAP) & is_end[1:]
    # The first count often comes sooner or later after setting up.
    is_odd = (before & after) | (before & is_end[1:] & ~np.append(False, before[:-1])) | is_far
    return np.flatnonzero(is_odd) if is_odd.mean() <= 0.2 else np.zeros(0, int)


def remark_on_times(culture: Array, week: Array, tally: Tally, record: Record) -> None:
    """Each census has a culture and a week, and they are sorted by those."""
    # In a long layout one kind of count must stand for the census, as each kind has its own rows.
    kind = np.isfinite(tally.values).sum(axis=0).argmax()
    counted = np.flatnonzero(
        np.isfinite(tally.values[:, kind]) & (np.diff(week, prepend=np.nan) != 0)
    )
    position = tally.rows[counted, kind]
    misplaced = counted[_out_of_order(culture[counted], position)] if len(counted) else counted
    rows = tally.rows.max(axis=1)
    what = "Out of order in its culture, so perhaps a mistyped time"
    record.point_out(what, tally.origin, np.sort(rows[misplaced]))
    what = "Out of step with the usual time between counts, so perhaps mistyped"
    record.point_out(
        what, tally.origin, np.sort(rows[np.setdiff1d(_off_beat(culture, week), misplaced)])
    )
