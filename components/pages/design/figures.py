"""Design's three charts."""

from dataclasses import replace
from typing import Any

import numpy as np

from ....model.design.outlook import Outlook, is_in_range, performance
from ....model.design.plan import MOST_BOTTLES, Design
from ....model.design.validity import LEAST_CENSUSES, WIDEST_PRECISION, least_bottles
from ...charts.bars import bars
from ...charts.figure import (
    Figure,
    axis,
    axis_range,
    empty_figure,
    guide,
    line,
    make_figure,
    points,
)
from ...text.grammar import join_sentences
from ...text.shapes import shape_phrase
from .sentences import size_phrase

_TONES = ("phase-1", "series-5", "muted")


def _goal_title(design: Design) -> str:
    return "Power (%)" if design.compares else "Precision (± % of the rate)"


def _bottles_title(design: Design) -> str:
    return "Bottles of each kind" if design.all_bottles > design.bottles else "Bottles"


def _design_point(x: float, y: float) -> dict[str, Any]:
    return points([x], [y], "accent", "Your design", size=11)


def by_bottles(outlook: Outlook) -> Figure:
    design, censuses = outlook.design, len(outlook.errors)
    needed = outlook.sufficient[-1].bottles if outlook.sufficient else 0
    most_bottles = min(
        max(10 * (int(1.2 * max(design.bottles, needed)) // 10 + 1), 10), MOST_BOTTLES
    )
    curves = []
    lengths = dict.fromkeys(max(censuses // divisor, LEAST_CENSUSES) for divisor in (1, 2, 4))
    for length, tone in zip(lengths, _TONES, strict=False):
        shorter = replace(design, weeks=length * design.interval)
        bottles = np.arange(min(least_bottles(shorter), most_bottles), most_bottles + 1)
        achieved = performance(design, error := outlook.errors[length - 1], bottles)
        shown = is_in_range(design, achieved) & np.isfinite(error)
        if shown.sum() > 1:
            curves.append(
                line(bottles[shown], 100 * achieved[shown], tone, f"{shorter.weeks} weeks")
            )
    goal, predicted = 100 * design.wanted, 100 * outlook.of(design)
    widest = max(2.5 * goal, 1.5 * predicted)
    top = 103 if design.compares else min(widest, 1.05 * max(100 * WIDEST_PRECISION, goal))
    traces = [*curves, guide([0, most_bottles], [goal, goal], "Goal")]
    if outlook.has_figure_for(design):
        traces.append(_design_point(design.bottles, predicted))

    def alt() -> str:
        shapes = [f"In {x['name']}: {shape_phrase(x['x'], x['y'], 'bottle')}." for x in curves]
        yours = (
            [f"With {size_phrase(design)} it is {predicted:.3g}."]
            if outlook.has_figure_for(design)
            else []
        )
        return join_sentences(
            f"{_goal_title(design)} against bottles, up to {most_bottles}.",
            *shapes,
            *yours,
            f"The goal is {goal:.3g}.",
        )

    x = axis(_bottles_title(design), [0, 1.02 * most_bottles])
    return make_figure(traces, x, axis(_goal_title(design), [0, top]), alt)


def sufficient_designs(outlook: Outlook) -> Figure:
    design, cheapest = outlook.design, outlook.cheapest
    if not cheapest:
        return empty_figure(f"Even {MOST_BOTTLES} bottles of each kind<br>do not meet the goal.")
    weeks, bottles, costs = np.array([(x.weeks, x.bottles, x.cost) for x in outlook.sufficient]).T
    hover: dict[str, Any] = {
        "customdata": costs.tolist(),
        "hovertemplate": "%{y} for %{x} weeks: %{customdata} bottle-censuses<extra></extra>",
    }
    traces = [
        line(weeks, bottles, "phase-1", width=1),
        points(weeks, bottles, "phase-1", "Just enough", size=5, **hover),
        points(
            [cheapest.weeks],
            [cheapest.bottles],
            "series-2",
            "Cheapest",
            symbol="diamond-open",
            size=15,
        ),
        _design_point(design.weeks, design.bottles),
    ]

    def alt() -> str:
        return (
            f"The bottles needed as the study lengthens: {shape_phrase(weeks, bottles, 'week')}. "
            f"The cheapest is {size_phrase(cheapest)}."
        )

    # The shortest studies need so many bottles that the rest would look alike.
    visible = bottles[bottles <= 6 * max(cheapest.bottles, design.bottles)]
    limits = [0, axis_range([visible, [design.bottles, 5]], zero=True, pad=0.1)[1]]
    x = axis("Length of the study (weeks)", [0, 1.04 * design.weeks])
    return make_figure(traces, x, axis(_bottles_title(design), limits), alt)


def disturbance_ranking(outlook: Outlook) -> Figure:
    ranked = {
        name: x
        for name, x in outlook.ranking.items()
        if np.isfinite(outlook.disturbed[name]) and is_in_range(outlook.design, x)
    }
    if not ranked:
        return empty_figure("No standard disturbance measures<br>this rate with so few bottles.")
    title = _goal_title(design := outlook.design)
    if design.bottles < (least := least_bottles(design)):
        title += f", with {least * design.kinds} bottles"
    chart = bars(list(ranked), {title: 100 * np.array([list(ranked.values())])}, title)
    chart.data[0] |= {"texttemplate": "%{x:.3r}", "textposition": "auto"}
    chart.layout["xaxis"]["range"][0] = 0
    return chart
