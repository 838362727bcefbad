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


@pytest.mark.parametrize(("separator", "note"), [(",", "1;2;3"), ("\t", "1,2,3"), (";", "1,2,3")])
@pytest.mark.parametrize("noted_weeks", [(4,), (0, 2, 4)])
def test_a_list_of_numbers_in_a_note_is_not_the_table(separator, note, noted_weeks):
    rows = [f"a rye Al {w} {w + 5} {f'trays:{note}' * (w in noted_weeks)}" for w in (0, 2, 4)]
    text = "\n".join(["jar diet who week adults notes", *rows]).replace(" ", separator)
    (culture,) = read_census(text.encode(), Record()).cultures
    assert culture.counts[:, 2].tolist() == [5, 7, 9]


@pytest.mark.parametrize("separator", [";", "\t"])
@pytest.mark.parametrize("title", ["# columns: week, larvae, pupae, adults", "Jar, week, adults"])
def test_a_title_that_lists_the_columns_does_not_choose_the_separator(title, separator):
    table = "week;L;P;A;mass\n0;5;6;7;1,5\n2;6;7;8;2,5\n4;7;8;9;3,5".replace(";", separator)
    (culture,) = read_census(f"{title}\n{table}".encode(), Record()).cultures
    assert culture.counts.tolist() == [[5, 6, 7], [6, 7, 8], [7, 8, 9]]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("0,900,20\n2,1,234,30\n4,950,40\n6,980,50", ["row 2"]),
        ("0,900,20\n2,1,234,\n4,950,40\n6,980,50", ["row 2"]),
        ("0,1,900,20\n2,1,234,30\n4,950,40", ["rows 1, 2"]),
        ("0,900,20\n2,1234,30\n4,950,40\n6,980,50", []),
    ],
)
def test_a_number_split_in_two_is_pointed_out_where_there_is_no_header(text, named):
    columns = {"time_column": "#1", "larvae_column": "#2", "adults_column": "#3"}
    record = Record(columns | {"header_row": "none", "time_unit": "weeks"})
    read_census(text.encode(), record)
    said = [c.partition(".")[0] for c in record.cautions if "more cells" in c]
    assert said == [f"There are more cells in {rows} than elsewhere" for rows in named]
