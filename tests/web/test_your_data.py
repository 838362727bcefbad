import json

import pytest
from pytest import approx

from tests.tools import rows, view
from tests.web.figures import check_drawable
from tribolium_lab.components import command_line
from tribolium_lab.data.examples import TRUTH, example_file

EXAMPLE = example_file("example")


def kept(client, file):
    return json.dumps(client.post("/census", data=file).json["census"]).encode()


def fit_from_a_shell(folder, capsys, content, *flags):
    (folder / "counts.csv").write_bytes(content)
    command_line.run(None, ["fit", str(folder / "counts.csv"), *flags])
    return capsys.readouterr().out


def test_the_page_the_file_and_the_shell_agree(client, tmp_path, capsys):
    census, choices = (
        kept(client, EXAMPLE),
        {"omit": "1-2", "test": "6", "hold_mu_l": "0,5", "last_week": 30},
    )
    shown = view(client, "data", census, **choices)
    check_drawable(shown, validate=True)
    assert "45 transitions in 3 simulated cultures, on the log scale" in shown["texts"]["verdict"]
    table = rows(client.post("/fit/estimates.csv", data=census, query_string=choices).data)
    flags = ["--json", "--omit", "A,b", "--test", "F", "--hold", "mu_l=0.5", "--last-week", "30"]
    result = json.loads(fit_from_a_shell(tmp_path, capsys, EXAMPLE, *flags))
    assert (result["cultures"], result["transitions"], result["kept_back"]["transitions"]) == (
        3,
        45,
        15,
    )
    assert result["estimates"] == approx({row["Rate"]: float(row["Estimate"]) for row in table})
    assert result["estimates"] == approx(
        {k: TRUTH["example"][k] for k in result["estimates"]}, rel=0.4
    )
    assert "2 simulated cultures" in fit_from_a_shell(tmp_path, capsys, EXAMPLE, "--only", "A,B")


@pytest.mark.parametrize(
    ("content", "flags", "named"),
    [
        (b"week,L,P,A\n0,1,x,3", [], "Row 2, column C"),
        (b"time,L,P,A\n0,1,2,3\n5,1,2,3", [], "--time-unit"),
        (b"week,adults\n0,3\n2,4", [], "no counts of larvae or pupae"),
        (EXAMPLE, ["--omit", "Z"], "“Z”"),
        (EXAMPLE, ["--hold", "mu_a=2"], "mu_a must be between 0 and 1"),
    ],
    ids=range(5),
)
def test_the_shell_gives_one_clear_line(tmp_path, capsys, content, flags, named):
    with pytest.raises(SystemExit) as stop:
        fit_from_a_shell(tmp_path, capsys, content, *flags)
    assert named in stop.value.code
    assert "\n" not in stop.value.code


def test_bad_choices_and_a_damaged_census(client):
    census = kept(client, EXAMPLE)
    assert "from 1 to 6" in view(client, "data", census, omit="5-9")["errors"]["omit"]
    assert "chosen cultures have 0" in view(client, "data", census, omit="1-6")["texts"]["verdict"]
    assert "damaged" in view(client, "data", census[:-9])["texts"]["verdict"]
    assert client.post("/census", data=bytes(16 * 2**20)).status_code == 413


def test_a_culture_named_like_a_formula_stays_text(client):
    census = kept(client, EXAMPLE.replace(b"\nA,", b"\n=1+1,"))
    assert rows(client.post("/fit/forecasts.csv", data=census).data)[0]["culture"] == "'=1+1"


def test_only_the_hosts_census_files_are_offered(client, tmp_path, monkeypatch):
    for name in ("ours.csv", "notes.md", ".hidden.csv"):
        (tmp_path / name).write_text("week,A\n0,1")
    monkeypatch.setenv("TRIBOLIUM_CENSUS_FOLDER", str(tmp_path))
    assert client.get("/census/ours.csv").data == b"week,A\n0,1"
    assert [client.get(f"/census/{name}").status_code for name in ("notes.md", ".hidden.csv")] == [
        400,
        400,
    ]


@pytest.mark.parametrize("noise", ["environmental", "demographic", "whole"])
@pytest.mark.parametrize(
    "query",
    [{}, {"model": "lpa", "weeks": 1000}, {"L0": 0, "P0": 0, "A0": 0}, {"weeks": 2, "sigma2": 1000},
     {"c_el": 0, "c_ea": 0, "c_pa": 0, "weeks": 200}, {"strength": 10, "var_L": 1e6, "A0": 1e9}],
    ids=str,
)  # fmt: skip
def test_noise_at_the_extremes(client, noise, query):
    shown = view(client, noise=noise, **query)
    check_drawable(shown, validate=not query)
    assert "chance of extinction" in shown["texts"]["verdict"]
    assert "noise-A" in shown["charts"]
