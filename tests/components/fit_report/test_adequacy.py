"""What is said when a fit should not be believed."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.components.fit_report.censuses import adults
from tests.support.tools import CENSUSES
from tribolium_lab import fit_census
from tribolium_lab.model.fitting.density_dependence import density_dependence
from tribolium_lab.model.fitting.fit import Plan
from tribolium_lab.model.fitting.one_stage.counts import prepared

BADLY_FITTED = Path(__file__).with_name("badly_fitted")


def said(summary, phrase):
    return any(phrase in caution for caution in summary["cautions"])


@pytest.mark.parametrize("model", ["auto", "single_stage", "ricker"])
def test_slow_waves_that_no_model_of_one_stage_makes_are_told(model):
    summary = fit_census(BADLY_FITTED / "delayed-cycles-fit.csv", model=model).summary
    assert summary["goodness_of_fit"]["misfit"]
    assert said(summary, "The fitted model misses these counts: the rises and falls")


def test_a_file_that_was_mostly_left_out_is_told():
    summary = fit_census(BADLY_FITTED / "uneven-gaps.csv").summary
    assert summary["left_out_share"] == 20 / 32
    assert said(summary, "only 12 of 32 pairs of successive counts. The model needs counts 17 days")


def test_the_real_controls_are_not_missed():
    if not (path := CENSUSES / "desharnais-controls.csv").exists():
        pytest.skip("The real censuses are not here.")
    summary = fit_census(path).summary
    assert (summary["goodness_of_fit"]["misfit"], summary["left_out_share"]) == (False, 0)


def test_crowding_in_a_random_walk_is_doubted():
    random = np.random.default_rng(1)
    walks = random.normal(0, 0.05, (4, 20)).cumsum(axis=1) + random.normal(0, 0.1, (4, 20))
    jar, generation = np.indices(walks.shape).reshape(2, -1)
    counts = np.round(100 * np.exp(walks.ravel()))
    table = pd.DataFrame({"jar": jar, "generation": generation, "adults": counts})
    summary = fit_census(table, model="ricker", rank=True).summary
    assert summary["estimates"]["c"] > 0.001
    assert summary["density_dependence"]["p_value"] > 0.05
    assert said(summary, "do not establish density dependence")


def test_a_miss_is_told_before_the_lack_of_replicates():
    miss, unreplicated = fit_census(BADLY_FITTED / "delayed-cycles-fit.csv").summary["warnings"]
    assert "misses these counts" in miss
    assert "this bottle only" in unreplicated


@pytest.mark.parametrize("is_regulated", [True, False])
def test_only_plain_density_dependence_stops_its_simulations_early(is_regulated):
    cultures = adults().cultures
    if not is_regulated:
        random = np.random.default_rng(1)
        walks = (np.exp(random.normal(0, 0.1, c.counts.shape).cumsum(axis=0)) for c in cultures)
        cultures = [
            replace(c, counts=c.counts[0] * walk) for c, walk in zip(cultures, walks, strict=True)
        ]
    counts = prepared(cultures, Plan(), "generations")
    full, early = density_dependence(counts), density_dependence(counts, stop_early=True)
    assert full.is_significant == early.is_significant == is_regulated
    assert early.simulations == 19 if is_regulated else early == full
