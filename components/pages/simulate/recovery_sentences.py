"""Whether a run recovers from its events, in plain words."""

from ....model.analysis.event_effects import event_effects, means_during_repeats, repeats_cut_short
from ....model.analysis.long_run import LongRun
from ....model.analysis.recovery import NEAR_COUNT, NEAR_FREQUENCY, RecoveryKind, recovery
from ....model.core.definition import Clock
from ....model.core.runs import simulate
from ....model.core.scenarios import Scenario
from ...text.attractors import long_run_clause
from ...text.events import format_duration
from ...text.grammar import join_sentences
from ...text.numbers import format_number


def _when(clock: Clock, step: int) -> str:
    return f"{clock.unit} {clock.time_at(step):g}"


def _during_repeats(scenario: Scenario) -> str:
    if (means := means_during_repeats(scenario)) is None:
        return ""
    model = scenario.model
    return (
        f"While the repeats last ({'' if model.text else 'censuses of '}{model.clock.length} {means.first_time:g} to "
        f"{means.last_time:g}), the mean for {model.variables[model.headline].noun} is "
        f"{format_number(means.disturbed, 3)}, against {format_number(means.undisturbed, 3)} undisturbed."
    )


def _afterwards(scenario: Scenario, attractors: tuple[LongRun, LongRun] | None) -> str:
    model, clock, last = scenario.model, scenario.model.clock, max(scenario.schedule)
    outcome = recovery(scenario, attractors)
    allele = f" (and + within {NEAR_FREQUENCY})" if model.has_allele else ""
    near = f"within {NEAR_COUNT:.0%} of the undisturbed run’s{allele}"
    end = _when(clock, min(len(simulate(s).time) for s in (scenario, scenario.undisturbed)) - 1)
    time = format_duration(clock, clock.step * outcome.steps)
    otherwise = f"Undisturbed, {long_run_clause(attractors[1])}." if attractors else ""
    why = "with the changed rates " if event_effects(scenario).changed_rates else ""
    subject, census, count = "population", "census", "count"
    emptied, doomed = "The population has died out: none are left", "the population dies out"
    if model.text:
        subject, census, count = "run", "step", "variable"
        emptied, doomed = "Every variable is zero", "the run goes to zero"
    return {
        RecoveryKind.UNSEEN: f"No {census} follows the last intervention, so no recovery can be seen.",
        RecoveryKind.EMPTIED: f"{emptied} after {_when(clock, last)}.",
        RecoveryKind.DOOMED: f"No lasting recovery: {why}{doomed}. {otherwise}",
        RecoveryKind.ELSEWHERE: (
            f"No lasting recovery: {why}the {subject} goes to another attractor (long-run "
            f"pattern). {otherwise}"
        ),
        RecoveryKind.OUT_OF_PHASE: (
            f"The {subject} returns to the same cycle, but in another phase: it ends up {time} "
            "behind the undisturbed run."
        ),
        RecoveryKind.NEVER_FAR: f"There is little to recover from: at every {census}, each {count} is {near}.",
        RecoveryKind.RECOVERED: (
            f"Recovery took {time} from the last intervention: from "
            f"{_when(clock, last + outcome.steps)} to the end, every {count} is {near}."
        ),
        RecoveryKind.JUST_BACK: f"By {end} every {count} is {near}, but it is too soon to call that recovery.",
        RecoveryKind.NOT_YET: f"It has not recovered by {end}: that needs every {count} {near}.",
    }[outcome.kind]


def recovery_sentence(scenario: Scenario, attractors: tuple[LongRun, LongRun] | None) -> str:
    """`attractors` are the disturbed and the undisturbed one, for a model that has them."""
    if not scenario.schedule:
        return ""
    during = _during_repeats(scenario)
    if during and repeats_cut_short(scenario):
        return during
    return join_sentences(during, _afterwards(scenario, attractors))
