"""A fit, as the page shows it and as files. These run in a helper."""

import time
from collections.abc import Iterator
from typing import Any

from ....data.census import Census
from ....data.reader.record import UNIT_WEEKS
from ....model.fitting.fit import Fit, finished_fit, fitting
from ....model.options import InputError, Query
from ...reports import fit as words
from ...reports.fit_options import read_plan
from ...reports.frames import csv_bytes, grid
from ...reports.reading import lpa_cultures
from ...shell.results import Results
from . import figures, links
from .layout import DIAGNOSTICS, FIT_FILES, FORECASTS

_SECONDS_BETWEEN_PICTURES = 0.4


def _drawn(fit: Fit, census: Census, query: Query) -> Results:
    numbers = {str(i + 1): i for i in range(len(census.cultures))}
    place = numbers.get(query.get("culture", ""), int(fit.likelihood.data.culture[0]))
    charts = {chart.id: figures.forecasts(fit, place, i) for i, chart in enumerate(FORECASTS)}
    charts |= {chart.id: draw(fit) for chart, draw in DIAGNOSTICS.items()}
    texts = {
        "verdict": words.sentence(fit, census.simulated),
        "cautions": words.cautions_in_words(fit),
    }
    tables = {
        "estimates": grid(words.estimates_on_screen(fit), 5),
        "covariance": grid(words.covariance_table(fit), 3),
        "forecast-errors": grid(words.errors_table(fit), 3),
    }
    more = {"unfitted": False, "culture": str(place + 1), "carry": links.carrying(fit, place)}
    return Results(charts, texts, tables, fit.progress, more)


def unfitted(why: str) -> Results:
    return Results(texts={"verdict": why, "cautions": ""}, more={"unfitted": True})


def work(query: Query, kept: Any) -> Iterator[Results]:
    try:
        census, drawn_at = Census.from_plain(kept), time.monotonic()
        for fit in fitting(lpa_cultures(census), read_plan(query, len(census.cultures))):
            if fit.progress == 1 or time.monotonic() - drawn_at > _SECONDS_BETWEEN_PICTURES:
                yield _drawn(fit, census, query)
                drawn_at = time.monotonic()
    except InputError as error:
        if UNIT_WEEKS.name in error.problems:
            yield unfitted(f"{error} Choose the {UNIT_WEEKS.meaning.lower()} above.")
        elif "census" in error.problems:
            yield unfitted(str(error))
        else:
            raise


def fit_file(name: str, query: Query, kept: Any) -> bytes:
    cultures = lpa_cultures(Census.from_plain(kept))
    return csv_bytes(FIT_FILES[name](finished_fit(cultures, read_plan(query, len(cultures)))))
