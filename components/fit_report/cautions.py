"""What to beware of in a fit, in words."""

from collections.abc import Iterator

import numpy as np

from ...model.fitting.caveats import Caveats, caveats_of
from ...model.fitting.fit import Fit
from ...model.fitting.incomplete import PUBLISHED, Confounding
from ...model.fitting.one_stage.counts import Counts
from ...model.fitting.one_stage.pairs import tally
from ...model.fitting.replication import LEAST_CULTURES
from ...model.maps.lpa import SOURCE
from ..text.grammar import count_of
from .options import quoted_rates
from .timescale import Timescale

_CONFOUNDED_BY_MISSING_STAGE = {
    "larvae": "With few or no counts of larvae, {} cannot be separated: only their combinations "
    "matter, so the values shown are one choice of many.",
    "pupae": "With few or no counts of pupae, {} can hardly be separated, and their estimates may be far out.",
    "adults": "With few or no counts of adults, {} can hardly be separated, and their estimates may be far out.",
    "two stages": "With only one stage counted, {} can hardly be separated.",
    "": "These counts can hardly separate {}: a change in one is made up for by another.",
}


def warnings(fit: Fit) -> Iterator[str]:
    """What must be said before any estimate."""
    if not fit.converged:
        yield "The fit has not converged, so do not rely on these estimates."
    # Estimates are shown before their intervals are ready, and need the warning as much.
    if fit.too_few_cultures or len(fit.places) < LEAST_CULTURES:
        bottles = "this bottle" if len(fit.places) == 1 else "these bottles"
        yield (
            f"These figures describe {bottles} only. It takes {LEAST_CULTURES} replicate "
            "cultures to measure how bottles vary, so others may lie well outside the intervals."
        )


def _confounded(fit: Fit, confounding: Confounding) -> str:
    caution = _CONFOUNDED_BY_MISSING_STAGE[confounding.stage].format(
        quoted_rates(fit, confounding.rates)
    )
    if (name := confounding.rates[-1]) not in PUBLISHED or confounding.stage == "two stages":
        return caution
    return (
        f"{caution} Hold one of them: for the cos strain, {quoted_rates(fit, [name])} is published as "
        f"{PUBLISHED[name]:g} ({SOURCE})."
    )


def _of_missing_counts(fit: Fit, caveats: Caveats) -> Iterator[str]:
    yield from (_confounded(fit, confounding) for confounding in fit.confounded)
    if len(caveats.uncounted_stages) > 1:
        yield (
            "A fit to one stage’s counts can mislead even when a rate is held. A model of one "
            "stage is the safer choice."
        )
    elif caveats.uncounted_stages:
        yield (
            f"What this fit says of the {caveats.uncounted_stages[0]} rests on the model, and on "
            "any rate that is held. The intervals do not allow for either being wrong."
        )
    if fit.too_long:
        yield "There are too many censuses to fit through the missing counts, so only complete pairs are fitted."


def _of_events(fit: Fit, caveats: Caveats) -> Iterator[str]:
    if caveats.drops_interrupted_steps:
        yield (
            "The model steps two weeks at a time, so any step with an intervention in its middle "
            "is left out."
        )
    if caveats.impossible_counts:
        yield (
            f"Beetles were found in {caveats.impossible_counts:,} of the counts that, by the model, "
            "an intervention should have left at zero. No rates could give those counts, so they "
            "only start the next step."
        )
    if fit.selection and fit.interventions:
        yield (
            "For σ², beetles that were added or removed are taken to be like the rest, and "
            "frequencies after a change of rate are left out."
            if caveats.changes_rates
            else "For σ², beetles that were added or removed are taken to be like the rest."
        )


def _of_pairs(counts: Counts, timescale: Timescale) -> Iterator[str]:
    step = timescale.duration(counts.step)
    if counts.irregular:
        yield (
            f"Not used as a transition: {count_of(counts.irregular, 'gap')} between counts, longer "
            f"or shorter than {step}. No count was filled in."
        )
    if counts.disturbed:
        yield (
            f"Left out: {count_of(counts.disturbed, 'transition')} that a model of the {counts.count} "
            "alone cannot follow, after an intervention that changed a rate or another stage, left "
            "none or an unknown number, or came between counts."
        )
    if counts.stayed_empty:
        yield f"Left out: {count_of(counts.stayed_empty, 'pair')} of zeros, which any rates would fit."
    if counts.revived:
        yield (
            f"Left out: {count_of(counts.revived, 'rise')} from zero, which a model of one stage "
            "cannot produce. Beetles that were not counted may matter here."
        )
    if idle_count := len(counts.idle_cultures):
        yield f"Left out: {count_of(idle_count, 'culture')} with no transition of the {counts.count}."
    if counts.count == "adults" and any(
        np.isfinite(counts.cultures[i].c_pa) and tally([counts.cultures[i]], "adults")
        for i in counts.places
    ):
        yield "Some cultures had rates imposed by hand, which this model does not allow for."


def _of_rates(fit: Fit, caveats: Caveats) -> Iterator[str]:
    if caveats.unidentified:
        remedy = (
            "or add cultures"
            if fit.is_lpa
            else "try a simpler model, or add cultures of other sizes"
        )
        yield (
            f"These counts cannot identify {quoted_rates(fit, caveats.unidentified)}. Hold such a "
            f"rate at a known value, {remedy}."
        )
    if caveats.at_bounds:
        yield (
            f"At the edge of the possible range: {quoted_rates(fit, caveats.at_bounds)}. The model "
            "may not suit these counts."
        )
    if fit.unreplicated and not fit.too_few_cultures:
        yield (
            f"Fewer than {LEAST_CULTURES} cultures bear on {quoted_rates(fit, fit.unreplicated)}, so "
            "the figures there describe these bottles only."
        )
    if fit.unreplicated and fit.overlaps:
        yield (
            "The transitions overlap in time, so even for these bottles such intervals are probably "
            "too narrow."
        )
    if caveats.idle_holds:
        yield f"Holding {quoted_rates(fit, caveats.idle_holds)} has no effect on these counts."


def _of_lpa_biases(fit: Fit, caveats: Caveats) -> Iterator[str]:
    """No interval allows for these. The sizes are from simulations of the cos strain."""
    affected = [name for name in ("b", "mu_l") if name in fit.free_rates]
    if affected and "larvae" not in caveats.uncounted_stages:
        yield (
            "If some larvae go unfound, no fit can tell: that biases "
            f"{quoted_rates(fit, affected)}, and the intervals do not allow for it."
        )
    if "b" in affected:
        yield (
            "Errors in counting, and differences between bottles, tend to lower "
            f"{quoted_rates(fit, ['b'])}: by about 5% in simulations."
        )
    if affected and fit.scale == "sqrt":
        yield (
            "If the noise grows in proportion to the counts, the square-root scale biases "
            f"{quoted_rates(fit, affected)}: by about 10% in simulations. The automatic scale avoids that."
        )


def _of_one_count_biases(fit: Fit) -> Iterator[str]:
    if fit.is_autocorrelated:
        yield (
            "The residuals depend on earlier ones, as they do with uncounted stages or errors in "
            "counting. The rates may then be biased, which the intervals do not allow for."
        )


def _of_pooling(fit: Fit) -> Iterator[str]:
    if (count := len({culture.treatment for culture in fit.fitted})) > 1:
        yield (
            f"These estimates pool {count:,} treatments. If a rate differs between them, its "
            "estimate may describe none of them: compare the treatments to find out."
        )


def cautions(fit: Fit, timescale: Timescale) -> Iterator[str]:
    """Those that are peculiar to these counts come first."""
    caveats = caveats_of(fit)
    yield from _of_pooling(fit)
    if fit.counts:
        yield from _of_rates(fit, caveats)
        yield from _of_pairs(fit.counts, timescale)
        yield from _of_one_count_biases(fit)
        return
    yield from _of_missing_counts(fit, caveats)
    yield from _of_events(fit, caveats)
    yield from _of_rates(fit, caveats)
    if caveats.too_few_frequencies:
        yield (
            "σ² needs three allele frequencies after a full census with both alleles, and before "
            "any change of rate."
            if fit.interventions
            else "σ² needs three allele frequencies after a full census with both alleles."
        )
    yield from _of_lpa_biases(fit, caveats)
