"""Takes apart a heading such as "Dead adult males A1": a stage, its marks, and a label."""

import re
from typing import NamedTuple

from . import vocabulary as known

_LETTERS = re.compile(r"[^\W\d_]+")
_GERMAN_STAGES = {"adulte", "larven", "puppen", "kafer", "imagines"}


class CountHeading(NamedTuple):
    stages: set[str]
    marks: set[str]
    label: str
    """All that is no stage, mark or filler."""
    letter: str
    """The stage that a mere L, P or A stands for, where no word names one."""


class _Word(NamedTuple):
    start: int
    end: int
    written: str
    parts: list[str]
    """In lower case. There are two in "deadadults"."""
    is_before_digit: bool

    @property
    def is_filler(self) -> bool:
        is_in_name = len(self.written) == 1 and self.is_before_digit
        is_telling = is_in_name or self.written in ("D", "percent")
        return self.parts[0] in known.FILLERS and not is_telling


def _parted(word: str) -> list[str]:
    """Takes apart deadadults and Junglarven."""
    for cut in range(3, len(word) - 3) if word not in known.STAGE_WORDS else ():
        for mark, stage in ((word[:cut], word[cut:]), (word[-cut:], word[:-cut])):
            if mark in known.MARKS and stage in known.STAGE_WORDS:
                return [mark, stage]
    return [word]


def _words(text: str) -> list[_Word]:
    return [
        _Word(*run.span(), run[0], _parted(run[0].casefold()), text[run.end() :][:1].isdigit())
        for run in _LETTERS.finditer(text)
    ]


def _stage_letter(words: list[_Word]) -> _Word | None:
    """In "A1 L" it is the L, since the A begins a name."""
    letters = [word for word in words if word.parts[0] in known.STAGE_LETTERS]
    alone = [word for word in letters if not word.is_before_digit]
    return (alone or letters)[-1] if letters else None


def _marks(parts: list[str]) -> set[str]:
    marks = {known.MARKS[part] for part in parts if part in known.MARKS}
    if "tot" in parts and _GERMAN_STAGES.isdisjoint(parts):
        return marks - {"dead"} | {"tot"}  # Dead in German, and total in English.
    return marks


def _label(text: str, words: list[_Word], letter: _Word | None) -> str:
    for word in reversed(words):
        is_known = word.parts[0] in known.MARKS or word.parts[0] in known.STAGE_WORDS
        if word is letter or word.is_filler or is_known:
            text = f"{text[: word.start]} {text[word.end :]}"
    return " ".join(re.sub(r"[()\[\]#_]", " ", text).split()).strip(" .:,;-–/°&")


def _simplified(heading: CountHeading, parts: list[str]) -> CountHeading:
    """Instars, sums such as "males + females", and what the model counts with the pupae."""
    stages, marks, label, letter = heading
    if {"instar", "instars"} & set(parts) and re.fullmatch(r"\d(st|nd|rd|th)?", label):
        marks, label = marks | {f"instar {label[0]}"}, ""
    if stages == {"larvae", "pupae"} and "large" in marks:
        stages, marks, label = {"pupae"}, marks - {"large"}, ""
    if {"male", "female"} <= marks:
        marks, label = marks - {"male", "female"}, label.strip("+ ")
    if {"live", "dead"} <= marks:
        marks, label = marks - {"live", "dead"}, "live and dead"
    if "callows" in stages:
        marks = marks if "pupae" in stages else marks | {f"part {parts[0]}"}
        stages, label = {"pupae"}, "" if label.casefold() in ("+", "and") else label
    return CountHeading(stages, marks, label, letter)


def count_heading(heading: str) -> CountHeading:
    text = re.sub(r"(?i)\b(non|pre)[- ](?=feed|pup)", r"\1", known.spaced(heading[:100]))
    words = _words(text)
    parts = [part for word in words for part in word.parts]
    stages = {known.STAGE_WORDS[part] for part in parts if part in known.STAGE_WORDS}
    letter = None if stages else _stage_letter(words)
    lettered = known.STAGE_LETTERS[letter.parts[0]] if letter else ""
    as_written = CountHeading(stages, _marks(parts), _label(text, words, letter), lettered)
    return _simplified(as_written, parts)
