"""Gives each column of each block a role, and puts the first block's on record."""

from ..cells.meanings import Meaning, meaning
from ..cells.vocabulary import STAGES
from ..choices import COLUMN_CHOICES, ROLES
from ..description import Block, Rules, Table
from ..grid import GridColumn
from ..record import Guess, Record, Support
from ..sheets import letter, refusal
from .assignments import Assignments, assignments_of, numbered
from .blocks import Layout
from .column_roles import guess_roles
from .count_columns import GIVEN_TWICE, settle_counts
from .draft import Draft
from .time_columns import settle_times
from .unnamed_counts import guess_a_count

_LABELS = ("culture", "treatment")
_SUMMED_AS_THEY_STAND = {"male", "female", "small", "medium", "live"}


def _show(draft: Draft) -> None:
    marks = draft.record.marks
    if not marks.shows(draft.block.sheet.name):
        return
    for i, column in draft.columns.items():
        details = " ".join(sorted(mark for mark in column.marks if "part" not in mark))
        why = draft.left_out.get(i) or column.label or details
        key = "" if column.role == "count" and column.label else f"#{i + 1}"
        shown = GridColumn(letter=letter(i), key=key, role=draft.destination(i), why=why)
        marks.columns.setdefault(i, shown)


def _is_a_plain_sum(parts: list[Meaning]) -> bool:
    """Otherwise some part checks or replaces another, which only the headings can say."""
    return len(parts) == 1 or all(
        part.marks - {"live"} and all(m in _SUMMED_AS_THEY_STAND or "part" in m for m in part.marks)
        for part in parts
    )


def _can_be_flagged(draft: Draft, role: str, columns: list[int]) -> bool:
    """Whether naming these columns for the role reads them just as their headings do."""
    if role not in (*STAGES, "total", "count"):
        return role not in _LABELS
    if role == "total" and draft.having(*STAGES):  # It only checks them.
        return False
    if draft.block.beside:  # The same heading may stand over several columns of each block.
        return False
    counted = [draft.columns[i] for i in draft.having(*STAGES, "total", "count")]
    has_large = any("large" in column.marks for column in counted)
    if any(column.label for column in counted) or (has_large and role in ("larvae", "pupae")):
        return False
    if draft.having("count") and role != "count" and (role == "total" or not draft.having(*STAGES)):
        return not draft.having("status", *STAGES) and len(columns) == 1
    return _is_a_plain_sum([draft.columns[i] for i in columns])


def _support(draft: Draft, columns: list[int]) -> tuple[Support, str]:
    if not any(map(draft.is_guessed, columns)):
        return Support.GIVEN, "The owner said so."
    names = ", ".join(map(draft.name, columns[:6]))
    if all(meaning(draft.heading(i)).role for i in columns):
        return Support.NAMED, f"The heading says so: {names}."
    return Support.INFERRED, f"The cells under {names} look like it."


def _list_beside_large_larvae(draft: Draft) -> None:
    """A flag names all of a stage's columns, so `roles` must leave the large larvae to their rule."""
    counted = [draft.columns[i] for i in draft.having(*STAGES)]
    if draft.block.beside or any(column.label for column in counted):
        return
    if not any("large" in column.marks for column in counted):
        return
    listed = [f"#{i + 1}=ignore" for i, why in draft.left_out.items() if why == GIVEN_TWICE]
    for stage in ("larvae", "pupae"):
        columns = [i for i in draft.having(stage) if "large" not in draft.columns[i].marks]
        is_sure = f"{stage}_column" not in draft.record.questions()
        is_guessed = all(map(draft.is_guessed, columns))
        if is_sure and is_guessed and _is_a_plain_sum([draft.columns[i] for i in columns]):
            listed += [f"#{i + 1}={stage}" for i in columns]
    if listed:
        roles = ",".join(filter(None, [draft.record.choices.get("roles"), *listed]))
        draft.record.guesses["roles"] = Guess(roles, Support.NAMED, "The headings say so.")


def _put_on_record(draft: Draft) -> None:
    for role in ROLES:
        columns = sorted(i for i in draft.columns if draft.destination(i) == role)
        columns = draft.having(role)[:1] if role in ("time", *_LABELS) else columns
        choice = draft.choice(role, columns)
        if columns and _can_be_flagged(draft, role, columns):
            draft.record.propose(choice, numbered(columns), *_support(draft, columns))
        else:
            draft.record.offer(choice, numbered(columns))
    _list_beside_large_larvae(draft)


def _drafted(
    block: Block, assigned: Assignments, rules: Rules, record: Record, is_first: bool
) -> Table:
    """Only the first block must have a time and a count: a later one without them is skipped."""
    columns = {i: meaning(heading) for i, heading in block.headings.items()}
    draft = Draft(block, columns, assigned=assigned, rules=rules, record=record)
    try:
        guess_roles(draft)
        settle_times(draft, must_have_one=is_first)
        settle_counts(draft)
        if is_first and not draft.having(*STAGES, "count", "total"):
            guess_a_count(draft)
    finally:
        _show(draft)
        if is_first:
            _put_on_record(draft)
    return draft


def proposed_tables(layouts: list[Layout], rules: Rules, record: Record) -> tuple[Table, ...]:
    first, *others = (block for layout in layouts for block in layout.blocks)
    if not any(len(block.rows) for block in (first, *others)):
        raise refusal(f"There are no counts under the header in row {first.header}.")
    assigned = assignments_of(first, record)
    leader = _drafted(first, assigned.moved(first, first), rules, record, is_first=True)
    # What was only guessed of the first table must hold for those like it, as its answer will.
    asked = record.questions(Support.OPEN).keys() & COLUMN_CHOICES.keys()
    if asked and others:
        guessed = {name: record.guesses[name].value for name in asked}
        assigned = assignments_of(first, Record({**record.choices, **guessed}))
    return leader, *(
        Table(block, leader.columns, leader.left_out)
        if block.headings == first.headings and record.questions(Support.OPEN)
        else _drafted(block, assigned.moved(first, block), rules, record, is_first=False)
        for block in others
    )
