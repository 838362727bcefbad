"""A fit's sections, as the page shows them and as files. These run in a helper."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from dash.development.base_component import Component

from ....data.census import Census
from ....data.examples import EXAMPLES, example_file
from ....data.reader import Record, read_census
from ....data.reader.choices import TIME_UNIT, UNIT_WEEKS
from ....model.core.options import Choice, InputError, Query, number_text
from ....model.fitting.fit import Plan
from ...charts.figure import Figure
from ...controls.buttons import button
from ...fit_report.census_notes import decision_notes
from ...fit_report.document import CensusSource, html_report
from ...fit_report.figures.fit import INTERVALS
from ...fit_report.request import (
    ALL_HOLDS,
    FIT,
    QUESTIONS,
    fitted_model,
    read_fit_request,
)
from ...fit_report.sections.section import ReportSection, final_section, throttled
from ...fit_report.timescale import Timescale
from ...shell.comparison import compared
from ...shell.results import Results
from ...text.parameters import parameter_label, quoted_parameter
from ...text.tables import csv_bytes
from . import links, questions
from .reading.form import StoredFile
from .saving import download


@dataclass
class FitResults(questions.SectionResults):
    unfitted: bool | None = None
    carry: list[Component] | None = None
    offer: list[Component] | None = None
    culture: str | None = None
    comparable: list[list[str]] | None = None
    treatments: str | None = None
    b_label: str | None = None
    time_label: str | None = None
    first_conversion: dict[str, Any] | None = None
    last_conversion: dict[str, Any] | None = None


@dataclass
class ReportResults(Results):
    file: dict[str, Any] | None = None
    state: str | None = None
    problem: str | None = None


def _error_text(error: InputError) -> str:
    if UNIT_WEEKS.name in error.problems:
        return f"{error} Choose the {UNIT_WEEKS.meaning.lower()} above."
    return str(error)


def _culture_index(census: Census, query: Query) -> int | None:
    return {str(i + 1): i for i in range(len(census.cultures))}.get(query.get("culture", ""))


def _hold_buttons(section: ReportSection) -> list[Component]:
    return [
        button(
            f"Hold {quoted_parameter(ALL_HOLDS[name])} at its published value, {value:g}",
            sets={ALL_HOLDS[name].name: number_text(value)},
            className="primary",
        )
        for name, value in section.summary.get("suggested_holds", {}).items()
    ]


def _texts(section: ReportSection, model_reason: str = "") -> dict[str, str]:
    texts = questions.section_texts(section)
    return {"verdict": texts.pop("answer"), "why-model": model_reason} | texts


def unfitted(reason: str, controls: FitResults | None = None) -> FitResults:
    texts = _texts(ReportSection(reason))
    return replace(controls or FitResults(), texts=texts, unfitted=True, offer=[])


@cache
def _example_census(name: str) -> Census:
    return read_census(example_file(name), Record())


def example_plan(query: Query) -> Plan | None:
    """The fit that a link asks for, if it names a simulated census."""
    if query.get("census") not in EXAMPLES:
        return None
    return read_fit_request(query, len(_example_census(query["census"]).cultures)).plan


def _example_figures(query: Query) -> dict[str, Figure]:
    """Only a simulated census is compared, since the figures are cached."""
    plan = example_plan(query)
    if plan is None:
        return {}
    census = _example_census(query["census"])
    index = _culture_index(census, query)
    index = links.first_fitted_index(census, plan) if index is None else index
    section = final_section(FIT.stream(census, plan, index))
    # Each fit gives the rows of that chart their own scales, so two cannot share it.
    return {name: figure for name, figure in section.charts.items() if name != INTERVALS.id}


def fit_results(query: Query, stored_census: Any) -> Iterator[Results]:
    controls = FitResults()
    try:
        census = Census.from_dict(stored_census)
        plan = read_fit_request(query, len(census.cultures)).plan
        model, timescale = fitted_model(census, plan), Timescale.of(census)
        # A hold that is set stays in sight, so that it can be taken off.
        holdable = {*model.rates, *plan.held}
        controls = FitResults(
            hidden={f"slot-{p.name}": rate not in holdable for rate, p in ALL_HOLDS.items()},
            comparable=[[name, parameter_label(p)] for name, p in model.comparable.items()],
            b_label=model.rates.get("b", ALL_HOLDS["b"]).meaning,
            time_label=f"From {timescale.singular}",
            first_conversion={"factor": timescale.factor, "rounding": "floor"},
            last_conversion={"factor": timescale.factor, "rounding": "ceil"},
            treatments="untreated" if len(census.treatments) < 2 else "",
        )
        culture_index = _culture_index(census, query)
        culture_index = (
            links.first_fitted_index(census, plan) if culture_index is None else culture_index
        )
        for section in throttled(FIT.stream(census, plan, culture_index)):
            texts = _texts(section, model.reason)
            results = questions.section_results(FIT, section, texts)
            hidden_buttons = {f"slot-save-{name}": name not in section.files for name in FIT.files}
            yield replace(
                controls,
                charts=compared(results, query, _example_figures).charts,
                texts=texts,
                tables=results.tables,
                progress=results.progress,
                hidden=controls.hidden | results.hidden | hidden_buttons,
                unfitted=False,
                culture=str(culture_index + 1),
                offer=_hold_buttons(section),
                carry=links.fit_links(census, section.fit, culture_index) if section.fit else [],
            )
    except InputError as error:
        # A setting at fault is marked at its control, and the fit then runs without it.
        if error.problems.keys() <= query.keys():
            raise
        yield unfitted(_error_text(error), controls)


def further_results(query: Query, stored_census: Any, name: str) -> Iterator[Results]:
    try:
        census = Census.from_dict(stored_census)
        plan = read_fit_request(query, len(census.cultures)).plan
        for section in throttled(QUESTIONS[name].stream(census, plan, None)):
            yield questions.question_results(name, section)
    except InputError as error:
        yield questions.question_results(name, ReportSection(_error_text(error)))


def fit_file(name: str, query: Query, stored_census: Any) -> bytes:
    census = Census.from_dict(stored_census)
    plan = read_fit_request(query, len(census.cultures)).plan
    return csv_bytes(final_section(FIT.stream(census, plan, None)).files[name])


def _source(stored: StoredFile) -> CensusSource:
    reading, name = stored["reading"], stored["name"]
    offers = (
        Choice(offer["name"], offer["meaning"], dict(offer["labels"]), initial=offer["used"])
        for offer in reading["offers"]
    )
    return CensusSource(
        f"simulated-{name}.csv" if stored.get("link") in EXAMPLES else name,
        stored.get("choices") or {},
        decision_notes(offers) + reading["notes"],
        reading["cautions"],
        [text for name, text in reading.get("doubts", {}).items() if name == TIME_UNIT.name],
    )


def report_results(query: Query, stored: StoredFile) -> Iterator[Results]:
    name = "fit"
    try:
        census = Census.from_dict(stored["reading"]["census"])
        request, sections = read_fit_request(query, len(census.cultures)), {}
        for index, name in enumerate(request.questions):
            culture_index = _culture_index(census, query) if name == "fit" else None
            for section in throttled(QUESTIONS[name].stream(census, request.plan, culture_index)):
                sections[name] = section
                yield Results(progress=(index + section.progress) / len(request.questions))
    except InputError as error:
        title = f"“{QUESTIONS[name].title}”"
        yield ReportResults(
            problem=f"No report was written: {title} has no answer. {_error_text(error)}"
        )
        return
    page = html_report(census, _source(stored), request, sections)
    file = download(page, "report.html", "text/html", simulated=census.simulated)
    yield ReportResults(file=file)
