"""Rows that repeat a census: averaged, added, or moved to the culture that lacks them."""

import numpy as np
import pytest

from tests.data.reader.outcomes import adults, read


def test_a_mean_passes_over_blanks_and_averages_the_allele():
    cultures, _ = read(
        "week,larvae,adults,allele frequency",
        *("0,10,20,0.2", "0,,30,0.4", "2,,40,", "2,,50,0.5"),
        repeats="mean",
    )
    (culture,) = cultures.values()
    np.testing.assert_array_equal(culture.counts[:, [0, 2]], [[10, 25], [np.nan, 45]])
    assert culture.u == pytest.approx([0.3, 0.5])


def test_a_mean_is_taken_of_each_stage_in_a_long_layout():
    rows = ("0,larvae,10", "0,adults,20", "0,larvae,14", "2,larvae,7", "2,adults,3", "2,adults,5")
    (culture,) = read("week,stage,count", *rows, repeats="mean")[0].values()
    assert culture.counts[:, [0, 2]].tolist() == [[12, 20], [7, 4]]


@pytest.mark.parametrize(("repeats", "expected"), [("mean", [11, 102, 7]), ("sum", [22, 204, 7])])
def test_before_and_after_stay_apart(repeats, expected):
    rows = ("A,0,before,10", "A,0,before,12", "A,0,after,100", "A,0,after,104", "A,2,,7")
    assert adults(read("vial,week,phase,adults", *rows, repeats=repeats)[0]) == {"A": expected}


@pytest.mark.parametrize(("repeats", "expected"), [("mean", [11, 7]), ("sum", [22, 7])])
def test_an_intervention_is_done_once_and_hides_no_count(repeats, expected):
    rows = ("A,0,10,adults:add:5", "A,0,12,", "A,0,,adults:add:5", "A,2,7,")
    cultures, _ = read("vial,week,adults,intervention", *rows, repeats=repeats)
    assert adults(cultures) == {"A": expected}
    assert [(event.time, event.value) for event in cultures["A"].events] == [(0, 5)]


@pytest.mark.parametrize("stages", [["adults"], ["larvae", "pupae", "adults"]])
@pytest.mark.parametrize("by_week", [False, True])
@pytest.mark.parametrize("week", [0, 4, 8])
@pytest.mark.parametrize("typed", "AC")
def test_a_mistyped_label_goes_to_the_culture_that_lacks_it(typed, week, by_week, stages):
    censuses = [(vial, time) for vial in "ABC" for time in range(0, 10, 2)]
    censuses.sort(key=lambda census: census[by_week])
    rows = [
        f"{typed if (vial, time) == ('B', week) else vial},{time},{stage},{ord(vial) * 10 + time}"
        for vial, time in censuses
        for stage in stages
    ]
    cultures, _ = read("vial,week,stage,count", *rows, repeats="mistyped")
    assert adults(cultures) == {v: [ord(v) * 10 + t for t in range(0, 10, 2)] for v in "ABC"}


def test_an_intervention_moves_with_its_mistyped_rows():
    rows = [f"A,{week},{10 + week}," for week in (0, 2, 4, 6)]
    rows += ["B,0,20,", "B,2,22,", "A,4,24,", "A,4,,adults:add:5", "A,6,26,"]
    cultures, _ = read("vial,week,adults,intervention", *rows, repeats="mistyped")
    assert adults(cultures) == {"A": [10, 12, 14, 16], "B": [20, 22, 24, 26]}
    assert [len(culture.events) for culture in cultures.values()] == [0, 1]


def test_a_mistyped_label_is_mended_beside_a_perturbation():
    rows = ["A,0,,10", "A,2,before,12", "A,2,after,50", "A,4,,14", "A,6,,16"]
    rows += ["B,0,,20", "B,2,,22", "B,4,,24", "A,6,,26"]
    cultures, _ = read("vial,week,phase,adults", *rows, repeats="mistyped")
    assert adults(cultures) == {"A": [10, 12, 50, 14, 16], "B": [20, 22, 24, 26]}


def test_a_perturbed_first_census_is_not_given_to_the_culture_above():
    rows = ["A,2,12", "A,4,14", "A,6,16", "B,0,20", "B,0,90", "B,2,22", "B,4,24", "B,6,26"]
    cultures, _ = read("vial,week,adults", *rows)
    assert adults(cultures) == {"A": [12, 14, 16], "B": [20, 90, 22, 24, 26]}
