"""Censuses as each release kept them in a browser. An entry may be added, but never changed."""

import json
from base64 import b64decode
from pathlib import Path

import orjson
import pytest

from tests.support.renderer import opened
from tribolium_lab.components.pages.your_data.reading.form import form_of
from tribolium_lab.components.pages.your_data.reading.jobs import read_file, tidy_file
from tribolium_lab.components.pages.your_data.reading.panel import panel_outputs
from tribolium_lab.data.census import Census

ENTRIES = {
    f"{path.stem}/{entry['source']['name']}": entry
    for path in sorted((Path(__file__).parent / "released").glob("*.json"))
    for entry in json.loads(path.read_text("utf-8"))
}
each_entry = pytest.mark.parametrize("entry", ENTRIES.values(), ids=ENTRIES)


def as_json(value):
    return orjson.loads(orjson.dumps(value))


def in_store(entry):
    """As census.js hands it to Dash."""
    source = entry["source"]
    return {"name": source["name"], "choices": source["choices"], "reading": entry["reading"]}


def like(old, new):
    """Without the keys that the release did not have."""
    return {key: as_json(new)[key] for key in old}


@each_entry
def test_it_opens_whole_with_its_choices(entry):
    old, choices = entry["reading"]["census"], entry["source"]["choices"]
    assert like(old, Census.from_dict(old).to_dict()) == old
    panel = panel_outputs(in_store(entry), {})
    assert (panel["kind"], panel["step"]) == ("read", "")
    offers = form_of(in_store(entry))["offers"]
    shown = {name: offers[name]["used"] for name in choices if name != "roles"}
    assert shown == {name: text for name, text in choices.items() if name != "roles"}


@each_entry
def test_its_bytes_and_choices_read_again_as_they_did(entry):
    source, old = entry["source"], entry["reading"]["census"]
    reading = read_file(b64decode(source["file"]), source["name"], source["choices"])
    assert like(old, reading["census"]) == old
    assert reading["doubts"] == {}


@each_entry
def test_its_tidy_table_holds_the_same_cultures(entry):
    old = entry["reading"]["census"]
    new = as_json(read_file(tidy_file(old), "tidy.csv", {})["census"])
    assert (new["simulated"], new["cultures"]) == (old["simulated"], old["cultures"])


@pytest.mark.parametrize("release", ["c88dc02", "02452a8"])
def test_the_page_fits_it_as_it_fits_a_new_upload(client, release):
    entry = ENTRIES[f"{release}/fitted.csv"]
    tab = opened(client, "data", in_store(entry))
    kept = tab.shown()["tables"]["estimates"]
    uploaded = tab.upload(b64decode(entry["source"]["file"]))
    assert kept["rows"]
    assert kept == opened(client, "data", uploaded).shown()["tables"]["estimates"]


_KEEP = """({ source, reading }) => new Promise((done) => {
  const opening = indexedDB.open("tribolium-lab:/", 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore("census");
  opening.onsuccess = () => {
    const file = Uint8Array.from(atob(source.file), (letter) => letter.charCodeAt(0)).buffer;
    const store = opening.result.transaction("census", "readwrite").objectStore("census");
    store.put({ source: { ...source, file }, reading }, "current");
    store.put(true, "unfolded");
    store.transaction.oncomplete = () => done(opening.result.close());
  };
})"""


@pytest.mark.slow
def test_a_browser_opens_the_second_format_and_keeps_its_choices_through_a_correction(lab):
    lab.open("methods").page.evaluate(_KEEP, ENTRIES["02452a8/chosen-columns.csv"])
    assert "2 cultures, weeks 0 to 2" in lab.open("data").text("understood")
    assert lab.page.input_value("#choose-time_unit") == "days"
    lab.page.select_option("#choose-time_unit", "weeks")
    assert "2 cultures, weeks 0 to 14" in lab.settle().text("understood")
    assert [y for y in lab.trace("as-read", "Adults")["y"] if y is not None] == [15, 6, 16, 8]
