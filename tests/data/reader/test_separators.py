"""The separator must be found without help from the headings, since no choice sets it."""

import pytest

from tribolium_lab.data.reader import Record, read_census


@pytest.mark.parametrize(
    ("text", "header_row"),
    [
        ("29,67;0;323\n32,85;1;376\n12,83;2;217\n", "none"),
        ('"mg","2","count (per ml)"\n"3","0","323"\n"4","1","376"\n"5","2","217"\n', "1"),
        ("mass of week\tx\tadults in a jar\n3\t0\t323\n4\t1\t376\n5\t2\t217\n", "1"),
    ],
)
def test_the_separator_is_the_one_that_sets_the_numbers_apart(text, header_row):
    columns = {"time_column": "#2", "total_column": "#3", "culture_column": "none"}
    record = Record(columns | {"header_row": header_row, "time_unit": "weeks"})
    (culture,) = read_census(text.encode(), record).cultures
    assert (culture.week.tolist(), culture.total.tolist()) == ([0, 1, 2], [323, 376, 217])
