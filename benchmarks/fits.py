"""Fitting against Nelder-Mead, and how reading and fitting grow with the file."""

from scipy.optimize import minimize

from tests.plain import lpa_log_likelihood
from tests.tools import CENSUSES
from tribolium_lab.data.reader import Record, read_census
from tribolium_lab.model.fitting.fit import Plan, estimate, finished_fit
from tribolium_lab.model.fitting.likelihood import Likelihood
from tribolium_lab.model.maps.lpa import RATES

from .measure import interleaved, report


def against_nelder_mead() -> None:
    cultures = read_census((CENSUSES / "desharnais-controls.csv").read_bytes(), Record()).cultures
    ours = estimate(cultures, Plan())
    data = ours.likelihood.data
    start = list(ours.likelihood.first_guess(RATES, {}).values())

    def simplex() -> float:
        """From our own first guess, with SciPy's own tolerances."""
        found = minimize(
            lambda rates: -lpa_log_likelihood(rates, data.before, data.after),
            start,
            method="Nelder-Mead",
        )
        return -found.fun

    def climb() -> None:
        fresh = Likelihood(data, "log")
        fresh.climb(fresh.first_guess(RATES, {}), list(RATES))

    report(
        "the optima differ in log-likelihood by",
        abs(simplex() - ours.peak.log_likelihood),
        at_most=1e-3,
    )
    theirs, own = interleaved(simplex, climb, rounds=15, burst=3)
    report("the controls' estimates", 1000 * own, "ms")
    report("Nelder-Mead / that", theirs / own, at_least=5)


def growth() -> None:
    header, *rows = (CENSUSES / "costantino-1997.csv").read_text().splitlines()
    files = [
        "\n".join(
            [f"treatment,{header}", *(f"copy {i},{row}" for i in range(copies) for row in rows)]
        ).encode()
        for copies in (1, 10)
    ]
    censuses = [read_census(file, Record()).cultures for file in files]
    assert [len(cultures) for cultures in censuses] == [24, 240]
    jobs = {
        "reading": [lambda file=file: read_census(file, Record()) for file in files],
        "fitting with intervals": [lambda c=c: finished_fit(c, Plan()) for c in censuses],
    }
    for name, pair in jobs.items():
        usual, large = interleaved(*pair, rounds=5)
        report(f"{name}, 1,500 rows", 1000 * usual, "ms")
        report(f"{name}, ten times the rows / that", large / usual, at_most=12)


def run() -> None:
    if not CENSUSES.is_dir():
        print(f"  Skipped: the real censuses are not in {CENSUSES}.")
        return
    against_nelder_mead()
    growth()
