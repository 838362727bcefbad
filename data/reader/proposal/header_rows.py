"""Which rows are a table's header, and the one heading that they give each column."""

import re
from dataclasses import dataclass
from functools import reduce

import numpy as np

from ....model.core.options import quoted
from ..cells.dates import is_time, number_and_unit
from ..cells.header_score import KEY_ROLES, has_times_along, header_score
from ..cells.meanings import meaning, names_stage, unit_in
from ..cells.numerals import is_missing, looks_numeric
from ..cells.vocabulary import FILLERS, STAGES, words
from ..sheets import Sheet, refusal

_MOST_ROWS = 8


@dataclass(frozen=True)
class Header:
    rows: range
    headings: list[str]
    bands: list[list[str]]
    """Rows above the headings that name blocks side by side."""


def _describes(cell: str) -> bool:
    heading = meaning(cell)
    return names_stage(cell) or (heading.role == "count" and bool(heading.marks))


def _is_beneath(upper: list[str], row: list[str]) -> bool:
    """Whether a row goes on with the header, where it might have begun the counts."""
    keyed = [i for i, cell in enumerate(upper) if meaning(cell).role in KEY_ROLES]
    spanned = [i for i in keyed if upper[i + 1 : i + 2] == [""] and is_time(row[i])]
    if spanned and meaning(upper[spanned[0]]).role == "time" and has_times_along(row[spanned[0] :]):
        keyed.remove(spanned[0])
    for i in keyed:
        idle = set(words(row[i])) <= FILLERS or row[i] == upper[i]
        if not (
            idle or meaning(row[i]).role in KEY_ROLES or (unit_in(row[i]) and not is_time(row[i]))
        ):
            return False
    filled = [i for i, cell in enumerate(row) if i not in keyed and not is_missing(cell)]
    if (
        not filled
        or filled == [0]
        or all(is_time(upper[i]) and looks_numeric(row[i]) for i in filled[1:] or filled)
    ):
        return False
    if any(looks_numeric(row[i]) for i in filled):
        gaps = sum(not upper[i] or upper[i] == upper[i - 1] for i in filled)
        return gaps > 1 and gaps >= len(filled) / 2 - 1 and not any(map(names_stage, row))
    return len(filled) > 1 or _describes(row[filled[0]]) or set(words(row[filled[0]])) <= FILLERS


def _is_above(row: list[str], lower: list[str]) -> bool:
    """Whether a row completes the headings beneath it, where it might have been a title."""
    cells = {i: cell for i, cell in enumerate(row) if cell}
    if not all(meaning(cell).role for cell in cells.values()):
        described = [i for i, cell in cells.items() if _describes(cell)]
        return len(described) > len(cells) / 2 and len(cells) > 1
    for i, cell in cells.items():
        below = meaning(lower[i])
        if _describes(cell) and i and (below.role not in (*STAGES, *KEY_ROLES) or below.label):
            return True
        if not names_stage(cell) and _describes(cell) and below.role in STAGES and i:
            return True
        if meaning(cell).role in KEY_ROLES and i and is_time(lower[i]):
            return True
    return len(cells) > 1 and any(not lower[i] for i in cells)


def _merged(upper: list[str], lower: list[str]) -> list[str]:
    """A heading holds for the empty cells to its right, as far as it makes sense."""
    headings, carried = [], ""
    for above, below in zip(upper, lower, strict=True):
        role = meaning(below).role
        apart = role in (*KEY_ROLES, "notes", "allele", "phase", "c_pa", "years")
        is_size = below == "L" and meaning(carried).role == "larvae"
        if (
            above
            or not below
            or apart
            or (names_stage(below) and names_stage(carried) and not is_size)
        ):
            carried = above
        if meaning(carried).role in KEY_ROLES and not above and not is_time(below):
            carried = ""
        top = carried if below else above
        # "Stage" or "Counts" over the stages adds nothing, nor does "Week" over "Vial".
        idle = top == below or (role and not meaning(top).role and not is_time(top) and apart)
        idle = idle or (role in STAGES and meaning(top).role == "stage")
        headings.append(below if idle else f"{top} {below}".strip())
    return headings


def heading_key(heading: str) -> str:
    return " ".join(words(heading)) + (" %" if "%" in heading else "")


def repeats_itself(headings: list[str]) -> list[int]:
    """Where each of several blocks side by side begins; empty if there is only one."""
    keys = list(map(heading_key, headings))
    again = [key for key in dict.fromkeys(keys) if key and keys.count(key) > 1]
    if not any(meaning(key).role in (*STAGES, "count") or number_and_unit(key) for key in again):
        again = again if again and meaning(again[0]).role == "time" else []
    return [i for i, key in enumerate(keys) if key == again[0]] if again else []


def header_at(sheet: Sheet, anchor: int, floor: int = 0) -> Header:
    """The header that includes this row, and no row before `floor`."""
    headings, first, last = sheet.row(anchor), anchor, anchor
    while last - anchor < 2 and last + 2 < len(sheet.cells):
        if not _is_beneath(headings, sheet.row(last + 1)):
            break
        last += 1
        headings = _merged(headings, sheet.row(last))
    while first > max(floor, anchor - 2) and _is_above(sheet.row(first - 1), headings):
        first -= 1
        headings = _merged(sheet.row(first), headings)
    bands: list[list[str]] = []
    starts = repeats_itself(headings)
    while starts and first > max(floor, anchor - 3):
        above = sheet.row(first - 1)[starts[0] :]
        are_counts = len(set(filter(looks_numeric, above))) > len(starts)
        is_apart = bool(bands or floor) and sheet.numbers[first] - sheet.numbers[first - 1] > 1
        if sum(map(bool, above)) < 2 or are_counts or is_apart:
            break
        first -= 1
        bands.insert(0, sheet.row(first))
    return Header(range(first, last + 1), headings, bands)


def no_header(sheet: Sheet) -> Header:
    return Header(range(0), [""] * sheet.width, [])


def given_header(sheet: Sheet, text: str) -> Header:
    """Just the rows that the owner names, as in "3" or "2-3"."""
    if text.strip().casefold() == "none":
        return no_header(sheet)
    if not (span := re.fullmatch(r"\s*([0-9]{1,7})(?:-([0-9]{1,7}))?\s*", text)):
        problem = (
            f"header_row must be a row's number, rows such as 2-3, or none; not {quoted(text)}."
        )
        raise refusal(problem, "header_row")
    first, stop = np.searchsorted(
        sheet.numbers, [int(span[1]), int(span[2] or span[1]) + 1]
    ).tolist()
    rows = range(first, stop)
    if not 0 < len(rows) <= _MOST_ROWS:
        problem = f"has more than {_MOST_ROWS} rows, which is the limit" if rows else "is empty"
        raise refusal(f"The header cannot be row {text.strip()}, which {problem}.", "header_row")
    anchors = sorted(rows, key=lambda i: (header_score(sheet.row(i))[:2], i), reverse=True)
    # Some of the rows may name blocks side by side, and not the columns.
    headers = (header_at(sheet, anchor, first) for anchor in anchors)
    merged = Header(rows, reduce(_merged, map(sheet.row, rows)), [])
    return next((header for header in headers if header.rows == rows), merged)


def header_text(sheet: Sheet, header: Header) -> str:
    """As `given_header` reads it."""
    ends = [*header.rows[:1], *header.rows[1:][-1:]]
    return "-".join(str(sheet.numbers[i]) for i in ends) or "none"
