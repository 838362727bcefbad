"""How much a row looks like a header. The separator and the header are both chosen by this."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from .dates import is_date, is_time
from .meanings import meaning
from .numerals import looks_numeric
from .vocabulary import STAGES, words

HEADER_WITHIN = 50
"""Rows with something in them, that is."""
KEY_ROLES = ("time", "culture", "treatment", "stage")
_USUAL_GAPS = {1, 2, 7, 14}


class HeaderScore(NamedTuple):
    level: int
    """2 if a row names a time and a count, 1 if it names enough to head a table."""
    roles: int
    """How many it names."""
    texts: int


def _is_a_schedule(times: list[int]) -> bool:
    """Counts can rise too, but seldom by the same amount twice running."""
    gaps = [later - earlier for earlier, later in pairwise(times)]
    return min(gaps) in _USUAL_GAPS or any(a == b for a, b in pairwise(gaps))


def has_times_along(row: Sequence[str]) -> bool:
    cells = [cell for cell in row if cell]
    times = [cell for cell in cells if is_time(cell)]
    others = [meaning(cell).role for cell in cells if cell not in times]
    if len(times) < 2 or set(others) & set(STAGES):
        return False
    if worded := [time for time in times if not looks_numeric(time)]:
        are_spelt = all(len(time.strip("0123456789 ")) > 1 for time in worded)
        return len(worded) == len(times) and (are_spelt or len(times) > 2)
    values = [int(time) for time in times if time.isascii() and time.isdigit()]
    if not (2 < len(values) == len(times) and all(a < b for a, b in pairwise(values))):
        return False
    if others:
        return any(role in KEY_ROLES for role in others)
    return not row[0] or _is_a_schedule(values)


def _is_like_the_next(row: Sequence[str], beneath: Sequence[str]) -> bool:
    """Rows of counts repeat their labels, beside numbers. A header's words do not come again."""
    pairs = [(cell, below) for cell, below in zip(row, beneath, strict=False) if cell]
    repeats_a_word = any(cell == below and not is_time(cell) for cell, below in pairs)
    return repeats_a_word and any(looks_numeric(a) and looks_numeric(b) for a, b in pairs)


def header_score(row: Sequence[str], beneath: Sequence[str] = ()) -> HeaderScore:
    cells = [cell for cell in row if cell]
    texts = [cell for cell in cells if not looks_numeric(cell)]
    if len(cells) < 2:
        return HeaderScore(0, 0, len(texts))
    if _is_like_the_next(row, beneath):
        return HeaderScore(0, 0, 0)
    meanings = [meaning(cell) for cell in texts if len(words(cell)) < 6]
    roles = {each.role for each in meanings if not (each.rank and each.label)}
    roles -= {"", "notes", "years", "hours", "minutes"}
    is_along = has_times_along(row)
    values = len(cells) - len(texts) + sum(map(is_date, texts))
    if is_along:
        level = 2 if roles & set(KEY_ROLES) else 1
    elif values >= len(roles):
        level = 0
    elif "time" in roles:
        level = 2 if roles & {*STAGES, "count"} else 1
    else:
        level = int(len(roles) > 1)
    return HeaderScore(level, len(roles) + is_along, len(texts))


def best_row(head: list[list[str]]) -> tuple[int, HeaderScore]:
    """The first row that names a time and a count; failing that, the one that names the most."""
    best, best_at, best_is_words = HeaderScore(-1, 0, 0), 0, False
    for i, row in enumerate(head):
        score = header_score(row, head[i + 1] if i + 1 < len(head) else ())
        has_values = any(looks_numeric(cell) or is_time(cell) for cell in row)
        # A title such as "Adults, by week" gives way to the real header beneath it.
        if best.level == 2 and has_values:
            break
        if best.level == 2 and (score.level < 2 or score.roles <= best.roles):
            continue
        # A label that happens to be one of our words does not make its row the header.
        if best_is_words and has_values and not score.level and best.texts > score.texts:
            continue
        # Among rows of bare numbers, one may rise by chance.
        if i and all(looks_numeric(cell) for cell in (*head[i - 1], *row)):
            continue
        if score[:2] > best[:2] or (not best.roles and score > best):
            best, best_at, best_is_words = score, i, not has_values
    return best_at, best
