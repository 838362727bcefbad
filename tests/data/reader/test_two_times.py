"""Two columns of times that disagree are never passed over in silence. The counts are made up."""

import datetime

import pytest

from tests.data.reader.outcomes import outcome_of, round_trip_fault

FORTNIGHTS = [datetime.date(2024, 1, 3) + datetime.timedelta(14 * i) for i in range(6)]


def table(headings, *columns):
    rows = [",".join(map(str, [*row, 10 + i])) for i, row in enumerate(zip(*columns, strict=True))]
    return "\n".join([f"{headings},adults", *rows])


@pytest.mark.parametrize("heading", ["date", "time", "counted on"])
@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d %b"])
def test_a_day_of_the_month_gives_way_to_its_date(heading, form):
    dates = [date.replace(year=2023) for date in FORTNIGHTS[:5]]
    file = table(f"{heading},day", [d.strftime(form) for d in dates], [d.day for d in dates])
    outcome = outcome_of(file)
    (culture,) = outcome.census.cultures
    assert culture.week.tolist() == [0, 2, 4, 6, 8]
    assert culture.counts[:, 2].tolist() == [10, 11, 12, 13, 14]
    assert "Columns left out: “day”." in outcome.record.notes
    assert not round_trip_fault(file, outcome)


@pytest.mark.parametrize("days", [[3, 17, 31], [3, 17, 31, 45, 59, 73], [0, 14, 28, 42, 56, 70]])
def test_days_that_keep_true_time_stay_the_time(days):
    outcome = outcome_of(table("date,day", FORTNIGHTS[: len(days)], days))
    assert 7 * outcome.census.cultures[0].week == pytest.approx(days)
    assert outcome.record.cautions == []


@pytest.mark.parametrize(
    ("heading", "times", "choices"),
    [
        ("day", [3, 17, 30, 13, 27, 12], {}),
        ("day", [70, 56, 42, 28, 14, 0], {}),
        ("week", [0, 1, 5, 6, 12, 20], {}),
        ("hour", [8, 9, 13, 14, 20, 23], {"time_unit": "hours"}),
    ],
)
def test_times_that_do_not_keep_step_with_the_dates_are_doubted(heading, times, choices):
    file = table(f"date,{heading}", FORTNIGHTS, times)
    outcome = outcome_of(file, choices)
    assert f"“{heading}” and “date” do not keep step" in outcome.record.questions()["time_column"]
    assert not round_trip_fault(file, outcome)
    other = outcome_of(file, {"time_column": outcome.record.guesses["time_column"].other})
    assert other.census.cultures[0].week.tolist() == [0, 2, 4, 6, 8, 10]


def test_a_founding_date_raises_no_doubt():
    outcome = outcome_of(table("date,week", FORTNIGHTS[:1] * 4, [0, 2, 4, 6]))
    assert outcome.record.cautions == []


@pytest.mark.parametrize(
    ("headings", "coarse", "fine", "unit", "cautions"),
    [
        ("week,day", [0, 2, 4], [1, 3, 5], "days", ["By “week”, one unit of “day” is 7 days."]),
        ("day,hour", [0, 1, 2], [9, 10, 11], "hours", ["By “day”, one unit of “hour” is 1 day."]),
        ("week,day", [0, 2, 4], [0, 14, 28], "days", []),
        ("day,hour", [0, 1, 2], [0, 24, 48], "hours", []),
    ],
)
def test_a_column_picked_by_its_unit_is_checked_too(headings, coarse, fine, unit, cautions):
    outcome = outcome_of(table(headings, coarse, fine), {"time_unit": unit})
    assert outcome.record.cautions == cautions


@pytest.mark.parametrize(
    ("heading", "times", "said"),
    [
        ("day", [1, 2, 3, 4, 5, 6], "By “date”, one unit of “day” is 14 days."),
        ("week", [1, 2, 3, 4, 5, 6], "By “date”, one unit of “week” is 14 days."),
        ("week", [0, 1, 5, 6, 12, 20], "“week” and “date” do not keep step."),
        ("week", [0, 2, 4, 6, 8, 10], ""),
    ],
)
@pytest.mark.parametrize("gap", ["", "NA"])
def test_a_missing_date_does_not_silence_the_others(heading, times, said, gap):
    file = table(f"{heading},date", times, [FORTNIGHTS[0], gap, *FORTNIGHTS[2:]])
    outcome = outcome_of(file)
    assert [caution[: len(said)] for caution in outcome.record.cautions] == [said] * bool(said)
    weeks = outcome.census.cultures[0].week
    assert weeks * (7 if heading == "day" else 1) == pytest.approx(times)
    assert not round_trip_fault(file, outcome)


@pytest.mark.parametrize("choices", [{}, {"time_unit": "weeks"}])
def test_a_day_of_the_week_raises_no_doubt_of_the_weeks(choices):
    file = table("week,day", range(0, 16, 2), [3, 2, 3, 5, 3, 2, 5, 3])
    assert outcome_of(file, choices).record.cautions == []


def test_a_day_of_the_month_that_the_owner_chose_is_read_with_a_caution():
    file = table("date,day", FORTNIGHTS, [date.day for date in FORTNIGHTS])
    outcome = outcome_of(file, {"time_column": "day"})
    assert 7 * outcome.census.cultures[0].week == pytest.approx([3, 13, 14, 17, 28, 31])
    assert "“day” and “date” do not keep step." in outcome.record.cautions


def test_cultures_founded_on_the_first_of_different_months_keep_their_days():
    days = [1, 8, 15, 22] * 2
    dates = [f"2024-0{1 + i // 4}-{day:02}" for i, day in enumerate(days)]
    outcome = outcome_of(table("jar,day,date", "aaaabbbb", days, dates))
    assert [(7 * c.week).round().tolist() for c in outcome.census.cultures] == [days[:4]] * 2


@pytest.mark.parametrize(
    ("heading", "labels", "weeks"),
    [("vial", "aaabb", [[0, 2, 4], [6, 8]]), ("id", "12345", [[0, 2, 4, 6, 8]])],
)
def test_a_day_of_the_month_gives_way_though_no_label_spans_two_months(heading, labels, weeks):
    dates = FORTNIGHTS[:5]
    outcome = outcome_of(table(f"{heading},date,day", labels, dates, [date.day for date in dates]))
    assert [culture.week.tolist() for culture in outcome.census.cultures] == weeks


def test_dates_with_a_gap_check_a_chosen_column_too():
    dates = [*FORTNIGHTS[:2], "", *FORTNIGHTS[3:]]
    outcome = outcome_of(table("day,date", range(1, 7), dates), {"time_column": "day"})
    assert "By “date”, one unit of “day” is 14 days." in outcome.record.cautions


def test_dates_in_every_other_row_raise_no_doubt():
    dates = [date if i % 2 == 0 else "" for i, date in enumerate(FORTNIGHTS[:5])]
    assert outcome_of(table("week,date", range(0, 10, 2), dates)).record.cautions == []
