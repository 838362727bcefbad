"""When does it matter? Each rate's effect on every census, and every removal's on one outcome."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from dash.development.base_component import Component

from ....model.analysis.outcome import Outcome
from ....model.core.options import Choice, InputError, Option, Parameter, Query, read_option
from ....model.core.scenarios import Scenario
from ...charts.figure import empty_figure
from ...charts.frame import Chart, chart_grid
from ...controls import fields
from ...controls.buttons import download
from ...shell.parts import live_text, row
from ...shell.results import Results
from ...text.events import followed_note
from ...text.grammar import join_sentences
from ...text.parameters import parameter_meaning
from . import effects_over_time_figures as figures
from .analysis import Analysis, Declarations, Settings
from .effects_over_time_sentences import (
    cautions,
    disagreement_sentence,
    rate_sentence,
    removal_sentence,
    variable_phrase,
)

_EFFECTS = Chart(
    "effects",
    "Each parameter’s effect over time",
    "The change that the slope predicts for a 1% rise in that parameter from the start. The strongest are in colour.",
    "wide",
)
_REMOVALS = Chart(
    "removals",
    "Where and when a removal matters",
    "The outcome’s slope, per unit taken away. A tiny removal raises it where blue, and lowers it where orange.",
    "wide low",
)
_MOST_LEADING = 4
_METHOD = (
    "Our results. Both charts show slopes, which hold for small changes. A removal follows that "
    "census’s count and its events, and takes every genotype alike. A rate of zero shows no effect, "
    "since 1% of it is nothing."
)
_SIGNED_METHOD = (
    "Our results. Both charts show slopes, which hold for small changes. A removal lowers one variable "
    "after that step’s events, even below zero, and its effect is for each unit taken away. A rise is "
    "upwards, by 1% of a parameter’s size, so a parameter of zero shows no effect."
)


def _options(scenario: Scenario, query: Query) -> list[Option]:
    model, clock = scenario.model, scenario.model.clock
    first, last = clock.origin + clock.step, clock.time_at(scenario.steps)
    limits = first, clock.origin + model.parameter[clock.length].valid[1]
    is_signed = model.is_signed
    moment = clock.unit if is_signed else "census"
    meaning = f"That {clock.unit}" if is_signed else f"That census’s {clock.unit}"
    when = Parameter("when", "", meaning, last, limits, limits)
    if (read_option(when, query) - clock.origin) % clock.step:
        censuses = ", ".join(f"{time:g}" for time in clock.times(4)[1:])
        raise InputError({"when": f"when must be a {moment}, in {clock.length} {censuses}…"})
    labels = {v.name: v.label for v in model.variables}
    outcomes = {"at": f"Its value at one {moment}", "mean": f"Its mean up to that {moment}"}
    variable = Choice("variable", "Effect on", labels, model.names[model.headline])
    return [variable, Choice("outcome", "The outcome is", outcomes), when]


def _controls(scenario: Scenario, declared: Declarations) -> list[Component]:
    return [
        fields.picker(declared["variable"]),
        fields.picker(declared["outcome"]),
        fields.number_box(declared["when"]),
    ]


def _details() -> list[Component]:
    return [
        live_text("timing-cautions", "caution"),
        live_text("timing-method", "note"),
        row(download("Effects (CSV)", "effects.csv"), download("Removals (CSV)", "removals.csv")),
    ]


def _outcome(scenario: Scenario, settings: Settings) -> Outcome:
    is_mean = settings["outcome"] == "mean"
    return Outcome(scenario, settings["variable"], settings["when"], is_mean)


def _compute(scenario: Scenario, settings: Settings) -> Iterator[Results]:
    outcome, model = _outcome(scenario, settings), scenario.model
    method = {"timing-method": _SIGNED_METHOD if outcome.is_signed else _METHOD}
    if not outcome.step:
        reason = (
            "The values or their effects pass all bounds, or become undefined, in the first step."
            if outcome.is_signed
            else "The population or its effects pass all bounds in the first step."
        )
        charts = {chart.id: empty_figure("Nothing to follow") for chart in (_EFFECTS, _REMOVALS)}
        yield Results(charts, {"verdict": reason, "timing-cautions": ""} | method)
        return
    names = [parameter_meaning(model.parameter[name]) for name in outcome.derivatives.rates]
    curves = dict(zip(names, outcome.effects.T, strict=True))
    leading = [names[index] for index in outcome.leading_rates(_MOST_LEADING)] if names else []
    time = model.clock.times(len(outcome.effects))
    event_times = [float(time[step]) for step in scenario.schedule if step < len(time)]
    stages = [model.variables[i].label for i in model.counts]
    rate, removal = rate_sentence(outcome), removal_sentence(outcome)
    charts = {
        _EFFECTS.id: figures.effects(
            model.clock,
            curves,
            leading,
            variable_phrase(outcome),
            event_times,
            rate,
            "parameters" if outcome.is_signed else "rates",
        )
        if names
        else empty_figure("These equations have no parameters"),
        _REMOVALS.id: figures.removals(
            model.clock,
            stages,
            outcome.removals,
            outcome.best_removal,
            removal,
            "Undefined" if outcome.is_signed else "Too few to remove",
        ),
    }
    verdict = join_sentences(disagreement_sentence(outcome), rate, removal)
    yield Results(charts, {"verdict": verdict, "timing-cautions": cautions(outcome)} | method)


def _effects_table(scenario: Scenario, settings: Settings) -> pd.DataFrame:
    outcome, clock = _outcome(scenario, settings), scenario.model.clock
    count = len(outcome.effects)
    run = {
        clock.unit: clock.times(count),
        outcome.name: outcome.derivatives.states[:count, outcome.index],
    }
    names = (f"effect_{name}" for name in outcome.derivatives.rates)
    return pd.DataFrame(run | dict(zip(names, outcome.effects.T, strict=True)))


def _removals_table(scenario: Scenario, settings: Settings) -> pd.DataFrame:
    outcome, model = _outcome(scenario, settings), scenario.model
    time = model.clock.times(outcome.step + 1).tolist()
    label = f"mean of {outcome.name}" if outcome.is_mean else outcome.name
    rows = [
        [
            time[step],
            model.names[i],
            outcome.derivatives.step_starts[step, i],
            effect,
            label,
            time[-1],
        ]
        for (step, stage), effect in np.ndenumerate(outcome.removals)
        for i in [model.counts[stage]]
    ]
    return pd.DataFrame(
        rows, columns=[model.clock.unit, "stage", "present", "effect", "outcome", "when"]
    )


ANALYSIS = Analysis(
    "When does it matter?",
    "Which parameter, and which removal, would change the outcome most?",
    _options,
    _controls,
    lambda: chart_grid([_EFFECTS, _REMOVALS], "timing"),
    _details,
    _compute,
    {"effects": _effects_table, "removals": _removals_table},
    scenario_to_analyse=lambda scenario: scenario,
    events_note=followed_note,
)
