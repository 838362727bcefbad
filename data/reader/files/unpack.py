"""A program of its own: a workbook on standard input, and its cells as JSON on standard output.

Calamine holds a sheet as a full rectangle, and aborts the process if that does not fit. So it
runs apart from the server, with little memory to take.
"""

import contextlib
import datetime
import io
import json
import sys
from typing import Any

_MOST_MEMORY = 2**30
_LONGEST_CELL = 300


def _text(value: object) -> str:
    if isinstance(value, str):
        return value[:_LONGEST_CELL].strip()
    if isinstance(value, float):
        text = repr(value + 0.0).removesuffix(".0")
        # A fourth decimal shows that 1.234 is not a thousand and more.
        return f"{text}0" if text[-4:-3] == "." and abs(value) >= 1 and "e" not in text else text
    return value.isoformat()[:10] if isinstance(value, datetime.date) else str(value)


def _sheet(book: Any, about: Any, most_rows: int, most_columns: int) -> dict[str, Any]:
    sheet = book.get_sheet_by_name(about.name)
    numbers, rows = [], []
    left = sheet.start[1] if sheet.start else 0
    for number, values in enumerate(sheet.iter_rows() if sheet.start else (), 1):
        if values.count("") < len(values):
            cells = [""] * left + list(map(_text, values))
            if any(cells):
                numbers.append(number)
                rows.append([*cells[:most_columns], "".join(cells[most_columns:])[:1]])
        if len(rows) > most_rows:
            break
    too_long = len(rows) > most_rows
    return {
        "name": about.name,
        "numbers": numbers[:60] if too_long else numbers,
        "rows": rows[:60] if too_long else rows,
        "merged": (sheet.merged_cell_ranges or [])[:most_rows],
        "hidden": "Hidden" in str(about.visible),
        "too_long": too_long,
    }


def _main(
    library: str, most_rows: int, most_columns: int, most_sheets: int, most_cells: int
) -> Any:
    with contextlib.suppress(ImportError, ValueError, OSError):  # Not every system has the limit.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    sys.path.append(library)
    import python_calamine as calamine

    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
        wanted = [s for s in book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet]
        if not 0 < len(wanted) <= most_sheets:
            return "sheets"
        sheets = []
        for about in wanted:
            sheets.append(_sheet(book, about, most_rows, most_columns))
            most_cells -= sum(map(len, sheets[-1]["rows"]))
            if most_cells < 0:
                return "size"
        return sheets
    except calamine.PasswordError:
        return "password"
    except MemoryError:
        return "size"
    except calamine.CalamineError as error:
        return "size" if "limit" in str(error).lower() else "damaged"


if __name__ == "__main__":
    sys.stdout.write(json.dumps(_main(sys.argv[1], *map(int, sys.argv[2:]))))
