import csv
import io
import random
import re
from urllib.parse import urlencode

import numpy as np
import pytest
from pytest import approx

from tests.components.pages.test_no_code_names import offenders
from tests.support.renderer import opened, preview, traces, view
from tribolium_lab.components.pages.design import results, sentences
from tribolium_lab.data.reader import Record, read_census
from tribolium_lab.model.design.outlook import Outlook, outlook
from tribolium_lab.model.design.plan import read_design
from tribolium_lab.model.design.trial import Trial
from tribolium_lab.model.fitting.fit import Plan, estimate

STUDY = {
    "treatments": "2",
    "events": "10:A:add:100,20:mu_a:set:0.5",
    "events2": "8-16/4:L:times:0.5,8:A:add:-20",
    "bottles": "12",
    "b": "9",
    "strength": "0.5",
    "variation_mu_a": "0",
}


def sheet(client, kind, **query):
    reply = client.get(f"/export/design-{kind}.csv?{urlencode(query)}")
    assert reply.status_code == 200
    assert kind in reply.headers["Content-Disposition"]
    return reply.data.decode("utf-8-sig")


def test_the_sentence_and_the_charts_agree(client):
    shown = view(client, "design")
    curve = traces(shown, "by-bottles")["40 weeks"]
    assert list(curve["x"][:2]) == [3, 4]
    assert f"to ±{curve['y'][1]:.3g}%" in shown["texts"]["verdict"]
    cheapest = traces(shown, "enough")["Cheapest"]
    (weeks,), (bottles,) = cheapest["x"], cheapest["y"]
    assert f"{weeks:g} weeks: {bottles * (weeks / 2 + 1):g} bottle-" in shown["texts"]["verdict"]
    assert preview(client, "design")["texts"] == shown["texts"]


@pytest.mark.parametrize(
    "query",
    [
        {"model": "ricker", "weeks": 9, "events": "3:N:add:5"},
        {"model": "ricker", "b": 3},
        {"sigma2": 0.2, "treatment": "control", "weeks": 4000, "events": "10:u:set:0.5"},
    ],
    ids=str,
)
def test_another_models_settings_open_the_usual_design(client, query):
    shown = view(client, "design", **query)
    assert shown["errors"] == {}
    assert shown["texts"] == view(client, "design")["texts"]


def test_no_code_name_is_shown(client):
    assert offenders(opened(client, "design", goal="power", **STUDY)) == []


def test_with_adults_alone_there_is_no_quick_answer_but_refits_are_offered():
    query = {"counted": "A", "rate": "mu_a"}
    answer = results.quick_results(query)
    assert "Check by refitting" in answer.texts["verdict"]
    assert "%" not in answer.texts["verdict"]
    assert not any(chart.data for chart in answer.charts.values())
    assert answer.unadoptable
    assert results.check_refusal(query) == ""


def test_the_default_variation_is_said_to_be_our_assumption(client):
    usual, varied = (view(client, "design", **query) for query in ({}, {"variation_c_pa": 25}))
    assert usual["texts"]["variation"].startswith("Our assumption: each rate varies by 10%")
    assert varied["texts"]["variation"].startswith("As set here, this rate varies by 25%")
    narrow, wide = (traces(x, "by-bottles")["Your design"]["y"][0] for x in (usual, varied))
    assert wide > 1.5 * narrow


@pytest.mark.parametrize(
    ("query", "phrase"),
    [
        ({}, "With 4 bottles for 40 weeks, expect to measure “Adults eat pupae” (cₚₐ) to ±"),
        ({"goal": "power"}, "the chance of telling 0.01779 from 0.01512 in"),
        ({"within": "0.1"}, "Even 100 bottles of each kind would not reach ±0.1%"),
        ({"rate": "b", "b": "0"}, "is zero here"),
        ({"goal": "power", "difference": "0"}, "there is no difference to find"),
        (
            {"bottles": "2"},
            "too little replication to tell a finding from a bottle’s quirk: use at least 3",
        ),
        ({"counted": "LA"}, "does not separate it from “Larval deaths” (μₗ)"),
        ({"events": "0:c_pa:set:0.02"}, "No number of bottles can identify"),
        (
            {"c_el": "0", "c_ea": "0", "c_pa": "0", "rate": "b", "b": "1000"},
            "past a billion beetles",
        ),
    ],
    ids=range(9),
)
def test_the_verdict_gives_the_answer_or_the_obstacle(query, phrase):
    assert phrase in results.quick_results(query).texts["verdict"]


def test_a_visit_leaves_the_users_scenario_alone(client):
    tab = opened(client, sigma2=0.2).open("design", {"sigma2": 0.2}).control("b", "9")
    assert tab.get({"menu": ""}, "href") == "./?sigma2=0.2"


def test_a_fits_link_brings_its_rates_and_noise(client):
    shown = view(client, "design", model="lpa", b=9, noise="demographic", var_L=2, culture=1)
    assert shown["errors"] == {}
    assert [shown["values"][name] for name in ("b", "noise", "var_L")] == ["9", "demographic", "2"]


def test_the_check_shows_both_figures_until_something_changes(client):
    tab = opened(client, "design", refits=40).click("design-check")
    yours, cheapest = tab.get({"check": "design-figures"}, "table")["rows"]
    assert yours[1] in tab.shown()["texts"]["verdict"]
    assert float(yours[2][1:].split("%")[0]) == approx(float(yours[1][1:-1]), rel=0.35)
    assert "For the cheapest design" in tab.get("design-checked", "children")
    tab.click("design-adopt")
    assert cheapest[1] in tab.shown()["texts"]["verdict"]
    assert tab.get({"check": "design-figures"}, "table") is None


def test_too_many_refits_are_refused_at_once(client):
    tab = opened(client, "design", bottles=100, duration=200).click("design-check")
    assert "at most 40, not 200" in tab.get("design-checked", "children")


@pytest.mark.parametrize(
    ("significant", "refits", "phrase"),
    [
        (160, 200, "refits agree"),
        (100, 200, "too hopeful"),
        (198, 200, "too gloomy"),
        (14, 20, "chance"),
    ],
)
def test_a_disagreement_is_said(significant, refits, phrase):
    design = read_design({"goal": "power", "bottles": "100"})
    variances = np.outer([1, 0], np.full(20, 100 * (design.size / 2.82) ** 2))
    four_in_five = Outlook(design, variances, {}, 0, False)
    p_values = np.where(np.arange(refits) < significant, 0.01, 0.5)
    trial = Trial(design, np.c_[np.ones(refits), p_values])
    verdict = sentences.check_verdict("your design", four_in_five, trial)
    assert phrase in verdict
    assert ("miss the goal" in verdict) == (significant / refits < 0.8)


def test_intervals_that_miss_the_truth_are_said_to():
    design = read_design({})
    ends = np.array([[0.8, 1.2]] * 70 + [[1.1, 1.5]] * 30) * design.size
    verdict = sentences.check_verdict("your design", outlook(design), Trial(design, ends))
    assert "Only 70% of the 95% intervals" in verdict


def test_any_design_gets_plain_words_and_finite_numbers():
    draw = random.Random(3)
    choices = {
        "goal": ["precision", "power"],
        "rate": ["b", "c_el", "c_pa", "mu_a"],
        "preset": ["cos", "rr", "chaos"],
        "noise": ["environmental", "demographic"],
        "strength": ["0.01", "1", "10"],
        "counted": ["LPA", "LPA", "LA", "A"],
        "interval": ["2", "8"],
        "bottles": ["1", "4", "4"],
        "variation_c_pa": ["0", "10", "10", "100"],
        "duration": ["8", "40"],
        "events": ["", "8:A:set:0", "0/8:L:add:-500", "0:c_el:set:0,0:c_ea:set:0,0:c_pa:set:0"],
        "b": ["0", "10", "10", "1000"],
    }
    for _ in range(80):
        query = {name: draw.choice(values) for name, values in choices.items()}
        answer = results.quick_results(query)
        text = " ".join([*answer.texts.values(), *(chart.alt for chart in answer.charts.values())])
        assert not re.search(r"_|\bnan\b|\binf\b|–", text), query


def test_a_blank_sheet_filled_in_reads_back_and_gives_the_rates(client):
    blank = list(csv.DictReader(io.StringIO(sheet(client, "blank", **STUDY))))
    title, simulated = sheet(client, "simulated", **STUDY).split("\n", 1)
    assert "SIMULATED" in title
    assert blank[5]["instruction"] == "Count larvae, pupae and adults, then add 100 adults."
    for row, counts in zip(blank, csv.DictReader(io.StringIO(simulated)), strict=True):
        for stage in ("larvae", "pupae", "adults"):
            assert row[stage] == ""
            row[stage] = counts[stage]
    file = io.StringIO()
    csv.writer(file).writerows([list(blank[0]), *(row.values() for row in blank)])
    census = read_census(file.getvalue().encode(), Record())
    assert (len(census.cultures), census.simulated) == (24, False)
    first, last = (",".join(map(str, census.cultures[i].events)) for i in (0, -1))
    assert first == STUDY["events"]
    assert last == "8:L:times:0.5,8:A:add:-20,12:L:times:0.5,16:L:times:0.5"
    truth = {"b": 9, "c_el": 0.009264, "c_ea": 0.01097, "c_pa": 0.01779, "mu_l": 0.5129}
    assert estimate(census.cultures, Plan()).rates == approx(truth | {"mu_a": 0.1108}, rel=0.1)


def test_a_simulated_sheet_reads_back_as_simulated(client):
    text = sheet(client, "simulated", goal="power", counted="LA", interval=4, events="12:A:set:0")
    census = read_census(text.encode(), Record())
    assert census.simulated
    assert census.treatments == ["Group 1", "Group 2"]
    culture = census.cultures[0]
    assert culture.week.tolist() == list(range(0, 41, 4))
    assert culture.counts[0].tolist() == [70, 36, 64]
    assert np.isnan(culture.counts[1:, 1]).all()


def test_a_sheet_beyond_the_limits_is_refused(client):
    reply = client.get("/export/design-blank.csv?bottles=101")
    assert reply.status_code == 400
    assert "bottles" in reply.json["parameters"]


@pytest.mark.parametrize(
    "query",
    [{"bottles": "1"}, {"bottles": "60", "duration": "100"}, {"bottles": "12", "refits": "1000"}],
)
def test_a_check_that_would_be_refused_is_not_offered(query):
    query = {"counted": "A", "rate": "mu_a"} | query
    answer, refusal = results.quick_results(query), results.check_refusal(query)
    assert refusal
    assert answer.texts["verdict"].endswith(refusal)
    assert not any("refitting" in chart.alt for chart in answer.charts.values())
