import re
from base64 import b64decode, b64encode

import pytest

from tests.support.renderer import UPDATE, Renderer, opened, view
from tests.support.tools import rows
from tribolium_lab.data.examples import example_file

EXAMPLE = example_file("example")


def uploaded(client, file):
    return Renderer(client).upload(file)


def saved(tab, name):
    return rows(b64decode(tab.click({"save": name}).get("fit-file", "data")["content"]))


def test_bad_choices_and_a_damaged_census(client):
    census = uploaded(client, EXAMPLE)
    assert re.search("omit.* from 1 to 6", view(client, "data", census, omit="5-9")["errors"][""])
    assert "chosen cultures have 0" in view(client, "data", census, omit="1-6")["texts"]["verdict"]
    census["reading"]["census"]["cultures"][-1]["A"].pop()
    assert "damaged" in view(client, "data", census)["texts"]["verdict"]


def test_a_file_far_too_large_is_not_read(client):
    upload = {"contents": b64encode(bytes(16 * 2**20)).decode(), "name": "", "choices": {}}
    body = Renderer(client).set("upload", "data", upload, run=False).body("upload", "data")
    assert client.post(UPDATE, json=body).status_code == 413


@pytest.mark.parametrize(("name", "written"), [(b"=1+1", "'=1+1"), (b"+/+", "+/+")])
def test_a_culture_named_like_a_formula_stays_text(client, name, written):
    census = uploaded(client, EXAMPLE.replace(b"\nA,", b"\n%s," % name))
    assert saved(opened(client, "data", census), "forecasts")[0]["culture"] == written


def test_only_the_hosts_census_files_are_offered(client, tmp_path, monkeypatch):
    for name in ("ours.csv", "notes.md", ".hidden.csv"):
        (tmp_path / name).write_text("week,A\n0,1")
    monkeypatch.setenv("TRIBOLIUM_CENSUS_FOLDER", str(tmp_path))
    assert client.get("/census/ours.csv").data == b"week,A\n0,1"
    assert [client.get(f"/census/{name}").status_code for name in ("notes.md", ".hidden.csv")] == [
        400,
        400,
    ]


def test_the_estimates_have_notes_only_if_there_are_any_and_stand_by_the_published(client):
    census = uploaded(client, EXAMPLE)
    free, held = (view(client, "data", census, **query)["tables"] for query in ({}, {"hold_b": 9}))
    assert "Note" in set(held["estimates"]["columns"]) - set(free["estimates"]["columns"])
    assert free["published"]["rows"][0] == ["b", "11.68", "7.87", "10.45"]
    assert free["published"]["rows"][3][-1] == "–"


def test_questions_come_before_diagnostics_on_the_page_and_in_the_report(client):
    census = uploaded(client, example_file("example-gaps"))
    tab = opened(client, "data", census, compare="mu_a").click("save-report")
    report = b64decode(tab.get("report-file", "data")["content"]).decode()
    titles = ("Do my treatments differ?", "The rates in each treatment", "Residuals over time")
    for text in (str(tab.get("fitted", "children")), report):
        places = [text.index(title) for title in titles]
        assert places == sorted(places)


def test_a_file_in_days_is_described_in_days(client):
    census = uploaded(client, b"day,adults\n0,10\n3,14\n6,19\n9,22")
    assert census["reading"]["summary"] == "1 culture, days 0 to 9"
