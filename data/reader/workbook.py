"""xlsx workbooks."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import coordinate_to_tuple

from ...model.options import InputError, number_text
from ..census import MOST_ROWS
from .record import refusal
from .sheets import HEADER_WITHIN, MOST_COLUMNS, Row, Sheet, Stored, too_many_rows

MOST_UNPACKED_BYTES = 100 * 2**20
MOST_SHEETS = 100
UNCALCULATED = "=(formula)"
NO_SAVED_RESULT = "has no saved result; open the workbook in a spreadsheet and save it"
# The library gives these as empty cells, which would pass for missing counts.
_FORMULA_WITHOUT_VALUE = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)


@contextmanager
def _damage_named() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:  # A damaged archive can fail almost anywhere in the library.
        problem = "This file is damaged, or is not an xlsx workbook. Save it again as xlsx or CSV."
        raise refusal(problem) from error


def _text(value: object) -> str:
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(number_text(value))
    return "" if value is None else str(value).strip()


def _filled_rows(sheet: Any, uncalculated: dict[int, list[int]]) -> Iterator[Row]:
    sheet.reset_dimensions()  # Many programs write them wrongly.
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells = [_text(value) for value in values[:MOST_COLUMNS]]
        for column in uncalculated.get(number, ()):
            cells[column - 1 : column] = [UNCALCULATED]
        if any(cells):
            yield number, cells
        if number > 2**20:
            raise too_many_rows()


def _all_rows(archive: zipfile.ZipFile, sheet: Any) -> Iterator[Row]:
    with _damage_named():
        xml = archive.read(sheet._worksheet_path)
        # Counting in the raw XML refuses in a moment what would take many seconds to parse.
        filled = sum(b"</v>" in row or b"</is>" in row for row in xml.split(b"</row>", 2**20))
        if filled > MOST_ROWS + HEADER_WITHIN:
            raise too_many_rows()
        uncalculated: dict[int, list[int]] = {}
        for cell in _FORMULA_WITHOUT_VALUE.findall(xml) if b"<f" in xml else ():
            number, column = coordinate_to_tuple(cell.decode())
            uncalculated.setdefault(number, []).append(column)
        return iter(list(_filled_rows(sheet, uncalculated)))


def workbook_sheets(data: bytes) -> list[Sheet]:
    """Visible sheets come first."""
    with _damage_named():
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            limit = MOST_UNPACKED_BYTES // 2**20
            raise refusal(f"The workbook unpacks to more than {limit} MB, which is the limit.")
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        if not 0 < len(book.worksheets) <= MOST_SHEETS:
            raise refusal(f"A workbook must have from 1 to {MOST_SHEETS} sheets.")
        return [
            Sheet(
                sheet.title,
                list(islice(_filled_rows(sheet, {}), HEADER_WITHIN)),
                partial(_all_rows, archive, sheet),
            )
            for sheet in sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
        ]
