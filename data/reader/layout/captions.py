"""What a title, a sheet's name or a heading says of the rows beneath it."""

import re
from dataclasses import replace

import numpy as np

from ....model.core.arithmetic import Array
from ..cells.dates import is_time
from ..cells.meanings import meaning, names_stage
from ..cells.vocabulary import STAGE_WORDS, words
from ..description import Block
from ..sheets import Column


def title_in(row: list[str]) -> str:
    """The text of a row that holds a title, such as "Vial: | 3", and no counts."""
    cells = [cell for cell in row if cell]
    keyed = len(cells) in (2, 4) and all(
        cell.endswith(":") or meaning(cell).role in ("time", "culture", "treatment")
        for cell in cells[::2]
    )
    lone = len(cells) == 1 and not cells[0].isdigit()
    return " ".join(cells) if keyed or lone else ""


def caption_column(block: Block, rows: Array, cells: Array) -> Column:
    """Cells that these rows have, though they stand in no column of the sheet."""
    return replace(
        block.sheet.column(0, rows), cells=cells, columns=np.full(len(rows), -1, np.int16)
    )


def caption_columns(block: Block) -> dict[str, Column]:
    return {
        kind: caption_column(block, block.rows, cells) for kind, cells in block.captions().items()
    }


def time_in(title: str) -> str:
    """The time in "Week 2" or "Date: 3 Mar"."""
    rest = re.sub(r"^[^\W\d]+( of| on)?:? ", "", title)
    return next((text for text in (title, rest) if is_time(text)), "")


def _stage_in(title: str) -> str:
    if names_stage(title) and not meaning(title).rank:
        return title
    stages = [word for word in words(title) if word in STAGE_WORDS]
    return stages[0] if len(stages) == 1 else ""


def says_dead(title: str) -> bool:
    meant = meaning(title)
    return bool(meant.role) and "dead" in meant.marks and not meant.label


def caption_for(captions: dict[str, Column], role: str) -> tuple[str, Column] | None:
    """The innermost kind of caption that gives every row its time, or its stage; and what it gives."""
    read = time_in if role == "time" else _stage_in
    for kind, column in reversed(captions.items()):
        if kind not in ("table", "side") and len(column) and all(map(read, column.distinct)):
            return kind, column.holding(column.map(read))
    return None
