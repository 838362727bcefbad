"""How often 95% intervals hold the truth, and how often tests at 5% find what is not there."""

import math
from collections.abc import Mapping
from dataclasses import replace

from tests.support.calibration import (
    COVERAGE_ONLY,
    SCENARIOS,
    UNDERCOUNTING,
    changed_c_pa,
    covers,
    fake_groups,
    measure,
)
from tests.support.simulated import evolving
from tests.support.tools import CENSUSES
from tribolium_lab.data.reader import Record, read_census
from tribolium_lab.model.fitting.fit import Plan, finished_fit

from .measure import missed

STUDIES = 400
FEWER_STUDIES = 100


def _judge(what: str, shares: Mapping, studies: int, low: float = 0, high: float = 100) -> None:
    """Prints percentages, with a star by any that is off target.

    Among so many, some are off by chance. So only those fail that a one-sided test at 5% rejects.
    """
    cells = []
    for key, share in shares.items():
        name, nearest = key if isinstance(key, str) else "+".join(key), min(max(share, low), high)
        cells.append(f"{name} {share:.1f}{'*' * int(share != nearest)}")
        if abs(share - nearest) > 1.645 * math.sqrt(nearest * (100 - nearest) / studies):
            missed.append(f"{what}, {name}")
    print(f"  {what:<52}{', '.join(cells)}", flush=True)


def _seeds(row: int, studies: int) -> list[tuple[int, int]]:
    """Each row has its own, so that its luck is its own."""
    return [(row, i) for i in range(studies)]


def run() -> None:
    print("  A star marks a figure off target. It counts as missed if chance cannot explain it.")
    for row, (name, scenario) in enumerate(SCENARIOS.items()):
        shares = measure(scenario, _seeds(row, STUDIES))
        _judge(f"{name}: coverage", shares.coverage, STUDIES, low=90)
        _judge(f"{name}: rejections", shares.rejections, STUDIES, 3, 7)
        _judge("  by the model's test", shares.model_rejections, STUDIES)
    shares = measure(UNDERCOUNTING, range(FEWER_STUDIES))
    _judge("80% of larvae found, no target: coverage", shares.coverage, FEWER_STUDIES)
    _judge("  rejections", shares.rejections, FEWER_STUDIES)
    _judge("  by the model's test", shares.model_rejections, FEWER_STUDIES)
    for name, scenario in COVERAGE_ONLY.items():
        shares = measure(scenario, range(FEWER_STUDIES))
        _judge(f"{name}: coverage", shares.coverage, FEWER_STUDIES, low=90)
    fits = (finished_fit(evolving(seed), Plan()) for seed in range(FEWER_STUDIES))
    hits = sum(covers(fit.selection.interval, 0.25) for fit in fits)
    _judge("Selection: coverage", {"sigma2": 100 * hits / FEWER_STUDIES}, FEWER_STUDIES, low=90)
    for factor in (0.85, 1.15):
        shares = measure(changed_c_pa(factor), range(STUDIES))
        _judge(f"c_pa times {factor}: power", shares.rejections, STUDIES, low=60)
        _judge("  by the model's test", shares.model_rejections, STUDIES)
    if not CENSUSES.is_dir():
        print(f"  Skipped: the real censuses are not in {CENSUSES}.")
        return
    census = read_census((CENSUSES / "costantino-1997.csv").read_bytes(), Record())
    shares = measure(fake_groups(census.cultures), range(STUDIES))
    _judge("Real cultures in fake groups: rejections", shares.rejections, STUDIES, high=8)
    _judge("  by the model's test", shares.model_rejections, STUDIES)
    six = replace(fake_groups(census.cultures, 6), tests=(("b",), ("c_el",)))
    shares = measure(six, range(STUDIES))
    _judge("All 24 in six fake groups: rejections", shares.rejections, STUDIES, high=8)
    _judge("  by the model's test", shares.model_rejections, STUDIES)
