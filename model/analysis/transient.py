"""Run past the transient, retiring each run as soon as it repeats, dies out or explodes."""

from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache, reduce
from operator import add
from typing import NamedTuple

import numpy as np

from ..core import engine
from ..core.arithmetic import Array, Number
from ..core.batch import Batch
from ..core.runs import CEILING
from .breakdown import errors_at_the_end

REPEATS = 1e-10
"""A state has come back when it is this close, relative to the population."""
DISTINCT = 1e-5
"""A cycle's states must differ by this much, or it may be a shorter cycle still closing in."""
EXTINCT_BELOW = 1e-9
_TINY = 1e-150
"""So near zero that nothing crowds, with room left to shrink."""
_PROBE_STEPS = 96
_LAST_STEPS = 8
"""A population's size is its largest over this many steps, since stages can empty in turn."""


class Kind(IntEnum):
    UNDECIDED = 0
    POINT = 1
    CYCLE = 2
    LOOP = 3
    CHAOS = 4
    EXTINCT = 5
    UNBOUNDED = 6
    LOST = 7
    """Floating point cannot follow it: it underflows to a zero that repels, or is not a number."""


WITHOUT_STATES = (Kind.EXTINCT, Kind.UNBOUNDED, Kind.LOST)


class Since(NamedTuple):
    """Where runs were, and how many steps ago."""

    state: Array
    steps: int


@dataclass(frozen=True)
class AfterTransient:
    """For each run: where it ended, and what is known of it so far."""

    state: Array
    kind: Array
    period: Array
    """0 for none."""
    residual: Array
    """How closely the state came back after one period."""

    def take(self, runs: Array) -> "AfterTransient":
        return AfterTransient(
            self.state[:, runs], self.kind[runs], self.period[runs], self.residual[runs]
        )

    def updated(self, runs: Array, later: "AfterTransient") -> "AfterTransient":
        """Itself, with these runs' entries overwritten."""
        self.state[:, runs], self.kind[runs] = later.state, later.kind
        self.period[runs], self.residual[runs] = later.period, later.residual
        return self

    def undecided(self) -> Array:
        # NumPy takes several times longer to compare with a member of an enum.
        return np.nonzero(self.kind == int(Kind.UNDECIDED))[0]


def scale_rows(batch: Batch) -> tuple[int | None, ...]:
    """For each variable, its row of `inverse_scales`. Counts share one, and a frequency has none."""
    variables = range(batch.model.dimension)
    if batch.model.is_signed:
        return tuple(variables)
    return tuple(0 if i in batch.model.counts else None for i in variables)


def inverse_scales(batch: Batch, state: Array) -> Array:
    with np.errstate(all="ignore"):
        if batch.model.is_signed:  # One state of an orbit may happen to lie at zero.
            return 1 / batch.scale(np.fmax(abs(state), abs(batch.advance(state, 1))))
        return 1 / (batch.total(state)[None] + 1e-300)


@lru_cache(32)
def _return_program(
    model: engine.Program, rows: tuple[int | None, ...], is_signed: bool
) -> engine.Program:
    """Steps each run while it watches for a return to a reference state."""
    n, model_step = model.dimension, engine.as_step(model)

    def step(*values: Number) -> tuple[Number, ...]:
        state, reference = model_step(*values[:n]), values[n : 2 * n]
        *inverse, steps_left, left_at_return, residual, largest = values[2 * n :]
        gaps = [abs(x - y) for x, y in zip(state, reference, strict=True)]
        relative = [x if i is None else x * inverse[i] for i, x in zip(rows, gaps, strict=True)]
        miss = np.minimum(reduce(np.maximum, relative), 1.0)
        is_first_return = (miss <= DISTINCT) * (left_at_return == 0.0)
        counts = [x for i, x in zip(rows, state, strict=True) if i is not None]
        total = reduce(add, map(abs, counts) if is_signed else counts)
        return (
            *state, *reference, *inverse, steps_left - 1.0,
            left_at_return + is_first_return * steps_left,
            residual + is_first_return * miss,
            np.maximum(largest * (steps_left < _LAST_STEPS), total),
        )  # fmt: skip

    return engine.trace_around(step, 2 * n + (n if is_signed else 1) + 4)


def first_return(batch: Batch, state: Array, steps: int) -> tuple[Array, Array, Array, Array]:
    """Advances by `steps`, and finds the first at which each run comes back near this state.

    Returns the last state; that step if the return was exact, or else 0; the relative miss at
    that step; and the population's size at the end.
    """
    values = np.concatenate([state, state, inverse_scales(batch, state), np.zeros((4, batch.size))])
    values[-4] = steps
    program = _return_program(batch.tape.program, scale_rows(batch), batch.model.is_signed)
    values = engine.run(batch.tape.with_program(program), values, stride=steps)[0]
    left_at_return, residual, size = values[-3:]
    repeats = (left_at_return > 0) & (residual <= REPEATS)
    period = np.where(repeats, steps + 1 - left_at_return, 0).astype(int)
    return values[: len(state)], period, residual, size


def _drawn_to_zero(batch: Batch, state: Array, size: Array) -> Array:
    """Whether each run is still shrinking, and a far smaller population would shrink too."""
    counts, total = batch.model.counts, batch.total(state)
    tiny = state.copy()
    tiny[counts] = _TINY * np.where(total > 0, state[counts] / np.where(total > 0, total, 1), 1)
    tiny, _, _, earlier = first_return(batch, tiny, _PROBE_STEPS)
    later = first_return(batch, tiny, _PROBE_STEPS)[3]
    # A run that has gone this far may have too few digits left to shrink any further.
    shrinking = (size < _TINY) | (first_return(batch, state, _LAST_STEPS)[3] <= size)
    return np.asarray(shrinking & ~(later > earlier) & ~(earlier > 1e30 * _TINY))


def _near_zero(batch: Batch, runs: Array, ends: Array, size: Array, since: Since) -> Array:
    """The kinds of these runs: extinct, lost to underflow, or undecided if they are only passing."""
    part = batch.take(runs)
    is_empty = part.total(part.start()) == 0
    extinct = _drawn_to_zero(part, ends[:, runs], size[runs])
    kind = np.where(
        extinct | (is_empty & (not batch.model.is_signed)), Kind.EXTINCT, Kind.UNDECIDED
    )
    stuck = np.flatnonzero((kind == Kind.UNDECIDED) & (size[runs] == 0) & ~is_empty)
    if stuck.size:
        # If the equations themselves give zero, a population is gone, and a signed run balanced.
        exactly = Kind.UNDECIDED if batch.model.is_signed else Kind.EXTINCT
        underflow = errors_at_the_end(batch, runs[stuck], *since).underflow
        kind[stuck] = np.where(underflow, Kind.LOST, exactly)
    return kind


def _mark_extremes(
    batch: Batch, runs: AfterTransient, size: Array, earlier_size: Array, since: Since
) -> None:
    """Changes the entries of the runs that have died out, exploded or been lost."""
    state, kind, period, residual = runs.state, runs.kind, runs.period, runs.residual
    small = (size < EXTINCT_BELOW) & (size <= earlier_size)
    if batch.model.is_signed:  # Its unit is unknown, so it may live at any size.
        shrunk = (period == 0) & (size < EXTINCT_BELOW * batch.total(batch.start()))
        small &= shrunk | (size < _TINY)
    if (near := np.flatnonzero(small)).size:
        fate = _near_zero(batch, near, state, size, since)
        kind[near] = np.where(fate == Kind.UNDECIDED, kind[near], fate)
        if batch.model.is_signed:  # Zero is then a point like any other.
            zero = kind == Kind.EXTINCT
            kind[zero], period[zero], residual[zero], state[:, zero] = Kind.POINT, 1, 0, 0
    kind[~(size <= CEILING)] = Kind.UNBOUNDED
    if batch.model.is_signed and (broken := np.flatnonzero(~np.isfinite(size))).size:
        kind[broken[~errors_at_the_end(batch, broken, *since).overflow]] = Kind.LOST
    period[kind > Kind.CYCLE] = 0


def discard_transient(
    batch: Batch, state: Array, *, steps: int, max_period: int = 64, since: Since | None = None
) -> AfterTransient:
    """Advance by at most `steps`, watching for cycles of up to `max_period` steps.

    `since` is where the runs came from, if they may already have broken down on the way here.
    """
    count, outcome = batch.size, None
    running, done, earlier_size = np.arange(count), 0, batch.total(state)
    while running.size and done < steps:
        stride = min(max(192, done), steps - done)
        # Short cycles come first and are common; long ones are worth a search only now and then.
        span = min(max_period if done + stride >= min(steps, 3000) else 16, stride)
        since = (
            Since(since.state, since.steps + stride) if since and not done else Since(state, stride)
        )
        state, period, residual, size = first_return(
            batch, batch.advance(state, stride - span), span
        )
        done += stride
        latest = AfterTransient(state, np.minimum(period, int(Kind.CYCLE)), period, residual)
        if not EXTINCT_BELOW <= size.min() <= size.max() <= CEILING:
            _mark_extremes(batch, latest, size, earlier_size, since)
        outcome = outcome.updated(running, latest) if outcome else latest
        undecided = latest.undecided()
        if 0 < undecided.size < running.size:
            batch = batch.take(undecided)
        state, earlier_size = state.take(undecided, axis=1), size[undecided]
        running = running[undecided]
    return outcome or AfterTransient(
        state.copy(), np.zeros(count, int), np.zeros(count, int), np.zeros(count)
    )
