"""Which rows belong to which culture, and in what order."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ...model.arithmetic import Array
from ...model.fitting.cultures import Culture
from ...model.options import Choice, number_text, quoted
from ..census import MOST_CULTURES
from .cells import is_missing
from .record import Record, listed, refusal
from .sheets import Column
from .workbook import NO_SAVED_RESULT, UNCALCULATED

_LONGEST_NAME = 80
_PHASES = {"before": -1, "pre": -1, "after": 1, "post": 1}


@dataclass(frozen=True)
class Entries:
    """The rows of the table, once their cells have been read."""

    rows: list[int]
    week: Array
    values: Array
    """Shaped (rows, 4): L, P, A and u."""
    stage: list[int]
    """In a long layout, which stage each row gives."""
    c_pa: Array
    phase: Column | None


def filled_down(column: Column, record: Record) -> Column:
    """Merged cells leave a label on the first row of its block alone. Any other gap is refused."""
    cells = column.cells
    if all(cells):
        return column
    if not cells[0] or any(a and a == b for a, b in pairwise(cells)):
        raise column.bad(cells.index(""), "leaves it unclear where that row belongs")
    filled = list(cells)
    for i, cell in enumerate(filled):
        filled[i] = cell or filled[i - 1]
    record.notes.append(f"Empty cells under {quoted(column.heading)} take the value above them.")
    return replace(column, cells=filled)


def _labels(column: Column, record: Record) -> list[str]:
    """Spellings that differ only in case or spacing are one label."""
    if UNCALCULATED in column.cells:
        raise column.bad(column.cells.index(UNCALCULATED), NO_SAVED_RESULT)
    cells, first = filled_down(column, record).cells, dict[str, str]()
    tidy = {cell: " ".join(cell.split()) for cell in dict.fromkeys(cells)}
    same = {cell: first.setdefault(text.casefold(), text) for cell, text in tidy.items()}
    return [same[cell] for cell in cells]


def _crowded(keys: Sequence[Hashable], entries: Entries) -> list[int]:
    """Rows that share a week in a way that no perturbation explains; none if the keys will do."""
    slots = list(zip(keys, entries.stage, entries.week.tolist(), strict=True))
    times = Counter(slots)
    weeks, repeats = (
        Counter(slot[:2] for slot in times),
        Counter(s[:2] for s, n in times.items() if n > 1),
    )
    for slot, count in times.items():
        mostly_twice = repeats[slot[:2]] > weeks[slot[:2]] / 2 and not entries.phase
        if count > 2 or (count == 2 and mostly_twice):
            return [i for i, other in enumerate(slots) if other == slot]
    return []


def _identify(
    entries: Entries, candidates: list[Column], treatments: list[str], record: Record
) -> tuple[list[tuple[str, ...]], list[Column]]:
    """A key for each row: its treatment, and the fewest columns that tell the cultures apart."""
    imposed = ["" if np.isnan(x) else f"c_pa {number_text(x)}" for x in entries.c_pa.tolist()]
    labels = {column.index: _labels(column, record) for column in candidates}
    tries = [[column] for column in candidates] or [[]]
    tries += [candidates[:count] for count in range(2, len(candidates) + 1)]
    for extra in ([], [imposed]):
        for columns in tries:
            keys = list(zip(treatments, *(labels[c.index] for c in columns), *extra, strict=True))
            if not (clash := _crowded(keys, entries)):
                return keys, columns
    name = " ".join(filter(None, keys[clash[0]]))
    raise refusal(
        f"Rows {listed([entries.rows[i] for i in clash])} all give week {entries.week[clash[0]]:g}"
        f"{f' of {quoted(name)}' if name else ''}. Choose or add a column that names each row’s "
        "culture or treatment, or remove the repeats.",
        "treatment_column" if candidates else "culture_column",
    )


def _censuses(rows: list[int], entries: Entries, name: str) -> tuple[Array, Array]:
    """One culture's weeks in order, with a row of values for each."""
    week, phase = entries.week[rows].tolist(), entries.phase
    order = [_PHASES.get(phase.cells[i].casefold(), 0) if phase else 0 for i in rows]
    seen = Counter[tuple[float, int]]()
    places: dict[tuple[float, int], list[int]] = defaultdict(list)
    for j in sorted(range(len(rows)), key=lambda j: (week[j], order[j])):
        slot = week[j], entries.stage[rows[j]]
        places[week[j], seen[slot]].append(rows[j])
        seen[slot] += 1
    for at, _ in (place for place in places if place[1]):
        one = [j for j, i in enumerate(rows) if entries.stage[i] == entries.stage[places[at, 1][0]]]
        twice = [j for j in one if week[j] == at]
        in_sequence = all(week[a] <= week[b] for a, b in pairwise(one))
        if not in_sequence and order[twice[0]] == order[twice[1]]:
            raise refusal(
                f"Rows {listed([entries.rows[rows[j]] for j in twice])} both give week {at:g} of "
                f"{quoted(name)}, and the rows are not in order of time. Sort them, or add a "
                "column “phase” that says before and after."
            )
    ordered = sorted(places)
    firsts = np.cumsum([0, *(len(places[place]) for place in ordered[:-1])])
    values = entries.values[[i for place in ordered for i in places[place]]]
    return np.array([place[0] for place in ordered]), np.fmax.reduceat(values, firsts)


def group_cultures(
    entries: Entries, candidates: list[Column], treatment: Column | None, record: Record
) -> tuple[list[Culture], list[Column]]:
    """The cultures in the order of the file, and the columns that name them."""
    given = treatment and not all(map(is_missing, treatment.cells))
    treatments = _labels(treatment, record) if treatment and given else [""] * len(entries.rows)
    # A lesser candidate with gaps in it, such as an optional label, is not worth a refusal.
    filled = [column for column in candidates if any(column.cells)]
    keys, used = _identify(
        entries, filled[:1] + [c for c in filled[1:] if all(c.cells)], treatments, record
    )
    offered: Choice = record.offers["culture_column"]
    record.offer(offered, f"#{used[0].index + 1}" if used else "none")
    members: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for i, key in enumerate(keys):
        members[key].append(i)
    if len(members) > MOST_CULTURES:
        problem = f"There are {len(members):,} cultures, and the limit is {MOST_CULTURES:,}."
        raise refusal(problem, "culture_column")
    restarts = len({key[1:] for key in members}) < len(members)
    any_imposed, cultures = np.isfinite(entries.c_pa).any(), []
    for key, rows in members.items():
        name = " ".join(filter(None, key if restarts else key[1:])) or key[0] or "Culture"
        c_pa = np.unique(entries.c_pa[rows])
        if c_pa.size > 1:
            raise refusal(f"The imposed c_pa changes within {quoted(name)}.", "c_pa_column")
        by_c_pa = "control" if np.isnan(c_pa[0]) else f"c_pa {number_text(c_pa[0])}"
        group = key[0] or (by_c_pa if any_imposed else "")
        week, values = _censuses(rows, entries, name)
        short = name[:_LONGEST_NAME], group[:_LONGEST_NAME]
        cultures.append(Culture(*short, week, values[:, :3], values[:, 3], float(c_pa[0])))
    return cultures, used
