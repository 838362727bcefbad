import pytest
from pytest import approx

from tests.tools import rows, traces, view
from tribolium_lab.model import scenario, simulate


def test_run_csv_is_at_full_precision(client):
    reply = client.get("/export/run.csv?treatment=three_pairs&sigma2=0,5&weeks=24")
    assert reply.text.splitlines()[:2] == ["week,L,P,A,u", "10,13,136,80.3,0.08"]
    assert "simulated" in reply.headers["Content-Disposition"]
    run = simulate(scenario(treatment="three_pairs", sigma2=0.5, weeks=24))
    assert [float(row["u"]) for row in rows(reply.data)] == run["u"].tolist()
    assert rows(reply.data)[-1]["week"] == "34"


def test_summary_of_the_papers_run(client):
    summary = client.get("/export/summary.json").json
    assert summary["period"] == 2
    assert summary["parameters"]["c_el"] == 0.0093
    assert (summary["u_mean"], summary["u_range"]) == approx((0.62725, 0.00195), abs=1e-5)
    assert summary["phases"][0] == approx(
        {"u": 0.62627, "peak_v": 0.64859, "peak_r": 0.93431}, abs=1e-5
    )
    assert client.get("/export/summary.json?c_el=0").json["period"] == 1
    assert client.get("/export/summary.json?c_el=0&c_ea=0&c_pa=0").json["period"] is None


@pytest.mark.parametrize("file", ["run.csv", "summary.json"])
@pytest.mark.parametrize(
    "query", ["sigma2=abc", "u0=1.1", "c_el=nan", "A0=-1", "treatment=x", "weeks=1e9", "model=x"]
)
def test_bad_input_is_a_400_that_names_the_parameter(client, file, query):
    reply = client.get(f"/export/{file}?{query}")
    assert reply.status_code == 400
    assert query.split("=")[0] in reply.json["error"]


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ({}, "2-cycle"),
        ({"c_el": 0}, "a point"),
        ({"u0": 1}, "Fixation: only the +"),
        ({"u0": 0}, "Fixation: only the cos"),
        ({"c_el": 0, "c_ea": 0, "c_pa": 0, "weeks": 10_000}, "unbounded"),
        ({"L0": 0, "P0": 0, "A0": 0}, "extinct"),
        ({"sigma2": 1000}, "overshoots"),
        ({"sigma2": 1e-5}, "not yet settled"),
        ({f"mu_a_{g}": 0.96 for g in ("cc", "cw", "ww")} | {"c_pa": 0.35}, "aperiodic"),
    ],
)
def test_the_sentence_follows_the_run(client, query, words):
    shown = view(client, **query)
    assert words in shown["texts"]["verdict"]
    assert None not in traces(shown, "populations")["Adults"]["y"]


def test_observations_are_the_published_tables(client):
    shown = view(client, overlay="control")
    seen = traces(shown, "allele")["Observed, 95% interval"]
    assert (seen["x"][1], seen["y"][1]) == (14, approx(0.34))
    assert (seen["error_y"]["arrayminus"][1], seen["error_y"]["array"][1]) == approx((0.10, 0.12))
    assert {"Control", "Control, observed"} <= set(traces(shown, "populations"))


def test_unknown_addresses_are_404(client):
    assert {client.get(path).status_code for path in ("/nothing", "/export/x.csv", "/view/x")} == {
        404
    }
