"""Times our sweeps and pynamicalsys's in one process, in the environment that holds the latter."""

import sys

import numpy as np
from numba import njit
from pynamicalsys import DiscreteDynamicalSystem

from tribolium_lab.model import scenario
from tribolium_lab.model.analysis.attractors import Attractors, Effort, find_attractors
from tribolium_lab.model.analysis.sweeps import sample
from tribolium_lab.model.analysis.transient import Kind, discard_transient
from tribolium_lab.model.core.batch import Batch
from tribolium_lab.model.maps.lpa import MODEL, RATES

from .measure import interleaved, missed, report

VALUES, STEPS, KEPT = np.linspace(0.001, 0.999, 1000), 2000, 256


@njit
def mapping(state: np.ndarray, p: np.ndarray) -> np.ndarray:
    L, P, A = state
    b, c_el, c_ea, c_pa, mu_l, mu_a = p
    return np.array(
        [
            b * A * np.exp(-c_el * L - c_ea * A),
            (1 - mu_l) * L,
            P * np.exp(-c_pa * A) + (1 - mu_a) * A,
        ]
    )


@njit
def jacobian(state: np.ndarray, p: np.ndarray, *_: object) -> np.ndarray:
    L, P, A = state
    b, c_el, c_ea, c_pa, mu_l, mu_a = p
    eggs, pupae = b * np.exp(-c_el * L - c_ea * A), np.exp(-c_pa * A)
    return np.array(
        [
            [-c_el * A * eggs, 0.0, eggs * (1 - c_ea * A)],
            [1 - mu_l, 0.0, 0.0],
            [0.0, pupae, 1 - mu_a - c_pa * P * pupae],
        ]
    )


SYSTEM = DiscreteDynamicalSystem(
    mapping=mapping, jacobian=jacobian, system_dimension=3, number_of_parameters=6
)


def compare(preset: str, name: str, strays: int = 0) -> None:
    """`strays` is how many of the runs that repeat may disagree."""
    ours, index = scenario(model="lpa", preset=preset), RATES.index(name)
    start = np.array([ours["L0"], ours["P0"], ours["A0"]])
    each = [np.array([x if rate == name else ours[rate] for rate in RATES]) for x in VALUES]
    long = {"transient_time": STEPS - KEPT}

    def our_diagram() -> np.ndarray:
        batch = Batch.varying(MODEL, ours.values, **{name: VALUES})
        settled = discard_transient(batch, batch.start(), steps=STEPS - KEPT)
        return sample(batch, settled.state, settled.period, 0, KEPT).T

    def their_diagram() -> np.ndarray:
        return SYSTEM.bifurcation_diagram(
            start, index, VALUES, STEPS, parameters=np.delete(each[0], index), **long
        )[1]

    def their_loop() -> list[np.ndarray]:
        return [SYSTEM.trajectory(start, STEPS, parameters=p, **long)[:, 0] for p in each]

    def our_exponents() -> Attractors:
        return find_attractors(
            Batch.varying(MODEL, ours.values, **{name: VALUES}), Effort(STEPS // 2, STEPS // 2)
        )

    def their_exponents() -> np.ndarray:
        return np.array(
            [
                SYSTEM.lyapunov(
                    start, STEPS, parameters=p, transient_time=STEPS // 2, num_exponents=1
                )
                for p in each
            ]
        )

    found, mine = our_exponents(), our_diagram()
    regular = np.isin(found.kind, (Kind.POINT, Kind.CYCLE))
    for theirs in (their_diagram(), np.array(their_loop())):
        gaps = np.abs(np.nanmax(mine, axis=1) / theirs.max(axis=1) - 1)
        assert (~(gaps[regular] < 1e-6)).sum() <= strays, "the diagrams differ"
        assert np.median(gaps[~regular]) < 0.02, "the diagrams differ"
    # Chaotic orbits differ between correct programs, so only their statistics can agree.
    gaps = np.abs(found.exponent - their_exponents().ravel())
    assert (~(gaps[regular] < 0.01)).sum() <= strays, "the exponents differ"
    assert np.median(gaps[~regular]) < 0.01, "the exponents differ"

    times = interleaved(
        our_diagram, their_diagram, their_loop, our_exponents, their_exponents, rounds=15
    )
    print(f"  {preset} along {name}: {1 - regular.mean():.0%} of the runs never repeat")
    report("our diagram", 1000 * times[0], "ms")
    report("its bifurcation_diagram / ours", times[1] / times[0], at_least=30)
    report("a loop over its trajectory / ours", times[2] / times[0], at_least=18)
    report("our exponents, with each attractor named", 1000 * times[3], "ms")
    report("its lyapunov / ours", times[4] / times[3], at_least=20)


if __name__ == "__main__":
    compare("cos", "mu_a")
    # After a chaotic transient, a run may end on either of two coexisting attractors.
    compare("chaos", "c_pa", strays=5)
    sys.exit(bool(missed))
