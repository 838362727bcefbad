"""`tribolium-lab fit FILE`."""

import argparse
import json

from ...data.census import Census
from ...model.core.options import read_option
from ..fit_report import model_choice
from ..fit_report.census_notes import decisions, reading_notes, reading_warnings
from ..fit_report.document import CensusSource, html_report
from ..fit_report.options import SCALE, WEEKS
from ..fit_report.request import (
    ALL_HOLDS,
    MODEL,
    QUESTIONS,
    REFITS,
    SEED,
    FitRequest,
    fitted_model,
    flag,
    hold_settings,
    json_summary,
    named_cultures,
    read_fit_request,
    with_cultures,
)
from ..fit_report.sections.section import ReportSection
from ..fit_report.tables import rounded
from ..notebook import read_census_file
from . import census_file
from .census_file import caution_lines, format_table, print_paragraphs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--report", metavar="OUT.html", help="write a self-contained report there")
    fit = parser.add_argument_group("fitting")
    fit.add_argument("--model", help=", ".join(MODEL.labels))
    fit.add_argument("--scale", help=", ".join(SCALE.labels))
    fit.add_argument(
        "--hold",
        action="append",
        default=[],
        metavar="RATE=VALUE",
        help=f"any of {', '.join(ALL_HOLDS)}",
    )
    for name, verb in (
        ("only", "fit only"),
        ("omit", "leave out"),
        ("test", "keep back, to test on,"),
    ):
        help_text = f"{verb} a culture or a treatment; repeat it, or list several with commas"
        fit.add_argument(flag(name), action="append", default=[], metavar="NAME", help=help_text)
    for name in ("omit", "test"):
        help_text = f"as --{name}, by the cultures' order in the file"
        fit.add_argument(flag(f"{name}_numbers"), metavar="1-3,7", help=help_text)
    for week in WEEKS:
        fit.add_argument(flag(week.name), metavar="WEEK")
    questions = parser.add_argument_group("further questions")
    questions.add_argument(
        "--compare",
        action="append",
        default=[],
        metavar="RATE[,RATE]",
        help="do the treatments differ in these rates?",
    )
    questions.add_argument("--rank", action="store_true", help="which model do the data support?")
    questions.add_argument("--bootstrap", action="store_true", help="is it cycling or chaotic?")
    for p in (REFITS, SEED):
        questions.add_argument(
            flag(p.name), metavar="N", help=f"of the bootstrap; default: {p.default}"
        )
    census_file.add_arguments(parser)


def _fit_request(census: Census, flags: argparse.Namespace) -> FitRequest:
    query = {name: text for name, text in vars(flags).items() if isinstance(text, str)}
    query |= hold_settings("--hold", dict(text.partition("=")[::2] for text in flags.hold))
    query |= {name: query.get(f"{name}_numbers", "") for name in ("omit", "test")}
    query |= {name: str(int(getattr(flags, name))) for name in ("rank", "bootstrap")}
    query |= {
        "compare": ",".join(flags.compare),
        MODEL.name: read_option(model_choice.MODEL, query),
    }
    indices = (named_cultures(census, flag(k), getattr(flags, k)) for k in ("only", "omit", "test"))
    count = len(census.cultures)
    return with_cultures(read_fit_request(query, count), count, *indices)


def _paragraphs(name: str, section: ReportSection) -> list[str]:
    # The estimates are printed with the names that --hold takes.
    estimates = {k: rounded(table) for k, table in section.files.items() if k == "estimates"}
    return [
        "" if name == "fit" else QUESTIONS[name].title,
        caution_lines(section.warnings),
        section.sentence,
        *map(format_table, {**section.tables, **estimates}.values()),
        section.detail,
        caution_lines(section.cautions),
    ]


def run(flags: argparse.Namespace) -> None:
    with census_file.exiting_on_error(flags) as record:
        census = read_census_file(flags.file, record)
        request = _fit_request(census, flags)
        sections = request.sections(census)
    warnings = reading_warnings(record)
    if flags.report:
        source = CensusSource(
            flags.file.name, record.choices, reading_notes(record), record.cautions, warnings
        )
        page = html_report(census, source, request, sections)
        census_file.write_output("--report", page, flags.report, flags.file)
    model = fitted_model(census, request.plan)
    if flags.json:
        summary = json_summary(model, sections, record)
        reading = {"understood": decisions(record.offers.values()), "notes": record.notes}
        return print_paragraphs(json.dumps(summary | reading, indent=2))
    holds = sections["fit"].summary.get("suggested_holds", {})
    print_paragraphs(
        caution_lines(warnings),
        *(part for name, section in sections.items() for part in _paragraphs(name, section)),
        model.reason,
        "\n".join(reading_notes(record)),
        caution_lines(text for text in record.cautions if text not in warnings),
        "\n".join(f"To use the published value, add --hold {k}={v:g}" for k, v in holds.items()),
        f"The report is in {flags.report}." if flags.report else "",
    )
