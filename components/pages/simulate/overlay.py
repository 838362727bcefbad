"""The user's census, laid over a run."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....data.census import Census
from ....data.reader.choices import UNIT_WEEKS
from ....model.core.arithmetic import Array
from ....model.core.options import InputError, Query, number_text, read_number
from ....model.maps.registry import read_scenario
from ...charts.figure import Figure, points
from ...fit_report.census_notes import unknown_length
from ...shell.results import Results
from ...text.grammar import join_sentences

_ONLY_TOTALS = "Totals are not drawn, and cannot start a run, since the model counts by stage."


def _origin(settings: Query) -> float | None:
    """The census's week that falls on the run's first, if the two are aligned."""
    try:
        return read_number("from_week", settings.get("from_week", ""))
    except InputError:
        return None


@dataclass(frozen=True)
class _Overlay:
    legend_name: str
    columns: Mapping[str, Array]
    origin: float | None

    def add_to(self, figure: Figure) -> Figure:
        if not (slots := figure.behaviour.get("census")):
            return figure
        first, last = slots["first"], slots["last"]
        data, layout = list(figure.data), dict(figure.layout)
        week = self.columns["week"] + (0 if self.origin is None else first - self.origin)
        for name, style in slots["stages"].items():
            inside = (week >= first) & (week <= last) & np.isfinite(self.columns[name])
            if not inside.any():
                continue
            label = f"{self.legend_name}: {name}" if len(slots["stages"]) > 1 else self.legend_name
            symbol, size = f"{style['symbol']}-open", 6 if inside.sum() > 150 else 10
            x, y, strip = week[inside], self.columns[name][inside], style.get("strip", "")
            data.append(
                points(x, y, style["tone"], label, symbol=symbol, size=size, yaxis=f"y{strip}")
            )
            axis = layout[f"yaxis{strip}"]
            if axis.get("type") == "linear":
                low, high = axis["range"]
                layout[f"yaxis{strip}"] = axis | {"range": [low, max(high, 1.05 * float(y.max()))]}
        return replace(figure, data=data, layout=layout)


def overlaid(results: Results, store: Any, settings: Query) -> Results:
    """`store` is the `overlay` store: the chosen rows, which the browser has thinned."""
    if not store:
        return results
    try:
        rows = np.array(store["rows"], float).reshape(-1, 5)
        note, every, simulated = f"{store['about']}.", int(store["every"]), store["simulated"]
        unit = store.get("unit", "weeks")
    except (LookupError, TypeError, ValueError) as error:
        raise InputError({"census": "The census's overlay is damaged."}) from error
    if unit != "weeks":
        note += (
            f" {unknown_length(unit)} So it is not drawn, and cannot start a run. On Your data, "
            f"choose the {UNIT_WEEKS.meaning.lower()}."
        )
        return replace(results, texts=results.texts | {"overlay-note": note})
    origin, columns = _origin(settings), dict(zip(("week", *"LPAu"), rows.T, strict=True))
    note = join_sentences(
        note,
        _ONLY_TOTALS if store.get("totals") else "",
        "" if origin is None else f"Its week {origin:g} is drawn at the start of the run.",
        f"One row in {every} is drawn." if every > 1 else "",
    )
    overlay = _Overlay("Simulated census" if simulated else "Your counts", columns, origin)
    return replace(results.map_charts(overlay.add_to), texts=results.texts | {"overlay-note": note})


def start_from(census: Census, settings: Query) -> dict[str, str]:
    """The settings that start the run at the chosen culture's first complete census.

    There are none for a census that cannot start one. The overlay's note says why.
    """
    numbered = {str(i + 1): culture for i, culture in enumerate(census.cultures)}
    culture = numbered.get(settings.get("culture", ""), census.cultures[0])
    parameters, week = read_scenario(settings).values, culture.week
    columns = dict(zip(("L0", "P0", "A0", "u0"), [*culture.counts.T, culture.u], strict=True))
    counted = {k: v for k, v in columns.items() if k in parameters and np.isfinite(v).any()}
    if census.unit != "weeks" or (culture.total is not None and not counted):
        return {}
    # Of two counts in one week, the second is the one that the culture went on from.
    usable = np.all([np.append(np.diff(week) > 0, True), *map(np.isfinite, counted.values())], 0)
    row = int(usable.argmax())
    start = {name: values[row] for name, values in counted.items() if np.isfinite(values[row])}
    weeks = min(max(2 * math.ceil((week[-1] - week[row]) / 2), 20), 10_000)
    return {
        k: number_text(x) for k, x in (start | {"weeks": weeks, "from_week": week[row]}).items()
    }
