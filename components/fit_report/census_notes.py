"""A census as it was read, in the words that the page, the commands and a notebook share."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ...data.census import Census
from ...data.reader import Record
from ...data.reader.choices import TIME_UNIT, UNIT_WEEKS
from ...data.reader.record import Support
from ...model.core.options import Choice, InputError
from ...model.fitting.cultures import Culture
from ..text.grammar import count_of
from .timescale import Timescale

SIMULATED = "Simulated, not observed"


def count_of_cultures(count: int, simulated: bool) -> str:
    return count_of(count, "simulated culture" if simulated else "culture")


def census_summary(census: Census) -> str:
    timescale = Timescale.of(census)
    times = [time * timescale.factor for c in census.cultures for time in c.week[[0, -1]]]
    phrases = [count_of(len(census.cultures), "culture")]
    if census.treatments:
        phrases.append(count_of(len(census.treatments), "treatment"))
    phrases.append(f"{timescale.unit} {_number(min(times), 2)} to {_number(max(times), 2)}")
    if event_count := sum(len(culture.events) for culture in census.cultures):
        phrases.append(count_of(event_count, "intervention"))
    return ", ".join(phrases)


def _number(value: float, decimals: int = 3) -> str:
    return "–" if np.isnan(value) else f"{round(float(value), decimals):.10g}"


def has_only_totals(census: Census) -> bool:
    cultures = census.cultures
    return any(c.total is not None for c in cultures) and all(
        np.isnan(c.counts).all() for c in cultures
    )


def cultures_table(census: Census) -> pd.DataFrame:
    totals, timescale = has_only_totals(census), Timescale.of(census)

    def period(culture: Culture) -> str:
        return " to ".join(_number(time * timescale.factor) for time in culture.week[[0, -1]])

    def counts(culture: Culture, row: int) -> str:
        if totals and culture.total is not None:
            return _number(culture.total[row])
        return ", ".join(map(_number, culture.counts[row].tolist()))

    rows = [
        [c.name, c.treatment, len(c.week), period(c)] + [counts(c, row) for row in (0, -1)]
        for c in census.cultures
    ]
    count_columns = (f"{end} {'total' if totals else 'L, P, A'}" for end in ("First", "Last"))
    times = "Numbered" if timescale.unit == "censuses" else timescale.unit.capitalize()
    columns = ["Culture", "Treatment", "Censuses", times, *count_columns]
    return pd.DataFrame(rows, columns=columns)


def decisions(offers: Iterable[Choice]) -> dict[str, str]:
    """Without those that repeat another, or say only that the table is an ordinary one."""
    made = {c.name: c for c in offers if c.initial not in ("", "none")}
    used = {name: c.initial for name, c in made.items()}
    is_needless = {
        "header_row": used.get("header_row") == "1",
        "encoding": used.get("encoding") == "utf-8",
        "unnamed_counts": f"{used.get('unnamed_counts')}_column" in used,
        "count_column": used.get("count_column") == used.get("times_across"),
    }
    return {
        c.meaning: c.labels.get(c.initial, c.initial)
        for name, c in made.items()
        if not is_needless.get(name)
    }


def decision_notes(offers: Iterable[Choice]) -> list[str]:
    return [f"{meaning} = {label}" for meaning, label in decisions(offers).items()]


def reading_notes(record: Record) -> list[str]:
    """What was decided, and then the reader's own notes."""
    return decision_notes(record.offers.values()) + record.notes


def reading_warnings(record: Record) -> list[str]:
    """The caution of an assumed unit of time, on which every rate depends. The reader puts it first."""
    guess = record.guesses.get(TIME_UNIT.name)
    return record.cautions[:1] if guess and guess.support == Support.ASSUMED else []


def unknown_length(unit: str) -> str:
    return f"This census counts time in {unit}, whose length in weeks has not been given."


def lpa_cultures(census: Census) -> tuple[Culture, ...]:
    """Raises InputError unless the census is of the kind that the LPA model describes."""
    if has_only_totals(census):
        problem = (
            "This census has only totals, and the LPA model needs larvae, pupae and adults "
            "counted apart."
        )
        raise InputError({"census": problem})
    if census.unit != "weeks":
        problem = f"{unknown_length(census.unit)} The LPA model needs censuses two weeks apart."
        raise InputError({UNIT_WEEKS.name: problem})
    return census.cultures
