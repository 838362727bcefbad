"""Each entry's culture and treatment, from its labels."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
from propcache.api import cached_property

from ....model.core.arithmetic import Array
from ....model.core.options import number_text
from ...census import MOST_CULTURES, UNNAMED_CULTURE
from ..cells.meanings import Meaning
from ..description import Description
from ..layout.melting import Field
from ..record import Record
from ..sheets import Column, coded, firsts, refusal
from .observations import Moments, Observations
from .spellings import joined_labels, whole

_LONGEST_NAME = 80
_IMPOSED_RANK = 15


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
            name = (
                " ".join(filter(None, (treatment * restarts, *parts)))
                or treatment
                or UNNAMED_CULTURE
            )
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
    columns = joined_labels(columns, moments, description.rules.similar_labels, record)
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
