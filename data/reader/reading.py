"""From a file's bytes to a census: find the table, read its cells, and say what was done."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from ...model.arithmetic import Array
from ...model.fitting.cultures import Culture
from ...model.options import Choice, quoted
from ..census import LARGEST_COUNT, MOST_BYTES, MOST_ROWS, Census
from . import cells, timing
from .grouping import Entries, filled_down, group_cultures
from .headings import STAGES, Header, assign_columns, find_header, rank, words
from .record import Record, listed, refusal, rows_named
from .sheets import HEADER_WITHIN, Column, Row, Sheet, too_many_rows
from .text import text_sheet
from .workbook import UNCALCULATED, workbook_sheets

_STATISTIC = r"(totals?|sum|means?|averages?|avg|median|std dev)"
_SUMMARY = re.compile(
    rf"((grand|overall) )?{_STATISTIC}( (of|over|across|all)\b.*|:)?", re.IGNORECASE
)
_SIMULATED = re.compile(r"(?<![a-z])(?<!no[tn].)simulated", re.IGNORECASE)
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]?$|\d)")  # But not #DIV/0! or #3.
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel file (.xls), or has a password",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "compressed",
}


def _choose_sheet(data: bytes, record: Record) -> Sheet:
    if len(data) > MOST_BYTES:
        raise refusal(f"The file is larger than {MOST_BYTES // 2**20} MB, which is the limit.")
    for start, kind in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise refusal(f"This file is {kind}. Save the table as xlsx or CSV.")
    if not data.startswith(b"PK\x03\x04"):
        if record.choices.get("sheet"):
            raise refusal("Only an xlsx workbook has sheets.", "sheet")
        return text_sheet(data, record)
    sheets = {sheet.name: sheet for sheet in workbook_sheets(data)}
    headers = {name: find_header(sheet.head) for name, sheet in sheets.items()}
    usable = [name for name in sheets if headers[name].usable]
    choice = Choice("sheet", "Sheet", {name: name for name in sheets})
    wanted = record.choices.get("sheet", "")
    name = wanted if wanted in sheets else record.chosen(choice)
    name = name or (usable[0] if usable else max(sheets, key=lambda name: headers[name].score))
    record.offer(choice, name)
    if others := [quoted(other) for other in usable if other != name]:
        record.cautions.append(
            f"Only sheet {quoted(name)} was read. Counts are also on {listed(others)}."
        )
    if prose := [quoted(other) for other in sheets if other not in (name, *usable)]:
        record.notes.append(f"Sheets with no census: {listed(prose)}.")
    return sheets[name]


def _body(sheet: Sheet, header: Header, found: dict[str, list[int]], record: Record) -> list[Row]:
    """The rows under the header that hold counts, each as wide as the header."""
    rows = list(islice(sheet.rows(), MOST_ROWS + HEADER_WITHIN + 1))
    below = [row for row in rows if row[0] > header.number]
    if len(below) > MOST_ROWS:
        raise too_many_rows()
    width = len(header.headings)
    time, named = found["time"][0], [found[k][0] for k in ("time", "culture") if found[k]]
    counts = [found[role][0] for role in (*STAGES, "allele", "count") if found[role]]
    skipped: dict[str, list[int]] = defaultdict(list)
    skipped["lies above the header"] = [number for number, _ in rows if number < header.number]
    kept, short = [], []
    for number, given in below:
        row = (given + [""] * width)[:width]
        has_numbers = any(re.search(r"^\W*\d", row[i]) or row[i] == UNCALCULATED for i in counts)
        if not has_numbers and find_header([(number, given)]).usable:
            if [words(cell) for cell in row] != [words(cell) for cell in header.headings]:
                raise refusal(f"Row {number} starts another table. Keep one table to a sheet.")
            skipped["repeats the header"].append(number)
        elif _COMMENT.match(given[0]) and 0 not in (*found["culture"], *found["treatment"]):
            skipped["is a comment"].append(number)
        elif any(_SUMMARY.fullmatch(row[i]) for i in (0, *named)):
            skipped["is a summary of other rows"].append(number)
        elif not has_numbers and not cells.looks_numeric(row[time]):
            skipped["has no counts"].append(number)
        elif any(given[width:]) and not sheet.name:
            why = "If decimal commas split its numbers, save the file with semicolons."
            raise refusal(f"Row {number} has {len(given)} cells, but the header has {width}. {why}")
        else:
            kept.append((number, row))
            short += [number] * (len(given) <= max(counts) and not sheet.name)
    record.notes += [f"Skipped as it {why}: {rows_named(at)}." for why, at in skipped.items() if at]
    if short:
        record.cautions.append(
            f"Cells are lacking in {rows_named(short)}; the last counts were taken as missing."
        )
    if not kept:
        raise refusal(f"There are no counts under the header in row {header.number}.")
    return kept


def _frequencies(column: Column, name: str, mark: str, record: Record) -> Array:
    values = cells.numbers(column, mark, record, (0, 1), percent=True)
    if "cos" not in words(name):
        return values
    record.notes.append(f"{quoted(name)} is the cos allele, so the + allele is 1 minus that.")
    return 1 - values


def _values(columns: dict[str, list[Column]], mark: str, record: Record) -> tuple[Array, list[int]]:
    """L, P, A and u for each row; and in a long layout, which of them the row gives."""
    first = {role: own[0] for role, own in columns.items() if own}
    size = len(first["time"].cells)
    values, stages = np.full((size, 4), np.nan), np.zeros(size, int)
    for i, role in enumerate(STAGES):
        if role in first:
            values[:, i] = sum(
                cells.numbers(c, mark, record, (0, LARGEST_COUNT)) for c in columns[role]
            )
    if "allele" in first:
        values[:, 3] = _frequencies(first["allele"], first["allele"].heading, mark, record)
    rows_of: dict[str, list[int]] = defaultdict(list)
    for row, name in enumerate(
        filled_down(first["stage"], record).cells if "stage" in first else ()
    ):
        rows_of[name].append(row)
    for name, rows in rows_of.items():
        column = first["count"].take(rows)
        i = next(
            (i for i, role in enumerate((*STAGES, "allele")) if rank(name, role) is not None), -1
        )
        stages[rows] = i
        if i == 3:
            values[rows, i] = _frequencies(column, name, mark, record)
        elif i >= 0:
            values[rows, i] = cells.numbers(column, mark, record, (0, LARGEST_COUNT))
        else:
            record.cautions.append(
                f"Skipped, as {quoted(name)} is no stage of the model: {rows_named(column.rows)}."
            )
    if not np.isfinite(values[:, :3]).any():
        raise refusal("There is no count of larvae, pupae or adults in the table.")
    return values, stages.tolist()


def _remark_on(cultures: Sequence[Culture], record: Record) -> None:
    counts = np.concatenate([culture.counts for culture in cultures])
    counted = np.isfinite(counts).any(axis=0)
    if missing := int(np.isnan(counts[:, counted]).sum()):
        record.notes.append(
            f"Missing counts: {missing:,}. A fit leaves out the transitions that need them."
        )
    if (counts % 1 > 0).any():
        record.notes.append("Some counts are not whole numbers.")
    twice, copied = [], []
    for culture in cultures:
        gaps, name = np.diff(culture.week), quoted(culture.name)
        twice += [f"week {week:g} of {name}" for week in culture.week[1:][gaps == 0]]
        # Chance alone can repeat small counts.
        same = (np.diff(culture.counts, axis=0) == 0).all(axis=1) & (culture.counts[1:] > 9).all(
            axis=1
        )
        copied += [f"week {week:g} of {name}" for week in culture.week[1:][same & (gaps > 0)]]
    if derived := [
        quoted(c.name) for c in cultures if re.search(rf"\b{_STATISTIC}\b", c.name, re.IGNORECASE)
    ]:
        record.cautions.append(
            f"Read as cultures, but perhaps summaries to leave out: {listed(derived, 3)}."
        )
    if twice:
        record.cautions.append(
            f"Counted twice, and taken as before and after a perturbation: {listed(twice, 3)}."
        )
    if copied:
        record.cautions.append(
            f"Kept, but exactly like the census before, so perhaps copied: {listed(copied, 3)}."
        )
    if any(np.isfinite(culture.c_pa) for culture in cultures):
        record.notes.append(
            "Where c_pa is given, it is taken as imposed, and those cultures’ adult deaths are "
            "fitted apart. The others are controls."
        )


def read_census(data: bytes, record: Record, name: str = "") -> Census:
    """Raises InputError, naming the cause, rather than guess at anything that could change a number."""
    sheet = _choose_sheet(data, record)
    header = find_header(sheet.head)
    if not sheet.head:
        raise refusal(f"The {'sheet' if sheet.name else 'file'} is empty.")
    if not header.headings:
        raise refusal("There is no header. The first row should name the columns: week, L, P, A.")
    found = assign_columns(header, record)
    body = _body(sheet, header, found, record)
    numbers = [number for number, _ in body]
    columns = {
        role: [Column(i, header.headings[i], numbers, [row[i] for _, row in body]) for i in indices]
        for role, indices in found.items()
    }
    first = {role: own[0] for role, own in columns.items() if own}
    numeric = ("time", *STAGES, "allele", "count", "c_pa")
    mark = cells.decimal_mark((first[role] for role in numeric if role in first), record)
    time = filled_down(first["time"], record) if "stage" in first else first["time"]
    calendar = {" ".join(words(h)): i for i, h in enumerate(header.headings)}
    if words(time.heading) == ["day"] and "month" in calendar:
        if "year" not in calendar:
            raise refusal(
                "Beside a month, “day” is a day of the month. Add a year, or a column of weeks."
            )
        year, month = ([row[calendar[part]] for _, row in body] for part in ("year", "month"))
        time = replace(time, cells=list(map("-".join, zip(year, month, time.cells, strict=True))))
    week = timing.weeks(time, columns["time"][1:], mark, record)
    values, stages = _values(columns, mark, record)
    c_pa = cells.numbers(first["c_pa"], mark, record, (0, 10)) if "c_pa" in first else week * np.nan

    known = [i for i, stage in enumerate(stages) if stage >= 0]
    labels = {
        role: [c.take(known) for c in columns[role]] for role in ("culture", "treatment", "phase")
    }
    treatment, phase = (next(iter(labels[role]), None) for role in ("treatment", "phase"))
    rows, stages = [numbers[i] for i in known], [stages[i] for i in known]
    entries = Entries(rows, week[known], values[known], stages, c_pa[known], phase)
    cultures, naming = group_cultures(entries, labels["culture"], treatment, record)

    used = {c.index for c in naming} | {c.index for role, c in first.items() if role != "culture"}
    used |= {i for role in STAGES for i in found[role]}
    if unused := [quoted(h) for i, h in enumerate(header.headings) if h and i not in used]:
        record.notes.append(f"Columns not used: {listed(unused, 12)}.")
    _remark_on(cultures, record)
    titles = " ".join(cell for number, row in sheet.head if number < header.number for cell in row)
    return Census(tuple(cultures), simulated=bool(_SIMULATED.search(f"{name} {titles}")))
