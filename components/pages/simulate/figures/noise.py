"""An ensemble of noisy runs."""

import numpy as np

from .....model.analysis.noise import Ensemble, share_interval
from .....model.core.arithmetic import Array
from .....model.core.definition import Variable
from .....model.core.runs import Run
from ....charts import series
from ....charts.figure import (
    Description,
    Figure,
    axis,
    axis_range,
    band,
    count_axis,
    empty_figure,
    guide,
    line,
    make_figure,
    marker,
)
from ....charts.jumps import path, with_jumps
from ....text.grammar import join_sentences
from ....text.numbers import format_number
from ....text.shapes import describe_observed, describe_series, describe_values
from .events import undisturbed_traces


def spread(run: Run, ensemble: Ensemble, variable: Variable, treatment: str | None) -> Figure:
    """One run is drawn boldly, in place of a median: an average would hide the cycles."""
    model, time, tone = run.scenario.model, ensemble.time, variable.role
    i = model.names.index(variable.name)
    bands = ensemble.bands[:, :, i]
    band_time, edges = with_jumps(time, bands, ensemble.bands_after[:, :, i])
    first, *others = (
        with_jumps(time, counted, after)
        for counted, after in zip(ensemble.paths[:, i].T, ensemble.paths_after[:, i].T, strict=True)
    )
    plain_time, plain = path(run, variable.name)
    drawn = plain_time <= time[-1]
    data = [
        band(band_time, edges[0], edges[4], tone, "95% of runs", 0.14),
        band(band_time, edges[1], edges[3], tone, "50%", 0.28),
        *undisturbed_traces(run, variable, in_legend=True, name="Undisturbed, no noise"),
        line(plain_time[drawn], plain[drawn], "ink", "No noise", width=1, dash="dot"),
        line(*first, tone, "Run 1", width=2.2),
        *(line(*path, tone, f"Run {n}", width=0.8) for n, path in enumerate(others, 2)),
    ]
    observed = series.observations(variable, treatment, time[-1]) if treatment else None
    if observed:
        data.append(series.observed(observed, variable.role, "Observed"))
    y = series.frequency_axis()
    if variable.is_count:
        y = count_axis(variable.label, [trace["y"] for trace in data], float(run.states[0].sum()))

    def alt() -> str:
        low, high = (format_number(end, 3) for end in bands[[0, 4], -1])
        return join_sentences(
            f"Simulated. At the end, 95% of runs lie between {low} and {high}.",
            describe_values(run, "Run 1", ensemble.paths[: len(run.time), i, 0]),
            describe_values(run, "Without noise", run[variable.name][: len(time)]),
            describe_observed(run, variable, observed, against="the run without noise"),
        )

    figure = make_figure(data, series.time_axis(model.clock, time), y, alt)
    return series.add_playback_and_census(figure, run, [variable])


def autocorrelation(run: Run, ensemble: Ensemble) -> Figure:
    if not ensemble.autocorrelation.size:
        return empty_figure("No living run is long enough, or varies")
    clock, (low, middle, high) = run.scenario.model.clock, ensemble.autocorrelation
    tone, lags = run.scenario.model.variables[0].role, clock.step * np.arange(1, len(middle) + 1)
    typical = line(lags, middle, tone, "A typical run") | {
        "mode": "lines+markers",
        "marker": marker(tone, "circle", 6),
    }
    x = axis(f"Lag ({clock.length})", axis_range([lags], pad=0.03), dtick=clock.step)
    data = [guide(x["range"], [0, 0]), band(lags, low, high, tone, "50% of runs", 0.28), typical]
    alt = f"From one step on: {', '.join(f'{value:.2f}' for value in middle)}."
    return make_figure(data, x, axis("Autocorrelation", [-1.05, 1.05]), alt)


def _with_shape(ending: str, run: Run, time: Array, shares: Array) -> Description:
    unit = run.scenario.model.clock.unit
    return lambda: f"{ending} {describe_series('Their percentage', time, 100 * shares, unit)}"


def extinction(run: Run, ensemble: Ensemble) -> Figure:
    x = series.time_axis(run.scenario.model.clock, ensemble.time)
    y = axis("Runs extinct (%)", axis_range([100 * ensemble.extinct, [5]], zero=True))
    alt = f"{ensemble.extinct[-1]:.1%} of the runs have died out by the end."
    curve = line(ensemble.time, 100 * ensemble.extinct, "danger", "Extinct", showlegend=False)
    figure = make_figure([curve], x, y, _with_shape(alt, run, ensemble.time, ensemble.extinct))
    figure.behaviour["cursor"] = True
    return figure


def allele_lost(run: Run, ensemble: Ensemble) -> Figure:
    if not ensemble.lost.size:
        return empty_figure("This noise has no genetic drift:<br>choose whole beetles")
    low, high = 100 * np.array([share_interval(share, ensemble.runs) for share in ensemble.lost]).T
    data = [
        band(ensemble.time, low, high, "allele", "95% interval", 0.18),
        line(ensemble.time, 100 * ensemble.lost, "allele", "Lost"),
    ]
    x = series.time_axis(run.scenario.model.clock, ensemble.time)
    alt = f"Simulated. {ensemble.lost[-1]:.1%} of the runs have no + allele by the end."
    figure = make_figure(
        data,
        x,
        axis("Runs without + (%)", axis_range([high, [5]], zero=True)),
        _with_shape(alt, run, ensemble.time, ensemble.lost),
    )
    figure.behaviour["cursor"] = True
    return figure
