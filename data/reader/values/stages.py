"""Adds up a stage that was counted in parts, and checks any subtotal against them."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ....model.core.arithmetic import Array
from ....model.core.options import number_text, quoted
from ..cells.vocabulary import STAGES
from ..choices import LARGE_LARVAE
from ..description import Rules
from ..record import Record, all_quoted
from ..sheets import Column
from .kinds import SEXES, Kind


@dataclass(frozen=True, eq=False)
class Tally:
    """A row for each census, and a column for each kind of count."""

    kinds: list[Kind]
    names: list[str]
    values: Array
    kept: Array
    """Whether a census's culture keeps that kind of count at all."""
    origin: Column
    rows: Array
    """The entry that gave each value."""
    columns: Array
    has_dead: bool

    def of_stage(self, stage: str) -> list[int]:
        return [k for k, kind in enumerate(self.kinds) if kind.stage == stage]

    def added(self, kinds: list[int]) -> Array:
        """Missing if a part is, apart from the unsexed, who are often left blank for none."""
        optional = np.array(["unsexed" in self.kinds[k].marks for k in kinds], bool)
        values, kept = self.values[:, kinds], self.kept[:, kinds]
        used = kept & ~(optional & np.isnan(values))
        return np.where(used.any(axis=1), np.where(used, values, 0).sum(axis=1), np.nan)

    def sum_text(self, kinds: list[int]) -> str:
        return " + ".join(quoted(self.names[k]) for k in kinds)

    def check(self, k: int, parts: Array, what: str, record: Record) -> None:
        whole = self.values[:, k]
        # A total may include the dead.
        lenient = self.has_dead and "live" not in self.kinds[k].marks
        wrong = np.flatnonzero((parts - whole if lenient else np.abs(parts - whole)) > 0.51)
        texts = np.array([number_text(value) for value in whole[wrong]], object)
        cells = replace(
            self.origin.take(self.rows[wrong, k]), cells=texts, columns=self.columns[wrong, k]
        )
        record.notes.append(f"{quoted(self.names[k])} was checked against {what}, and not added.")
        record.point_out(f"Not the sum of {what}", cells, np.arange(len(wrong)))


class _Parts(NamedTuple):
    """The kinds of count that make up one stage, as places in a tally."""

    whole: int | None
    split: list[int]
    """Such as the sexes, which add up to the whole."""
    large: list[int]
    """Large larvae, which the rules may put in another stage."""
    extra: list[int]
    """Such as callows, which the whole does not include."""


def _fill_from(tally: Tally, best: int, other: int, record: Record) -> None:
    """Another count of the same thing only fills gaps, and not in cultures that give both."""
    has_both = tally.kept[:, other] & tally.kept[:, best]
    is_gap = np.isnan(tally.values[:, best])
    if (has_both & np.isfinite(tally.values[:, other] + tally.values[:, best])).any():
        names = quoted(tally.names[other]), quoted(tally.names[best])
        record.notes.append("{} is left out, as {} is counted.".format(*names))
        is_gap &= ~has_both
    tally.values[is_gap, best] = tally.values[is_gap, other]
    tally.kept[:, best] |= tally.kept[:, other]


def _parts(tally: Tally, stage: str, record: Record) -> _Parts:
    """Of "adults", "live adults" and "total adults", the live are the ones that count."""
    marks = {k: tally.kinds[k].marks for k in tally.of_stage(stage)}
    by_detail: dict[frozenset[str], int] = {}
    for k in sorted(marks, key=lambda k: ("live" not in marks[k], "total" in marks[k])):
        if (best := by_detail.setdefault(marks[k] - {"live", "total"}, k)) != k:
            _fill_from(tally, best, k, record)
    whole = by_detail.pop(frozenset(), None)
    extra = [k for k in by_detail.values() if any(mark.startswith("part") for mark in marks[k])]
    large = [k for k in by_detail.values() if "large" in marks[k] and stage == "larvae"]
    return _Parts(whole, [k for k in by_detail.values() if k not in extra + large], large, extra)


def _remark_on_large(tally: Tally, large: list[int], rules: Rules, record: Record) -> None:
    names = tally.sum_text(large)
    record.offer(LARGE_LARVAE, rules.large_larvae)
    has_pupae = np.isfinite(tally.values[:, tally.of_stage("pupae")]).any(axis=1)
    if rules.large_larvae == "pupae" and not has_pupae.any():
        record.cautions.append(
            f"The large larvae ({names}) were left out: the model counts them with the pupae, and "
            "no pupae were counted. If yours still feed, count them with the larvae"
            f"{record.answer_hint(LARGE_LARVAE, 'larvae')}."
        )
        return
    record.notes.append(f"{names}: {LARGE_LARVAE.labels[rules.large_larvae].lower()}.")
    if rules.large_larvae == "pupae":
        record.cautions.append(
            f"The large larvae ({names}) were added to the pupae, since the model counts them so "
            "once they stop feeding. If yours still feed, that can halve the larval death rate, "
            f"mu_l. Then count them with the larvae{record.answer_hint(LARGE_LARVAE, 'larvae')}."
        )
        if np.isfinite(tally.values[~has_pupae][:, large]).any():
            record.cautions.append("Where no pupae were counted, the large larvae were left out.")


def _check_whole(tally: Tally, whole: int, parts: _Parts, record: Record) -> None:
    if len(pieces := parts.split + parts.large) > 1:
        tally.check(whole, tally.added(pieces), tally.sum_text(pieces), record)
    elif parts.split and np.isfinite(tally.values[:, whole] + tally.added(parts.split)).any():
        names = tally.sum_text(parts.split), tally.sum_text([whole])
        record.notes.append("{} is taken as part of {}.".format(*names))


def _whole_or_parts(
    tally: Tally, whole: int, parts: _Parts, record: Record
) -> tuple[Array, list[int]]:
    """The count of a stage that is given whole, and the kinds that it was taken from."""
    given, marks, name = tally.values[:, whole], tally.kinds[whole].marks, tally.sum_text([whole])
    summed, is_split = tally.added(parts.split), len(parts.split + parts.large) > 1
    if parts.large and not parts.split and "total" in marks:
        record.cautions.append(f"{tally.sum_text(parts.large)} is taken out of {name}.")
        large = tally.added(parts.large)
        return np.where(given >= large, given - large, np.nan), []
    if is_split and parts.large:
        return summed, parts.split
    if is_split and tally.has_dead and "live" not in marks:
        return np.where(np.isnan(summed), given, summed), parts.split
    if tally.has_dead and marks == {"total"}:
        record.cautions.append(f"{name} was taken not to include the dead.")
    return np.where(np.isnan(given) & (is_split | ~tally.kept[:, whole]), summed, given), [whole]


def _stage(tally: Tally, stage: str, rules: Rules, record: Record) -> tuple[Array, Array | None]:
    """A stage's count; and for larvae, apart from that, the large ones."""
    parts = _parts(tally, stage, record)
    if parts.whole is not None:
        _check_whole(tally, parts.whole, parts, record)
        count, used = _whole_or_parts(tally, parts.whole, parts, record)
    else:
        count, used = tally.added(parts.split), parts.split
        if len(used) == 1 and tally.kinds[used[0]].marks & SEXES:
            record.cautions.append(f"Only one sex is counted, in {tally.sum_text(used)}.")
    if parts.extra:
        count = tally.added(parts.extra) + np.where(tally.kept[:, used].any(axis=1), count, 0)
    if len(used + parts.extra) > 1:
        record.notes.append(f"The {stage} are {tally.sum_text(used + parts.extra)}.")
    if not parts.large:
        return count, None
    _remark_on_large(tally, parts.large, rules, record)
    return count, np.where(tally.kept[:, parts.large].any(axis=1), tally.added(parts.large), 0)


def _total(
    tally: Tally, counts: Array, has_no_stages: Array, rules: Rules, record: Record
) -> Array:
    """Kept only for cultures that have no other count."""
    totals = tally.of_stage("total")
    total = _stage(tally, "total", rules, record)[0]
    names = all_quoted([tally.names[k] for k in totals if tally.names[k]])
    if np.isfinite(total[has_no_stages]).any():
        record.notes.append(f"{names or 'Each count'} is read as a total of all stages.")
    if np.isfinite(total[~has_no_stages]).any():
        is_counted = np.isfinite(counts).any(axis=0)
        parts = counts[:, is_counted].sum(axis=1)
        agrees = (np.abs(total - parts) < 0.51).sum() > np.isfinite(total - parts).sum() / 2
        if agrees or ("total" in tally.kinds[totals[0]].marks and is_counted.sum() > 1):
            tally.check(totals[0], parts, "the stages", record)
        else:
            record.notes.append(f"Left out, as the stages are given: {names}.")
    return np.where(has_no_stages, total, np.nan)


def staged(
    tally: Tally, culture: Array, rules: Rules, record: Record
) -> tuple[Array, Array, Array]:
    """For each census: L, P and A; u; and the total."""
    stages = [_stage(tally, stage, rules, record) for stage in STAGES]
    counts, large = np.column_stack([count for count, _ in stages]), stages[0][1]
    everything = counts.copy()
    if large is not None:
        everything[:, 0] += large
        if rules.large_larvae in STAGES:
            counts[:, STAGES.index(rules.large_larvae)] += large
    has_no_stages = np.bincount(culture, np.isfinite(counts).any(axis=1))[culture] == 0
    u = tally.added(tally.of_stage("allele"))
    return counts, u, _total(tally, everything, has_no_stages, rules, record)
