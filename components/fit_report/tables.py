"""A fit's tables: at full precision for files, and rounded for readers."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...model.fitting.caveats import caveats_of
from ...model.fitting.fit import Fit
from ...model.fitting.intervals import Interval
from ...model.maps.life_cycle import STAGES
from ..text.grammar import join_sentences, join_with_and
from ..text.numbers import format_estimate, format_number
from ..text.parameters import plain_symbol
from ..text.tables import captioned
from .options import rate_parameters
from .sections.section import SCALE_NAMES, culture_use
from .timescale import Timescale

COLUMNS = {"larvae": "L", "pupae": "P", "adults": "A", "totals": "total"}


def estimates(fit: Fit) -> dict[str, tuple[float, Interval | None]]:
    by_name = {name: (value, fit.intervals.get(name)) for name, value in fit.rates.items()}
    if fit.selection:
        by_name["sigma2"] = fit.selection.sigma2, fit.selection.interval
    return {name: by_name[name] for name in rate_parameters(fit) if name in by_name}


def limits(fit: Fit, interval: Interval | None) -> list[float] | None:
    """A one-count model's bounds are our own, so an interval that ends there would look too tight."""
    if interval and (interval.identified or fit.is_lpa):
        return [interval.low, interval.high]
    return None


def _estimates_caption(fit: Fit, timescale: Timescale) -> Iterator[str]:
    yield (
        "Our estimates."
        if fit.is_lpa
        else f"Our estimates for a step of {timescale.duration(fit.step)}."
    )
    if fit.too_few_cultures:
        yield "The 95% intervals are from profile likelihoods, and describe these bottles only."
    elif any(interval.among_cultures for interval in fit.intervals.values()):
        yield "The 95% intervals rest on the variation among cultures."
    if fit.selection:
        method = "held, and compared with" if "sigma2" in fit.plan.held else "by least squares on"
        yield (
            f"σ² is {method} {fit.selection.frequencies} frequencies (root mean square error "
            f"{fit.selection.rmse:.2g}). That takes as exact the 2009 paper’s genotype rates."
        )


def _note(fit: Fit, name: str, interval: Interval | None) -> str:
    if name in fit.inseparable:
        return "cannot be separated"
    if name in fit.plan.held:
        return "held"
    if interval and not interval.identified:
        return "not identified"
    return "these bottles only" if name in fit.unreplicated and not fit.too_few_cultures else ""


def estimates_table(fit: Fit, timescale: Timescale) -> pd.DataFrame:
    rows = []
    for name, (value, interval) in estimates(fit).items():
        ends = None if name in fit.inseparable else limits(fit, interval)
        meaning = rate_parameters(fit)[name].meaning
        rows.append([name, meaning, value, *(ends or (None, None)), _note(fit, name, interval)])
    table = pd.DataFrame(rows, columns=["Rate", "Meaning", "Estimate", "From", "To", "Note"])
    return captioned(table, join_sentences(*_estimates_caption(fit, timescale)))


def readable_estimates(table: pd.DataFrame, fit: Fit) -> pd.DataFrame:
    """The `estimates_table` with symbols, rounded, and without notes if it has none."""
    symbols = [plain_symbol(rate_parameters(fit)[name]) for name in table["Rate"]]
    readable = rounded(table.assign(Rate=symbols))
    return readable if any(table["Note"]) else readable.drop(columns="Note")


def rounded(table: pd.DataFrame, column: str = "Estimate") -> pd.DataFrame:
    """Joins a column with From and To, in as many digits as each interval deserves."""
    texts = [
        format_estimate(value) if pd.isna(low) else format_estimate(value, low, high)
        for value, low, high in table[[column, "From", "To"]].to_numpy().tolist()
    ]
    joined = table.drop(columns=["From", "To"]).assign(**{column: texts})
    return joined.rename(columns={column: f"{column} (95% interval)"})


def _covariance_caption(fit: Fit) -> Iterator[str]:
    independent = fit.is_lpa and not fit.has_full_covariance
    ending = ", where the stages are taken as independent" if independent else ""
    yield f"Of the noise on the {SCALE_NAMES[fit.scale]} scale{ending}."
    if fit.offsets:
        offsets = join_with_and([format_number(offset, 2) for offset in fit.offsets])
        yield f"With forecast m, log(count + k) has m/(m + k) times this variance; k is {offsets}."
    if fit.treated_variance is not None:
        variance = format_number(fit.treated_variance, 3)
        yield f"Where the eating of pupae was imposed, the adults’ variance is {variance}."
    if caveats_of(fit).uncounted_stages:
        yield "The variance of a stage that was not counted is poorly known."
    yield f"Log-likelihood of the scaled counts: {fit.log_likelihood:.3f}.".replace(": -", ": −")


def covariance_table(fit: Fit) -> pd.DataFrame:
    labels = [stage.capitalize() for stage in fit.stages]
    rows = [[k, *row] for k, row in zip(labels, fit.noise_covariance.tolist(), strict=True)]
    table = pd.DataFrame(rows, columns=["Covariance" if fit.is_lpa else "Variance", *labels])
    return captioned(table, join_sentences(*_covariance_caption(fit)))


def errors_table(fit: Fit, timescale: Timescale) -> pd.DataFrame:
    rows = []
    for label, forecasts in (("Fitted", fit.data), ("Kept back", fit.kept_back)):
        if len(forecasts):
            model, naive = fit.errors(forecasts)
            rows += [[f"{label}: the model", *model], [f"{label}: no change", *naive]]
    horizon = f"{timescale.duration(fit.step)} ahead"
    if fit.has_blanks:
        horizon = "of each count, forecast from those before it"
    caption = f"Root mean square error {horizon}, in beetles. A useful model beats “no change”."
    columns = ["Forecast", *(stage.capitalize() for stage in fit.stages)]
    return captioned(pd.DataFrame(rows, columns=columns), caption)


def forecasts_table(fit: Fit, timescale: Timescale) -> pd.DataFrame:
    """The LPA's times are in weeks, whatever the file's unit."""
    forecasts, timescale = fit.everything, Timescale("weeks", 1) if fit.is_lpa else timescale
    indices = forecasts.culture.tolist()
    columns: dict[str, Any] = {
        "culture": [fit.cultures[i].name for i in indices],
        "use": [culture_use(fit.plan, i) for i in indices],
        timescale.singular: forecasts.time * timescale.factor,
    }
    for stage, counts, expected in zip(
        fit.stages, forecasts.after, forecasts.expected, strict=True
    ):
        columns |= {COLUMNS[stage]: counts, f"{COLUMNS[stage]}_forecast": expected}
    return pd.DataFrame(columns)


def missing_counts_table(fit: Fit) -> pd.DataFrame:
    """One row for each number that was not counted. None of them is an observation."""
    rows = []
    if fit.reconstruction:
        chains, band = fit.reconstruction.chains, fit.reconstruction.band
        rows = [
            [
                fit.cultures[chains.culture[i]].name,
                chains.week[i],
                STAGES[stage].name,
                *band[:, stage, i],
            ]
            for i, stage in np.argwhere(~chains.counted.T)
        ]
    return pd.DataFrame(rows, columns=["culture", "week", "stage", "estimate", "low", "high"])
