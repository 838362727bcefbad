"""Delimited text: its encoding, its separator and its rows."""

import codecs
import contextlib
import csv
import io
import re
from itertools import islice

import numpy as np
from charset_normalizer import from_bytes

from ..cells.dates import is_time
from ..cells.header_score import HEADER_WITHIN, best_row
from ..cells.numerals import is_missing, looks_numeric
from ..choices import ENCODING
from ..record import Record
from ..sheets import MOST_COLUMNS, MOST_SHEET_ROWS, Sheet, refusal, sheet_of, too_many_rows

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
_RIVAL_SHARE = 0.6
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


def _sheet(text: str, separator: str) -> Sheet:
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    numbers, lengths, cells, number = [], [], [], 0
    try:
        for number, row in enumerate(reader, 1):
            if any(row):
                numbers.append(number)
                lengths.append(len(row))
                cells += row
                if len(numbers) > MOST_SHEET_ROWS:
                    raise too_many_rows()
    except csv.Error:
        why = "a quotation mark is not closed, or a cell is far too long"
        raise refusal(f"Row {number + 1}: {why}.") from None
    return sheet_of("", numbers, lengths, cells)


def _head(text: str, separator: str) -> list[list[str]]:
    """Loosely, since most separators that are tried here are the wrong one."""
    lines = (line[:20_000] for line in io.StringIO(text, newline=None))
    reader, head = csv.reader(lines, delimiter=separator, skipinitialspace=True), []
    with contextlib.suppress(csv.Error):
        for cells in islice(reader, 5000):
            if any(trimmed := [cell.strip() for cell in cells[:MOST_COLUMNS]]):
                head.append(trimmed)
            if len(head) == HEADER_WITHIN:
                break
    return head


def _numeric_share(head: list[list[str]]) -> float:
    """Of the cells in the later rows. A row that was not split has no number set apart."""
    rows = head[len(head) // 2 :]
    numbers = sum(looks_numeric(cell) for row in rows if len(row) > 1 for cell in row)
    return numbers / max(sum(bool(cell) for row in rows for cell in row), 1)


def _has_time_and_count(head: list[list[str]]) -> bool:
    """In a header, and in a row below it. A title can name them too, over rows that do not split."""
    at, score = best_row(head)
    values = (sum(looks_numeric(cell) or is_time(cell) for cell in row) for row in head[at + 1 :])
    return score.level == 2 and any(count >= 2 for count in values)


def _separator_score(head: list[list[str]], separator: str) -> tuple[object, ...]:
    """Spaces also lie within headings and titles, so they count only if nothing else will do."""
    at, score = best_row(head)
    splits = any(any(map(looks_numeric, row)) and len(row) > 1 for row in head[at + 1 :])
    return splits and score.roles > 0, separator != " " and splits, score, separator != " "


def _separator(text: str) -> str:
    """Of those that set the numbers apart, the one that gives the best header."""
    if declared := re.match(r'"?sep=([,;\t|])', text):
        return declared[1]
    present = [separator for separator in _SEPARATORS if separator == "," or separator in text]
    if len(present) == 1:
        return present[0]
    heads = {separator: _head(text, separator) for separator in present}
    shares = {separator: _numeric_share(head) for separator, head in heads.items()}
    best = max(share for separator, share in shares.items() if separator != " ")
    # Among labels and missing counts, numbers may be rarer than in a note such as "trays 1,2,3".
    rivals = [
        separator
        for separator in present
        if shares[separator] >= _RIVAL_SHARE * best
        or (separator != " " and _has_time_and_count(heads[separator]))
    ]
    return max(rivals, key=lambda separator: _separator_score(heads[separator], separator))


def _has_row_names(text: str, separator: str, sheet: Sheet, header: int) -> bool:
    """R writes each row's name first, with no heading over it."""
    body = sheet.cells[header + 1 :]
    is_short = (sheet.lengths[header + 1 :] == sheet.lengths[header] + 1).all()
    if not (len(body) and is_short and sheet.width == sheet.lengths[header] + 1):
        return False
    names = body[:, 0].tolist()
    if len(set(names)) < len(names):
        return False
    if all(f'"{name}"{separator}' in text for name in (names[0], names[-1])):
        return True
    ends_in_numbers = all(looks_numeric(row[-1]) or is_missing(row[-1]) for row in body)
    counts_up = names == [str(i + 1) for i in range(len(names))]
    return separator != "," and counts_up and (ends_in_numbers or separator == " ")


def text_sheet(data: bytes, record: Record) -> Sheet:
    text = _decoded(data, record)
    separator = _separator(text[:300_000])
    record.notes.append(f"Cells are separated by {_SEPARATORS[separator]}.")
    if separator != " " and '" ' in text:
        text = re.sub(rf'(?<!")" +(?={re.escape(separator)}|\r|\n|$)', '"', text)
    sheet = _sheet(text, separator)
    at, _ = best_row(sheet.cells[:HEADER_WITHIN].tolist())
    if len(sheet.cells) and _has_row_names(text, separator, sheet, at):
        sheet.cells[at], sheet.ids[at] = np.roll(sheet.cells[at], 1), np.roll(sheet.ids[at], 1)
        sheet.lengths[at] += 1
        record.notes.append("The header is one name short, so column A only names the rows.")
    return sheet
