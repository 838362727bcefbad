"""What to beware of in a fit, as facts."""

from dataclasses import dataclass, replace

from .chains import chains
from .changes import STAGES
from .incomplete import uncounted
from .plan import chosen_cultures
from .result import Fit


@dataclass(frozen=True)
class Caveats:
    uncounted_stages: list[str]
    unidentified: list[str]
    """Rates with no useful interval, other than those that cannot be separated."""
    at_bounds: list[str]
    idle_holds: list[str]
    """Held rates that play no part in this fit."""
    drops_interrupted_steps: bool
    """Whether an event in mid-step kept a step out of the fit."""
    impossible_counts: int
    """Counts above zero of a stage that an event should have left empty."""
    changes_rates: bool
    """Whether an event changes a rate in a fitted culture."""
    too_few_frequencies: bool
    """Whether there are allele frequencies, but too few to estimate σ²."""


def _drops_interrupted_steps(fit: Fit) -> bool:
    included = chosen_cultures(fit.cultures, fit.plan)
    if not (fit.chains and any(culture.events for culture in included)):
        return False
    undisturbed = chains([replace(c, events=()) for c in included], only_complete=fit.too_long)
    return undisturbed.steps > fit.chains.steps


def caveats_of(fit: Fit) -> Caveats:
    steps, is_pending = fit.chains, fit.is_lpa and fit.progress < 1
    applied = {*fit.rates, *(["sigma2"] if fit.selection or is_pending else [])}
    has_frequencies = fit.is_lpa and any(((c.u > 0) & (c.u < 1)).any() for c in fit.fitted)
    unidentified = [name for name, interval in fit.all_intervals.items() if not interval.identified]
    return Caveats(
        uncounted_stages=uncounted(steps) if steps and fit.has_blanks else [],
        unidentified=[name for name in unidentified if name not in fit.inseparable],
        at_bounds=fit.at_bounds,
        idle_holds=[name for name in fit.plan.held if name not in applied],
        drops_interrupted_steps=_drops_interrupted_steps(fit),
        impossible_counts=int((steps.foregone & (steps.counts > 0)).sum()) if steps else 0,
        changes_rates=any(event.name not in STAGES for c in fit.fitted for event in c.events),
        too_few_frequencies=fit.progress == 1 and has_frequencies and not fit.selection,
    )
