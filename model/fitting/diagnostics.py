"""Checks of a fit's residuals and forecasts, for any model."""

from statistics import NormalDist

import numpy as np

from ..core.arithmetic import Array
from .likelihood import Z_95

TESTED_LAGS = 2
_FALSE_ALARM_MARGIN = 1.5


def share_beyond(standardised: Array, limit: float) -> float:
    """The share of the finite residuals that lie more than `limit` standard deviations from 0."""
    return float((np.abs(standardised[np.isfinite(standardised)]) > limit).mean())


def normal_qq(residuals: Array, ranks: Array) -> tuple[Array, Array]:
    """A Q–Q plot's points: normal quantiles, and the finite residuals of these ranks (from 0).

    Rank i of n is set against Φ⁻¹((i + ½) / n), which is Hazen's plotting position.
    """
    ordered = np.sort(residuals[np.isfinite(residuals)])
    return np.array([NormalDist().inv_cdf((i + 0.5) / len(ordered)) for i in ranks]), ordered[ranks]


def autocorrelation(residuals: Array, time: Array, gaps: Array, slack: float) -> Array:
    """Each row's sample autocorrelation at these gaps in time, give or take `slack`; NaN where no
    pair has the gap. `time` is in order, and a NaN residual is none."""
    known = np.isfinite(residuals)
    mean = np.nansum(residuals, axis=1) / np.maximum(known.sum(axis=1), 1)
    centred, sums = np.nan_to_num(residuals - mean[:, None]), []
    for gap in gaps:
        later = np.searchsorted((time[1:] + time[:-1]) / 2, time + gap)
        paired = known & known[:, later] & (np.abs(time[later] - time - gap) <= slack)
        products = (centred * centred[:, later]).sum(axis=1, where=paired)
        sums.append(np.where(paired.any(axis=1), products, np.nan))
    return np.asarray(np.array(sums).T / ((centred**2).sum(axis=1, keepdims=True) + 1e-300))


def autocorrelation_limit(count: int) -> float:
    """Bartlett's 1.96 / √n, within which 95% of white noise's sample autocorrelations fall."""
    return float(Z_95 / np.sqrt(count))


def is_autocorrelated(autocorrelations: Array, count: int) -> bool:
    """Whether lag 1 or 2 passes 1.5 times Bartlett's limit: for white noise, under 1% of the time."""
    limit = _FALSE_ALARM_MARGIN * autocorrelation_limit(count)
    return bool((np.abs(autocorrelations[:TESTED_LAGS]) > limit).any())


def correlation_matrix(covariance: Array) -> Array:
    """Pearson's correlations, σᵢⱼ / √(σᵢᵢ σⱼⱼ)."""
    variances = np.diag(covariance)
    return np.asarray(covariance / np.sqrt(np.outer(variances, variances)))
