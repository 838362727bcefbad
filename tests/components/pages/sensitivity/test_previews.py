"""The map and the diagram under a held slider."""

import math
from contextlib import ExitStack

import numpy as np
import pytest
from pytest import approx

from tests.support.renderer import preview, stream, traces
from tribolium_lab.components.server import helpers
from tribolium_lab.components.server.load import preview_load
from tribolium_lab.components.shell import jobs
from tribolium_lab.components.shell.results import Results
from tribolium_lab.model.core.engine import engine_name
from tribolium_lab.model.maps.registry import MODELS

every_map = pytest.mark.parametrize("model", [name for name, model in MODELS.items() if model.rule])


@pytest.fixture(autouse=True)
def idle_server():
    preview_load.__init__()
    yield
    preview_load.__init__()


@pytest.fixture
def no_helpers(monkeypatch):
    if engine_name() == "numpy":
        pytest.skip("NumPy's previews are made by helpers")
    monkeypatch.delattr(helpers.Helpers, "stream")


def cells(shown):
    return np.array(shown["charts"]["map"]["data"][0]["z"])


def test_a_held_map_needs_no_helper_and_shows_the_exact_means(client, no_helpers):
    # The mean of Ricker's map is ln b on any attractor, from any start.
    query = {"model": "ricker", "analysis": "map", "x": "b", "y": "N0", "colour": "mean"}
    shown = preview(client, "sensitivity", ["map"], x_from=2, x_to=12, y_from=0.5, y_to=2, **query)
    means = cells(shown)
    assert means == approx(
        np.tile(np.log(np.linspace(2, 12, len(means))), (len(means), 1)), abs=2e-3
    )
    assert f"rough picture, from {len(means)} by {len(means)}" in shown["texts"]["verdict"]


def test_a_held_diagram_needs_no_helper_and_finds_the_doubling(client, no_helpers):
    shown = preview(client, "sensitivity", ["diagram"], model="ricker", N0=0.77)
    assert traces(shown, "diagram")["Bifurcation"]["x"][-1] == approx(math.e**2, abs=1e-4)


def kinds(shown):
    """Each cell's place in the legend, where the last of all the colours is for the undecided."""
    raster = shown["charts"]["map"]["data"][0]
    return np.array(raster["z"]), np.array(raster["z"]) == int(raster["zmax"])


@every_map
def test_a_held_map_is_nearly_the_finished_one(client, model, monkeypatch):
    monkeypatch.setattr(preview_load, "detail", lambda: 100)  # Either engine can afford all cells.
    query = {"model": model, "analysis": "map", "cells": 12}
    held, undecided = kinds(preview(client, "sensitivity", ["map"], **query))
    *_, finished = stream(client, "sensitivity", **query)
    finished_kinds, still_undecided = kinds(finished)
    assert undecided.mean() < still_undecided.mean() + 0.3
    assert (held == finished_kinds)[~undecided].mean() > 0.95
    assert finished["texts"]["verdict"].startswith("Of the runs on this map")


def test_the_table_of_bifurcations_comes_with_the_coarse_diagram(client):
    coarse, *_ = stream(client, "sensitivity", model="ricker", N0=0.78)
    assert coarse["progress"] < 1
    assert coarse["tables"]["bifurcations"]["rows"][-1][:2] == ["7.3891", "period doubling"]


def test_on_the_numpy_engine_a_helper_makes_the_preview(client, monkeypatch):
    monkeypatch.setattr(jobs, "engine_name", lambda: "numpy")
    query = {"model": "ricker", "analysis": "map", "cells": 11}
    assert cells(preview(client, "sensitivity", ["map"], **query)).shape == (11, 11)
    monkeypatch.setattr(
        helpers.Helpers, "call", lambda *_: Results(texts={"verdict": "A helper's"})
    )
    assert preview(client, "sensitivity", ["map"], **query)["texts"]["verdict"] == "A helper's"


@every_map
def test_in_a_crowd_pictures_are_coarser_and_still_come(client, no_helpers, model):
    def sizes():
        on_map = preview(client, "sensitivity", ["map"], model=model, analysis="map", cells=119)
        along = preview(client, "sensitivity", ["exponent"], model=model, points=599)
        return len(cells(on_map)), len(along["charts"]["exponent"]["data"][1]["x"])

    alone = sizes()
    with ExitStack() as others:
        for _ in range(7):
            others.enter_context(preview_load.counted())
        crowded = sizes()
    assert 8 <= crowded[0] < alone[0]
    assert 32 <= crowded[1] < alone[1]
