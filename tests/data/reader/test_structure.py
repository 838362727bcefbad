"""Layouts, questions and workbooks beyond the awkward files. The counts are made up."""

import contextlib
import io
import random
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter
import xlwt

from tests.data.reader.outcomes import outcome_of
from tribolium_lab.data.census import Census
from tribolium_lab.data.reader import COLUMN_ROLES, Record, read_census
from tribolium_lab.data.tidy import tidy_csv
from tribolium_lab.model import InputError
from tribolium_lab.model.fitting.cultures import Culture

TABLE = [["week", "L", "P", "A"], [0, 70, 36, 64], [2, 202, 41, 70]]
COUNTS = [[70, 36, 64], [202, 41, 70]]


def read(file, **choices):
    return read_census(file.encode() if isinstance(file, str) else file, Record(choices))


def xlsx(*more, **sheets):
    with xlsxwriter.Workbook(out := io.BytesIO()) as book:
        for name, rows in (sheets or {"S": TABLE}).items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(rows):
                sheet.write_row(i, 0, row)
        for cell in more:
            sheet.write(*cell)
    return out.getvalue()


def rewritten(file, *changes):
    source = zipfile.ZipFile(io.BytesIO(file))
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in source.namelist():
            part = source.read(name)
            for old, new in changes:
                part = part.replace(old, new)
            archive.writestr(name, part)
    return out.getvalue()


@pytest.mark.parametrize(
    "file",
    [
        "Woche;Larven;Puppen;Käfer lebend;Käfer tot\n0;70;36;64;3\n2;202;41;70;5",
        "week,L,P,males,females,total adults\n0,70,36,30,34,64\n2,202,41,35,35,70",
        "week,larvae,pupae,callows,adults,total\n0,70,30,6,64,170\n2,202,40,1,70,313",
        "week,total larvae,large larvae,pupae,adults\n0,76,6,30,64\n2,203,1,40,70",
        "week,larvae,,,pupae,adults\n,S,M,L,,\n0,50,20,6,30,64\n2,200,2,1,40,70",
        "Live\nweek,L,P,A\n0,70,36,64\n2,202,41,70\n\nDead\nweek,L,P,A\n0,1,0,3\n2,2,0,4",
        "year,day,L,P,A\n2025,360,70,36,64\n2026,9,202,41,70",
        "week,L,P,A\n202552,70,36,64\n202602,202,41,70",
        "Week,0,2\nLarvae,70,202\nPupae,36,41\nAdults,64,70",
        "jar,L wk0,P wk0,A wk0,L wk2,P wk2,A wk2\nx,70,36,64,202,41,70",
        "Week 0\njar,L,P,A\nx,70,36,64\n\nWeek 2\njar,L,P,A\nx,202,41,70",
        "week,L,P,A\n52,70,36,64\n2,202,41,70",
        "date,L,P,A\n22 Feb,70,36,64\n7 Mar,202,41,70",
        "date,L,P,A\n24 déc.,70,36,64\n7 janv.,202,41,70",
        "generation,date,L,P,A\n1,2025-03-03,70,36,64\n2,2025-03-17,202,41,70",
        "treatment,rep,week,L,P,A\naverage,1,0,70,36,64\naverage,1,2,202,41,70",
        "week,L,P,A\n0,70,36,64\n2,202,41,70\n,272,77,134",
    ],
)
def test_other_layouts(file):
    (culture,) = read(file).cultures
    assert (culture.week.tolist(), culture.counts.tolist()) == ([0, 2], COUNTS)


def test_labels_that_look_like_stages_or_statistics_are_labels():
    rows = "".join(
        f"{name},{week},1,2,3\n" for name in ("adults", "larvae", "N") for week in (0, 2)
    )
    census = read(f"treatment,week,L,P,A\n{rows}Total,,6,12,18")
    assert census.treatments == ["adults", "larvae", "N"]


def test_a_date_on_a_row_with_no_counts_holds_for_the_rows_beneath():
    census = read("date,jar,A\n25 Aug,x,1\n,y,2\n8 Sep,x,NA\n,y,4")
    assert census.cultures[1].week.tolist() == [0, 2]


def test_notes_on_skipped_rows_come_last():
    record = Record()
    read_census(b"vial,cpa,week,adults\nA,0.1,0,5\nA,0.1,2,7\nMean,,,6", record)
    assert [note.split()[0] for note in record.notes[-2:]] == ["Where", "Skipped"]


def test_a_total_alone_is_kept_and_one_beside_its_stages_is_checked():
    census = read("generation,population size\n0,20\n1,45")
    assert (census.unit, census.cultures[0].total.tolist()) == ("generations", [20, 45])
    assert np.isnan(census.cultures[0].counts).all()
    assert Census.from_dict(census.to_dict()).cultures[0].total.tolist() == [20, 45]
    record = Record()
    census = read_census(b"week,L,P,A,total\n0,1,2,3,6\n2,4,5,6,51", record)
    assert census.cultures[0].total is None
    assert "“51” in row 3, column E" in record.cautions[0]


def test_a_census_kept_before_there_were_units_opens():
    kept = {"name": "A", "treatment": "", "c_pa": None, "week": [0], "u": [None]}
    census = Census.from_dict({"simulated": False, "cultures": [kept | {s: [1] for s in "LPA"}]})
    assert (census.unit, census.cultures[0].total) == ("weeks", None)


@pytest.mark.parametrize(
    ("file", "choice", "adults"),
    [
        (
            "week,A\n0,1\n2,2\n0,3\n2,4",
            "repeats",
            {"first": [[1, 2]], "last": [[3, 4]], "sum": [[4, 6]], "cultures": [[1, 2], [3, 4]]},
        ),
        ("week,north,south\n0,1,3\n2,2,4", "unnamed_counts", {"adults": [[1, 2], [3, 4]]}),
        (xlsx(("D2", "=8*8")), "formulas", {"stored": [[0, 70]]}),
        (
            xlsx(
                **{
                    s: [["rep", "week", "A"], [1, 0, n], [1, 2, 2], [2, 0, 3]]
                    for n, s in enumerate("xy")
                }
            ),
            "sheet",
            {"y": [[1, 2], [3]], "*": [[0, 2], [3], [1, 2], [3]]},
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_every_answer_settles_its_question(file, choice, adults):
    _, record, refusal = outcome_of(file)
    assert set(record.questions()) - {"total_column"} == {choice}
    assert choice in refusal or record.cautions[0].startswith(record.questions()[choice])
    assert record.grid["rows"]
    outcomes = {
        answer: outcome_of(file, {choice: answer}) for answer in record.offers[choice].labels
    }
    assert not any(each.refusal or each.record.questions() for each in outcomes.values())
    for answer, right in adults.items():
        assert [c.counts[:, 2].tolist() for c in outcomes[answer].census.cultures] == right


def test_any_roles_give_a_census_or_a_refusal():
    draw = random.Random(1)
    files = sorted(Path(__file__).with_name("awkward").glob("*.csv"))
    for _ in range(150):
        roles = (f"#{draw.randint(1, 6)}={draw.choice(list(COLUMN_ROLES))}" for _ in range(2))
        with contextlib.suppress(InputError):
            census = read(draw.choice(files).read_bytes(), roles=",".join(roles))
            assert Census.from_dict(census.to_dict()).cultures


def test_old_and_strict_workbooks():
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    for i, j in np.ndindex(3, 4):
        sheet.write(i, j, TABLE[i][j])
    book.save(old := io.BytesIO())
    usual, purl = b"http://schemas.openxmlformats.org/", b"http://purl.oclc.org/ooxml/"
    strict = rewritten(
        xlsx(),
        (usual + b"spreadsheetml/2006/main", purl + b"spreadsheetml/main"),
        (usual + b"officeDocument/2006/relationships", purl + b"officeDocument/relationships"),
    )
    for file in (old.getvalue(), strict):
        assert read(file).cultures[0].counts.tolist() == COUNTS


def test_cells_are_named_where_the_spreadsheet_shows_them():
    rows = [[], [], *([None, None, *row] for row in TABLE)]
    file = rewritten(xlsx(S=rows), (b'"F5"><v>70', b'"F5" t="e"><v>#DIV/0!'))
    with pytest.raises(InputError, match=r"Row 5, column F.*#DIV/0!"):
        read(file)


def test_a_stray_cell_far_away_takes_no_memory():
    record = Record()
    assert read_census(xlsx(("XFD1048576", "x")), record).cultures[0].counts.tolist() == COUNTS
    assert "beyond column ZZ" in record.cautions[0]
    with pytest.raises(InputError, match="stray cells"):
        read(xlsx(("ZZ1048576", "x")))


def test_a_workbook_over_the_row_limit_is_refused():
    rows = b"<row><c><v>1</v></c></row>" * 101_000
    with pytest.raises(InputError, match="100,000 rows"):
        read(rewritten(xlsx(), (b"</sheetData>", rows + b"</sheetData>")))


@pytest.mark.parametrize("unit", ["weeks", "generations", "months"])
def test_the_tidy_file_gives_the_same_census(unit):
    names = [
        "=1+1",
        "+/+",
        "NA",
        "Mean",
        "SD",
        "A2",
        "A2.",
        "a2",
        "#1 x",
        "'q",
        "a  b",
        "dead",
        "1.0",
    ]
    week, draw = np.array([1.125, 2, 2, 50, 52.5]), np.random.default_rng(1)
    cultures = [
        Culture(name, group, week, draw.integers(0, 99, (5, 3)) + 0.0, np.full(5, 0.125), 0.35)
        for name, group in zip(names, reversed(names), strict=True)
    ]
    cultures[0].counts[:2] = [9999, 1.234, np.nan]
    cultures[1] = replace(cultures[1], counts=np.full((5, 3), np.nan), total=week * 8)
    census = Census(tuple(cultures), simulated=True, unit=unit, file_unit=unit)
    assert repr(read(tidy_csv(census)).to_dict()) == repr(census.to_dict())
    assert b"\n=" not in tidy_csv(census)
