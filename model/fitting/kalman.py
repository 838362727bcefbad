"""A cubature Kalman filter (Arasaratnam and Haykin 2009) for three stages, counted exactly.

A mean is shaped (3, ...) and a covariance (3, 3, ...), so that any batch advances together.
"""

from collections.abc import Callable

import numpy as np

from ..core.arithmetic import Array

Move = Callable[[Array], Array]
State = tuple[Array, Array]
"""A mean and a covariance."""
_REACH = np.sqrt(3)


def root(covariance: Array) -> Array:
    """Cholesky's factor. LAPACK's would refuse the zero variance of a stage that was counted."""
    factor = np.zeros_like(covariance)
    for i in range(3):
        column = covariance[i, i:]
        for j in range(i):
            column = column - factor[i:, j] * factor[i, j]
        factor[i:, i] = column * ((column[0] > 1e-14) / np.sqrt(np.maximum(column[0], 1e-14)))
    return factor


def _sigma_points(mean: Array, covariance: Array) -> Array:
    spread = _REACH * root(covariance)
    return np.asarray(mean[:, None] + np.concatenate([spread, -spread], axis=1))


def _products(one: Array, other: Array) -> Array:
    return np.asarray(np.einsum("ik...,jk...->ij...", one, other) / 6)


def predict(move: Move, mean: Array, covariance: Array | None) -> tuple[Array, Array | float]:
    """A step ahead, before its noise. A state that is known exactly has no covariance."""
    if covariance is None:
        return move(mean), 0.0
    moved = move(_sigma_points(mean, covariance))
    centre = moved.sum(axis=1) / 6
    moved -= centre[:, None]
    return centre, _products(moved, moved)


def observe(mean: Array, covariance: Array, stage: int, observed: Array, counted: Array) -> State:
    """Given one stage's count, wherever it was `counted`. Elsewhere `observed` is any finite number."""
    if not (count := np.count_nonzero(counted)):
        return mean, covariance
    gain = covariance[stage] / covariance[stage, stage]
    gain = gain if count == counted.size else gain * counted
    return mean + gain * (observed - mean[stage]), covariance - gain[:, None] * covariance[stage]


def look_back(move: Move, now: State, forecast: State, later: State) -> State:
    """Rauch, Tung and Striebel's step, from the smoothed state after. For one batch axis."""
    (mean, covariance), (ahead, spread) = now, forecast
    points = _sigma_points(mean, covariance)
    cross = _products(points - mean[:, None], move(points) - ahead[:, None])
    gain = np.linalg.solve(spread.T, cross.T)
    return (
        mean + np.einsum("nji,jn->in", gain, later[0] - ahead),
        covariance + np.einsum("nji,jkn,nkl->iln", gain, later[1] - spread, gain),
    )
