"""Random censuses in random layouts are read rightly, or asked about, and never misread.

GENERATED_CENSUSES=5000 tries more of them. `random_case(seed).file` is the file of a failure.
"""

import os
import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pytest
from xlsxwriter.utility import xl_col_to_name

from tests.data.reader.layouts import FAULTS, Case, random_case
from tests.data.reader.layouts_tables import SHAPES
from tests.data.reader.layouts_time import COLUMNS_ONLY, SINGLE
from tests.data.reader.outcomes import outcome_of, round_trip_fault
from tribolium_lab.data.census import Census
from tribolium_lab.data.reader import CHOICES, Record, read_census
from tribolium_lab.data.tidy import tidy_csv
from tribolium_lab.model import InputError

CASES = int(os.environ.get("GENERATED_CENSUSES", "200"))
QUICK_CASES = 40
MOST_QUESTIONS = 3


@dataclass
class Verdict:
    kind: str
    """Right: clean, pointed out or question. Wrong: misread, unremarked, refused or dead end."""
    detail: str = ""
    census: Census | None = None


def true_counts(case: Case, planted: int | None) -> list[np.ndarray]:
    """With `planted` in the cell that holds a code or a formula."""
    tallies = [[list(tally) for tally in jar.tallies] for jar in case.study.jars]
    if case.fault in ("9999", "-1", "formula"):
        jar, census, part = case.spot
        tallies[jar][census][part] = planted
    return [np.array([case.study.stages(tally) for tally in jar]) for jar in tallies]


def difference(case: Case, census: Census, planted: int | None = None) -> str:
    """The first way in which the reading departs from what was written; empty if none."""
    study, clock = case.study, case.clock
    if census.unit != clock.unit:
        return f"{census.unit} for {clock.unit}"
    if len(census.cultures) != len(study.jars):
        return f"cultures {[c.name for c in census.cultures]} for {len(study.jars)}"
    treatments = set()
    for jar, counts in zip(study.jars, true_counts(case, planted), strict=True):
        for culture in census.cultures:
            counted = ~np.isnan(culture.counts).all(axis=1)
            if case.fault == "row twice":
                # Kept as before and after, two equal rows give the same transitions as one.
                rows = np.column_stack([culture.week, culture.counts])
                counted[1:] &= np.diff(rows, axis=0).any(axis=1)
            if np.array_equal(culture.counts[counted], counts, equal_nan=True):
                break
        else:
            return f"no culture has the counts of {jar.labels}: {counts[:3].tolist()} ..."
        shift = culture.week[counted] - clock.times[: len(counts)]
        if not np.allclose(shift, 0 if clock.has_origin else shift[0]):
            return f"times {culture.week.tolist()} for {clock.times}"
        if str(jar.labels[-1]) not in f"{culture.treatment} {culture.name}":
            return f"the name {culture.name!r} for {jar.labels}"
        treatments.add((jar.labels[0], culture.treatment))
    # A caption could be a treatment or part of a name, but a column says which it is.
    if {"treatments", "restarts", "genotypes"} & case.traits and "one table" in case.traits:
        written, read = map(set, zip(*treatments, strict=True))
        if not len(written) == len(read) == len(treatments):
            return f"treatments {sorted(read)} for {sorted(written)}"
    return ""


def points_at_fault(case: Case, remark: str) -> bool:
    if case.fault == "stray label":
        return case.stray_label in remark
    if case.fault == "row twice":
        return bool(re.search(r"\brows? \d", remark, re.IGNORECASE))
    row, letter = case.cell[0] + 1, xl_col_to_name(case.cell[1])
    names_row = re.search(rf"\b[Rr]ows? (\d+(, | and | to ))*{row}\b", remark)
    stage = case.study.parts[case.spot[2]].stage
    names_column = re.search(rf"[Cc]olumn {letter}\b|(?i:(?<![a-z]){stage}e?s?(?![a-z]))", remark)
    whole_row = case.fault == "copied counts"
    return bool(
        re.search(rf"\b{letter}{row}\b", remark) or (names_row and (names_column or whole_row))
    )


def judge(case: Case, choices: dict[str, str]) -> Verdict:
    record = Record(choices)
    try:
        census = read_census(case.file, record, case.name)
    except InputError as error:
        key, message = next(iter(error.problems.items()))
        if key not in CHOICES or key not in record.offers or key in choices:
            return Verdict("refused", message)
        return answered(case, choices, record, key) or Verdict("dead end", f"{key}: {message}")
    remarks = record.cautions + record.notes
    pointed = case.fault and any(points_at_fault(case, remark) for remark in remarks)
    wrong = difference(case, census)
    if wrong and pointed and case.fault == "9999":
        wrong = difference(case, census, planted=9999)
    if wrong and pointed and case.fault == "stray label" and "similar_labels" not in choices:
        return answered(case, choices, record, "similar_labels") or Verdict("misread", wrong)
    # An assumption, with its caution, is a question too.
    for key in record.questions() if wrong else ():
        if verdict := answered(case, choices, record, key):
            return verdict
    if wrong:
        return Verdict("misread", f"{wrong}; cautions: {record.cautions}")
    if case.fault and not pointed and not choices:
        return Verdict("unremarked", f"{case.fault} at {case.cell}; remarks: {remarks}")
    return Verdict("pointed out" if case.fault else "clean", census=census)


def answered(case: Case, choices: dict[str, str], record: Record, key: str) -> Verdict | None:
    if key in record.offers and len(choices) < MOST_QUESTIONS:
        for answer in record.offers[key].labels:
            verdict = judge(case, choices | {key: answer})
            if verdict.census:
                return Verdict("question", f"{key}={answer} {verdict.detail}", verdict.census)
    return None


def same_census(first: Census, second: Census) -> bool:
    def contents(census: Census) -> str:
        return repr(replace(census, file_unit="weeks").to_dict())

    return contents(first) == contents(second)


@cache
def reading(seed: int) -> tuple[Case, Verdict]:
    case = random_case(seed)
    return case, judge(case, {})


@pytest.fixture(params=[QUICK_CASES, pytest.param(CASES, marks=pytest.mark.slow)])
def readings(request) -> list[tuple[Case, Verdict]]:
    return list(map(reading, range(request.param)))


def test_every_layout_gives_the_clean_census_or_a_question_that_leads_to_it(readings):
    wrong = [
        f"{case.name} {sorted(case.traits)} {verdict.kind}: {verdict.detail}"
        for case, verdict in readings
        if not verdict.census
    ]
    assert not wrong, "\n".join(wrong[:10])


def test_a_file_with_nothing_wrong_in_it_seldom_raises_a_question(readings):
    kinds = Counter(verdict.kind for case, verdict in readings if not case.fault)
    assert kinds["clean"] >= 0.85 * kinds.total(), kinds


def test_the_tidy_file_reads_back_as_the_same_census(readings):
    read = [(case.name, verdict.census) for case, verdict in readings if verdict.census]
    assert read
    for name, census in read:
        assert same_census(census, read_census(tidy_csv(census), Record(), "tidy.csv")), name


def test_the_proposed_description_gives_the_same_census_with_no_question(readings):
    faults = {
        case.name: round_trip_fault(case.file, outcome_of(case.file)) for case, _ in readings[::4]
    }
    assert not {name: fault for name, fault in faults.items() if fault}


@pytest.mark.slow
def test_the_cases_cover_every_shape_time_and_fault():
    readings = map(reading, range(CASES))
    seen = {trait for case, _ in readings for trait in (*case.traits, case.fault)}
    times = [f"time: {kind}" for kind in SINGLE + COLUMNS_ONLY]
    assert seen >= {*SHAPES, *FAULTS, *times, "stacked", "side by side", "sheets", "ods"}


def test_one_wrong_count_time_unit_or_culture_is_noticed(readings):
    case, census = next((case, v.census) for case, v in readings if v.kind == "clean")
    first, *others = census.cultures
    miscounted = first.counts.copy()
    miscounted[1, 2] += 1
    for cultures in (
        others,
        [replace(first, counts=miscounted), *others],
        [replace(first, week=first.week * 2), *others],
    ):
        assert difference(case, replace(census, cultures=tuple(cultures)))
    assert difference(case, replace(census, unit="months" if census.unit == "weeks" else "weeks"))
