"""`tribolium-lab read FILE`."""

import argparse
from pathlib import Path

from ...data.tidy import tidy_csv
from ...model.core.options import InputError
from ..fit_report.census_notes import SIMULATED, census_summary, cultures_table, reading_notes
from ..notebook import read_census_file
from . import census_file
from .census_file import (
    caution_lines,
    columns_table,
    description_lines,
    print_paragraphs,
    print_verbatim,
    truncated_table,
)

_MOST_LISTED = 50


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--tidy", type=Path, metavar="OUT.csv", help="write the tidy table there")
    census_file.add_arguments(parser)


def run(flags: argparse.Namespace) -> None:
    with census_file.exiting_on_error(flags, lists_columns=True) as record:
        try:
            census = read_census_file(flags.file, record)
        except InputError:
            # An answer may need the columns' numbers.
            print_paragraphs(columns_table(record.grid))
            raise
    if flags.tidy:
        census_file.write_output("--tidy", tidy_csv(census), flags.tidy, flags.file)
    heading = f"{flags.file.name}: {census_summary(census)}."
    print_paragraphs(
        f"{heading} {SIMULATED}." if census.simulated else heading,
        columns_table(record.grid),
        truncated_table(
            cultures_table(census).head(_MOST_LISTED), len(census.cultures) - _MOST_LISTED
        ),
        "\n".join(reading_notes(record)),
        caution_lines(record.cautions),
        f"The tidy table is in {flags.tidy}." if flags.tidy else "",
    )
    print_verbatim(f"\n{description_lines(record)}")
