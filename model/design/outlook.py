"""The quick answer: precision or power by bottles and weeks, the cheapest design, and a ranking."""

import math
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np
from propcache.api import cached_property

from ..core.arithmetic import Array
from ..core.events import Event
from ..fitting.chains import chains
from ..fitting.comparison import SIGNIFICANCE_LEVEL
from ..fitting.incomplete import confounded
from ..fitting.intervals import Z_95
from ..maps.lpa import RATES
from .cultures import blank_cultures
from .information import LARGEST_COUNT, Information, information
from .plan import MOST_BOTTLES, Design, Treatment
from .validity import LEAST_CENSUSES, WIDEST_PRECISION, Limit, breached_limit, least_bottles

_RIDGE = 1e-10
_MOST_INFLATION = 1e7  # A variance inflated by more than this comes from the ridge alone.
_SECOND_WEIGHTING_COST = 1.2
"""Where bottles vary, a test must hold for two weightings. Refits lose as much power as if the
variance between bottles were this many times as large."""


def _error(design: Design, variances: Array) -> Array:
    """Every bottle tells about as much of b, so for that the two weightings agree."""
    within, between = variances
    cost = _SECOND_WEIGHTING_COST if design.compares and design.rate != "b" else 1
    return np.asarray(np.sqrt(within + cost * between))


def disturbance_week(design: Design) -> int:
    """The last census in the first quarter of the study."""
    return design.weeks // 4 // design.interval * design.interval


def standard_disturbances(design: Design) -> dict[str, Treatment]:
    week = disturbance_week(design)
    return {
        "Leave alone": (),
        "Add 100 adults": (Event(week, "A", "add", 100),),
        "Add 200 larvae": (Event(week, "L", "add", 200),),
        "Remove 90% of adults": (Event(week, "A", "times", 0.1),),
        "Remove 90% of young": (Event(week, "L", "times", 0.1), Event(week, "P", "times", 0.1)),
        "Keep halving adults": (Event(week, "A", "times", 0.5, every=design.interval),),
    }


def _contrast(design: Design) -> tuple[float, ...]:
    """Each group's weight. A fit compares b by its logarithm, here rescaled to the difference in b."""
    first, last = design.groups[0][design.rate], design.groups[-1][design.rate]
    if design.rate != "b" or not (first and last and first != last):
        return 1, -1
    logarithmic_mean = (last - first) / math.log(last / first)
    return logarithmic_mean / first, -logarithmic_mean / last


def _variance_components(design: Design, moments: Array) -> Array:
    """The variance of the estimate from noise within bottles, and from variation between them.

    These are the terms of the sandwich c'I⁻¹(I + B)I⁻¹c, for the contrast c that is sought. `moments`
    holds I and B, shaped (2, ..., groups, rates, rates). An unidentified contrast has infinite variance.
    """
    free = [name for name in RATES if name not in design.known]
    columns = {
        (name, group if design.apart or name == design.rate else 0): None
        for group in range(len(design.groups))
        for name in free
    }
    total = np.zeros((*moments.shape[:-3], len(columns), len(columns)))
    for group in range(len(design.groups)):
        rates = [(name, group if (name, group) in columns else 0) for name in RATES]
        incidence = np.array([[rate == column for rate in rates] for column in columns], float)
        total += incidence @ moments[..., group, :, :] @ incidence.T
    scale = np.sqrt(np.maximum(np.einsum("...ii->...i", total[0]), 1e-60))
    fisher, excess = total / scale[..., None] / scale[..., None, :]
    signs = _contrast(design)
    contrast = np.array([(name == design.rate) * signs[g] for name, g in columns]) / scale
    weights = np.linalg.solve(fisher + _RIDGE * np.eye(len(columns)), contrast[..., None])[..., 0]
    within = (contrast * weights).sum(axis=-1)
    between = np.einsum("...i,...ij,...j->...", weights, excess, weights)
    identified = (within > 0) & (within < _MOST_INFLATION * (contrast**2).sum(axis=-1))
    return np.where(identified, [within, np.maximum(between, 0)], np.inf)


@cache
def _student(freedom: int) -> tuple[float, float]:
    """Student's two-sided critical value, and the median of s/sigma, on those degrees of freedom."""
    from scipy.special import chdtri, stdtrit  # Slow to import.

    return stdtrit(freedom, 1 - SIGNIFICANCE_LEVEL / 2), math.sqrt(chdtri(freedom, 0.5) / freedom)


def performance(design: Design, error: Array | float, bottles: Array | int) -> Array:
    """The power, or the precision, of a replicated study. `error` is for one bottle of each kind.

    Power is that of the F test among bottles, from the noncentral F distribution. Precision is the
    median half-width of the t interval, as a share of the rate; that of b is symmetric in log b.
    """
    from scipy.special import ncfdtr

    relative, freedom = error / np.sqrt(bottles) / design.size, design.freedom(bottles)
    critical, median_ratio = np.vectorize(_student)(freedom)
    if design.compares:
        noncentrality = np.minimum(relative**-2, 400)
        return np.asarray(1 - np.nan_to_num(ncfdtr(1, freedom, noncentrality, critical**2)))
    # The jackknife's variance is G / (G − 1) times the sandwich's.
    half_width = critical * median_ratio * relative * np.sqrt(1 + 1 / freedom)
    return np.asarray(np.sinh(np.minimum(half_width, 10)) if design.rate == "b" else half_width)


def _unreplicated_performance(design: Design, error: float) -> float:
    """By the normal distribution, from noise alone: it describes those bottles only."""
    from scipy.special import ndtr

    relative = error / math.sqrt(design.bottles) / design.size
    if design.compares:
        return float(ndtr(1 / relative - Z_95) + ndtr(-1 / relative - Z_95))
    return Z_95 * relative


def is_in_range(design: Design, achieved: Array | float) -> Array:
    """Any power, and a precision that is not too wide to predict."""
    return np.asarray(achieved <= (1 if design.compares else WIDEST_PRECISION))


@lru_cache(64)
def _confounded_with(design: Design) -> tuple[str, ...]:
    known = {name: design.groups[0][name] for name in design.known}
    sets = confounded(chains(blank_cultures(design, filler=1)), known)
    return next((each.rates for each in sets if design.rate in each.rates), ())


@dataclass(frozen=True)
class Outlook:
    design: Design
    variances: Array
    """Within and between bottles, for one bottle of each kind: (2, censuses after the first)."""
    disturbed: dict[str, float]
    """The final standard error, had every bottle had a standard disturbance as its treatment."""
    rounded_share: float
    """The share of a stage's counts with under a beetle of noise, so that rounding matters."""
    explodes: bool

    @cached_property
    def errors(self) -> Array:
        """The standard error with one bottle of each kind, by each census after the first."""
        return _error(self.design, self.variances)

    @cached_property
    def confounded(self) -> tuple[str, ...]:
        """The rates, with the one sought, that a fit will not separate for want of a stage."""
        if len(self.design.counted) == 3:
            return ()
        return _confounded_with(replace(self.design, bottles=3))

    @property
    def identified(self) -> bool:
        hopeless = self.explodes or self.confounded or not self.design.size
        return not hopeless and math.isfinite(self.errors[-1])

    @cached_property
    def breached(self) -> Limit | None:
        """Why the quick answer is not to be trusted, however many bottles there are."""
        return breached_limit(self.design, self.rounded_share)

    @property
    def answerable(self) -> bool:
        return self.identified and not self.breached

    def of(self, design: Design) -> float:
        """The power or precision of this design, or of one with other bottles or fewer weeks."""
        census = design.censuses - 1
        if not design.is_replicated:
            return _unreplicated_performance(design, math.sqrt(self.variances[0, census]))
        return float(performance(design, self.errors[census], design.bottles))

    def has_figure_for(self, design: Design) -> bool:
        """Whether that design is large enough for its quick answer to hold."""
        large = design.censuses >= LEAST_CENSUSES and design.bottles >= least_bottles(design)
        return self.answerable and large and bool(is_in_range(design, self.of(design)))

    def meets(self, achieved: Array | float) -> Array:
        wanted = self.design.wanted
        return np.asarray(achieved >= wanted if self.design.compares else achieved <= wanted)

    @cached_property
    def sufficient(self) -> list[Design]:
        """For each duration at which the goal can be met, the fewest bottles that meet it."""
        if not self.answerable:
            return []
        durations = self.design.census_weeks[LEAST_CENSUSES:]
        shorter = [replace(self.design, weeks=weeks) for weeks in durations]
        # Bisection, for all durations at once.
        low = np.array([least_bottles(design) for design in shorter])
        high = np.full_like(low, MOST_BOTTLES + 1)
        while (low < high).any():
            middle = (low + high) // 2
            achieved = performance(self.design, self.errors[LEAST_CENSUSES - 1 :], middle)
            enough = (self.meets(achieved) & is_in_range(self.design, achieved)) | (low == high)
            low, high = np.where(enough, low, middle + 1), np.where(enough, middle, high)
        return [
            replace(design, bottles=bottles)
            for design, bottles in zip(shorter, low.tolist(), strict=True)
            if bottles <= MOST_BOTTLES
        ]

    @property
    def cheapest(self) -> Design | None:
        """The shorter of two that cost the same."""
        return min(self.sufficient, key=lambda design: design.cost, default=None)

    @property
    def ranking(self) -> dict[str, float]:
        """The most telling disturbance first, with no fewer bottles than a quick answer needs."""
        order = sorted(self.disturbed, key=self.disturbed.__getitem__)
        errors = np.array([self.disturbed[name] for name in order])
        bottles = max(self.design.bottles, least_bottles(self.design))
        return dict(zip(order, performance(self.design, errors, bottles).tolist(), strict=True))


def _moments(expected: Information, planned: list[int], standard: list[int]) -> Array:
    """The planned treatments' sum at each census; then each standard one in place of them all."""
    replaced = len(planned) * expected.moments[:, -1, standard]
    return np.concatenate([expected.moments[:, :, planned].sum(axis=2), replaced], axis=1)


def outlook(design: Design) -> Outlook:
    standard = standard_disturbances(design)
    arms = tuple(dict.fromkeys([*design.treatments, *standard.values()]))
    expected = information(
        design.groups, design.noise, design.variation, arms,
        design.weeks, design.interval, design.counted,
    )  # fmt: skip
    planned = [arms.index(treatment) for treatment in design.treatments]
    moments = _moments(expected, planned, [arms.index(x) for x in standard.values()])
    variances, disturbed = np.split(_variance_components(design, moments), [-len(standard)], axis=1)
    return Outlook(
        design,
        variances,
        dict(zip(standard, _error(design, disturbed).tolist(), strict=True)),
        float(expected.rounded_share[planned].mean()),
        bool(expected.largest[planned].max() >= LARGEST_COUNT),
    )
