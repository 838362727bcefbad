"""What Design says."""

import math
from dataclasses import replace

from ....model.design.outlook import Outlook, disturbance_week
from ....model.design.plan import MOST_BOTTLES, Design
from ....model.design.trial import Trial, most_refits
from ....model.design.validity import LEAST_CENSUSES, LONGEST_INTERVAL, MOST_VARIATION, Limit
from ....model.design.variation import ASSUMED_PERCENT
from ....model.maps.lpa import MODEL, RATES
from ...text.grammar import count_of, join_with_and
from ...text.numbers import format_number, format_percentage
from ...text.parameters import quoted_parameter

_LIMITS = {
    Limit.ONE_STAGE: "With one stage counted",
    Limit.FEW_CENSUSES: f"With fewer than {LEAST_CENSUSES} censuses after the start",
    Limit.LONG_INTERVAL: f"With censuses more than {LONGEST_INTERVAL} weeks apart",
    Limit.WIDE_VARIATION: f"Where a rate varies by over {MOST_VARIATION:.0%} between bottles",
    Limit.ROUNDING: "Where the noise in many counts is less than a beetle",
    Limit.CORRELATED_NOISE: "Where the stages’ noise is so strongly correlated",
}


def _quoted_rate(name: str) -> str:
    return quoted_parameter(MODEL.parameter[name])


def format_performance(design: Design, value: float) -> str:
    if not math.isfinite(value):
        return "–"
    return format_percentage(value) if design.compares else f"±{format_number(100 * value, 3)}%"


def size_phrase(design: Design) -> str:
    bottles = count_of(design.all_bottles, "bottle")
    if design.all_bottles > design.bottles:
        return f"{bottles} ({design.bottles} of each kind) for {design.weeks} weeks"
    return f"{bottles} for {design.weeks} weeks"


def obstacle(outlook: Outlook) -> str:
    """Why neither the quick answer nor refits can serve; empty if they can."""
    design, rate = outlook.design, _quoted_rate(outlook.design.rate)
    if outlook.identified:
        return ""
    if not design.groups[0][design.rate]:
        return f"The rate {rate} is zero here, and the goal is a percentage of it. Raise it."
    if not design.size:
        return "The two groups have the same rates, so there is no difference to find."
    if outlook.explodes:
        return "These rates and this noise can take a bottle past a billion beetles, which no one could count."
    if outlook.confounded:
        others = join_with_and(
            [_quoted_rate(name) for name in outlook.confounded if name != design.rate]
        )
        return (
            f"No design of this kind can identify {rate}: with only these stages counted, the fit does not "
            f"separate it from {others}. Count more stages, or take other rates as known."
        )
    return (
        f"No number of bottles can identify {rate} in this design: its counts do not depend on that "
        "rate, or other rates could stand in for it. Try other treatments or founders, or more weeks."
    )


def check_obstacle(design: Design, refits: int) -> str:
    """Why a study of this size cannot be checked by refits; empty if it can."""
    if not (most := most_refits(design)):
        return "This study is too large to check by refits. Choose fewer bottles or weeks."
    if refits > most:
        return f"To check a study of this size, refits can be at most {most:,}, not {refits:,}."
    if not design.can_be_fitted:
        return "Your design gives too few counts for a fit, so there is nothing to check."
    if not design.is_replicated:
        return "Your design has too few bottles to judge their variation, so there is nothing to check."
    return ""


def _prediction(outlook: Outlook, refits: int) -> str:
    design, rate = outlook.design, _quoted_rate(outlook.design.rate)
    if not design.is_replicated:
        least = replace(design, bottles=design.least_replicates)
        return (
            "there is too little replication to tell a finding from a bottle’s quirk: "
            f"use at least {least.bottles} bottles{' of each kind' if design.kinds > 1 else ''}"
        )
    if not design.can_be_fitted:
        return "there are too few counts for a fit: add bottles or weeks"
    if not outlook.has_figure_for(design):
        remedy = "" if check_obstacle(design, refits) else "check it by refitting, or "
        return f"the study is too small for a quick answer: {remedy}add bottles"
    predicted = format_performance(design, outlook.of(design))
    if design.compares:
        values = " from ".join(format_number(group[design.rate], 4) for group in design.groups)
        return f"the chance of telling {values} in {rate} is {predicted}"
    return f"expect to measure {rate} to {predicted}"


def verdict(outlook: Outlook, refits: int) -> str:
    if reason := obstacle(outlook):
        return reason
    if outlook.breached:
        remedy = check_obstacle(outlook.design, refits) or (
            "Press “Check by refitting”, after the charts, for a figure from simulated studies."
        )
        return (
            f"{_LIMITS[outlook.breached]}, a quick answer can be far out, so we give none. {remedy}"
        )
    design, cheapest, wanted = outlook.design, outlook.cheapest, f"{100 * outlook.design.wanted:g}%"
    goal = f"a power of {wanted}" if design.compares else f"±{wanted}"
    if cheapest:
        advice = (
            f"Within {design.weeks} weeks, the cheapest way to {goal} is {size_phrase(cheapest)}: "
            f"{cheapest.cost:,} bottle-censuses, against your {design.cost:,}."
        )
    else:
        advice = f"Even {MOST_BOTTLES} bottles of each kind would not reach {goal} in that time."
    return f"With {size_phrase(design)}, {_prediction(outlook, refits)}. {advice}"


def variation_note(design: Design) -> str:
    percents = {name: round(100 * cv, 6) for name, cv in zip(RATES, design.variation, strict=True)}
    assumed = [name for name, percent in percents.items() if percent == ASSUMED_PERCENT]
    if len(assumed) == len(RATES):
        return (
            f"Our assumption: each rate varies by {ASSUMED_PERCENT}% between bottles. "
            "Set your own figures, or bring them from a fit on Your data."
        )
    if design.rate in assumed:
        return f"Our assumption: this rate varies by {ASSUMED_PERCENT}% between bottles."
    note = f"As set here, this rate varies by {percents[design.rate]:g}% between bottles."
    if assumed:
        return (
            f"{note} For {count_of(len(assumed), 'other')}, {ASSUMED_PERCENT}% is our assumption."
        )
    return f"{note} If that comes from a few bottles it is rough, so try a larger one too."


def cautions(design: Design) -> str:
    if any(event.time >= design.weeks for treatment in design.treatments for event in treatment):
        return f"Interventions from week {design.weeks} on are left out: no census follows them."
    return ""


def sheets_note(design: Design) -> str:
    stages = join_with_and([v.label.lower() for v in MODEL.variables if v.name in design.counted])
    return (
        f"The sheets are for your design: {size_phrase(design)}, with {stages} counted every "
        f"{design.interval} weeks."
    )


def assumptions(design: Design) -> str:
    scenario = design.groups[0]
    source = f"the preset “{MODEL.presets[scenario.preset].label}”"
    rates = (
        f"your own, starting from {source}"
        if set(scenario.changes) & set(RATES)
        else f"those of {source}"
    )
    sentences = [
        f"The rates are {rates}. The standard disturbances come after the census of week "
        f"{disturbance_week(design)}, and the halving is repeated at every later one."
    ]
    if design.noise.kind == "demographic":
        sentences.append("With this noise, choose the square-root scale when you fit your counts.")
    return " ".join(sentences)


def format_trial(trial: Trial) -> str:
    estimate = format_performance(trial.design, trial.performance)
    if not all(map(math.isfinite, trial.interval)):
        return estimate
    low, high = (format_number(100 * end, 2) for end in trial.interval)
    return f"{estimate} ({low} to {high})"


def _agreement(trial: Trial, outlook: Outlook) -> str:
    if 2 * trial.failures >= len(trial.outcomes):
        return "at least half the fits fail, so do not rely on it"
    if not outlook.has_figure_for(trial.design):
        figure = format_performance(trial.design, trial.performance)
        return f"the refits give a {'power' if trial.design.compares else 'precision'} of {figure}"
    predicted = outlook.of(trial.design)
    if trial.is_near(predicted):
        return "the refits agree with the quick answer"
    if not trial.differs_from(predicted):
        return "the refits differ from the quick answer, but no more than so few could by chance"
    if trial.is_worse_than(predicted):
        return "the refits disagree with the quick answer, which is too hopeful"
    return "the refits disagree with the quick answer, which is too gloomy"


def check_verdict(design_name: str, outlook: Outlook, trial: Trial) -> str:
    sentences = [f"For {design_name}, {_agreement(trial, outlook)}."]
    if trial.failures:
        sentences.append(
            f"Fits that failed count as finding nothing: {trial.failures} of {len(trial.outcomes)}."
        )
    if trial.undercovers:
        sentences.append(
            f"Only {format_percentage(trial.coverage)} of the 95% intervals hold the true rate, "
            "so they claim too much."
        )
    promised = outlook.has_figure_for(trial.design) and outlook.meets(outlook.of(trial.design))
    if promised and not outlook.meets(trial.performance):
        sentences.append("The refits miss the goal, so leave a margin.")
    return " ".join(sentences)
