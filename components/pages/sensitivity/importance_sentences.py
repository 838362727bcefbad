"""The sentences of What matters most."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ....model.analysis.elasticities import Elasticities, Elasticity
from ....model.analysis.importance import Ranking, rank
from ....model.analysis.sobol import Spread
from ....model.analysis.transient import Kind
from ....model.core.definition import Model
from ....model.core.events import changeable
from ...text.grammar import join_sentences, join_with_and
from ...text.numbers import format_number, format_percentage
from ...text.parameters import parameter_meaning, quoted_parameter

_REASON_BY_KIND = {
    Kind.EXTINCT: "the population dies out",
    Kind.UNBOUNDED: "the population grows without bound",
    Kind.LOST: "our arithmetic cannot follow the run",
    Kind.UNDECIDED: "the run has not settled",
}
_SIGNED_REASON_BY_KIND = _REASON_BY_KIND | {
    Kind.EXTINCT: "the run goes to zero",
    Kind.UNBOUNDED: "the run grows without bound or becomes undefined",
}
_MOST_NAMED = 3


def _quantity_phrase(model: Model, quantity: str) -> str:
    headline, first = (model.variables[i].noun for i in (model.headline, 0))
    return {
        "u": "the + allele’s long-run frequency",
        "mean": f"the long-run mean of {headline}",
        "amplitude": f"the amplitude of {first}",
        "settle": "the time to settle",
    }[quantity]


def with_margin(value: float, margin: float) -> str:
    """Both to the margin's first digit, or its second after a 1, with at most four decimals."""
    decimals = min(max(-math.floor(math.log10(max(margin, 1e-9) / 2)), 0), 4)
    shown = f"{round(value, decimals) + 0.0:.{decimals}f} ± {max(margin, 1e-4):.{decimals}f}"
    return shown.replace("-", "−")


def _listed(model: Model, names: Sequence[str], chosen: Sequence[int]) -> str:
    named = chosen if len(chosen) <= _MOST_NAMED else chosen[: _MOST_NAMED - 1]
    rest = [f"{len(chosen) - len(named)} others"] if len(named) < len(chosen) else []
    return join_with_and([quoted_parameter(model.parameter[names[i]]) for i in named] + rest)


def _why_no_elasticities(model: Model, elasticities: Elasticities, elasticity: Elasticity) -> str:
    reasons = _SIGNED_REASON_BY_KIND if model.is_signed else _REASON_BY_KIND
    if elasticities.kind in reasons and not elasticities.ensemble:
        return reasons[elasticities.kind]
    if np.isnan(elasticity.baseline):
        if elasticities.kind == Kind.POINT:
            return "the run goes to zero, and never comes within 1% of that"
        if elasticity is elasticities.of["settle"]:
            return "the run does not repeat"
        return "runs close to this one do not last"
    if elasticity.is_zero:
        state = "cannot be told from zero" if elasticities.ensemble else "is zero"
        return f"it {state}, and a percentage of zero means nothing"
    return "every nudge changes what the run settles on"


def _leader_sentence(model: Model, elasticities: Elasticities, elasticity: Elasticity) -> str:
    leaders = rank(elasticity.values, elasticity.margins).leaders
    if not leaders and elasticities.ensemble:
        return "No nudge of 1% moves it by clearly more than the sampling error."
    if not leaders or abs(value := elasticity.values[leaders[0]]) < 1e-5:
        return "No nudge of 1% moves it measurably."
    if len(leaders) > 1 and elasticities.ensemble:
        rivals = _listed(model, elasticities.parameters, leaders)
        return f"The strongest responses, to {rivals}, cannot be told apart."
    margin = elasticity.margins[leaders[0]]
    size = with_margin(abs(value), margin) if margin else format_number(abs(value), 2)
    size = (
        f"roughly {format_number(abs(value), 1)}"
        if elasticity.is_rough[leaders[0]]
        else f"about {size}"
    )
    return (
        f"It responds most to {_listed(model, elasticities.parameters, leaders[:1])}: a 1% rise "
        f"{'raises' if value > 0 else 'lowers'} it by {size}%."
    )


def elasticity_sentence(model: Model, quantity: str, elasticities: Elasticities) -> str:
    phrase, elasticity = _quantity_phrase(model, quantity), elasticities.of[quantity]
    is_defined = np.isfinite(elasticity.values)
    if not is_defined.any():
        reason = _why_no_elasticities(model, elasticities, elasticity)
        return f"There are no elasticities of {phrase} here, because {reason}."
    value = format_number(elasticity.baseline, 3 if elasticities.ensemble else 4)
    text = f"Here {phrase} is {value}{' steps' if quantity == 'settle' else ''}."
    text += f" {_leader_sentence(model, elasticities, elasticity)}"
    if missing := int((~is_defined).sum()):
        text += f" That leaves out {missing} of {is_defined.size} parameters, whose nudges give no comparable run."
    if elasticities.ensemble:
        text += (
            f" The run does not repeat, so each figure averages {elasticities.ensemble.runs} runs."
        )
    if rough := [int(i) for i in np.argsort(-np.abs(elasticity.values)) if elasticity.is_rough[i]]:
        text += (
            f" The response to {_listed(model, elasticities.parameters, rough)} is rough: "
            "a nudge of another size gives another figure."
        )
    return text


def elasticity_caption(model: Model, elasticities: Elasticities) -> str:
    signs = "A rise is upwards, and a percentage is of a value’s size, even if it is negative."
    averaging = ""
    if ensemble := elasticities.ensemble:
        averaging = (
            f"Each figure averages {ensemble.runs} runs of {ensemble.effort.measured:,} steps, begun on this "
            "run’s attractor, and ± gives a 95% interval. A faint bar is within twice that of zero, and is "
            "not ranked. A rough response is one that nudges of ±0.5% do not follow."
        )
    return join_sentences(
        "Our results, from nudges of ±1%.",
        signs if model.is_signed else "",
        averaging,
        "Amplitude is highest minus lowest; time to settle counts the steps spent over 1% from the point or "
        "cycle. A dash: the result is zero or undefined, or the nudge "
        + ("gives no comparable run." if ensemble else "changes what the run settles on."),
    )


def _fixed_phrases(model: Model, varied: Mapping[str, object]) -> list[str]:
    """What is not varied. The genotypes' three values of a rate are named once, if all are fixed."""
    rates = changeable(model)
    fixed_rates = [p for p in rates.values() if p.name not in varied]
    partly_varied = {model.parameter[name].meaning for name in varied}
    meanings = [
        parameter_meaning(p) if p.meaning in partly_varied else p.meaning for p in fixed_rates
    ]
    phrases = [f"“{meaning}”" for meaning in dict.fromkeys(meanings)]
    starts = {p.name for p in model.sweepable} - set(rates)
    if starts - set(varied):
        phrases.append(
            "the rest of the starting state" if starts & set(varied) else "the starting state"
        )
    return phrases


def _noise_sentence(spread: Spread, *, has_bars: bool) -> str:
    if not spread.noise_share:
        return "The bars share out that variation, however small it is." if has_bars else ""
    if spread.is_mostly_noise:
        return "Most of that is sampling noise, from runs that do not repeat, and no parameter stands clear of it."
    return join_sentences(
        f"Sampling noise, from runs that do not repeat, makes {format_percentage(spread.noise_share)} "
        "of the variance.",
        "The bars share out the rest, however small it is." if has_bars else "",
    )


def sobol_leaders(model: Model, varied: Sequence[str], ranking: Ranking) -> str:
    """Empty where every share is clear, and one plainly leads."""
    if not ranking.clear:
        return "No share stands clear of its error."
    rivals = _listed(model, varied, ranking.leaders)
    return join_sentences(
        f"The largest shares, of {rivals}, cannot be told apart."
        if len(ranking.leaders) > 1
        else "",
        "Faint bars do not stand clear of their error." if len(ranking.clear) < len(varied) else "",
    )


def sobol_sentence(
    model: Model,
    quantity: str,
    varied: Mapping[str, object],
    spread: Spread,
    unsettled_share: float,
) -> str:
    """The `spread` is over runs drawn evenly from the ranges of the `varied` parameters."""
    phrase = _quantity_phrase(model, quantity)
    if len(varied) == 1:
        scope = f"{quoted_parameter(model.parameter[next(iter(varied))])} over its range"
    elif set(varied) == set(changeable(model)):
        every = "both" if len(varied) == 2 else f"all {len(varied)}"
        scope = f"{every} {'parameters' if model.text else 'rates'} over their ranges"
    else:
        scope = f"{len(varied)} parameters over their ranges"
    fixed = join_with_and(_fixed_phrases(model, varied)) or "nothing"
    text = f"The Sobol indices vary {scope}, and hold {fixed} fixed."
    if spread.undefined_share:
        is_signed = model.is_signed
        cause = (
            "values overflow or have no meaning"
            if is_signed
            else "the population dies out, explodes or cannot be followed"
        )
        return f"{text} In some runs {phrase} is undefined, as {cause}."
    if spread.is_constant:
        value = format_number(spread.central_90[0])
        text += f" In all {spread.runs:,} runs, {phrase} is {value}."
    else:
        low, high = map(format_number, spread.central_90)
        text += (
            f" In all, {phrase} has a standard deviation of {format_number(spread.standard_deviation, 2)}, "
            f"and lies between {low} and {high} in 90% of {spread.runs:,} runs."
        )
        text = join_sentences(text, _noise_sentence(spread, has_bars=len(varied) > 1))
    if unsettled_share:
        text += f" Of the runs, {format_percentage(unsettled_share)} had not settled, and gave their late values."
    return text


def sole_share(spread: Spread) -> str:
    noise = ",<br>but for sampling noise" if spread.noise_share else ""
    return f"Only one parameter is varied,<br>so it has all the variance{noise}."


def why_no_indices(spread: Spread) -> str:
    if spread.undefined_share:
        return f"The result is undefined in {format_percentage(spread.undefined_share)} of runs.<br>Narrow the ranges."
    if spread.is_mostly_noise:
        return "Nothing stands clear of the sampling noise."
    return "The result does not vary over these ranges."
