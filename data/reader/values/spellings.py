"""Labels that look the same, which are the same; and labels that are nearly alike."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from ....model.core.arithmetic import Array
from ..cells.numerals import STORED_ZERO, UNCALCULATED
from ..choices import SIMILAR_LABELS
from ..record import Record
from ..sheets import Column, coded, firsts
from .numbers import NO_RESULT
from .observations import Moments

# Cyrillic and Greek letters, and signs, that are drawn like others.
_LOOK_ALIKE = str.maketrans(
    "АВЕКМНОРСТХаеорсухіјѕΑΒΕΖΗΙΚΜΝΟΡΤΥΧοµº‐‑‒–—−’‘ʼ′",
    "ABEKMHOPCTXaeopcyxijsABEZHIKMNOPTYXoμ°------''''",
)


def as_seen(label: str) -> str:
    """Equal for labels that look the same. A raised or lowered digit does not look like a plain one."""
    if label.isascii() or label.startswith("'"):
        return label
    plain = (
        unicodedata.normalize("NFKC", letter)
        if unicodedata.decomposition(letter).startswith(("<wide>", "<narrow>", "<compat>"))
        else letter
        for letter in label.translate(_LOOK_ALIKE)
        if unicodedata.category(letter) != "Cf"
    )
    return " ".join("".join(plain).split())


def whole(column: Column) -> Column:
    """A column of labels with no gap in it, and with single spaces."""
    for formula in (UNCALCULATED, STORED_ZERO):
        if formula in column.distinct:
            raise column.bad(column.find(formula), NO_RESULT)
    if "" in column.distinct and column.columns[column.find("")] >= 0:
        raise column.bad(column.find(""), "leaves it unclear where that row belongs")
    spaced = [cell if cell.startswith("'") else " ".join(cell.split()) for cell in column.distinct]
    if spaced == column.distinct:
        return column
    return column.holding(np.array(spaced, object)[column.codes])


def folded(label: str) -> str:
    """What a label has in common with its slips of case, spacing and punctuation."""
    if label.startswith("'"):
        return label
    if re.fullmatch(r"[0-9]+\.0+", label):
        label = label.partition(".")[0]
    bare = re.sub(r"(?<=[^\W\d])[ _.-]+(?=\w)|(?<=\d)[ _-]+(?=[^\W\d])", "", label.casefold())
    return re.sub(r"(?<![\d.,])0+(?=\d)", "", bare.rstrip(" .,;:_*`´")) or label


def _is_a_word(spellings: list[str]) -> bool:
    """Control and control are one word, where Rr and rr are two genotypes."""
    cases = {s.casefold() for s in spellings}
    plain = all(s in (s.lower(), s.upper(), s.capitalize(), s.title()) for s in spellings)
    return len(cases) == len(spellings) or (plain and len(set(min(cases))) > 3)


def _rarer_spellings(column: Column, folds: Column) -> list[tuple[int, int]]:
    """The code of each label that is nearly like a commoner one, with the code of that one."""
    sizes, groups = np.bincount(column.codes).tolist(), defaultdict(list)
    for code, group in enumerate(folds.codes[firsts(column.codes)].tolist()):
        groups[group].append(code)
    usual = {group: max(codes, key=sizes.__getitem__) for group, codes in groups.items()}
    return [
        (c, usual[group]) for group, codes in groups.items() for c in codes if c != usual[group]
    ]


def _without_slips(
    column: Column, folds: Column, would_clash: Array, is_split: Array, answer: str, record: Record
) -> Column:
    """The arrays say of each entry whether joining would give its census twice, and whether its
    culture has several spellings."""
    clashes, unsplit = (np.bincount(column.codes, each) for each in (would_clash, ~is_split))
    spellings, first = np.array(column.distinct, object), firsts(column.codes)
    joined, apart = list[int](), list[int]()
    for rare, usual in _rarer_spellings(column, folds):
        pair = [column.distinct[usual], column.distinct[rare]]
        is_slip = not clashes[rare] and (not unsplit[rare] or _is_a_word(pair))
        if answer == "join" or (not answer and is_slip):
            spellings[rare] = column.distinct[usual]
            joined.append(rare)
        else:
            apart.append(rare)
    record.point_out("Joined to a label that is nearly the same", column, first[joined])
    record.point_out("Kept apart from a label that is nearly the same", column, first[apart])
    return column.holding(spellings[column.codes]) if joined else column


def _has_pairs(columns: list[Column], likeness: Callable[[str], str]) -> bool:
    return any(len(set(map(likeness, each.distinct))) < len(each.distinct) for each in columns)


def _key(columns: list[Column]) -> Array:
    return coded(*(column.codes for column in columns))


def _without_look_alikes(
    columns: list[Column], moments: Moments, answer: str, record: Record
) -> list[Column]:
    """Labels that look the same are the same, unless both were counted at one time."""
    looks = [column.holding(column.map(as_seen)) for column in columns]
    would_clash = moments.repeated(_key(looks)) > moments.repeated(_key(columns))
    mended = []
    for column, look in zip(columns, looks, strict=True):
        clashes, spellings = (
            np.bincount(column.codes, would_clash),
            np.array(column.distinct, object),
        )
        apart = list[int]()
        for rare, usual in _rarer_spellings(column, look):
            if clashes[rare] and answer != "join":
                apart.append(rare)
            else:
                spellings[rare] = column.distinct[usual]
        if clashes.any():
            record.offer(SIMILAR_LABELS, answer or "apart")
        what = "Kept apart from a label that looks the same, as both were counted at one time"
        record.point_out(what, column, firsts(column.codes)[apart])
        mended.append(column.holding(spellings[column.codes]))
    return mended


def joined_labels(
    columns: list[Column], moments: Moments, answer: str, record: Record
) -> list[Column]:
    """Labels that are nearly alike are joined if they fill each other's gaps, and pointed out."""
    if _has_pairs(columns, as_seen):
        columns = _without_look_alikes(columns, moments, answer, record)
    if not _has_pairs(columns, folded):
        return columns
    folds = [column.holding(column.map(folded)) for column in columns]
    exact, loose = _key(columns), _key(folds)
    would_clash = moments.repeated(loose) > moments.repeated(exact)
    is_split = np.bincount(loose[firsts(exact)])[loose] > 1
    mended = [
        _without_slips(column, fold, would_clash, is_split, answer, record)
        for column, fold in zip(columns, folds, strict=True)
    ]
    record.offer(SIMILAR_LABELS, answer or ("apart" if mended == columns else "join"))
    return mended
