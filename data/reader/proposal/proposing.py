"""Makes the guesses in turn, each around what the owner has set and what was guessed before."""

from dataclasses import fields, replace

from .. import choices
from ..description import Description, Rules
from ..layout.entries import entries_of
from ..record import Record
from ..sheets import Sheet, coded
from ..values.labels import cultures_of
from ..values.numbers import proven_decimal
from ..values.observations import Observations, observations_of
from ..values.times import in_weeks, read_times
from .clock import first_clock, settled_clock
from .cultures import Labels
from .repeats import guess_repeats
from .sheet_choice import chosen_layouts
from .tables import proposed_tables


def _given_rules(record: Record) -> Rules:
    given = {
        rule.name: record.chosen(getattr(choices, rule.name.upper())) for rule in fields(Rules)
    }
    return Rules(**{name: answer for name, answer in given.items() if answer})


def propose(sheets: list[Sheet], record: Record) -> tuple[Description, Observations]:
    """The later guesses need the tables' numbers, so those come too, and are read only once."""
    rules = _given_rules(record)
    tables = proposed_tables(chosen_layouts(sheets, record), rules, record)
    entries = entries_of(tables, rules, record)
    if decimal := rules.decimal or proven_decimal(entries):
        rules = replace(rules, decimal=decimal)
        record.offer(choices.DECIMAL, decimal)
    observations = observations_of(entries, rules, record)

    # Cultures show where a new year begins, and the true times may then show other cultures.
    clock, labels = first_clock(observations.entries, record), Labels.of(observations, record)
    moments = observations.moments(read_times(observations, clock, record).codes)
    naming = labels.identified(moments)
    series = coded(naming.key, observations.counts.slot)
    clock = settled_clock(observations, clock, series, record)
    week = in_weeks(observations, clock, series, record)
    if (coded(week) != moments.time).any():
        moments = observations.moments(coded(week))
        naming = labels.identified(moments)

    description = Description(tables, clock, *labels.proposed(naming, moments, record), rules)
    if moments.overlap(naming.key):
        cultures = cultures_of(observations, description, moments, record)
        repeats = guess_repeats(observations, cultures, clock, week, record)
        description = replace(description, rules=replace(rules, repeats=repeats))
    return description, observations
