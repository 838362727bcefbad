"""A fit of any model, and what follows from it: forecasts, residuals and what is uncertain."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from propcache.api import cached_property

from ..core.arithmetic import Array
from ..core.definition import Model
from .chains import Chains
from .changes import STAGES, is_changed
from .cultures import STEP_WEEKS, TOLERANCE_WEEKS, Culture
from .diagnostics import TESTED_LAGS, autocorrelation, correlation_matrix, is_autocorrelated
from .incomplete import PUBLISHED, Confounding, confounded
from .intervals import Z_95, Interval
from .likelihood import Forecasts, Likelihood
from .one_stage.counts import Counts
from .one_stage.likelihood import OneStage
from .one_stage.pairs import STAGE_NAMES, slack
from .optimiser import Optimum
from .plan import Plan
from .replication import BottleVariation, bottle_variation
from .selection import Selection
from .state_space import CORRELATIONS, TREATED_VARIANCE, StateSpace
from .three_stages import StagedCounts

_INSEPARABLE_CORRELATION = 0.995


@dataclass(frozen=True, eq=False)
class Reconstruction:
    """The LPA's stages at every step, counted or not, given all of a culture's counts."""

    chains: Chains
    band: Array
    """In beetles: the estimate and its 95% limits, shaped (3, stages, entries)."""


@dataclass(frozen=True, eq=False)
class Fit:
    model: Model
    cultures: Sequence[Culture]
    plan: Plan
    layout: StagedCounts | Counts
    optimum: Optimum
    intervals: Mapping[str, Interval] = field(default_factory=dict)
    """From the variation among cultures where that can be had, and otherwise the model's."""
    model_intervals: Mapping[str, Interval] = field(default_factory=dict)
    selection: Selection | None = None
    progress: float = 0

    @property
    def likelihood(self) -> Likelihood:
        return self.optimum.likelihood

    @property
    def counts(self) -> Counts | None:
        """For a model of one stage."""
        return self.layout if isinstance(self.layout, Counts) else None

    @property
    def chains(self) -> Chains | None:
        """Of the fitted cultures, for the LPA model."""
        return self.layout.data if isinstance(self.layout, StagedCounts) else None

    @property
    def is_lpa(self) -> bool:
        return self.counts is None

    @property
    def stages(self) -> tuple[str, ...]:
        return (self.counts.count,) if self.counts else STAGE_NAMES

    @property
    def step(self) -> float:
        return self.counts.step if self.counts else STEP_WEEKS

    @property
    def _slack(self) -> float:
        return float(slack(self.step, self.counts.unit)) if self.counts else TOLERANCE_WEEKS

    # The estimates.

    @cached_property
    def rates(self) -> dict[str, float]:
        names = [slot.name for slot in self.optimum.parameters.slots if not slot.is_noise]
        return {name: self.plan.held.get(name, self.optimum.values[name]) for name in names}

    @property
    def free_rates(self) -> list[str]:
        return [self.optimum.parameters.names[slot] for slot in self.optimum.free_rates]

    @property
    def held(self) -> list[str]:
        return [name for name in self.rates if name in self.plan.held]

    @property
    def log_likelihood(self) -> float:
        """Of the counts on the noise's scale."""
        return self.optimum.log_likelihood

    @property
    def converged(self) -> bool:
        return self.optimum.converged

    @property
    def scale(self) -> str:
        return self.likelihood.scale.name

    @property
    def offsets(self) -> tuple[float, ...]:
        offsets = self.likelihood.scale.offsets
        return () if offsets is None else tuple(offsets.ravel().tolist())

    @property
    def same_scale(self) -> Plan:
        """A plan for other fits whose likelihoods are to be compared with this one's."""
        return replace(self.plan, scale=self.scale, offsets=self.offsets)

    @cached_property
    def noise_covariance(self) -> Array:
        return self.likelihood.noise_covariance(self.optimum.theta)

    @property
    def treated_variance(self) -> float | None:
        return self.optimum.values.get(TREATED_VARIANCE)

    @property
    def has_full_covariance(self) -> bool:
        """Whether the noise's correlations were estimated, as well as its variances."""
        return CORRELATIONS[0] in self.optimum.values

    def noise_band(self, expected: Array) -> Array:
        """95% limits of counts with these forecasts: ±1.96 σ on the fit's scale, transformed back."""
        scale = self.likelihood.scale
        variance = np.diag(self.noise_covariance)[:, None] * scale.weights(expected, 0)
        centre, reach = scale.forward(expected), Z_95 * np.sqrt(variance)
        return np.array([scale.inverse(centre - reach), scale.inverse(centre + reach)])

    def simulate(self, count: int, random: np.random.Generator) -> Array:
        """So many censuses from the fit, laid out as `likelihood.counts`."""
        return self.likelihood.simulate(self.optimum.theta, count, random)

    # How well they are known.

    @property
    def all_intervals(self) -> dict[str, Interval]:
        """With that of σ²."""
        sigma2 = self.selection and self.selection.interval
        return {**self.intervals, **({"sigma2": sigma2} if sigma2 else {})}

    @property
    def unreplicated(self) -> list[str]:
        """Identified rates that have the model's interval, because too few cultures inform them."""
        return [k for k, x in self.all_intervals.items() if x.identified and not x.among_cultures]

    @property
    def too_few_cultures(self) -> bool:
        """Whether every interval is the model's, and so describes these cultures only."""
        among = (interval.among_cultures for interval in self.all_intervals.values())
        return bool(self.unreplicated) and not any(among)

    @property
    def unidentified(self) -> list[str]:
        return [name for name, interval in self.intervals.items() if not interval.identified]

    @property
    def at_bounds(self) -> list[str]:
        names, at_limit = self.optimum.parameters.names, self.optimum.at_limit
        return [names[slot] for slot in self.optimum.free_rates if at_limit[slot]]

    @cached_property
    def bottle_variation(self) -> dict[str, BottleVariation]:
        variation = bottle_variation(self.optimum, [culture.treatment for culture in self.fitted])
        return {name: each for name, each in variation.items() if name not in self.inseparable}

    @cached_property
    def confounded(self) -> list[Confounding]:
        """Rates that cannot be separated: for want of a stage, or with these counts in practice."""
        if not (self.chains and self.has_blanks):
            return []
        by_design, slots = confounded(self.chains, self.plan.held), self.optimum.free_rates
        named = {name for each in by_design for name in each.rates}
        correlation = correlation_matrix(self.optimum.covariance[np.ix_(slots, slots)])
        close = (np.abs(correlation) > _INSEPARABLE_CORRELATION).sum(axis=1) > 1
        tied = tuple(name for name, is_tied in zip(self.free_rates, close, strict=True) if is_tied)
        return by_design if named.issuperset(tied) else [*by_design, Confounding("", tied)]

    @property
    def inseparable(self) -> list[str]:
        return [k for k in self.rates if any(k in each.rates for each in self.confounded)]

    @property
    def suggested_holds(self) -> dict[str, float]:
        """Published values: one for each confounding, and for each other unidentified rate."""
        names = [each.rates[-1] for each in self.confounded if each.stage != "two stages"]
        names += [name for name in self.unidentified if name not in self.inseparable]
        return {name: value for name, value in PUBLISHED.items() if name in names and self.is_lpa}

    # What was fitted.

    @property
    def places(self) -> list[int]:
        return [int(place) for place in self.likelihood.cultures]

    @cached_property
    def fitted(self) -> list[Culture]:
        return [self.cultures[place] for place in self.places]

    @property
    def _pair_cultures(self) -> Array:
        layout = self.layout
        return (layout.everything if isinstance(layout, Counts) else layout.pairs).culture

    @property
    def transitions(self) -> int:
        """Between complete censuses."""
        return int(self.plan.includes(self._pair_cultures).sum())

    @property
    def kept_back_transitions(self) -> int:
        return int(np.isin(self._pair_cultures, list(self.plan.tested)).sum())

    @property
    def fitted_counts(self) -> int:
        return int(self.chains.forecast.sum()) if self.chains else self.transitions

    @property
    def missing_counts(self) -> int:
        return int(np.isnan(self.likelihood.counts).sum())

    @property
    def has_blanks(self) -> bool:
        return self.likelihood.has_blanks

    @property
    def too_long(self) -> bool:
        return isinstance(self.layout, StagedCounts) and self.layout.too_long

    @property
    def foregone_counts(self) -> int:
        return int((self.chains.foregone & self.chains.counted).sum()) if self.chains else 0

    @property
    def has_changed_rates(self) -> bool:
        return bool(self.chains and is_changed(self.chains.changes)[len(STAGES) :].any())

    @cached_property
    def interventions(self) -> int:
        """How many bear on the fitted weeks of the fitted cultures."""
        return sum(
            event.time < c.week[-1] and (event.time >= c.week[0] or event.name not in STAGES)
            for c in self.fitted
            for event in c.events
        )

    @property
    def overlaps(self) -> bool:
        """Whether a culture's transitions overlap in time, as weekly counts' do."""
        close = np.diff(self.data.time) < self.step - 2 * self._slack
        return bool((close & (np.diff(self.data.culture) == 0)).any())

    # Forecasts and residuals.

    @cached_property
    def _of_all_cultures(self) -> tuple[Forecasts, Reconstruction | None]:
        likelihood, layout, theta = self.likelihood, self.layout, self.optimum.theta
        if isinstance(likelihood, OneStage) and isinstance(layout, Counts):
            return likelihood.over(layout.everything).forecasts(theta), None
        assert isinstance(likelihood, StateSpace)
        assert isinstance(layout, StagedCounts)
        space = likelihood.over(layout.everything)
        forecasts, mean, deviation = space.smoothed(theta)
        band = np.array([space.scale.inverse(mean + z * deviation) for z in (0, -Z_95, Z_95)])
        return forecasts, Reconstruction(space.chains, band) if space.has_blanks else None

    @property
    def everything(self) -> Forecasts:
        """Of each census that can be forecast, fitted or not."""
        return self._of_all_cultures[0]

    @property
    def reconstruction(self) -> Reconstruction | None:
        """Of all the cultures, if any has blanks."""
        return self._of_all_cultures[1]

    @cached_property
    def data(self) -> Forecasts:
        return self.everything.take(self.plan.includes(self.everything.culture))

    @cached_property
    def kept_back(self) -> Forecasts:
        return self.everything.take(np.isin(self.everything.culture, list(self.plan.tested)))

    @property
    def standardised(self) -> Array:
        """Residuals, in standard deviations of their forecasts; NaN where there is none."""
        return self.data.standardised

    def errors(self, data: Forecasts) -> tuple[Array, Array]:
        """Each stage's RMSE in beetles: of the model's forecasts, and of expecting no change."""
        both = np.isfinite(data.before + data.after)
        count = np.where(both.any(axis=1), both.sum(axis=1), np.nan)
        model, naive = (
            np.sqrt(((forecast - data.after) ** 2).sum(axis=1, where=both) / count)
            for forecast in (data.expected, data.before)
        )
        return model, naive

    def autocorrelation(self, lags: int) -> Array:
        """Of the residuals within cultures, shaped (stages, lags); NaN where no pair has the lag."""
        data, gaps = self.data, self.step * np.arange(1, lags + 1)
        # Sets the cultures so far apart in time that no pair spans two of them.
        time = data.time + data.culture * (np.ptp(data.time) + 2 * gaps[-1])
        return autocorrelation(self.standardised, time, gaps, self._slack)

    @property
    def is_autocorrelated(self) -> bool:
        counts = np.isfinite(self.standardised).sum(axis=1).tolist()
        stages = zip(self.autocorrelation(TESTED_LAGS), counts, strict=True)
        return any(is_autocorrelated(values, count) for values, count in stages if count)
