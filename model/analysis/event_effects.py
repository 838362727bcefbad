"""What a scenario's events come to: when they end, what they change, and what is left out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import chain

from ..core.arithmetic import Array
from ..core.definition import Model
from ..core.events import changeable
from ..core.runs import disturbed_run, regime, simulate
from ..core.scenarios import Scenario


@dataclass(frozen=True)
class EventEffects:
    """The defaults describe a scenario without events."""

    last_scheduled: float | None = None
    """The time of the last event within the run's length."""
    last_applied: float | None = None
    """The same, unless the population overflows first. The regime begins here."""
    changed_rates: Mapping[str, float] = field(default_factory=dict)
    """The parameters that the regime has at other values than the scenario."""
    overridden_rates: Mapping[str, float] = field(default_factory=dict)
    """The parameters that an event sets, each with the first time that one does."""
    counts_capped: bool = False
    """Whether the regime starts from smaller counts than the last event left."""
    events_past_end: bool = False
    """Whether an event's time, or the span of its repeats, reaches beyond the run."""


def repeats_cut_short(scenario: Scenario) -> bool:
    """Whether an event that has begun to repeat would come again after the run."""
    end = scenario.model.clock.time_at(scenario.steps)
    repeating = [event for event in scenario.events if event.every and event.time <= end]
    return any(e.time + e.every * ((end - e.time) // e.every + 1) <= e.until for e in repeating)


def event_effects(scenario: Scenario) -> EventEffects:
    if not scenario.events:
        return EventEffects()
    model, clock, schedule = scenario.model, scenario.model.clock, scenario.schedule
    end = clock.time_at(scenario.steps)
    if not schedule:
        return EventEffects(events_past_end=True)
    rates, final = changeable(model), regime(scenario)
    overridden: dict[str, float] = {}
    for event in chain.from_iterable(schedule.values()):
        if event.operation == "set" and event.name in rates:
            overridden.setdefault(event.name, event.time)
    states_after = disturbed_run(scenario).after
    last = max(states_after, default=None)
    return EventEffects(
        last_scheduled=clock.time_at(max(schedule)),
        last_applied=None if last is None else clock.time_at(last),
        changed_rates={name: final[name] for name in rates if final[name] != scenario[name]},
        overridden_rates=overridden,
        counts_capped=last is not None and _exceeds_any_start(model, states_after[last]),
        events_past_end=any(e.time > end or (e.every and e.until > end) for e in scenario.events),
    )


def regime_start(scenario: Scenario) -> float:
    """When the regime begins: at the last event that the run reaches, or else at the start."""
    time = event_effects(scenario).last_applied
    return scenario.model.clock.origin if time is None else time


def _exceeds_any_start(model: Model, state: Array) -> bool:
    # Negated, so that a NaN counts as too large.
    return not all(state[i] <= model.parameter[f"{model.names[i]}0"].valid[1] for i in model.counts)


@dataclass(frozen=True)
class MeansDuringRepeats:
    first_time: float
    last_time: float
    disturbed: float
    undisturbed: float


def means_during_repeats(scenario: Scenario) -> MeansDuringRepeats | None:
    """The headline variable's mean over the censuses that follow a repeating event.

    None unless the event comes at least twice, and at least two censuses follow its first time.
    """
    model = scenario.model
    steps = [step for step, events in scenario.schedule.items() if any(e.every for e in events)]
    disturbed, undisturbed = (
        simulate(each).states[:, model.headline] for each in (scenario, scenario.undisturbed)
    )
    if (
        len(steps) < 2
        or (end := min(steps[-1] + 2, len(disturbed), len(undisturbed))) < steps[0] + 3
    ):
        return None
    censuses = slice(steps[0] + 1, end)
    times = model.clock.times(end)[censuses]
    return MeansDuringRepeats(
        times[0], times[-1], disturbed[censuses].mean(), undisturbed[censuses].mean()
    )
