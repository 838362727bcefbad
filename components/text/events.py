"""A scenario's events, and the regime that they leave, in plain words."""

import math

from ...model.analysis.event_effects import EventEffects, event_effects, repeats_cut_short
from ...model.core.definition import Clock, Model
from ...model.core.events import GENOTYPES, Event
from ...model.core.scenarios import Scenario
from ...model.maps import genotypes
from .grammar import join_sentences, join_with_and, lower_first
from .numbers import format_number
from .parameters import parameter_noun, parameter_values, quoted_parameter

_GENOTYPE_LABELS = dict(zip(GENOTYPES, genotypes.GENOTYPES.values(), strict=True))


def format_duration(clock: Clock, time: float) -> str:
    return f"{time:g} {clock.unit if time == 1 else clock.length}"


def event_in_words(event: Event, model: Model) -> str:
    clock, variable = model.clock, model.variable.get(event.name)
    if variable:
        target = variable.name if model.text else lower_first(variable.label)
    else:
        target = parameter_noun(model.parameter[event.name])
    change = {
        "set": f"set to {event.value:g}",
        "times": f"× {event.value:g}",
        "add": f"{'−' if event.value < 0 else '+'} {abs(event.value):g}",
    }[event.operation]
    genotype = f" ({_GENOTYPE_LABELS[event.genotype]})" if event.genotype else ""
    if event.every:
        until = f" to {event.until:g}" if math.isfinite(event.until) else ""
        when = (
            f"every {format_duration(clock, event.every)} from {clock.unit} {event.time:g}{until}"
        )
    else:
        when = f"at {clock.unit} {event.time:g}"
    return f"{target} {change}{genotype} {when}"


def _caveats(scenario: Scenario, effects: EventEffects) -> list[str]:
    """Sliders that an event overrides, and events that the run is too short for."""
    model, clock = scenario.model, scenario.model.clock
    sentences = [
        f"An event sets {quoted_parameter(model.parameter[name])}, which overrides its slider from "
        f"{clock.unit} {time:g} on."
        for name, time in effects.overridden_rates.items()
    ]
    if effects.events_past_end:
        end = clock.time_at(scenario.steps)
        sentences.append(
            f"The run ends in {clock.unit} {end:g}, and events after that are left out."
        )
    return sentences


def followed_note(scenario: Scenario) -> str:
    """For an analysis of the run itself."""
    opening = "This follows the run through its events." if scenario.schedule else ""
    return join_sentences(opening, *_caveats(scenario, event_effects(scenario)))


def regime_note(scenario: Scenario, *, restarted: bool = False) -> str:
    """For an analysis of the long run. A `restarted` one has only the starting values to go by."""
    model, effects = scenario.model, event_effects(scenario)
    if effects.last_scheduled is None:
        return join_sentences(*_caveats(scenario, effects))
    stops = "The run stops" if model.text else "The population grows without bound"
    if effects.last_applied is None:
        return f"{stops} before the first event, so this leaves the events out."
    rates = [
        f"{quoted_parameter(model.parameter[name])} at {format_number(value)}"
        for name, value in effects.changed_rates.items()
    ]
    with_rates = f", with {join_with_and(rates)}" if rates else ""
    sentences = [
        f"These results and their files describe what follows the last event, in {model.clock.unit} "
        f"{effects.last_applied:g}: they start from the state that it leaves{with_rates}."
    ]
    if effects.last_applied < effects.last_scheduled:
        sentences.append(f"{stops} before the later events, which are left out.")
    if effects.counts_capped:
        amounts = "Values" if model.text else "Counts"
        sentences.append(f"{amounts} beyond the largest possible start are cut down to it.")
    if restarted and model.genotypes:
        sentences.append(
            "A start cannot hold every genotype, so we take the nearest, two steps on."
        )
    return join_sentences(*sentences, *_caveats(scenario, effects))


def changed_rates_note(scenario: Scenario) -> str:
    """For beside the sliders, which no longer show these rates."""
    if not (rates := event_effects(scenario).changed_rates):
        return ""
    listed = "; ".join(parameter_values(scenario.model, rates))
    return f"Long-run results use the rates after the last intervention: {listed}."


def with_regime_heading(scenario: Scenario, sentence: str) -> str:
    """A sentence about the long run, headed by the regime that it describes."""
    if not scenario.schedule:
        return sentence
    clock = scenario.model.clock
    when = f"{clock.unit} {clock.time_at(max(scenario.schedule)):g}"
    opens_with_a_name = sentence.partition(" ")[0].rstrip(",") in scenario.model.names
    clause = sentence if scenario.model.text and opens_with_a_name else lower_first(sentence)
    if repeats_cut_short(scenario):
        return f"If the interventions stop after {when}: {clause}"
    return f"After the last intervention ({when}): {clause}"
