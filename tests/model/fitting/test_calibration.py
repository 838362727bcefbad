"""A quick, seeded share of `make calibrate`. Figures are pooled, as the studies are few."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from pytest import approx

from tests.support.calibration import (
    SCENARIOS,
    SEVERAL,
    TOGETHER,
    Scenario,
    changed_c_pa,
    covers,
    fake_groups,
    lpa,
    measure,
    p_values,
    reported_intervals,
)
from tests.support.simulated import one_count
from tests.support.tools import CENSUSES
from tribolium_lab.data.reader import Record, read_census
from tribolium_lab.model.fitting.comparison import compare
from tribolium_lab.model.fitting.fit import with_intervals

HARDEST = replace(lpa(TOGETHER), tests=(("b",), ("mu_l",)))
RICKER = SCENARIOS["Ricker, varying b"]


def mean(shares):
    return np.mean(list(shares.values()))


@pytest.mark.parametrize("scenario", [HARDEST, RICKER], ids=["lpa", "ricker"])
def test_the_figures_among_cultures_are_calibrated_where_the_models_are_not(scenario):
    shares = measure(scenario, range(80))
    assert 1 <= mean(shares.rejections) <= 9 < mean(shares.model_rejections)
    assert min(shares.coverage.values()) >= 90


def test_the_models_own_intervals_would_fail():
    fits = map(with_intervals, map(RICKER.fit, range(40)))
    assert np.mean([covers(fit.model_intervals["b"], RICKER.truth["b"]) for fit in fits]) < 0.85


def test_intervals_for_unlike_bottles_are_not_needlessly_wide():
    """Half the width would leave the truth out too often."""
    intervals = [reported_intervals(RICKER.fit(seed))["c"] for seed in range(40)]
    off_centre = [
        abs(RICKER.truth["c"] - (x.low + x.high) / 2) / (x.high - x.low) for x in intervals
    ]
    assert np.mean(np.greater(off_centre, 0.25)) > 0.1


def test_a_culture_that_knows_most_and_strays_most_does_not_make_a_difference():
    """Labels are dealt at random, so there is none. The long cultures have the odd rates."""
    random = np.random.default_rng(5)
    cultures = [
        one_count("exponential", random, censuses=n, noise=0.05, rates={"b": b}, starts=[50])[0]
        for n, b in [(60, 1.12), (60, 0.9), *((8, 1 + random.normal(0, 0.02)) for _ in range(6))]
    ]
    splits = [(0, *others) for others in combinations(range(1, 8), 3)]

    def simulate(split):
        return [replace(c, treatment=str(i in split)) for i, c in enumerate(cultures)]

    shares = measure(Scenario(simulate, {}, (("b",),), "exponential"), splits)
    assert mean(shares.rejections) <= 8 < 40 < mean(shares.model_rejections)


@pytest.mark.slow
@pytest.mark.skipif(not CENSUSES.is_dir(), reason="Other labs' censuses are not here.")
def test_real_cultures_in_fake_groups_seldom_differ():
    census = read_census((CENSUSES / "costantino-1997.csv").read_bytes(), Record())
    scenario = replace(fake_groups(census.cultures, 6), tests=(("c_el",),))
    shares = measure(scenario, range(300))
    assert mean(shares.rejections) <= 8 < 40 < mean(shares.model_rejections)


def test_a_differences_interval_excludes_zero_when_the_test_rejects():
    scenario = SCENARIOS["Ricker, 20% blanks, varying b"]
    scenario = replace(scenario, plan=replace(scenario.plan, compare=("c",)))
    comparisons = [compare(scenario.fit(seed)) for seed in range(30)]
    assert {each.test.weighs_alike for each in comparisons} == {True, False}
    for each in comparisons:
        interval = each.differences["c"]["1"].interval
        if not 0.045 < each.p_value < 0.055:
            assert each.is_significant == (not covers(interval, 0))


def test_a_real_difference_is_found():
    assert mean(measure(changed_c_pa(0.85), range(40)).rejections) >= 55


@pytest.mark.parametrize(
    ("name", "rates"),
    [
        ("Log-normal noise", ("c_pa",)),
        ("20% blanks, zeros", ("b",)),
        ("Interventions, zeros", SEVERAL),
        ("2 + 2 + 2, zeros, varying b", ("mu_l",)),
        ("Ricker, 2 + 2, varying b", ("b", "c")),
    ],
)
def test_what_is_measured_is_what_users_get(name, rates):
    scenario = SCENARIOS[name]
    fit = replace(scenario, plan=replace(scenario.plan, compare=rates)).fit(0)
    comparison, measured = compare(fit), reported_intervals(fit)
    assert p_values(fit, rates) == approx((comparison.p_value, comparison.model_p_value), rel=0.02)
    for rate, interval in with_intervals(fit).intervals.items():
        ends = measured[rate].low, measured[rate].high
        assert (interval.low, interval.high) == approx(ends, rel=1e-3)
