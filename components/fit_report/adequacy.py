"""Where a fit should not be believed: it misses the counts, leaves most out, or sees crowding in noise."""

from dataclasses import asdict
from typing import Any
from weakref import WeakKeyDictionary

from ...data.census import Census
from ...model.fitting.density_dependence import DensityDependence, density_dependence
from ...model.fitting.fit import Fit
from ...model.fitting.goodness_of_fit import (
    DataUse,
    Discrepancy,
    GoodnessOfFit,
    data_use,
    goodness_of_fit,
)
from ...model.fitting.optimiser import Optimum
from ..text.numbers import format_number
from .sections.section import ReportSection
from .timescale import Timescale

REGULATION_METHOD = (
    "Density dependence was tested by referring the correlation of growth with numbers to "
    "simulations of a fitted random walk with drift and counting error."
)
_STATISTICS_BY_PRIORITY = ("level", "swing", "persistence")
_SECTIONS = WeakKeyDictionary[Optimum, ReportSection]()
"""A fit is reported twice, before its intervals and with them."""


def _p_value(test: DensityDependence) -> str:
    """The least that the simulations can give is only a bound."""
    is_least = test.p_value <= 1 / (test.simulations + 1)
    return f"p {'≤' if is_least else '='} {format_number(test.p_value, 2)}"


def regulation_sentence(test: DensityDependence, stage: str) -> str:
    if test.is_significant:
        return (
            f"The {stage} show density dependence: their growth falls with their numbers more than "
            f"in a random walk counted with error ({_p_value(test)})."
        )
    return (
        f"The {stage} do not establish density dependence: a random walk counted with error could "
        f"look the same ({_p_value(test)}). Cultures started at very different numbers would test it "
        "better."
    )


def regulation_summary(test: DensityDependence) -> dict[str, Any]:
    return asdict(test) | {"significant": test.is_significant}


def regulation_cautions(fit: Fit) -> tuple[str, ...]:
    """For a model of one count with crowding, unless the test bears it out."""
    if not fit.counts or "c" not in fit.free_rates:
        return ()
    test = density_dependence(fit.counts, stop_early=True)
    if not test or test.is_significant:
        return ()
    advice = (
        "Until then, do not take the crowding rate, or a level at which the model rests, as real."
    )
    return (f"{regulation_sentence(test, fit.counts.count)} {advice}",)


def _mismatch(miss: Discrepancy) -> str:
    observed, simulated = (format_number(x, 3) for x in (miss.observed, miss.simulated))
    match miss.statistic:
        case "level":
            return f"the {miss.stage} average {observed}, but about {simulated} in its simulations"
        case "swing":
            return f"the {miss.stage} typically swing by {observed}, but by {simulated} in its simulations"
        case "persistence":
            manner = "last longer" if miss.observed > miss.simulated else "reverse sooner"
            return f"the rises and falls of the {miss.stage} {manner} than in its simulations"


def misfit_warnings(check: GoodnessOfFit) -> tuple[str, ...]:
    """The plainest of the misses."""
    if not check.misses:
        return ()
    miss = min(check.misses, key=lambda miss: _STATISTICS_BY_PRIORITY.index(miss.statistic))
    return (f"The fitted model misses these counts: {_mismatch(miss)}. Its rates may mislead.",)


def _left_out_warnings(use: DataUse, fit: Fit, census: Census) -> tuple[str, ...]:
    if not use.is_mostly_left_out:
        return ()
    step = Timescale.of(census).duration(fit.step)
    uneven = fit.counts and 2 * fit.counts.irregular > use.left_out
    reason = f" The model needs counts {step} apart." if uneven else ""
    return (
        f"Most of the data were left out: the fit uses only {use.fitted:,} of {use.available:,} "
        f"pairs of successive counts.{reason}",
    )


def _section(fit: Fit, census: Census) -> ReportSection:
    check, use = goodness_of_fit(fit), data_use(fit)
    statistics = [asdict(d) | {"misfit": d.is_misfit} for d in check.discrepancies]
    for statistic in statistics:
        del statistic["least_gap"]
    summary = {
        "goodness_of_fit": {
            "misfit": bool(check.misses),
            "simulations": check.simulations,
            "statistics": statistics,
        },
        "left_out_share": use.left_out / use.available,
    }
    method = (
        f"The fit was checked against {check.simulations} censuses simulated from it, by the counts’ "
        "mean, their mean absolute deviation in a culture, and the autocorrelation of their changes."
    )
    cautions = regulation_cautions(fit)
    return ReportSection(
        "",
        cautions,
        summary=summary,
        method=f"{method} {REGULATION_METHOD}" if cautions else method,
        warnings=(*misfit_warnings(check), *_left_out_warnings(use, fit, census)),
    )


def adequacy_section(fit: Fit, census: Census) -> ReportSection:
    """To be merged into the fit's own section. It needs no intervals."""
    if fit.optimum not in _SECTIONS:
        _SECTIONS[fit.optimum] = _section(fit, census)
    return _SECTIONS[fit.optimum]
