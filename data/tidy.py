"""A census as one plain table, which reads back as the same census."""

import re
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..model.core.events import Event
from ..model.core.options import number_text
from ..model.fitting.cultures import Culture
from .census import SINGULAR, Census
from .reader.cells.meanings import is_lesser_summary, summary_of
from .reader.cells.numerals import is_missing
from .reader.values.spellings import as_seen, folded
from .reader.values.summary_cultures import summaries_by_value

SIMULATED_TITLE = "# SIMULATED, not observed"


def _phases(culture: Culture) -> list[str]:
    gaps = np.diff(culture.week, prepend=-np.inf, append=np.inf)
    return np.select([gaps[1:] == 0, gaps[:-1] == 0], ["before", "after"], "").tolist()  # type: ignore[no-any-return]


def _with_event_rows(culture: Culture) -> Culture:
    """With an empty census wherever something was done but nothing was counted."""
    if not culture.events:
        return culture
    uncounted_times = np.setdiff1d([event.time for event in culture.events], culture.week)
    rows = np.searchsorted(culture.week, uncounted_times)
    return replace(
        culture,
        week=np.insert(culture.week.astype(float), rows, uncounted_times),
        counts=np.insert(culture.counts.astype(float), rows, np.nan, axis=0),
        u=np.insert(culture.u, rows, np.nan),
        total=None if culture.total is None else np.insert(culture.total, rows, np.nan),
    )


def _event_text(event: Event) -> str:
    return f"{event.name}:{event.operation}:{_unambiguous_number(event.value).removeprefix('+')}"


def _event_cells(culture: Culture) -> list[str]:
    rows: list[list[str]] = [[] for _ in culture.week]
    for event in culture.events:
        rows[np.searchsorted(culture.week, event.time)].append(_event_text(event))
    return ["; ".join(entries) for entries in rows]


def tidy_frame(census: Census) -> pd.DataFrame:
    """A row for each count. The last five columns are there only if they hold something."""
    cultures = list(map(_with_event_rows, census.cultures))
    sizes = [len(c.week) for c in cultures]
    counts = np.concatenate([c.counts for c in cultures])
    frame = pd.DataFrame(
        {
            "culture": np.repeat([c.name for c in cultures], sizes),
            "treatment": np.repeat([c.treatment for c in cultures], sizes),
            SINGULAR[census.unit]: np.concatenate([c.week for c in cultures]),
            **dict(zip(("larvae", "pupae", "adults"), counts.T, strict=True)),
            "total": np.concatenate(
                [c.week * np.nan if c.total is None else c.total for c in cultures]
            ),
            "allele frequency": np.concatenate([c.u for c in cultures]),
            "phase": [phase for c in cultures for phase in _phases(c)],
            "cpa": np.repeat([c.c_pa for c in cultures], sizes),
            "intervention": [cell for c in cultures for cell in _event_cells(c)],
        }
    )
    empty_columns = [
        name for name in ("total", "allele frequency", "cpa") if frame[name].isna().all()
    ]
    empty_columns += [name for name in ("phase", "intervention") if frame[name].eq("").all()]
    return frame.drop(columns=empty_columns)


def _escaped_names(names: set[str], like_summaries: list[str]) -> dict[str, str]:
    """A leading apostrophe tells a spreadsheet, and our reader, to take the rest as it stands."""
    spellings = Counter(folded(as_seen(name)) for name in names)

    def is_plain(name: str) -> bool:
        special = (
            name in like_summaries
            or is_missing(name)
            or is_lesser_summary(name)
            or summary_of(name) is not None
        )
        is_unique = spellings[folded(as_seen(name))] == 1
        evenly_spaced = name == " ".join(name.split())
        return name[:1].isalnum() and evenly_spaced and not special and is_unique

    return {name: name if is_plain(name) or names == {""} else f"'{name}" for name in names}


def _unambiguous_number(value: Any) -> str:
    """1.234 could be a thousand and more, and 9999 a code for a missing count."""
    text = number_text(value)
    if re.fullmatch("9{3,}", text):
        return f"+{text}"
    could_be_thousands = text[-4:-3] == "." and abs(float(value)) >= 1 and "e" not in text
    return f"{text}0" if could_be_thousands else text


def tidy_csv(census: Census) -> bytes:
    frame = tidy_frame(census)
    for column in ("culture", "treatment"):
        frame[column] = frame[column].map(
            _escaped_names(set(frame[column]), summaries_by_value(census.cultures))
        )
    table = frame.to_csv(index=False, float_format=_unambiguous_number, lineterminator="\n")
    return (f"{SIMULATED_TITLE}\n{table}" if census.simulated else table).encode("utf-8-sig")
