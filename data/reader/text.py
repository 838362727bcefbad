"""Delimited text: its encoding, its separator and its rows."""

import codecs
import contextlib
import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

from charset_normalizer import from_bytes

from .headings import find_header
from .record import ENCODING, Record, refusal
from .sheets import HEADER_WITHIN, MOST_COLUMNS, Row, Sheet

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
_NOT_LATIN = ["cp1251", "cp1253", "cp932", "gb18030", "cp949"]
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")
_NOT_A_TABLE = "This file is not a table of text. Save it as CSV, TSV or xlsx."


def _detect(data: bytes, record: Record) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    loosely = data.decode(errors="replace")
    stray = loosely.count("\ufffd")
    if len(loosely) - len(loosely.encode("ascii", "ignore")) >= 4 * stray:
        return "utf-8"
    # Detectors mistake a few accents for another alphabet, so only whole foreign words go to one.
    words = b" ".join(re.findall(rb"[\x80-\xff]{4,}", data[:200_000])[:500])
    match = from_bytes(words, cp_isolation=_NOT_LATIN).best() if words else None
    encoding = match.encoding if match else "cp1252"
    record.cautions.append(
        f"The text is not Unicode, and was taken to be {ENCODING.labels[encoding]}. "
        "That affects names only."
    )
    return encoding


def _decoded(data: bytes, record: Record) -> str:
    encoding = record.chosen(ENCODING) or _detect(data, record)
    record.offer(ENCODING, encoding)
    text = _INVISIBLE.sub("", data.decode(encoding, errors="replace")).rstrip("\0")
    if re.search("[\0-\x08]", text):
        raise refusal(_NOT_A_TABLE)
    return text


def _rows(text: str, separator: str) -> Iterator[Row]:
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            trimmed = [cell.strip() for cell in cells[:MOST_COLUMNS]]
            if any(trimmed):
                yield number, trimmed
    except csv.Error:
        why = "a quotation mark is not closed, or a cell is far too long"
        raise refusal(f"Row {number + 1}: {why}.") from None


def _head(text: str, separator: str) -> list[Row]:
    """Loosely, since most separators that are tried here are the wrong one."""
    lines = (line[:20_000] for line in io.StringIO(text, newline=None))
    reader, head = csv.reader(lines, delimiter=separator, skipinitialspace=True), []
    with contextlib.suppress(csv.Error):
        for number, cells in enumerate(islice(reader, 5000), 1):
            if any(trimmed := [cell.strip() for cell in cells[:MOST_COLUMNS]]):
                head.append((number, trimmed))
            if len(head) == HEADER_WITHIN:
                break
    return head


def text_sheet(data: bytes, record: Record) -> Sheet:
    text = _decoded(data, record)
    declared = re.match(r'"?sep=([,;\t|])', text)
    heads = {
        sep: _head(text[:1_000_000], sep) for sep in (declared[1] if declared else _SEPARATORS)
    }
    # Spaces also lie within headings and titles, so they count only if nothing else will do.
    headers = {sep: find_header(head) for sep, head in heads.items()}
    separator = max(heads, key=lambda sep: (headers[sep].usable, sep != " ", headers[sep].score))
    record.notes.append(f"Cells are separated by {_SEPARATORS[separator]}.")
    if separator != " " and '" ' in text:
        text = re.sub(rf'(?<!")" +(?={re.escape(separator)}|\r|\n|$)', '"', text)
    return Sheet("", heads[separator], partial(_rows, text, separator))
