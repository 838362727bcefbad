"""Fitting against SciPy's optimisers, and how reading and fitting grow with the file."""

import time
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import minimize

from tests.support.plain import lpa_log_likelihood
from tests.support.plain_filter import filtered_log_likelihood
from tests.support.simulated import simulated, with_blanks, without
from tests.support.tools import CENSUSES
from tribolium_lab.data.reader import Record, read_census
from tribolium_lab.model.fitting.comparison import compare
from tribolium_lab.model.fitting.fit import Fit, Plan, estimate, finished_fit
from tribolium_lab.model.fitting.optimiser import maximise
from tribolium_lab.model.fitting.three_stages import first_guesses, prepared
from tribolium_lab.model.maps.lpa import RATES

from .measure import interleaved, report


def _first_guess(fit: Fit) -> np.ndarray:
    return first_guesses(fit.likelihood, prepared(fit.cultures, fit.plan).pairs, {})[0]


def against_nelder_mead() -> None:
    cultures = read_census((CENSUSES / "desharnais-controls.csv").read_bytes(), Record()).cultures
    fit = estimate(cultures, Plan())
    data, theta = fit.data, _first_guess(fit)
    start = fit.optimum.parameters.natural(theta)[: len(RATES)]

    def simplex() -> float:
        """From our own first guess, with SciPy's own tolerances."""
        optimum = minimize(
            lambda rates: -lpa_log_likelihood(rates, data.before, data.after),
            start,
            method="Nelder-Mead",
        )
        return -optimum.fun

    scoring = partial(maximise, fit.likelihood, theta[None], fit.optimum.free)

    report(
        "the optima differ in log-likelihood by",
        abs(simplex() - fit.log_likelihood),
        at_most=1e-3,
    )
    their_time, our_time = interleaved(simplex, scoring, rounds=31, burst=3)
    report("the controls' estimates", 1000 * our_time, "ms")
    report("Nelder-Mead / that", their_time / our_time, at_least=5)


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


def against_a_plain_filter() -> None:
    cultures = with_blanks(simulated(1, "sqrt"), 1)
    fit = estimate(cultures, Plan("sqrt"))
    prior, tables = fit.likelihood.prior.reshape(2, 3), [culture.counts for culture in cultures]
    start = fit.optimum.parameters.natural(_first_guess(fit))
    log_likelihoods = []

    def negative_log_likelihood(logarithms: np.ndarray) -> float:
        values = np.exp(logarithms)
        rates = dict(zip(RATES, values[:6], strict=True))
        return -filtered_log_likelihood(tables, rates, np.diag(values[6:]), "sqrt", prior)

    def plain() -> None:
        """From our own first guess, on logarithms so that it is well scaled."""
        with np.errstate(all="ignore"):
            log_likelihoods.append(-minimize(negative_log_likelihood, np.log(start)).fun)

    their_time, our_time = interleaved(plain, lambda: estimate(cultures, Plan("sqrt")), rounds=3)
    gap = abs(log_likelihoods[0] - fit.log_likelihood)
    report("20% missing: the optima differ in log-likelihood by", gap, at_most=1e-3)
    report("its estimates, 80 rows", 1000 * our_time, "ms")
    report("a plain filter under SciPy's default / that", their_time / our_time, at_least=5)


def growth_with_blanks() -> None:
    whole = simulated(2, cultures=200)
    for name, cultures, held in (
        ("20% missing", with_blanks(whole, 2), {}),
        ("no pupae", without(whole, "P"), {"mu_l": 0.51}),
    ):
        plan = Plan(held=held)
        pair = (lambda c=cultures[:n], plan=plan: finished_fit(c, plan) for n in (20, 200))
        usual, large = interleaved(*pair, rounds=3)
        report(f"{name}, with intervals, 400 rows", 1000 * usual, "ms")
        report(f"{name}, ten times the rows / that", large / usual, at_most=12)


def growth_with_treatments() -> None:
    cultures, plan = simulated(3, cultures=500), Plan(compare=("b",))
    labelled = ([replace(c, treatment=str(i % n)) for i, c in enumerate(cultures)] for n in (2, 20))
    pair = (partial(compare, estimate(c, plan)) for c in labelled)
    few, many = interleaved(*pair, rounds=3, clock=time.process_time)
    report("comparing 2 treatments, 10,000 rows", 1000 * few, "ms")
    report("20 treatments / that", many / few, at_most=6)


def run() -> None:
    growth_with_treatments()
    against_a_plain_filter()
    growth_with_blanks()
    if not CENSUSES.is_dir():
        print(f"  Skipped: the real censuses are not in {CENSUSES}.")
        return
    against_nelder_mead()
    growth()
