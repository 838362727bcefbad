"""Links that carry a fit to the other pages, starting from one culture's first full census."""

from itertools import combinations
from urllib.parse import urlencode

import numpy as np
from dash import dcc
from dash.development.base_component import Component

from ....data.census import Census
from ....model.arithmetic import Array
from ....model.fitting.cultures import Culture
from ....model.fitting.fit import Plan
from ....model.fitting.likelihood import TREATED_DEATHS
from ....model.maps import lpa
from ...reports.findings.finding import Finding


def _within(culture: Culture, plan: Plan) -> Array:
    return (culture.week >= plan.first_week) & (culture.week <= plan.last_week)


def _chosen(census: Census, plan: Plan) -> list[int]:
    left_out = plan.omitted | plan.tested
    return [
        i for i, c in enumerate(census.cultures) if i not in left_out and _within(c, plan).sum() > 1
    ]


def first_fitted(census: Census, plan: Plan) -> int:
    return next(iter(_chosen(census, plan)), 0)


def _start(census: Census, plan: Plan, place: int, *, with_allele: bool) -> dict[str, float] | None:
    culture = census.cultures[place]
    usable = np.isfinite(culture.counts).all(axis=1) & _within(culture, plan)
    if with_allele:
        usable &= (culture.u > 0) & (culture.u < 1)
    if not usable.any():
        return None
    # Of two counts in one week, the second is the one that the culture went on from.
    row = np.flatnonzero(usable & (culture.week == culture.week[usable][0]))[-1]
    weeks = min(
        max(2 * np.ceil((culture.week[_within(culture, plan)][-1] - culture.week[row]) / 2), 20),
        10_000,
    )
    start = dict(zip(("L0", "P0", "A0"), culture.counts[row], strict=True))
    start |= {"u0": culture.u[row]} if with_allele else {}
    return start | {"weeks": weeks, "culture": place + 1, "from_week": culture.week[row]}


def _noise(covariance: Array) -> dict[str, float]:
    variances = np.diag(covariance)
    correlation = covariance / np.sqrt(np.outer(variances, variances))
    return {f"var_{name}": min(x, 1e6) for name, x in zip("LPA", variances, strict=True)} | {
        f"corr_{'LPA'[i]}{'LPA'[j]}": correlation[i, j] for i, j in combinations(range(3), 2)
    }


def _link(label: str, path: str, numbers: dict[str, float], **words: str) -> Component:
    query = urlencode(words | {name: f"{value:.8g}" for name, value in numbers.items()})
    return dcc.Link(label, href=f"{path}?{query}", className="button")


def carrying(census: Census, plan: Plan, finding: Finding, place: int) -> list[Component]:
    """Of an LPA fit. None if it did not converge, or if no census gives all three stages to start from."""
    fit, start = finding.plain, _start(census, plan, place, with_allele=False)
    if not (start and fit.get("converged")) or fit.get("suggested_holds"):
        return []
    found = fit["estimates"] | fit["other_estimates"]
    rounded = {name: float(f"{value:.5g}") for name, value in found.items()}
    rates = {name: rounded[name] for name in lpa.RATES}
    if np.isfinite(imposed := census.cultures[place].c_pa):
        rates |= {"c_pa": imposed, "mu_a": rounded.get(TREATED_DEATHS, rates["mu_a"])}
    own, covariance = rates | start, np.array(fit["covariance"], float)
    links = [_link("Simulate this fit", "./", own, model="lpa")]
    if np.isfinite(covariance).all() and (np.diag(covariance) > 0).all():
        kind = "environmental" if fit["scale"] == "log" else "demographic"
        noisy = own | _noise(covariance)
        links.append(_link("Simulate it with its noise", "./", noisy, model="lpa", noise=kind))
    links.append(_link("Its sensitivity", "sensitivity", own, model="lpa"))
    starts = (_start(census, plan, i, with_allele=True) for i in (place, *_chosen(census, plan)))
    if "sigma2" in found and (start := next(filter(None, starts), None)):
        shared = {name: rates[name] for name in ("c_el", "c_ea", "c_pa")}
        evolving = shared | {"sigma2": round(found["sigma2"], 4)} | start
        links.append(_link("Simulate its evolution", "./", evolving))
    return links
