"""An equilibrium of any map, by Newton's method on f(x) − x from several first guesses."""

import numpy as np

from ..core.arithmetic import Array
from ..core.batch import Batch

_ITERATIONS, _ROUGH_ITERATIONS = 40, 12
_CONVERGED = 1e-9
_SPREAD = np.array([0.3, 3, 0.03, 30, 1e-3, 1e3, 1e-6, 1e6, -1, -30])
"""Multiples of the run's own size, tried where the first guesses lead to no full equilibrium."""
_TRANSIENT, _AVERAGED = 256, 60
_NEIGHBOUR_PASSES = 8


def _roots(batch: Batch, guesses: Array, iterations: int = _ITERATIONS) -> Array:
    """Where Newton's method leads from a guess for each run; NaN if nowhere."""
    roots, identity = np.full_like(guesses, np.nan), np.eye(len(guesses))
    runs = np.flatnonzero(np.isfinite(guesses).all(axis=0))
    state = guesses[:, runs]
    for _ in range(iterations):
        if not runs.size:
            break
        part = batch.take(runs)
        residual, slopes = part.advance(state, 1) - state, identity - part.jacobian(state)
        determinant = np.linalg.det(slopes)
        slopes[~np.isfinite(determinant) | (determinant == 0)] = identity  # A plain step instead.
        change = np.linalg.solve(slopes, residual.T[..., None])[..., 0].T
        tolerance = _CONVERGED * part.scale(state)
        done = ((abs(change) <= tolerance) & (abs(residual) <= 100 * tolerance)).all(axis=0)
        state = state + change
        # A root at zero is otherwise approached for ever.
        state[abs(state) < _CONVERGED * abs(change)] = 0
        state[done & (abs(state) < 2 * tolerance)] = 0
        roots[:, runs[done]] = state[:, done]
        going = ~done & np.isfinite(state).all(axis=0)
        runs, state = runs[going], state[:, going]
    return roots


def _presence(batch: Batch, roots: Array) -> Array:
    """How many counts are not zero; -1 for a root that the model does not allow, or for none."""
    counts = roots[..., batch.model.counts, :]
    allowed = np.isfinite(roots).all(axis=-2)
    if not batch.model.is_signed:
        allowed &= (counts > 0).all(axis=-2)
    return np.where(allowed, (counts != 0).sum(axis=-2), -1)


def _best(batch: Batch, guesses: Array, target: Array) -> Array:
    """Of the roots from guesses shaped (guesses, variables, runs): the fullest, then the nearest."""
    copies = batch.take(np.tile(np.arange(batch.size), len(guesses)))
    roots = np.stack(np.hsplit(_roots(copies, np.hstack(list(guesses))), len(guesses)))
    distance = (abs(roots - target) / (abs(roots) + abs(target) + 1e-300)).mean(axis=1)
    best = (2 * _presence(batch, roots) - np.nan_to_num(distance)).argmax(axis=0)
    return np.asarray(roots[best, :, np.arange(batch.size)].T)


def _comes_to_rest(batch: Batch, orbit: Array, roots: Array) -> Array:
    """Whether each run's root is stable, and the run is on it or closing in."""
    early, late = (abs(half - roots).sum(axis=1).max(axis=0) for half in np.array_split(orbit, 2))
    rests = (late < early) | (late <= _CONVERGED * batch.total(roots))
    runs = np.flatnonzero(rests)
    if runs.size:
        slopes = np.nan_to_num(batch.take(runs).jacobian(roots[:, runs]), nan=1e100)
        rests[runs] = abs(np.linalg.eigvals(slopes)).max(axis=1) < 1
    return np.asarray(rests)


def find_equilibrium(batch: Batch, *, rough: bool = False) -> Array:
    """The equilibrium at which each run comes to rest; or else one with the fewest variables at
    zero, nearest to the run's mean. A `rough` search only tries briefly from that mean.

    Shaped (variables, runs), and NaN where none is found. Only typed equations may have zeros.
    """
    start, counts = batch.start(), batch.model.counts
    orbit = batch.record(batch.advance(start, _TRANSIENT), _AVERAGED - 1)
    mean = orbit.mean(axis=0)
    nearby = _roots(batch, mean, _ROUGH_ITERATIONS if rough else _ITERATIONS)
    nearby[:, _presence(batch, nearby) < 0] = np.nan
    if rough:
        return nearby
    rests = _comes_to_rest(batch, orbit, nearby)
    size = batch.total(mean)
    target = np.where((size > 1e-30 * batch.total(start)) & (size < 1e100), mean, start)
    best = _best(batch, np.stack([nearby, start]), target)
    best[:, rests] = nearby[:, rests]

    def try_also(guesses: Array) -> bool:
        before = _presence(batch, best)
        runs = np.flatnonzero((before < len(counts)) & ~rests)
        if runs.size:
            guesses = np.concatenate([best[None], guesses])[..., runs]
            best[:, runs] = _best(batch.take(runs), guesses, target[:, runs])
        return bool((_presence(batch, best) > before).any())

    spread = np.repeat(target[None], len(_SPREAD) + 1, axis=0)
    sizes = np.where(abs(target) > 1e-6 * abs(start), target, np.where(start == 0, 1, start))
    spread[:, counts] = np.append(_SPREAD, 0)[:, None, None] * sizes[counts]
    try_also(np.concatenate([orbit[-1:], spread]))
    # Along a sweep, a branch is carried into its gaps from ever further neighbours.
    for shift in 2 ** np.arange(_NEIGHBOUR_PASSES):
        if not try_also(np.stack([np.roll(best, way * shift, axis=1) for way in (1, -1)])):
            break
    return np.where(_presence(batch, best) < 0, np.nan, best)
