"""The shape of a series as it is drawn, and how observations lie about it.

Nothing here looks beyond the last point: `long_run.py` has what a run comes to in the end.
Series are short, and plain lists are then several times quicker than arrays.
"""

import math
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

_FLAT = 0.02
"""A spread under this share of a series' size is too small to see."""
_WIGGLE = 0.1
"""A reversal under this share of the range is not a turn."""
_LONGEST_PERIOD = 32
_RECENT = 256
"""Turns and repeats are looked for among at most this many of the last points."""


class Form(Enum):
    STEADY = auto()
    DIES_OUT = auto()
    """It reaches zero and stays there."""
    DWINDLES = auto()
    """It ends under 1% of its highest, and is still falling."""
    CYCLE = auto()
    LEVELS_OFF = auto()
    TREND = auto()
    """A rise or a fall that has not ended."""
    SLOWING = auto()
    EXPLODES = auto()
    """A rise that is ever steeper, to ten times the start or more."""
    ONE_TURN = auto()
    SWINGS = auto()
    WANDERS = auto()
    """None of the others."""


class Shape(NamedTuple):
    form: Form
    span: tuple[float, float]
    """The times of the first and the last finite value."""
    first: float
    last: float
    low: float
    high: float
    since: float
    """When the form begins; for ONE_TURN, when it turns."""
    later: tuple[float, float]
    """The least and greatest values from then on; of a cycle, in its last period."""
    turns: int = 0
    period: float | None = None
    """Of a cycle; for swings, the mean time between peaks, if they come regularly."""
    envelope: int = 0
    """1 if swings widen, and -1 if they narrow."""


@dataclass(frozen=True)
class Agreement:
    """Of observations with a curve."""

    count: int
    above: int
    below: int
    with_bars: int
    within_bars: int
    mean_gap: float
    worst: tuple[float, float, float]
    """At the widest gap: the time, the observation and the curve."""


def _spread(values: list[float]) -> float:
    return max(values) - min(values)


def _turns(values: list[float], least: float) -> list[int]:
    """Where it turns back by more than `least`. Peaks and troughs alternate."""
    turns, direction, top, bottom = [], 0, 0, 0
    for i, value in enumerate(values):
        if value > values[top]:
            top = i
        elif value < values[bottom]:
            bottom = i
        if direction >= 0 and values[top] - value > least:
            turns += [top] if direction else []
            direction, bottom = -1, i
        elif direction <= 0 and value - values[bottom] > least:
            turns += [bottom] if direction else []
            direction, top = 1, i
    return turns


def _start_of_repeats(values: list[float], period: int, tolerance: float) -> int:
    """The index from which every value is within `tolerance` of its place in the last period."""
    pattern, end = values[-period:], len(values)
    for i in range(end - period - 1, -1, -1):
        if abs(values[i] - pattern[(i - end) % period]) > tolerance:
            return i + 1
    return 0


def _cycle(values: list[float]) -> tuple[int, int] | None:
    """The shortest period that the series ends in, to 5% of its swing, and where that begins."""
    count, last = len(values), values[-1]
    low = high = last
    for period in range(2, min(count // 2, _LONGEST_PERIOD) + 1):
        low, high = min(low, values[-period]), max(high, values[-period])
        tolerance = 0.05 * (high - low)
        if high - low > _FLAT * max(high, -low) and abs(values[-period - 1] - last) <= tolerance:
            start = _start_of_repeats(values, period, tolerance)
            # Chaos can shadow a cycle for a while.
            if count - start >= max(2 * period, period + 4, min(count, _RECENT) // 4):
                return period, start
    return None


def _swings(times: list[float], values: list[float], turns: list[int]) -> tuple[float | None, int]:
    """The `period` and the `envelope`."""
    peaks = turns[values[turns[0]] < values[turns[1]] :: 2]
    gaps = [times[b] - times[a] for a, b in pairwise(peaks)]
    period = sum(gaps) / len(gaps) if len(gaps) > 1 else None
    if period:
        # Regular peaks go on from one end to the other.
        idle = max(times[peaks[0]] - times[0], times[-1] - times[peaks[-1]])
        if _spread(gaps) > 0.35 * period or idle > 2 * period:
            period = None
    third = len(values) // 3
    early, middle, late = map(_spread, (values[:third], values[third:-third], values[-third:]))
    widens = early < middle < late and late > 2 * early > 0
    narrows = late < middle < early and early > 2 * late > 0
    return period, (widens - narrows) * (len(turns) > 4)


def _trend(times: list[float], values: list[float]) -> Form:
    """Of a series that never turns, by its slope in each third."""
    if len(values) < 4:
        return Form.TREND
    ends = [(len(values) - 1) * i // 3 for i in range(4)]
    early, middle, late = (
        (values[b] - values[a]) / (times[b] - times[a]) for a, b in pairwise(ends)
    )
    if 0 < 10 * values[0] <= values[-1] and 0 < 1.5 * early < middle < late / 1.5:
        steps = [(values[i] - values[i - 1]) / (times[i] - times[i - 1]) for i in (-2, -1)]
        return Form.EXPLODES if steps[1] > steps[0] > 0 else Form.TREND
    return Form.SLOWING if 3 * abs(late) < max(abs(early), abs(middle)) else Form.TREND


def shape_of(time: ArrayLike, series: ArrayLike) -> Shape | None:
    """The first `Form` that fits the finite values, or None if there are none. Times must rise."""
    values: list[float] = np.asarray(series, dtype=float).tolist()
    times: list[float] = np.asarray(time, dtype=float).tolist()
    if not math.isfinite(sum(values)):
        times = [t for t, value in zip(times, values, strict=True) if math.isfinite(value)]
        values = list(filter(math.isfinite, values))
    if not values:
        return None
    count, last, low, high = len(values), values[-1], min(values), max(values)

    def shape(
        form: Form, start: int = 0, turns: int = 0, period: float | None = None, envelope: int = 0
    ) -> Shape:
        later = min(values[start:]), max(values[start:])
        return Shape(
            form,
            (times[0], times[-1]),
            values[0],
            last,
            low,
            high,
            times[start],
            later,
            turns,
            period,
            envelope,
        )

    if high - low <= _FLAT * max(high, -low):
        return shape(Form.STEADY)
    if cycle := _cycle(values):
        period, start = cycle
        steps = [b - a for a, b in pairwise(times[start:])]
        if _spread(steps) < 1e-6 * steps[0]:
            swing = min(values[-period:]), max(values[-period:])
            return shape(Form.CYCLE, start, period=period * steps[0])._replace(later=swing)
    level_from = _start_of_repeats(values, 1, min(_FLAT * abs(last), 0.03 * (high - low)))
    if count - level_from >= 3 and last == 0 == low:
        return shape(Form.DIES_OUT, level_from)
    turns = _turns(values, _WIGGLE * (high - low))
    if count - level_from >= max(4, count // 5):
        return shape(Form.LEVELS_OFF, level_from, len(turns))
    eighth = max(count // 8, 2)
    if low >= 0 and count > 2 * eighth:
        before, ending = max(values[-2 * eighth : -eighth]), max(values[-eighth:])
        if ending < min(0.01 * high, 0.8 * before):
            return shape(Form.DWINDLES, turns=len(turns))
    # A large transient must not hide the swings that follow it.
    start = max(count - _RECENT, 0 if len(turns) > 2 else count // 2)
    recent = values[start:]
    if _spread(recent) > _FLAT * abs(last):
        swings = _turns(recent, _WIGGLE * _spread(recent))
        if len(swings) > 2 and (turns or _spread(recent) > _WIGGLE * abs(last)):
            return shape(Form.SWINGS, start, len(swings), *_swings(times[start:], recent, swings))
    if not turns:
        return shape(_trend(times, values))
    return shape(Form.ONE_TURN, turns[0], 1) if len(turns) == 1 else shape(Form.WANDERS)


def agreement(
    time: ArrayLike,
    curve: ArrayLike,
    at: ArrayLike,
    observed: ArrayLike,
    low: ArrayLike = np.nan,
    high: ArrayLike = np.nan,
) -> Agreement | None:
    """With the curve interpolated linearly; None if it reaches no observation.

    `low` and `high` are the ends of the error bars, and NaN where there is none.
    """
    if not np.size(time):
        return None
    expected = np.interp(np.asarray(at), np.asarray(time), np.asarray(curve), np.nan, np.nan)
    table = np.empty((5, expected.size))
    table[0], table[1], table[2], table[3], table[4] = at, observed, expected, low, high
    rows = [row for row in table.T.tolist() if math.isfinite(row[1]) and math.isfinite(row[2])]
    if not rows:
        return None
    gaps = [seen - modelled for _, seen, modelled, _, _ in rows]
    sizes = list(map(abs, gaps))
    covered = [bottom <= modelled <= top for _, _, modelled, bottom, top in rows if bottom < top]
    when, seen, modelled, _, _ = rows[sizes.index(max(sizes))]
    return Agreement(
        len(rows),
        above=sum(gap > 0 for gap in gaps),
        below=sum(gap < 0 for gap in gaps),
        with_bars=len(covered),
        within_bars=sum(covered),
        mean_gap=sum(sizes) / len(rows),
        worst=(when, seen, modelled),
    )
