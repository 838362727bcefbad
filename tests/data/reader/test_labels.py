"""Labels that look the same are the same, and no label silently costs a table its rows."""

from dataclasses import replace

import pytest

from tests.data.reader.outcomes import adults, read
from tribolium_lab.data.reader import Record, read_census
from tribolium_lab.data.tidy import tidy_csv


@pytest.mark.parametrize(
    ("usual", "other"),
    [
        ("Témoin", "Te\u0301moin"),
        ("A1", "\u04101"),
        ("A1", "\uff21\uff11"),
        ("A-1", "A\u20111"),
        ("Jar 1", "Jar\u00a01"),
        ("Jar1", "Jar\u00ad1"),
        ("5 \u00b5g", "5 \u03bcg"),
        ("30°C", "30\u2103"),
    ],
)
def test_labels_that_look_the_same_are_one_culture(usual, other):
    cultures, _ = read("vial,week,adults", f"{usual},0,10", f"{other},2,12", f"{usual},4,14")
    assert adults(cultures) == {usual: [10, 12, 14]}


@pytest.mark.parametrize("names", [("F2", "F²"), ("Rr", "rr"), ("e1", "é1"), ("Б1", "В1")])
def test_labels_that_look_different_stay_apart(names):
    rows = [f"{name},{week},{10 + week}" for name in names for week in (0, 2)]
    assert tuple(read("vial,week,adults", *rows)[0]) == names


def test_labels_that_look_the_same_stay_apart_if_both_were_counted_at_one_time():
    cultures, record = read("vial,week,adults", "A,0,1", "A,2,2", "\u0410,0,3", "\u0410,2,4")
    assert adults(cultures) == {"A": [1, 2], "\u0410": [3, 4]}
    assert any("looks the same" in caution and "row 4" in caution for caution in record.cautions)


def test_a_tidy_table_keeps_cultures_that_look_alike_apart():
    census = read_census(b"vial,week,adults\nA1,0,5\nA1,2,6\nB1,0,7\nB1,2,8", Record())
    first, second = census.cultures
    census = replace(census, cultures=(first, replace(second, name="\u04101")))
    again = read_census(tidy_csv(census), Record())
    assert [culture.name for culture in again.cultures] == ["A1", "\u04101"]


def noted(first_cells):
    censuses = [(vial, week) for vial in (1, 2, 3) for week in (0, 2)]
    rows = [
        f"{cell},V{v},{w},{10 * v + w}" for cell, (v, w) in zip(first_cells, censuses, strict=True)
    ]
    return ["food,vial,week,adults", *rows]


ALL = {"V1": [10, 12], "V2": [20, 22], "V3": [30, 32]}


@pytest.mark.parametrize("choices", [{}, {"culture_column": "vial"}, {"roles": "#1=ignore"}])
@pytest.mark.parametrize(
    "cells",
    [
        ["alta", "alta", "media", "media", "baja", "baja"],
        ["", "", "", "media", "", ""],
        ["Total"] * 6,
        ["#1", "#1", "#2", "#2", "#3", "#3"],
        ["# a", "# a", "# b", "# b", "# c", "# c"],
    ],
)
def test_a_word_in_another_column_drops_no_census(cells, choices):
    assert adults(read(*noted(cells), **choices)[0]) == ALL


@pytest.mark.parametrize(
    ("row", "is_doubtful"),
    [("Mean,,2,22", False), ("Mean,All,2,22", True), ("Total,V1,2,12", True), ("#x,V1,4,9", True)],
)
def test_a_skipped_row_that_names_a_culture_gets_a_caution(row, is_doubtful):
    cultures, record = read(*noted(["rye"] * 6), row)
    assert adults(cultures) == ALL
    assert any("row 8" in caution for caution in record.cautions) == is_doubtful


def test_a_column_set_aside_makes_no_summary():
    cultures, _ = read(*noted(["rye"] * 6), "Mean,Spare,2,22", roles="#1=ignore")
    assert adults(cultures) == ALL | {"Spare": [22]}


def test_a_table_of_two_columns_keeps_every_count():
    cultures, _ = read("week,adults", "week 0,10", "week 2,NA", "week 4,14", "week 6,16")
    assert [culture.week.tolist() for culture in cultures.values()] == [[0, 2, 4, 6]]


@pytest.mark.parametrize(
    ("levels", "is_doubtful"),
    [(["cold", ""], True), (["cold", "hot", ""], True), (["cold", "", "hot", ""], False)],
)
def test_blank_treatments_that_could_be_controls_get_a_caution(levels, is_doubtful):
    rows = [f"V{v},{level},{w},{10 + v + w}" for w in (0, 2, 4) for v, level in enumerate(levels)]
    _, record = read("vial,treatment,week,adults", *rows)
    assert any("controls" in caution for caution in record.cautions) == is_doubtful


def test_none_is_a_treatment_if_the_owner_chose_its_column():
    header = "vial,treatment,week,adults"
    rows = [header, "A,none,0,5", "A,none,2,6"]
    cultures, _ = read(*rows, treatment_column="treatment")
    assert cultures["A"].treatment == "none"
