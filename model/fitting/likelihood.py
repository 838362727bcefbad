"""What a model gives the engine: each count's forecast and variance, given those before it.

From these come the log-likelihood, its score and Fisher's information, culture by culture. A
likelihood may hold many censuses of one design, and then takes a row of θ for each.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple, Self

import numpy as np
from propcache.api import cached_property

from ..core.arithmetic import Array
from .parameters import VARIANCE_BOUNDS, Parameters
from .scales import Scale, best_offsets

Z_95 = 1.959964
_MOST_AT_ONCE = 60_000
_LOG_TWO_PI = np.log(2 * np.pi)


class Innovations(NamedTuple):
    """Counts along the last axis, less their forecasts. The other axes are those of θ's batch."""

    entries: Array
    residual: Array
    log_variance: Array
    scored: Array


class Scores(NamedTuple):
    log_likelihood: Array
    score: Array
    information: Array


@dataclass(frozen=True, eq=False)
class Forecasts:
    """Of each census from those before it. Counts are shaped (stages, censuses); NaN is none."""

    before: Array
    """Each stage's latest count, as any intervention left it."""
    after: Array
    expected: Array
    standardised: Array
    time: Array
    culture: Array

    def __len__(self) -> int:
        return len(self.time)

    def take(self, kept: Array) -> "Forecasts":
        return Forecasts(*(getattr(self, field.name)[..., kept] for field in fields(self)))


@dataclass(frozen=True, eq=False, kw_only=True)
class Likelihood(ABC):
    parameters: Parameters
    scale: Scale
    counts: Array
    """Shaped (stages, censuses, entries), with NaN for a blank."""
    culture: Array
    time: Array
    weights: Array | None = None
    """On the shifted log scale, each variance over s², frozen so that the score is the quasi-score.
    None lets them follow the forecasts."""

    @property
    @abstractmethod
    def scored(self) -> Array:
        """Which of the counts the likelihood is of."""

    @property
    @abstractmethod
    def blocks(self) -> Sequence[tuple[Any, int]]:
        """Parts of the census that are independent given θ, each with its number of steps."""

    @abstractmethod
    def innovations(self, block: Any, theta: Array) -> Innovations: ...

    @abstractmethod
    def expected(self, theta: Array) -> Array:
        """Each count's forecast in beetles, shaped (stages, rows, entries)."""

    @abstractmethod
    def noise_covariance(self, theta: Array) -> Array: ...

    @abstractmethod
    def simulate(self, theta: Array, count: int, random: np.random.Generator) -> Array:
        """So many censuses of this design, as `counts`."""

    @property
    def has_blanks(self) -> bool:
        return False

    @property
    def shows_noise(self) -> Array:
        """The counts whose errors best show how the noise grows with the forecast."""
        return self.scored

    def critical_value(self, rates: int) -> float:
        """The root of the likelihood ratio at the end of a 95% interval, with so many rates free."""
        return Z_95

    @cached_property
    def rival_starts(self) -> Array:
        """Rows of θ from which a profile must also be sought, if there may be several optima."""
        return np.empty((0, len(self.parameters.slots)))

    def is_open_ended(self, theta: Array, free: Array) -> Array:
        """For rows of θ at the ends of profiles, whether some other rate's bound stopped each."""
        return np.zeros(len(theta), bool)

    @cached_property
    def observed(self) -> Array:
        """The counts on our scale, with any finite number for a blank."""
        return np.asarray(np.nan_to_num(self.scale.forward(self.counts)))

    @cached_property
    def cultures(self) -> Array:
        return np.unique(self.culture)

    def with_counts(self, counts: Array) -> Self:
        """Of other censuses with the same design and blanks."""
        return replace(self, counts=counts, weights=None)

    def unweighted(self) -> Self:
        """For a first search, before there are forecasts to give weights."""
        if self.scale.offsets is None:
            return self
        return replace(self, weights=np.ones(self.counts.shape))

    def take(self, rows: Array | slice) -> Self:
        """Of the censuses that go with those rows of θ."""
        if self.counts.shape[1] == 1:
            return self
        offsets, weights = (
            x if x is None or x.shape[1] == 1 else x[:, rows]
            for x in (self.scale.offsets, self.weights)
        )
        scale = replace(self.scale, offsets=offsets)
        return replace(self, counts=self.counts[:, rows], scale=scale, weights=weights)

    def with_residual_variances(self, theta: Array, expected: Array) -> Array:
        """θ with each stage's variance set to the mean square that these forecasts leave."""
        with np.errstate(all="ignore"):
            squares = (self.observed - self.scale.forward(expected)) ** 2
            squares /= 1 if self.weights is None else self.weights
            squares = np.where(self.shows_noise, squares, 0).sum(axis=-1)
        theta, sizes = theta.copy(), self.shows_noise.sum(axis=-1)
        for i, slot in enumerate(self.parameters.slots):
            if slot.stage is not None and sizes[slot.stage].all():
                theta[:, i] = np.clip(squares[slot.stage] / sizes[slot.stage], *VARIANCE_BOUNDS)
        return theta

    def reweighted(self, theta: Array, *, chooses_offsets: bool) -> tuple[Self, Array]:
        """With weights, and perhaps k, from θ's forecasts; and θ, with variances to suit a new k."""
        with np.errstate(all="ignore"):
            expected, scale = replace(self, weights=None).expected(theta), self.scale
            if chooses_offsets and not scale.is_fixed:
                offsets = best_offsets(self.counts, expected, self.shows_noise)
                scale = replace(scale, offsets=offsets)
            likelihood = replace(self, scale=scale, weights=scale.weights(expected))
        if chooses_offsets and np.any(scale.offsets != self.scale.offsets):
            theta = likelihood.with_residual_variances(theta, expected)
        return likelihood, theta

    def _terms(self, block: Any, theta: Array, varied: Array) -> tuple[Array, ...]:
        """Each count's entry and log-likelihood, its standardised residual z, and the slopes of its
        mean in standard deviations and of its log variance, by forward differences.

        All the slots of a coordinate are nudged at once, since no culture has two of them.
        """
        nudges = self.parameters.nudges(theta).T[varied, :, None]
        nudged = theta + nudges * (self.parameters.owners == varied[:, None, None])
        entries, residual, log_variance, scored = self.innovations(
            block, np.concatenate([theta[None], nudged])
        )
        precision = scored * np.exp(-log_variance[0] / 2)
        z = residual[0] * precision
        log_likelihood = -(scored * (log_variance[0] + _LOG_TWO_PI) + z**2) / 2
        by_mean = (residual[0] - residual[1:]) * precision / nudges
        by_variance = (log_variance[1:] - log_variance[0]) * scored / nudges
        return entries, log_likelihood, z, by_mean.swapaxes(0, 1), by_variance.swapaxes(0, 1)

    def _batches(self, theta: Array, varied: Array) -> Iterator[tuple[slice, tuple[Array, ...]]]:
        for block, steps in self.blocks:
            size = max(_MOST_AT_ONCE // (steps * (len(varied) + 1)), 1)
            for rows in (slice(i, i + size) for i in range(0, len(theta), size)):
                part = self if size >= len(theta) else self.take(rows)
                yield rows, part._terms(block, theta[rows], varied)

    def scores_by_cell(self, theta: Array, free: Array, cell: Array, *, empirical: bool) -> Scores:
        """Sums over the entries of each cell, shaped (rows, cells, ...), by coordinate.

        If `empirical`, the information is the outer product of the counts' own scores.
        """
        varied = np.bincount(self.parameters.owners[free]).nonzero()[0]
        shape, size = (len(theta), cell.max() + 1), len(self.parameters.coordinates)
        totals, score, information = (np.zeros((*shape, *[len(varied)] * i)) for i in range(3))
        with np.errstate(all="ignore"):  # A wild trial is rejected for its likelihood.
            for rows, (entries, *terms) in self._batches(theta, varied):
                for i, (log_likelihood, z, by_mean, by_variance) in _split(cell[entries], terms):
                    first, second = z[..., None], (z[..., None] ** 2 - 1) / 2
                    totals[rows, i] += log_likelihood.sum(axis=-1)
                    score[rows, i] += (by_mean @ first + by_variance @ second)[..., 0]
                    if empirical:
                        information[rows, i] += _gram(by_mean * first.mT + by_variance * second.mT)
                    else:
                        information[rows, i] += _gram(by_mean) + _gram(by_variance) / 2
            if len(varied) == size:
                return Scores(totals, score, information)
            widen = np.eye(size)[varied]
            return Scores(totals, score @ widen, widen.T @ information @ widen)

    @cached_property
    def _cells(self) -> tuple[Array, Array]:
        """For each set of cultures that share all their slots, those slots; and each entry's set."""
        if not self.parameters.groups:
            return self.parameters.first_slots[None], np.zeros(len(self.culture), int)
        columns = self.parameters.columns(self.cultures)
        columns, cell = np.unique(columns, axis=0, return_inverse=True)
        return columns, cell[np.searchsorted(self.cultures, self.culture)]

    def scores(self, theta: Array, free: Array, *, empirical: bool = False) -> Scores:
        """For each row of θ, by slot. A row that cannot be evaluated has a log-likelihood of −∞."""
        columns, cell = self._cells
        totals, score, information = self.scores_by_cell(theta, free, cell, empirical=empirical)
        with np.errstate(all="ignore"):
            total = totals.sum(axis=1)
            if self.parameters.groups:
                place, rows = np.eye(theta.shape[1])[columns], len(theta)
                stacked = place.reshape(columns.size, -1)
                score = score.reshape(rows, -1) @ stacked
                information = stacked.T @ (information @ place).reshape(rows, columns.size, -1)
            else:
                score, information = score[:, 0], information[:, 0]
            sound = np.isfinite(total + score.sum(axis=1) + information.sum(axis=(1, 2)))
        if sound.all():
            return Scores(total, score, information)
        score[~sound], information[~sound] = 0, 0
        return Scores(np.where(sound, total, -np.inf), score, information)


def _gram(slopes: Array) -> Array:
    return np.asarray(slopes @ slopes.mT)


def _split(cell: Array, arrays: list[Array]) -> Iterator[tuple[int, list[Array]]]:
    """Each cell, with its part of each array's last axis."""
    if not np.count_nonzero(cell - cell[0]):
        yield cell[0], arrays
        return
    order = np.argsort(cell, kind="stable")
    cells, starts = np.unique(cell[order], return_index=True)
    arrays = [array.take(order, axis=-1) for array in arrays]
    for i, start, stop in zip(cells, starts, [*starts[1:], len(cell)], strict=True):
        yield i, [array[..., start:stop] for array in arrays]
