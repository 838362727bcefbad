"""Maximum likelihood by Fisher scoring with Marquardt's damping, many searches at a time.

SciPy's optimisers take one search at a time, and profiles and refits need dozens.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from propcache.api import cached_property

from ..core.arithmetic import ARRAYS, Array
from .likelihood import Likelihood, Scores
from .parameters import Parameters
from .scales import SHIFTED_LOG

_MOST_ITERATIONS = 200
_TOLERANCE = 1e-8
_MOST_REWEIGHTINGS = 12
_UNSETTLED_GAIN = 0.02
"""If the last reweighting still gains this, it moved θ by a fifth of a standard error."""
_OFFSET_CHOICES = 2
_LONGEST_LOG_STEP = 2
_SAFE_STEP = 1e-3
"""A squared length, in standard errors, over which the log-likelihood is as good as quadratic."""
_SATURATED = 5
"""Times its typical size, cannibalism leaves so few survivors that more changes almost nothing."""


def inverse(information: Array, free: Array) -> Array:
    """Of the free rows and columns, with zeros elsewhere. A faint ridge makes a singular one huge."""
    weight = free / (np.sqrt(np.abs(np.einsum("...ii->...i", information))) + 1e-9)
    weights = weight[..., None] * weight[..., None, :]
    return np.asarray(np.linalg.inv(information * weights + 1e-10 * np.eye(len(free))) * weights)


def summed_information(columns: Array, by_culture: Array, slots: int) -> Array:
    total = np.zeros((slots, slots))
    np.add.at(total, (columns[:, :, None], columns[:, None]), by_culture)
    return total


@dataclass(frozen=True, eq=False)
class Optimum:
    likelihood: Likelihood
    theta: Array
    free: Array
    log_likelihood: float
    converged: bool

    @property
    def parameters(self) -> Parameters:
        return self.likelihood.parameters

    @cached_property
    def values(self) -> dict[str, float]:
        natural = self.parameters.natural(self.theta).tolist()
        return dict(zip(self.parameters.names, natural, strict=True))

    @property
    def free_rates(self) -> list[int]:
        """Their slots."""
        return [int(slot) for slot in np.flatnonzero(self.free & ~self.parameters.is_noise)]

    @property
    def at_limit(self) -> Array:
        return np.asarray(np.abs(self.parameters.limits - self.theta).min(axis=0) < 1e-12)

    @cached_property
    def by_culture(self) -> Scores:
        """Shaped (cultures, ...), by coordinate."""
        likelihood = self.likelihood
        cell = np.searchsorted(likelihood.cultures, likelihood.culture)
        scores = likelihood.scores_by_cell(self.theta[None], self.free, cell, empirical=False)
        return Scores(*(np.nan_to_num(x[0], posinf=0, neginf=0) for x in scores))

    @cached_property
    def information(self) -> Array:
        columns = self.parameters.columns(self.likelihood.cultures)
        return summed_information(columns, self.by_culture.information, len(self.theta))

    @cached_property
    def covariance(self) -> Array:
        """Of θ under the model, from the inverse information. What is held has none."""
        return inverse(self.information, self.free)


def _step(score: Array, curvature: Array, damping: Array, low: Array, high: Array) -> Array:
    """Marquardt's step. What would pass a limit stops there, and the rest is solved again."""
    size = np.sqrt(np.abs(curvature.diagonal(0, 1, 2))) + 1e-9
    eye = np.eye(score.shape[1])
    system = curvature / size[:, None] / size[:, :, None] + damping[:, None, None] * eye
    stopped = ((low >= 0) & (score <= 0)) | ((high <= 0) & (score >= 0))
    step, scaled_score = np.zeros(score.shape), score / size
    for _ in range(3):
        wanted = np.where(stopped, step * size, scaled_score)[..., None]
        solved = np.linalg.solve(np.where(stopped[..., None], eye, system), wanted)[..., 0] / size
        step = ARRAYS.clip(solved, low, high)
        if not np.count_nonzero(passed := (step != solved) & ~stopped):
            break
        stopped |= passed
    return step


def _secant(information: Array, step: Array, fall: Array) -> Array:
    """One BFGS update, since the information is the true curvature only if the model is right."""
    along = (information @ step[..., None])[..., 0]
    expected, actual = (np.vecdot(x, step)[:, None, None] for x in (along, fall))
    usable = (expected > 1e-12) & (expected < 4) & (actual > expected / 50)
    added, removed = (x[:, None] * x[:, :, None] for x in (fall, along))
    change = added / np.where(usable, actual, 1) - removed / np.where(usable, expected, 1)
    return np.asarray(information + usable * change)


def search(
    likelihood: Likelihood, theta: Array, free: Array, tolerance: float
) -> tuple[Array, Array, Array]:
    """From each row of θ: where the search ends, the log-likelihood there, and whether it converged.

    It stops when the gain that the next step promises is below `tolerance`. A short step that
    promises little more is the last, and is taken on trust.
    """
    parameters, varied = likelihood.parameters, np.asarray(np.atleast_2d(free).any(axis=0))
    theta = np.where(free, ARRAYS.clip(theta, *parameters.limits), theta)
    least, most = (np.where(free, limit, theta) for limit in parameters.limits)
    log_likelihood, score, curvature = likelihood.scores(theta, varied)
    damping, converged = np.full(len(theta), 1e-6), np.zeros(len(theta), bool)
    rows = np.flatnonzero(np.isfinite(log_likelihood))
    reach = np.where(parameters.is_log, _LONGEST_LOG_STEP, np.inf)
    for _ in range(_MOST_ITERATIONS):
        here = theta[rows]
        low = np.maximum(least[rows] - here, -np.where(parameters.is_variance, 0.9 * here, reach))
        high = np.minimum(most[rows] - here, reach)
        step = _step(score[rows], curvature[rows], damping[rows], low, high)
        mean_slope = score[rows] - (curvature[rows] @ step[..., None])[..., 0] / 2
        promised = np.vecdot(step, mean_slope)
        # Heavy damping shrinks the promise without the optimum being any nearer.
        left = np.where(promised >= 0, promised * (1 + damping[rows]), np.inf)
        arrived = left < tolerance
        if (last := ~arrived & (left < 100 * tolerance)).any():
            last &= np.einsum("bi,bii,bi->b", step, curvature[rows], step) < _SAFE_STEP
            # On a plateau, standard errors are so long that a short step can go over the edge.
            last &= (np.abs(step) < np.where(parameters.is_variance, here, parameters.typical)).all(
                1
            )
            theta[rows[last]] = ARRAYS.clip(here + step, least[rows], most[rows])[last]
            log_likelihood[rows[last]] += promised[last]
            arrived |= last
        stalled = damping[rows] > 1e5
        converged[rows] = arrived | (stalled & (np.abs(promised) * damping[rows] < 0.01))
        going = ~(arrived | stalled)
        rows, step, promised = rows[going], step[going], promised[going]
        if not len(rows):
            break
        trial = ARRAYS.clip(here[going] + step, least[rows], most[rows])
        new = likelihood.take(rows).scores(trial, varied)
        gain = new.log_likelihood - log_likelihood[rows]
        poor = (gain <= 0) | (gain < promised / 4)
        damping[rows] = np.where(poor, damping[rows] * 8 + 2e-3, damping[rows] / 8 + 1e-10)
        better, moved = gain > 0, rows[gain > 0]
        fall = score[moved] - new.score[better]
        curvature[moved] = _secant(new.information[better], step[better], fall)
        theta[moved], score[moved] = trial[better], new.score[better]
        log_likelihood[moved] = new.log_likelihood[better]
    return theta, log_likelihood, converged


def maximise(
    likelihood: Likelihood, starts: Array, free: Array, tolerance: float = _TOLERANCE
) -> Optimum:
    """The best optimum of one census from these starts, with any weights as they are."""
    theta, log_likelihood, converged = search(likelihood, starts, free, tolerance)
    best = int(np.argmax(log_likelihood + 1e-3 * converged))
    return Optimum(
        likelihood, theta[best], free, float(log_likelihood[best]), bool(converged[best])
    )


def optima(
    likelihood: Likelihood, start: Array, free: Array, tolerance: float = _TOLERANCE
) -> list[Optimum]:
    """One for each census. On the shifted log scale, by iteratively reweighted least squares."""
    theta = np.tile(start, (likelihood.counts.shape[1], 1))
    if likelihood.scale.name != SHIFTED_LOG:
        theta, log_likelihood, converged = search(likelihood, theta, free, tolerance)
    else:
        for done in range(_MOST_REWEIGHTINGS):
            likelihood, last = likelihood.reweighted(theta, chooses_offsets=done < _OFFSET_CHOICES)
            theta, log_likelihood, converged = search(likelihood, last, free, max(tolerance, 1e-5))
            if np.array_equal(theta, last):
                break
        else:
            before = likelihood.scores(last, free).log_likelihood
            converged &= log_likelihood < before + _UNSETTLED_GAIN
    return [
        Optimum(likelihood.take(slice(i, i + 1)), row, free, float(log_likelihood[i]), bool(done))
        for i, (row, done) in enumerate(zip(theta, converged, strict=True))
    ]


def solve(likelihood: Likelihood, starts: Array, free: Array) -> Optimum:
    """The fit of one census: the best optimum from these starts, reweighted if its scale asks."""
    if likelihood.scale.name != SHIFTED_LOG:
        return maximise(likelihood, starts, free)
    return optima(likelihood, maximise(likelihood, starts, free, 0.1).theta, free)[0]


def _on_a_plateau(optimum: Optimum) -> Array:
    """Which slots are so large that the counts cannot tell them from double."""
    theta, parameters = optimum.theta, optimum.parameters
    large = (theta > _SATURATED * parameters.typical) & ~parameters.is_log & ~parameters.is_noise
    return np.asarray(
        large & (np.diag(optimum.information) * theta**2 < 1) if large.any() else large
    )


def by_group(
    common: Optimum, groups: Mapping[str, Array], tolerance: float = _TOLERANCE
) -> Optimum:
    """With these rates free in each group of cultures too, on the same scale and weights."""
    old = common.parameters
    parameters = Parameters(old.coordinates, {**old.groups, **groups})
    place = np.arange(len(parameters.names)) - parameters.first_slots[parameters.owners]
    source = old.first_slots[parameters.owners] + place * np.isin(parameters.names, [*old.groups])
    likelihood = replace(common.likelihood, parameters=parameters)
    starts = np.vstack([common.theta[source], likelihood.rival_starts])
    free = common.free[source]
    apart = maximise(likelihood, np.where(free, starts, starts[0]), free, tolerance)
    # One group's fierce cannibalism can start another on a plateau, with no slope to follow down.
    if (stranded := _on_a_plateau(apart) & np.isin(parameters.names, [*groups])).any():
        starts = np.array([apart.theta, np.where(stranded, parameters.typical, apart.theta)])
        return maximise(likelihood, starts, free, tolerance)
    return apart
