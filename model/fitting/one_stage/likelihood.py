"""The likelihood of a model of one stage: each count, given the one a step before."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from propcache.api import cached_property

from ...core.arithmetic import Array
from ...core.definition import Model
from ..likelihood import Forecasts, Innovations, Likelihood
from ..optimiser import Optimum, maximise, solve
from ..parameters import VARIANCE_BOUNDS, Coordinate, Parameters
from ..replication import student_95
from ..scales import choose_scale
from .counts import Counts
from .families import forecast
from .pairs import Pairs, predecessors

_MOST_CROWDING = 1e5  # Times the usual count.
_SCREENED_ON = 2000


@dataclass(frozen=True, eq=False, kw_only=True)
class OneStage(Likelihood):
    model: Model
    pairs: Pairs
    previous: Array | None = None
    """For simulated censuses, each pair's predecessor, whose simulated count it starts from."""

    def over(self, pairs: Pairs) -> "OneStage":
        counts, culture, time = pairs.after[None, None], pairs.culture, pairs.time
        return replace(self, pairs=pairs, counts=counts, culture=culture, time=time, weights=None)

    def with_counts(self, counts: Array) -> "OneStage":
        return replace(super().with_counts(counts), previous=predecessors(self.pairs))

    @cached_property
    def _before(self) -> Array:
        if self.previous is None:
            return self.pairs.before[None]
        return np.where(self.previous < 0, self.pairs.before, self.counts[0][:, self.previous])

    @cached_property
    def scored(self) -> Array:
        return self._before[None] > 0

    @property
    def blocks(self) -> Sequence[tuple[Array, int]]:
        return [(np.arange(len(self.time)), len(self.time))]

    def expected(self, theta: Array) -> Array:
        rates = self.parameters.values(theta, self.culture)
        return forecast(self.model, rates, self._before)[None]

    def innovations(self, block: Array, theta: Array) -> Innovations:
        residual = self.observed[0] - self.scale.forward(self.expected(theta))[0]
        variance = theta[..., -1:] if self.weights is None else theta[..., -1:] * self.weights[0]
        residual = np.where(self.scored[0], residual, 0)
        return Innovations(block, residual, np.log(variance), self.scored[0])

    def noise_covariance(self, theta: Array) -> Array:
        return theta[None, -1:]

    def forecasts(self, theta: Array) -> Forecasts:
        expected, after = self.expected(theta), self.counts[0]
        deviation = np.sqrt(theta[-1] * self.scale.weights(expected))
        errors = (self.observed - self.scale.forward(expected)) / deviation
        return Forecasts(self._before, after, expected[0], errors[0], self.time, self.culture)

    def simulate(self, theta: Array, count: int, random: np.random.Generator) -> Array:
        """Each unbroken run of pairs starts as the real one did."""
        previous, scale = predecessors(self.pairs), self.scale
        rates = self.parameters.values(theta, self.culture)
        following = np.full(len(previous), -1)
        following[previous[previous >= 0]] = np.flatnonzero(previous >= 0)
        noise = random.normal(0, np.sqrt(theta[-1]), (count, len(previous)))
        counts, now = np.zeros((1, *noise.shape)), np.flatnonzero(previous < 0)
        before = np.tile(self.pairs.before[now], (1, count, 1))
        while now.size:
            expected = forecast(self.model, rates, before)
            shocks = noise[:, now] * np.sqrt(scale.weights(expected, 0))
            counts[..., now] = scale.inverse(scale.forward(expected) + shocks) * (before > 0)
            now = now[following[now] >= 0]
            before, now = counts[..., now], following[now]
        return counts

    def critical_value(self, rates: int) -> float:
        """From Student's t, so that intervals are a regression's own where the model is linear."""
        count = len(self.time)
        return float(np.sqrt(count * np.log1p(student_95(count - rates) ** 2 / (count - rates))))

    def guesses(self, held: dict[str, float]) -> Array:
        """Rates that keep the usual count steady, under weak to strong crowding."""
        rows, usual = [], self.pairs.before.mean()
        varies_deaths = "mu" in self.model.parameter and "mu" not in held
        for crowding in (0.1, 1.0, 3.0, 7.0):
            for mu in (0.1, 0.5, 0.95) if varies_deaths else (held.get("mu", 1.0),):
                b = max(mu, 0.01) * np.exp(crowding)
                rates = {"b": b, "beta": b, "alpha": 1.0, "c": crowding / usual, "mu": mu}
                rows.append(self.parameters.vector(rates | held))
        return self.with_residual_variances(np.array(rows), self.expected(np.array(rows)))

    @cached_property
    def rival_starts(self) -> Array:
        """Recruits and survivors can stand in for each other, which makes several optima."""
        size = len(self.time) * len(self.parameters.slots)
        if "mu" in self.model.parameter and size <= 4 * _SCREENED_ON:
            return self.guesses({})[1::3]
        return super().rival_starts

    def is_open_ended(self, theta: Array, free: Array) -> Array:
        return np.asarray((self.parameters.at_artificial_limit(theta) & free).any(axis=1))


def _parameters(model: Model, usual: float) -> Parameters:
    """Logarithms straighten the ridge along which growth and crowding make up for each other."""
    coordinates = [
        Coordinate("c", (0, _MOST_CROWDING / usual), shift=1 / usual)
        if name == "c"
        else Coordinate(name, parameter.valid, shift=0 if name in ("b", "beta") else None)
        for name, parameter in model.parameter.items()
    ]
    return Parameters((*coordinates, Coordinate("var", VARIANCE_BOUNDS, is_noise=True, stage=0)))


def optimum_of(counts: Counts, model: Model) -> Optimum:
    data, plan = counts.data, counts.plan
    held = {name: value for name, value in plan.held.items() if name in model.parameter}
    scale = choose_scale(plan, 1, has_zeros=bool((data.after == 0).any()))
    likelihood = OneStage(
        parameters=_parameters(model, float(data.before.mean())), scale=scale, model=model,
        pairs=data, counts=data.after[None, None], culture=data.culture, time=data.time,
    ).unweighted()  # fmt: skip
    free = np.array([name not in held for name in likelihood.parameters.names])
    starts = likelihood.guesses(held)
    if len(data) > _SCREENED_ON:
        sample = data.take(np.linspace(0, len(data) - 1, _SCREENED_ON).astype(int))
        starts = maximise(likelihood.over(sample).unweighted(), starts, free).theta[None]
    return solve(likelihood, starts, free)
