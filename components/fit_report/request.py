"""What can be asked of a census, and how a link, the command and a notebook each ask it."""

import math
import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ...data.census import Census
from ...data.reader import CHOICES, Record
from ...model.core.options import (
    Choices,
    InputError,
    Parameter,
    Query,
    Switch,
    number_text,
    quoted,
    read_options,
)
from ...model.fitting.fit import Plan
from ...model.fitting.one_stage.families import FAMILIES, PARAMETERS
from ...model.fitting.regimes import LEAST_REFITS, MOST_REFITS
from ...model.maps import lpa as lpa_map
from ..charts.frame import Chart
from ..text.parameters import parameter_label
from . import model_choice
from .census_notes import lpa_cultures, reading_warnings
from .options import ESTIMATED, HOLDS, SCALE, WEEKS, read_plan, treatment_label
from .sections import bootstrap, comparison, fit, ranking
from .sections.section import ReportSection, final_section

# In a link, `model` is the scenario's, which follows the user from page to page.
MODEL = replace(model_choice.MODEL, name="fit_model")
ALL_HOLDS = HOLDS | {
    # Each model's own limits are checked once it is known.
    name: replace(HOLDS[name], valid=(0, max(p.valid[1], HOLDS[name].valid[1])))
    if name in HOLDS
    else replace(p, name=f"hold_{name}", default=math.nan)
    for name, p in PARAMETERS.items()
}
COMPARE = Choices(
    "compare",
    "Rates that may differ",
    {name: parameter_label(ALL_HOLDS[name]) for name in (*lpa_map.RATES, *PARAMETERS)},
)
REFITS = Parameter(
    "refits", "", "Refits", Plan.refits, (0, 0), (LEAST_REFITS, MOST_REFITS), whole=True
)
SEED = Parameter("seed", "", "Seed", Plan.seed, (0, 100), (0, 2**32 - 1), whole=True)
SWITCHES = (Switch("rank", "Rank the models"), Switch("bootstrap", "Run a bootstrap"))
FIT_SETTINGS = (
    MODEL.name,
    SCALE.name,
    "omit",
    "test",
    *(p.name for p in (*WEEKS, *ALL_HOLDS.values())),
)
"""The settings on which every answer depends."""


@dataclass(frozen=True)
class FittedModel:
    name: str
    title: str
    reason: str
    equations: tuple[str, ...]
    rates: Mapping[str, Parameter]
    """Those that can be held."""
    comparable: Mapping[str, Parameter]


def fitted_model(census: Census, plan: Plan) -> FittedModel:
    if plan.model == "lpa":
        lpa_cultures(census)  # Its refusal says how to mend the reading.
    chosen = model_choice.choose_model(census, plan)
    name, reason = chosen.name, chosen.reason
    if name == "lpa":
        rates = {k: replace(p, valid=HOLDS[k].valid) for k, p in ESTIMATED.items()}
        comparable = {k: rates[k] for k in lpa_map.RATES}
        return FittedModel(name, "LPA", reason, lpa_map.MODEL.equations, rates, comparable)
    family = FAMILIES[name]
    return FittedModel(
        name, family.title, reason, family.equations, family.parameter, family.parameter
    )


SectionStream = Callable[[Census, Plan, int | None], Iterator[ReportSection]]
"""Yields a section as it grows, for the culture of that index. The last has a progress of 1."""


@dataclass(frozen=True)
class Question:
    title: str
    answer: SectionStream
    charts: tuple[Chart, ...]
    tables: Mapping[str, str]
    settings: tuple[str, ...]
    """Those that affect this question alone."""
    files: tuple[str, ...] = ()

    def stream(
        self, census: Census, plan: Plan, culture_index: int | None = None
    ) -> Iterator[ReportSection]:
        """Raises InputError at once if a hold is beyond the model's own limits."""
        rates = fitted_model(census, plan).rates
        for name in plan.held.keys() & rates.keys():
            replace(rates[name], name=f"hold_{name}").read(number_text(plan.held[name]))
        return self.answer(census, plan, culture_index)


def _question(title: str, module: Any, *settings: str) -> Question:
    return Question(title, module.stream, tuple(module.CHARTS), module.TABLES, settings)


FIT = replace(_question("The fit", fit, "culture"), files=("estimates", "forecasts", "unseen"))
QUESTIONS = {
    "fit": FIT,
    "compare": _question("Do my treatments differ?", comparison, COMPARE.name),
    "rank": _question("Which model do the data support?", ranking),
    "bootstrap": _question(
        "Is my population cycling or chaotic?", bootstrap, REFITS.name, SEED.name
    ),
}


def _is_asked(name: str, query: Query) -> bool:
    return name == "fit" or query.get(name, "").strip(" ,") not in ("", "0")


def relevant_settings(name: str, query: Query) -> dict[str, str] | None:
    """The settings that could change a question's answer; None if it has not been asked."""
    if not _is_asked(name, query):
        return None
    return {k: query[k] for k in (*FIT_SETTINGS, *QUESTIONS[name].settings) if k in query}


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def flag_with_value(name: str, value: str) -> str:
    return f"{flag(name)}{'=' if value.startswith('-') else ' '}{shlex.quote(value)}"


def _culture_ranges(indices: Iterable[int]) -> str:
    """As in `1-3,7`."""
    numbers = {index + 1 for index in indices}
    firsts, lasts = (sorted(n for n in numbers if n + step not in numbers) for step in (-1, 1))
    return ",".join(f"{a}-{b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True))


@dataclass(frozen=True)
class FitRequest:
    plan: Plan
    questions: tuple[str, ...]
    """Names in QUESTIONS, starting with the fit."""

    def sections(self, census: Census) -> dict[str, ReportSection]:
        return {
            name: final_section(QUESTIONS[name].stream(census, self.plan))
            for name in self.questions
        }

    def command(self, file: str, choices: Query) -> str:
        """For a POSIX shell. `choices` are the answers with which the file was read."""
        plan, defaults = self.plan, Plan()
        flags = [(name, text) for name, text in choices.items() if text and name in CHOICES]
        flags += [(k, v) for k in ("model", "scale") if (v := getattr(plan, k)) != "auto"]
        flags += [("hold", f"{name}={number_text(value)}") for name, value in plan.held.items()]
        flags += [
            ("omit_numbers", _culture_ranges(plan.omitted)),
            ("test_numbers", _culture_ranges(plan.tested)),
        ]
        weeks = ((p.name, getattr(plan, p.name)) for p in WEEKS)
        flags += [(name, number_text(time)) for name, time in weeks if math.isfinite(time)]
        flags += [("compare", ",".join(plan.compare))]
        if "bootstrap" in self.questions or plan.seed != defaults.seed:
            flags += [("refits", str(plan.refits)), ("seed", str(plan.seed))]
        arguments = [
            shlex.quote(f"./{file}" if file.startswith("-") else file),
            *(flag_with_value(name, text) for name, text in flags if text),
            *(flag(switch.name) for switch in SWITCHES if switch.name in self.questions),
        ]
        return f"tribolium-lab fit {' '.join(arguments)}"


def read_fit_request(query: Query, culture_count: int) -> FitRequest:
    values = read_options([MODEL, COMPARE, REFITS, SEED, *SWITCHES, *ALL_HOLDS.values()], query)
    unheld = {name: text for name, text in query.items() if not name.startswith("hold_")}
    plan = replace(
        read_plan(unheld, culture_count),
        held={name: values[p.name] for name, p in ALL_HOLDS.items() if p.name in query},
        model=values[MODEL.name],
        compare=values[COMPARE.name],
        refits=values[REFITS.name],
        seed=values[SEED.name],
    )
    return FitRequest(plan, tuple(name for name in QUESTIONS if _is_asked(name, query)))


def named_cultures(census: Census, option: str, texts: Iterable[str]) -> frozenset[int]:
    """The indices of the cultures that have these names or treatments."""

    def matching(name: str) -> set[int]:
        folded = name.strip().casefold()
        labels = (
            (c.name, c.treatment, treatment_label(c.treatment, c.c_pa)) for c in census.cultures
        )
        return {
            i for i, texts in enumerate(labels) if folded and folded in map(str.casefold, texts)
        }

    names = [name for text in texts for name in ([text] if matching(text) else text.split(","))]
    if unknown := [name for name in names if not matching(name)]:
        problem = f"{option}: no culture or treatment is called {quoted(unknown[0])}."
        raise InputError({"census": problem})
    return frozenset().union(*map(matching, names))


def with_cultures(
    request: FitRequest,
    culture_count: int,
    only: frozenset[int],
    omit: frozenset[int],
    test: frozenset[int],
) -> FitRequest:
    plan = request.plan
    tested = plan.tested | test
    omitted = plan.omitted | omit | (set(range(culture_count)) - only if only else set())
    return replace(request, plan=replace(plan, omitted=omitted - tested, tested=tested))


def hold_settings(option: str, holds: Mapping[str, str]) -> dict[str, str]:
    if unknown := [name for name in holds if name not in ALL_HOLDS]:
        problem = f"{option} takes {', '.join(ALL_HOLDS)}; not {quoted(unknown[0])}."
        raise InputError({"census": problem})
    return {ALL_HOLDS[name].name: value for name, value in holds.items()}


def json_summary(
    model: FittedModel, sections: Mapping[str, ReportSection], record: Record
) -> dict[str, Any]:
    """For JSON. A further question adds keys and cautions, and never changes the fit's figures."""
    summary: dict[str, Any] = {"model": model.name, "model_reason": model.reason}
    for section in sections.values():
        summary |= {key: value for key, value in section.summary.items() if key not in summary}
    warnings = reading_warnings(record)
    warnings += [text for section in sections.values() for text in section.warnings]
    cautions = [text for section in sections.values() for text in section.cautions]
    everything = dict.fromkeys([*warnings, *record.cautions, *cautions])
    return summary | {"warnings": warnings, "cautions": list(everything)}
