"""Sorts runs that differ only in their starts by the attractor, and the phase, that each reaches."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arithmetic import Array
from ..core.batch import Batch
from ..core.definition import Model
from .attractor_sets import APERIODIC, AttractorSet, confirmed, follow, next_states
from .attractors import Attractors
from .long_run import QUICK, THOROUGH
from .transient import AfterTransient, Kind

MOST_ATTRACTORS = 16
NONE = -1
_MOST_FRUITLESS = 4
_STATES_COMPARED = 5
_LONGEST_WAIT = 40_000


@dataclass(frozen=True)
class Basins:
    attractors: tuple[AttractorSet, ...]
    reached: Array
    """For each run, its attractor's index, or `NONE`."""

    @property
    def shares(self) -> list[float]:
        return [float((self.reached == i).mean()) for i in range(len(self.attractors))]


def start_names(model: Model) -> list[str]:
    return [f"{name}0" for name in model.names]


def allele_moves(batch: Batch) -> Array:
    return np.asarray(batch.moving[batch.model.names.index("u")] > 0)


def _counted(batch: Batch) -> Array:
    """Not a start with no beetles; nor, where the allele's start is varied, one that freezes it."""
    model, counted = batch.model, np.ones(batch.size, bool)
    if not model.is_signed:
        counted &= batch.start()[model.counts].any(axis=0)
    if model.has_allele and (np.ndim(batch.values["u0"]) or allele_moves(batch).any()):
        counted &= allele_moves(batch)
    return counted


def lie_on(attractor: AttractorSet, batch: Batch, ends: AfterTransient | Attractors) -> Array:
    """Whether each run, which has got as far as `ends`, is on the attractor."""
    if attractor.kind == Kind.UNBOUNDED:
        return np.asarray(ends.kind == Kind.UNBOUNDED)
    states = next_states(batch, ends.state, _STATES_COMPARED)
    states[ends.kind == Kind.EXTINCT] = 0
    held = attractor.holds(states)
    if attractor.kind in APERIODIC:
        could_be = np.isin(ends.kind, (Kind.UNDECIDED, *APERIODIC))
        return np.asarray(could_be & (held.mean(axis=1) > 0.5))
    return np.asarray(held.all(axis=1) & ~np.isin(ends.kind, (Kind.UNBOUNDED, Kind.LOST)))


def _attractor_of(
    batch: Batch, ends: AfterTransient | Attractors, run: Array, *, rough: bool
) -> AttractorSet | None:
    if (kind := Kind(ends.kind[run].item())) in (Kind.EXTINCT, Kind.UNBOUNDED):
        return AttractorSet.without_states(batch.model, kind)
    ending = follow(batch.take(run), ends.state[:, run], THOROUGH)
    return ending.attractor if rough else confirmed(ending)


def find_basins(
    batch: Batch,
    ends: AfterTransient | Attractors,
    *,
    known: Sequence[AttractorSet] = (),
    rough: bool = False,
) -> Basins:
    """One run at a time is followed to an attractor, which then takes every run that lies on it.

    The `known` attractors come first, and the rest by kind, period and position. Unless it is
    `rough`, loops and chaos are put to the tests of `confirmed`.
    """
    attractors, reached = list(known), np.full(batch.size, NONE)
    is_open = _counted(batch) & (ends.kind != Kind.LOST)

    def assign(runs: Array, index: int) -> None:
        reached[runs & is_open] = index
        is_open[runs] = False

    for index, attractor in enumerate(known):
        assign(lie_on(attractor, batch, ends), index)
    has_ended = ~np.isin(ends.kind, (Kind.UNDECIDED, *APERIODIC))
    # Apart, so that a crowd of slow runs cannot use up the tries of those that have ended.
    for group in (has_ended, ~has_ended):
        untried, fruitless = group.copy(), 0
        while fruitless < _MOST_FRUITLESS and len(attractors) < MOST_ATTRACTORS:
            candidates = np.flatnonzero(untried & is_open)
            if not candidates.size:
                break
            leader = candidates[[len(candidates) // 2]]
            untried[leader] = False
            end = _attractor_of(batch, ends, leader, rough=rough)
            if end is None:
                fruitless += 1
                continue
            index = next(
                (i for i, a in enumerate(attractors) if a.is_same_as(end)), len(attractors)
            )
            if index == len(attractors):
                attractors.append(end)
            else:
                fruitless += 1
            members = lie_on(end, batch, ends)
            members[leader] = True
            assign(members, index)
    return _in_order(Basins(tuple(attractors), reached), len(known))


def _in_order(basins: Basins, kept: int) -> Basins:
    """So that an attractor keeps its number, and its colour, from a rough map to a finished one."""

    def key(index: int) -> tuple[float, ...]:
        attractor = basins.attractors[index]
        return attractor.kind, attractor.period, *(float(f"{x:.2g}") for x in attractor.limits[1])

    order = [*range(kept), *sorted(range(kept, len(basins.attractors)), key=key)]
    new_index = np.append(np.argsort(order), NONE).astype(int)
    return Basins(tuple(basins.attractors[i] for i in order), new_index[basins.reached])


def _cycle_phases(cycle: AttractorSet, batch: Batch, longest_wait: int) -> Array:
    phases, running, state = np.full(batch.size, NONE), np.arange(batch.size), batch.start()
    done, period = 0, cycle.period
    while running.size and done < longest_wait:
        stride = period * max(1, max(256, done) // period)
        state, done = batch.advance(state, stride), done + stride
        states = next_states(batch, state, period + 1)
        places = cycle.nearest(states)[1]
        # It must go once round in order: a transient can pass close by one of the states.
        is_locked = cycle.holds(states).all(axis=1) & (np.diff(places) % period == 1).all(axis=1)
        phases[running[is_locked]] = -places[is_locked, 0] % period
        rest = np.flatnonzero(~is_locked)
        running, state, batch = running[rest], state[:, rest], batch.take(rest)
    return phases


def cycle_phases(batch: Batch, basins: Basins, *, rough: bool = False) -> Array:
    """For each run on a cycle, the step at which it peaks, modulo the period. Otherwise `NONE`."""
    phases = np.full(batch.size, NONE)
    for index, attractor in enumerate(basins.attractors):
        if attractor.period > 1:
            runs = np.flatnonzero(basins.reached == index)
            for indices, part in batch.take(runs).parts():
                wait = QUICK.transient if rough else _LONGEST_WAIT
                phases[runs[indices]] = _cycle_phases(attractor, part, wait)
    return phases


def telling_variables(model: Model, limits: Sequence[Array], count: int) -> list[int]:
    """The variables that best tell apart attractors with these `limits`, in the model's order."""
    if not model.text:
        return sorted({model.headline, *([model.names.index("u")] if model.has_allele else [])})
    contrast = np.ptp(limits, axis=0).max(axis=0) / (np.abs(limits).max(axis=(0, 1)) + 1e-300)
    return sorted(np.argsort(-contrast, kind="stable")[:count].tolist())
