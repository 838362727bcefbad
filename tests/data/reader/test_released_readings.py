"""A file that a release fitted may gain a caution, but never a refusal."""

import warnings

import pytest

from tests.data.reader.outcomes import outcome_of, round_trip_fault
from tests.data.reader.test_structure import xlsx

HEADER = ["jar", "week", "A"]
TWO_JARS = [HEADER, ["a", 0, 1], ["a", 2, 2], ["b", 0, 3], ["b", 2, 4]]
ASSUMPTIONS = {
    "two sheets of one shape": (
        xlsx(spring=TWO_JARS, autumn=[HEADER, *([*row[:2], 9] for row in TWO_JARS[1:])]),
        [[1, 2], [3, 4]],
        "--sheet *",
    ),
    "a lone 999": (
        "week,A\n0,1\n2,999\n4,3\n6,4\n8,5",
        [[1, 999, 3, 4, 5]],
        "--odd-counts missing",
    ),
    "a bad cell on another sheet": (
        xlsx(a=TWO_JARS[:3], b=[HEADER, ["b", 0, "x"], ["b", 2, 4]]),
        [[1, 2]],
        "Row 2, column C of sheet “b”",
    ),
    "a mistyped intervention": (
        "week,A,intervention\n0,1,eggs:add:5\n2,2,",
        [[1, 2]],
        "Row 2, column C (“intervention”)",
    ),
    "a time with no unit": ("t,A\n0,1\n2,2\n4,3", [[1, 2, 3]], "--time-unit days"),
    "a part of a stage twice": (
        "week,larvae,unknown,unknown\n0,5,1,7\n2,6,2,9",
        [[1, 2]],
        "--adults-column",
    ),
}


def adults(census) -> list[list[float]]:
    return [culture.counts[:, 2].tolist() for culture in census.cultures]


@pytest.mark.parametrize("kind", ASSUMPTIONS)
def test_it_is_read_as_it_was_with_a_caution_that_names_the_other_reading(kind):
    file, counts, named = ASSUMPTIONS[kind]
    outcome = outcome_of(file)
    assert not outcome.refusal
    assert adults(outcome.census) == counts
    assert named in outcome.record.cautions[0]
    assert outcome.record.questions()
    assert not round_trip_fault(file, outcome)


@pytest.mark.parametrize(
    ("kind", "choices"),
    [
        ("a bad cell on another sheet", {"sheet": "*"}),
        ("a mistyped intervention", {"intervention_column": "#3"}),
    ],
)
def test_a_bad_cell_that_the_owner_asks_for_is_refused(kind, choices):
    file, _, named = ASSUMPTIONS[kind]
    assert named in " ".join(outcome_of(file, choices).refusal.values())


@pytest.mark.parametrize(
    ("file", "choices"),
    [
        ("week,A,stage\n0,1,early on\n2,2,later on", {}),
        (
            "regime,1,0\n0,1,7\n2,2,5",
            {"time_column": "#1", "adults_column": "#2", "time_unit": "weeks"},
        ),
        ("week,L,P,A,total\n0,5,5,1,50\n2,5,5,2,60", {"total_column": "total"}),
        ('week,"m+f (a, b)",rest\n0,1,0\n2,1,1', {"adults_column": "m+f (a, b)+rest"}),
    ],
)
def test_odd_headings_do_not_bar_a_reading(file, choices):
    outcome = outcome_of(file, choices)
    assert not outcome.refusal
    assert adults(outcome.census) == [[1, 2]]


@pytest.mark.parametrize("file", ["week,L,P,A\n", "jar,0,2,4", "a,b", xlsx(S=[HEADER])])
def test_a_header_alone_is_refused_with_no_warning(file):
    with warnings.catch_warnings(action="error"):
        assert "no counts" in outcome_of(file).refusal["census"]
