"""How much each culture counts: by the model's noise, or all alike.

Both need only each culture's score U and information I at the optimum, so nothing is refitted.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arithmetic import Array
from .optimiser import Optimum, inverse, summed_information

LEAST_SHARE = 0.1
"""Of a typical culture's information. One that has less would dilute the dispersion."""
_HOMOGENEITY_LEVEL = 0.05
_RANDOM_EFFECT_VARIANCE = 30
"""In a typical culture's sampling variances: so large that all count alike but the nearly empty."""


@dataclass(frozen=True, eq=False)
class Weighting:
    theta: Array
    covariance: Array
    score: Array
    """By culture and coordinate, after a scoring step without bounds, so that they sum to zero."""
    information: Array
    weighs_alike: bool
    """If not, it is the fit's own."""


def movable(optimum: Optimum) -> Array:
    """A rate at a bound may leave it, so that the others' intervals allow for that."""
    return np.asarray(optimum.free & ~(optimum.parameters.is_noise & optimum.at_limit))


def _scoring_step(optimum: Optimum, score: Array, information: Array) -> tuple[Array, Array, Array]:
    """The step in θ, the scores that it leaves, and the total information."""
    columns = optimum.parameters.columns(optimum.likelihood.cultures)
    total = summed_information(columns, information, len(optimum.theta))
    step = inverse(total, movable(optimum)) @ np.bincount(
        columns.ravel(), score.ravel(), len(total)
    )
    centred = score - (information @ step[columns][..., None])[..., 0]
    return step, centred, total


def by_noise(optimum: Optimum) -> Weighting:
    """The fit itself."""
    _, score, information = optimum.by_culture
    _, centred, _ = _scoring_step(optimum, score, information)
    return Weighting(optimum.theta, optimum.covariance, centred, information, weighs_alike=False)


def _inverse_root(matrices: Array, least: float) -> tuple[Array, int]:
    """Symmetric, and without the directions whose eigenvalue is under `least`; and how many stay."""
    values, vectors = np.linalg.eigh(matrices)
    weights = (values > least) / np.sqrt(np.maximum(values, least))
    return (vectors * weights[..., None, :]) @ vectors.mT, int((values > least).sum())


def _group_means(optimum: Optimum, information: Array, chosen: Array) -> Array:
    """For each culture, the mean over those that share its values of the chosen rates.

    A treatment can tell far more of a rate than another, whose cultures are replicates none the less.
    """
    slots = optimum.parameters.columns(optimum.likelihood.cultures)[:, chosen]
    _, group, sizes = np.unique(slots, axis=0, return_inverse=True, return_counts=True)
    totals = np.zeros((len(sizes), *information.shape[1:]))
    np.add.at(totals, group.ravel(), information)
    return np.asarray((totals / sizes[:, None, None])[group.ravel()])


def standardised_scores(
    optimum: Optimum, weighting: Weighting, rates: Sequence[str]
) -> tuple[Array, int]:
    """Each culture's I^(−½) U for these rates, and their degrees of freedom in all.

    U and I are net of any other rate that was fitted by group.
    """
    parameters, information = optimum.parameters, weighting.information
    chosen = parameters.among(rates)
    others = inverse(information, parameters.among([*parameters.groups]) & ~chosen)
    net = (np.eye(len(chosen)) - information @ others)[:, chosen]
    score, information = net @ weighting.score[..., None], (net @ information)[..., chosen]
    # In units where the information of a group's mean culture is the identity.
    mean = _group_means(optimum, information, chosen)
    size = np.sqrt(np.abs(mean.diagonal(0, 1, 2)))[:, None] + 1e-9
    units = _inverse_root(mean / (size * size.mT), 1e-9)[0] / size
    whiten, rank = _inverse_root(units @ information @ units.mT, LEAST_SHARE)
    is_fitted = np.isin(parameters.names, rates) & (np.diag(optimum.information) > 0)
    return (whiten @ units @ score)[..., 0], rank - int(is_fitted.sum())


def _are_heterogeneous(optimum: Optimum, fitted: Weighting) -> bool:
    """Whether cultures differ by more than the model's noise: Cochran's Q, over all the rates."""
    from scipy.special import chdtrc  # Slow to import.

    rates = [optimum.parameters.names[slot] for slot in optimum.free_rates]
    residuals, freedom = standardised_scores(optimum, fitted, rates)
    return freedom > 0 and bool(chdtrc(freedom, (residuals**2).sum()) < _HOMOGENEITY_LEVEL)


def weightings(optimum: Optimum, rates: Sequence[str]) -> list[Weighting]:
    """The fit's own; and if cultures are heterogeneous, one with random effects in these rates.

    The model's noise then no longer says which cultures to trust, so a finding must hold for both.
    """
    fitted = by_noise(optimum)
    if not (rates and _are_heterogeneous(optimum, fitted)):
        return [fitted]
    chosen, score, information = optimum.parameters.among(rates), fitted.score, fitted.information
    precision = information.mean(axis=0) / _RANDOM_EFFECT_VARIANCE
    absorbed = information @ inverse(information + precision, chosen)
    score = score - (absorbed @ score[..., None])[..., 0]
    information = information - absorbed @ information
    step, centred, total = _scoring_step(optimum, score, information)
    covariance = inverse(total, optimum.free)
    return [
        fitted,
        Weighting(optimum.theta + step, covariance, centred, information, weighs_alike=True),
    ]
