"""Fills a lesson's {placeholders} with what the model computes."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

from propcache.api import cached_property

from ....data import experiment
from ....data.examples import EXAMPLES, TRUTH, example_file
from ....data.reader import Record, read_census
from ....model.analysis.landscape import Peaks, find_peaks
from ....model.analysis.long_run import LongRun, long_run
from ....model.analysis.noise import Noise, ensemble
from ....model.analysis.stability import equilibria
from ....model.core.options import InputError, quoted
from ....model.core.runs import batch_of_one, simulate
from ....model.core.scenarios import Scenario
from ....model.design.outlook import Outlook, outlook
from ....model.design.plan import Design, read_design
from ....model.fitting.fit import Fit, finished_fit
from ....model.maps.invadable import read_invasion_analysis
from ....model.maps.registry import read_scenario
from ...fit_report.options import read_plan
from ...text.numbers import format_number, round_to_interval
from .files import LessonError, Link, Passage


class _DeclinedError(Exception):
    """Design gives no figure. An older release did, so the lesson must still open."""


@dataclass(frozen=True)
class Facts:
    """What can be asked of one link."""

    link: Link

    @cached_property
    def scenario(self) -> Scenario:
        return read_scenario(self.link.query)

    @cached_property
    def attractor(self) -> LongRun:
        return long_run(self.scenario)

    @cached_property
    def peaks(self) -> Peaks:
        if not (self.scenario.model.landscape and self.attractor.period):
            raise LookupError
        return find_peaks(self.scenario, self.attractor.states)

    @cached_property
    def fit(self) -> Fit:
        if self.link.query.get("census") not in EXAMPLES:
            raise LookupError
        cultures = read_census(example_file(self.link.query["census"]), Record()).cultures
        return finished_fit(cultures, read_plan(self.link.query, len(cultures)))

    @cached_property
    def study(self) -> Outlook:
        if self.link.page != "design":
            raise LookupError
        return outlook(read_design(self.link.query))

    @property
    def cheapest(self) -> Design:
        if not self.study.cheapest:
            raise _DeclinedError
        return self.study.cheapest

    def percentage(self, *, power: bool) -> float | None:
        design = self.study.design
        if design.compares != power:
            return None
        if not self.study.answerable:
            raise _DeclinedError
        return 100 * self.study.of(design)

    def column(self, name: str) -> int:
        return self.scenario.model.names.index(name)

    def at(self, name: str, time: str) -> float:
        run = simulate(self.scenario)
        return float(run[name][run.time.tolist().index(float(time))])

    def observed(self, name: str, week: str) -> float:
        observed = {"A": experiment.adults, "u": experiment.allele_frequency}[name](
            self.scenario.preset
        )
        return float(observed.value[observed.week.tolist().index(float(week))])

    def lost(self) -> float:
        noise = Noise.from_query(self.scenario, self.link.query)
        if noise is None:
            raise LookupError
        return 100 * float(ensemble(self.scenario, noise).lost[-1])

    def rounded(self, name: str) -> tuple[str, str, str]:
        """A rate and its limits, as the table of estimates shows them."""
        interval = self.fit.intervals.get(name)
        limits = (interval.low, interval.high) if interval else ()
        return round_to_interval(self.fit.rates[name], *limits)

    def error(self, of_no_change: bool, stage: str) -> float:
        data = self.fit.kept_back if len(self.fit.kept_back) else self.fit.data
        return float(self.fit.errors(data)[of_no_change]["LPA".index(stage)])


PLACEHOLDERS: dict[str, Callable[..., float | None]] = {
    "value NAME": lambda f, name: f.scenario[name],
    "NAME at NUMBER": Facts.at,
    "observed NAME at NUMBER": Facts.observed,
    "mean NAME": lambda f, name: f.attractor.mean[f.column(name)],
    "lowest NAME": lambda f, name: f.attractor.low[f.column(name)],
    "highest NAME": lambda f, name: f.attractor.high[f.column(name)],
    "period": lambda f: f.attractor.period,
    "lyapunov": lambda f: f.attractor.exponent,
    "modulus": lambda f: equilibria(batch_of_one(f.scenario)).modulus[0],
    "peak NUMBER": lambda f, phase: f.peaks.peak_v[int(phase) - 1],
    "height NUMBER": lambda f, phase: f.peaks.peak_fitness[int(phase) - 1],
    "ess": lambda f: best.strategy if (best := read_invasion_analysis(f.link.query).best) else None,
    "lost": Facts.lost,
    "transitions": lambda f: f.fit.transitions,
    "estimate NAME": lambda f, name: f.fit.rates[name],
    "lower NAME": lambda f, name: f.fit.intervals[name].low,
    "upper NAME": lambda f, name: f.fit.intervals[name].high,
    "true NAME": lambda f, name: TRUTH[f.link.query["census"]][name],
    "error NAME": lambda f, stage: f.error(False, stage),
    "naive NAME": lambda f, stage: f.error(True, stage),
    "precision": lambda f: f.percentage(power=False),
    "power": lambda f: f.percentage(power=True),
    "bottles": lambda f: f.study.design.all_bottles,
    "weeks": lambda f: f.study.design.weeks,
    "cheapest bottles": lambda f: f.cheapest.all_bottles,
    "cheapest weeks": lambda f: f.cheapest.weeks,
    "cheapest cost": lambda f: f.cheapest.cost,
}
_ROUNDED_TOGETHER = ("estimate", "lower", "upper")
_PATTERNS = {
    form.replace("NAME", r"(\w+)").replace("NUMBER", r"([1-9][0-9]*|0)"): compute
    for form, compute in PLACEHOLDERS.items()
}


def _filled(line: int, text: str, default_facts: Facts, named_facts: dict[str, Facts]) -> str:
    words, _, digits = " ".join(text.split()).partition(":")
    first, _, rest = words.strip().partition(" ")
    facts, words = (
        (named_facts[first], rest) if first in named_facts else (default_facts, words.strip())
    )
    for pattern, compute in _PATTERNS.items():
        if (match := re.fullmatch(pattern, words)) and re.fullmatch(" ?[1-9]?", digits):
            try:
                value = compute(facts, *match.groups())
            except InputError as error:
                raise LessonError(line, f"{quoted(text)}: {error}") from error
            except _DeclinedError:
                return "[Design gives no figure for this]"
            except (LookupError, ValueError):
                value = None
            if value == -math.inf and words == "lyapunov":
                return "minus infinity"
            if value is None or not math.isfinite(value):
                raise LessonError(line, f"{quoted(text)} has no value in that scenario.")
            if (part := words.split()[0]) in _ROUNDED_TOGETHER and not digits.strip():
                return facts.rounded(match[1])[_ROUNDED_TOGETHER.index(part)]
            return format_number(float(value), int(digits.strip() or 3))
    raise LessonError(
        line, f"{quoted(text)} is not a placeholder. They are: {', '.join(PLACEHOLDERS)}."
    )


def paragraphs(passage: Passage, default_facts: Facts, before: Facts, after: Facts) -> list[str]:
    """`before` and `after` at the start of a placeholder choose the other scenario."""
    text, named_facts = "\n".join(passage.lines), {"before": before, "after": after}

    def fill(match: re.Match[str]) -> str:
        line = passage.line + text.count("\n", 0, match.start())
        if match[1] is None:
            raise LessonError(line, "A brace has no partner.")
        return _filled(line, match[1], default_facts, named_facts)

    filled = re.sub(r"\{([^{}]*)\}|[{}]", fill, text)
    return [" ".join(part.split()) for part in re.split(r"\n\s*\n", filled) if part.strip()]
