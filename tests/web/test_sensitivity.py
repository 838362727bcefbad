import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.tools import rows, stream, view
from tests.web.figures import check_drawable
from tests.web.test_every_model import settings_of
from tribolium_lab.components.pages import invasion, sensitivity

SMALL = {"points": 21, "cells": 10, "samples": 128}
MAPS = [model.name for model in sensitivity.PAGE.models]


@pytest.mark.parametrize("model", MAPS)
@pytest.mark.parametrize("analysis", sensitivity.ANALYSES)
def test_every_map_gets_every_analysis_and_its_files(client, model, analysis):
    check_drawable(
        view(client, "sensitivity", model=model, analysis=analysis, **SMALL), validate=True
    )
    for name in sensitivity.ANALYSES[analysis].tables:
        reply = client.get(f"/export/{name}.csv", query_string={"model": model} | SMALL)
        assert reply.status_code == 200
        assert "nan" not in reply.text


@pytest.mark.parametrize("analysis", sensitivity.ANALYSES)
@settings(max_examples=12)
@given(data=st.data())
def test_extreme_settings(client, analysis, data):
    model = data.draw(st.sampled_from(sensitivity.PAGE.models))
    query = (
        data.draw(settings_of(model))
        | SMALL
        | {"model": model.name, "analysis": analysis, "_preview": 1}
    )
    check_drawable(view(client, "sensitivity", **query, direction="both"))


@pytest.mark.parametrize("model", invasion.PAGE.models, ids=str)
@settings(max_examples=12)
@given(data=st.data())
def test_invasion_at_extreme_settings(client, model, data):
    check_drawable(
        view(client, "invasion", model=model.name, _preview=1, **data.draw(settings_of(model))),
        validate=True,
    )


def test_a_coarse_picture_comes_first(client):
    views = [
        v
        for v in stream(client, "sensitivity", analysis="map", model="lpa", cells=50, colour="mean")
        if v["charts"]
    ]
    assert [len(v["charts"]["map"]["data"][0]["z"]) for v in (views[0], views[-1])] == [28, 50]
    assert views[0]["progress"] < 1 == views[-1]["progress"]


@pytest.mark.parametrize(
    ("file", "query", "words"),
    [
        ("map", "cells=401", "400"),
        ("bifurcation", "points=1e6", "5000"),
        ("bifurcation", "x_from=0.04&x_to=0.01", "x_from must be below"),
        ("map", "x=c_pa&y=c_pa", "different"),
        ("sobol", "vary=", "at least one"),
        ("sobol", "samples=100000", "8192"),
    ],
)
def test_requests_past_the_limits_are_refused(client, file, query, words):
    reply = client.get(f"/export/{file}.csv?{query}")
    assert reply.status_code == 400
    assert words in reply.json["error"]


def test_files_hold_the_results(client):
    summary = client.get("/export/summary.json").json
    assert (summary["lyapunov"], summary["ess"]) == (
        approx(-0.1307, abs=1e-4),
        approx(0.62464, abs=1e-5),
    )
    chaos = client.get("/export/summary.json?model=lpa&preset=chaos").json
    assert (chaos["lyapunov"], chaos["ess"]) == (approx(0.096, abs=0.006), None)
    assert rows(client.get("/export/singular.csv").data)[0]["Invadable"] == "no"
    assert len(rows(client.get("/export/pairwise.csv").data)) == 81 * 81
    assert (
        max(float(row["log_growth"]) for row in rows(client.get("/export/mutants.csv").data)) < 1e-5
    )
