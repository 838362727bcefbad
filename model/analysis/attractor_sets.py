"""One attractor as a set of states: what lies on it, and whether it really attracts."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from propcache.api import cached_property

from ..core import engine
from ..core.arithmetic import Array
from ..core.batch import Batch
from ..core.definition import Model
from .attractors import Effort, find_attractors
from .transient import Kind, discard_transient

if TYPE_CHECKING:
    from scipy.spatial import KDTree

APERIODIC = (Kind.LOOP, Kind.CHAOS)
_SAMPLE = 2048
_NEAR = 0.01
"""In an attractor's own units."""
_ATTRACTS_BELOW = -1e-6
_COPIES, _ROUNDS, _STRIDE = 16, 512, 127  # A prime stride visits every band of an attractor.
_SPECTRUM_STEPS, _SPECTRUM_WARM_UP = 4096, 256
_NEUTRAL_WITHIN = 1e-3


def _start_widths(model: Model) -> Array:
    return np.array([np.ptp(model.parameter[f"{name}0"].slider) for name in model.names], float)


@dataclass(frozen=True)
class AttractorSet:
    model: Model
    kind: Kind
    period: int
    """0 for none."""
    states: Array
    """A row for each of a cycle's states, in order, or for a sample. Hidden variables are left out.

    Extinction and unbounded growth have one row of zeros.
    """

    @classmethod
    def without_states(cls, model: Model, kind: Kind) -> "AttractorSet":
        return cls(model, kind, 0, np.zeros((1, len(model.variables))))

    @cached_property
    def limits(self) -> Array:
        """Each variable's lowest value, and its highest. One that is dying away is zero."""
        is_present = np.abs(self.states).max(axis=0) > 1e-9 * _start_widths(self.model)
        return np.where(is_present, [self.states.min(axis=0), self.states.max(axis=0)], 0.0)

    @cached_property
    def _units(self) -> Array:
        """For each variable: its swing on a loop or in chaos, and at least a tenth of its size.

        A variable that is nearly zero is known only as well as the largest one is.
        """
        size, widths = np.abs(self.states).max(axis=0), _start_widths(self.model)
        least = np.minimum(1e-3 * size.max(), 0.1 * widths) + 1e-7 * widths
        swing = np.ptp(self.states, axis=0) * (self.kind in APERIODIC)
        return np.asarray(np.maximum(swing, 0.1 * size + least))

    @cached_property
    def _tree(self) -> "KDTree":
        from scipy.spatial import KDTree  # Slow to import, and most visits never need it.

        return KDTree(self.states / self._units)

    @cached_property
    def _radius(self) -> float:
        """A sample has gaps, so it allows twice the distance at which most of it has a neighbour."""
        if self.kind not in APERIODIC:
            return _NEAR
        gaps = self._tree.query(self._tree.data[::8], k=2, p=np.inf)[0][:, 1]
        return max(_NEAR, 2 * float(np.quantile(gaps, 0.95)))

    def nearest(self, states: Array, within: float = np.inf) -> tuple[Array, Array]:
        """For states shaped (..., variables): the distance to the nearest of its own, and which."""
        with np.errstate(all="ignore"):
            scaled = np.nan_to_num(states / self._units, nan=1e100).clip(-1e100, 1e100)
        distance, index = self._tree.query(scaled, p=np.inf, distance_upper_bound=within)
        return distance, index

    def holds(self, states: Array) -> Array:
        """Whether each of the states, shaped (..., variables), lies on it."""
        return np.asarray(np.isfinite(self.nearest(states, self._radius)[0]))

    def is_same_as(self, other: "AttractorSet") -> bool:
        """Attractors are disjoint, so sets that overlap are one. In doubt, they are taken for one."""
        if Kind.UNBOUNDED in (self.kind, other.kind):
            return self.kind == other.kind
        if self.kind in APERIODIC and other.kind in APERIODIC:
            # Near a resonance, two samples of one loop can cover different arcs of it.
            gaps = *(self.limits - other.limits), self.states.mean(0) - other.states.mean(0)
            overlap = max(self.holds(other.states).mean(), other.holds(self.states).mean())
            return bool(overlap > 0.2 or (np.abs(gaps) < 2 * _NEAR * self._units).all())
        return bool(self.holds(other.states).all() or other.holds(self.states).all())


def _visible(batch: Batch, orbit: Array) -> Array:
    """(steps, the model's dimension, runs) -> (runs, steps, variables)."""
    return orbit[:, : len(batch.model.variables)].transpose(2, 0, 1)


def next_states(batch: Batch, state: Array, count: int) -> Array:
    """So many states of each run from this one on, shaped (runs, count, variables)."""
    return _visible(batch, batch.record(state, count - 1))


def _from_peak(cycle: Array) -> Array:
    """It begins where the first variable that really swings is highest."""
    swings = np.ptp(cycle, axis=0) > 1e-6 * np.abs(cycle).max()
    return np.roll(cycle, -cycle[:, swings.argmax()].argmax(), axis=0)


@dataclass(frozen=True)
class Ending:
    """Where one run ended."""

    run: Batch
    state: Array
    attractor: AttractorSet | None
    """None if it is undecided, or rests among neutral states."""
    is_balanced: bool
    """Whether it sits exactly on a point that repels."""


def follow(run: Batch, state: Array, effort: Effort) -> Ending:
    """Follows a batch of one run to its end."""
    model, end = run.model, find_attractors(run, effort, state)
    kind, period, state = Kind(end.kind[0]), int(end.period[0]), end.state
    attractor = None
    if kind in (Kind.EXTINCT, Kind.UNBOUNDED):
        attractor = AttractorSet.without_states(model, kind)
    elif kind in APERIODIC:
        attractor = AttractorSet(model, kind, 0, next_states(run, state, _SAMPLE)[0])
    elif period and end.exponent[0] < _ATTRACTS_BELOW:
        cycle = next_states(run, run.advance(state, _SAMPLE), period)[0]
        attractor = AttractorSet(model, kind, period, _from_peak(cycle))
    if attractor and not np.isfinite(attractor.states).all():
        attractor = None
    is_balanced = bool((end.low == end.high).all() and end.exponent[0] > -_ATTRACTS_BELOW)
    return Ending(run, state, attractor, is_balanced)


def lyapunov_spectrum(run: Batch, state: Array) -> Array:
    """Every Lyapunov exponent of one run, by QR decomposition (Eckmann and Ruelle 1985)."""
    products = run.jacobian(run.record(state, _SPECTRUM_WARM_UP + _SPECTRUM_STEPS - 1))[:, 0]
    basis, stretches = np.linalg.qr(np.random.default_rng(0).normal(size=products[0].shape)).Q, []
    with np.errstate(all="ignore"):
        for _ in range(2):  # Four steps at a time.
            products = products[1::2] @ products[::2]
        for product in products:
            basis, triangle = np.linalg.qr(product @ basis)
            stretches.append(np.abs(triangle.diagonal()))
        return np.asarray(np.log(stretches[_SPECTRUM_WARM_UP // 4 :]).mean(axis=0) / 4)


def _is_isolated(ending: Ending, kind: Kind) -> bool:
    """Whether it is no mere member of a family, as where a quantity or a volume is conserved.

    A loop is neutral only along itself, and chaos in no direction.
    """
    spectrum = lyapunov_spectrum(ending.run, ending.state)
    neutral = (np.abs(spectrum) < _NEUTRAL_WITHIN).sum()
    keeps_volume = len(spectrum) > 1 and abs(spectrum.sum()) < _NEUTRAL_WITHIN
    return not (np.isnan(spectrum).any() or keeps_volume or neutral > (kind == Kind.LOOP))


def confirmed(ending: Ending) -> AttractorSet | None:
    """The attractor, unless it is a loop or chaos that proves to be a transient or neutral.

    Copies of the run, each nudged a little towards its start, must all stay on it for a million
    steps between them. They also give a fuller sample of it.
    """
    attractor, run = ending.attractor, ending.run
    if attractor is None or attractor.kind not in APERIODIC:
        return attractor
    copies = run.take(np.zeros(_COPIES, int))
    state = run.record(ending.state, 7 * _COPIES - 1)[::7, :, 0].T
    state = state + 1e-7 * (copies.start() - state)
    state, orbit = engine.run(
        copies.tape, state, rounds=_ROUNDS, stride=_STRIDE, kept=range(len(state))
    )
    late = _visible(copies, orbit[_ROUNDS // 2 :])
    has_ended = discard_transient(copies, state, steps=512, max_period=512).kind != Kind.UNDECIDED
    has_left = ~attractor.holds(late[:, -64:]).any(axis=1)
    if (has_ended | has_left).any() or not _is_isolated(ending, attractor.kind):
        return None
    return replace(attractor, states=late.reshape(-1, late.shape[-1]))
