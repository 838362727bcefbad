"""A fit in words: its plain sentence, what was fitted, and its part of a methods paragraph."""

from collections.abc import Iterator

import numpy as np

from ...data.census import Census
from ...model.fitting.fit import Fit
from ..text.grammar import count_of, join_with_and
from ..text.numbers import format_number
from .census_notes import count_of_cultures
from .model_choice import model_title
from .options import quoted_rates
from .sections.section import SCALE_NAMES
from .timescale import Timescale

_CLEARLY_LESS = 0.95


def plain_sentence(fit: Fit, census: Census) -> str:
    """How closely it follows the counts. That is no evidence that they are regulated."""
    model = f"{model_title(fit.model.name)} model"
    cultures = count_of_cultures(len(fit.places), census.simulated)
    errors = {
        "beetles" if stage == "totals" else stage: (error, naive)
        for stage, error, naive in zip(fit.stages, *fit.errors(fit.data), strict=True)
        if np.isfinite(error)
    }
    if not errors:
        return f"The {model} was fitted to {cultures}."
    if not any(naive for _, naive in errors.values()):
        return f"The counts of {cultures} never change, so they cannot test the {model}."
    misses = [f"{format_number(error, 2)} {stage}" for stage, (error, _) in errors.items()]
    no_better = [
        stage for stage, (error, naive) in errors.items() if error >= _CLEARLY_LESS * naive
    ]
    verdict = "better than expecting no change"
    if len(no_better) == len(errors):
        is_worse = all(error >= naive for error, naive in errors.values())
        verdict = f"{'no' if is_worse else 'hardly'} {verdict}"
    if 0 < len(no_better) < len(errors):
        verdict += f", except for the {join_with_and(no_better)}"
    return (
        f"Fitted to {cultures}, the {model} typically misses the next count by "
        f"{join_with_and(misses)}, which is {verdict}."
    )


def _scale_phrase(fit: Fit) -> str:
    phrase = f"on the {SCALE_NAMES[fit.scale]} scale"
    if fit.scale == "shifted_log" and fit.plan.scale == "auto":
        return f"{phrase}, because some counts are zero"
    if fit.is_lpa and fit.scale == "log":
        noise = (
            "a full covariance matrix" if fit.has_full_covariance else "a variance for each stage"
        )
        return f"{phrase}, with {noise}"
    return phrase


def description(fit: Fit, census: Census) -> Iterator[str]:
    step, model = Timescale.of(census).duration(fit.step), f"{model_title(fit.model.name)} model"
    where = f"in {count_of_cultures(len(fit.places), census.simulated)}, {_scale_phrase(fit)}"
    transitions = count_of(fit.transitions, "transition")
    if not fit.is_lpa:
        yield (
            f"The {model}, {fit.model.about}, was fitted to {transitions} of the {fit.stages[0]} "
            f"{where}. A transition is a pair of counts {step} apart, which is one step."
        )
        if any(culture.events for culture in fit.fitted):
            yield "It starts from what any intervention left."
        return
    if fit.has_blanks:
        yield (
            f"The {model} was fitted to {count_of(fit.fitted_counts, 'count')} {where}. It steps "
            f"two weeks at a time, so a filter allowed for {count_of(fit.missing_counts, 'missing count')}."
        )
    else:
        yield (
            f"The {model} was fitted to {transitions} {where}. A transition is a pair of censuses "
            "two weeks apart."
        )
    if fit.interventions:
        yield f"The fit allows for {count_of(fit.interventions, 'intervention')}."
        if fit.has_changed_rates:
            yield "A rate that was changed is given as it was before."
        if fit.foregone_counts:
            yield (
                f"It takes as given {count_of(fit.foregone_counts, 'count')} that the model then "
                "puts at zero whatever the rates."
            )


def _estimation_method(fit: Fit) -> Iterator[str]:
    likelihood = "likelihood"
    if fit.scale == "shifted_log":
        likelihood = "quasi-likelihood"
        yield (
            "Counts were taken as exact. A count y with forecast m was fitted as log(y + k), with "
            f"variance s² m/(m + k), and {'each stage’s ' if fit.is_lpa else ''}k was estimated. In "
            "beetles that variance is about s² m (m + k): a part in proportion to the count, as "
            "from chance births and deaths, and a part in proportion to its square."
        )
    else:
        yield "Counts were taken as exact, and the noise as normal on that scale."
    if fit.has_blanks:
        yield (
            f"Rates maximise an approximate {likelihood} from a cubature Kalman filter, given each "
            "culture’s first census. Numbers that were not counted were estimated by the matching "
            "smoother, whose bands take the rates as exact."
        )
    else:
        yield f"Rates maximise the {likelihood} of each census given the one before."
    if fit.is_lpa and fit.interventions:
        yield (
            "Each intervention was applied after that week’s count and before the step, unless the "
            "culture was counted again after it. A changed rate stayed changed."
        )
    if fit.treated_variance is not None:
        yield "Adults had their own death rate and variance where the eating of pupae was imposed."


def _interval_method(fit: Fit) -> Iterator[str]:
    identified = {name: x for name, x in fit.intervals.items() if x.identified}
    freedoms = sorted({x.freedom for x in identified.values() if x.freedom})
    profiled = [name for name, x in identified.items() if not x.among_cultures]
    if freedoms:
        freedom = " to ".join(map(str, sorted({freedoms[0], freedoms[-1]})))
        yield (
            "The culture was the unit of replication: 95% intervals come from a jackknife (CR3) that "
            f"leaves out each culture in turn, by one scoring step, with Student’s t on {freedom} "
            "degrees of freedom. Where cultures differed by more than the model’s noise (Cochran’s "
            "Q, p < 0.05), they also span those of a fit with a random effect in the growth rate."
        )
    if profiled:
        yield (
            f"Too few cultures bear on {quoted_rates(fit, profiled) if freedoms else 'the rates'} to "
            "measure the variation among cultures. There the 95% intervals come from profile "
            "likelihoods, which take the model’s noise to be right and describe these bottles only."
        )
        if fit.has_blanks:
            yield "They are widened where the sandwich variance exceeds the model’s."


def method(fit: Fit) -> Iterator[str]:
    yield from _estimation_method(fit)
    if fit.held:
        yield f"Held at given values: {quoted_rates(fit, fit.held)}."
    yield from _interval_method(fit)
    if fit.selection and fit.selection.interval:
        yield (
            "σ² was fitted to the allele frequencies by least squares, with the genotype rates of "
            "Rael et al. (2009)."
        )
        yield (
            "Its interval is from the same jackknife, which carries the error of the fitted cannibalism."
            if fit.selection.interval.among_cultures
            else "Its interval carries the error of each first frequency and of the fitted "
            "cannibalism, by the delta method, and describes these bottles only."
        )
