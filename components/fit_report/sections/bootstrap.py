"""Cycling or chaotic, and how sure?"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ....data.census import Census
from ....model.analysis.transient import Kind
from ....model.fitting.bootstrap import (
    Bootstrap,
    Refits,
    parametric_bootstrap,
    pooled,
    refit_count,
    with_imposed_c_pa,
)
from ....model.fitting.fit import Plan, finished_fit
from ....model.fitting.goodness_of_fit import goodness_of_fit
from ....model.fitting.regimes import Regimes, check_refits
from ...charts.frame import Chart
from ...text.grammar import count_of, join_with_and
from ...text.numbers import format_number, format_percentage
from ...text.parameters import quoted_parameter
from ...text.tables import captioned
from ..adequacy import misfit_warnings, regulation_cautions
from ..figures.bootstrap import REGIME_LABELS, exponent_histogram, refits_on_map
from ..model_choice import choose_model, model_title
from ..timescale import Timescale
from .section import ReportSection

CHARTS = (
    Chart(
        "regime-map",
        "Refits on the stability map",
        "Colours hold any other rates at their estimates; each refit has its own, so it can differ "
        "from the colour beneath it.",
    ),
    Chart("regime-exponents", "Lyapunov exponents", "Clearly above zero means chaos."),
)
TABLES = {
    "regimes": "The long run, over the refits",
    "regimes-imposed": "The long run, where the eating of pupae was imposed",
}
_BEHAVIOURS = {
    Kind.POINT: "settles to steady numbers",
    Kind.CYCLE: "cycles",
    Kind.LOOP: "oscillates on a loop, never quite repeating",
    Kind.CHAOS: "is chaotic",
    Kind.EXTINCT: "dies out",
    Kind.UNBOUNDED: "grows without limit",
    Kind.LOST: "passes too close to zero for us to follow",
    Kind.UNDECIDED: "has a long run that we could not decide",
}
_MOST_IMPOSED = 12
_MOST_PERIODS_LISTED = 6


def _behaviour(bootstrap: Bootstrap, regimes: Regimes) -> str:
    """What the model does, and in which cultures."""
    phrases = [_BEHAVIOURS[regimes.kind]]
    if regimes.kind == Kind.CYCLE:
        phrases.append(f"every {regimes.period} steps")
    if bootstrap.fit.is_lpa and bootstrap.fit.interventions:
        phrases.append("without interventions")
    if np.isfinite(bootstrap.c_pa):
        phrases.append(f"where the eating of pupae was imposed at {format_number(bootstrap.c_pa)}")
    elif bootstrap.imposed_c_pas:
        phrases.append("in the cultures with no imposed rate")
    return " ".join(phrases)


def _sentences(bootstrap: Bootstrap, regimes: Regimes, timescale: Timescale) -> Iterator[str]:
    title, behaviour = model_title(bootstrap.fit.model.name), _behaviour(bootstrap, regimes)
    yield f"At its estimates and without noise, the {title} model {behaviour}."
    shares = [
        f"{REGIME_LABELS[k].lower()} {format_percentage(x)}" for k, x in regimes.shares.items()
    ]
    yield f"Of {count_of(len(regimes.kinds), 'refit')}: {join_with_and(shares)}."
    if not regimes.is_certain:
        yield "So these counts leave the kind of long run uncertain."
    if regimes.interval:
        low, high = (format_number(end, 2) for end in regimes.interval)
        if np.isfinite(regimes.exponent):
            yield (
                f"The Lyapunov exponent is {format_number(regimes.exponent, 2)} at the estimates, "
                f"and from {low} to {high} in 95% of refits."
            )
        else:
            yield f"The Lyapunov exponent is from {low} to {high} in 95% of refits."
    yield f"A step is {timescale.duration(bootstrap.fit.step)}."


def _cautions(bootstrap: Bootstrap, regimes: Regimes, requested: int) -> Iterator[str]:
    yield from regulation_cautions(bootstrap.fit)
    if not bootstrap.fit.converged:
        yield "The fit has not converged, so do not rely on these shares."
    if rates := [
        quoted_parameter(bootstrap.fit.model.parameter[k]) for k in bootstrap.unidentified
    ]:
        yield f"These counts cannot identify {join_with_and(rates)}, so the refits may understate the doubt."
    if failed := requested - len(regimes.kinds):
        yield f"Of {requested:,} refits, {failed:,} failed. The shares and the interval leave those out."
    if regimes.interval and (excluded := int((~np.isfinite(regimes.exponents)).sum())):
        yield f"The interval leaves out {count_of(excluded, 'refit')} that died out or kept growing."


def _periods_text(regimes: Regimes) -> str:
    periods = np.unique(regimes.periods[regimes.kinds == Kind.CYCLE]).tolist()
    listed = ", ".join(map(str, periods[:_MOST_PERIODS_LISTED]))
    return f"{listed}, …" if len(periods) > _MOST_PERIODS_LISTED else listed


def _shares_table(regimes: Regimes) -> pd.DataFrame:
    rows = [
        [
            REGIME_LABELS[kind],
            int((regimes.kinds == kind).sum()),
            round(100 * share, 1),
            _periods_text(regimes) if kind == Kind.CYCLE else "",
        ]
        for kind, share in regimes.shares.items()
    ]
    caption = (
        "Each refit is to a census simulated from the fit, so the shares take the model to be right, "
        "and the cultures to be alike. Runs start from the median counts; another start can "
        "lead elsewhere."
    )
    columns = ["Long run", "Refits", "Share (%)", "Steps in a cycle"]
    return captioned(pd.DataFrame(rows, columns=columns), caption)


def _imposed_row(c_pa: float, regimes: Regimes) -> list[Any]:
    kind = f"{regimes.period}-cycle" if regimes.kind == Kind.CYCLE else REGIME_LABELS[regimes.kind]
    shares = (round(100 * regimes.shares.get(k, 0), 1) for k in (Kind.CYCLE, Kind.LOOP, Kind.CHAOS))
    return [c_pa, kind, *shares, regimes.exponent, *(regimes.interval or (None, None))]


def _imposed_table(rows: list[list[Any]], rate_count: int) -> pd.DataFrame:
    shares = ["Cycle (%)", "Loop (%)", "Chaos (%)"]
    columns = ["Imposed rate", "At the estimates", *shares, "Exponent", "From", "To"]
    caption = "Shares of the refits, and the Lyapunov exponent per step with their middle 95%."
    if rate_count > len(rows):
        caption += f" These are the lowest {len(rows)} of {rate_count} rates."
    return captioned(pd.DataFrame(rows, columns=columns), caption)


def _section(bootstrap: Bootstrap, refits: Refits, census: Census, plan: Plan) -> ReportSection:
    regimes = bootstrap.regimes(refits, bootstrap.c_pa)
    kinds = [Kind(kind).name.lower() for kind in regimes.kinds]
    summary = {
        "refits": plan.refits,
        "failed": plan.refits - len(kinds),
        "seed": plan.seed,
        "kind": regimes.kind.name.lower(),
        "period": regimes.period or None,
        "exponent": regimes.exponent if np.isfinite(regimes.exponent) else None,
        "exponent_interval": regimes.interval and list(regimes.interval),
        "shares": {kind.name.lower(): share for kind, share in regimes.shares.items()},
    }
    attractors = {"kind": kinds, "period": regimes.periods, "exponent": regimes.exponents}
    method = (
        f"In a parametric bootstrap, {plan.refits:,} censuses were simulated from the fit (seed "
        f"{plan.seed}) and fitted again. Each refit’s map was run without noise from the median "
        "counts, to find its attractor and largest Lyapunov exponent; the interval is the "
        "exponents’ middle 95%."
    )
    return ReportSection(
        " ".join(_sentences(bootstrap, regimes, Timescale.of(census))),
        tuple(_cautions(bootstrap, regimes, plan.refits)),
        {"regimes": _shares_table(regimes)},
        {"regime-exponents": exponent_histogram(regimes)},
        {"refits": pd.DataFrame({**with_imposed_c_pa(refits, bootstrap.c_pa), **attractors})},
        {"regime": summary},
        method,
        warnings=misfit_warnings(goodness_of_fit(bootstrap.fit)),
    )


def stream(census: Census, plan: Plan, culture_index: int | None = None) -> Iterator[ReportSection]:
    check_refits(plan.refits, sum(len(culture.week) for culture in census.cultures))
    yield ReportSection("Fitting the model.", progress=0.02)
    model = choose_model(census, plan).name
    fit = finished_fit(census.cultures, plan, model, census.unit)
    bootstrap = parametric_bootstrap(fit, culture_index)
    batches = []
    for batch in bootstrap.batches:
        batches.append(batch)
        count = refit_count(batches)
        sentence = f"Refitted so far: {count:,} of {plan.refits:,} simulated censuses."
        yield ReportSection(sentence, progress=0.05 + 0.75 * count / plan.refits)
    refits = pooled(batches, plan.refits)
    section, rows = _section(bootstrap, refits, census, plan), list[list[Any]]()
    for c_pa in bootstrap.imposed_c_pas[:_MOST_IMPOSED]:
        yield replace(section, progress=0.8 + 0.15 * len(rows) / _MOST_IMPOSED)
        rows.append(_imposed_row(c_pa, bootstrap.regimes(refits, c_pa)))
        table = _imposed_table(rows, len(bootstrap.imposed_c_pas))
        section = replace(section, tables={**section.tables, "regimes-imposed": table})
    yield replace(section, progress=0.95)
    c_pa = bootstrap.c_pa
    figure = refits_on_map(
        bootstrap.fit.model, bootstrap.parameters(c_pa), with_imposed_c_pa(refits, c_pa)
    )
    yield replace(section, charts={"regime-map": figure, **section.charts})
