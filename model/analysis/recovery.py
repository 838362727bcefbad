"""Whether a disturbed run rejoins its undisturbed self, and where it goes if not."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from ..core.arithmetic import Array
from ..core.definition import Model
from ..core.runs import batch_of_one, disturbed_run, simulate
from ..core.scenarios import Scenario
from .long_run import LongRun
from .transient import Kind

NEAR_COUNT = 0.05
"""A share of the undisturbed count at the same census."""
NEAR_FREQUENCY = 0.01
_CONFIRMING_CENSUSES = 3
"""Censuses at the end that must all be near: one could be a crossing."""
_HORIZONS = (256, 2048, 20_000)
_ON_THE_CYCLE = 1e-4
_PERTURBATION = 1e-12


class RecoveryKind(Enum):
    UNSEEN = auto()
    """No census follows the last event."""
    EMPTIED = auto()
    """The last event leaves nobody."""
    DOOMED = auto()
    """It dies out later."""
    ELSEWHERE = auto()
    """It reaches another attractor."""
    OUT_OF_PHASE = auto()
    """It returns to the same cycle, but lags."""
    NEVER_FAR = auto()
    RECOVERED = auto()
    JUST_BACK = auto()
    """It is near at the end, but for too few censuses to be sure."""
    NOT_YET = auto()


@dataclass(frozen=True)
class Recovery:
    kind: RecoveryKind
    steps: int = 0
    """From the last event to recovery; or how far the cycle lags."""


def _near(model: Model, states: Array, others: Array) -> Array:
    is_count = np.array([variable.is_count for variable in model.variables])
    # A variable that changes sign passes zero, where no share of its value would be near.
    swings = (others.min(axis=0) < 0) & (others.max(axis=0) > 0)
    size = np.where(
        swings, np.maximum(np.abs(others), np.median(np.abs(others), axis=0)), np.abs(others)
    )
    tolerance = np.where(is_count, NEAR_COUNT * size, NEAR_FREQUENCY)
    return np.asarray((np.abs(states - others) <= tolerance).all(axis=-1))


def _lags_that_match(attractor: LongRun, undisturbed: LongRun) -> list[int]:
    """The shifts in phase at which two cycles agree."""
    period, undisturbed_period = len(attractor.states), len(undisturbed.states)
    steps, model = np.arange(np.lcm(period, undisturbed_period)), attractor.scenario.model
    return [
        lag
        for lag in range(undisturbed_period)
        if _near(
            model,
            attractor.states[steps % period],
            undisturbed.states[(steps - lag) % undisturbed_period],
        ).all()
    ]


def _attractors_differ(attractor: LongRun, undisturbed: LongRun) -> bool:
    if attractor.period and undisturbed.period:
        return not _lags_that_match(attractor, undisturbed)
    kinds = {attractor.kind, undisturbed.kind}
    return len(kinds) > 1 and not kinds & {Kind.UNDECIDED, Kind.LOST}


def _reproducible_orbit(scenario: Scenario, steps: int) -> Array | None:
    """From the last event. None if a chaotic transient leaves the phase to rounding errors."""
    batch, visible = batch_of_one(scenario), len(scenario.model.names)
    perturbed = batch.start()
    perturbed[scenario.model.counts] *= 1 - _PERTURBATION
    run, twin = (batch.record(x, steps)[:, :visible, 0] for x in (batch.start(), perturbed))
    return run if np.abs(run - twin).max() < _ON_THE_CYCLE * np.abs(run).max() else None


def _phase_lag(scenario: Scenario, period: int) -> int:
    """How many steps the run ends up behind on the same cycle; 0 if none, or if unknown."""
    model, last = scenario.model, max(scenario.schedule)
    for steps in (steps + 2 * period for steps in _HORIZONS):
        states = _reproducible_orbit(scenario, steps)
        undisturbed = _reproducible_orbit(scenario.undisturbed, last + steps)
        if states is None or undisturbed is None:
            break
        states, undisturbed = states[-period:], undisturbed[-period:]
        gaps = [np.abs(states - np.roll(undisturbed, lag, axis=0)).max() for lag in range(period)]
        if min(gaps) < _ON_THE_CYCLE * np.ptp(undisturbed, axis=0).max():
            return 0 if _near(model, states, undisturbed).all() else int(np.argmin(gaps))
    return 0


def _lasting_change(
    scenario: Scenario, attractor: LongRun, undisturbed: LongRun
) -> Recovery | None:
    if _attractors_differ(attractor, undisturbed):
        return Recovery(
            RecoveryKind.DOOMED if attractor.kind == Kind.EXTINCT else RecoveryKind.ELSEWHERE
        )
    if attractor.kind == Kind.CYCLE and attractor.period and attractor.period == undisturbed.period:
        lag = _phase_lag(scenario, attractor.period)
        return Recovery(RecoveryKind.OUT_OF_PHASE, lag) if lag else None
    return None


def recovery(scenario: Scenario, attractors: tuple[LongRun, LongRun] | None) -> Recovery:
    """For a scenario with events in its run. `attractors` are those with and without the events."""
    model, last = scenario.model, max(scenario.schedule)
    states, undisturbed_states = simulate(scenario).states, simulate(scenario.undisturbed).states
    censuses = min(len(states), len(undisturbed_states))
    if censuses <= last + 1:
        return Recovery(RecoveryKind.UNSEEN)
    if (
        not model.is_signed
        and not disturbed_run(scenario).after[last][model.counts].any()
        and undisturbed_states[-1, model.counts].any()
    ):
        return Recovery(RecoveryKind.EMPTIED)
    if attractors and (lasting_change := _lasting_change(scenario, *attractors)):
        return lasting_change
    far = np.flatnonzero(~_near(model, states[:censuses], undisturbed_states[:censuses]))
    if not far.size:
        return Recovery(RecoveryKind.NEVER_FAR)
    first_near = max(int(far[-1]), last) + 1
    if first_near + _CONFIRMING_CENSUSES <= censuses:
        return Recovery(RecoveryKind.RECOVERED, first_near - last)
    return Recovery(RecoveryKind.JUST_BACK if first_near < censuses else RecoveryKind.NOT_YET)
