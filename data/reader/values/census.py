"""The census that a description gives."""

import numpy as np

from ....model.core.arithmetic import Array
from ....model.core.options import quoted
from ....model.fitting.cultures import Culture
from ...census import LARGEST_COUNT, Census
from ..description import Description
from ..record import Record
from ..sheets import coded, firsts, refusal
from .interventions import read_interventions, remark_on_prose
from .labels import Cultures, cultures_of, label_fields, treatment_name
from .observations import Observations
from .remarks import remark_on
from .repeats import censuses, regrouped
from .rhythm import remark_on_times
from .spellings import whole
from .stages import staged
from .summary_cultures import without_summaries
from .times import in_weeks, read_times, units_of


def _check_imposed(cultures: Cultures, c_pa: Array) -> None:
    if not np.isfinite(c_pa).any():
        return
    key = cultures.key
    if len(changes := np.setdiff1d(firsts(coded(key, c_pa)), firsts(key))):
        name = quoted(cultures.names[key[changes[0]]])
        raise refusal(f"The imposed pupal cannibalism changes within {name}.", "c_pa_column")


def _check_counts(stages: Array, total: Array) -> None:
    if (stages > LARGEST_COUNT).any() or (total > LARGEST_COUNT).any():
        raise refusal(f"A stage adds up to more than {LARGEST_COUNT:,.0f}, which is the limit.")
    if not (np.isfinite(stages).any() or np.isfinite(total).any()):
        raise refusal("There is no complete count of larvae, pupae or adults in the table.")


def _entry_weeks(observations: Observations, description: Description, record: Record) -> Array:
    fields = label_fields(observations)
    labels = [fields[source].column for source in (*description.treatments, *description.cultures)]
    series = coded(observations.counts.slot, *(whole(column).codes for column in labels))
    return in_weeks(observations, description.clock, series, record)


def census_of(observations: Observations, description: Description, record: Record) -> Census:
    entries, rules, c_pa = observations.entries, description.rules, observations.c_pa
    times = read_times(observations, description.clock, record).column
    entry_week = _entry_weeks(observations, description, record)
    named = cultures_of(observations, description, observations.moments(coded(entry_week)), record)
    named = regrouped(named, rules.repeats, observations, entry_week, times, record)
    _check_imposed(named, c_pa)
    events = read_interventions(entries, named.key, entry_week, rules, record)
    remark_on_prose(entries, named.key, record)

    culture, week, tally = censuses(named.key, entry_week, observations, times, rules.repeats)
    stages, u, total = staged(tally, culture, rules, record)
    _check_counts(stages, total)
    bounds, any_imposed = np.append(firsts(culture), len(culture)), bool(np.isfinite(c_pa).any())
    cultures = []
    for n, (name, first) in enumerate(zip(named.names, firsts(named.key), strict=True)):
        rows = slice(bounds[n], bounds[n + 1])
        treatment = treatment_name(named.treatment[first], c_pa[first], any_imposed)
        totals = total[rows] if np.isfinite(total[rows]).any() else None
        series = week[rows], stages[rows], u[rows], float(c_pa[first]), totals, events.get(n, ())
        cultures.append(Culture(name, treatment, *series))

    remark_on_times(culture, week, tally, record)
    origins = times.take(tally.rows.max(axis=1))
    cultures, origins = without_summaries(cultures, origins, named.verbatim_names, rules, record)
    remark_on(cultures, origins, record)
    unit, file_unit = units_of(description.clock)
    return Census(tuple(cultures), unit=unit, file_unit=file_unit)
