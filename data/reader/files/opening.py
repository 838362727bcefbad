"""Tells text from workbooks, and from files that are neither."""

from ...census import MOST_BYTES
from ..record import Record
from ..sheets import Sheet, refusal
from .text import text_sheet
from .workbook import OLD_EXCEL, ZIP, workbook_sheets

_OTHER_FORMATS = {b"%PDF": "a PDF", b"\x1f\x8b": "compressed"}


def sheets_of(data: bytes, record: Record) -> list[Sheet]:
    if len(data) > MOST_BYTES:
        raise refusal(f"The file is larger than {MOST_BYTES // 2**20} MB, which is the limit.")
    for start, kind in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise refusal(f"This file is {kind}. Save the table as xlsx or CSV.")
    if data.startswith((ZIP, OLD_EXCEL)):
        return workbook_sheets(data)
    if record.choices.get("sheet"):
        raise refusal("Only a workbook has sheets.", "sheet")
    if not len((sheet := text_sheet(data, record)).cells):
        raise refusal("The file is empty.")
    return [sheet]
