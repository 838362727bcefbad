"""Name what each run does in the long run, and say "undecided" when the evidence is weak."""

from dataclasses import dataclass, fields

import numpy as np

from ..core.arithmetic import Array
from ..core.batch import Batch
from .breakdown import errors_at_the_end
from .lyapunov import cycle_exponent, follow_in_blocks
from .transient import AfterTransient, Kind, Since, discard_transient

_CHAOS_ABOVE = 0.005
UNBOUNDED_ABOVE = 1e15
_FEW_STATES = 1024
_GROUP_ENDS = (0, *2 ** np.arange(12))


@dataclass(frozen=True)
class Effort:
    transient: int
    """The most steps allowed for the transient."""
    measured: int
    """Steps over which a run that does not repeat is then measured."""
    max_period: int = 64
    """The longest cycle looked for."""
    extend_undecided: bool = False
    """Whether a survey returns to its undecided runs."""


@dataclass(frozen=True)
class Attractors:
    """One entry for each run, along the last axis. NaN where a figure has no meaning."""

    kind: Array
    period: Array
    exponent: Array
    state: Array
    mean: Array
    low: Array
    high: Array

    @classmethod
    def blank(cls, batch: Batch) -> "Attractors":
        shape = (batch.model.dimension, batch.size)
        kind, period = np.zeros(batch.size, int), np.zeros(batch.size, int)
        states = (np.full(shape, np.nan) for _ in range(4))
        return cls(kind, period, np.full(batch.size, np.nan), *states)

    def put(self, runs: Array, other: "Attractors") -> None:
        for field in fields(self):
            getattr(self, field.name)[..., runs] = getattr(other, field.name)


def _classify_cycles(batch: Batch, settled: AfterTransient) -> Attractors:
    """For runs that have all come back. A cycle counts only if its multipliers show that it attracts."""
    period, residual = settled.period, settled.residual
    orbit = batch.record(settled.state, period.max() - 1)
    exponent = cycle_exponent(batch, orbit, period)
    # Coming back proves little where the pull is so weak that the end may still be far off.
    distance_left = residual / np.maximum(-np.expm1(np.minimum(exponent * period, 0)), 1e-300)
    at_rest = (residual < 1e-14) & (exponent < 1e-6)
    certain = ((exponent < -1e-6) & (distance_left < 1e-6)) | at_rest
    kind = certain * np.minimum(period, int(Kind.CYCLE))
    in_cycle = np.arange(len(orbit))[:, None, None] < period
    cycle = np.where(in_cycle, orbit, orbit[0])
    spread = (orbit * in_cycle).sum(axis=0) / period, cycle.min(axis=0), cycle.max(axis=0)
    return Attractors(kind, certain * period, exponent, settled.state, *spread)


def _classify_aperiodic(batch: Batch, state: Array, steps: int) -> Attractors:
    """Tell chaos and invariant loops from runs that are still on their way somewhere.

    Chaos needs an exponent four standard errors above zero, by batch means. A loop needs an
    exponent of zero, a range that holds steady, and ever closer returns.
    """
    blocks, scale = follow_in_blocks(batch, state, steps), batch.scale(state)
    count = len(blocks.exponent)
    early, late = (
        (blocks.high[half].max(axis=0) - blocks.low[half].min(axis=0)) / scale
        for half in (slice(count // 2), slice(count // 2, None))
    )
    steady = (np.abs(late - early) <= 0.005 * early + 1e-9).all(axis=0)
    # A loop keeps passing ever closer to an old state; a run that is converging drifts from it.
    returns = blocks.closest[count // 2 :].min(axis=0) < blocks.closest_in_warm_up

    exponent = blocks.exponent.mean(axis=0)
    standard_error = blocks.exponent.std(axis=0, ddof=1) / np.sqrt(count)
    kind = np.zeros(batch.size, int)
    neutral = np.abs(exponent) < min(4 / steps, _CHAOS_ABOVE)
    kind[neutral & steady & returns & (late.max(axis=0) > 1e-4)] = Kind.LOOP
    still_parting = blocks.exponent[-count // 4 :].mean(axis=0) > 0
    kind[(exponent > np.maximum(_CHAOS_ABOVE, 4 * standard_error)) & still_parting] = Kind.CHAOS
    spread = blocks.mean.mean(axis=0), blocks.low.min(axis=0), blocks.high.max(axis=0)
    # Steady growth parts nearby runs too. One high peak is no sign of it.
    peaks = batch.total(np.maximum(blocks.high, -blocks.low))
    growing = (np.diff(peaks, axis=0) > 0).all(axis=0) & (peaks[-1] > 2 * peaks[0])
    kind[growing] = Kind.UNDECIDED
    unbounded = growing & (peaks[-1] > UNBOUNDED_ABOVE)
    kind[unbounded] = Kind.UNBOUNDED
    for figure in (exponent, *spread):
        figure[..., unbounded] = np.nan
    return Attractors(kind, np.zeros(batch.size, int), exponent, blocks.last_state, *spread)


def _classify_settled(batch: Batch, settled: AfterTransient) -> Attractors:
    # Cycles of like length go together, and so do all of them if they are few.
    few = settled.period.max() * batch.size <= _FEW_STATES
    if few and settled.period.all():
        return _classify_cycles(batch, settled)
    group = np.minimum(settled.period, 1) if few else np.searchsorted(_GROUP_ENDS, settled.period)
    attractors = Attractors.blank(batch)
    attractors.kind[:], attractors.state[:] = settled.kind, settled.state
    for summary in (attractors.mean, attractors.low, attractors.high):
        summary[np.ix_(batch.model.counts, settled.kind == Kind.EXTINCT)] = 0
    for each in np.unique(group[settled.period > 0]):
        runs = np.flatnonzero(group == each)
        attractors.put(runs, _classify_cycles(batch.take(runs), settled.take(runs)))
    return attractors


def classify(batch: Batch, after_transient: AfterTransient, effort: Effort) -> Attractors:
    attractors = _classify_settled(batch, after_transient)
    runs = after_transient.undecided()
    if runs.size:
        part = batch.take(runs)
        with np.errstate(all="ignore"):
            aperiodic = _classify_aperiodic(part, after_transient.state[:, runs], effort.measured)
        attractors.put(runs, aperiodic)
        # A chaotic transient may have ended while it was being measured.
        since = Since(after_transient.state[:, runs], 2 * effort.measured)
        again = discard_transient(
            part,
            aperiodic.state,
            steps=effort.max_period,
            max_period=effort.max_period,
            since=since,
        )
        ended = np.flatnonzero(again.kind != Kind.UNDECIDED)
        if ended.size:
            attractors.put(runs[ended], _classify_settled(part.take(ended), again.take(ended)))
    return attractors


def _mark_partly_lost(batch: Batch, attractors: Attractors, start: Array, steps: int) -> None:
    """A run may rest on a cycle that repels only because one variable was rounded to zero."""
    repelled = (attractors.kind == int(Kind.UNDECIDED)) & (attractors.exponent > 0)
    if not repelled.any():
        return
    vanished = (attractors.low == 0) & (attractors.high == 0) & (start != 0)
    runs = np.flatnonzero(repelled & vanished[batch.model.counts].any(axis=0))
    if runs.size:
        lost = runs[errors_at_the_end(batch, runs, start, steps, vanished).underflow]
        attractors.kind[lost] = Kind.LOST
        for figure in (attractors.exponent, attractors.mean, attractors.low, attractors.high):
            figure[..., lost] = np.nan


def find_attractors(batch: Batch, effort: Effort, start: Array | None = None) -> Attractors:
    state = batch.start() if start is None else start
    settled = discard_transient(batch, state, steps=effort.transient, max_period=effort.max_period)
    attractors = classify(batch, settled, effort)
    _mark_partly_lost(batch, attractors, state, effort.transient + effort.measured)
    return attractors
