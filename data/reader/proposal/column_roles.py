"""What each column of a table holds, by its heading and by what stands beneath it."""

import re
from itertools import groupby

import numpy as np

from ..cells.dates import is_clock, is_date, is_time, month_number
from ..cells.meanings import (
    Meaning,
    is_derived,
    is_headed_interventions,
    meaning,
    names_stage,
    phase_of,
    status_mark,
    unit_in,
)
from ..cells.numerals import has_number, looks_numeric
from ..cells.vocabulary import STAGES
from ..description import COUNTED, GIVEN_RANK
from .draft import UNHEADED_DATES_RANK, Draft

_SINGLE = ("stage", "phase", "c_pa", "allele")
_SHARE = re.compile(r"0?[.,]\d+|[01]([.,]0*)?|.*%|\d[.,]?\d*[eE]-\d+")
_LIKE_AN_EVENT = re.compile(
    r"(?i)\w ?: ?(set|add|times) ?:|(^|;) ?[^\W\d]\w* ?: ?([^\W\d]+ ?: ?[-+−.\d]|(set|add|times)$)"
)


def _find_interventions(draft: Draft) -> None:
    """One cell in their form is enough, so that a slip in another is pointed out and not passed over."""
    for i in filter(draft.is_guessed, draft.columns):
        if is_headed_interventions(draft.heading(i)):
            cells = draft.block.sheet.column(i, draft.block.rows).distinct
            if any(_LIKE_AN_EVENT.search(cell[:1000]) for cell in cells):
                draft.columns[i] = Meaning("intervention")


def _is_status(draft: Draft, i: int) -> bool:
    heading = draft.heading(i)
    if not draft.block.mostly(i, lambda cell: status_mark(heading, cell), 0.6):
        return False
    block = draft.block
    marks = block.sheet.column(i, block.rows).map(lambda cell: status_mark(heading, cell))
    present = set(marks.tolist())
    if present & {"small", "large", "medium"}:
        # Where even adults have a size, it is that of the vial or of the strain.
        return bool(draft.having("stage")) and bool(
            present & {"", "total"} or not _has_adults(draft)
        )
    if "dead" in present and not draft.having("stage") and (times := draft.having("time")):
        # A culture that has died is not a second row for its census.
        time, dead = block.sheet.cells[block.rows, times[0]], marks == "dead"
        paired = (time == np.roll(time, 1)) | (time == np.roll(time, -1)) | (time == "")
        return bool(dead.mean() > 0.4 or paired[dead].all())
    return bool(present & {"male", "female", "live", "dead"})


def _has_adults(draft: Draft) -> bool:
    return any(
        meaning(c).role == "adults" for c in set(draft.block.samples[draft.having("stage")[0]])
    )


def _names_a_kind(cell: str) -> bool:
    return names_stage(cell) or meaning(cell).role in ("count", "allele")


def _find_stages(draft: Draft) -> None:
    """A column whose cells name the stages, as in a long layout."""
    for i in filter(draft.is_guessed, draft.columns):
        column, cells = draft.columns[i], set(draft.block.samples[i])
        are_spelt = any(names_stage(cell) and not meaning(cell).rank for cell in cells)
        are_lettered = {"L", "P", "A"} <= cells and column.role not in ("culture", "treatment")
        if (are_spelt or are_lettered) and draft.block.mostly(i, _names_a_kind, 0.5):
            draft.columns[i] = Meaning("stage", int(column.role != "stage"), unit=column.unit)
    headed = [draft.columns[i] for i in draft.having(*STAGES) if not draft.columns[i].label]
    if any(column.rank < 1 for column in headed) or len({column.role for column in headed}) > 1:
        # With a column for each stage, "adults" in a cell can only be a label.
        for i in draft.guessed("stage"):
            column = meaning(draft.heading(i))
            draft.columns[i] = column if column.role in ("culture", "treatment") else Meaning()


def _as_status(draft: Draft, i: int) -> Meaning | None:
    column = draft.columns[i]
    if column.role not in ("", "treatment", "count") or not _is_status(draft, i):
        return None
    has_dead = any(status_mark("", cell) == "dead" for cell in set(draft.block.samples[i]))
    is_treatment = column.role == "treatment" and not (has_dead or draft.having("stage"))
    return column if is_treatment else Meaning("status")


def _by_cells(draft: Draft, i: int) -> Meaning | None:
    """The role that a column's cells show, in spite of its heading."""
    column, block = draft.columns[i], draft.block
    if (column.role == "count" or (column.role in STAGES and column.rank)) and _is_text(draft, i):
        return Meaning()
    if column.role in ("", "time", "notes") and block.mostly(i, phase_of, 1):
        return Meaning("phase", 1)
    if column.role == "time" and block.samples[i] and not block.mostly(i, _could_be_time, 0.3):
        return None if block.mostly(i, is_clock) else column._replace(rank=column.rank + 100)
    holds_dates = not column.role and block.mostly(i, _is_written_date, 0.9)
    if holds_dates and any(len(cell) > 5 for cell in block.samples[i]):
        return Meaning("time", UNHEADED_DATES_RANK, unit="dates")
    return None


def _why_unused(draft: Draft, i: int) -> str | None:
    """None for a column that may be of use."""
    role = draft.columns[i].role
    if role == "count" and len(draft.having(*COUNTED)) > 1 and _numbers_rows(draft, i):
        return "numbers the rows"
    if role in ("", "time") and draft.block.mostly(i, is_clock):
        return "time of day"
    return "" if role in ("notes", "minutes") or (not role and _is_measured(draft, i)) else None


def _leave_asides(draft: Draft) -> None:
    """A short list beyond an empty column, such as a key to the jars, is no part of the table."""
    fullest = max(map(len, draft.block.samples.values()))
    groups = groupby(draft.columns, lambda i: bool(draft.heading(i) or draft.block.samples[i]))
    for group in [list(run) for filled, run in groups if filled][1:]:
        is_short = all(len(draft.block.samples[i]) < fullest / 2 for i in group)
        if is_short and not any(
            draft.columns[i].role in (*COUNTED, "time", "intervention") or is_time(draft.heading(i))
            for i in group
        ):
            for i in filter(draft.is_guessed, group):
                draft.leave(i)


def _is_measured(draft: Draft, i: int) -> bool:
    """Such as a weight, a percentage or the deaths. A factor such as "Yeast %" has few levels."""
    is_marked = bool(draft.columns[i].marks & {"dead", "live", "total"})
    varies = len(set(draft.block.samples[i])) > len(draft.block.samples[i]) / 4
    return draft.block.mostly(i, has_number) and (
        is_marked or (varies and is_derived(draft.heading(i)))
    )


def _is_text(draft: Draft, i: int) -> bool:
    is_enough = len(draft.block.samples[i]) > 3 or bool(draft.columns[i].marks)
    return is_enough and draft.block.mostly(i, lambda cell: not has_number(cell), 0.9)


def _numbers_rows(draft: Draft, i: int) -> bool:
    cells = [cell for cell in draft.block.sheet.cells[draft.block.rows[:40], i] if cell]
    if len(cells) < 4 or not all(cell.isdecimal() and len(cell) < 9 for cell in cells):
        return False
    return bool((np.diff(list(map(int, cells))) == 1).all())


def _is_written_date(cell: str) -> bool:
    return not looks_numeric(cell) and is_date(cell)


def _could_be_time(cell: str) -> bool:
    return is_time(cell) or looks_numeric(cell) or bool(month_number(cell)) or has_number(cell)


def _as_assigned(draft: Draft, i: int, role: str) -> Meaning:
    """The heading may still add to what the owner said: a unit, a sex, or a culture's name."""
    headed = draft.columns[i]
    if role == "time":
        return Meaning(role, GIVEN_RANK, unit=headed.unit or unit_in(draft.heading(i)))
    agrees = headed.role == role and role in COUNTED and role not in draft.assigned.closed
    if not agrees or headed.marks & {"dead", "tot"}:
        return Meaning(role, GIVEN_RANK)
    # Large larvae would go with the pupae.
    marks = frozenset({f"part {i}"}) if "large" in headed.marks else headed.marks
    return headed._replace(rank=GIVEN_RANK, marks=marks)


def _give_way(draft: Draft) -> None:
    """Guesses that clash with what the owner has set."""
    assigned = set(draft.assigned.roles.values())
    closed = draft.assigned.closed - {"time", *STAGES}
    if "time" in draft.assigned.closed and "time" not in assigned:
        closed |= {"time"}
    for i in draft.guessed(*closed, *assigned & {*_SINGLE, "count"}):
        is_label = draft.columns[i].role in ("culture", "treatment")
        draft.columns[i] = Meaning() if is_label else Meaning("ignore")
    if assigned & {*STAGES, "total", "count"}:
        _leave_doubtful_alleles(draft)
    if "total" in assigned or draft.having(*STAGES) or draft.assigned.times_across:
        _leave_false_stages(draft)
    if "total" in assigned and not assigned & {*STAGES, "stage"}:
        _give_way_to_total(draft)


def _leave_false_stages(draft: Draft) -> None:
    """Where the counts need no column of stages, its heading alone does not make it one."""
    for i in draft.guessed("stage"):
        if not any(map(_names_a_kind, set(draft.block.samples[i]))):
            draft.columns[i] = Meaning()


def _leave_doubtful_alleles(draft: Draft) -> None:
    """Beside the owner's counts, a bare "frequency" is an allele's only if it could be."""
    for i in draft.guessed("allele"):
        is_bare = draft.columns[i].rank > 0 and draft.heading(i).isalpha()
        if is_bare and not draft.block.mostly(i, _SHARE.fullmatch):
            draft.leave(i)


def _give_way_to_total(draft: Draft) -> None:
    """Stages would be fitted in place of the total, so they stay only if they are surely its parts."""
    stages = [i for i in draft.guessed(*STAGES) if "dead" not in draft.columns[i].marks]
    if not stages:
        return
    parts = draft.whole_numbers([*stages, *draft.having("total")])
    add_up = parts[:, : len(stages)].sum(axis=1) == parts[:, len(stages) :].sum(axis=1)
    if add_up.sum() > len(add_up) / 2:
        return
    # A column that is headed as a total checks the stages, whether or not its owner names it too.
    is_check = all(meaning(draft.heading(i)).role == "count" for i in draft.having("total"))
    plain = {draft.columns[i].role for i in stages if not draft.columns[i].label}
    if is_check and plain == set(STAGES):
        draft.record.cautions.append(
            "The total is not the sum of the larvae, pupae and adults, which were read in its "
            "place. To read the total alone, choose none for each of them."
        )
        return
    for i in stages:
        draft.leave(i, "not counted")


def guess_roles(draft: Draft) -> None:
    """By the owner's word, then by the headings, and then by the cells beneath them."""
    draft.columns |= {i: _as_assigned(draft, i, role) for i, role in draft.assigned.roles.items()}
    _find_stages(draft)
    for i in filter(draft.is_guessed, draft.columns):
        if column := _as_status(draft, i) or _by_cells(draft, i):
            draft.columns[i] = column
        elif (why := _why_unused(draft, i)) is not None:
            draft.leave(i, why)
    _find_interventions(draft)
    _leave_asides(draft)
    _give_way(draft)
    for role in ("stage", "phase", "c_pa"):
        draft.columns |= dict.fromkeys(draft.having(role)[1:], Meaning())
