"""Numbers that stand for a missing count, such as 9999 or −1, and others that stand out."""

import re
from dataclasses import replace

import numpy as np

from ....model.core.arithmetic import Array
from ..choices import ODD_COUNTS
from ..description import Rules
from ..record import Record, Support
from ..sheets import Column

_NINES = re.compile(r"(9{3,9})([.,]0+)?")
_NEGATIVE_CODES = (-1, -9, -99, -999, -9999, -99999)


def _without_negative_codes(values: Array, column: Column, record: Record) -> Array:
    if not (is_code := np.isin(values, _NEGATIVE_CODES)).any():
        return values
    if ODD_COUNTS.name not in record.offers:
        record.offer(replace(ODD_COUNTS, labels={"missing": "A missing count"}), "")
    record.point_out("Taken as a code for a missing count", column, np.flatnonzero(is_code))
    return np.where(is_code, np.nan, values)


def _remark_on_outliers(values: Array, column: Column, record: Record) -> None:
    if len(counts := np.sort(values[np.isfinite(values)])) > 20:
        far_above = np.flatnonzero(values > 8 * max(counts[-3], 20))
        record.point_out("Kept, but far above the other counts", column, far_above)


def without_codes(values: Array, column: Column, rules: Rules, record: Record) -> Array:
    """A lab's code for a missing count is negative, or all nines and above the rest."""
    values = _without_negative_codes(values, column, record)
    is_nines = column.map(_NINES.fullmatch, bool)
    largest_other = np.fmax.reduce(values[~is_nines], initial=0)
    suspects = np.flatnonzero(is_nines & (values > largest_other))
    if not (suspects.size and largest_other):
        _remark_on_outliers(values, column, record)
        return values
    record.offer(ODD_COUNTS, rules.odd_counts)
    if rules.odd_counts == "missing":
        record.point_out("Taken as a code for a missing count", column, suspects)
        values[suspects] = np.nan
        return values
    remark = record.pointing("Kept as a count, but like a code for a missing one", column, suspects)
    is_answered = record.chosen(ODD_COUNTS) or ODD_COUNTS.name in record.guesses
    if values[suspects].max() > 2 * largest_other and not is_answered:
        reason = f"{remark} The other counts reach only {largest_other:,.0f}."
        record.propose(ODD_COUNTS, rules.odd_counts, Support.ASSUMED, reason, "missing")
    else:
        record.cautions.append(remark)
    return values
