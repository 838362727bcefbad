"""The largest Lyapunov exponent: how fast nearby runs part (> 0) or close up (< 0), a step."""

import numpy as np

from ..arithmetic import Array
from .batch import Batch

FLOOR = -30.0
"""Stands for minus infinity, where a cycle wipes out every small difference."""
_GAP = 1e-7
_RENORMALISE_EVERY = 8


def spectral_radius(matrices: Array) -> Array:
    """The largest modulus among each matrix's eigenvalues; NaN for one that is not finite."""
    finite = np.asarray(np.isfinite(matrices).all(axis=(-2, -1)))
    eigenvalues = np.linalg.eigvals(np.where(finite[..., None, None], matrices, 0))
    return np.where(finite, np.abs(eigenvalues).max(axis=-1), np.nan)


def product_growth(matrices: Array) -> Array:
    """log(spectral radius of the product) / k, for k matrices along the first axis.

    Multiplies neighbours in pairs and rescales as it goes, so long products cannot overflow.
    """
    length = len(matrices)
    log_scale = np.zeros(matrices.shape[1:-2])
    with np.errstate(all="ignore"):
        while len(matrices) > 1:
            paired = len(matrices) // 2 * 2
            products = matrices[1:paired:2] @ matrices[:paired:2]
            sizes = np.sqrt(np.einsum("...ij,...ij->...", products, products)) + 1e-300
            log_scale += np.log(sizes).sum(axis=0)
            matrices = np.concatenate([products / sizes[..., None, None], matrices[paired:]])
        growth = (log_scale + np.log(spectral_radius(matrices[0]))) / length
    return np.asarray(np.maximum(growth, FLOOR))


def cycle_exponent(batch: Batch, cycle: Array) -> Array:
    """Exact, from the Jacobians around a cycle shaped (period, variables, runs)."""
    return product_growth(batch.jacobian(cycle))


def orbit_exponents(batch: Batch, state: Array, *, steps: int, blocks: int = 8) -> Array:
    """Estimates over consecutive blocks of the orbit, shaped (blocks, runs).

    Follows a twin run a small gap away and keeps resetting the gap (the method of Benettin,
    Galgani and Strelcyn, 1976). A short unscored stretch lets the gap find its direction.
    """
    rounds = max(1, steps // (blocks * _RENORMALISE_EVERY))
    size = batch.size
    both = batch.take(np.tile(np.arange(size), 2))
    scale = batch.scale(state)
    pair = np.hstack([state, state + _GAP * scale * batch.moving])
    stretches = np.empty((4 + blocks * rounds, size))
    with np.errstate(all="ignore"):
        for stretch in stretches:
            pair = both.advance(pair, _RENORMALISE_EVERY)
            gap = pair[:, size:] - pair[:, :size]
            relative = gap / scale
            stretch[:] = np.sqrt(np.einsum("ij,ij->j", relative, relative)) / _GAP + 1e-100
            pair[:, size:] = pair[:, :size] + gap / stretch
        logs = np.log(stretches[4:]).reshape(blocks, rounds, size)
    return np.asarray(logs.mean(axis=1) / _RENORMALISE_EVERY)


def nearby_runs(batch: Batch, gap: float, steps: int) -> Array:
    """One run, and another whose counts start larger by the fraction `gap`; cut short of overflow."""
    start = np.tile(batch.start(), 2)
    start[batch.model.counts, 1] *= 1 + gap
    states = batch.take(np.zeros(2, int)).record(start, steps)
    return states[: np.cumprod((np.abs(states) < 1e100).all(axis=(1, 2))).sum()]
