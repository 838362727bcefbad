"""The quick answer, and its check."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ....model.analysis.noise import SEED
from ....model.core.options import Query, read_option
from ....model.design.outlook import Outlook
from ....model.design.outlook import outlook as outlook_of
from ....model.design.plan import REFITS, read_design
from ....model.design.trial import Trial, most_refits, trials
from ...charts.figure import Figure, empty_figure
from ...shell.results import Results
from ...text.tables import captioned, grid_data
from . import figures, sentences
from .layout import BY_BOTTLES, CHECK_TABLE, CHECK_VERDICT, RANKING, SUFFICIENT

_LABELS = {"yours": "Yours", "cheapest": "Cheapest"}
_IN_PROSE = {"yours": "your design", "cheapest": "the cheapest design"}


@dataclass
class DesignResults(Results):
    unadoptable: bool | None = None


def quick_results(query: Query) -> Results:
    design, refits = read_design(query), read_option(REFITS, query)
    outlook = outlook_of(design)
    note = "No answer for this design."
    if outlook.identified and outlook.breached:
        can_check = not sentences.check_obstacle(design, refits)
        note = "No quick answer here." + "<br>Check by refitting." * can_check
    charts = dict.fromkeys((BY_BOTTLES.id, SUFFICIENT.id, RANKING.id), empty_figure(note))
    if outlook.answerable:
        charts |= {
            BY_BOTTLES.id: figures.by_bottles(outlook),
            SUFFICIENT.id: figures.sufficient_designs(outlook),
        }
    if design.size and not (outlook.confounded or outlook.explodes or outlook.breached):
        charts[RANKING.id] = figures.disturbance_ranking(outlook)
    texts = {
        "verdict": sentences.verdict(outlook, refits),
        "variation": sentences.variation_note(design),
        "cautions": sentences.cautions(design),
        "plan": sentences.sheets_note(design),
        "assumed": sentences.assumptions(design),
    }
    return DesignResults(charts, texts, unadoptable=outlook.cheapest in (None, design))


def quick_figures(query: Query) -> dict[str, Figure]:
    return quick_results(query).charts


def check_refusal(query: Query) -> str:
    """Why the check cannot start; empty if it can."""
    design, refits = read_design(query), read_option(REFITS, query)
    return sentences.check_obstacle(design, refits) or sentences.obstacle(outlook_of(design))


def _check_table(outlook: Outlook, checks: dict[str, Trial]) -> dict[str, Any]:
    rows = [
        [
            _LABELS[name],
            sentences.format_performance(trial.design, outlook.of(trial.design))
            if outlook.has_figure_for(trial.design)
            else "None",
            sentences.format_trial(trial),
        ]
        for name, trial in checks.items()
    ]
    frame = pd.DataFrame(rows, columns=["Design", "Quick", "By refits"])
    return grid_data(
        captioned(frame, "In brackets: where endless refits would end, with 95% confidence.")
    )


def check_results(query: Query) -> Iterator[Results]:
    design, refits, seed = read_design(query), read_option(REFITS, query), read_option(SEED, query)
    outlook = outlook_of(design)
    cheapest = outlook.cheapest if outlook.cheapest != design else None
    too_large = bool(cheapest and most_refits(cheapest) < refits)
    designs = {"yours": design} | ({"cheapest": cheapest} if cheapest and not too_large else {})
    checks: dict[str, Trial] = {}
    for index, name in enumerate(designs):
        texts = {CHECK_VERDICT: f"Simulating and refitting {_IN_PROSE[name]}…"}
        for trial in trials(designs[name], refits, seed):
            checks[name] = trial
            progress = (index + len(trial.outcomes) / (refits + 1)) / len(designs)
            yield Results({}, texts, {CHECK_TABLE: _check_table(outlook, checks)}, progress)
    verdicts = [
        sentences.check_verdict(_IN_PROSE[name], outlook, trial) for name, trial in checks.items()
    ]
    if too_large:
        verdicts.append("The cheapest design is too large for so many refits.")
    texts = {CHECK_VERDICT: "\n".join(verdicts)}
    yield Results({}, texts, {CHECK_TABLE: _check_table(outlook, checks)})
