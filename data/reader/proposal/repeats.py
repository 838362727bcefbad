"""Why two rows give one census of a culture. Most often a label or the time is wrong."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from propcache.api import cached_property

from ....model.core.arithmetic import Array
from ....model.core.options import quoted
from ...census import SINGULAR
from ..choices import REPEATS
from ..description import Clock
from ..record import Record, Support, listed, rows_named
from ..sheets import Column, coded
from ..values.labels import Cultures
from ..values.observations import Moments, Observations
from ..values.repeats import REMARKS, numbered_within, relabelled
from ..values.times import read_times, units_of

_CLOSE = 0.06
"""Two counts of the same beetles mostly differ by less, and two cultures by more."""
_LEAST_PAIRS = 3


def _spread(observations: Observations, key: Array, moments: Moments) -> Array:
    """For each census with several rows, the range of their counts as a share of the largest."""
    cell = coded(key, moments.slot, moments.time)
    totals = pd.Series(np.nansum(observations.counts.values, axis=1)).groupby(cell)
    largest, least = totals.max().to_numpy(), totals.min().to_numpy()
    return np.asarray(((largest - least) / np.maximum(largest, 1))[np.bincount(cell) > 1])


def are_recounts(observations: Observations, key: Array, moments: Moments) -> bool:
    if not moments.overlap(key):
        return False
    spread = _spread(observations, key, moments)
    return len(spread) >= _LEAST_PAIRS and np.median(spread) < _CLOSE and spread.max() < 0.3


@dataclass(frozen=True, eq=False)
class _Repeats:
    observations: Observations
    cultures: Cultures
    week: Array
    origin: Column
    """The cell that gives each entry's time."""

    @cached_property
    def moments(self) -> Moments:
        return self.observations.moments(coded(self.week))

    @cached_property
    def cell(self) -> Array:
        return coded(self.cultures.key, self.moments.slot, self.week)

    @cached_property
    def later(self) -> Array:
        """The rows that give a census again, and do not say that they come after a perturbation."""
        turn = numbered_within(self.cell)
        return np.flatnonzero(
            (turn > 1) | ((turn > 0) & (self.moments.repeated(self.cultures.key) > 1))
        )

    @cached_property
    def corrected(self) -> Array | None:
        """Each entry's culture, if mistyped labels would explain every repeat."""
        key = relabelled(self.cultures.key, self.moments)
        is_cured = (key != self.cultures.key).any() and self.moments.repeated(key).max() == 1
        return key if is_cured else None

    def are_unexplained(self) -> bool:
        """Two rows are a perturbation only if they say so, or if they are few and in order of time."""
        key, series = self.cultures.key, coded(self.cultures.key, self.moments.slot)
        cell = coded(self.cell, self.observations.phase)
        backward = pd.Series(self.week).groupby(series).diff().to_numpy() < 0
        is_unordered = np.bincount(series, backward)[series] > 0
        return bool(
            (self.moments.crowded(key) | ((np.bincount(cell)[cell] > 1) & is_unordered)).any()
        )

    def rows(self, entries: Array) -> str:
        rows = rows_named(
            np.unique(self.origin.rows[entries]).tolist(), self.origin.sheets[entries[0]]
        )
        return rows[0].upper() + rows[1:]

    def separating_column(self) -> str:
        """The heading of a column that is not in use, and differs in all rows of a census."""
        table, sheet = self.observations.entries.table, self.observations.entries.table.block.sheet
        shared = np.flatnonzero(
            (np.bincount(self.cell)[self.cell] > 1) & (self.origin.sheets == sheet.name)
        )
        rows = np.searchsorted(sheet.numbers, self.origin.rows[shared])
        for i in table.having("time", "culture", "treatment", "", "ignore") if len(shared) else ():
            ids = sheet.ids[rows, i]
            is_label = len(set(table.block.samples[i])) <= len(table.block.samples[i]) / 2
            if is_label and ids.all() and coded(self.cell[shared], ids).max() + 1 == len(shared):
                return table.heading(i)
        return ""


def _mistyped(repeats: _Repeats, record: Record) -> str:
    """Says which rows belong to another culture, if that explains every repeat."""
    key, names = repeats.cultures.key, repeats.cultures.names
    if (corrected := repeats.corrected) is None:
        return ""
    moved = np.flatnonzero(corrected != key)
    meant = quoted(names[corrected[moved[0]]])
    for i in moved[:50].tolist():
        record.marks.point(repeats.origin.place(i), f"Perhaps of {quoted(names[corrected[i]])}")
    several = len(np.unique(corrected[moved])) > 1
    return (
        f"{repeats.rows(moved)} may be mislabelled: {quoted(names[key[moved[0]]])} has those times "
        f"already, and {meant} lacks them{', and likewise for other cultures' * several}."
    )


def _clash(repeats: _Repeats, unit: str, record: Record) -> str:
    first = int(repeats.later[0])
    name, column = (
        quoted(repeats.cultures.names[repeats.cultures.key[first]]),
        repeats.separating_column(),
    )
    for i in repeats.later[:50].tolist():
        record.marks.point(repeats.origin.place(i), "The same census again")
    same = repeats.origin.rows[repeats.cell == repeats.cell[first]].tolist()
    cause = (
        f"They differ in {quoted(column)}, which may be the time, or part of a culture’s name."
        if column
        else "Most often the wrong column was taken as the time, or a culture’s name lacks a column."
    )
    rows = f"{same[0]} and {same[1]} both" if len(same) == 2 else f"{listed(same)} all"
    whose = f" of culture {name}" if len(repeats.cultures.names) > 1 else ""
    return (
        f"Rows {rows} give {unit} {repeats.origin.cells[first]}{whose}. {cause} "
        "Choose those columns, or say what the repeats are."
    )


def _guess(repeats: _Repeats, unit: str, record: Record) -> tuple[str, Support, str]:
    if not len(repeats.later):
        return "phases", Support.NAMED, "The rows say before and after."
    support = Support.OPEN if repeats.are_unexplained() else Support.ASSUMED
    if mistyped := _mistyped(repeats, record):
        outcome = (
            "Correct the file, or say what the repeats are."
            if support == Support.OPEN
            else "They were moved to it."
        )
        return "mistyped", support, f"{mistyped} {outcome}"
    is_recounted = are_recounts(repeats.observations, repeats.cultures.key, repeats.moments)
    if support == Support.OPEN:
        return "mean" if is_recounted else "cultures", support, _clash(repeats, unit, record)
    answer = "mean" if is_recounted and repeats.separating_column() else "phases"
    return answer, support, record.pointing(REMARKS[answer], repeats.origin, repeats.later)


def guess_repeats(
    observations: Observations, cultures: Cultures, clock: Clock, week: Array, record: Record
) -> str:
    """Empty if there are none."""
    repeats = _Repeats(observations, cultures, week, read_times(observations, clock, record).column)
    if (most := np.bincount(repeats.cell).max()) == 1:
        return ""
    is_possible = {"phases": most == 2, "mistyped": repeats.corrected is not None}
    labels = {
        answer: text for answer, text in REPEATS.labels.items() if is_possible.get(answer, True)
    }
    choice, given = replace(REPEATS, labels=labels), observations.rules.repeats
    unit = SINGULAR.get(units_of(clock)[1], "date")
    if given in labels:
        return record.propose(choice, given, Support.GIVEN, "")
    if given:
        raise record.refuse(choice, _clash(repeats, unit, record))
    answer, support, reason = _guess(repeats, unit, record)
    return record.propose(
        choice, answer, support, reason, "mean" if answer == "phases" else "phases"
    )
