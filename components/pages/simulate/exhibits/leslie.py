"""The Leslie model: the chapter's Figs. 1 and 2, its equilibrium, and the search for Table 2."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from .....data import experiment
from .....model.core.arithmetic import Array, frozen
from .....model.core.definition import DAYS, Model
from .....model.core.runs import disturbed_run
from .....model.core.scenarios import Scenario
from .....model.maps import leslie, leslie_demography
from .....model.maps.leslie import MODEL, STAGES, TABLE_2, by_stage
from .....model.maps.leslie_demography import Linearised
from ....charts import series
from ....charts.figure import Figure, count_axis, empty_figure, line, make_figure
from ....charts.frame import Chart
from ....charts.jumps import path, with_jumps
from ....charts.stability import unit_circle
from ....text.grammar import join_sentences
from ....text.numbers import format_number
from ....text.parameters import parameter_label
from ....text.shapes import describe_observed, describe_values
from ....text.tables import captioned
from .arrows import arrow, diagram
from .exhibit import Drawing, Exhibit, Simulation, Table, always
from .standard import standard

_LOSSES = {
    "c_el": ("l", "e", "eat {:.0%}", "larvae eat {:.0%} of the eggs"),
    "c_ea": ("a", "e", "eat {:.0%}", "adults eat {:.0%} of the eggs"),
    "c_pa": ("a", "p", "eat {:.0%}", "adults eat {:.0%} of the pupae"),
    "k": ("a", "a", "lay {:.0%} fewer", "crowded adults lay {:.0%} fewer eggs"),
}
_CENSUS_GROUPS = (leslie.SMALL_LARVAE, leslie.LARGE_LARVAE_AND_PUPAE)
_LIFE_CYCLE = (("a", "e", "lay"), ("e", "l", "hatch"), ("l", "p", "pupate"), ("p", "a", "emerge"))


@lru_cache(8)
def _linearised(scenario: Scenario) -> Linearised | None:
    ages = leslie_demography.equilibrium(scenario.values)
    return None if ages is None else Linearised.at(scenario.values, ages)


@lru_cache(8)
def _eigenvalues(scenario: Scenario) -> Array:
    linearised = _linearised(scenario)
    return frozen(linearised.eigenvalues() if linearised else np.empty(0, complex))


def _interactions(simulation: Simulation) -> Figure:
    if (linearised := _linearised(simulation.regime)) is None:
        return empty_figure("No equilibrium at which to measure them")
    shares = leslie.losses(simulation.regime.values, linearised.ages)
    arrows = [
        arrow(*link, helps=True, strength=0.25, legend="Life cycle" if link[0] == "a" else "")
        for link in _LIFE_CYCLE
    ]
    arrows += [
        arrow(
            cause,
            target,
            text.format(shares[name]),
            helps=False,
            strength=shares[name],
            legend="Cannibalism and crowding" if name == "c_pa" else "",
            inside=name == "c_ea",
        )
        for name, (cause, target, text, _) in _LOSSES.items()
    ]
    losses = "; ".join(words.format(shares[name]) for name, (*_, words) in _LOSSES.items())
    return diagram(arrows, f"At the equilibrium, {losses}.")


def _as_counted(simulation: Simulation) -> Figure:
    run = simulation.run
    disturbed = disturbed_run(simulation.scenario) if simulation.scenario.events else None
    ages = disturbed.classes if disturbed else None
    if ages is None:
        ages = leslie.ages_over_time(simulation.scenario.values, len(run.time) - 1)
    after = ages.copy() if disturbed else ages
    for day, classes in disturbed.classes_after.items() if disturbed else ():
        after[day] = classes
    (small_time, small), (large_time, large) = (
        with_jumps(run.time, *(x[: len(run.time), group].sum(axis=1) for x in (ages, after)))
        for group in _CENSUS_GROUPS
    )
    data = [
        line(small_time, small, "larvae", "Small larvae", width=1.1),
        line(large_time, large, "pupae", "Large larvae and pupae", width=1.4, dash="dash"),
        line(*path(run, "A"), "adults", "Adults", width=2.6),
    ]
    if (observed := _controls_by_day(run.time[-1])).week.size:
        data.append(series.observed(observed, "adults", "Observed adults ± SE"))
    y = count_axis("Beetles", [trace["y"] for trace in data], float(run.states[0].sum()))

    def alt() -> str:
        small_counts, large_counts = (
            ages[: len(run.time), group].sum(axis=1) for group in _CENSUS_GROUPS
        )
        return join_sentences(
            "Simulated over time.",
            describe_values(run, "Small larvae", small_counts),
            describe_values(run, "Large larvae and pupae", large_counts),
            describe_values(run, "Adults", run["A"]),
            describe_observed(run, STAGES[-1], observed if observed.week.size else None),
        )

    return series.add_playback_and_census(
        make_figure(data, series.time_axis(DAYS, run.time), y, alt), run, []
    )


@lru_cache(8)
def _controls_by_day(last_day: float) -> experiment.Observed:
    observed = experiment.adults("control").between(0, last_day / 7)
    return replace(observed, week=7 * observed.week)


def _circle(simulation: Simulation) -> Figure:
    eigenvalues = _eigenvalues(simulation.regime)
    return unit_circle(eigenvalues) if eigenvalues.size else empty_figure("No equilibrium")


def _sentence(simulation: Simulation) -> str:
    p, linearised = simulation.regime.values, _linearised(simulation.regime)
    offspring = leslie_demography.lifetime_offspring(p)
    if not offspring:
        return "No eggs are laid, so no culture can last."
    text = (
        f"Without crowding or cannibalism, an egg would leave R₀ = {format_number(offspring)} eggs on "
        f"average, and numbers would come to multiply by {leslie_demography.daily_growth(p):.4f} a day."
    )
    if offspring <= 1:
        return f"{text} That is too few for a culture to last."
    if linearised is None:
        return f"{text} Too little checks that growth: there is no equilibrium below 10¹³ adults."
    stability = (
        "unstable: small disturbances grow into waves"
        if linearised.unstable_directions()
        else "stable: small disturbances fade"
    )
    return f"{text} The equilibrium, with {format_number(by_stage(linearised.ages)[3], 3)} adults, is {stability}."


def _equilibrium(simulation: Simulation) -> pd.DataFrame:
    p, linearised = simulation.regime.values, _linearised(simulation.regime)
    columns = {
        "Quantity": ["R₀", "Growth a day", *(f"{stage.label} at equilibrium" for stage in STAGES)],
        "Ours": [
            leslie_demography.lifetime_offspring(p),
            leslie_demography.daily_growth(p),
            *(by_stage(linearised.ages) if linearised else [None] * 4),
        ],
        "Published, for Table 1": [185.5, 1.140, 430, 134, 10, 88],
    }
    return pd.DataFrame(columns)


def _leading_eigenvalues(simulation: Simulation) -> pd.DataFrame:
    rows = [
        [z.real, z.imag, abs(z), leslie_demography.oscillation_period(z)]
        for z in _eigenvalues(simulation.regime)
        if z.imag >= 0
    ]
    return pd.DataFrame(
        rows[:5], columns=["Real part", "Imaginary part (±)", "Modulus", "Period (days)"]
    )


def _table_2(simulation: Simulation) -> pd.DataFrame:
    p, rows = simulation.regime.values, []
    for rate in (rate for rate in MODEL.parameters if not rate.group):
        bifurcation = leslie_demography.bifurcation_value(p, rate.name)
        rows.append(
            [
                parameter_label(rate),
                p[rate.name],
                bifurcation,
                bifurcation and bifurcation / p[rate.name],
                TABLE_2.get(rate.name),
            ]
        )
    caption = (
        "Each rate is moved alone, by up to 128 times either way, until stability changes; a dash "
        "means that no change was found. The last column holds for the chapter’s own rates."
    )
    return captioned(
        pd.DataFrame(
            rows, columns=["Rate", "Now", "Found by search", "Ratio", "Published, for Table 1"]
        ),
        caption,
    )


def exhibit(model: Model) -> Exhibit:
    circle = Chart(
        "eigenvalues",
        "The equilibrium’s 300 eigenvalues",
        "It is stable when all lie inside the circle. They are found when you let go of a slider.",
    )
    tables = (
        Table("equilibrium", "Growth and equilibrium", _equilibrium),
        Table("leading", "The leading eigenvalues", _leading_eigenvalues, always),
        Table("table-2", "Where stability changes", _table_2, always, wide=True),
    )
    counted = Chart(
        "as-counted",
        "The stages as a census groups them",
        "Lines are the model; open circles are the mean of the four 1980 controls, from day 70.",
    )
    interactions = Chart(
        "interactions",
        "Who eats whom",
        "The shares of eggs and of pupae lost at the equilibrium, whether or not it is stable.",
    )
    drawings = (
        *standard(model).drawings,
        Drawing(counted, _as_counted),
        Drawing(interactions, _interactions),
        Drawing(circle, _circle, slow=always),
    )
    return Exhibit(drawings, _sentence, tables)
