"""What a heading means, or a cell that names a stage, a status, a phase or a summary."""

import re
from functools import lru_cache
from typing import NamedTuple

from . import vocabulary as known
from .count_headings import count_heading
from .numerals import is_missing
from .vocabulary import STAGES, words

_RANKS = {
    word: (role, rank)
    for role, groups in known.HEADINGS.items()
    for rank, group in enumerate(groups)
    for word in known.all_words(group)
}
TIME_ORDER = ("weeks", "calendar", "days", "censuses", "", "dates", "generations", "months")
"""Which of several columns gives the time; "" is one that names no unit."""
_ALL_OF = {"grand", "overall", "all", "of", "over", "across", "per", "by", "sub", "general"}


class Meaning(NamedTuple):
    role: str = ""
    rank: int = 0
    """Among rivals for the role, 0 is surest. For a stage, 1 is a mere letter."""
    marks: frozenset[str] = frozenset()
    """Such as male, large or dead."""
    label: str = ""
    """What else a stage's heading says, as in "Larvae A1"."""
    unit: str = ""


def _time(unit: str, penalty: int = 0) -> Meaning:
    if unit not in TIME_ORDER:
        return Meaning(unit, unit=unit)
    return Meaning("time", TIME_ORDER.index(unit) + penalty, unit=unit)


def _named(terms: list[str]) -> Meaning | None:
    """By the heading whole, and then without its idle words."""
    bare = [word for word in terms if word not in known.FILLERS]
    # "Census no." and "time (t)" consist of idle words alone.
    idle = [word for word in terms if word in ("census", "time") and not bare]
    for key in ("".join(terms), "".join(bare), *idle[:1]):
        if key in known.UNITS:
            return _time(known.UNITS[key])
        if key in _RANKS:
            role, rank = _RANKS[key]
            return _time("dates" if rank else "") if role == "time" else Meaning(role, rank)
    return None


def _counted(heading: str) -> Meaning:
    stages, marks, label, letter = count_heading(heading)
    if letter or len(stages) == 1:
        return Meaning(letter or stages.pop(), int(bool(letter)), frozenset(marks), label)
    if marks and not stages and label.casefold() in ("", "population", "pop", "insects"):
        return Meaning("count", 0, frozenset(marks))
    return Meaning(marks=frozenset(marks))


def _mentioned_time(heading: str) -> Meaning | None:
    """A phrase such as "weeks since set-up" is the time only if nothing plainer is."""
    if len(terms := words(heading)) > 5:
        return None
    if unit := unit_in(heading):
        return _time(unit, len(TIME_ORDER))
    if any(_RANKS.get(word) == ("time", 1) for word in terms):
        return _time("dates", len(TIME_ORDER))
    return _time("", len(TIME_ORDER)) if terms[:1] == ["time"] else None


@lru_cache(8192)
def meaning(heading: str) -> Meaning:
    if named := _named(words(heading)):
        return named
    counted = _counted(heading)
    # The "a" of "days a week" is no stage.
    is_count = counted.role and not (counted.rank and unit_in(heading))
    if is_count or re.search(r"\d", heading):
        return counted
    return _mentioned_time(heading) or counted


def unit_in(text: str) -> str:
    terms = words(text)
    units = [known.UNITS[word] for word in terms if word in known.UNITS and word != "an"]
    if terms[:1] == ["time"] and len(terms) == 2 and terms[1] in ("d", "w", "h"):
        return known.UNIT_LETTERS.get(terms[1], "hours")
    return min(units, key=lambda unit: unit == "censuses", default="")


def glued_unit(heading: str) -> str:
    """The unit with which a word begins or ends, as in "monthsafterchill". Only a hint."""
    return next(
        (
            unit
            for word in words(heading)
            for name, unit in known.UNITS.items()
            if len(name) > 3 and (word.startswith(name) or word.endswith(name))
        ),
        "",
    )


def lettered_marks(meanings: list[Meaning]) -> dict[tuple[str, str], str]:
    """What single letters stand for beside a stage, where they come as M and F, or S and L."""
    marks: dict[tuple[str, str], str] = {}
    for stage in STAGES:
        letters = {m.label.casefold() for m in meanings if m.role == stage and len(m.label) == 1}
        sizes, sexes = known.STATUS_LETTERS["size"], known.SEX_LETTERS
        if stage == "larvae" and {"s", "l"} <= letters <= set(sizes):
            marks |= {(stage, letter): sizes[letter] for letter in letters}
        elif letters in ({"m", "f"}, {"m", "w"}):
            marks |= {(stage, letter): sexes[letter] for letter in letters}
    return marks


def with_mark(meant: Meaning, lettered: dict[tuple[str, str], str]) -> Meaning:
    mark = lettered.get((meant.role, meant.label.casefold()))
    return meant._replace(label="", marks=meant.marks | {mark}) if mark else meant


def is_derived(heading: str) -> bool:
    return "%" in heading or bool(known.DERIVED.intersection(words(heading)))


def names_stage(text: str) -> bool:
    meant = meaning(text)
    return meant.role in STAGES and not meant.label


def summary_of(cell: str) -> str | None:
    """What it summarises: "b3" for "B3 Total", "" for "Mean ± SD", and None if it is no summary."""
    if cell.casefold() in known.STATISTIC_SIGNS:
        return ""
    terms = words(cell)
    if cell.startswith("'") or not known.STATISTICS.intersection(terms):
        return None
    if len(terms) > 1 and terms[0] in known.STATISTICS and terms[1] in _ALL_OF:
        return ""
    idle = known.STATISTICS | _ALL_OF
    rest = [word for word in terms if word not in idle]
    return "" if all(len(w) > 1 and w in known.LESSER_STATISTICS for w in rest) else " ".join(rest)


def is_lesser_summary(cell: str) -> bool:
    terms = words(cell)
    if (
        cell.startswith("'")
        or not terms
        or (len(terms) == 1 and len(terms[0]) == 1 and terms != ["n"])
    ):
        return False
    return set(terms) <= known.LESSER_STATISTICS | {"st", "95"} and terms != ["95"]


def status_mark(heading: str, cell: str) -> str | None:
    """What a cell of a status column adds to its stage: perhaps nothing, and None if unknown."""
    terms, kind = words(cell), known.STATUS_HEADINGS.get("".join(words(heading)), "")
    if is_missing(cell):
        return ""
    if len(terms) != 1:
        return None
    if terms[0] in known.YES_NO and (life := meaning(heading).marks & {"live", "dead"}):
        return "live" if ("live" in life) == (known.YES_NO[terms[0]] == "yes") else "dead"
    letters = known.STATUS_LETTERS.get(kind, {})
    return known.MARKS.get(terms[0]) or letters.get(terms[0])


def phase_of(cell: str) -> int:
    phases = {known.PHASES[word] for word in words(cell)[:1] if word in known.PHASES}
    return ("after" in phases) - ("before" in phases)


def is_headed_interventions(heading: str) -> bool:
    return bool(known.INTERVENTIONS.intersection(words(heading)))
