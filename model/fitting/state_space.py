"""The LPA model as a state-space model: its likelihood through whatever was not counted.

With complete counts this is the likelihood of one-step transitions (Dennis et al. 1995).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from propcache.api import cached_property

from ..core.arithmetic import ARRAYS, Array, Values
from ..maps import lpa
from . import kalman
from .chains import Chains
from .changes import changed_rates, changed_stages
from .kalman import State
from .likelihood import Forecasts, Innovations, Likelihood
from .plan import LEAST_TRANSITIONS
from .scales import FEWEST_COUNTS, SHIFTED_LOG, aligned

TREATED_DEATHS = "mu_a_treated"
"""Where c_pa was imposed, adults were handled too, so their deaths get a rate of their own."""
VARIANCES = ("var_L", "var_P", "var_A")
TREATED_VARIANCE = "var_A_treated"
CORRELATIONS = ("corr_LP", "corr_LA", "corr_PA")
"""The last is partial, given the larvae, so that any three make a covariance."""
_BOUNDS = {"b": (1e-6, 1000.0), "c_": (0.0, 10.0), "mu": (0.0, 1.0)}
Block = list[Array]


def bounds(name: str) -> tuple[float, float]:
    return _BOUNDS[name[:2]]


@dataclass(frozen=True, eq=False, kw_only=True)
class StateSpace(Likelihood):
    chains: Chains
    prior_counts: Array
    """The fitted counts, whose spread is the prior of a stage that a chain starts without."""
    unseen_prior: Array | None = None
    """In its place, the means and variances of stages that were never counted; NaN for the rest."""

    def over(self, chains: Chains) -> "StateSpace":
        """The same model of other cultures. They may hold zeros, which a log cannot filter."""
        counts = chains.counts
        if self.scale.name == "log":
            counts = np.where((counts == 0) & ~chains.foregone & ~chains.complete, np.nan, counts)
        return replace(
            self, chains=replace(chains, counts=counts), counts=counts[:, None],
            culture=chains.culture, time=chains.week, weights=None,
        )  # fmt: skip

    @property
    def has_blanks(self) -> bool:
        return not self.chains.complete.all()

    @cached_property
    def scored(self) -> Array:
        """On the shifted log scale, a stage with no beetles to come from says nothing of the noise."""
        forecast = self.chains.forecast[:, None]
        if self.scale.name != SHIFTED_LOG:
            return forecast
        chains, entries = self.chains, np.arange(len(self.time))
        L, P, A = changed_stages(np.roll(self.counts, 1, axis=-1), chains.changes) == 0
        # Blanks would hide that a culture has died, so each stage's latest count decides that.
        last = np.maximum.accumulate(entries * (chains.counted | chains.first), axis=1)
        latest = np.roll(np.take_along_axis(self.counts, last[:, None], axis=-1), 1, axis=-1)
        is_dead = (changed_stages(latest, chains.changes) == 0).all(axis=0)
        is_dead &= ~(self.counts > 0).any(axis=0)  # An old zero can be out of date.
        return np.asarray(forecast & ~np.array([A, L, P & A]) & ~is_dead)

    @property
    def shows_noise(self) -> Array:
        """Counts that follow a complete census, if their stage has enough of those; and every zero,
        since a small k would let one sudden crash outweigh all the other counts."""
        direct = self.scored & np.roll(self.chains.complete, 1)
        too_few = direct.sum(axis=-1)[..., None] < LEAST_TRANSITIONS
        return np.asarray(direct | (self.scored & (too_few | (self.counts == 0))))

    @property
    def blocks(self) -> Sequence[tuple[Block, int]]:
        return [(block, sum(map(len, block[1:]))) for block in self.chains.segments]

    @cached_property
    def prior(self) -> Array:
        """Means and variances, shaped (2, stages, censuses, 1): of a stage's own counts; or, for
        one never counted, of all the counts, with twice their spread."""
        counted, moments = np.isfinite(self.prior_counts), []
        pooled = self.scale.forward(np.tile(self.prior_counts[counted], (3, 1, 1)))
        for stage, scaled in enumerate(pooled):
            if counted[stage].sum() >= FEWEST_COUNTS:
                values = scaled[:, np.nonzero(counted)[0] == stage]
                moments.append([values.mean(axis=1), values.var(axis=1)])
            else:
                mean = scaled.mean(axis=1)
                margin = mean**2 / 9 if self.scale.name == "sqrt" else 1
                moments.append([mean, 4 * scaled.var(axis=1) + margin])
        prior = np.array(moments).swapaxes(0, 1)[..., None]
        prior[1] += 1e-3 * self.scale.weights(self.scale.inverse(prior[0])) ** 2
        if self.unseen_prior is None:
            return prior
        unseen = self.unseen_prior[..., None, None]
        return np.where(np.isnan(unseen), prior, unseen)

    def rules(self, theta: Array, entries: Array) -> tuple[Values, Array]:
        """The rates and the noise's covariance at these entries, which make the last axis."""
        p = self.parameters.values(theta, self.culture[entries])
        imposed = self.chains.c_pa[entries]
        if (handled := np.isfinite(imposed)).any():
            p["c_pa"] = np.where(handled, imposed, p["c_pa"])
            for name, treated in (("mu_a", TREATED_DEATHS), ("var_A", TREATED_VARIANCE)):
                if treated in p:
                    p[name] = np.where(handled, p[treated], p[name])
        deviations = np.empty((3, *p["var_A"].shape))  # No other variance differs by culture.
        for stage, name in enumerate(VARIANCES):
            np.sqrt(p[name], out=deviations[stage])
        lp, la, partial = (p.get(name, 0.0) for name in CORRELATIONS)
        pa = lp * la + partial * np.sqrt((1 - lp**2) * (1 - la**2))
        noise = deviations[:, None] * deviations
        for i, j, correlation in ((0, 1, lp), (0, 2, la), (1, 2, pa)):
            noise[i, j] = noise[j, i] = noise[i, j] * correlation
        return p, noise

    def noise_covariance(self, theta: Array) -> Array:
        """Where the adults have two variances, this has that of the cultures left alone."""
        left_alone = np.isnan(self.chains.c_pa).argmax(axis=0, keepdims=True)
        return self.rules(theta, left_alone)[1][..., 0]

    def step(self, rates: Values, noise: Array, entries: Array) -> tuple[kalman.Move, Array]:
        """The model's step to these entries on our scale, and its noise, from `rules`' first so many."""
        n, forward, inverse = len(entries), self.scale.forward, self.scale.inverse
        rates, noise = {name: rates[name][..., :n] for name in lpa.RATES}, noise[..., :n]
        if not (self.chains.changes.size and self.chains.disturbed[entries].any()):
            plain = lpa.rule(rates, ARRAYS)
            return lambda state: forward(np.array(plain(*inverse(state)))), noise
        changes, free = self.chains.changes[..., entries], ~self.chains.foregone[:, entries]
        rule = lpa.rule(changed_rates(rates, changes), ARRAYS)

        def move(state: Array) -> Array:
            moved = rule(*changed_stages(inverse(state), changes))
            return forward(np.array([x * kept for x, kept in zip(moved, free, strict=True)]))

        # What is counted of a foregone stage must say nothing of the others.
        linked = (free[:, None] & free) | np.eye(3, dtype=bool)[..., None]
        return move, noise * np.expand_dims(linked, tuple(range(2, noise.ndim - 1)))

    def _opening(self, entries: Array, dimensions: int) -> tuple[Array, Array | None]:
        """The state where segments start. One that is known exactly has no covariance."""
        observed = aligned(self.observed.take(entries, -1), dimensions)
        if self.chains.complete[entries].all():
            return observed, None
        counted = aligned(self.chains.counted[:, None, entries], dimensions)
        mean, variance = (aligned(moment, dimensions) for moment in self.prior)
        covariance = np.einsum("ij,i...->ij...", np.eye(3), variance * ~counted)
        return np.where(counted, observed, mean), covariance

    def _filter(self, block: Block, theta: Array) -> Iterator[tuple[Array, list[State]]]:
        """For each layer of entries: the forecast, and the state as each stage's count comes in."""
        starts, *layers = block
        (rates, noise), dimensions = self.rules(theta, starts), theta.ndim + 1
        mean, covariance = self._opening(starts, dimensions)
        for entries in layers:
            n, (move, shocks) = len(entries), self.step(rates, noise, entries)
            known = None if covariance is None else covariance[..., :n]
            mean, spread = kalman.predict(move, mean[..., :n], known)
            if self.weights is not None:  # The stages are then independent.
                shocks = shocks * aligned(self.weights[..., entries], dimensions)
            elif self.scale.name == SHIFTED_LOG:
                shocks = shocks * self.scale.weights(self.scale.inverse(mean))
            states = [(mean, shocks if known is None else spread + shocks)]
            observed = aligned(self.observed.take(entries, -1), dimensions)
            counted = self.chains.counted.take(entries, -1)
            is_complete = counted.all()
            if is_complete and known is None and CORRELATIONS[0] not in rates:
                states *= 3  # No stage says anything of another.
            for stage in range(len(states) - 1, 3):
                if stage == 2 and is_complete:
                    states.append((observed, np.zeros((3, 3, *[1] * theta.ndim))))
                else:
                    states.append(
                        kalman.observe(*states[-1], stage, observed[stage], counted[stage])
                    )
            yield entries, states
            mean, covariance = states[-1]

    def innovations(self, block: Block, theta: Array) -> Innovations:
        parts = []
        for entries, states in self._filter(block, theta):
            observed, by_stage = self.observed.take(entries, -1), self.scored.take(entries, -1)
            for stage, (mean, covariance) in enumerate(states[:3]):
                if np.count_nonzero(scored := by_stage[stage]):
                    residual = observed[stage] - mean[stage]
                    log_variance = np.log(covariance[stage, stage])
                    if log_variance.shape != residual.shape:
                        log_variance = log_variance + np.zeros(residual.shape)
                    parts.append((entries, residual, log_variance, scored))
        if not parts:
            nothing = np.zeros((*theta.shape[:-1], 1))
            return Innovations(block[0][:1], nothing, nothing, np.zeros(1, bool))
        return Innovations(*(np.concatenate(x, axis=-1) for x in zip(*parts, strict=True)))

    def expected(self, theta: Array) -> Array:
        expected = np.zeros((3, len(theta), len(self.time)))
        for block in self.chains.segments:
            for entries, states in self._filter(block, theta):
                expected[..., entries] = states[0][0]
        return self.scale.inverse(expected)

    def smoothed(self, theta: Array) -> tuple[Forecasts, Array, Array]:
        """The forecasts; and each entry's mean and standard deviation on our scale, given all of
        its culture's counts, by Rauch, Tung and Striebel's smoother."""
        chains, everywhere = self.chains, np.arange(len(self.time))
        mean, opening = self._opening(everywhere, 2)
        covariance = np.zeros((3, 3, len(everywhere))) if opening is None else opening
        ahead, spread, latest = mean.copy(), np.ones_like(covariance), chains.counts.copy()
        for block in chains.segments:
            for entries, states in self._filter(block, theta):
                ahead[:, entries], spread[..., entries] = states[0]
                mean[:, entries], covariance[..., entries] = states[-1]
                left = changed_stages(latest[:, entries - 1], chains.changes[..., entries])
                latest[:, entries] = np.where(chains.counted[:, entries], latest[:, entries], left)
            rates, noise = self.rules(theta, block[0])
            for entries in block[:0:-1] if self.has_blanks else ():
                mean[:, entries - 1], covariance[..., entries - 1] = kalman.look_back(
                    self.step(rates, noise, entries)[0],
                    (mean[:, entries - 1], covariance[..., entries - 1]),
                    (ahead[:, entries], spread[..., entries]),
                    (mean[:, entries], covariance[..., entries]),
                )
        ends = np.flatnonzero(chains.forecast.any(axis=0))
        ends = ends[np.lexsort((self.time[ends], self.culture[ends]))]
        errors = (self.observed[:, 0] - ahead) / np.sqrt(np.einsum("iin->in", spread))
        before = changed_stages(np.roll(latest, 1, axis=1), chains.changes)
        forecasts = Forecasts(
            before, chains.counts, self.scale.inverse(ahead),
            np.where(self.scored[:, 0], errors, np.nan), self.time, self.culture,
        )  # fmt: skip
        return forecasts.take(ends), mean, np.sqrt(np.abs(np.einsum("iin->in", covariance)))

    def simulate(self, theta: Array, count: int, random: np.random.Generator) -> Array:
        """Each chain runs on from its first census, with the smoother's estimate for any blank."""
        (starts, *layers), scale, start = self.chains.whole, self.scale, self.smoothed(theta)[1]
        rates, noise = self.rules(theta, starts)
        factor = np.broadcast_to(kalman.root(noise), (3, 3, len(starts)))
        states = np.repeat(start[:, None], count, axis=1)
        for entries in layers:
            n, foregone = len(entries), self.chains.foregone[:, None, entries]
            mean = self.step(rates, noise, entries)[0](states[..., entries - 1])
            draws = random.standard_normal((3, count, n))
            shocks = np.einsum("ijn,jbn->ibn", factor[..., :n], draws)
            state = mean + shocks * np.sqrt(scale.weights(_beetles(scale.inverse(mean)), 0))
            states[..., entries] = np.where(foregone, start[:, None, entries], state)
        counts = scale.inverse(states)
        counts = _beetles(counts) if scale.name == SHIFTED_LOG else counts
        return np.where(self.chains.counted[:, None], counts, np.nan)


def _beetles(counts: Array) -> Array:
    """Without what rounding leaves of a zero that has been to the shifted log scale and back."""
    return np.where(counts < 1e-9, 0, counts)
