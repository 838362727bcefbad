"""The search for the fewest labels that tell the cultures apart."""

from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from ....model.core.arithmetic import Array
from ..cells.numerals import looks_numeric
from ..description import GIVEN_RANK
from ..layout.melting import UNNAMED_RANK, Field
from ..sheets import coded, firsts
from ..values.labels import key_of
from ..values.observations import Moments, Observations
from .repeats import are_recounts

LAST_CULTURE_RANK = 9
"""Of a label whose heading says that it names cultures."""
_FIRST_OPTIONAL_RANK = 12
_VESSEL_RANKS = (0, 2)
_MOST_COMBINED, _MOST_TRIED, _MOST_LABELS = 4, 8, 30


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
class LabelSearch:
    """For the fewest labels that, with `base` and the time, identify an entry."""

    observations: Observations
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

    def _tells_counters_apart(self, labels: list[Field], extra: Field) -> bool:
        is_unnamed = extra.meaning.rank >= UNNAMED_RANK
        return is_unnamed and are_recounts(
            self.observations, key_of(self.base, labels), self.moments
        )

    def _completed(self, labels: list[Field], others: list[Field]) -> list[Field]:
        for extra in others[:_MOST_TRIED]:
            is_needed = extra not in labels and self.splits_a_culture(labels, extra)
            if is_needed and not self._tells_counters_apart(labels, extra):
                labels = [*labels, extra]
        return labels

    def fewest(self, fixed: list[Field], free: list[Field]) -> list[Field]:
        """Of `free`; or, if none will do, those that leave few repeats. `base` has the `fixed`."""
        is_given = any(field.meaning.rank == GIVEN_RANK for field in fixed)
        if is_given and not self.moments.overlap(self.base):
            return []
        filled = _without_gaps(free)
        usable = [field for field in filled if not _numbers_rows(field, self.moments)]
        named = [field for field in usable if field.meaning.rank < _FIRST_OPTIONAL_RANK]
        # A vial that was counted once is still a culture; an ID that numbers the rows is not.
        once = [x for x in filled if x not in usable and x.meaning.rank in _VESSEL_RANKS]
        singles = [[field] for field in named + once if field.index >= 0 or not fixed]
        varied = [field for field in usable if len(field.column.distinct) > 1]
        labels = next(filter(self.serve, [[], *singles] if is_given else [*singles, []]), None)
        if labels is None:
            labels = self.by_combination(varied) or self.by_elimination(varied) or None
        return self.nearest(named, varied) if labels is None else self._completed(labels, varied)


def _without_gaps(labels: list[Field]) -> list[Field]:
    """The surest is kept even so, for its gap to be pointed out."""
    return [
        field
        for field in labels
        if "" not in field.column.distinct
        or field.index < 0
        or (field is labels[0] and field.meaning.rank <= LAST_CULTURE_RANK)
    ]
