"""Cycling or chaotic, and how sure?"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ....data.census import Census
from ....model.analysis.settling import Kind
from ....model.arithmetic import Array
from ....model.definition import Model
from ....model.fitting import fit as staged
from ....model.fitting.cultures import STEP_WEEKS, Culture
from ....model.fitting.fit import Plan
from ....model.fitting.likelihood import TREATED_DEATHS
from ....model.fitting.one_stage import fit as single
from ....model.fitting.one_stage.refits import refits as single_refits
from ....model.fitting.refits import refits
from ....model.fitting.regimes import LEAST_REFITS, Regimes, check_refits, regimes
from ....model.maps import lpa
from ....model.options import InputError
from ...charts import regimes as drawn
from ...charts.frame import Chart
from ..fit import counted
from ..frames import captioned
from ..naming import listed, named
from ..numbers import percentage, shown
from .choice import chosen_model
from .finding import Finding
from .one_stage import model_title
from .timescale import Timescale

CHARTS = (
    Chart(
        "regime-map",
        "Refits on the stability map",
        "Colours hold any other rates at their estimates; each refit has its own, so it can differ "
        "from the colour beneath it.",
    ),
    Chart("regime-exponents", "Lyapunov exponents", "Clearly above zero means chaos."),
)
TABLES = {"regimes": "The long run, over the refits"}
_DOES = {
    Kind.POINT: "settles to steady numbers",
    Kind.CYCLE: "cycles",
    Kind.LOOP: "oscillates on a loop, never quite repeating",
    Kind.CHAOS: "is chaotic",
    Kind.EXTINCT: "dies out",
    Kind.UNBOUNDED: "grows without limit",
    Kind.UNDECIDED: "has a long run that we could not decide",
}
_SURE = 0.95


@dataclass(frozen=True)
class _Subject:
    model: Model
    title: str
    values: Mapping[str, float]
    """The estimates, and where a run starts."""
    step: float
    batches: Iterator[Mapping[str, Array]]
    converged: bool
    unidentified: list[str]
    scope: str = ""


def _one_stage(census: Census, plan: Plan, name: str) -> _Subject:
    counts = single.prepared(census.cultures, plan, census.unit)
    fit = single.with_intervals(single.estimate(counts, name))
    return _Subject(
        fit.model,
        model_title(name),
        fit.rates | {"N0": float(np.median(counts.data.before))},
        counts.step,
        single_refits(fit, plan.refits, plan.seed),
        fit.best.converged,
        [rate for rate, ends in fit.intervals.items() if not ends.identified],
    )


def _median_state(cultures: Sequence[Culture]) -> dict[str, float]:
    """A stage that was never counted, or never seen, starts as the 1980 cultures did."""
    stages = np.concatenate([culture.counts for culture in cultures]).T
    seen = {f"{name}0": row[row > 0] for name, row in zip("LPA", stages, strict=True)}
    usual = lpa.MODEL.parameter
    return {k: float(np.median(row)) if row.size else usual[k].default for k, row in seen.items()}


def _lpa(census: Census, plan: Plan, place: int | None) -> _Subject:
    fit = staged.finished_fit(census.cultures, plan)
    free = [culture for culture in fit.fitted if np.isnan(culture.c_pa)]
    imposed = (free or fit.fitted)[0].c_pa if place is None else census.cultures[place].c_pa
    treated = bool(np.isfinite(imposed)) and TREATED_DEATHS in fit.peak.rates

    def own(rates: Mapping[str, Array]) -> dict[str, Array]:
        kept = {name: rates[name] for name in lpa.RATES}
        deaths = rates[TREATED_DEATHS if treated else "mu_a"]
        return kept | ({"mu_a": deaths, "c_pa": imposed + 0 * deaths} if treated else {})

    scope = " in the cultures with no imposed rate" * (TREATED_DEATHS in fit.peak.rates)
    estimates = own({name: np.asarray(value) for name, value in fit.peak.rates.items()})
    unused = ("c_pa", "mu_a") if treated else (TREATED_DEATHS,)
    unknown = [k for k, ends in fit.intervals.items() if not ends.identified and k not in unused]
    return _Subject(
        lpa.MODEL,
        "LPA",
        {name: float(value) for name, value in estimates.items()} | _median_state(fit.fitted),
        STEP_WEEKS,
        map(own, refits(fit, plan.refits, plan.seed)),
        fit.peak.converged,
        [name.replace(TREATED_DEATHS, "mu_a") for name in unknown],
        f" where the eating of pupae was imposed at {shown(imposed)}" if treated else scope,
    )


def _sentence(subject: _Subject, found: Regimes, step: str) -> str:
    does = _DOES[found.kind] + f" every {found.period} steps" * (found.kind == Kind.CYCLE)
    shares = [
        f"{drawn.KINDS[k][0].lower()} {percentage(share)}" for k, share in found.shares.items()
    ]
    sure = found.kind != Kind.UNDECIDED and found.shares.get(found.kind, 0) >= _SURE
    said = (
        f"At its estimates and without noise, the {subject.title} model {does}{subject.scope}. Of "
        f"{counted(len(found.kinds), 'refit')}: {listed(shares)}."
    ) + " So these counts leave the kind of long run uncertain." * (not sure)
    if found.interval:
        low, high = (shown(end, 2) for end in found.interval)
        own = f"{shown(found.exponent, 2)} at the estimates, and " * bool(
            np.isfinite(found.exponent)
        )
        said += f" The Lyapunov exponent is {own}from {low} to {high} in 95% of refits."
    return f"{said} A step is {step}."


def _cautions(subject: _Subject, found: Regimes, asked: int) -> Iterator[str]:
    if not subject.converged:
        yield "The fit has not converged, so do not rely on these shares."
    if subject.unidentified:
        rates = listed([named(subject.model.parameter[name]) for name in subject.unidentified])
        yield f"These counts cannot identify {rates}, so the refits may understate the doubt."
    if failed := asked - len(found.kinds):
        yield f"Of {asked:,} refits, {failed:,} failed. The shares and the interval leave those out."
    if found.interval and (lost := int((~np.isfinite(found.exponents)).sum())):
        yield f"The interval leaves out {counted(lost, 'refit')} that died out or kept growing."


def _table(found: Regimes) -> pd.DataFrame:
    rows = []
    for kind, share in found.shares.items():
        periods = np.unique(found.periods[found.kinds == kind]).tolist() * (kind == Kind.CYCLE)
        some = ", ".join(map(str, periods[:6])) + ", …" * (len(periods) > 6)
        rows.append(
            [drawn.KINDS[kind][0], int((found.kinds == kind).sum()), round(100 * share, 1), some]
        )
    caption = (
        "Each refit is to a census simulated from the fit, so the shares take the model to be right. "
        "Runs start from the median counts; another start can lead elsewhere."
    )
    columns = ["Long run", "Refits", "Share (%)", "Steps in a cycle"]
    return captioned(pd.DataFrame(rows, columns=columns), caption)


def _finding(subject: _Subject, cloud: Mapping[str, Array], census: Census, plan: Plan) -> Finding:
    found = regimes(subject.model, subject.values, cloud)
    names = [Kind(kind).name.lower() for kind in found.kinds]
    plain = {
        "refits": plan.refits,
        "failed": plan.refits - len(names),
        "seed": plan.seed,
        "kind": found.kind.name.lower(),
        "period": found.period or None,
        "exponent": found.exponent if np.isfinite(found.exponent) else None,
        "exponent_interval": found.interval and list(found.interval),
        "shares": {kind.name.lower(): share for kind, share in found.shares.items()},
    }
    each = {**cloud, "kind": names, "period": found.periods, "exponent": found.exponents}
    method = (
        f"In a parametric bootstrap, {plan.refits:,} censuses were simulated from the fit (seed "
        f"{plan.seed}) and fitted again. Each refit’s map was run without noise from the median "
        "counts, to find its attractor and largest Lyapunov exponent; the interval is the "
        "exponents’ middle 95%."
    )
    return Finding(
        _sentence(subject, found, Timescale.of(census).length(subject.step)),
        tuple(_cautions(subject, found, plan.refits)),
        {"regimes": _table(found)},
        {"regime-exponents": drawn.exponents(found)},
        {"refits": pd.DataFrame(each)},
        {"regime": plain},
        method,
    )


def findings(census: Census, plan: Plan, place: int | None = None) -> Iterator[Finding]:
    check_refits(plan.refits, sum(len(culture.week) for culture in census.cultures))
    name, _ = chosen_model(census, plan)
    yield Finding("Fitting the model.", progress=0.02)
    subject = _lpa(census, plan, place) if name == "lpa" else _one_stage(census, plan, name)
    batches, done = [], 0
    for batch in subject.batches:
        batches.append(batch)
        done += len(next(iter(batch.values())))
        so_far = f"Refitted so far: {done:,} of {plan.refits:,} simulated censuses."
        yield Finding(so_far, progress=0.05 + 0.75 * done / plan.refits)
    if done < LEAST_REFITS / 2:
        problem = (
            f"Only {done} of {plan.refits} refits succeeded, which is too few to judge by. Hold a "
            "rate, or try a simpler model."
        )
        raise InputError({"census": problem})
    cloud = {rate: np.concatenate([batch[rate] for batch in batches]) for rate in batches[0]}
    found = _finding(subject, cloud, census, plan)
    yield replace(found, progress=0.9)
    on_map = drawn.cloud_on_map(subject.model, subject.values, cloud)
    yield replace(found, charts={"regime-map": on_map, **found.charts})
