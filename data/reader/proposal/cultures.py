"""Which labels tell the cultures apart, and which of them are treatments."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ....model.core.arithmetic import Array
from ....model.core.options import quoted
from ..cells.meanings import Meaning
from ..cells.numerals import looks_numeric
from ..cells.vocabulary import STAGES
from ..description import GIVEN_RANK
from ..layout.melting import UNNAMED_RANK, Field
from ..record import Guess, Record, Support, all_quoted
from ..sheets import coded, firsts, letter
from ..values.labels import key_of, label_fields
from ..values.observations import Moments, Observations
from ..values.spellings import whole
from .assignments import Assignments, assignments_of, column_choice, numbered
from .label_search import LAST_CULTURE_RANK, LabelSearch
from .repeats import are_recounts

_SECOND_TREATMENT_RANK = 16
_CAPTIONS = {
    "heading": "the heading over its counts",
    "band": "the heading over its block",
    "side": "its block’s place",
    "title": "the title over its table",
    "subtitle": "the title over its rows",
    "table": "its table’s place",
    "sheet": "its sheet",
}


class Naming(NamedTuple):
    labels: list[Field]
    key: Array
    """A number for each entry's culture."""


def _name(field: Field) -> str:
    if field.index < 0:
        return _CAPTIONS.get(field.column.heading, "the imposed rate")
    return quoted(field.column.heading) if field.column.heading else f"column {letter(field.index)}"


def _names(fields: list[Field]) -> str:
    return " with ".join(dict.fromkeys(map(_name, fields)))


def _heading(field: Field) -> str:
    return field.column.heading or f"column {letter(field.index)}"


def _counts_up(field: Field) -> bool:
    """As numbers of rows do."""
    first = field.column.distinct[:20]
    return all(a.isdecimal() and b == str(int(a[:18]) + 1) for a, b in pairwise(first))


def _may_be_counts(field: Field, key: Array) -> bool:
    is_numeric = all(map(looks_numeric, filter(None, field.column.distinct[:20])))
    if field.meaning.rank < UNNAMED_RANK or not is_numeric or _counts_up(field):
        return False
    return bool(coded(key, field.column.codes).max() > 3 * key.max() + 1)


def _point_out_changes(field: Field, key: Array, moments: Moments, record: Record) -> None:
    if field.meaning.rank > LAST_CULTURE_RANK:
        return
    finer = coded(key, field.column.codes)
    if finer.max() > key.max() and np.median(moments.lengths(finer)) > 1:
        what = f"{_name(field)} changes within a culture, and was not used to name it"
        record.point_out(what, field.column, np.setdiff1d(firsts(finer), firsts(key)))


def _say_completed(labels: list[Field], columns: str, record: Record) -> None:
    if added := [x for x in labels if x.index >= 0 and x.meaning.rank != GIVEN_RANK]:
        reason = (
            f"The columns that were chosen leave two rows for one census, so {_names(added)} "
            "also names a culture. If it does not, say what the repeats are."
        )
        record.cautions.append(reason)
        record.guesses["culture_column"] = Guess(columns, Support.INFERRED, reason)


def _allowed(candidates: list[Field], assigned: Assignments, repeats: str) -> list[Field]:
    """No column may be added to none, nor split what the owner calls repeated counts."""
    if "culture" in assigned.closed and (not assigned.cultures or repeats):
        return [x for x in candidates if x.index < 0 or x.meaning.rank == GIVEN_RANK]
    if repeats == "mean" and any(x.meaning.rank <= LAST_CULTURE_RANK for x in candidates):
        return [x for x in candidates if x.meaning.rank < UNNAMED_RANK]
    return candidates


@dataclass(frozen=True, eq=False)
class Labels:
    observations: Observations
    assigned: Assignments
    treatments: list[Field]
    candidates: list[Field]
    """The surest first. The owner's, and the headings of cultures that run across, rank below 0."""

    @classmethod
    def of(cls, observations: Observations, record: Record) -> "Labels":
        fields, entries = label_fields(observations), observations.entries
        assigned = assignments_of(entries.table.block, Record(record.choices))
        headed = entries.having("treatment")
        treatments = [field for field in headed if field.meaning.rank == GIVEN_RANK] or headed[:1]
        candidates = []
        for field in fields.values():
            if field in treatments and field.index in assigned.cultures:
                candidates.append(replace(field, meaning=Meaning("culture", GIVEN_RANK)))
            elif field.meaning.role == "culture":
                candidates.append(field)
            elif field not in treatments:
                candidates.append(
                    replace(field, meaning=Meaning("culture", _SECOND_TREATMENT_RANK))
                )
        candidates.sort(key=lambda field: field.meaning.rank)
        treatments = [replace(field, column=whole(field.column)) for field in treatments]
        return cls(observations, assigned, treatments, candidates)

    def identified(self, moments: Moments) -> Naming:
        allowed = _allowed(self.candidates, self.assigned, self.observations.rules.repeats)
        useful = [x for x in allowed if x.index >= 0 or len(x.column.distinct) > 1]
        fixed = [field for field in useful if field.meaning.rank < 0]
        base = key_of(np.zeros(len(moments.time), int), self.treatments + fixed)
        search = LabelSearch(self.observations, base, moments)
        added = search.fewest(fixed, [field for field in useful if field not in fixed])
        return Naming(fixed + added, key_of(search.base, added))

    def _factors(self, naming: Naming) -> list[Field]:
        """Labels that are needed only because the cultures' own numbers begin again in each."""
        numbers = [x for x in naming.labels if x.index >= 0 and x.meaning.rank <= LAST_CULTURE_RANK]
        least = 0 if "culture" in self.assigned.closed else UNNAMED_RANK
        factors = [x for x in naming.labels if x.index >= 0 and x.meaning.rank >= least]
        if self.treatments or "treatment" in self.assigned.closed or not (numbers and factors):
            return []
        groups = key_of(np.zeros(len(naming.key), int), factors).max() + 1
        return factors if 2 * groups <= naming.key.max() + 1 else []

    def _grouping_label(self, naming: Naming) -> Field | None:
        """One with an unknown heading that sorts whole cultures into groups of two or more."""
        starts = firsts(naming.key)
        for field in self.candidates:
            if field.meaning.rank >= UNNAMED_RANK and field not in naming.labels:
                codes = field.column.codes
                is_constant = (codes == codes[starts][naming.key]).all()
                sizes = np.bincount(codes[starts])
                if is_constant and len(sizes) > 1 and sizes.min() > 1:
                    return field
        return None

    def _propose_treatments(self, factors: list[Field], naming: Naming, record: Record) -> None:
        columns = sorted(field.index for field in self.treatments + factors if field.index >= 0)
        other = "none"
        if factors:
            support = Support.ASSUMED
            reason = f"No column is headed as a treatment, so {_names(factors)} was taken as one."
        elif self.treatments:
            support, reason = Support.NAMED, f"The heading says so: {_names(self.treatments)}."
        elif label := self._grouping_label(naming):
            support, other = Support.ASSUMED, numbered([label.index])
            reason = f"No treatments were taken, though {_names([label])} sorts the cultures into groups."
        else:
            support, reason = Support.INFERRED, "No column is headed as a treatment."
        choice = column_choice(self.observations.entries.table.block, "treatment", columns)
        record.propose(choice, numbered(columns), support, reason, other)

    def _propose_cultures(self, labels: list[Field], moments: Moments, record: Record) -> None:
        columns = sorted(field.index for field in labels if field.index >= 0)
        unnamed = [x for x in labels if x.index >= 0 and x.meaning.rank >= UNNAMED_RANK]
        support = Support.INFERRED if unnamed or not labels else Support.NAMED
        reason = f"A culture is named by {_names(labels)}." if labels else "No label is needed."
        if len(labels) > 1 or unnamed or any(field.index < 0 for field in labels):
            record.notes.append(reason)
        named = [field for field in labels if field not in unnamed]
        base = key_of(np.zeros(len(moments.time), int), self.treatments + named)
        if unnamed and named and are_recounts(self.observations, base, moments):
            support = Support.ASSUMED
            reason = (
                f"Rows that differ only in {_names(unnamed)} were taken as different cultures, but "
                "their counts are so close that they may be of the same beetles, to be averaged."
            )
        choice = column_choice(self.observations.entries.table.block, "culture", columns)
        # Naming a column would say that the cultures do not run across the headings.
        run_across = any(x.index < 0 and x.column.heading == "heading" for x in labels)
        record.propose(choice, "" if run_across and unnamed else numbered(columns), support, reason)
        record.offer(choice, numbered(columns))
        if "culture" in self.assigned.closed:
            _say_completed(labels, numbered(columns), record)

    def _remark_on_unused(
        self, unused: list[Field], key: Array, moments: Moments, record: Record
    ) -> None:
        if unused:
            record.notes.append(
                f"Labels that name no culture: {all_quoted(list(map(_heading, unused)), 12)}."
            )
        has_given_counts = self.assigned.closed & {"total", "count"}
        if not (has_given_counts and "culture" in self.assigned.closed):
            for field in unused:
                _point_out_changes(field, key, moments, record)
        entries = self.observations.entries
        stages = {field.meaning.role for _, field in entries.counts} & set(STAGES)
        is_settled = has_given_counts or entries.having("stage") or record.questions(Support.OPEN)
        if is_settled or len(stages | (self.assigned.closed & set(STAGES))) == len(STAGES):
            return
        if headings := [_heading(field) for field in unused if _may_be_counts(field, key)]:
            record.cautions.append(f"Left out, though they may be counts: {all_quoted(headings)}.")

    def proposed(
        self, naming: Naming, moments: Moments, record: Record
    ) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """A description's `cultures` and `treatments`."""
        factors = sorted(self._factors(naming), key=lambda field: field.index)
        labels = [
            x for x in naming.labels if x not in factors or "culture" not in self.assigned.closed
        ]
        labels.sort(
            key=lambda x: (x.index >= 0 or x.column.heading == "heading", x.index < 0, x.index)
        )
        self._propose_treatments(factors, naming, record)
        self._propose_cultures(labels, moments, record)
        columns, treatments = self.observations.entries.table.columns, self.treatments + factors
        unused = [
            field
            for field in self.candidates
            if field.index >= 0 and field not in labels + factors
            if columns.get(field.index, field.meaning).role != "years"
        ]
        self._remark_on_unused(unused, naming.key, moments, record)
        for role, fields in (("ignore", unused), ("culture", labels), ("treatment", treatments)):
            for field in fields:
                for i in np.unique(field.column.columns).tolist() if field.index >= 0 else ():
                    if i in record.marks.columns:
                        record.marks.columns[i]["role"] = role
        return tuple(field.source for field in labels), tuple(field.source for field in treatments)
