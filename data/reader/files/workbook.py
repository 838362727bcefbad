"""Workbooks: xlsx, xls and ods."""

import io
import re
import subprocess
import sys
import zipfile
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import orjson
import python_calamine

from ....model.core.options import InputError
from ..cells.numerals import STORED_ZERO, UNCALCULATED
from ..sheets import MOST_CELLS, MOST_COLUMNS, MOST_SHEET_ROWS, Sheet, refusal, sheet_of

MOST_UNPACKED_BYTES = 100 * 2**20
MOST_SHEETS = 100
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_SECONDS = 40
_TOO_LONG = "=(too many rows)"
_PROBLEMS = {
    "damaged": "This file is damaged, or is not a workbook. Save it again as xlsx or CSV.",
    "old": "This file is a damaged old Excel file (.xls), or another Office document. "
    "Save the table as xlsx or CSV.",
    "ods": "This OpenDocument file is damaged, has a password, or spans too many cells. "
    "Save the table as xlsx or CSV.",
    "password": "This workbook has a password. Save it without one.",
    "sheets": f"A workbook must have from 1 to {MOST_SHEETS} sheets.",
    "size": f"This workbook spans more than {MOST_CELLS:,} cells, or holds too much text. "
    "Delete any stray cells far from the table, or save the table as CSV.",
}
_FORMULA = rb'<c( r="[A-Z]+\d+")(?![^<>]*t="str")[^<>]*><f(?:[^<>]*/>|[^<>]*>[^<]*</f>)'
_NO_VALUE = re.compile(_FORMULA + rb"(?:<v ?/>|<v></v>)?</c>")
_ZERO_VALUE = re.compile(_FORMULA + rb"<v>0</v></c>")
_BEYOND_ZZ = re.compile(rb'<c r="[A-Z]{3}\d+"[^<>]*(?<!/)>(?:(?!</?c[ >]).)*+</c>', re.DOTALL)
_ODS_NO_VALUE = re.compile(rb"<table:table-cell(?![^<>]*value-type)(?=[^<>]* table:formula=)")
_ODS_ERROR = re.compile(rb' office:string-value=""(?=[^<>]*value-type="error")')


def _text_cell(text: str, reference: bytes = b"") -> bytes:
    return b'<c%b t="str"><v>%b</v></c>' % (reference, text.encode())


def _mended_sheet(xml: bytes, never_calculated: bool) -> tuple[bytes, int]:
    """Calamine gives errors and uncomputed formulas as empty cells, which would pass for missing.

    Also returns the number of cells that were dropped for lying too far to the right.
    """
    # Counting in the raw XML refuses in a moment what would take seconds to parse.
    if xml.count(b"</row>") > MOST_SHEET_ROWS:
        rows = xml.split(b"</row>", 2**20)
        if sum(b"</v>" in row or b"</is>" in row for row in rows) > MOST_SHEET_ROWS:
            sign = _text_cell(_TOO_LONG)
            return b"<worksheet><sheetData><row>%b</row></sheetData></worksheet>" % sign, 0
    xml = xml.replace(b' t="e"', b' t="str"')
    if b"<f" in xml:
        xml = _NO_VALUE.sub(_text_cell(UNCALCULATED, rb"\1"), xml)
        xml = _ZERO_VALUE.sub(_text_cell(STORED_ZERO, rb"\1"), xml) if never_calculated else xml
    return _BEYOND_ZZ.subn(b"", xml)


def _archive_parts(data: bytes) -> dict[str, bytes]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
        limit = MOST_UNPACKED_BYTES // 2**20
        raise refusal(f"The workbook unpacks to more than {limit} MB, which is the limit.")
    if any(member.flag_bits & 1 for member in archive.infolist()):
        raise refusal(_PROBLEMS["password"])
    parts = {}
    for member in archive.infolist():
        with archive.open(member) as part:
            parts[member.filename] = part.read(member.file_size)
    if not any(name.lower().startswith(("xl/", "content.xml")) for name in parts):
        raise refusal(
            "This is an archive or a document, and not a workbook. Save the table as xlsx or CSV."
        )
    return parts


def _mended(data: bytes) -> tuple[bytes, bool]:
    """The archive with its sheets mended, and whether any lay too far to the right."""
    parts = _archive_parts(data)
    # XlsxWriter stores 0 for every formula, and asks the spreadsheet to compute them on opening.
    never_calculated = re.search(rb'fullCalcOnLoad="(1|true)"', parts.get("xl/workbook.xml", b""))
    too_wide = False
    with zipfile.ZipFile(out := io.BytesIO(), "w") as mended:
        for name, xml in parts.items():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                xml, beyond = _mended_sheet(xml, bool(never_calculated))
                too_wide |= bool(beyond)
            elif name == "content.xml":
                text = f' office:value-type="string" office:string-value="{UNCALCULATED}"'
                xml = _ODS_NO_VALUE.sub(rb"\g<0>" + text.encode(), _ODS_ERROR.sub(b"", xml))
            mended.writestr(name, xml)
    return out.getvalue(), too_wide


def _unpacked(data: bytes) -> bytes:
    library = Path(python_calamine.__file__).parents[1]
    program = [sys.executable, "-I", "-S", Path(__file__).with_name("unpack.py"), library]
    limits = (MOST_SHEET_ROWS, MOST_COLUMNS, MOST_SHEETS, MOST_CELLS)
    try:
        done = subprocess.run(
            [*map(str, (*program, *limits))], input=data, capture_output=True, timeout=_MOST_SECONDS
        )
    except subprocess.TimeoutExpired:
        return b'"size"'
    too_big = re.search(rb"memory|capacity overflow", done.stderr, re.IGNORECASE)
    if len(done.stdout) > MOST_UNPACKED_BYTES or (done.returncode and too_big):
        return b'"size"'
    return b'"damaged"' if done.returncode else done.stdout


def _problem(kind: str, data: bytes) -> str:
    if kind == "damaged" and data.startswith(OLD_EXCEL):
        return _PROBLEMS["old"]
    return _PROBLEMS["ods" if kind == "damaged" and b"content.xml" in data else kind]


def _sheet(unpacked: dict[str, Any], too_wide: bool) -> Sheet:
    lengths, cells = list(map(len, unpacked["rows"])), list(chain.from_iterable(unpacked["rows"]))
    sheet = sheet_of(unpacked["name"], unpacked["numbers"], lengths, cells)
    return replace(
        sheet,
        merged=unpacked["merged"],
        hidden=unpacked["hidden"],
        too_long=unpacked["too_long"] or _TOO_LONG in sheet.cells[:1, :1],
        too_wide=sheet.too_wide or too_wide,
    )


def workbook_sheets(data: bytes) -> list[Sheet]:
    """Visible sheets come first."""
    try:
        book, too_wide = _mended(data) if data.startswith(ZIP) else (data, False)
        reply = orjson.loads(_unpacked(book))
    except InputError:
        raise
    except Exception as error:  # A damaged archive can fail almost anywhere in zipfile.
        raise refusal(_PROBLEMS["damaged"]) from error
    if isinstance(reply, str):
        raise refusal(_problem(reply, data))
    return sorted((_sheet(each, too_wide) for each in reply), key=lambda sheet: sheet.hidden)
