"""What a heading means, or a cell that names a stage, a status, a phase or a summary."""

import re
from functools import lru_cache
from typing import NamedTuple

from . import vocabulary as known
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
_LETTERS = re.compile(r"[^\W\d_]+")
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


def _time(unit: str, doubt: int = 0) -> Meaning:
    if unit not in TIME_ORDER:
        return Meaning(unit, unit=unit)
    return Meaning("time", TIME_ORDER.index(unit) + doubt, unit=unit)


def _named(said: list[str]) -> Meaning | None:
    """By the heading whole, and then without its idle words."""
    bare = [word for word in said if word not in known.FILLERS]
    # "Census no." and "time (t)" consist of idle words alone.
    idle = [word for word in said if word in ("census", "time") and not bare]
    for key in ("".join(said), "".join(bare), *idle[:1]):
        if key in known.UNITS:
            return _time(known.UNITS[key])
        if key in _RANKS:
            role, rank = _RANKS[key]
            return _time("dates" if rank else "") if role == "time" else Meaning(role, rank)
    return None


def _parted(word: str) -> list[str]:
    """Takes apart deadadults and Junglarven."""
    for cut in range(3, len(word) - 3) if word not in known.STAGE_WORDS else ():
        for mark, stage in ((word[:cut], word[cut:]), (word[-cut:], word[:-cut])):
            if mark in known.MARKS and stage in known.STAGE_WORDS:
                return [mark, stage]
    return [word]


def _counted(heading: str) -> Meaning:
    text = re.sub(r"(?i)\b(non|pre)[- ](?=feed|pup)", r"\1", known.spaced(heading[:100]))
    runs = [(run, _parted(run[0].casefold())) for run in _LETTERS.finditer(text)]
    said = [word for _, parts in runs for word in parts]
    stages = {known.STAGE_WORDS[word] for word in said if word in known.STAGE_WORDS}
    letters = [run for run, parts in runs if parts[0] in known.STAGE_LETTERS and not stages]
    alone = [run for run in letters if not text[run.end() : run.end() + 1].isdigit()]
    letter = (alone or letters)[-1] if letters else None
    marks = {known.MARKS[word] for word in said if word in known.MARKS}
    if "tot" in said and not {"adulte", "larven", "puppen", "kafer", "imagines"} & set(said):
        marks = marks - {"dead"} | {"tot"}  # Dead in German, and total in English.
    label = text
    for run, parts in reversed(runs):
        in_a_name = len(run[0]) == 1 and text[run.end() : run.end() + 1].isdigit()
        idle = parts[0] in known.FILLERS and not in_a_name and run[0] not in ("D", "percent")
        if run is letter or idle or parts[0] in known.MARKS or parts[0] in known.STAGE_WORDS:
            label = label[: run.start()] + " " + label[run.end() :]
    label = " ".join(re.sub(r"[()\[\]#_]", " ", label).split()).strip(" .:,;-–/°&")
    if {"instar", "instars"} & set(said) and re.fullmatch(r"\d(st|nd|rd|th)?", label):
        marks, label = marks | {f"instar {label[0]}"}, ""
    if stages == {"larvae", "pupae"} and "large" in marks:
        stages, marks, label = {"pupae"}, marks - {"large"}, ""
    if {"male", "female"} <= marks:
        marks, label = marks - {"male", "female"}, label.strip("+ ")
    if {"live", "dead"} <= marks:
        marks, label = marks - {"live", "dead"}, "live and dead"
    if "callows" in stages:
        alone_in_it = "pupae" not in stages
        stages, marks = {"pupae"}, marks | ({f"part {said[0]}"} if alone_in_it else set())
        label = "" if label.casefold() in ("+", "and") else label
    if len(stages) == 1 or letter:
        stage = known.STAGE_LETTERS[letter[0].casefold()] if letter else stages.pop()
        return Meaning(stage, int(bool(letter)), frozenset(marks), label)
    if marks and not stages and label.casefold() in ("", "population", "pop", "insects"):
        return Meaning("count", 0, frozenset(marks))
    return Meaning(marks=frozenset(marks))


@lru_cache(8192)
def meaning(heading: str) -> Meaning:
    said = words(heading)
    if named := _named(said):
        return named
    if (counted := _counted(heading)).role and not (counted.rank and unit_in(heading)):
        return counted
    if counted.role and re.search(r"\d", heading):
        return counted
    if not re.search(r"\d", heading) and len(said) <= 5:
        # "Weeks since set-up" or "sampling date" is the time only if nothing plainer is.
        if unit := unit_in(heading):
            return _time(unit, len(TIME_ORDER))
        if any(_RANKS.get(word) == ("time", 1) for word in said):
            return _time("dates", len(TIME_ORDER))
        if said[:1] == ["time"]:
            return _time("", len(TIME_ORDER))
    return counted


def unit_in(text: str) -> str:
    said = words(text)
    units = [known.UNITS[word] for word in said if word in known.UNITS and word != "an"]
    if said[:1] == ["time"] and len(said) == 2 and said[1] in ("d", "w", "h"):
        return known.UNIT_LETTERS.get(said[1], "hours")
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


def lettered_marks(meant: list[Meaning]) -> dict[tuple[str, str], str]:
    """What single letters stand for beside a stage, where they come as M and F, or S and L."""
    found: dict[tuple[str, str], str] = {}
    for stage in STAGES:
        letters = {m.label.casefold() for m in meant if m.role == stage and len(m.label) == 1}
        sizes, sexes = known.STATUS_LETTERS["size"], known.SEX_LETTERS
        if stage == "larvae" and {"s", "l"} <= letters <= set(sizes):
            found |= {(stage, letter): sizes[letter] for letter in letters}
        elif letters in ({"m", "f"}, {"m", "w"}):
            found |= {(stage, letter): sexes[letter] for letter in letters}
    return found


def with_mark(own: Meaning, lettered: dict[tuple[str, str], str]) -> Meaning:
    mark = lettered.get((own.role, own.label.casefold()))
    return own._replace(label="", marks=own.marks | {mark}) if mark else own


def is_derived(heading: str) -> bool:
    return "%" in heading or bool(known.DERIVED.intersection(words(heading)))


def names_stage(text: str) -> bool:
    own = meaning(text)
    return own.role in STAGES and not own.label


def summary_of(cell: str) -> str | None:
    """Nothing for "Mean ± SD", "b3" for "B3 Total", and None if the cell is no summary."""
    if cell.casefold() in known.STATISTIC_SIGNS:
        return ""
    said = words(cell)
    if cell.startswith("'") or not known.STATISTICS.intersection(said):
        return None
    if len(said) > 1 and said[0] in known.STATISTICS and said[1] in _ALL_OF:
        return ""
    idle = known.STATISTICS | _ALL_OF
    rest = [word for word in said if word not in idle]
    return "" if all(len(w) > 1 and w in known.LESSER_STATISTICS for w in rest) else " ".join(rest)


def is_lesser_summary(cell: str) -> bool:
    said = words(cell)
    if cell.startswith("'") or not said or (len(said) == 1 and len(said[0]) == 1 and said != ["n"]):
        return False
    return set(said) <= known.LESSER_STATISTICS | {"st", "95"} and said != ["95"]


def status_mark(heading: str, cell: str) -> str | None:
    """What a cell of a status column adds to its stage: perhaps nothing, and None if unknown."""
    said, kind = words(cell), known.STATUS_HEADINGS.get("".join(words(heading)), "")
    if is_missing(cell):
        return ""
    if len(said) != 1:
        return None
    if said[0] in known.YES_NO and (life := meaning(heading).marks & {"live", "dead"}):
        return "live" if ("live" in life) == (known.YES_NO[said[0]] == "yes") else "dead"
    letters = known.STATUS_LETTERS.get(kind, {})
    return known.MARKS.get(said[0]) or letters.get(said[0])


def phase_of(cell: str) -> int:
    said = {known.PHASES[word] for word in words(cell)[:1] if word in known.PHASES}
    return ("after" in said) - ("before" in said)


def is_headed_interventions(heading: str) -> bool:
    return bool(known.INTERVENTIONS.intersection(words(heading)))
