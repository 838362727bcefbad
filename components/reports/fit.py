"""A fit in words, tables and JSON."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ...model.fitting.fit import Fit
from ...model.fitting.likelihood import forecast
from ...model.fitting.profiles import Interval
from ...model.maps.life_cycle import STAGES
from ...model.maps.lpa import RATES
from ...model.version import __version__
from .fit_options import ESTIMATED
from .frames import captioned
from .naming import named, plain_symbol

_STAGE_LABELS = [stage.label for stage in STAGES]


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def sentence(fit: Fit, simulated: bool) -> str:
    return (
        f"The LPA model was fitted to {counted(len(fit.likelihood.data), 'transition')} in "
        f"{counted(len(fit.fitted), 'simulated culture' if simulated else 'culture')}, "
        f"{fit.scale_reason}. A transition is a pair of censuses two weeks apart."
    )


def cautions_in_words(fit: Fit) -> str:
    """For the page. The command keeps the rates' names, which its flags take."""
    names = re.compile(rf"\b({'|'.join(ESTIMATED)})\b")
    return names.sub(lambda found: named(ESTIMATED[found[1]]), " ".join(fit.cautions))


def _estimates(fit: Fit) -> dict[str, tuple[float, Interval | None]]:
    found = {name: (value, fit.intervals.get(name)) for name, value in fit.peak.rates.items()}
    if fit.selection:
        found["sigma2"] = fit.selection.sigma2, fit.selection.interval
    return {name: found[name] for name in ESTIMATED if name in found}


def estimates_table(fit: Fit) -> pd.DataFrame:
    rows = []
    for name, (value, ends) in _estimates(fit).items():
        note = (
            "held"
            if name in fit.plan.held
            else "not identified" * bool(ends and not ends.identified)
        )
        rows.append(
            [name, ESTIMATED[name].meaning, value, ends and ends.low, ends and ends.high, note]
        )
    caption = (
        "Our estimates, with 95% profile-likelihood intervals. Log-likelihood of the scaled "
        f"counts: {fit.peak.log_likelihood:.3f}.".replace(" -", " −")
    )
    if fit.selection:
        caption += (
            f" σ² is {'held, and compared with' if 'sigma2' in fit.plan.held else 'by least squares on'} "
            f"{fit.selection.frequencies} frequencies (root mean square error "
            f"{fit.selection.rmse:.2g}). That takes as exact each first "
            "frequency, the cannibalism rates and the 2009 paper’s genotype rates."
        )
    return captioned(
        pd.DataFrame(rows, columns=["Rate", "Meaning", "Estimate", "From", "To", "Note"]), caption
    )


def estimates_on_screen(fit: Fit) -> pd.DataFrame:
    table = estimates_table(fit)
    table["Rate"] = [plain_symbol(ESTIMATED[name]) for name in table["Rate"]]
    return table


def covariance_table(fit: Fit) -> pd.DataFrame:
    rows = [
        [label, *row] for label, row in zip(_STAGE_LABELS, fit.covariance.tolist(), strict=True)
    ]
    caption = (
        "Of the noise on the log scale."
        if fit.likelihood.scale == "log"
        else "Of the noise on the square-root scale, where the stages are taken as independent."
    )
    return captioned(pd.DataFrame(rows, columns=["Covariance", *_STAGE_LABELS]), caption)


def errors_table(fit: Fit) -> pd.DataFrame:
    rows = []
    for label, data in (("Fitted", fit.likelihood.data), ("Kept back", fit.kept_back)):
        if len(data):
            model, naive = fit.errors(data)
            rows += [[f"{label}: the model", *model], [f"{label}: no change", *naive]]
    caption = (
        "Root mean square error two weeks ahead, in beetles. A useful model beats “no change”."
    )
    return captioned(pd.DataFrame(rows, columns=["Forecast", *_STAGE_LABELS]), caption)


def forecasts_table(fit: Fit) -> pd.DataFrame:
    data, plan = fit.everything, fit.plan
    places = data.culture.tolist()
    columns: dict[str, Any] = {
        "culture": [fit.cultures[i].name for i in places],
        "use": [
            "test" if i in plan.tested else "omit" if i in plan.omitted else "fit" for i in places
        ],
        "week": data.week.tolist(),
    }
    for stage, seen, guess in zip(STAGES, data.after, forecast(fit.peak.rates, data), strict=True):
        columns |= {stage.name: seen.tolist(), f"{stage.name}_forecast": guess.tolist()}
    return pd.DataFrame(columns)


def as_json(fit: Fit, simulated: bool) -> dict[str, Any]:
    found, kept_back = _estimates(fit), None
    if len(fit.kept_back):
        rmse = dict(zip("LPA", fit.errors(fit.kept_back)[0].tolist(), strict=True))
        cultures = len(np.unique(fit.kept_back.culture))
        kept_back = {"cultures": cultures, "transitions": len(fit.kept_back), "rmse": rmse}
    return {
        "version": __version__,
        "simulated": simulated,
        "cultures": len(fit.fitted),
        "transitions": len(fit.likelihood.data),
        "scale": fit.likelihood.scale,
        "converged": fit.peak.converged,
        "estimates": {name: found[name][0] for name in RATES},
        "other_estimates": {name: value for name, (value, _) in found.items() if name not in RATES},
        "intervals": {name: [ends.low, ends.high] for name, (_, ends) in found.items() if ends},
        "unidentified": [name for name, (_, ends) in found.items() if ends and not ends.identified],
        "held": [name for name in found if name in fit.plan.held],
        "log_likelihood": fit.peak.log_likelihood,
        "covariance": fit.covariance.tolist(),
        "kept_back": kept_back,
    }
