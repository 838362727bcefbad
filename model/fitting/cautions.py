"""What to beware of in a fit. Rates go by their names in links, which a page puts into words."""

from dataclasses import replace
from typing import TYPE_CHECKING

from ..maps.lpa import SOURCE
from .chains import chains
from .changes import STAGES
from .incomplete import PUBLISHED, uncounted
from .likelihood import bounds

if TYPE_CHECKING:
    from .result import Fit

_WHY = {
    "larvae": "With few or no counts of larvae, {} cannot be separated: only their combinations "
    "matter, so the values shown are one choice of many.",
    "pupae": "With few or no counts of pupae, {} can hardly be separated, and their estimates may be far out.",
    "adults": "With few or no counts of adults, {} can hardly be separated, and their estimates may be far out.",
    "two stages": "With only one stage counted, {} can hardly be separated.",
    "": "These counts can hardly separate {}: a change in one is made up for by another.",
}


def _of_blanks(fit: "Fit") -> list[str]:
    said = []
    for tangle in fit.tangles:
        said.append(_WHY[tangle.stage].format(", ".join(tangle.rates)))
        if (name := tangle.rates[-1]) in PUBLISHED and tangle.stage != "two stages":
            said[-1] += (
                f" Hold one of them: for the cos strain, {name} is published as "
                f"{PUBLISHED[name]:g} ({SOURCE})."
            )
    absent = uncounted(fit.summit.space.chains) if fit.summit else []
    if len(absent) > 1:
        said.append(
            "A fit to one stage’s counts can mislead even when a rate is held. A model of one "
            "stage is the safer choice."
        )
    elif absent:
        said.append(
            f"What this fit says of the {absent[0]} rests on the model, and on any rate that is "
            "held. The intervals do not allow for either being wrong."
        )
    if fit.too_long:
        said.append(
            "There are too many censuses to fit through the missing counts, so only complete pairs are fitted."
        )
    return said


def _of_interventions(fit: "Fit") -> list[str]:
    chosen = [c for i, c in enumerate(fit.cultures) if i not in fit.plan.omitted | fit.plan.tested]
    if not any(culture.events for culture in chosen):
        return []
    said, unbroken = [], chains([replace(c, events=()) for c in chosen], only_complete=fit.too_long)
    if unbroken.steps > fit.used.steps:
        said.append(
            "The model steps two weeks at a time, so any step with an intervention in its middle "
            "is left out."
        )
    if surprises := int((fit.used.foregone & (fit.used.counts > 0)).sum()):
        said.append(
            f"Beetles were found in {surprises:,} of the counts that, by the model, an intervention "
            "should have left at zero. No rates could give those counts, so they only start the "
            "next step."
        )
    if fit.selection and fit.interventions:
        lasting = any(event.name not in STAGES for c in fit.fitted for event in c.events)
        said.append(
            "For σ², beetles that were added or removed are taken to be like the rest"
            + ", and frequencies after a change of rate are left out" * lasting
            + "."
        )
    return said


def cautions(fit: "Fit") -> list[str]:
    said = []
    if not fit.peak.converged:
        said.append("The fit has not converged, so do not rely on these estimates.")
    said += _of_blanks(fit) + _of_interventions(fit)
    intervals = {**fit.intervals, "sigma2": fit.selection and fit.selection.interval}
    loose = [name for name, ends in intervals.items() if ends and not ends.identified]
    if unknown := [name for name in loose if name not in fit.inseparable]:
        said.append(
            f"These counts cannot identify {', '.join(unknown)}. Hold such a rate at a known "
            "value, or add cultures."
        )
    if stuck := [k for k in fit.peak.errors if fit.peak.rates[k] in bounds(k)]:
        said.append(
            f"At the edge of the possible range: {', '.join(stuck)}. The model may not suit "
            "these counts."
        )
    if fit.overlaps:
        said.append(
            "Counts are paired two weeks apart, so the transitions overlap in time, and the "
            "intervals are probably too narrow."
        )
    applied = {*fit.peak.rates, *(["sigma2"] if fit.selection or fit.progress < 1 else [])}
    if idle := [name for name in fit.plan.held if name not in applied]:
        said.append(f"Holding {', '.join(idle)} has no effect on these counts.")
    frequencies = any(((c.u > 0) & (c.u < 1)).any() for c in fit.fitted)
    if fit.progress == 1 and frequencies and not fit.selection:
        said.append(
            "σ² needs three allele frequencies after a full census with both alleles"
            + ", and before any change of rate" * bool(fit.interventions)
            + "."
        )
    return said
