"""What the owner sets is obeyed, and the other guesses are made around it."""

import pytest

from tests.data.reader.outcomes import Outcome, outcome_of, round_trip_fault

MONTH_AND_DAY = "month,day,adults\n1,7,5\n1,14,6\n2,21,7"


def read(file: str, **choices: str) -> Outcome:
    outcome = outcome_of(file, choices)
    assert not outcome.refusal
    assert not round_trip_fault(file, outcome)
    return outcome


def times(outcome: Outcome) -> list[float]:
    return outcome.census.cultures[0].week.round(2).tolist()


@pytest.mark.parametrize("heading", ["P2", "yield"])
def test_a_total_is_read_in_place_of_stages_that_are_not_its_parts(heading):
    outcome = read(f"week,L,P,A,{heading}\n0,5,5,1,50\n2,5,5,2,60", total_column=heading)
    assert outcome.census.cultures[0].total.tolist() == [50, 60]
    assert "“L”, “P”, “A”" in outcome.record.cautions[0]


@pytest.mark.parametrize("column", [{"time_column": "day"}, {"roles": "#2=time"}])
def test_days_beside_a_month_stay_days_with_a_caution_that_names_the_dates(column):
    outcome = read(MONTH_AND_DAY, time_unit="days", **column)
    assert times(outcome) == [1, 2, 3]
    assert "--time-unit dmy" in outcome.record.cautions[0]
    assert times(read(MONTH_AND_DAY, time_unit="dmy", **column)) == [0, 1, 6.43]


def test_a_unit_that_dates_cannot_have_is_said_to_be_unused():
    outcome = read(MONTH_AND_DAY, time_unit="days")
    assert times(outcome) == [0, 1, 6.43]
    assert "(days) was not used" in outcome.record.cautions[0]


def test_a_unit_for_numbers_does_not_settle_the_order_of_day_and_month():
    outcome = read("date,A\n01/02/2024,5\n01/03/2024,6\n01/04/2024,7", time_unit="weeks")
    assert "day or the month first" in outcome.record.questions()["time_unit"]


@pytest.mark.parametrize(
    ("headings", "unit", "right"),
    [
        ("week,generation", "generations", [168, 336, 504]),
        ("week,day", "days", [24, 48, 72]),
        ("day,hours", "hours", [1, 2, 3]),
    ],
)
def test_a_unit_chooses_the_column_that_is_headed_with_it(headings, unit, right):
    file = f"{headings},A\n7,168,5\n14,336,6\n21,504,7"
    assert times(read(file, time_unit=unit)) == right


def test_times_cannot_run_both_down_and_across():
    choices = {"time_column": "day", "times_across": "#3-#5"}
    outcome = outcome_of("jar,day,w1,w2,w3\na,1,5,6,7\nb,2,7,8,9", choices)
    assert "both in “day” and in the headings" in outcome.refusal["times_across"]


@pytest.mark.parametrize(("first", "is_said"), [(1, True), (2023, False)])
def test_years_that_are_not_of_the_calendar_move_months_only_with_a_caution(first, is_said):
    outcome = read(f"year,month,A\n{first},1,5\n{first},2,6\n{first + 1},3,7", unit_weeks="1")
    assert times(outcome) == [0, 1, 14]
    assert any("year of each month" in said for said in outcome.record.cautions) == is_said


def test_a_draft_has_all_the_blocks_that_its_description_will_read():
    file = "zq,adults,,zq,adults\n0,5,,0,8\n2,6,,2,9\n4,7,,4,3"
    assert not round_trip_fault(file, outcome_of(file))


def test_a_description_names_the_stages_beside_large_larvae_and_can_be_corrected():
    file = "week,small larvae,large larvae,pupae,adults\n0,1,20,300,4\n2,2,30,400,5"
    description = read(file).record.description
    assert description["roles"] == "#2=larvae,#4=pupae"
    assert "mu_l" in read(file, **description).record.cautions[0]
    corrected = read(file, **description | {"large_larvae": "larvae"})
    assert corrected.census.cultures[0].counts[0].tolist() == [21, 300, 4]


@pytest.mark.parametrize(
    "headings",
    [
        "larvae,small larvae,large larvae,P",
        "small larvae,large larvae,total larvae,P",
        "large larvae,P,L,adults",
        "small larvae,large larvae,pupae,Pupae",
        "small larvae,large larvae,pupae x,pupae y",
        "small larvae,large larvae,male pupae,Male pupae",
        "small larvae,large larvae,Large,mass",
        "small larvae,Small,large larvae,pupae",
    ],
)
def test_beside_large_larvae_a_doubtful_column_reads_as_its_flags_do(headings):
    file = f"week,{headings}\n0,4000,300,20,1\n2,5000,400,30,2"
    outcome = outcome_of(file)
    assert outcome.census
    assert outcome.record.questions()
    assert not round_trip_fault(file, outcome)


@pytest.mark.parametrize(("pupae", "said"), [("3", False), ("", True)])
def test_large_larvae_are_said_to_be_left_out_of_a_census_without_pupae(pupae, said):
    outcome = read(f"week,small larvae,large larvae,pupae,adults\n0,1,20,7,4\n2,2,30,{pupae},5")
    assert any("were left out" in caution for caution in outcome.record.cautions) == said


@pytest.mark.parametrize(("heading", "cell"), [("", ""), (",pupae", ","), (",pupae", ",NA")])
def test_large_larvae_are_not_said_to_join_pupae_that_nobody_counted(heading, cell):
    outcome = read(
        f"week,small larvae,large larvae,adults{heading}\n0,1,20,4{cell}\n2,2,30,5{cell}"
    )
    (caution,) = (c for c in outcome.record.cautions if "large larvae" in c)
    assert "were left out" in caution
    assert "--large-larvae larvae" in caution


def test_a_description_does_not_move_large_larvae_when_a_part_is_given_twice():
    file = "week,small larvae,Small,large larvae,pupae\n0,1,9,20,300\n2,2,9,30,400"
    again = outcome_of(file, outcome_of(file).record.description)
    assert again.census.cultures[0].counts[0, :2].tolist() == [1, 320]


@pytest.mark.parametrize(
    ("headings", "is_doubtful"),
    [("Sample size,Sample temp", True), ("Sample n,Sample pH", True), ("Jar A,Jar B", False)],
)
def test_a_shared_first_word_does_not_make_columns_cultures_in_silence(headings, is_doubtful):
    rows = "0,larvae,10,3\n0,adults,11,4\n2,larvae,12,5\n2,adults,13,6"
    cautions = outcome_of(f"week,stage,{headings}\n{rows}").record.cautions
    assert any("taken as a culture" in caution for caution in cautions) == is_doubtful


@pytest.mark.parametrize("stages", ["LPA", ("larvae", "pupae", "adults")])
@pytest.mark.parametrize("names", ["AB", "LM"])
def test_two_cultures_may_be_lettered_like_a_stage(stages, names):
    rows = [f"{w},{stage},{w + i},{w + i + 10}" for w in (0, 2) for i, stage in enumerate(stages)]
    file = "\n".join([f"week,stage,{','.join(names)}", *rows])
    outcome = outcome_of(file)
    assert {culture.name: culture.counts.tolist() for culture in outcome.census.cultures} == {
        names[0]: [[0, 1, 2], [2, 3, 4]],
        names[1]: [[10, 11, 12], [12, 13, 14]],
    }
    assert not round_trip_fault(file, outcome)
