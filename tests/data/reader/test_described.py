"""Any table with a time and a count can be described, and what its owner sets is binding.

GENERATED_CENSUSES=5000 tries more of them. `described_case(seed).file` is the file of a failure.
"""

import os
from random import Random

import numpy as np
import pytest

from tests.data.reader.layouts_described import (
    SHAPES,
    UNITS,
    DescribedCase,
    described_case,
)
from tests.data.reader.outcomes import Outcome, outcome_of, round_trip_fault
from tribolium_lab.data.census import Census

CASES = int(os.environ.get("GENERATED_CENSUSES", "300"))
QUICK_CASES = 24
RARE_CASES = (28, 99, 109, 171, 196, 206, 377, 433, 528, 642, 2307, 2545, 2709)
"""Headings that come twice like blocks, false stages, alleles and hours, and labels like headings."""


@pytest.fixture(params=[QUICK_CASES, pytest.param(CASES, marks=pytest.mark.slow)])
def seeds(request) -> list[int]:
    return [*range(request.param), *RARE_CASES]


def cultures_in(census: Census) -> list[tuple]:
    cultures = []
    for culture in census.cultures:
        total = culture.week * np.nan if culture.total is None else culture.total
        rows = np.column_stack([culture.counts, total]).tolist()
        counts = [tuple(None if np.isnan(n) else n for n in row) for row in rows]
        cultures.append((culture.treatment, culture.week.round(6).tolist(), counts))
    return cultures


def misreading(case: DescribedCase, outcome: Outcome, *, with_treatments: bool = True) -> str:
    if outcome.refusal:
        return f"refused: {outcome.refusal}"
    unit = case.description["time_unit"]
    if outcome.census.unit != (unit if unit in ("generations", "months") else "weeks"):
        return f"{outcome.census.unit} for {unit}"
    read = [culture[not with_treatments :] for culture in cultures_in(outcome.census)]
    written = [culture[not with_treatments :] for culture in case.cultures]
    if len(read) != len(written) or any(culture not in read for culture in written):
        return f"{len(read)} such as {read[0]} for {len(written)} such as {written[0]}"
    return ""


def described_fault(seed: int) -> str:
    case = described_case(seed)
    outcome = outcome_of(case.file, case.description | {"roles": case.unused})
    return misreading(case, outcome) or " ".join(outcome.record.questions().values())


def briefly_described_fault(seed: int) -> str:
    case = described_case(seed)
    return misreading(case, outcome_of(case.file, case.description))


def some_answers(case: DescribedCase, seed: int) -> dict[str, str]:
    rng = Random(seed)
    return {name: answer for name, answer in case.description.items() if rng.random() < 0.6}


def partly_described_fault(seed: int) -> str:
    """Headings that say nothing cannot mislead, so a wrong reading has no excuse for being sure."""
    case = described_case(seed, false_headings=False)
    answers = some_answers(case, seed)
    outcome = outcome_of(case.file, answers)
    if outcome.refusal or outcome.record.questions() or outcome.record.cautions:
        return ""
    return misreading(case, outcome, with_treatments="treatment_column" in answers)


def proposed_fault(seed: int) -> str:
    case = described_case(seed, false_headings=bool(seed % 2))
    return round_trip_fault(case.file, outcome_of(case.file, some_answers(case, seed)))


def faults(check, seeds: list[int]) -> dict[int, str]:
    return {seed: fault for seed in seeds if (fault := check(seed))}


def test_with_its_true_description_every_table_reads_back_exactly_and_with_no_question(seeds):
    assert not faults(described_fault, seeds)


def test_a_column_that_the_owner_does_not_mention_cannot_overrule_those_they_do(seeds):
    assert not faults(briefly_described_fault, seeds)


def test_a_partial_answer_never_inherits_a_wrong_guess_in_silence(seeds):
    assert not faults(partly_described_fault, seeds)


def test_the_proposed_description_gives_the_same_census_with_no_question(seeds):
    assert not faults(proposed_fault, seeds)


def test_the_quick_cases_cover_every_shape_and_unit():
    seen = {
        trait
        for seed in (*range(QUICK_CASES), *RARE_CASES)
        for trait in described_case(seed).traits
    }
    assert seen >= {*SHAPES, *UNITS, "title", "no header", "recounts"}


def test_a_wrong_description_is_noticed():
    case = next(c for c in map(described_case, range(99)) if {"total", "days"} <= c.traits)
    other_stage = {"total_column": "none", "adults_column": case.description["total_column"]}
    for slip in ({"time_unit": "hours"}, {"time_unit": "months"}, other_stage):
        assert misreading(case, outcome_of(case.file, case.description | slip))
