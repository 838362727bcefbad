"""Adds an ensemble of noisy runs to any exhibit whose model declares its kinds of noise."""

import math
from dataclasses import replace
from functools import partial

import pandas as pd
from dash import html
from dash.development.base_component import Component

from .....model import noise
from .....model.definition import Model, Variable
from .....model.noise import Ensemble, Noise
from .....model.options import InputError, Query
from .....model.scenarios import Scenario
from ....charts.figure import Figure
from ....charts.frame import Chart
from ....controls import fields
from ....controls.buttons import download
from ....shell.parts import pair, row
from ..figures import noise as figures
from .exhibit import Drawing, Exhibit, Shown
from .standard import observed_treatment

_QUICK_RUN_STEPS = 60_000
_NOTES = {
    "environmental": "Normal noise on the log scale. For the LPA models the variances are our fit to "
    "the 1980 controls; for any other model, and the correlations, they are our assumption.",
    "demographic": "Normal noise on the square-root scale. We assume variances of ¼, as for Poisson counts.",
    "whole": "Births are Poisson and survival is binomial, from a start rounded to whole beetles.",
}


def _ensemble(shown: Shown) -> Ensemble:
    assert shown.noise
    return noise.ensemble(shown.scenario, shown.noise)


def _is_large(shown: Shown) -> bool:
    assert shown.noise
    return max(shown.noise.values["runs"], 300) * shown.scenario.steps > _QUICK_RUN_STEPS


def _spread(variable: Variable, shown: Shown) -> Figure:
    return figures.spread(shown.run, _ensemble(shown), variable, observed_treatment(shown))


def _sentence(shown: Shown) -> str:
    assert shown.noise
    noisy, runs, clock = _ensemble(shown), shown.noise.values["runs"], shown.scenario.model.clock
    share = noisy.extinct[-1]
    # Wilson's interval, which stays honest at none and at all.
    reach = 1.96 * math.sqrt(share * (1 - share) * runs + 0.9604)
    low, high = (max(share * runs + 1.9208 + sign * reach, 0) / (runs + 3.8416) for sign in (-1, 1))
    text = (
        f"Of {runs:,.0f} simulated runs, {share * runs:,.0f} die out by {clock.unit} {noisy.time[-1]:g}: a "
        f"chance of extinction of {share:.1%} (95% interval {low:.1%} to {high:.1%})."
    )
    if len(noisy.time) <= shown.scenario.steps:
        text += " The runs stop there, as one grows too large."
    if noisy.cycling.size and noisy.cycling[1].min() < -0.3:
        text += " Single runs still cycle"
        text += ", but drift out of phase, which blurs the bands." if noisy.in_step < 0.5 else "."
    return text


def with_noise(exhibit: Exhibit, model: Model) -> Exhibit:
    reading = "Lines are single runs; the shading holds half, and 95%, of all the runs."
    spreads = [
        Drawing(
            Chart(f"noise-{v.name}", f"{v.label}, with noise", reading),
            partial(_spread, v),
            slow=_is_large,
        )
        # Pupae only echo the larvae, so they come last.
        for v in sorted(model.variables, key=lambda v: v.role == "pupae")
    ]
    first = model.variables[0].label.lower()
    cycling = Chart(
        "cycling",
        "Does each run still cycle?",
        f"Measured on {first} within each run: a zigzag means a cycle, in phase or not.",
    )
    extinction = Chart(
        "extinction",
        "The chance of extinction",
        "A run is extinct once it has less than one individual.",
    )
    own = [
        Drawing(
            cycling, lambda shown: figures.cycling(shown.run, _ensemble(shown)), slow=_is_large
        ),
        Drawing(
            extinction,
            lambda shown: figures.extinction(shown.run, _ensemble(shown)),
            slow=_is_large,
        ),
    ]
    return replace(
        exhibit,
        drawings=(*spreads[:3], *own, *spreads[3:], *exhibit.drawings),
        verdict=_sentence,
        slow_verdict=_is_large,
    )


def noise_controls(model: Model, kind: str) -> Component:
    spread = [p.name for k in model.noise for p in noise.covariance_parameters(model, k)]
    parts: list[Component] = [fields.picker(noise.kind_choice(model), clears=dict.fromkeys(spread))]
    if kind != "none":
        own = noise.covariance_parameters(model, kind)
        parts += [
            *([fields.slider(noise.STRENGTH)] if own else []),
            pair(fields.number_box(noise.SEED), fields.number_box(noise.RUNS)),
            row(
                html.Button("New seed", id="new-seed"),
                download("Bands (CSV)", "noise.csv"),
            ),
            *map(fields.number_box, own),
            html.P(
                _NOTES[kind]
                + " The allele follows its equation, without drift." * ("u" in model.names),
                className="note",
            ),
        ]
    return fields.fold("Noise", parts, is_open=kind != "none")


def noise_table(query: Query) -> pd.DataFrame:
    scenario = Scenario.from_query(query)
    chosen, model = Noise.from_query(scenario, query), scenario.model
    if chosen is None:
        raise InputError({"noise": "noise must name a kind of noise for this file."})
    noisy = noise.ensemble(scenario, chosen)
    columns = {model.clock.unit: noisy.time, "extinct": noisy.extinct}
    for i, name in enumerate(model.names):
        columns |= {
            f"{name}_q{100 * q:g}": noisy.bands[j, :, i] for j, q in enumerate(noise.QUANTILES)
        }
        columns |= {f"{name}_run{run + 1}": noisy.paths[:, i, run] for run in range(noise.PATHS)}
    return pd.DataFrame(columns)
