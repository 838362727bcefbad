"""Adds up a stage that was counted in parts, and checks any subtotal against them."""

from dataclasses import dataclass, replace

import numpy as np

from ....model.core.arithmetic import Array
from ....model.core.options import number_text, quoted
from ..cells.vocabulary import STAGES
from ..choices import LARGE_LARVAE
from ..description import Rules
from ..record import Record, all_quoted
from ..sheets import Column
from .counts import Kind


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

    def added(self, own: list[int]) -> Array:
        """Missing if a part is, apart from the unsexed, who are often left blank for none."""
        optional = np.array(["unsexed" in self.kinds[k].marks for k in own], bool)
        values, kept = self.values[:, own], self.kept[:, own]
        used = kept & ~(optional & np.isnan(values))
        return np.where(used.any(axis=1), np.where(used, values, 0).sum(axis=1), np.nan)

    def said(self, own: list[int]) -> str:
        return " + ".join(quoted(self.names[k]) for k in own)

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


def _by_detail(tally: Tally, stage: str, record: Record) -> dict[frozenset[str], int]:
    """Of "adults", "live adults" and "total adults", the live are the ones that count."""
    own = [k for k, kind in enumerate(tally.kinds) if kind.stage == stage]
    own.sort(key=lambda k: ("live" not in tally.kinds[k].marks, "total" in tally.kinds[k].marks))
    found: dict[frozenset[str], int] = {}
    for k in own:
        best = found.setdefault(tally.kinds[k].marks - {"live", "total"}, k)
        if best != k:
            both = tally.kept[:, k] & tally.kept[:, best]
            if (both & np.isfinite(tally.values[:, k] + tally.values[:, best])).any():
                names = quoted(tally.names[k]), quoted(tally.names[best])
                record.notes.append("{} is left out, as {} is counted.".format(*names))
            else:
                both[:] = False
            gap = ~both & np.isnan(tally.values[:, best])
            tally.values[gap, best] = tally.values[gap, k]
            tally.kept[:, best] |= tally.kept[:, k]
    return found


def _remark_on_large(names: str, rules: Rules, record: Record) -> None:
    record.offer(LARGE_LARVAE, rules.large_larvae)
    record.notes.append(f"{names}: {LARGE_LARVAE.labels[rules.large_larvae].lower()}.")
    if rules.large_larvae == "pupae":
        record.cautions.append(
            f"The large larvae ({names}) were added to the pupae, since the model counts them so "
            "once they stop feeding. If yours still feed, that can halve the larval death rate, "
            f"mu_l. Then count them with the larvae{record.answer_hint(LARGE_LARVAE, 'larvae')}."
        )


def _stage(tally: Tally, stage: str, rules: Rules, record: Record) -> tuple[Array, Array | None]:
    """A stage's count; and for larvae, apart from that, the large ones."""
    found = _by_detail(tally, stage, record)
    whole = found.pop(frozenset(), None)
    extra = [k for marks, k in found.items() if any(m.startswith("part") for m in marks)]
    large = [k for marks, k in found.items() if "large" in marks and stage == "larvae"]
    parts = [k for k in found.values() if k not in extra + large]
    value, used = tally.added(parts), parts
    if whole is not None:
        given, marks = tally.values[:, whole], tally.kinds[whole].marks
        is_split = len(parts + large) > 1
        if is_split:
            tally.check(whole, tally.added(parts + large), tally.said(parts + large), record)
        elif parts and np.isfinite(given + value).any():
            record.notes.append(f"{tally.said(parts)} is taken as part of {tally.said([whole])}.")
        if large and not parts and "total" in marks:
            value = np.where(given >= tally.added(large), given - tally.added(large), np.nan)
            record.cautions.append(f"{tally.said(large)} is taken out of {tally.said([whole])}.")
        elif is_split and (large or (tally.has_dead and "live" not in marks)):
            value = np.where(np.isnan(value) & (not large), given, value)
        else:
            value = np.where(np.isnan(given) & (is_split | ~tally.kept[:, whole]), value, given)
            used = [whole]
            if tally.has_dead and marks == {"total"}:
                record.cautions.append(f"{tally.said(used)} was taken not to include the dead.")
    elif len(parts) == 1 and tally.kinds[parts[0]].marks & {"male", "female"}:
        record.cautions.append(f"Only one sex is counted, in {tally.said(parts)}.")
    if extra:
        value = tally.added(extra) + (np.where(tally.kept[:, used].any(axis=1), value, 0))
    if len(used + extra) > 1:
        record.notes.append(f"The {stage} are {tally.said(used + extra)}.")
    if not large:
        return value, None
    _remark_on_large(tally.said(large), rules, record)
    return value, np.where(tally.kept[:, large].any(axis=1), tally.added(large), 0)


def _total(tally: Tally, counts: Array, alone: Array, rules: Rules, record: Record) -> Array:
    """Kept only for cultures that have no other count."""
    own = [k for k, kind in enumerate(tally.kinds) if kind.stage == "total"]
    total = _stage(tally, "total", rules, record)[0]
    names = all_quoted([tally.names[k] for k in own if tally.names[k]])
    if np.isfinite(total[alone]).any():
        record.notes.append(f"{names or 'Each count'} is read as a total of all stages.")
    if np.isfinite(total[~alone]).any():
        staged = np.isfinite(counts).any(axis=0)
        parts = counts[:, staged].sum(axis=1)
        agrees = (np.abs(total - parts) < 0.51).sum() > np.isfinite(total - parts).sum() / 2
        if agrees or ("total" in tally.kinds[own[0]].marks and staged.sum() > 1):
            tally.check(own[0], parts, "the stages", record)
        else:
            record.notes.append(f"Left out, as the stages are given: {names}.")
    return np.where(alone, total, np.nan)


def staged(
    tally: Tally, culture: Array, rules: Rules, record: Record
) -> tuple[Array, Array, Array]:
    """For each census: L, P and A; u; and the total."""
    found = [_stage(tally, stage, rules, record) for stage in STAGES]
    counts = np.column_stack([value for value, _ in found])
    everything = counts.copy()
    if (large := found[0][1]) is not None:
        everything[:, 0] += large
        if rules.large_larvae in STAGES:
            counts[:, STAGES.index(rules.large_larvae)] += large
    alone = np.bincount(culture, np.isfinite(counts).any(axis=1))[culture] == 0
    u = tally.added([k for k, kind in enumerate(tally.kinds) if kind.stage == "allele"])
    return counts, u, _total(tally, everything, alone, rules, record)
