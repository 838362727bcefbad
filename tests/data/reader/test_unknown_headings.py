"""What is proposed where the headings say nothing, or there are none."""

import pytest

from tribolium_lab.data.reader import Record, read_census
from tribolium_lab.model import InputError


def proposal(text, **choices):
    record = Record(choices)
    with pytest.raises(InputError):
        read_census(text.encode(), record)
    return record


def test_a_row_that_rises_by_chance_is_no_header_and_a_rising_count_is_no_time():
    rows = [
        (jar, 2 * i, 50 + 7 * (i % 2), 82 - i, 100 + 23 * jar + i * i)
        for jar in (1, 2, 3)
        for i in range(14)
    ]
    rows[0], rows[4] = (1, 0, 50, 20, 40), (1, 8, 57, 82, 123)
    record = proposal("\n".join(",".join(map(str, row)) for row in rows))
    assert (record.description["header_row"], record.description["time_column"]) == ("none", "#2")
    assert len(record.draft.cultures) == 3


def test_steps_of_whole_days_in_hours_are_guessed_to_be_hours():
    record = proposal("vial,time,adults\nA,0,40\nA,336,43\nA,672,68")
    assert record.draft.cultures[0].week.tolist() == [0, 2, 4]


def test_a_label_that_groups_the_cultures_is_offered_as_the_treatment():
    rows = (
        f"{jar},{'xy'[jar % 2]}z,{week},{jar + 9 * week}" for jar in range(4) for week in (0, 2)
    )
    text = "\n".join(["jar,regime,week,adults", *rows]).encode()
    record = Record()
    assert read_census(text, record).treatments == []
    assert "“regime”" in record.questions()["treatment_column"]
    answer = {"treatment_column": record.guesses["treatment_column"].other}
    assert read_census(text, Record(answer)).treatments == ["xz", "yz"]


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        ("week,A\n0,5,x\n2,6,\n4,7,", {"roles": "#3=ignore"}),
        ("0,5\n2,6,x\n4,7", {"header_row": "none", "time_column": "#1", "adults_column": "#2"}),
    ],
)
def test_the_owner_can_account_for_cells_beyond_the_header(text, choices):
    (culture,) = read_census(text.encode(), Record(choices | {"time_unit": "weeks"})).cultures
    assert culture.counts[:, 2].tolist() == [5, 6, 7]


def test_averages_are_not_said_to_be_fractional_counts():
    record = Record({"repeats": "mean"})
    (culture,) = read_census(b"week,adults\n0,5\n0,6\n2,7\n2,8", record).cultures
    assert culture.counts[:, 2].tolist() == [5.5, 7.5]
    assert not any("whole numbers" in note for note in record.notes)
