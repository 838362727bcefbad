"""Which columns hold counts, of what, and whether their headings also name a culture or a time."""

from collections import defaultdict

from ..cells.dates import is_time
from ..cells.meanings import Meaning, is_derived, lettered_marks, meaning, summary_of, with_mark
from ..cells.vocabulary import BEETLES, STAGES, words
from ..choices import ROLES
from ..description import COUNTED, GIVEN_RANK
from ..layout.captions import caption_columns, caption_for
from ..record import Support
from ..sheets import letter
from .assignments import numbered
from .draft import Draft
from .unnamed_counts import read_off_the_layout, take_with_the_rest

GIVEN_TWICE = "given twice"
_SEXES = {"male", "female"}


def _drop_the_dead(draft: Draft) -> None:
    counted = draft.having(*STAGES, "count")
    has_live = any("live" in draft.columns[i].marks for i in counted)
    has_dead = any("dead" in draft.columns[i].marks for i in counted)
    for i in counted:
        column = draft.columns[i]
        if "tot" in column.marks:
            rivals = [j for j in counted if j != i and draft.columns[j].role == column.role]
            is_dead = not has_dead and (has_live or any(not draft.columns[j].marks for j in rivals))
            column = column._replace(
                marks=column.marks - {"tot"} | {"dead" if is_dead else "total"}
            )
            draft.columns[i] = column
        if "dead" in column.marks:
            draft.leave(i, "dead")
        elif draft.is_guessed(i) and (
            is_derived(draft.heading(i)) or summary_of(column.label) == ""
        ):
            draft.leave(i)


def _has_panels(draft: Draft) -> bool:
    """Whether headings such as "Larvae A1" and "Larvae A2" give each culture, or time, its own."""
    stages: dict[str, set[str]] = defaultdict(set)
    for i in draft.having(*STAGES):
        stages[draft.columns[i].label].add(draft.columns[i].role)
    plain = stages.pop("", set())
    kinds = list(stages.values())
    if not kinds or draft.assigned.closed & set(STAGES):
        return False
    if plain:
        # Pandas and R number a heading that comes again: Larvae, Larvae.1.
        if not (len(plain) > 1 and all(k == plain for k in kinds) and "".join(stages).isdigit()):
            return False
        for i in draft.having(*STAGES):
            draft.columns[i] = draft.columns[i]._replace(label=draft.columns[i].label or "0")
        return True
    if len(kinds) < 2 or any(kind != kinds[0] for kind in kinds):
        return False
    if len(kinds[0]) > 1:
        return True
    spelt = all(draft.columns[i].rank <= 0 for i in draft.having(*STAGES))
    return (
        all(map(is_time, stages))
        if not draft.having("time")
        else spelt and not draft.having("culture")
    )


def _trusted(draft: Draft, stage: str) -> list[int]:
    """Of the guessed columns: those that name the stage and nothing else, in full if any does."""
    given = [i for i in draft.having(stage) if not draft.is_guessed(i)]
    plain = [i for i in draft.guessed(stage) if not draft.columns[i].label]
    spelt = [i for i in plain if not draft.columns[i].rank]
    kept = spelt if spelt or given else plain
    repeats_a_given = any(
        meaning(draft.heading(i)) == draft.columns[j] for i in given for j in kept
    )
    return [] if stage in draft.assigned.closed or repeats_a_given else kept


def _is_a_stray_letter(draft: Draft, i: int) -> bool:
    """As P, for phosphorus, beside stages that are spelt out."""
    ranks = [draft.columns[j].rank for j in draft.having(*STAGES) if not draft.columns[j].label]
    return draft.columns[i].rank > 0 and 0 in ranks and ranks.count(1) < 2


def _settle_stage(draft: Draft, stage: str) -> None:
    """Leaves a stage with only columns that can be trusted, or asks."""
    columns, noun = draft.having(stage), ROLES[stage].lower()
    given, kept = [i for i in columns if not draft.is_guessed(i)], _trusted(draft, stage)
    near = [i for i in columns if not draft.columns[i].rank]
    if kept and _is_a_stray_letter(draft, kept[0]):
        doubt = f"Other stages are spelt out, so {draft.name(kept[0])} may not be the {noun}."
        draft.question(stage, kept := [], f"{doubt} Choose their column, or none.")
    elif near and not (kept or given or stage in draft.assigned.closed):
        others = ", their sum, or none?" if len(near) > 1 else ", or none?"
        names = ", ".join(map(draft.name, near[:6]))
        draft.question(stage, given := near, f"Which column holds the {noun}: {names}{others}")
    for i in columns:
        column = draft.columns[i]
        if i in given:
            stands_alone = len(given) + len(kept) == 1 or column.marks
            marks = column.marks if stands_alone else frozenset({f"part {i}"})
            draft.columns[i] = Meaning(stage, min(column.rank, 0), marks)
        elif i not in kept and column.rank:
            draft.columns[i] = Meaning()
        elif i not in kept:
            draft.leave(i, "not counted")


def _large_larvae(draft: Draft, *stages: str) -> list[int]:
    """Those that a heading names, and that their rule puts in any of these stages."""
    large = [i for i in draft.guessed("larvae") if "large" in draft.columns[i].marks]
    return large if draft.rules.large_larvae in stages else []


def _leave_large_larvae(draft: Draft, *stages: str) -> None:
    """Whoever names a stage's columns has named them all, and so does the answer that we propose."""
    for i in _large_larvae(draft, *stages):
        draft.leave(i, "not counted")


def _ask_which(draft: Draft, first: int, second: int) -> None:
    column = draft.columns[first]
    role = "total" if column.role == "count" and not draft.having("stage") else column.role
    both = " and ".join(f"{letter(i)} ({draft.name(i)})" for i in (first, second))
    doubt = f"Columns {both} could each hold the {ROLES[role].lower()}."
    # A mere part of a stage, such as the unsexed, does not hold up the other stages.
    has_others = any(draft.columns[i].role != role for i in draft.having(*STAGES))
    parts = [i for i in draft.having(role) if i != second]
    # The flag of this stage would take the large larvae from their rule.
    has_large = any("large" in draft.columns[i].marks for i in parts) or _large_larvae(draft, role)
    if column.marks and (has_others or has_large):
        flag, reason = "" if has_large else numbered(sorted(parts)), f"{doubt} The first was taken."
        draft.record.propose(draft.choice(role, sorted(parts)), flag, Support.ASSUMED, reason)
    else:
        draft.question(role, [first], f"{doubt} Choose one.")
        _leave_large_larvae(draft, role)


def _settle_rivals(draft: Draft) -> None:
    """Of two columns for one thing, the owner's are added up, and a guess must win clearly."""
    first_of: dict[object, int] = {}
    for i in draft.having(*COUNTED):
        if (column := draft.columns[i]).role == "ignore":
            continue
        if (j := first_of.setdefault((column.role, column.marks, column.label), i)) == i:
            continue
        only_checks = column.role == "count" and draft.having(*STAGES)
        if column.rank == GIVEN_RANK and not only_checks:
            draft.columns[i] = column._replace(marks=column.marks | {f"part {i}"})
            continue
        if is_a_tie := draft.columns[j].rank == column.rank and not only_checks:
            _ask_which(draft, j, i)
        draft.leave(i, GIVEN_TWICE if is_a_tie else "")


def _place_stageless(draft: Draft) -> None:
    """Headings such as Males, Large or Beetles, in a table with no column of stages."""
    stages, closed = {draft.columns[i].role for i in draft.having(*STAGES)}, draft.assigned.closed
    has_sexes = any(draft.columns[i].marks & _SEXES for i in draft.having("count", "adults"))
    for i in draft.guessed("count"):
        column = draft.columns[i]
        are_beetles = BEETLES.intersection(words(draft.heading(i))) and "total" not in column.marks
        if "total" in closed or draft.having("total"):
            draft.leave(i)
        elif column.marks & _SEXES or ("unsexed" in column.marks and (has_sexes or stages)):
            draft.columns[i] = column._replace(role="adults")
        elif column.marks & {"small", "medium", "large"} and stages:
            draft.columns[i] = column._replace(role="larvae")
        elif (
            (are_beetles or column.marks == {"live"}) and stages and "adults" not in stages | closed
        ):
            draft.columns[i] = column._replace(role="adults", rank=0)
            draft.question(
                "adults", [i], f"{draft.name(i)} was taken to be the adults.", Support.ASSUMED
            )


def _settle_leftover(draft: Draft) -> None:
    """A class such as "unknown" is never the whole count."""
    for i in draft.guessed("count"):
        if draft.columns[i].marks != {"unsexed"}:
            continue
        if len(draft.having("count", "total")) > 1:
            draft.leave(i, "not counted")
        else:
            take_with_the_rest(draft, i)


def _are_lettered_cultures(draft: Draft) -> bool:
    """As A and B, beside rows of several stages. There A is not the adults."""
    numbers, cells = draft.unnamed_numbers(), draft.block.samples[draft.having("stage")[0]]
    return (
        bool(numbers and not draft.having("culture"))
        and all(len(draft.heading(i)) == 1 for i in [*draft.having(*STAGES), *numbers])
        and len({meaning(cell).role for cell in set(cells)} & set(STAGES)) > 1
    )


def _is_long(draft: Draft) -> bool:
    """Whether a column or a caption gives each row's stage."""
    stages = draft.having(*STAGES)
    if not draft.having("stage"):
        return not stages and bool(caption_for(caption_columns(draft.block), "stage"))
    if (
        draft.having("count")
        or not stages
        or not draft.is_guessed(draft.having("stage", *STAGES)[0])
        or _are_lettered_cultures(draft)
    ):
        return True
    return all(draft.columns[i].label for i in stages) or len(draft.unnamed_numbers()) > 1


def _leave_row_sums(draft: Draft, is_long: bool) -> None:
    """Where times or cultures run across, a column headed Total only adds them up."""
    is_timed, counts = bool(draft.having("time")), draft.having("count")
    is_spread = (is_long or not is_timed) and len(draft.unnamed_numbers()) > 1
    if not is_spread or (is_timed and draft.having("culture")) or draft.having(*STAGES, "total"):
        return
    if all(draft.columns[i].marks == {"total"} and draft.is_guessed(i) for i in counts):
        for i in counts:
            draft.leave(i, "a summary")


def _settle_stages(draft: Draft, is_long: bool) -> None:
    _leave_large_larvae(draft, *draft.assigned.closed)
    larvae = {i: draft.columns[i] for i in draft.having("larvae")}
    for stage in () if _has_panels(draft) else STAGES:
        if is_long and stage not in draft.assigned.roles.values():
            draft.columns |= dict.fromkeys(draft.having(stage), Meaning())
        else:
            _settle_stage(draft, stage)
    if _large_larvae(draft, "pupae") and "pupae_column" in draft.record.questions(Support.OPEN):
        # The large larvae may have outranked a column such as L.
        draft.columns |= larvae
        _leave_large_larvae(draft, "pupae")
        _settle_stage(draft, "larvae")


def settle_counts(draft: Draft) -> None:
    is_long, lettered = _is_long(draft), lettered_marks(list(draft.columns.values()))
    if draft.has_times_across:
        _settle_rivals(draft)
        return
    draft.columns = {i: with_mark(column, lettered) for i, column in draft.columns.items()}
    _drop_the_dead(draft)
    if not is_long:
        _place_stageless(draft)
        _settle_leftover(draft)
    _settle_stages(draft, is_long)
    _leave_row_sums(draft, is_long)
    if not draft.having(*STAGES, "count", "total"):
        read_off_the_layout(draft, is_long)
    if any(draft.columns[i].label for i in draft.having(*COUNTED)):
        for i in draft.having(*COUNTED):
            if not draft.columns[i].label:
                draft.leave(i, "not counted")
    _settle_rivals(draft)
