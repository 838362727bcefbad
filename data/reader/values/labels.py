"""Each entry's culture and treatment, from its labels."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ....model.core.arithmetic import Array
from ....model.core.options import number_text
from ...census import MOST_CULTURES
from ..cells.meanings import Meaning
from ..cells.numerals import STORED_ZERO, UNCALCULATED
from ..choices import SIMILAR_LABELS
from ..description import Description
from ..layout.melting import Field
from ..record import Record
from ..sheets import Column, coded, firsts, refusal
from .numbers import NO_RESULT
from .observations import Moments, Observations

_LONGEST_NAME = 80
_IMPOSED_RANK = 15
# Cyrillic and Greek letters, and signs, that are drawn like others.
_LOOK_ALIKE = str.maketrans(
    "АВЕКМНОРСТХаеорсухіјѕΑΒΕΖΗΙΚΜΝΟΡΤΥΧοµº‐‑‒–—−’‘ʼ′",
    "ABEKMHOPCTXaeopcyxijsABEZHIKMNOPTYXoμ°------''''",
)


def _as_seen(label: str) -> str:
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
    """A column of labels with no gap in it, and with one spelling for all that look the same."""
    for formula in (UNCALCULATED, STORED_ZERO):
        if formula in column.distinct:
            raise column.bad(column.find(formula), NO_RESULT)
    if "" in column.distinct and column.columns[column.find("")] >= 0:
        raise column.bad(column.find(""), "leaves it unclear where that row belongs")
    spaced = [cell if cell.startswith("'") else " ".join(cell.split()) for cell in column.distinct]
    spellings: dict[str, str] = {}
    tidied = [spellings.setdefault(_as_seen(label), label) for label in spaced]
    return (
        column
        if tidied == column.distinct
        else column.holding(np.array(tidied, object)[column.codes])
    )


def label_fields(observations: Observations) -> dict[str, Field]:
    """All that could name a culture, by its source. An imposed rate can."""
    entries, c_pa = observations.entries, observations.c_pa
    fields = {field.source: field for field in entries.having("culture", "treatment", "years")}
    if np.isfinite(c_pa).any():
        rates, codes = np.unique(c_pa, return_inverse=True)
        names = np.array([_rate_name(rate, "") for rate in rates.tolist()], object)
        nowhere = np.full(len(c_pa), -1, np.int16)
        column = replace(entries.having("c_pa")[0].column, cells=names[codes], columns=nowhere)
        fields["imposed"] = Field(Meaning("culture", _IMPOSED_RANK), column, source="imposed")
    return fields


def key_of(base: Array, fields: list[Field]) -> Array:
    return coded(base, *(field.column.codes for field in fields))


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


def _joined_labels(
    columns: list[Column], moments: Moments, answer: str, record: Record
) -> list[Column]:
    """Labels that are nearly alike are joined if they fill each other's gaps, and pointed out."""
    if all(len(set(map(folded, column.distinct))) == len(column.distinct) for column in columns):
        return columns
    folds = [column.holding(column.map(folded)) for column in columns]
    exact, loose = (coded(*(c.codes for c in own)) for own in (columns, folds))
    clash = moments.repeated(loose) > moments.repeated(exact)
    split = np.bincount(loose[firsts(exact)])[loose] > 1
    result, any_joined = [], False
    for column, fold in zip(columns, folds, strict=True):
        cells, sizes = column.cells.copy(), np.bincount(column.codes)
        group = fold.codes[firsts(column.codes)]
        slips, apart = [], []
        for code in np.flatnonzero(np.bincount(group) > 1)[:2000]:
            own = np.flatnonzero(group == code)
            usual = own[sizes[own].argmax()]
            for other in own[own != usual]:
                spelling, mine = column.distinct[other], column.codes == other
                fits = split[mine].all() or _is_a_word([column.distinct[usual], spelling])
                if answer == "join" or (not answer and fits and not clash[mine].any()):
                    cells[mine] = column.distinct[usual]
                    slips.append(mine.argmax())
                else:
                    apart.append(mine.argmax())
        record.point_out("Joined to a label that is nearly the same", column, np.array(slips, int))
        record.point_out(
            "Kept apart from a label that is nearly the same", column, np.array(apart, int)
        )
        any_joined |= bool(slips)
        result.append(column.holding(cells))
    record.offer(SIMILAR_LABELS, answer or ("join" if any_joined else "apart"))
    return result


def _rate_name(c_pa: float, control: str) -> str:
    return control if np.isnan(c_pa) else f"c_pa {number_text(c_pa)}"


def treatment_name(given: str, c_pa: float, any_imposed: bool) -> str:
    return (given or _rate_name(c_pa, "control") * any_imposed)[:_LONGEST_NAME].strip()


@dataclass(frozen=True, eq=False)
class Cultures:
    """Each array has a value for each entry."""

    key: Array
    """Its culture's number, from 0 in the order of the file."""
    treatment: Array
    labels: list[Array]
    is_verbatim: Array
    """Whether a label has a leading apostrophe, and so is surely a name."""

    @cached_property
    def names(self) -> list[str]:
        """With the treatment in front, if the labels begin again in each."""
        starts = firsts(self.key)
        if len(starts) > MOST_CULTURES:
            problem = f"There are {len(starts):,} cultures, and the limit is {MOST_CULTURES:,}."
            raise refusal(problem, "culture_column")
        labels = [tuple(label[i] for label in self.labels) for i in starts]
        restarts, names, seen = len(set(labels)) < len(labels), [], Counter[str]()
        for treatment, parts in zip(self.treatment[starts], labels, strict=True):
            name = " ".join(filter(None, (treatment * restarts, *parts))) or treatment or "Culture"
            seen[name := name[:_LONGEST_NAME].strip()] += 1
            names.append(name if seen[name] == 1 else f"{name[: _LONGEST_NAME - 7]} ({seen[name]})")
        return names

    @property
    def verbatim_names(self) -> set[str]:
        return {self.names[number] for number in np.unique(self.key[self.is_verbatim])}

    def take(self, entries: Array) -> "Cultures":
        labels = [label[entries] for label in self.labels]
        return Cultures(
            coded(self.key[entries]), self.treatment[entries], labels, self.is_verbatim[entries]
        )

    def divided(self, run: Array) -> "Cultures":
        labels = [*self.labels, (run + 1).astype(str).astype(object)]
        return replace(self, key=coded(self.key, run), labels=labels)


def _as_written(column: Column) -> Array:
    """A leading apostrophe only says that the rest is text."""
    return column.map(lambda cell: cell.removeprefix("'"))


def cultures_of(
    observations: Observations, description: Description, moments: Moments, record: Record
) -> Cultures:
    fields, size = label_fields(observations), len(moments.time)
    sources = list(dict.fromkeys((*description.treatments, *description.cultures)))
    columns = [whole(fields[source].column) for source in sources]
    columns = _joined_labels(columns, moments, description.rules.similar_labels, record)
    by_source = dict(zip(sources, columns, strict=True))
    treatment, is_verbatim = np.full(size, "", object), np.zeros(size, bool)
    for n, source in enumerate(description.treatments):
        level = _as_written(by_source[source])
        treatment = treatment + " " + level if n else level
    for source in description.cultures:
        is_verbatim |= by_source[source].map(lambda cell: cell.startswith("'"), bool)
    key = coded(np.zeros(size, int), *(column.codes for column in columns))
    labels = [_as_written(by_source[source]) for source in description.cultures]
    return Cultures(key, treatment, labels, is_verbatim)
