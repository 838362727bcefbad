"""One simulated census, laid out as labs keep theirs. awkward/README.md gives the right readings."""

import csv
import json
import statistics
from pathlib import Path

import pytest

from tests.data.reader.outcomes import Outcome, round_trip_fault
from tribolium_lab.data.census import Census
from tribolium_lab.data.reader import COLUMN_ROLES, Record, read_census
from tribolium_lab.data.tidy import tidy_csv

FOLDER = Path(__file__).with_name("awkward")
FILES = sorted(path.name for path in FOLDER.iterdir() if path.suffix != ".md")
SAID = {
    "two-row-header-sexes.xlsx": "The adults are “Adults Males” + “Adults Females”",
    "two-row-header-dead-live.csv": "The dead are left out",
    "mean-and-sd-rows.csv": "summary of other rows: rows 8, 9, 16",
    "large-larvae-column.csv": "with the pupae",
    "long-live-dead-status.csv": "counts the dead: rows 5, 9",
    "subtotals.csv": "summary of other rows: rows 15, 29",
    "row-id-beside-vial.csv": "name no culture: “ID”",
    "label-with-stray-period.csv": "“A2.” in row 20, column A",
    "week-is-census-number.csv": "is 14 days",
    "calendar-week-over-new-year.csv": "weeks of the calendar",
    "dates-half-swapped.xlsx": "day and month swapped",
    "date-and-clock-time.csv": "left out: “Time”",
}


def clean() -> list[list[list[float]]]:
    cultures: dict[str, list[list[float]]] = {}
    for vial, *numbers in list(csv.reader((FOLDER / "clean.csv").read_text().splitlines()))[1:]:
        cultures.setdefault(vial, []).append(list(map(float, numbers)))
    return sorted(cultures.values())


def rows(census: Census) -> list[list[list[float]]]:
    return sorted(
        [[week, *counts] for week, counts in zip(c.week.tolist(), c.counts.tolist(), strict=True)]
        for c in census.cultures
    )


def read(name: str, **choices: str) -> tuple[Census, Record]:
    record = Record(choices)
    return read_census((FOLDER / name).read_bytes(), record), record


@pytest.mark.parametrize("name", [name for name in FILES if name != "missing-9999.csv"])
def test_each_gives_the_clean_census(name):
    census, record = read(name, **({"unit_weeks": "2"} if "months" in name else {}))
    assert rows(census) == clean()
    assert SAID.get(name, "") in " ".join(record.notes + record.cautions)
    assert all(offer.initial in offer.labels for offer in record.offers.values())
    assert not round_trip_fault((FOLDER / name).read_bytes(), Outcome(census, record, {}))
    assert rows(read_census(tidy_csv(census), Record())) == clean()
    grid = json.loads(json.dumps(record.grid))
    assert all(row["mark"] for row in grid["rows"])
    assert all(column["role"] in COLUMN_ROLES for column in grid["columns"])


def test_a_plain_file_raises_no_caution():
    assert read("clean.csv")[1].cautions == []


def test_a_lone_9999_is_asked_about_and_marked():
    record = read("missing-9999.csv")[1]
    assert list(record.questions()) == ["odd_counts"]
    assert record.cautions[0] == record.questions()["odd_counts"]
    assert all(part in record.cautions[0] for part in ("9999", "ow 21, column C"))
    assert [(cell["row"], cell["column"]) for cell in record.grid["pointed"]] == [(21, 2)]
    for answer, larvae in (("missing", "nan"), ("count", "9999.0")):
        census, _ = read("missing-9999.csv", odd_counts=answer)
        assert str(census.cultures[1].counts[6, 0]) == larvae


def test_months_stay_months_until_their_length_is_given():
    census, record = read("time-in-months.csv")
    assert (census.unit, census.cultures[0].week[-1]) == ("months", 12)
    assert "months" in record.cautions[0]
    assert read("time-in-months.csv", unit_weeks="4.5")[0].cultures[0].week[-1] == 54


def test_genotypes_that_differ_in_case_are_two_treatments():
    assert read("genotype-case.csv")[0].treatments == ["Rr", "rr"]


def test_what_was_decided_can_be_changed():
    assert len(read("label-with-stray-period.csv", similar_labels="apart")[0].cultures) == 7
    assert len(read("mean-and-sd-rows.csv", summaries="keep")[0].cultures) == 8
    assert len(read("sheet-per-replicate.xlsx", sheet="B1")[0].cultures) == 1
    for name, choices, first in (
        ("large-larvae-column.csv", {"large_larvae": "larvae"}, [88, 18, 64]),
        ("large-larvae-column.csv", {"roles": "#4=ignore"}, [70, 18, 64]),
        ("clean.csv", {"roles": "#3=adults,#5=larvae"}, [64, 36, 70]),
        ("replicates-side-by-side.xlsx", {"roles": "#2=pupae,#3=larvae"}, [36, 70, 64]),
    ):
        assert read(name, **choices)[0].cultures[-1].counts[0].tolist() == first


def test_the_grid_shows_the_sheet_as_it_was_laid_out():
    grid = read("subtotals.csv")[1].grid
    assert [c["role"] for c in grid["columns"]] == ["culture", "time", "larvae", "pupae", "adults"]
    assert [grid["rows"][i]["mark"] for i in (0, 1, 14)] == ["header", "count", "skipped"]
    assert grid["rows"][14]["cells"][:2] == ["A1 Total", ""]
    across = read("weeks-across.csv")[1].grid["columns"]
    assert [column["key"] for column in across[:3]] == ["#1", "#2", ""]


def _clean_rows():
    return list(csv.reader((FOLDER / "clean.csv").read_text().splitlines()))


def _counts(text, **choices):
    return sorted(c.counts.tolist() for c in read_census(text.encode(), Record(choices)).cultures)


def _with_statistics(*names):
    rows = _clean_rows()
    for name, statistic in zip(names, (statistics.mean, statistics.stdev), strict=True):
        for week in dict.fromkeys(row[1] for row in rows[1:79]):
            stages = zip(*(map(int, row[2:]) for row in rows[1:79] if row[1] == week), strict=True)
            rows.append([name, week, *(f"{statistic(own):.2f}" for own in stages)])
    return "\n".join(map(",".join, rows))


def test_statistics_that_are_named_as_such_are_not_cultures():
    assert _counts(_with_statistics("x̄", "S.E.M.")) == _counts((FOLDER / "clean.csv").read_text())


def test_statistics_under_other_names_are_asked_about_and_left_out_only_on_request():
    text, record = _with_statistics("MW", "Streuung"), Record()
    assert len(read_census(text.encode(), record).cultures) == 8
    assert "“MW”, “Streuung”" in record.questions()["summaries"]
    assert _counts(text, summaries="skip") == _counts((FOLDER / "clean.csv").read_text())


def test_row_numbers_that_restart_at_each_census_do_not_name_cultures():
    rows = [row for row in _clean_rows()[1:] if row[0] != "A1" or int(row[1]) < 12]
    lines = [",Run,Replicate,Week,Larvae,Pupae,Adults"]
    for week in dict.fromkeys(row[1] for row in rows):
        own = (row for row in rows if row[1] == week)
        lines += [",".join([str(n), *row[0], *row[1:]]) for n, row in enumerate(own, 1)]
    assert _counts("\n".join(lines)) == _counts("\n".join(map(",".join, [_clean_rows()[0], *rows])))
