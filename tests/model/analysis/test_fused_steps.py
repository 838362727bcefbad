"""What the analyses work out inside the engine, against the same from a recorded orbit."""

import math

import numpy as np
import pytest
from pytest import approx

from tribolium_lab.model import long_run, scenario
from tribolium_lab.model.analysis.attractors import Effort, find_attractors
from tribolium_lab.model.analysis.lyapunov import follow_in_blocks
from tribolium_lab.model.analysis.spectral_radius import spectral_radius
from tribolium_lab.model.analysis.sweeps import MAP_EFFORT, grid_batch, sample, survey
from tribolium_lab.model.analysis.transient import Kind, discard_transient, first_return
from tribolium_lab.model.core.batch import Batch

pytestmark = pytest.mark.usefixtures("engine")
CHAOS = scenario(model="lpa", preset="chaos")


def along_c_pa(values):
    return Batch.varying(CHAOS.model, CHAOS.values, c_pa=np.array(values, float))


@pytest.mark.parametrize("size", [1, 5, 20])
def test_blocks_summarise_the_orbit_itself(size):
    batch = along_c_pa(np.linspace(0.35, 0.9, size))
    blocks, orbit = follow_in_blocks(batch, batch.start(), 256), batch.record(batch.start(), 320)
    parts = orbit[65:].reshape(8, 32, 3, size)
    np.testing.assert_array_equal(blocks.last_state, orbit[-1])
    np.testing.assert_array_equal(blocks.low, parts.min(axis=1))
    np.testing.assert_array_equal(blocks.high, parts.max(axis=1))
    np.testing.assert_allclose(blocks.mean, parts.mean(axis=1))
    distances = np.abs(orbit - orbit[0]).max(axis=1) / orbit[0].sum(axis=0)
    np.testing.assert_allclose(blocks.closest_in_warm_up, distances[1:65].min(axis=0))
    np.testing.assert_allclose(blocks.closest, distances[65:].reshape(8, 32, size).min(axis=1))


def test_the_twins_give_the_exact_exponent_of_a_point():
    ricker, b = scenario(model="ricker"), np.linspace(4.5, 7, 20)
    batch = Batch.varying(ricker.model, ricker.values, b=b)
    exponents = follow_in_blocks(batch, batch.advance(batch.start(), 500), 128).exponent
    assert exponents.mean(axis=0) == approx(np.log(np.log(b) - 1), abs=1e-5)


def test_the_chaos_experiment_s_attractors():
    batch = along_c_pa([0, 0.05, 0.1, 0.25, 0.35, 0.5] * 3)
    attractors = find_attractors(batch, Effort(4000, 8192))
    kinds = [Kind.LOOP, Kind.CHAOS, Kind.CYCLE, Kind.CYCLE, Kind.CHAOS, Kind.CYCLE]
    assert attractors.kind.tolist() == kinds * 3
    assert attractors.period.tolist() == [0, 0, 26, 8, 0, 3] * 3
    assert attractors.exponent == approx([0, 0.028, -0.109, -0.076, 0.096, -0.089] * 3, abs=0.008)


def test_a_run_repeats_only_when_every_variable_comes_back():
    # With these rates the larvae stay at zero, while the adults halve or stay.
    base = scenario(model="lpa", b=0, L0=0, P0=0)
    batch = Batch.varying(base.model, base.values, mu_a=np.array([0.5, 0]))
    _, period, _, size = first_return(batch, batch.start(), 16)
    assert period.tolist() == [0, 1]
    assert size == approx([base["A0"] / 2**9, base["A0"]])


@pytest.mark.parametrize("count", [5, 40])
def test_a_sample_holds_a_cycle_once_and_any_other_run_in_full(count):
    batch = along_c_pa(np.linspace(0.01, 0.99, 300))
    settled = discard_transient(batch, batch.start(), steps=1000)
    assert ((settled.period == 0).sum() > 128, settled.period.max() > 8) == (True, True)
    expected = batch.record(settled.state, count - 1, 2)
    expected[(np.arange(count)[:, None] >= settled.period) & (settled.period > 0)] = np.nan
    np.testing.assert_array_equal(sample(batch, settled.state, settled.period, 2, count), expected)


@pytest.mark.parametrize("order", [1, 2, 3, 4, 5])
def test_spectral_radii_agree_with_lapack(order):
    rng = np.random.default_rng(order)
    matrices = rng.normal(size=(400, order, order)) * 10.0 ** rng.integers(-100, 100, (400, 1, 1))
    matrices[0], matrices[1], matrices[2] = (
        0,
        np.eye(order, k=1),
        np.eye(order) + np.eye(order, k=1),
    )
    matrices[3] = np.roll(np.eye(order), 1, axis=0)
    expected = np.abs(np.linalg.eigvals(matrices)).max(axis=1)
    matrices[4, 0, 0], expected[4] = math.inf, math.nan
    np.testing.assert_allclose(spectral_radius(matrices), expected, rtol=1e-8, atol=1e-30)


def test_a_map_of_two_attractors_leaves_few_cells_undecided():
    rates = {
        "b": 6.598,
        "c_el": 0.01209,
        "c_ea": 0.01155,
        "mu_l": 0.2055,
        "mu_a": 0.96,
        "c_pa": 0.5,
    }
    base = scenario(model="lpa", P0=142, **rates)
    starts = {name: np.linspace(*base.slider(name), 20) for name in ("L0", "A0")}
    attractors = survey(grid_batch(base, starts), MAP_EFFORT)
    assert (attractors.kind == Kind.UNDECIDED).mean() < 0.05
    assert set(attractors.period.tolist()) == {0, 3}
    assert set(attractors.kind.tolist()) <= {Kind.UNDECIDED, Kind.CYCLE, Kind.CHAOS}
    assert np.median(attractors.exponent[attractors.kind == Kind.CHAOS]) == approx(0.065, abs=0.01)


@pytest.mark.parametrize(("X1", "X3"), [(12, 7), (4, 12)])
def test_the_exponent_where_an_allele_is_lost(X1, X3):
    # The rare allele is in heterozygotes, and the common homozygote's births just balance deaths.
    base = scenario(model="mendelian", X1=X1, X2=10, X3=X3, D=0.11)
    assert long_run(base).exponent == approx(math.log(1 - 0.11 + 0.11 * 10 / 12), abs=1e-5)


@pytest.mark.parametrize("steps", [0, 1, 1000])
def test_discarding_a_transient_leaves_the_start_alone(steps):
    batch = along_c_pa(np.linspace(0.01, 0.99, 40))
    start = batch.start()
    settled = discard_transient(batch, start, steps=steps)
    np.testing.assert_array_equal(start, batch.start())
    assert not np.shares_memory(settled.state, start)
    undecided = settled.undecided()
    assert undecided.size
    expected = batch.advance(start, steps)[:, undecided]
    np.testing.assert_array_equal(settled.state[:, undecided], expected)


@pytest.mark.parametrize("size", [127, 129, 258])
def test_a_chaotic_sample_does_not_depend_on_how_the_runs_are_parted(size):
    batch = along_c_pa(np.linspace(0.34, 0.36, size))
    state = batch.advance(batch.start(), 500)
    samples = sample(batch, state, np.zeros(size, int), 0, 400)
    np.testing.assert_array_equal(samples, batch.record(state, 399, 0))
