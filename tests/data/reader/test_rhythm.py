"""A time that breaks its culture's order or rhythm is pointed out, at the row that is at fault."""

import contextlib
import datetime
from pathlib import Path

import numpy as np
import pytest

from tribolium_lab.data.reader import Record, read_census
from tribolium_lab.model import InputError

FORTNIGHTS = list(range(0, 24, 2))
AWKWARD = Path(__file__).with_name("awkward")


def pointed_rows(file, **choices):
    record = Record(choices)
    read_census(file, record)
    return [cell["row"] for cell in record.grid["pointed"] if cell["why"].startswith("Out of")]


def table(*schedules, heading="week"):
    rows = [
        f"V{vial},{time},{50 + 7 * i + vial}"
        for vial, times in enumerate(schedules)
        for i, time in enumerate(times)
    ]
    return "\n".join([f"vial,{heading},adults", *rows]).encode()


def dates(first, count=12):
    return [str(first + datetime.timedelta(14 * i)) for i in range(count)]


@pytest.mark.parametrize("others", [0, 2])
@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("place", "typed"),
    [(2, 40), (2, 7), (3, 3), (0, 3), (0, 30), (5, 1), (5, 11), (10, 23), (11, 220), (11, 19)],
)
def test_only_the_mistyped_time_is_pointed_at(place, typed, step, others):
    times = [typed if i == place else week for i, week in enumerate(FORTNIGHTS)][::step]
    file = table(times, *[FORTNIGHTS[::step]] * others)
    assert pointed_rows(file) == [times.index(typed) + 2]


@pytest.mark.parametrize("places", [[0], [4], [9, 10], [9, 10, 11]])
def test_a_wrong_year_is_pointed_at(places):
    times = dates(datetime.date(2023, 9, 4))
    for i in places:
        times[i] = f"{int(times[i][:4]) - 1}{times[i][4:]}"
    assert pointed_rows(table(times, heading="date")) == [i + 2 for i in places]


def test_a_long_layout_is_pointed_at_in_the_census_at_fault():
    rows = [
        f"{week},{stage},{30 + i}"
        for stage in ("larvae", "adults")
        for i, week in enumerate([0, 2, 40, 6, 8, 10, 12])
    ]
    assert pointed_rows("\n".join(["week,stage,count", *rows]).encode()) == [4]


@pytest.mark.parametrize(
    "schedules",
    [
        pytest.param([[0, 2, 4, 8, 10, 12, 18, 20]], id="missed censuses"),
        pytest.param([[0, 1, 2, 4, 8, 16, 32, 64]], id="ever sparser"),
        pytest.param([[0, 1, 2, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21]], id="weekly at first"),
        pytest.param([[0, 20, 22, 24, 26, 28]], id="a late start"),
        pytest.param([[0, 2, 4, 7, 9, 11, 13, 15]], id="a shift"),
        pytest.param([[0, 2, 4, 6, 9, 10, 12, 14, 16]] * 3, id="a holiday for all"),
        pytest.param([[*FORTNIGHTS, 60]] * 3, id="a last look at all"),
        pytest.param([FORTNIGHTS] * 6 + [range(9)], id="one culture weekly"),
        pytest.param([sorted(FORTNIGHTS[:8], key=str)], id="sorted as text"),
        pytest.param([[8, 0, 12, 4, 2, 14, 10, 6]], id="shuffled"),
        pytest.param([[0], [0]], id="one census"),
    ],
)
def test_an_honest_schedule_is_left_alone(schedules):
    assert pointed_rows(table(*schedules)) == []


@pytest.mark.parametrize("path", sorted(AWKWARD.glob("*.csv")), ids=lambda path: path.name)
def test_an_awkward_file_is_left_alone(path):
    with contextlib.suppress(InputError):
        read_census(path.read_bytes(), record := Record())
    assert [caution for caution in record.cautions if caution.startswith("Out of")] == []


def test_an_intervention_between_censuses_is_not_out_of_step():
    rows = [f"{week},{50 + week}," for week in FORTNIGHTS]
    rows.insert(4, "7,,adults:add:10")
    assert pointed_rows("\n".join(["week,adults,intervention", *rows]).encode()) == []


def test_swapped_dates_are_swapped_back_in_a_workbook():
    file = (AWKWARD / "dates-half-swapped.xlsx").read_bytes()
    for culture in read_census(file, Record({"time_unit": "swapped"})).cultures:
        assert set(np.diff(culture.week)) == {2}
    assert pointed_rows(file, time_unit="swapped") == []


@pytest.mark.parametrize("typed", ["%d/%m/%Y", "%m/%d/%Y"])
def test_swapped_dates_are_swapped_back_whichever_way_they_were_typed(typed):
    days = map(datetime.date.fromisoformat, dates(datetime.date(2023, 11, 6)))
    file = table(
        [day.strftime("%Y-%d-%m" if day.day <= 12 else typed) for day in days], heading="date"
    )
    census = read_census(file, Record({"time_unit": "swapped"}))
    assert census.cultures[0].week.tolist() == FORTNIGHTS
