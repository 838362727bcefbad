"""Which sheets of a file are read, and where each one's header is."""

import re
from contextlib import suppress

from ....model.core.options import Choice, InputError, quoted
from ..cells.header_score import HEADER_WITHIN
from ..cells.meanings import meaning, summary_of
from ..cells.numerals import looks_numeric
from ..cells.vocabulary import STAGES, words
from ..choices import ALL_SHEETS
from ..record import Guess, Record, Support, all_quoted
from ..sheets import MOST_COLUMNS, CellError, Sheet, letter, refusal, too_many_rows
from .blocks import Layout, layout_of
from .header_rows import header_text

_STANDS_ALONE = re.compile(
    r"data ?set|\b(experiment|exp|study|raw|clean(ed)?|copy|backup|original|corrected)\b"
)


def _columns(layout: Layout, *roles: str) -> list[int]:
    return [i for i, text in layout.blocks[0].headings.items() if meaning(text).role in roles]


def _shape(layout: Layout) -> frozenset[object]:
    """Its keys; or, if we know too few of its headings, the headings themselves."""
    headings = layout.blocks[0].headings.values()
    if not layout.score.level:
        return frozenset(enumerate(headings))
    keys = ("time", "culture", "treatment", "stage")
    return frozenset(column[:2] for column in map(meaning, headings) if column.role in keys)


def _body(layout: Layout, columns: list[int]) -> set[tuple[str, ...]]:
    return set(map(tuple, layout.sheet.cells[layout.blocks[0].rows][:, columns].tolist()))


def _is_one_piece(layout: Layout) -> bool:
    """Whether a sheet holds just one culture, one census or one stage."""
    block = layout.blocks[0]
    if meaning(layout.sheet.name).role in STAGES:
        return True
    times, labels = _columns(layout, "time"), _columns(layout, "culture", "treatment")
    if not times:
        return bool(_columns(layout, *STAGES, "count")) or not labels
    rows = [row for row in _body(layout, times + labels) if all(row[:1])]
    if len({row[0] for row in rows}) == 1:
        return True
    names = {row[len(times) :] for row in rows if row[0][-1:].isdigit() or len(row[0]) > 5}
    is_counted_once = len(rows) > len(block.rows) / 2 or bool(_columns(layout, "stage"))
    return len(names - {("",) * len(labels)}) <= 1 and is_counted_once and not block.beside


def _repeat_the_first(alike: list[Layout]) -> bool:
    first = alike[0]
    bodies = [_body(x, _columns(x, "time", "culture", "stage", "count", *STAGES)) for x in alike]
    has_counts = _columns(first, *STAGES) or (_columns(first, "count") and _columns(first, "time"))
    return bool(has_counts and _columns(first, "culture")) and all(x <= bodies[0] for x in bodies)


def _guess(alike: list[Layout]) -> tuple[str, Support, str]:
    first, names = alike[0].sheet.name, [layout.sheet.name for layout in alike]
    if len(alike) == 1:
        return first, Support.INFERRED, "It looks most like a census."
    if any(_STANDS_ALONE.search(" ".join(words(name))) for name in names):
        return first, Support.NAMED, "The sheets are named as studies or as copies."
    if _repeat_the_first(alike):
        return first, Support.INFERRED, "The other sheets repeat its rows."
    if alike[0].score.level and all(map(_is_one_piece, alike)):
        return ALL_SHEETS, Support.INFERRED, "Each sheet has one culture, census or stage."
    doubt = f"Sheets {all_quoted(names)} have one shape, and only {quoted(first)} was read."
    return first, Support.ASSUMED, f"{doubt} They can also be read together."


def _layouts(sheets: list[Sheet], record: Record) -> dict[str, Layout]:
    """Of those that are not empty. The owner's header may lie beyond the end of a sheet of notes."""
    filled, layouts = [sheet for sheet in sheets if len(sheet.cells)], {}
    if not filled:
        raise refusal("The workbook is empty.")
    wanted = record.choices.get("sheet")
    for sheet in filled:
        if not record.choices.get("header_row") or sheet.name == wanted:
            layouts[sheet.name] = layout_of(sheet, record)
            continue
        with suppress(InputError):
            layouts[sheet.name] = layout_of(sheet, record)
    return layouts or {filled[0].name: layout_of(filled[0], record)}


def _likeliest(layouts: list[Layout]) -> list[Layout]:
    """The one that looks most like a census, and then the others of its shape."""
    top = max(layout.score.level for layout in layouts)
    best = [layout for layout in layouts if layout.score.level == top]
    plain = [layout for layout in best if summary_of(layout.sheet.name) is None]
    if top:
        usable = [
            x for x in layouts if x.score.level == top or (x.score.level and x.score.roles > 2)
        ]
        first = (plain or usable)[0]
    else:
        sizes = {id(x): x.sheet.cells[:HEADER_WITHIN].size * (x.sheet.width > 1) for x in layouts}
        largest = max(layouts, key=lambda x: (x.score.roles, sizes[id(x)]))
        first = next(x for x in layouts if _shape(x) == _shape(largest))
    return [x for x in plain if _shape(x) == _shape(first) and not x.sheet.hidden] or [first]


def _say_unread(
    sheets: list[Sheet], layouts: list[Layout], read: list[str], record: Record
) -> None:
    counted = [x.sheet.name for x in layouts if x.score.level or x.sheet.too_long]
    others = [name for name in counted if name not in read]
    if others and "sheet" not in record.questions():
        which = f"sheet {quoted(read[0])} was" if len(read) == 1 else "sheets of one shape were"
        hint = record.answer_hint(record.offers["sheet"], others[0])
        advice = f" Another can be read instead{hint}." if hint else ""
        record.cautions.append(
            f"Only {which} read. Counts are also on {all_quoted(others)}.{advice}"
        )
    if prose := [sheet.name for sheet in sheets if sheet.name not in read + counted]:
        record.notes.append(f"Sheets with no census: {all_quoted(prose)}.")


def _of_workbook(sheets: list[Sheet], record: Record) -> list[Layout]:
    labels, wanted = {sheet.name: sheet.name for sheet in sheets}, record.choices.get("sheet", "")
    layouts = _layouts(sheets, record)
    alike = _likeliest(list(layouts.values()))
    if len(alike) > 1 or wanted == ALL_SHEETS:
        labels = {ALL_SHEETS: f"All {len(alike)} sheets of one shape"} | labels
    choice, record.marks.sheet = Choice("sheet", "Sheet", labels), alike[0].sheet
    record.offer(choice, alike[0].sheet.name)
    earlier = sheets[: sheets.index(alike[0].sheet) + 1] if alike[0].score.level else sheets
    if not wanted and (too_long := [sheet.name for sheet in earlier if sheet.too_long]):
        record.offer(choice, too_long[0])
        raise too_many_rows()
    given = wanted if wanted in labels else record.chosen(choice)
    name, support, reason = (given, Support.GIVEN, "") if given else _guess(alike)
    record.propose(choice, name, support, reason, ALL_SHEETS)
    if name != ALL_SHEETS and name not in layouts:
        raise refusal("The sheet is empty.", "sheet")
    read = alike if name == ALL_SHEETS else [layouts[name]]
    names = [layout.sheet.name for layout in read]
    if name == ALL_SHEETS:
        record.notes.append(f"Sheets of one shape were read together: {all_quoted(names)}.")
    _say_unread(sheets, list(layouts.values()), names, record)
    return read


def _propose_header(layouts: list[Layout], record: Record) -> None:
    first, *others = (header_text(layout.sheet, layout.headers[0]) for layout in layouts)
    numbers = layouts[0].sheet.numbers[:10].tolist()
    labels = {"none": "No header"} | {str(number): f"Row {number}" for number in numbers}
    choice = Choice("header_row", "Header", labels | {first: labels.get(first, f"Rows {first}")})
    headings = layouts[0].headers[0].headings
    if first != "none" and all(map(looks_numeric, headings)):
        reason = f"Row {first} holds only numbers. They were taken as times, and not as counts."
        support = Support.ASSUMED
    elif layouts[0].score.level:
        support, reason = Support.NAMED, "It names what a census has."
    elif first == "none":
        support, reason = Support.INFERRED, "The first row holds numbers like the rest."
    else:
        support, reason = Support.INFERRED, "It is the row with the most words."
    record.propose(choice, first if set(others) <= {first} else "", support, reason, "none")


def first_sheet_alone(error: CellError, record: Record) -> Guess | None:
    """In place of our guess of all the sheets, if a cell of a later one cannot be read."""
    guess, first = record.guesses.get("sheet"), record.marks.sheet
    if not (guess and first) or record.choices.get("sheet") or record.questions(Support.OPEN):
        return None
    # A sheet whose name gives its time is one census, and of no use alone.
    is_whole = "time_column" in record.guesses
    if guess.value != ALL_SHEETS or error.place.sheet == first.name or not is_whole:
        return None
    outcome = f"So only sheet {quoted(first.name)} was read. Correct the cell to read them all."
    return Guess(first.name, Support.ASSUMED, f"{error} {outcome}", ALL_SHEETS)


def chosen_layouts(sheets: list[Sheet], record: Record) -> list[Layout]:
    record.marks.sheet = sheets[0]
    layouts = _of_workbook(sheets, record) if sheets[0].name else [layout_of(sheets[0], record)]
    record.marks.sheet = layouts[0].sheet
    for layout in layouts:
        if layout.sheet.too_long:
            raise too_many_rows()
        if layout.sheet.too_wide:
            record.cautions.append(f"Cells beyond column {letter(MOST_COLUMNS - 1)} were not read.")
        layout.mark(record)
    _propose_header(layouts, record)
    return layouts
