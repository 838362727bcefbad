"""Which labels tell the cultures apart, and which of them are treatments."""

from dataclasses import dataclass, replace
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from ....model.core.arithmetic import Array
from ....model.core.options import quoted
from ..cells.meanings import Meaning
from ..cells.numerals import looks_numeric
from ..cells.vocabulary import STAGES
from ..description import GIVEN_RANK
from ..layout.melting import UNNAMED_RANK, Field
from ..record import Record, Support, all_quoted
from ..sheets import coded, firsts, letter
from ..values.labels import key_of, label_fields
from ..values.observations import Moments, Observations
from ..values.spellings import whole
from .assignments import Assignments, assignments_of, column_choice, numbered
from .repeats import are_recounts

_MOST_COMBINED, _MOST_TRIED, _MOST_LABELS = 4, 8, 30
_VESSEL_RANKS = (0, 2)
_LAST_CULTURE_RANK, _FIRST_OPTIONAL_RANK = 9, 12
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


def _numbers_rows(field: Field, moments: Moments) -> bool:
    return bool(moments.time.max() > 0 and moments.lengths(field.column.codes).max() == 1)


def _makes_series(key: Array, labels: list[Field], moments: Moments) -> bool:
    """A measurement can tell rows apart too, but it does not follow a culture through time."""
    if not (unnamed := [field for field in labels if field.meaning.rank >= UNNAMED_RANK]):
        return True
    lengths = moments.lengths(key)
    at_once = np.bincount(moments.time[firsts(coded(key, moments.time))]).max()
    if len(lengths) <= 1.25 * at_once + (at_once > 2):
        return True
    are_words = not any(all(map(looks_numeric, field.column.distinct)) for field in unnamed)
    return are_words and bool(np.median(lengths) >= 3)


@dataclass(frozen=True, eq=False)
class _Search:
    """For the fewest labels that, with `base` and the time, identify an entry."""

    base: Array
    moments: Moments

    def serve(self, labels: list[Field]) -> bool:
        key = key_of(self.base, labels)
        return not self.moments.crowded(key).any() and _makes_series(key, labels, self.moments)

    def by_combination(self, labels: list[Field]) -> list[Field] | None:
        """Of the smallest sets that serve, the one with the fewest cultures."""
        tried = labels[:_MOST_TRIED]
        # A column with no heading may only number each sheet's rows, so it is the last resort.
        headed = [field for field in tried if field.column.heading or field.index < 0]
        pools = [headed, tried] if headed != tried else [tried]
        for pool, size in product(pools, range(1, _MOST_COMBINED + 1)):
            if serving := [x for x in map(list, combinations(pool, size)) if self.serve(x)]:
                return min(serving, key=lambda each: key_of(self.base, each).max())
        return None

    def by_elimination(self, labels: list[Field]) -> list[Field] | None:
        """From all of them, it drops each that is not needed, the least likely first."""
        kept = labels[:_MOST_LABELS]
        if self.moments.crowded(key_of(self.base, kept)).any():
            return None
        for field in sorted(kept, key=lambda each: -len(each.column.distinct)):
            rest = [other for other in kept if other is not field]
            kept = kept if self.moments.crowded(key_of(self.base, rest)).any() else rest
        return kept if self.serve(kept) else None

    def nearest(self, named: list[Field], others: list[Field]) -> list[Field]:
        """The named labels, and the others that are needed if they remove most of the repeats."""

        def repeats(labels: list[Field]) -> int:
            return int((self.moments.repeated(key_of(self.base, labels)) > 1).sum())

        labels = list(named)
        untried = [field for field in others[:_MOST_TRIED] if field not in named]
        steady = [
            field
            for field in untried
            if _makes_series(key_of(self.base, [*named, field]), [field], self.moments)
        ]
        if steady and repeats(labels + steady) < repeats(labels) / 2:
            labels += steady
            for field in reversed(steady):
                rest = [other for other in labels if other is not field]
                labels = rest if repeats(rest) == repeats(labels) else labels
        return labels

    def splits_a_culture(self, labels: list[Field], extra: Field) -> bool:
        """Cultures that overlap for only part of their time would pass for perturbed ones."""
        moments, key = self.moments, key_of(self.base, labels)
        if moments.repeated(key).max() == 1:
            return False
        if moments.repeated(finer := key_of(key, [extra])).max() > 1:
            return False
        lengths = moments.lengths(finer)
        doubles = moments.lengths(key).sum() + key.max() + 1 < lengths.sum() and lengths.min() > 1
        return extra.meaning.rank < _FIRST_OPTIONAL_RANK or bool(doubles)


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
        # No column may be added to none, nor split what the owner calls repeated counts.
        is_averaged = observations.rules.repeats == "mean"
        if "culture" in assigned.closed and (not assigned.cultures or observations.rules.repeats):
            candidates = [x for x in candidates if x.index < 0 or x.meaning.rank == GIVEN_RANK]
        elif is_averaged and any(x.meaning.rank <= _LAST_CULTURE_RANK for x in candidates):
            candidates = [x for x in candidates if x.meaning.rank < UNNAMED_RANK]
        candidates.sort(key=lambda field: field.meaning.rank)
        treatments = [replace(field, column=whole(field.column)) for field in treatments]
        return cls(observations, assigned, treatments, candidates)

    def _fewest(self, search: _Search, fixed: list[Field], free: list[Field]) -> list[Field]:
        """Or, if none will do, those that leave few repeats."""
        filled = [
            field
            for field in free
            if "" not in field.column.distinct
            or field.index < 0
            or (field is free[0] and field.meaning.rank <= _LAST_CULTURE_RANK)
        ]
        is_given = any(field.meaning.rank == GIVEN_RANK for field in fixed)
        if is_given and not search.moments.overlap(search.base):
            return []
        usable = [field for field in filled if not _numbers_rows(field, search.moments)]
        named = [field for field in usable if field.meaning.rank < _FIRST_OPTIONAL_RANK]
        # A vial that was counted once is still a culture; an ID that numbers the rows is not.
        once = [x for x in filled if x not in usable and x.meaning.rank in _VESSEL_RANKS]
        singles = [[field] for field in named + once if field.index >= 0 or not fixed]
        varied = [field for field in usable if len(field.column.distinct) > 1]
        labels = next(filter(search.serve, [[], *singles] if is_given else [*singles, []]), None)
        if labels is None and not (
            labels := search.by_combination(varied) or search.by_elimination(varied)
        ):
            return search.nearest(named, varied)
        for extra in varied[:_MOST_TRIED]:
            if (
                extra not in labels
                and search.splits_a_culture(labels, extra)
                and not self._tells_counters_apart(search, labels, extra)
            ):
                labels = [*labels, extra]
        return labels

    def _tells_counters_apart(self, search: _Search, labels: list[Field], extra: Field) -> bool:
        is_unnamed = extra.meaning.rank >= UNNAMED_RANK
        return is_unnamed and are_recounts(
            self.observations, key_of(search.base, labels), search.moments
        )

    def identified(self, moments: Moments) -> Naming:
        useful = [x for x in self.candidates if x.index >= 0 or len(x.column.distinct) > 1]
        fixed = [field for field in useful if field.meaning.rank < 0]
        search = _Search(key_of(np.zeros(len(moments.time), int), self.treatments + fixed), moments)
        added = self._fewest(search, fixed, [field for field in useful if field not in fixed])
        return Naming(fixed + added, key_of(search.base, added))

    def _factors(self, naming: Naming) -> list[Field]:
        """Labels that are needed only because the cultures' own numbers begin again in each."""
        numbers = [
            x for x in naming.labels if x.index >= 0 and x.meaning.rank <= _LAST_CULTURE_RANK
        ]
        least = 0 if "culture" in self.assigned.closed else UNNAMED_RANK
        factors = [x for x in naming.labels if x.index >= 0 and x.meaning.rank >= least]
        if self.treatments or "treatment" in self.assigned.closed or not (numbers and factors):
            return []
        groups = key_of(np.zeros(len(naming.key), int), factors).max() + 1
        return factors if 2 * groups <= naming.key.max() + 1 else []

    def _propose_treatments(self, factors: list[Field], record: Record) -> None:
        columns = sorted(field.index for field in self.treatments + factors if field.index >= 0)
        if factors:
            support = Support.ASSUMED
            reason = f"No column is headed as a treatment, so {_names(factors)} was taken as one."
        elif self.treatments:
            support, reason = Support.NAMED, f"The heading says so: {_names(self.treatments)}."
        else:
            support, reason = Support.INFERRED, "No column is headed as a treatment."
        choice = column_choice(self.observations.entries.table.block, "treatment", columns)
        record.propose(choice, numbered(columns), support, reason, "none")

    def _propose_cultures(self, labels: list[Field], moments: Moments, record: Record) -> None:
        columns = sorted(field.index for field in labels if field.index >= 0)
        unnamed = [x for x in labels if x.index >= 0 and x.meaning.rank >= UNNAMED_RANK]
        support = Support.INFERRED if unnamed or not labels else Support.NAMED
        reason = f"A culture is named by {_names(labels)}." if labels else "No label is needed."
        if len(labels) > 1 or unnamed or any(field.index < 0 for field in labels):
            record.notes.append(reason)
        added = [x for x in labels if x.index >= 0 and x.meaning.rank != GIVEN_RANK]
        if added and "culture" in self.assigned.closed:
            record.cautions.append(
                f"The columns that were chosen leave two rows for one census, so {_names(added)} "
                "also names a culture. If it does not, say what the repeats are."
            )
        named = [field for field in labels if field not in unnamed]
        base = key_of(np.zeros(len(moments.time), int), self.treatments + named)
        if unnamed and named and are_recounts(self.observations, base, moments):
            support = Support.ASSUMED
            reason = (
                f"Rows that differ only in {_names(unnamed)} were taken as different cultures, but "
                "their counts are so close that they may be of the same beetles, to be averaged."
            )
        choice = column_choice(self.observations.entries.table.block, "culture", columns)
        record.propose(choice, numbered(columns), support, reason)

    def _remark_on_unused(
        self, unused: list[Field], key: Array, moments: Moments, record: Record
    ) -> None:
        if unused:
            names = [field.column.heading or f"column {letter(field.index)}" for field in unused]
            record.notes.append(f"Columns not used: {all_quoted(names, 12)}.")
        entries, numbers = self.observations.entries, []
        for field in (
            unused if "culture" not in self.assigned.closed or not self._has_given_counts else ()
        ):
            finer = coded(key, field.column.codes)
            is_label = field.meaning.rank <= _LAST_CULTURE_RANK
            if is_label and finer.max() > key.max() and np.median(moments.lengths(finer)) > 1:
                what = f"{_name(field)} changes within a culture, and was not used to name it"
                record.point_out(what, field.column, np.setdiff1d(firsts(finer), firsts(key)))
            is_numeric = all(map(looks_numeric, filter(None, field.column.distinct[:20])))
            varies = finer.max() > 3 * key.max() + 2 and len(field.column.distinct) < len(key)
            if field.meaning.rank >= UNNAMED_RANK and is_numeric and varies:
                numbers.append(field.column.heading or f"column {letter(field.index)}")
        stages = {field.meaning.role for _, field in entries.counts} & set(STAGES)
        is_settled = (
            self._has_given_counts or entries.having("stage") or record.questions(Support.OPEN)
        )
        if numbers and len(stages) < len(STAGES) and not is_settled:
            record.cautions.append(f"Left out, though they may be counts: {all_quoted(numbers)}.")

    @property
    def _has_given_counts(self) -> bool:
        return bool(self.assigned.closed & {"total", "count"})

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
        self._propose_treatments(factors, record)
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
