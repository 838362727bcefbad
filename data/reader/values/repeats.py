"""One row for each census of each culture, by the rule for rows that repeat one."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pandas as pd

from ....model.core.arithmetic import Array
from ...census import MOST_ROWS
from ..choices import REPEATS
from ..record import Record
from ..sheets import Column, coded, firsts, last_where, too_many_rows
from .labels import Cultures
from .observations import Moments, Observations
from .stages import Tally

REMARKS = {
    "phases": "Counted twice, and taken as before and after a perturbation",
    "mean": "Counted more than once, so the counts were averaged at these times",
    "first": "Left out, as an earlier row gives the same census",
    "last": "Taken in place of an earlier row for the same census",
    "sum": "Added to an earlier row for the same census",
    "cultures": "Taken as another culture, as an earlier row gives the same census",
    "mistyped": "Moved to the culture that lacks that census",
}


def numbered_within(group: Array) -> Array:
    return pd.Series(group).groupby(group).cumcount().to_numpy()


def _moved_on(key: list[int], moment: list[int], only_runs: bool) -> list[int]:
    """A repeated entry goes to the culture that usually follows the one before, if that lacks it.

    With `only_runs`, that must be the same culture. Of two repeats, one that stands alone among
    other labels is the first to go.
    """
    pairs = Counter(pairwise(key))
    usual_next = dict(sorted(pairs, key=lambda pair: (pairs[pair], pair[0] == pair[1])))
    censuses = list(zip(key, moment, strict=True))
    corrected, given = list(key), Counter(censuses)
    repeats = [i for i, census in enumerate(censuses) if i and given[census] > 1]
    is_stray = {i: key[i] not in (key[i - 1], *key[i + 1 : i + 2]) for i in repeats}
    strays = {censuses[i] for i in repeats if is_stray[i]}
    for i in (i for i in repeats if given[censuses[i]] > 1):
        expected = usual_next.get(corrected[i - 1], key[i])
        # Two rows together, after another culture's run, are a culture's own first census.
        is_pair = censuses[i] in censuses[i + 1 : i + 2]
        extends_run = not is_pair and (is_stray[i] or censuses[i] not in strays)
        fits = extends_run if expected == corrected[i - 1] else not only_runs
        if fits and not given[expected, moment[i]]:
            corrected[i] = expected
            given[expected, moment[i]] += 1
            given[censuses[i]] -= 1
    return corrected


def _with_lone_entries(key: Array, corrected: Array, is_lone: Array, time: Array) -> Array:
    """A row with only an intervention goes where the row of counts beside it has gone."""
    above = last_where(~is_lone)
    below = len(key) - 1 - last_where(~is_lone[::-1])[::-1]
    is_with_below = (key[below] == key) & ((key[above] != key) | (time[below] == time))
    beside = np.where(is_with_below, below, above)
    return np.where(is_lone & (key[beside] == key), corrected[beside], corrected)


def _has_gaps(key: Array, moments: Moments) -> bool:
    """Whether any culture lacks a census that another has twice."""
    moment = coded(moments.slot, moments.time, moments.phase)
    cultures_counted = np.bincount(moment[firsts(coded(key, moment))])
    return bool((cultures_counted[moment[moments.repeated(key) > 1]] <= key.max()).any())


def relabelled(key: Array, moments: Moments) -> Array:
    """Each entry's culture, if repeats are mistyped labels. The order of the file says whose."""
    is_lone = np.bincount(moments.slot)[moments.slot] == 1
    if not _has_gaps(key, moments):
        return key
    # In a long layout, each stage's rows are taken on their own.
    order = np.argsort(moments.slot, kind="stable")
    order = order[~is_lone[order]]
    moment = coded(moments.slot, moments.time, moments.phase)[order].tolist()
    forward = _moved_on(key[order].tolist(), moment, only_runs=False)
    corrected = key.copy()
    corrected[order] = forward
    if moments.repeated(corrected).max() > 1:
        corrected[order[::-1]] = _moved_on(forward[::-1], moment[::-1], only_runs=True)
    return _with_lone_entries(key, corrected, is_lone, moments.time)


def _second_phase(cell: Array, phase: Array, answer: str) -> Array:
    """Rows that say "after" stay apart from the others of their census.

    They are merged only by an answer that could be about no other rows.
    """
    has_other_repeats = coded(cell, phase).max() + 1 < len(cell)
    stay_apart = answer == "mistyped" or (answer in ("sum", "mean") and has_other_repeats)
    return np.asarray(stay_apart & (phase > 0) & (np.bincount(cell, phase <= 0) > 0)[cell])


def _runs(key: Array, week: Array, observations: Observations, moments: Moments) -> Array:
    """Numbers the unnamed cultures, which follow one another or take turns."""
    series = coded(key, moments.slot)
    restarts = pd.Series(pd.Series(week).groupby(series).diff() < 0).groupby(series).cumsum()
    turn = numbered_within(coded(series, restarts.to_numpy(), week, observations.phase))
    run = coded(restarts.to_numpy(), turn)
    return np.asarray(run[last_where(~observations.is_bare)])


def regrouped(
    cultures: Cultures,
    answer: str,
    observations: Observations,
    week: Array,
    origin: Column,
    record: Record,
) -> Cultures:
    """Two of the answers change the cultures. All are pointed out, unless a question does so."""
    if not answer:
        return cultures
    moments, key = observations.moments(coded(week)), cultures.key
    cell = coded(key, moments.slot, week)
    is_again = numbered_within(coded(cell, _second_phase(cell, observations.phase, answer))) > 0
    again = np.flatnonzero(is_again & ((observations.phase == 0) | (answer != "phases")))
    if answer == "cultures":
        cultures = cultures.divided(_runs(key, week, observations, moments))
    elif answer == "mistyped":
        corrected = relabelled(key, moments)
        again = np.flatnonzero(corrected != key)
        cultures = cultures.take(firsts(key)[corrected])
    if REPEATS.name not in record.questions():
        record.point_out(REMARKS[answer], origin, again)
    return cultures


def _combined(values: Array, given: Array, starts: Array, answer: str, is_share: Array) -> Array:
    """By sum or mean. A part that is missing leaves a sum unknown, but not a mean."""
    is_averaged = is_share | (answer == "mean")
    used = given & (np.isfinite(values) | ~is_averaged)
    count = np.add.reduceat(used.astype(int), starts)
    divisor = np.where(is_averaged, np.maximum(count, 1), 1)
    return np.where(count > 0, np.add.reduceat(np.where(used, values, 0), starts) / divisor, np.nan)


def _in_order(
    key: Array, week: Array, observations: Observations, answer: str
) -> tuple[Array, Array]:
    """The entries that are kept, by culture and time; and where each census starts among them."""
    order = np.lexsort((observations.phase, week, key))
    if not answer:
        return order, firsts(coded(key[order], week[order]))
    cell = coded(key, observations.moments(week).slot, week)[order]
    if answer in ("sum", "mean", "mistyped"):
        turn = _second_phase(cell, observations.phase[order], answer).astype(int)
    else:
        turn = numbered_within(cell)
    if answer in ("first", "last"):
        order = order[turn == (0 if answer == "first" else np.bincount(cell)[cell] - 1)]
        turn = np.zeros(len(order), int)
    elif turn.any():
        by_turn = np.lexsort((turn, week[order], key[order]))
        order, turn = order[by_turn], turn[by_turn]
    return order, firsts(coded(key[order], week[order], turn))


def censuses(
    key: Array, week: Array, observations: Observations, origin: Column, answer: str
) -> tuple[Array, Array, Tally]:
    """Each census's culture and week, in order, and all that was counted in it."""
    counts, (order, starts) = observations.counts, _in_order(key, week, observations, answer)
    if len(starts) > MOST_ROWS:
        raise too_many_rows()
    values, given = counts.values[order], counts.given[order]
    if answer in ("sum", "mean"):
        is_share = np.array([kind.stage == "allele" for kind in counts.kinds])
        is_count = given & ~observations.is_bare[order, None]
        totals = _combined(values, is_count, starts, answer, is_share)
    else:
        totals = np.fmax.reduceat(values, starts)
        if (differ := (totals > np.fmin.reduceat(values, starts)).any(axis=1)).any():
            why = "has two different counts of one thing, in different rows or tables"
            raise origin.bad(int(order[starts[differ.argmax()]]), why)
    culture = key[order][starts]
    kept = np.logical_or.reduceat(np.logical_or.reduceat(given, starts), firsts(culture))[culture]
    rows = np.maximum.reduceat(np.where(given, order[:, None], 0), starts)
    columns = np.take_along_axis(counts.columns, rows, axis=0)
    tally = Tally(counts.kinds, counts.names, totals, kept, origin, rows, columns, counts.has_dead)
    return culture, week[order][starts], tally
