"""The page's sections: the fit's, and one for each further question."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from dash import Output, dcc, html
from dash.development.base_component import Component

from ...charts.frame import Chart
from ...controls import fields
from ...controls.buttons import button
from ...fit_report.request import COMPARE, QUESTIONS, REFITS, SEED, Question
from ...fit_report.sections.comparison import TREATMENTS
from ...fit_report.sections.section import ReportSection
from ...shell.jobs import job_id
from ...shell.parts import live_table, live_text, row, section
from ...shell.results import Results
from ...text.tables import grid_data

FURTHER_QUESTIONS = {name: question for name, question in QUESTIONS.items() if name != "fit"}
_INVITATIONS = {
    "compare": "Each treatment gets its own value of the rates that you tick, and shares the others.",
    "rank": "Fits each model that suits these counts, and tries it on cultures that were left out.",
    "bootstrap": "Simulates censuses like yours from the fit, refits each, and follows every refit "
    "into the long run.",
}
_START_LABELS = {"rank": "Rank the models", "bootstrap": "Run the refits"}


@dataclass
class SectionResults(Results):
    hidden: dict[str, bool] = field(default_factory=dict)
    """For each slot, by its id."""
    state: str | None = None
    """unasked, running or answered: the style sheet shows what suits each."""


def slot(name: str, child: Component, css_class: str = "") -> Component:
    """Hidden until a section has something for it."""
    return html.Div(
        child, id=f"slot-{name}", className=css_class, hidden=True, disable_n_clicks=True
    )


def chart_slots(charts: Iterable[Chart], css_class: str = "") -> Component:
    slots = [slot(c.id, c.frame(), "" if "short" in c.size else "half") for c in charts]
    return html.Div(slots, className=f"charts {css_class}")


def table_slot(name: str, title: str) -> Component:
    return slot(f"table-{name}", html.Div([html.H3(title), live_table(name)]))


def estimates_slots(chart: Chart, tables: Mapping[str, str]) -> Component:
    """A chart of intervals, beside the tables of its figures."""
    beside = html.Div([table_slot(*table) for table in tables.items()])
    return html.Div([slot(chart.id, chart.frame()), beside], className="estimates")


def _hidden_slots(question: Question, report: ReportSection) -> dict[str, bool]:
    charts = {f"slot-{c.id}": c.id not in report.charts for c in question.charts}
    return charts | {f"slot-table-{name}": name not in report.tables for name in question.tables}


def slot_outputs(question: Question) -> list[Output]:
    return [Output(id, "hidden") for id in _hidden_slots(question, ReportSection(""))]


def section_results(
    question: Question, report: ReportSection, texts: dict[str, str]
) -> SectionResults:
    tables = {name: grid_data(table, 4) for name, table in report.tables.items()}
    hidden = _hidden_slots(question, report)
    return SectionResults(dict(report.charts), texts, tables, report.progress, hidden=hidden)


def section_texts(report: ReportSection) -> dict[str, str]:
    return {
        "warnings": " ".join(report.warnings),
        "answer": report.sentence,
        "cautions": " ".join(report.cautions),
        "detail": report.detail,
    }


def _question_texts(name: str, report: ReportSection) -> dict[str, str]:
    return {f"{name}-{part}": text for part, text in section_texts(report).items()}


def question_results(name: str, report: ReportSection, *, is_asked: bool = True) -> Results:
    texts = _question_texts(name, report)
    state = "unasked" if not is_asked else "running" if report.progress < 1 else "answered"
    return replace(section_results(FURTHER_QUESTIONS[name], report, texts), state=state)


def question_outputs(name: str) -> dict[str, Any]:
    """By name and not by pattern, so that the browser runs these streams beside the fit's."""
    question = FURTHER_QUESTIONS[name]
    targets = {
        "chart": ("figure", [chart.id for chart in question.charts]),
        "text": ("children", list(_question_texts(name, ReportSection("")))),
        "table": ("table", list(question.tables)),
    }
    return {
        **{
            f"{kind}s": [Output({kind: id}, prop, allow_duplicate=True) for id in ids]
            for kind, (prop, ids) in targets.items()
            if ids
        },
        "hidden": slot_outputs(question),
        "progress": Output(f"progress-{name}", "value"),
        "state": Output(f"question-{name}", "data-state"),
    }


def progress_bar(name: str) -> Component:
    label: dict[str, Any] = {"aria-label": "Progress"}
    return html.Progress(
        id=f"progress-{name}", value="0", max="1", className="when-running", **label
    )


def _stop_button(label: str, name: str, state: str) -> Component:
    stop = button(f"{label} {name}", clears=[name], className=f"when-{state}")
    stop.children = label
    return stop


def _answer_slots(question: Question) -> list[Component]:
    if TREATMENTS in question.charts:
        return [estimates_slots(TREATMENTS, question.tables)]
    tables = [table_slot(*table) for table in question.tables.items()]
    return [html.Div(tables, className="tables"), chart_slots(question.charts)]


def question_section(name: str) -> Component:
    question = FURTHER_QUESTIONS[name]
    controls = {
        "compare": [fields.ticks(COMPARE)],
        "bootstrap": [fields.number_box(REFITS), fields.number_box(SEED)],
    }.get(name, [])
    if name in _START_LABELS:
        controls.append(
            button(_START_LABELS[name], sets={name: "1"}, className="primary when-unasked")
        )
    children = [
        html.P(_INVITATIONS[name], className="note"),
        row(
            *controls,
            progress_bar(name),
            _stop_button("Cancel", name, "running"),
            _stop_button("Put away", name, "answered"),
        ),
        live_text(f"{name}-warnings", "caution"),
        live_text(f"{name}-answer", "verdict"),
        live_text(f"{name}-cautions", "caution"),
        *_answer_slots(question),
        live_text(f"{name}-detail"),
        dcc.Store(id=job_id(f"fit-{name}")),
    ]
    state: dict[str, Any] = {"data-state": "unasked"}
    content = section(question.title, *children, kind="question")
    return html.Div(content, id=f"question-{name}", disable_n_clicks=True, **state)
