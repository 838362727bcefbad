"""Kinds of file that are easily misread. misread/README.md gives the right readings."""

import csv
import re
from collections import defaultdict
from datetime import datetime
from pathlib import Path
from random import Random
from statistics import mean
from typing import NamedTuple

import numpy as np
import pytest

from tests.data.reader.outcomes import Outcome, outcome_of, round_trip_fault

FOLDER = Path(__file__).with_name("misread")
WEEKS_IN = {"days": 1 / 7, "hours": 1 / 168, "mdy": 1 / 7, "censuses": 2}


class Truth(NamedTuple):
    """Columns are counted from 1."""

    size: tuple[int, int]
    """Cultures and censuses."""
    unit: str
    time: int
    """0 if the times run across."""
    counts: tuple[int, ...]
    cultures: tuple[int, ...] = ()
    treatments: tuple[int, ...] = ()
    stage: str = "total"
    repeats: str = ""


TRUTHS = {
    "no-header.txt": Truth((1, 12), "generations", 1, (4,)),
    "data-row-taken-for-header.csv": Truth((4, 24), "days", 1, (5,), (4,)),
    "prefixed-generations-across.csv": Truth(
        (8, 48), "generations", 0, (4, 5, 6, 7, 8, 9), (1,), (2,)
    ),
    "measurements-taken-for-cultures.csv": Truth((1, 20), "days", 1, (3,)),
    "elapsed-hours-and-clock-hour.csv": Truth((3, 24), "hours", 4, (5,), (3,)),
    "glued-months-heading.csv": Truth((4, 24), "months", 1, (4,), (3,)),
    "data-taken-for-date.csv": Truth((4, 20), "mdy", 1, (4, 5, 6), (2,)),
    "unknown-taken-for-adults.csv": Truth((4, 28), "weeks", 1, (3, 4, 5), (2,)),
    "census-is-count-with-founders.csv": Truth((5, 35), "generations", 3, (5,), (1,)),
    "two-counters.csv": Truth((3, 24), "weeks", 3, (4,), (1,), (), "adults", "mean"),
    "many-factors.csv": Truth((6, 36), "days", 4, (8,), (1, 2, 5, 6, 7)),
    "one-mistyped-replicate.csv": Truth(
        (6, 36), "generations", 2, (4,), (3,), (1,), "adults", "mistyped"
    ),
    "two-factors-no-treatment.csv": Truth((8, 32), "weeks", 1, (5,), (4,), (2, 3)),
    "live-culture-taken-for-summary.csv": Truth((5, 35), "weeks", 2, (3,), (1,), (), "adults"),
    "delayed-cycles-fit.csv": Truth((1, 38), "days", 1, (2,)),
    "uneven-gaps.csv": Truth((4, 36), "days", 2, (3,), (1,)),
}
OTHER_WORDS = {
    **{"springtails": "mites", "food": "supply", "method": "how", "Progeny": "Brood"},
    **{"ciliates": "rotifers", "yeast": "algae", "monthsafterchill": "postfrostmonths"},
    **{"juveniles": "nymphal", "grown": "older", "unknown": "undetermined", "Counter": "Who"},
    **{"count_data": "raw_data", "shade": "lamp", "company": "rival", "N0": "Founders"},
    **{"chilled": "shaken", "reared_at": "kept", "marker_kind": "mutation", "jar": "tube"},
}


def cells_of(name: str) -> list[list[str]]:
    lines = (FOLDER / name).read_text().splitlines()
    return list(csv.reader(lines, delimiter="\t" if name.endswith("txt") else ","))


def right_series(name: str) -> list[list[tuple[float, float]]]:
    """Straight from the cells: each culture's times and counts."""
    truth, rows = TRUTHS[name], cells_of(name)[name != "no-header.txt" :]
    if truth.repeats == "mistyped":
        rows[-4:] = [[*row[:2], "2", *row[3:]] for row in rows[-4:]]
    cultures = defaultdict(lambda: defaultdict(list))
    for row in rows:
        series = cultures[tuple(row[i - 1] for i in truth.cultures + truth.treatments)]
        counts = [float(row[i - 1]) for i in truth.counts]
        if not truth.time:
            series |= {time: [count] for time, count in enumerate(counts, 1)}
        elif truth.unit == "mdy":
            first, day = (datetime.strptime(x[truth.time - 1], "%m/%d/%Y") for x in (rows[0], row))
            series[(day - first).days].append(sum(counts))
        else:
            series[float(row[truth.time - 1])].append(sum(counts))
    length = WEEKS_IN.get(truth.unit, 1)
    return sorted(
        sorted((round(time * length, 6), mean(counts)) for time, counts in series.items())
        for series in cultures.values()
    )


def read_series(outcome: Outcome, stage: str) -> list[list[tuple[float, float]]]:
    series = []
    for culture in outcome.census.cultures:
        counts = culture.counts[:, 2] if stage == "adults" else culture.total
        counts = culture.week * np.nan if counts is None else counts
        series.append(list(zip(culture.week.round(6).tolist(), counts.tolist(), strict=True)))
    return sorted(series)


def variant(name: str, seed: int) -> tuple[str, dict[str, str]]:
    """The file and its owner's description. For a seed above 0, in other words and another order."""
    truth, rows = TRUTHS[name], cells_of(name)
    order = list(range(1, len(rows[0]) + 1))
    if seed:
        Random(seed).shuffle(order)
        words = "|".join(OTHER_WORDS)
        rows[0] = [re.sub(words, lambda word: OTHER_WORDS[word[0]], cell) for cell in rows[0]]

    def numbered(columns: tuple[int, ...]) -> str:
        return "+".join(f"#{n}" for n in sorted(order.index(i) + 1 for i in columns)) or "none"

    description = {
        "header_row": "none" if name == "no-header.txt" else "1",
        "time_unit": truth.unit,
        "culture_column": numbered(truth.cultures),
        "treatment_column": numbered(truth.treatments),
        "repeats": truth.repeats,
    }
    if truth.time:
        description["time_column"] = numbered((truth.time,))
        description[f"{truth.stage}_column"] = numbered(truth.counts)
    else:
        description |= {"times_across": numbered(truth.counts), "unnamed_counts": truth.stage}
    text = "\n".join(",".join(row[i - 1] for i in order) for row in rows)
    return text if seed else (FOLDER / name).read_text(), description


def is_right(name: str, outcome: Outcome) -> bool:
    truth = TRUTHS[name]
    unit = truth.unit if truth.unit in ("generations", "months") else "weeks"
    is_read = not outcome.refusal and outcome.census.unit == unit
    return is_read and read_series(outcome, truth.stage) == right_series(name)


every_variant = pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(n, marks=pytest.mark.slow) for n in (2, 3, 4))]
)


def test_the_right_readings_are_of_every_file_and_of_the_stated_sizes():
    assert set(TRUTHS) == {path.name for path in FOLDER.iterdir()} - {"README.md"}
    for name, truth in TRUTHS.items():
        assert (len(series := right_series(name)), sum(map(len, series))) == truth.size, name


@every_variant
@pytest.mark.parametrize("name", TRUTHS)
def test_described_by_its_owner_each_is_read_rightly(name, seed):
    outcome = outcome_of(*variant(name, seed))
    assert is_right(name, outcome)
    assert not outcome.record.questions()
    assert bool(outcome.census.treatments) == bool(TRUTHS[name].treatments)


@every_variant
@pytest.mark.parametrize("name", TRUTHS)
def test_untouched_each_is_read_rightly_or_asks_what_leads_there(name, seed):
    file, description = variant(name, seed)
    outcome, answers = outcome_of(file), {}
    assert not round_trip_fault(file, outcome)
    while asked := {k: description[k] for k in outcome.record.questions() if description.get(k)}:
        assert not asked.keys() & answers.keys()
        outcome = outcome_of(file, answers := answers | asked)
    assert is_right(name, outcome), (answers, outcome.refusal, outcome.record.description)


def test_a_mistyped_replicate_is_blamed_on_its_own_rows():
    outcome = outcome_of(variant("one-mistyped-replicate.csv", 0)[0])
    assert "Rows 34, 35, 36, 37 " in outcome.refusal["repeats"]
    assert [cell["row"] for cell in outcome.record.grid["pointed"]] == [34, 35, 36, 37]


@pytest.mark.parametrize(
    ("name", "treatments"),
    [("two-factors-no-treatment.csv", 4), ("prefixed-generations-across.csv", 2)],
)
def test_treatments_are_found(name, treatments):
    for seed in (0, 1):
        assert len(outcome_of(variant(name, seed)[0]).census.treatments) == treatments


def test_naming_the_time_does_not_settle_its_unit():
    file = variant("glued-months-heading.csv", 0)[0]
    assert "time_unit" in outcome_of(file, {"time_column": "#1"}).record.questions()


def test_naming_the_columns_of_a_file_with_no_header_keeps_its_first_row():
    file, description = variant("no-header.txt", 0)
    assert is_right("no-header.txt", outcome_of(file, description | {"header_row": ""}))
