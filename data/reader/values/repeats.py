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
    "mean": "Counted more than once, and averaged",
    "first": "Left out, as an earlier row gives the same census",
    "last": "Taken in place of an earlier row for the same census",
    "sum": "Added to an earlier row for the same census",
    "cultures": "Taken as another culture, as an earlier row gives the same census",
    "mistyped": "Moved to the culture that lacks that census",
}


def numbered_within(group: Array) -> Array:
    return pd.Series(group).groupby(group).cumcount().to_numpy()


def relabelled(key: Array, moments: Moments) -> Array:
    """A repeated entry goes to the culture that usually comes next in the file, if that lacks it."""
    pairs = Counter(pairwise(key.tolist()))
    usual_next = dict(sorted(pairs, key=lambda pair: (pairs[pair], pair[0] == pair[1])))
    moment = coded(moments.slot, moments.time, moments.phase).tolist()
    corrected, taken = key.copy(), set(zip(key.tolist(), moment, strict=True))
    for i in np.flatnonzero(moments.repeated(key) > 1).tolist():
        expected = usual_next.get(corrected[i - 1]) if i else None
        if expected is not None and (expected, moment[i]) not in taken:
            corrected[i] = expected
            taken.add((expected, moment[i]))
    return corrected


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
    is_again = numbered_within(coded(key, moments.slot, week)) > 0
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
    used = given & np.isfinite(values) if answer == "mean" else given
    count = np.add.reduceat(used.astype(int), starts)
    divisor = np.where(is_share | (answer == "mean"), np.maximum(count, 1), 1)
    return np.where(count > 0, np.add.reduceat(np.where(used, values, 0), starts) / divisor, np.nan)


def _in_order(
    key: Array, week: Array, observations: Observations, answer: str
) -> tuple[Array, Array]:
    """The entries that are kept, by culture and time; and where each census starts among them."""
    order = np.lexsort((observations.phase, week, key))
    turn = np.zeros(len(order), int)
    if answer in ("phases", "first", "last", "cultures"):
        cell = coded(key, observations.moments(week).slot, week)[order]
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
        totals = _combined(values, given, starts, answer, is_share)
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
