"""The weighting with random effects, against plain regressions and in awkward studies."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.support.simulated import TRUTH, World, one_count, study
from tribolium_lab.model.fitting.comparison import compare
from tribolium_lab.model.fitting.fit import Plan, estimate, finished_fit
from tribolium_lab.model.fitting.weighting import by_noise, standardised_scores, weightings

VARIED = World(bottle_spread=0.5)


def ricker_cultures(growths):
    random = np.random.default_rng(1)
    return [
        one_count("ricker", random, censuses=10 + 3 * i, rates={"b": b, "c": 0.01}, starts=[40])[0]
        for i, b in enumerate(growths)
    ]


def regression(cultures):
    """Each count, the logarithm of its growth, and a column that marks each culture."""
    counts = [c.counts[:, 2] for c in cultures]
    marks = np.repeat(np.eye(len(counts)), [len(x) - 1 for x in counts], axis=0)
    growth = np.concatenate([np.diff(np.log(x)) for x in counts])
    return np.concatenate([x[:-1] for x in counts]), growth, marks


def test_cochrans_q_is_what_a_line_for_each_culture_gains_over_one_line():
    cultures = ricker_cultures([3, 4, 5, 6])
    before, growth, marks = regression(cultures)
    common, each = (
        np.linalg.lstsq(np.hstack([x, x * before[:, None]]), growth)[1][0]
        for x in (np.ones((len(before), 1)), marks)
    )
    optimum = estimate(cultures, Plan(), "ricker").optimum
    residuals, freedom = standardised_scores(optimum, by_noise(optimum), ["b", "c"])
    assert (residuals**2).sum() == approx((common - each) / (common / len(growth)), rel=1e-3)
    assert freedom == 6


def test_the_random_effects_fit_is_a_regression_with_a_random_intercept():
    cultures = ricker_cultures([3, 4, 5, 6])
    before, growth, marks = regression(cultures)
    design = np.column_stack([np.ones_like(before), -before])
    weights = np.linalg.inv(np.eye(len(growth)) + 30 / marks.sum(axis=0).mean() * marks @ marks.T)
    log_b, c = np.linalg.solve(design.T @ weights @ design, design.T @ weights @ growth)
    optimum = estimate(cultures, Plan(), "ricker").optimum
    own, alike = weightings(optimum, ["b"])
    step = (alike.theta - own.theta) * [1, optimum.parameters.slopes(own.theta)[1], 1]
    assert [own.theta[0] + step[0], optimum.values["c"] + step[1]] == approx([log_b, c], rel=1e-4)
    assert c > 1.05 * optimum.values["c"]


def test_cultures_that_agree_have_one_weighting():
    assert len(weightings(estimate(ricker_cultures([5] * 4), Plan(), "ricker").optimum, ["b"])) == 1


@pytest.mark.parametrize(
    ("cultures", "held"),
    [
        (study(0, VARIED), {"b": TRUTH["b"]}),
        (study(1, replace(VARIED, rates=TRUTH | {"b": 3, "c_el": 0})), {}),
        ([replace(c, c_pa=TRUTH["c_pa"]) for c in study(0, VARIED)], {}),
        (study(0, VARIED, (1, 4)), {}),
    ],
    ids=["held b", "at a bound", "imposed c_pa", "one culture in a treatment"],
)
def test_heterogeneous_cultures_give_intervals_that_hold_their_estimates(cultures, held):
    fit = finished_fit(cultures, Plan(held=held, compare=("c_el",)))
    result = compare(fit)
    compared = [*result.estimates["c_el"].values(), *result.differences["c_el"].values()]
    pairs = [(x.value, x.interval) for x in compared]
    pairs += [(fit.rates[name], fit.intervals[name]) for name in ("c_el", "c_ea", "mu_l")]
    for value, interval in pairs:
        assert interval.low <= value <= interval.high
        assert (interval.identified, interval.among_cultures) == (True, True)


@pytest.mark.parametrize(("rate", "value", "whole"), [("b", 0, True), ("c_pa", 5, False)])
def test_a_rate_that_runs_off_in_one_treatment_still_differs(rate, value, whole):
    cultures = study(0, replace(VARIED, whole=whole), **{rate: value})
    result = compare(estimate(cultures, Plan(compare=(rate,))))
    assert (result.is_significant, result.too_few_cultures) == (True, False)


@pytest.mark.parametrize(("rate", "value"), [("mu_l", 0.995), ("c_pa", 0.1), ("c_el", 0.1)])
def test_a_treatment_that_tells_less_of_a_rate_still_has_its_replicates(rate, value):
    cultures = study(3, World(), **{rate: value})
    comparison = compare(estimate(cultures, Plan(compare=(rate,))))
    assert comparison.test.freedom == (1, 6)
    assert comparison.p_value < 0.001
