from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tribolium_lab.model.core.options import InputError
from tribolium_lab.model.design.cultures import filled, simulated_counts
from tribolium_lab.model.design.outlook import outlook
from tribolium_lab.model.design.plan import read_design
from tribolium_lab.model.design.trial import Trial, most_refits, trials
from tribolium_lab.model.design.variation import random_rates, variation_query
from tribolium_lab.model.fitting.comparison import compare
from tribolium_lab.model.fitting.fit import Plan, estimate, finished_fit
from tribolium_lab.model.maps.lpa import RATES

COS = [11.68, 0.009264, 0.01097, 0.01779, 0.5129, 0.1108]


def varying(percent):
    return {f"variation_{name}": percent for name in RATES}


def design(**query):
    return read_design({name: str(value) for name, value in query.items()})


def quick_and_refitted(refits, **query):
    study = design(**query)
    *_, trial = trials(study, refits, seed=1)
    assert trial.failures <= 0.03 * refits
    return outlook(study).of(study), trial.performance


def plain_errors(steps, disturb, bottles=3000):
    """Relative standard errors for one bottle, from slopes worked out by hand."""
    b, c_el, c_ea, c_pa, mu_l, mu_a = COS
    draw, deviations = np.random.default_rng(5), np.sqrt([[0.26], [0.404], [0.012]])
    state, total = np.repeat([[70.0], [36], [64]], bottles, axis=1), np.zeros((6, 6))
    for step in range(steps):
        (L, P, A), deaths = disturb(step, state)
        recruits = P * np.exp(-c_pa * A)
        adults = recruits + (1 - deaths) * A
        mean = np.array([b * A * np.exp(-c_el * L - c_ea * A), (1 - mu_l) * L, adults])
        slopes = np.zeros((6, 3, bottles))
        slopes[0, 0], slopes[1, 0], slopes[2, 0], slopes[4, 1] = 1 / b, -L, -A, -1 / (1 - mu_l)
        slopes[3, 2], slopes[5, 2] = -A * recruits / adults, -A / adults * (deaths == mu_a)
        slopes = (slopes / deviations * (mean >= 0.5)).reshape(6, -1)
        total += slopes @ slopes.T / bottles
        state = mean * np.exp(deviations * draw.standard_normal(mean.shape))
    return np.sqrt(np.diag(np.linalg.inv(total))) / COS


@pytest.mark.parametrize(
    ("events", "disturb"),
    [
        ("", lambda step, x: (x, COS[5])),
        (
            "10:A:add:100,20:mu_a:set:0.5",
            lambda step, x: (x + np.c_[[0, 0, 100 * (step == 5)]], 0.5 if step >= 10 else COS[5]),
        ),
    ],
)
def test_the_information_is_that_of_slopes_worked_by_hand(events, disturb):
    answer = [outlook(design(rate=rate, events=events, **varying(0))).errors[-1] for rate in RATES]
    assert np.array(answer) / COS == approx(plain_errors(20, disturb), rel=0.06)  # Of so few runs.


def test_one_bottle_is_near_the_prototypes_rough_figures():
    answer = outlook(design(duration=80, **varying(0)))
    assert answer.errors[[4, 9, 19, 39]] / COS[3] == approx([0.27, 0.17, 0.11, 0.08], rel=0.16)


def test_where_noise_is_slight_the_answer_is_a_t_test_of_the_bottles_own_rates():
    quiet = {"strength": 0.01, "bottles": 5, **varying(0), "variation_c_pa": 10, "duration": 200}
    measuring, comparing = design(**quiet), design(goal="power", difference=-20, **quiet)
    deviation = 0.1 * np.sqrt(stats.chi2.median(4) / 4)
    half_width = stats.t.ppf(0.975, 4) * deviation / np.sqrt(5 - 1)  # As the jackknife's.
    assert outlook(measuring).of(measuring) == approx(half_width, rel=0.02)
    # With the allowance for the second weighting that docs/design.md states.
    noncentrality = 0.2 / np.sqrt(1.2 * (0.1**2 + 0.08**2) / 5)
    power = stats.nct.sf(stats.t.ppf(0.975, 8), 8, noncentrality)
    assert outlook(comparing).of(comparing) == approx(power, abs=0.01)


@pytest.mark.parametrize(
    "query",
    [
        {},
        {"rate": "mu_l", **varying(0)},
        {"bottles": 12, "duration": 12},
        {"rate": "mu_l", "bottles": 6, **varying(20)},
        {"noise": "demographic", "rate": "b", "bottles": 6},
        {"events": "10:A:add:100,20:mu_a:set:0.5", "rate": "mu_a", "bottles": 8},
    ],
    ids=str,
)
def test_refits_bear_out_the_precision(query):
    quick, refitted = quick_and_refitted(150, **query)
    assert refitted == approx(quick, rel=0.15)


@pytest.mark.parametrize(
    "query",
    [{"bottles": 3, "alike": 1}, pytest.param({"bottles": 8}, marks=pytest.mark.slow)],
    ids=str,
)
def test_refits_bear_out_the_power(query):
    quick, refitted = quick_and_refitted(200 if "alike" in query else 800, goal="power", **query)
    assert refitted == approx(quick, abs=0.07)


@pytest.mark.slow
def test_the_filter_allows_for_censuses_that_are_skipped():
    quick, refitted = quick_and_refitted(60, interval=4, bottles=8)
    assert refitted == approx(quick, rel=0.15)


def simulated_studies(study, count, seed=4):
    return [filled(study, x) for x in simulated_counts(study, count, np.random.default_rng(seed))]


@pytest.mark.parametrize("events", ["10:A:add:100", "10:A:set:0", "10:A:add:-95,20:L:add:-200"])
def test_a_batch_of_tests_is_what_your_data_would_find(events):
    study = design(goal="power", alike=1, bottles=3, events=events)
    *_, trial = trials(study, 3, seed=4)
    plan = Plan(compare=("c_pa",))
    alone = [compare(estimate(x, plan)).p_value for x in simulated_studies(study, 3)]
    assert trial.outcomes[:, 1] == approx(alone, rel=0.05)


@pytest.mark.parametrize(
    "query", [{"rate": "b"}, {"treatments": 2, "events2": "10:A:set:0"}], ids=str
)
def test_a_batch_of_intervals_is_what_your_data_would_find(query):
    study = design(**query)
    *_, trial = trials(study, 3, seed=4)
    alone = [finished_fit(x, Plan()).intervals[study.rate] for x in simulated_studies(study, 3)]
    assert trial.outcomes == approx(np.array([(x.low, x.high) for x in alone]), rel=0.01)
    assert {x.freedom for x in alone} == {study.freedom(study.bottles)}


@pytest.mark.parametrize(
    ("query", "bottles"),
    [({}, 3), ({"treatments": 4}, 2), ({"goal": "power", "difference": -90, "power": 10}, 3)],
    ids=str,
)
def test_however_easy_the_goal_every_recommendation_is_replicated(query, bottles):
    answer = outlook(design(within=100, duration=200, bottles=1, **varying(0), **query))
    assert min(study.bottles for study in answer.sufficient) == bottles


def test_a_mortality_near_one_varies_as_survival():
    group = design(mu_a=0.96).groups[0]
    rates = random_rates(group, (0.2,) * 6, 20_000, np.random.default_rng(1))
    assert [rates["b"].mean(), rates["b"].std()] == approx([11.68, 2.336], rel=0.02)
    assert [1 - rates["mu_a"].mean(), rates["mu_a"].std()] == approx([0.04, 0.008], rel=0.02)


def test_a_fit_gives_back_the_variation_of_its_bottles():
    study = design(bottles=60, duration=80, strength=0.5, **varying(0) | {"variation_mu_l": 20})
    (cultures,) = simulated_studies(study, 1)
    carried = read_design(variation_query(estimate(cultures, Plan())))
    variation = dict(zip(RATES, carried.variation, strict=True))
    assert variation["mu_l"] == approx(0.2, abs=0.05)
    assert variation["c_pa"] < 0.04


@pytest.mark.parametrize(
    "query", [{}, {"within": 7}, {"goal": "power"}, {"treatments": 2}], ids=str
)
def test_nothing_cheaper_meets_the_goal(query):
    answer = outlook(design(**query))
    others = (
        replace(answer.design, bottles=bottles, weeks=weeks)
        for bottles in range(1, 51)
        for weeks in range(2, 41, 2)
    )
    costs = [x.cost for x in others if answer.has_figure_for(x) and answer.meets(answer.of(x))]
    assert answer.cheapest.cost == min(costs)
    assert outlook(answer.cheapest).of(answer.cheapest) == approx(answer.of(answer.cheapest))


def test_a_ranked_disturbance_gives_what_it_would_as_the_treatment():
    study = design(rate="c_ea", events="10:A:add:100")
    ranking = outlook(design(rate="c_ea")).ranking
    assert ranking["Add 100 adults"] == approx(outlook(study).of(study))
    assert list(ranking.values()) == sorted(ranking.values())
    assert ranking["Add 100 adults"] < ranking["Leave alone"]


@pytest.mark.parametrize(
    "query",
    [
        {"counted": "LA"},
        {"events": "0:c_pa:set:0.02"},
        {"duration": 2},
        {"L0": 0, "P0": 0, "A0": 0},
    ],
    ids=str,
)
def test_what_cannot_be_identified_has_no_cheapest_design(query):
    answer = outlook(design(**query))
    assert not answer.answerable
    assert answer.cheapest is None


def test_a_known_rate_frees_the_other():
    assert outlook(design(counted="LA", known="mu_l")).answerable


def test_a_failed_fit_finds_no_difference():
    assert (
        Trial(
            design(goal="power"), np.array([[9, 0.01], [9, 0.04], [1, 0.4], [np.nan] * 2])
        ).performance
        == 0.5
    )


@pytest.mark.parametrize(
    ("name", "query"),
    [
        ("bottles", {"bottles": 101}),
        ("duration", {"duration": 201}),
        ("duration", {"duration": 4, "interval": 6}),
        ("refits", {"refits": 2001}),
        ("events2", {"treatments": 2, "events2": "10:X:add:1"}),
        ("events", {"interval": 4, "events": "10:A:add:1"}),
        ("difference", {"goal": "power", "rate": "mu_l", "difference": 100}),
        ("known", {"known": "c_pa"}),
        ("variation_b", {"variation_b": -1}),
        ("var_A", {"var_A": 0}),
        ("corr_LP", {"corr_LP": 1}),
        ("model", {"model": "ricker"}),
    ],
)
def test_bad_input_is_named(name, query):
    with pytest.raises(InputError, match=f"^{name}") as error:
        design(**query)
    assert list(error.value.problems) == [name]


def test_a_large_study_gets_fewer_refits():
    assert most_refits(design(bottles=100, duration=200)) == 40
    assert most_refits(design(bottles=100, duration=200, interval=4, goal="power")) == 0
