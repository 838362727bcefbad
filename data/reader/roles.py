"""What each column of a table holds, by its heading and by what stands beneath it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from .blocks import Block, has_number
from .cells import is_missing, looks_numeric
from .dates import is_clock, is_date, is_time, month_number
from .headings import Meaning, is_derived, meaning, names_stage, unit_in
from .overrules import Overrules
from .vocabulary import (
    INTERVENTIONS,
    MARKS,
    PHASES,
    STAGES,
    STATUS_HEADINGS,
    STATUS_LETTERS,
    YES_NO,
    words,
)

COUNTED = (*STAGES, "total", "allele", "count")
_SINGLE = ("stage", "phase", "c_pa", "allele")
_SAMPLED = 300
_LIKE_AN_EVENT = re.compile(
    r"(?i)\w ?: ?(set|add|times) ?:|(^|;) ?[^\W\d]\w* ?: ?([^\W\d]+ ?: ?[-+−.\d]|(set|add|times)$)"
)


@dataclass(eq=False)
class Plan:
    block: Block
    forced: Overrules
    meant: dict[int, Meaning] = field(default_factory=dict)
    """Each column's meaning. Its role is empty while it may yet prove to be a label."""
    why: dict[int, str] = field(default_factory=dict)
    samples: dict[int, list[str]] = field(default_factory=dict)
    """Some of each column's cells, apart from the missing ones."""

    def having(self, *roles: str) -> list[int]:
        """The surest first."""
        own = [i for i, meant in self.meant.items() if meant.role in roles]
        return sorted(own, key=lambda i: self.meant[i].rank)

    def heading(self, i: int) -> str:
        return self.block.headings[i]

    def leave(self, i: int, why: str = "") -> None:
        self.meant[i], self.why[i] = Meaning("ignore"), why

    def mostly(self, i: int, test: Callable[[str], object], share: float = 0.7) -> bool:
        cells = self.samples[i]
        verdicts = {cell: bool(test(cell)) for cell in set(cells)}
        return bool(cells) and sum(map(verdicts.__getitem__, cells)) >= share * len(cells)

    def is_free(self, i: int) -> bool:
        return i not in self.forced.roles

    def unnamed_numbers(self) -> list[int]:
        return [i for i in self.having("") if self.heading(i) and self.mostly(i, has_number)]


def is_headed_interventions(heading: str) -> bool:
    return bool(INTERVENTIONS.intersection(words(heading)))


def says_something(cell: str) -> bool:
    return not is_missing(cell) and cell.casefold() not in ("none", "no", "nothing", "0")


def _find_interventions(plan: Plan) -> None:
    """One cell in their form is enough, so that a slip in another is refused and not passed over."""
    for i in filter(plan.is_free, plan.meant):
        if is_headed_interventions(plan.heading(i)):
            cells = plan.block.sheet.column(i, plan.block.rows).distinct
            if any(_LIKE_AN_EVENT.search(cell[:1000]) for cell in cells):
                plan.meant[i] = Meaning("intervention")


def status_mark(heading: str, cell: str) -> str | None:
    """What a cell of a status column adds to its stage: perhaps nothing, and None if unknown."""
    said, kind = words(cell), STATUS_HEADINGS.get("".join(words(heading)), "")
    if is_missing(cell):
        return ""
    if len(said) != 1:
        return None
    if said[0] in YES_NO and (life := meaning(heading).marks & {"live", "dead"}):
        return "live" if ("live" in life) == (YES_NO[said[0]] == "yes") else "dead"
    letters = STATUS_LETTERS.get(kind, {})
    return MARKS.get(said[0]) or letters.get(said[0])


def _is_status(plan: Plan, i: int) -> bool:
    heading = plan.heading(i)
    if not plan.mostly(i, lambda cell: status_mark(heading, cell), 0.6):
        return False
    block = plan.block
    marks = block.sheet.column(i, block.rows).map(lambda cell: status_mark(heading, cell))
    found = set(marks.tolist())
    if found & {"small", "large", "medium"}:
        # Where even adults have a size, it is that of the vial or of the strain.
        return bool(plan.having("stage")) and bool(found & {"", "total"} or not _has_adults(plan))
    if "dead" in found and not plan.having("stage") and (times := plan.having("time")):
        # A culture that has died is not a second row for its census.
        time, dead = block.sheet.cells[block.rows, times[0]], marks == "dead"
        paired = (time == np.roll(time, 1)) | (time == np.roll(time, -1)) | (time == "")
        return bool(dead.mean() > 0.4 or paired[dead].all())
    return bool(found & {"male", "female", "live", "dead"})


def _has_adults(plan: Plan) -> bool:
    return any(meaning(c).role == "adults" for c in set(plan.samples[plan.having("stage")[0]]))


def _names_a_kind(cell: str) -> bool:
    return names_stage(cell) or meaning(cell).role in ("count", "allele")


def _by_content(plan: Plan) -> None:
    free = [i for i in plan.meant if plan.is_free(i)]
    for i in free:
        own, cells = plan.meant[i], set(plan.samples[i])
        spelt = {meaning(c).role for c in cells if names_stage(c) and not meaning(c).rank}
        lettered = {"L", "P", "A"} <= cells and own.role not in ("culture", "treatment")
        if (spelt or lettered) and plan.mostly(i, _names_a_kind, 0.5):
            plan.meant[i] = Meaning("stage", int(own.role != "stage"), unit=own.unit)
    headed = [plan.meant[i] for i in plan.having(*STAGES) if not plan.meant[i].label]
    if any(not own.rank for own in headed) or len({own.role for own in headed}) > 1:
        # With a column for each stage, "adults" in a cell can only be a label.
        for i in filter(plan.is_free, plan.having("stage")):
            own = meaning(plan.heading(i))
            plan.meant[i] = own if own.role in ("culture", "treatment") else Meaning()
    for i in free:
        own = plan.meant[i]
        if own.role in ("", "treatment", "count") and _is_status(plan, i):
            lives = any(status_mark("", cell) == "dead" for cell in set(plan.samples[i]))
            named_treatment = own.role == "treatment" and not (lives or plan.having("stage"))
            plan.meant[i] = own if named_treatment else Meaning("status")
        elif (own.role == "count" or (own.role in STAGES and own.rank)) and _is_text(plan, i):
            plan.meant[i] = Meaning()
        elif own.role == "count" and len(plan.having(*COUNTED)) > 1 and _numbers_rows(plan, i):
            plan.leave(i, "numbers the rows")
        elif own.role in ("", "time", "notes") and plan.mostly(i, _is_phase, 1):
            plan.meant[i] = Meaning("phase", 1)
        elif own.role == "hours" or (own.role in ("", "time") and plan.mostly(i, is_clock)):
            plan.leave(i, "time of day" if own.role != "hours" else "")
        elif own.role == "time" and plan.samples[i] and not plan.mostly(i, _could_be_time, 0.3):
            plan.meant[i] = own._replace(rank=own.rank + 100)
        elif not own.role and plan.mostly(i, lambda c: not looks_numeric(c) and is_date(c), 0.9):
            if any(len(cell) > 5 for cell in plan.samples[i]):
                plan.meant[i] = Meaning("time", 50, unit="dates")
        elif own.role == "notes" or (not own.role and _is_measured(plan, i)):
            plan.leave(i)


def _leave_asides(plan: Plan) -> None:
    """A short list beyond an empty column, such as a key to the jars, is no part of the table."""
    fullest = max(map(len, plan.samples.values()))
    groups = groupby(plan.meant, lambda i: bool(plan.heading(i) or plan.samples[i]))
    for group in [list(own) for filled, own in groups if filled][1:]:
        is_short = all(len(plan.samples[i]) < fullest / 2 for i in group)
        if is_short and not any(
            plan.meant[i].role in (*COUNTED, "time", "intervention") or is_time(plan.heading(i))
            for i in group
        ):
            for i in group:
                plan.leave(i)


def _is_measured(plan: Plan, i: int) -> bool:
    """Such as a weight, a percentage or the deaths. A factor such as "Yeast %" has few levels."""
    is_marked = bool(plan.meant[i].marks & {"dead", "live", "total"})
    varies = len(set(plan.samples[i])) > len(plan.samples[i]) / 4
    return plan.mostly(i, has_number) and (is_marked or (varies and is_derived(plan.heading(i))))


def _is_text(plan: Plan, i: int) -> bool:
    is_enough = len(plan.samples[i]) > 3 or bool(plan.meant[i].marks)
    return is_enough and plan.mostly(i, lambda cell: not has_number(cell), 0.9)


def _numbers_rows(plan: Plan, i: int) -> bool:
    cells = [cell for cell in plan.block.sheet.cells[plan.block.rows[:40], i] if cell]
    if len(cells) < 4 or not all(cell.isdecimal() and len(cell) < 9 for cell in cells):
        return False
    return bool((np.diff(list(map(int, cells))) == 1).all())


def _is_phase(cell: str) -> bool:
    return bool(phase_of(cell))


def phase_of(cell: str) -> int:
    said = {PHASES[word] for word in words(cell)[:1] if word in PHASES}
    return ("after" in said) - ("before" in said)


def _could_be_time(cell: str) -> bool:
    return is_time(cell) or looks_numeric(cell) or bool(month_number(cell)) or has_number(cell)


def _overrule(plan: Plan) -> None:
    forced = plan.forced
    for i, own in plan.meant.items():
        if (role := forced.roles.get(i)) is None:
            displaced = own.role in (*_SINGLE, "count") and own.role in forced.roles.values()
            if own.role in forced.closed - {"time", *STAGES} or displaced:
                plan.meant[i] = (
                    Meaning() if own.role in ("culture", "treatment") else Meaning("ignore")
                )
        elif role == "time":
            unit = own.unit or unit_in(plan.heading(i))
            plan.meant[i] = Meaning("time", -1, unit=unit)
        elif role == "ignore":
            plan.leave(i)
        elif role not in COUNTED:
            plan.meant[i] = Meaning(role, -1)
        else:
            same = (
                own.role == role and role not in forced.closed and not own.marks & {"dead", "tot"}
            )
            plan.meant[i] = own._replace(
                role=role, rank=-1, marks=own.marks if same else frozenset()
            )
    if "time" in forced.closed and "time" not in forced.roles.values():
        for i in plan.having("time"):
            plan.leave(i)


def plan_of(block: Block, forced: Overrules) -> Plan:
    plan, rows = Plan(block, forced), block.rows
    rows = rows[np.unique(np.linspace(0, len(rows) - 1, min(len(rows), _SAMPLED)).astype(int))]
    rows = np.union1d(rows, block.rows[:20])
    for i, heading in block.headings.items():
        plan.samples[i] = [cell for cell in block.sheet.cells[rows, i] if not is_missing(cell)]
        plan.meant[i] = meaning(heading)
    _by_content(plan)
    _find_interventions(plan)
    _leave_asides(plan)
    _overrule(plan)
    for role in ("stage", "phase", "c_pa"):
        for i in plan.having(role)[1:]:
            plan.meant[i] = Meaning()
    return plan
