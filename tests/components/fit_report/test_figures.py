"""The one set of figures, for the LPA model and for one count."""

import numpy as np
import pytest
from pytest import approx

from tribolium_lab.components.charts.svg import to_svg
from tribolium_lab.components.charts.theme import _PALETTES
from tribolium_lab.components.fit_report.figures.fit import fit_figures
from tribolium_lab.components.fit_report.timescale import Timescale
from tribolium_lab.data.examples import example_file
from tribolium_lab.data.reader import Record, read_census
from tribolium_lab.model.fitting.fit import Plan, finished_fit

SHARED = {"intervals", "residuals", "quantiles", "autocorrelation"}


def drawn(example, model="lpa", **plan):
    census = read_census(example_file(example), Record())
    fit = finished_fit(census.cultures, Plan(**plan), model, census.unit)
    return fit, fit_figures(fit, 0, Timescale.of(census))


def by_name(figure):
    return {trace["name"]: trace for trace in figure.data}


def test_the_line_is_the_models_step_from_each_count():
    fit, figures = drawn("example-adults", "ricker")
    assert figures.keys() == {"count-forecast", "count-map", *SHARED}
    traces = by_name(figures["count-forecast"])
    counts, forecast = traces["Counted in A"]["y"][:-1], traces["Forecast"]
    assert forecast["y"] == approx(fit.rates["b"] * counts * np.exp(-fit.rates["c"] * counts), 1e-5)
    assert forecast["x"].tolist() == list(range(1, 16))
    assert not any("strain" in name for name in by_name(figures["intervals"]))


def test_a_lone_culture_without_a_name_has_none_in_the_legend():
    rows = "".join(f"{week},{40 + week * 37 % 23}\n" for week in range(14))
    census = read_census(f"week,adults\n{rows}".encode(), Record())
    fit = finished_fit(census.cultures, Plan(), "ricker", census.unit)
    figure = fit_figures(fit, 0, Timescale.of(census))["count-forecast"]
    assert by_name(figure).keys() == {"Forecast", "Counted"}


def test_the_line_breaks_at_a_missed_census():
    forecast = by_name(drawn("example-gaps")[1]["forecast-A"])["Forecast"]
    assert 20 not in forecast["x"]
    assert np.nanmax(np.diff(forecast["x"])) == 2


def test_each_row_draws_a_rate_its_interval_and_the_published_value_on_one_scale():
    fit, figures = drawn("example", held={"c_pa": 0.02})
    assert figures.keys() == {"forecast-L", "forecast-P", "forecast-A", *SHARED}
    ours, labels, cos = figures["intervals"].data
    bars, interval = ours["error_x"], fit.intervals["b"]
    drawn_b = ours["x"][0] + np.array([-bars["arrayminus"][0], 0, bars["array"][0]])
    assert drawn_b * 11.68 / cos["x"][0] == approx(
        [interval.low, fit.rates["b"], interval.high], 1e-5
    )
    assert (labels["text"][3], bars["array"][3]) == ("held at 0.02", 0)
    assert figures["intervals"].layout["yaxis"]["ticktext"][0] == "Larvae per adult (b)"


@pytest.mark.parametrize("example", ["example-gaps", "example-allele"])
def test_a_report_can_draw_them(example):
    for figure in drawn(example)[1].values():
        assert "nan" not in to_svg(figure).replace("dominant", "")


def test_no_two_colours_are_alike_so_a_browser_can_swap_them():
    for palette in _PALETTES.values():
        assert len(set(palette.values())) == len(palette)
