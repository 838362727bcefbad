"""The tables on a sheet: one, or several side by side or one under another."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..cells.dates import is_date, is_time
from ..cells.header_score import HEADER_WITHIN, HeaderScore, best_row, header_score
from ..cells.meanings import meaning
from ..cells.numerals import has_number, is_missing, looks_numeric
from ..cells.vocabulary import STAGES
from ..description import Block
from ..layout.captions import title_in
from ..record import Record
from ..sheets import Sheet, letter, refusal
from .assignments import numbered_by_owner
from .header_rows import Header, given_header, header_at, heading_key, no_header, repeats_itself

MOST_TABLES = 5000


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    blocks: list[Block]
    headers: list[Header]
    titles: list[int]
    score: HeaderScore

    def mark(self, record: Record) -> None:
        sheet, top = self.sheet, self.headers[0].rows.start
        record.skip(sheet, [h.rows.start for h in self.headers[1:]], "heads another table")
        numeric = [i for i in range(top) if sum(map(has_number, sheet.row(i))) > 2]
        record.skip(sheet, [i for i in range(top) if i not in numeric], "lies above the header")
        record.skip(sheet, self.titles, "is a title or a note")
        record.mark(sheet, [*range(top), *self.titles], "title")
        record.skip(sheet, numeric, "lies above the header", doubtful=True)
        record.mark(sheet, [i for header in self.headers for i in header.rows], "header")


def _later_headers(sheet: Sheet, first: Header, anchor: int) -> list[int]:
    """Rows that say what the first header says, or that name columns and hold no number."""
    start = first.rows.stop
    body, ids = sheet.cells[start:], sheet.ids[start:]
    worded = [i for i, cell in enumerate(sheet.row(anchor)) if cell and not has_number(cell)]
    same = worded or slice(None)
    alike = (ids[:, same] == sheet.ids[anchor, same]).all(axis=1)
    wordy = np.arange(len(body))
    for i in reversed(range(sheet.width)):
        wordy = wordy[~sheet.column(i, start + wordy).map(has_number, bool)]
    wordy = wordy[(ids[wordy] > 0).sum(axis=1) > 1]
    starts = set(np.flatnonzero(alike).tolist())
    for i in wordy[: 4 * MOST_TABLES].tolist():
        row, at = sheet.row(start + i), start + i
        texts = [cell for cell in row if not is_missing(cell)]
        apart = sheet.numbers[at] - sheet.numbers[at - 1] > 1 and len(texts) > 2
        apart = apart and not any(map(is_time, row)) and bool(i)
        heads_numbers = i + 1 < len(body) and any(map(has_number, body[i + 1]))
        if not title_in(row) and (header_score(row).level or (apart and heads_numbers)):
            starts.add(i)
    if len(starts) > MOST_TABLES:
        raise refusal(f"The sheet has more than {MOST_TABLES:,} tables, which is the limit.")
    return [start + i for i in sorted(starts)]


def _side_by_side(header: Header) -> list[tuple[dict[int, str], dict[str, str]]]:
    headings = dict(enumerate(header.headings))
    starts = repeats_itself(header.headings)
    keys = list(map(heading_key, header.headings))
    repeated = {key for key in keys if key and keys.count(key) > 1}
    if not starts or not (header.bands or len(repeated) > 1):
        return [(headings, {})]
    last = max(i for i, key in enumerate(keys) if key in repeated)
    shared = [
        i
        for i, key in enumerate(keys)
        if i < starts[0] or (key and i > last and meaning(key).role not in STAGES)
    ]
    if not any(meaning(key).role not in ("", "time") or is_time(key) for key in repeated):
        shared = list(range(starts[0]))
    sides, carried = [], [""] * len(header.bands)
    for start, stop in pairwise([*starts, len(keys)]):
        captions = {}
        for level, band in enumerate(header.bands):
            caption = " ".join(dict.fromkeys(filter(None, band[start:stop])))
            captions[f"band {level}"] = carried[level] = caption or carried[level]
        # A block with times of its own, such as one of means, need not follow the rows beside it.
        is_apart = (
            start > starts[0]
            and any(meaning(key).role == "time" for key in repeated)
            and not header.bands
        )
        columns = sorted({*([] if is_apart else shared), *range(start, stop)})
        sides.append(
            ({i: headings[i] for i in columns}, captions | {"side": f"from column {letter(start)}"})
        )
    return sides


def _sides(header: Header, record: Record) -> list[tuple[dict[int, str], dict[str, str]]]:
    """The owner describes the first block for all. A column beyond it makes them one table."""
    sides, described = _side_by_side(header), numbered_by_owner(record, len(header.headings))
    if described <= sides[0][0].keys():
        return sides
    return [(dict(enumerate(header.headings)), {})]


def _titles_above(sheet: Sheet, header: Header, floor: int) -> list[int]:
    top = header.rows.start
    while top > floor and header.rows.start - top < 4 and title_in(sheet.row(top - 1)):
        top -= 1
    return list(range(top, header.rows.start))


def _is_counts(row: list[str]) -> bool:
    """Whether a row that names nothing is the first of the counts, and not times along a header."""
    values = [cell for cell in row if looks_numeric(cell) or is_date(cell)]
    if not values or 2 * len(values) < sum(map(bool, row)):
        return False
    numbers = [int(cell) for cell in values if cell.isascii() and cell.isdigit()]
    rises = len(numbers) == len(values) > 1 and all(a < b for a, b in pairwise(numbers))
    return not rises or all(cell in values for cell in row)


def _has_labels_that_recur(sheet: Sheet, anchor: int) -> bool:
    """Whether a row's word comes again in its column, beside other numbers. A heading would not."""
    row, others = sheet.row(anchor), sheet.cells[:HEADER_WITHIN]
    numbers = [i for i, cell in enumerate(row) if looks_numeric(cell)]
    labels = [i for i, cell in enumerate(row) if not is_missing(cell) and i not in numbers]
    is_same = others == sheet.cells[anchor]
    return bool((is_same[:, labels].any(axis=1) & ~is_same[:, numbers].all(axis=1)).any())


def _has_words_over_numbers(sheet: Sheet, anchor: int) -> bool:
    beneath = sheet.cells[anchor + 1 : anchor + 6].T.tolist()
    return not title_in(sheet.row(anchor)) and any(
        not (is_missing(cell) or has_number(cell))
        and len(cells) > 1
        and all(map(looks_numeric, cells))
        for cell, cells in zip(sheet.row(anchor), beneath, strict=True)
    )


def _first_header(sheet: Sheet, record: Record) -> tuple[Header, int, HeaderScore]:
    """With the row on which it hangs, and that row's score."""
    if text := record.choices.get("header_row"):
        header = given_header(sheet, text)
        scores = {i: header_score(sheet.row(i)) for i in header.rows} or {0: HeaderScore(0, 0, 0)}
        anchor = max(scores, key=scores.__getitem__)
        return header, anchor, scores[anchor]
    anchor, score = best_row(sheet.cells[:HEADER_WITHIN].tolist())
    row = sheet.row(anchor)
    # The owner's time is a column, so a row of bare numbers does not give the times.
    has_time = record.choices.get("time_column", "none") not in ("", "none")
    has_time |= "=time" in record.choices.get("roles", "")
    is_counts = not score.level and (_is_counts(row) or _has_labels_that_recur(sheet, anchor))
    if not (is_counts or (has_time and all(map(looks_numeric, row)))):
        return header_at(sheet, anchor), anchor, score
    for at in reversed(range(anchor + 1)):
        if _has_words_over_numbers(sheet, at):
            return header_at(sheet, at), at, HeaderScore(0, 0, 0)
    return no_header(sheet), anchor, HeaderScore(0, 0, 0)


def layout_of(sheet: Sheet, record: Record) -> Layout:
    first, anchor, score = _first_header(sheet, record)
    headers = [first]
    for at in _later_headers(sheet, first, anchor) if score.level else ():
        if at >= headers[-1].rows.stop:
            headers.append(header_at(sheet, at, headers[-1].rows.stop))
    floors = [0, *(header.rows.stop for header in headers[:-1])]
    titles = [_titles_above(sheet, h, floor) for h, floor in zip(headers, floors, strict=True)]
    ends = [(above or h.rows)[0] for above, h in zip(titles[1:], headers[1:], strict=True)]
    # The first table also has the sheet's own title over it, and any may follow a note.
    depth = max(min(map(len, titles)), 1)
    blocks: dict[object, Block] = {}
    for n, (header, end) in enumerate(zip(headers, [*ends, len(sheet.cells)], strict=True)):
        captions = {"table": f"Table {n + 1}"}
        for level, i in enumerate(titles[n][-depth:]):
            captions[f"title {level}"] = title_in(sheet.row(i))
        sides = _sides(header, record)
        for headings, side_captions in sides:
            new = Block(
                sheet,
                headings,
                int(sheet.numbers[header.rows[-1]]) if header.rows else 0,
                len(sides) > 1,
            )
            block = blocks.setdefault(tuple(headings.items()), new)
            block.parts.append((range(header.rows.stop, end), captions | side_captions))
    later = [i for above in titles[1:] for i in above]
    return Layout(sheet, list(blocks.values()), headers, later, score)
