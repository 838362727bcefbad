"""The Leslie model: growth, equilibrium, eigenvalues, and the search for Table 2."""

from functools import lru_cache

import numpy as np
import pandas as pd

from .....model.analysis import age_structure
from .....model.analysis.age_structure import Linearised
from .....model.arithmetic import Array, frozen
from .....model.definition import Model
from .....model.maps.leslie import MODEL, STAGES, TABLE_2, by_stage
from .....model.scenarios import Scenario
from ....charts.frame import Chart
from ....charts.stability import unit_circle
from ....reports.frames import captioned
from ....reports.numbers import shown as written
from .exhibit import Drawing, Exhibit, Report, Shown, always
from .standard import standard


@lru_cache(8)
def _linearised(scenario: Scenario) -> Linearised | None:
    ages = age_structure.equilibrium(scenario.values)
    return None if ages is None else Linearised.at(scenario.values, ages)


@lru_cache(8)
def _eigenvalues(scenario: Scenario) -> Array:
    found = _linearised(scenario)
    return frozen(found.eigenvalues() if found else np.empty(0, complex))


def _sentence(shown: Shown) -> str:
    p, found = shown.scenario.values, _linearised(shown.scenario)
    offspring = age_structure.lifetime_offspring(p)
    text = (
        f"Uncrowded, a beetle leaves R₀ = {written(offspring)} offspring, and numbers are multiplied "
        f"by {age_structure.daily_growth(p):.4f} a day."
    )
    if found is None:
        return f"{text} {'The culture dies out.' if offspring <= 1 else 'There is no equilibrium.'}"
    fate = "unstable, so the stages oscillate" if found.unstable_directions() else "stable"
    return f"{text} The equilibrium, with {written(by_stage(found.ages)[3], 3)} adults, is {fate}."


def _equilibrium(shown: Shown) -> pd.DataFrame:
    p, found = shown.scenario.values, _linearised(shown.scenario)
    columns = {
        "Quantity": ["R₀", "Growth a day", *(f"{stage.label} at equilibrium" for stage in STAGES)],
        "Ours": [
            age_structure.lifetime_offspring(p),
            age_structure.daily_growth(p),
            *(by_stage(found.ages) if found else [None] * 4),
        ],
        "Published, for Table 1": [185.5, 1.140, 430, 134, 10, 88],
    }
    return pd.DataFrame(columns)


def _leading(shown: Shown) -> pd.DataFrame:
    rows = [
        [z.real, z.imag, abs(z), 2 * np.pi / np.angle(z) if z.imag else None]
        for z in _eigenvalues(shown.scenario)
        if z.imag >= 0
    ]
    return pd.DataFrame(
        rows[:5], columns=["Real part", "Imaginary part (±)", "Modulus", "Period (days)"]
    )


def _table_2(shown: Shown) -> pd.DataFrame:
    p, rows = shown.scenario.values, []
    for rate in (rate for rate in MODEL.parameters if not rate.group):
        found = age_structure.bifurcation_value(p, rate.name)
        rows.append(
            [
                f"{rate.meaning} ({rate.name})",
                p[rate.name],
                found,
                found and found / p[rate.name],
                TABLE_2.get(rate.name),
            ]
        )
    caption = "Each rate is moved alone, by up to 128 times either way, until stability changes."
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
        "It is stable when all lie inside. They are found when you let go.",
    )
    reports = (
        Report("equilibrium", "Growth and equilibrium", _equilibrium),
        Report("leading", "The leading eigenvalues", _leading, always),
        Report("table-2", "Where stability changes", _table_2, always, wide=True),
    )
    eigenvalues = Drawing(
        circle, lambda shown: unit_circle(_eigenvalues(shown.scenario)), slow=always
    )
    return Exhibit((*standard(model).drawings, eigenvalues), _sentence, reports)
