"""What lies at or beyond the edge of the diagram, its exponent and the map."""

import numpy as np
import pytest
from pytest import approx

from tests.support.renderer import preview, stream, traces

CHAOS = {"model": "lpa", "preset": "chaos"}
TRIED = "Tried in experiments"


def held(client, **query):
    return preview(client, "sensitivity", ["diagram", "exponent", "map"], **query)


def settled(client, **query):
    return list(stream(client, "sensitivity", **query))[-1]


def most_larvae(c_pa):
    """By a plain loop, at the chaos experiment's rates with half the adults dying."""
    larvae, pupae, adults, seen = 250, 5, 100, []
    for _ in range(2000):
        larvae, pupae, adults = (
            10.45 * adults * np.exp(-0.01731 * larvae - 0.0131 * adults),
            0.8 * larvae,
            pupae * np.exp(-c_pa * adults) + 0.5 * adults,
        )
        seen.append(larvae)
    return np.max(seen[-200:], axis=0)


def test_a_run_that_goes_above_the_diagram_is_marked(client):
    shown = settled(client, **CHAOS, mu_a=0.5, points=201)
    top, c_pa = shown["charts"]["diagram"]["layout"]["yaxis"]["range"][1], np.linspace(0, 1, 201)
    marks = traces(shown, "diagram")["Goes above the chart"]
    assert marks["x"] == approx(c_pa[most_larvae(c_pa) > top])
    assert all(0.99 * top < y < top for y in marks["y"])


def test_a_run_that_goes_below_the_diagram_is_marked(client):
    query = {"model": "custom", "equations": "x' = x/2 - 0.5/a; a = 0.5 [0.01, 1]; x = -1"}
    shown = settled(client, **query, x="a", points=100)
    bottom, a = shown["charts"]["diagram"]["layout"]["yaxis"]["range"][0], np.arange(1, 101) / 100
    assert traces(shown, "diagram")["Goes below the chart"]["x"] == approx(a[-1 / a < bottom])


def test_a_diagram_that_holds_every_run_has_no_such_marks(client):
    names = traces(settled(client, model="ricker", points=41), "diagram")
    assert "Long run" in names
    assert not names.keys() & {"Goes above the chart", "Goes below the chart"}


def test_a_bifurcation_near_the_top_is_named_from_below(client):
    layout = settled(client, **CHAOS, mu_a=0.5, points=201)["charts"]["diagram"]["layout"]
    first, *_, last = layout["annotations"]
    assert 0.9 < first["y"] / layout["yaxis"]["range"][1] < 1
    assert first["ay"] > 0 > last["ay"]


@pytest.mark.parametrize("show", [held, settled])
def test_the_error_in_a_loop_s_exponent_is_not_magnified(client, show):
    shown = show(client, **CHAOS, mu_a=0.5, x_from=0.101, x_to=0.499, points=200)
    chart = shown["charts"]["exponent"]
    low, high = chart["layout"]["yaxis"]["range"]
    assert np.nanmax(np.array(chart["data"][1]["y"], float)) < 0.07 * (high - low)


@pytest.mark.parametrize(("chart", "more"), [("diagram", {}), ("map", {"analysis": "map"})])
def test_only_tried_values_within_the_range_are_marked(client, chart, more):
    def shown(low, high):
        return traces(held(client, **CHAOS, **more, x="c_pa", x_from=low, x_to=high), chart)

    assert shown(0.25, 0.6)[TRIED]["x"] == approx([0.25, 0.35, 0.5])
    assert TRIED not in shown(0.6, 0.9)
