"""Links that carry a fit to the other pages, starting from one culture's first full census."""

from itertools import combinations
from urllib.parse import urlencode

import numpy as np
from dash import dcc
from dash.development.base_component import Component

from ....model.fitting.fit import Fit
from ....model.fitting.likelihood import TREATED_DEATHS
from ....model.maps import lpa


def _start(fit: Fit, place: int, *, with_allele: bool) -> dict[str, float] | None:
    culture = fit.cultures[place]
    usable = np.isfinite(culture.counts).all(axis=1)
    if with_allele:
        usable &= (culture.u > 0) & (culture.u < 1)
    if not usable.any():
        return None
    # Of two counts in one week, the second is the one that the culture went on from.
    row = np.flatnonzero(usable & (culture.week == culture.week[usable][0]))[-1]
    weeks = min(max(2 * np.ceil((culture.week[-1] - culture.week[row]) / 2), 20), 10_000)
    start = dict(zip(("L0", "P0", "A0"), culture.counts[row], strict=True))
    start |= {"u0": culture.u[row]} if with_allele else {}
    return start | {"weeks": weeks, "culture": place + 1, "from_week": culture.week[row]}


def _noise(fit: Fit) -> dict[str, float]:
    variances = np.diag(fit.covariance)
    correlation = fit.covariance / np.sqrt(np.outer(variances, variances))
    return {f"var_{name}": min(x, 1e6) for name, x in zip("LPA", variances, strict=True)} | {
        f"corr_{'LPA'[i]}{'LPA'[j]}": correlation[i, j] for i, j in combinations(range(3), 2)
    }


def _link(label: str, path: str, numbers: dict[str, float], **words: str) -> Component:
    query = urlencode(words | {name: f"{value:.8g}" for name, value in numbers.items()})
    return dcc.Link(label, href=f"{path}?{query}", className="button")


def carrying(fit: Fit, place: int) -> list[Component]:
    rounded = {name: float(f"{value:.5g}") for name, value in fit.peak.rates.items()}
    rates = {name: rounded[name] for name in lpa.RATES}
    if np.isfinite(imposed := fit.cultures[place].c_pa):
        rates |= {"c_pa": imposed, "mu_a": rounded.get(TREATED_DEATHS, rates["mu_a"])}
    own = rates | (_start(fit, place, with_allele=False) or {})
    kind = "environmental" if fit.likelihood.scale == "log" else "demographic"
    links = [
        _link("Simulate this fit", "./", own, model="lpa"),
        _link("Simulate it with its noise", "./", own | _noise(fit), model="lpa", noise=kind),
        _link("Its sensitivity", "sensitivity", own, model="lpa"),
    ]
    starts = (
        _start(fit, i, with_allele=True) for i in (place, *np.unique(fit.likelihood.data.culture))
    )
    if fit.selection and (start := next(filter(None, starts), None)):
        shared = {name: rates[name] for name in ("c_el", "c_ea", "c_pa")}
        links.append(
            _link(
                "Simulate its evolution",
                "./",
                shared | {"sigma2": round(fit.selection.sigma2, 4)} | start,
            )
        )
    return links
