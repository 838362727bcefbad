"""What the commands that take a census share: its flags, its questions, and printing."""

import argparse
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from ...data.reader import CHOICES, Record
from ...data.reader.grid import Grid, GridColumn
from ...model.core.options import InputError
from ..fit_report.reading_questions import (
    answer_lines,
    is_asking,
    questions_in_order,
    spelled_description,
    with_answers,
)
from ..fit_report.request import flag, flag_with_value
from ..text.grammar import join_with_and
from ..text.tables import captioned, grid_data

# A terminal would obey these in a user's text.
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_FIRST_CELLS = 3
_LONGEST_CELL = 16


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a CSV, TSV, xlsx, xls or ods file")
    group = parser.add_argument_group("reading")
    for name, help_text in CHOICES.items():
        group.add_argument(flag(name), metavar="X", help=help_text.replace("%", "%%"))


def truncated_table(table: pd.DataFrame, unlisted: int) -> str:
    return format_table(captioned(table, f"… and {unlisted:,} more" if unlisted > 0 else ""))


def _role(column: GridColumn) -> str:
    role = column["role"] or "?"
    return f"{role} ({column['why']})" if column["why"] else role


def _shortened(cell: str) -> str:
    return f"{cell[:_LONGEST_CELL]}…" if len(cell) > _LONGEST_CELL else cell or "–"


def columns_table(sheet: Grid) -> str:
    headers = [row["cells"] for row in sheet["rows"] if row["mark"] == "header"][:3]
    body = [row["cells"] for row in sheet["rows"] if row["mark"] in ("count", "")][:_FIRST_CELLS]
    rows = [
        [
            f"{column['letter']} #{i + 1}",
            " / ".join(dict.fromkeys(cells[i] for cells in headers if cells[i])),
            _role(column),
            " | ".join(_shortened(cells[i]) for cells in body),
        ]
        for i, column in enumerate(sheet["columns"])
    ]
    table = pd.DataFrame(rows, columns=["Column", "Heading", "Role", "First cells"])
    return truncated_table(table, sheet["more_columns"]) if rows else ""


def caution_lines(cautions: Iterable[str]) -> str:
    return "\n".join(f"Caution: {caution}" for caution in cautions)


def description_lines(record: Record) -> str:
    flags = " ".join(spelled_description(record))
    return f"The whole description, as flags to copy and correct:\n{flags}"


def _questions_text(name: str, record: Record, columns: str) -> str:
    """Its first line names the flags that decide, and its last is the description."""
    questions = questions_in_order(record)
    numbered = (
        "\n   ".join([f"{number}. {question}", *answer_lines(record, choice)])
        for number, (choice, question) in enumerate(questions.items(), 1)
    )
    heading = f"{name}: it can be read in more than one way. Check {join_with_and(list(map(flag, questions)))}."
    return "\n\n".join(filter(None, [heading, columns, *numbered, description_lines(record)]))


@contextmanager
def exiting_on_error(flags: argparse.Namespace, *, lists_columns: bool = False) -> Iterator[Record]:
    """An error within ends the command, with a message that gives any flags that would answer it.

    A question comes with the file's columns, unless the command `lists_columns` itself.
    """
    choices = {name: text for name in CHOICES if (text := getattr(flags, name))}
    record = Record(choices, flag_with_value)
    try:
        yield record
    except OSError as error:
        sys.exit(f"Cannot read {flags.file}: {error.strerror}.")
    except InputError as error:
        if is_asking(record):
            columns = "" if lists_columns else columns_table(record.grid)
            sys.exit(_CONTROL.sub(" ", _questions_text(flags.file.name, record, columns)))
        line = f"{flags.file.name}: {with_answers(error, record)}"
        sys.exit(_CONTROL.sub(" ", line).replace("\n", " "))


def write_output(option: str, content: bytes, name: str | Path, source: Path) -> None:
    target = Path(name)
    try:
        if target.exists() and target.samefile(source):
            sys.exit(f"{option} would overwrite {source} itself. Give it another name.")
        target.write_bytes(content)
    except OSError as error:
        sys.exit(f"Cannot write {target}: {error.strerror}.")


def format_table(table: pd.DataFrame) -> str:
    grid = grid_data(table, 5)
    rows = [[" ".join(cell.split()) for cell in row] for row in (grid["columns"], *grid["rows"])]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return "\n".join([*lines, grid["caption"]]).rstrip()


def print_verbatim(text: str) -> None:
    # A Windows console, or a pipe there, may lack some of the characters.
    encoding = sys.stdout.encoding or "utf-8"
    print(_CONTROL.sub(" ", text).encode(encoding, "replace").decode(encoding), flush=True)


def print_paragraphs(*paragraphs: str) -> None:
    if any(paragraphs):
        print_verbatim("\n\n".join(filter(None, paragraphs)).replace("−", "-"))
