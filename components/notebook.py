"""The functions that `tribolium_lab` itself offers to a notebook. Nothing here imports Dash."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ..data import reader
from ..data.census import MOST_BYTES, Census
from ..data.tidy import SIMULATED_TITLE, tidy_frame
from ..model.core.options import InputError, read_option
from .fit_report import model_choice
from .fit_report.census_notes import SIMULATED, reading_notes
from .fit_report.reading_questions import (
    NAMING_COLUMNS,
    answer_lines,
    is_asking,
    questions_in_order,
    spelled_description,
    with_answers,
)
from .fit_report.request import (
    MODEL,
    fitted_model,
    hold_settings,
    json_summary,
    named_cultures,
    read_fit_request,
    with_cultures,
)

Answer = str | float | Iterable[object] | None


class CensusReading(NamedTuple):
    table: pd.DataFrame
    """A row for each census of each culture."""
    notes: list[str]
    """What was decided on the way. Those that could change a result come first, as "Caution: …"."""


class CensusFit(NamedTuple):
    tables: dict[str, pd.DataFrame]
    """`estimates` and `forecasts`, and those of each further question."""
    summary: dict[str, Any]
    """The results that `tribolium-lab fit --json` prints."""
    notes: list[str]
    """Cautions first, then the results in words, and how the census was read."""


def read_census_file(path: Path, record: reader.Record) -> Census:
    with path.open("rb") as file:
        return reader.read_census(file.read(MOST_BYTES + 1), record, path.name)


def _choice_text(name: str, answer: Answer) -> str:
    if isinstance(answer, str) or not isinstance(answer, Iterable):
        return str(answer)
    if name not in NAMING_COLUMNS:
        raise TypeError(f"{name} takes one value. Only the keywords that name columns take a list.")
    return "+".join(map(str, answer)) or "none"


def _questions_error(error: InputError, record: reader.Record) -> InputError:
    """`problems` keeps only the open questions. The last is followed by the description."""
    texts = {
        name: f"{question} {', '.join(answer_lines(record, name)).removesuffix('.')}."
        for name, question in questions_in_order(record).items()
    }
    problems = {name: "\n" * bool(i) + texts.pop(name) for i, name in enumerate(error.problems)}
    keywords = ", ".join(spelled_description(record))
    ending = [*texts.values(), "The whole description, as keywords to copy and correct:", keywords]
    problems[next(reversed(problems))] += "\n" + "\n".join(ending)
    return InputError(problems)


@contextmanager
def _explaining_errors(answers: Mapping[str, Answer]) -> Iterator[reader.Record]:
    """A question that arises within is raised with the keyword arguments that answer it."""
    if unknown := [name for name in answers if name not in reader.CHOICES]:
        raise TypeError(f"{unknown[0]!r} is none of the keywords: {', '.join(reader.CHOICES)}.")
    choices = {name: _choice_text(name, x) for name, x in answers.items() if x is not None}
    record = reader.Record(choices, lambda name, value: f"{name}={value!r}")
    try:
        yield record
    except InputError as error:
        raise (_questions_error if is_asking(record) else with_answers)(error, record) from None


def _caution_notes(cautions: Iterable[str]) -> list[str]:
    return [f"Caution: {caution}" for caution in cautions]


def _census_notes(census: Census, record: reader.Record) -> list[str]:
    notes = reading_notes(record)
    return [f"{SIMULATED}.", *notes] if census.simulated else notes


def read_census(path: str | PathLike[str], **answers: Answer) -> CensusReading:
    """Reads a lab's census from a text file or a workbook, as a tidy table with notes.

    The keywords are the reading flags of `tribolium-lab read`, such as `sheet="Counts"`,
    `header_row=2` or `culture_column=["shelf", "#3"]`. A file that can be read in two ways raises
    `InputError`, whose message has every question, and the whole description as keywords.
    """
    with _explaining_errors(answers) as record:
        census = read_census_file(Path(path).expanduser(), record)
    census_table = tidy_frame(census)
    census_table.attrs["simulated"] = census.simulated
    return CensusReading(
        census_table, _caution_notes(record.cautions) + _census_notes(census, record)
    )


def _seems_headless(data: bytes, record: reader.Record) -> bool:
    """Whether headings such as a frame's 0, 1, 2 would pass for a row of counts."""
    trial = reader.Record(record.choices)
    with suppress(InputError):
        reader.read_census(data, trial)
    return trial.description.get("header_row") == "none"


def _read_source(source: str | PathLike[str] | pd.DataFrame, record: reader.Record) -> Census:
    """A frame is read as a file is, so any layout works. An index counts only if it has a name."""
    if not isinstance(source, pd.DataFrame):
        return read_census_file(Path(source).expanduser(), record)
    text = source.to_csv(index=any(source.index.names), lineterminator="\n")
    if source.attrs.get("simulated"):
        text = f"{SIMULATED_TITLE}\n{text}"
    # Numbers are written here with a point, so 1.234 is never a thousand and more.
    record.choices = {"decimal": "point", **record.choices}
    data = text.encode("utf-8-sig")
    if not all(isinstance(heading, str) for heading in source.columns) and _seems_headless(
        data, record
    ):
        record.choices = {
            "header_row": "2" if source.attrs.get("simulated") else "1",
            **record.choices,
        }
    return reader.read_census(data, record, "DataFrame")


def _as_list(names: str | Iterable[object]) -> list[str]:
    return [str(name) for name in ([names] if isinstance(names, str | int) else names)]


def fit_census(
    census: str | PathLike[str] | pd.DataFrame,
    *,
    model: str = "auto",
    scale: str = "auto",
    hold: Mapping[str, float] | None = None,
    only: str | Iterable[str] = (),
    omit: str | Iterable[str] = (),
    test: str | Iterable[str] = (),
    first_week: float | None = None,
    last_week: float | None = None,
    compare: str | Iterable[str] = (),
    rank: bool = False,
    bootstrap: bool = False,
    refits: int | None = None,
    seed: int | None = None,
    **answers: Answer,
) -> CensusFit:
    """Fits a model to a census file or a DataFrame, as `tribolium-lab fit` does.

    The keywords are that command's flags, as in `hold={"mu_l": 0.5}` or `compare=["b", "mu_a"]`;
    any others are those of `read_census`. Raises `InputError` if it cannot be read or fitted.
    """
    numbers = {"first_week": first_week, "last_week": last_week, "refits": refits, "seed": seed}
    query = {name: str(value) for name, value in numbers.items() if value is not None}
    query |= hold_settings("hold", {name: str(x) for name, x in (hold or {}).items()})
    query |= {"scale": scale, MODEL.name: read_option(model_choice.MODEL, {"model": model})}
    query |= {"compare": ",".join(_as_list(compare))}
    query |= {"rank": str(int(rank)), "bootstrap": str(int(bootstrap))}
    with _explaining_errors(answers) as record:
        parsed = _read_source(census, record)
        uses, count = {"only": only, "omit": omit, "test": test}, len(parsed.cultures)
        indices = (named_cultures(parsed, use, _as_list(names)) for use, names in uses.items())
        request = with_cultures(read_fit_request(query, count), count, *indices)
        sections = request.sections(parsed)
    fitted = fitted_model(parsed, request.plan)
    summary, tables = json_summary(fitted, sections, record), dict[str, pd.DataFrame]()
    for section in sections.values():
        tables |= {**section.tables, **section.files}
    notes = [
        *_caution_notes(summary["cautions"]),
        *(text for s in sections.values() for text in (s.sentence, s.detail) if text),
        fitted.reason,
        *_census_notes(parsed, record),
    ]
    return CensusFit(tables, summary, notes)
