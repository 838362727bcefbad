"""The search's short cuts, and its way off a plateau."""

import numpy as np
import pytest
from pytest import approx

from tests.support.simulated import TRUTH, World, study
from tribolium_lab.model.fitting import optimiser
from tribolium_lab.model.fitting.fit import Plan, estimate


@pytest.mark.parametrize("tolerance", [1e-8, 1e-3])
@pytest.mark.parametrize("c_pa", [TRUTH["c_pa"], 5])
def test_a_step_taken_on_trust_has_the_likelihood_that_it_promised(c_pa, tolerance):
    optimum = estimate(study(0, World(), c_pa=c_pa)[4:], Plan()).optimum
    starts = np.tile(optimum.theta, (60, 1))
    starts[:, optimum.parameters.names.index("c_pa")] = np.geomspace(0.05, 10, 60)
    theta, promised, _ = optimiser.search(optimum.likelihood, starts, optimum.free, tolerance)
    fresh = optimum.likelihood.scores(theta, optimum.free).log_likelihood
    assert promised == approx(fresh, abs=100 * tolerance)


def test_one_groups_fierce_cannibalism_does_not_strand_anothers():
    common = estimate(study(0, World(bottle_spread=0.5), c_pa=0.3), Plan()).optimum
    apart = optimiser.by_group(common, {"c_pa": np.repeat([0, 1], 4)})
    assert apart.theta[apart.parameters.slots_of("c_pa")] == approx([TRUTH["c_pa"], 0.3], rel=0.1)


def test_weights_that_have_not_settled_do_not_count_as_converged(monkeypatch):
    cultures = study(1, World(whole=True))
    assert estimate(cultures, Plan()).converged
    monkeypatch.setattr(optimiser, "_MOST_REWEIGHTINGS", 1)
    assert not estimate(cultures, Plan()).converged
