"""A fit as one HTML page to hand in. It needs no network and runs no script."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from html import escape

import pandas as pd
from latex2mathml.converter import convert

from ...data.census import SINGULAR, Census
from ...data.tidy import tidy_frame
from ...model.core.options import Query
from ...model.fitting.fit import Plan
from ...model.version import __version__
from ..charts.figure import Figure
from ..charts.frame import Chart
from ..charts.svg import to_svg
from ..text.grammar import join_sentences
from ..text.tables import captioned, grid_data
from .census_notes import SIMULATED, census_summary, cultures_table
from .figures import diagnostics
from .figures.fit import INTERVALS, LEAD_CHARTS
from .options import treatment_label
from .request import FIT, QUESTIONS, FitRequest, Question, fitted_model
from .sections.comparison import TREATMENTS
from .sections.fit import DIAGNOSTIC_TABLES
from .sections.section import ReportSection, culture_use
from .timescale import Timescale

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_STYLE = """
body { max-width: 52rem; margin: 2rem auto; padding: 0 1rem; color: #1e232b; background: #fff;
  font: 16px/1.45 Charter, Cambria, Georgia, serif; overflow-wrap: break-word; }
h1 { font-size: 28px; line-height: 1.15; margin: 0; }
h2 { font-size: 21px; margin: 1.8em 0 .4em; padding-top: .4em; border-top: 1px solid #d9d5c9; }
h3 { font-size: 16px; margin: 1em 0 .2em; }
h2, h3 { break-after: avoid; }
table, svg, .legend, .note, .caution { font-family: "Segoe UI", Roboto, Arial, sans-serif; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 2px 16px 2px 0; text-align: left; border-bottom: 1px solid #eceae3; }
th { border-color: #868c96; }
.number { text-align: right; }
.cells, .equations { overflow-x: auto; }
.note, .legend { font-size: 12px; color: #4d545f; margin: 4px 0; }
.legend span { margin-right: 10px; display: inline-block; }
.legend svg { vertical-align: middle; margin-right: 4px; }
.caution { background: #fdf1cf; border-left: 3px solid #9c3f14; padding: 4px 10px; font-size: 14px; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(18rem, 1fr)); gap: 0 24px; }
figure { margin: 0; }
figure, tr, pre { break-inside: avoid; }
math { margin: 6px 0; }
pre { background: #f5f2ea; padding: 10px; white-space: pre-wrap; overflow-wrap: anywhere; font-size: 13px; }
summary { cursor: pointer; margin-top: 1em; }
@page { margin: 18mm; }
@media print { body { margin: 0; padding: 0; font-size: 11pt; } details:not([open]) { display: none; } }
"""
_LEADING = (*LEAD_CHARTS, INTERVALS, TREATMENTS)
_MOST_ROWS_UNFOLDED = 200
_USES = {"fit": "offered to the fit", "omit": "left out", "test": "kept back"}


@dataclass(frozen=True)
class CensusSource:
    """Where a census came from, and how it was read."""

    name: str
    choices: Query
    notes: list[str]
    cautions: list[str]
    warnings: list[str]
    """Those of the cautions that must come before any estimate."""


def _elements(texts: Iterable[str], tag: str = "p", css_class: str = "") -> str:
    """An element for each text that is not empty."""
    opening = f'<{tag} class="{css_class}">' if css_class else f"<{tag}>"
    return "".join(f"{opening}{escape(text)}</{tag}>" for text in texts if text)


def _table_html(frame: pd.DataFrame, digits: int = 4) -> str:
    grid = grid_data(frame, digits)
    attributes = [' class="number"' if numeric else "" for numeric in grid["numeric"]]

    def row(cells: list[str], tag: str) -> str:
        pairs = zip(attributes, cells, strict=True)
        return "<tr>" + "".join(f"<{tag}{k}>{escape(str(c))}</{tag}>" for k, c in pairs) + "</tr>"

    head, body = row(grid["columns"], "th"), "\n".join(row(r, "td") for r in grid["rows"])
    table = f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"
    return f'<div class="cells">{table}</div>' + _elements([grid["caption"]], css_class="note")


def _extra_height(chart: Chart, figure: Figure) -> int:
    """A chart of intervals grows with its rows, each of which may have a label above its bar."""
    if chart not in (INTERVALS, TREATMENTS):
        return 0
    low, high = figure.layout["yaxis"]["range"]
    return int(min(42 * (high - low) - 200, 400))


def _figures_html(charts: Iterable[Chart], section: ReportSection) -> str:
    figures = "".join(
        f"<figure>{_elements([chart.title], 'h3')}"
        f"{to_svg(section.charts[chart.id], _extra_height(chart, section.charts[chart.id]))}"
        f"{_elements([chart.caption], 'figcaption', 'note')}</figure>"
        for chart in charts
        if chart.id in section.charts
    )
    return f'<div class="figures">{figures}</div>' if figures else ""


def _section_html(question: Question, section: ReportSection) -> Iterator[str]:
    yield _elements([question.title], "h2")
    if question is not FIT:  # The fit's open the report.
        yield _elements(section.warnings, css_class="caution") + _elements([section.sentence])
    yield _figures_html(_LEADING, section)
    for name, table in section.tables.items():
        if name not in DIAGNOSTIC_TABLES:
            yield _elements([question.tables[name]], "h3") + _table_html(table)
    yield _elements([section.detail]) + _elements(section.cautions, css_class="caution")
    if question is not FIT:
        yield _figures_html((c for c in question.charts if c not in _LEADING), section)


def _diagnostics_html(section: ReportSection) -> Iterator[str]:
    yield "<h2>What the fit leaves unexplained</h2>" + _figures_html(diagnostics.CHARTS, section)
    for name, title in DIAGNOSTIC_TABLES.items():
        yield _elements([title], "h3") + _table_html(section.tables[name])


def _counts_table(census: Census) -> pd.DataFrame:
    """The tidy table, with its times as the file gave them."""
    counts, time, timescale = tidy_frame(census), SINGULAR[census.unit], Timescale.of(census)
    counts[time] = (counts[time] * timescale.factor).round(5)
    return counts.rename(columns={time: timescale.singular})


def _census_html(census: Census, source: CensusSource, plan: Plan) -> Iterator[str]:
    cultures, counts = cultures_table(census), _counts_table(census)
    cultures["Use"] = [_USES[culture_use(plan, i)] for i in range(len(cultures))]
    cultures["Treatment"] = [treatment_label(c.treatment, c.c_pa) for c in census.cultures]
    cautions = (text for text in source.cautions if text not in source.warnings)
    yield "<h2>The data, as read</h2>" + _elements(cautions, css_class="caution")
    yield f"<ul>{_elements(source.notes, 'li')}</ul>" if source.notes else ""
    yield _table_html(cultures)
    caption = "A dash is a count that was not made."
    if census.simulated:
        caption = f"{SIMULATED}. {caption}"
    yield "<details open>" if len(counts) <= _MOST_ROWS_UNFOLDED else "<details>"
    yield f"<summary>Every count ({len(counts):,} rows)</summary>"
    yield _table_html(captioned(counts, caption), 10) + "</details>"


def html_report(
    census: Census, source: CensusSource, request: FitRequest, sections: Mapping[str, ReportSection]
) -> bytes:
    """`sections` has the finished answer to each question of the request, by its name."""
    model = fitted_model(census, request.plan)
    title = f"A fit to {source.name} (simulated)" if census.simulated else f"A fit to {source.name}"
    equations = "".join(convert(line, display="block") for line in model.equations)
    methods = [
        "The counts were simulated, not observed." if census.simulated else "",
        model.reason if request.plan.model == "auto" and model.name != "lpa" else "",
        *(section.method for section in sections.values()),
        f"The analysis used Tribolium Lab {__version__}.",
    ]
    if "bootstrap" in sections:
        seed = f"Seed {request.plan.seed}."
    else:
        seed = f"Seed {request.plan.seed} (only the bootstrap draws on it, and none was run)."
    parts = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"{_elements([title], 'title')}<style>{_STYLE}</style></head><body><main>",
        _elements([title], "h1"),
        _elements([*source.warnings, *sections["fit"].warnings], css_class="caution"),
        _elements([sections["fit"].sentence, f"The file has {census_summary(census)}."]),
        _elements([f"{SIMULATED}." if census.simulated else ""], css_class="caution"),
        _elements([f"The model: {model.title}"], "h2") + _elements([model.reason]),
        f'<div class="equations">{equations}</div>',
        *(
            part
            for name, section in sections.items()
            for part in _section_html(QUESTIONS[name], section)
        ),
        *_diagnostics_html(sections["fit"]),
        "<h2>Methods</h2>" + _elements([join_sentences(*methods)]),
        "<h2>To repeat this</h2>",
        _elements([f"Version {__version__}. {seed}"]),
        _elements(["Save the counts under the name below, and in their folder run:"]),
        _elements([request.command(source.name, source.choices)], "pre"),
        *_census_html(census, source, request.plan),
        "</main></body></html>",
    ]
    return "\n".join(parts).encode("utf-8", "replace")
