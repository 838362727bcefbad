"""A test for each entry in components/server/dash_internals.py, so that an upgrade names what it broke."""

import inspect
import json
import re

import dash
import numpy as np
import pytest
from dash import html

from tests.support import tools
from tests.support.renderer import UPDATE, Renderer, preview_request
from tribolium_lab.components.server import dash_internals
from tribolium_lab.components.server.helpers import BusyError, Helpers
from tribolium_lab.components.widgets import Picker


@pytest.fixture
def stream_entry(monkeypatch):
    """What Dash registers for a streaming callback, alone in the map that we read."""

    async def count(_clicks):
        yield 1

    app = dash.Dash(__name__, server=False, **dash_internals.STREAMING_OPTIONS)
    app.callback(dash.Output("count", "children"), dash.Input("start", "n_clicks"))(count)
    monkeypatch.setattr(dash_internals, "GLOBAL_CALLBACK_MAP", app.callback_map)
    return app.callback_map["count.children"]


def test_every_entry_has_a_test():
    entries = re.findall(r"^([a-z_]+)  ", dash_internals.__doc__, re.MULTILINE)
    assert len(entries) > 5
    assert [entry for entry in entries if f"test_{entry}" not in globals()] == []


def test_dash_is_held_to_the_minor_version_that_is_tested():
    major, minor = map(int, dash.__version__.split(".")[:2])
    requirement = rf"^dash>={major}\.{minor}\.\d+,<{major}\.{minor + 1}$"
    assert re.search(requirement, (tools.ROOT / "requirements.txt").read_text(), re.MULTILINE)


def test_stream_flag(stream_entry):
    assert stream_entry["stream"] is True
    for _ in range(2):
        dash_internals.stream_without_shared_storage()
        assert not stream_entry.get("stream")
        assert not inspect.iscoroutinefunction(stream_entry["callback"])


@pytest.mark.parametrize("key", ["stream", "callback"])
def test_a_renamed_key_stops_the_start_and_names_the_cause(stream_entry, key):
    stream_entry["renamed"] = stream_entry.pop(key)
    with pytest.raises(RuntimeError, match=r"count\.children with `stream`.*requirements\.txt"):
        dash_internals.stream_without_shared_storage()


def test_callback_api_paths(client):
    path, body = preview_request("", [], {})
    assert client.post(path, json=body).status_code == 200
    assert client.post(path, json=body | {"unknown": 1}).status_code == 400


def test_asset_fingerprint(client):
    assert re.search(r'href="/assets/theme\.css\?m=[\d.]+"', client.get("/").text)


def test_component_attributes():
    attributes = ("_namespace", "_type", "_prop_names", "_valid_wildcard_attributes")
    assert all(hasattr(html.Div(), name) for name in attributes)
    assert Picker(id="a", options=[]).to_plotly_json() == {
        "namespace": "tribolium_lab",
        "type": "Picker",
        "props": {"id": "a", "options": []},
    }


def test_callback_request(lab):
    before = lab.open().text("verdict")
    lab.page.evaluate("""() => {
      window.outputs = [];
      window.fetch = async (url, { body }) => {
        if (String(url).includes("_dash-update-component")) outputs.push(JSON.parse(body).output);
        return new Response(null, { status: 204 });
      };
      dash_clientside.set_props({ settings: "simulate" }, { data: { c_el: "0" } });
    }""")
    lab.until("""outputs.some((output) => output.includes('{"chart":["ALL"]}'))""")
    assert lab.settle().text("verdict") == before


@pytest.mark.parametrize(
    ("error", "first_frame"),
    [(BusyError, '"sideUpdate":{"connection"'), (ZeroDivisionError, '{"done":true,"error":')],
)
def test_stream_frames(client, monkeypatch, error, first_frame):
    def refuse(*_arguments):
        raise error

    job = ({"job": "invasion"}, "data")
    tab = Renderer(client).open("invasion", {"sigma2": 0.4765}, run=False).run(until=job)
    monkeypatch.setattr(Helpers, "stream", refuse)
    with client.post(UPDATE, json=tab.body(*job)) as reply:
        frames = [line for line in reply.text.splitlines() if line.strip()]
    assert reply.mimetype == "application/x-ndjson"
    assert all(map(json.loads, frames))
    assert first_frame in frames[0]
    assert frames[-1].startswith('{"done":true')


def test_pushstate_event(lab):
    lab.open("data").page.evaluate(
        "addEventListener('_dashprivate_pushstate', () => (window.path = location.pathname))"
    )
    lab.page.click("nav >> text=Simulate")
    assert lab.settle().page.evaluate("window.path") == "/"


def test_absent_layout(lab):
    script = """async () => {
      const { propsOf } = await import("./assets/scripts/dash.js");
      return ["theme", "absent", { control: "absent" }].map((id) => propsOf(id)?.id ?? null);
    }"""
    assert lab.open("data").page.evaluate(script) == ["theme", None, None]


def test_id_as_json(lab):
    lab.open("data").page.evaluate("""() => {
      tribolium_lab.Probe = ({ id }) => ((window.probed = id), null);
      const children = { namespace: "tribolium_lab", type: "Probe", props: { id: { probe: "a" } } };
      dash_clientside.set_props("page-error", { children });
    }""")
    lab.until("window.probed")
    assert lab.page.evaluate("window.probed") == '{"probe":"a"}'


def test_class_names(client, lab):
    assert re.search(r'id="react-entry-point">\s*<div class="_dash-loading"', client.get("/").text)
    assert lab.open().page.locator("#allele > .dash-graph").count() == 1


@pytest.mark.parametrize(
    "component_id",
    [
        "form",
        {"kind": "button", "extra": 'a="1"&b=\\/<', "link": ""},
        {"control": "σ²"},
        {"control": "\x7f\n"},
        {"row": 1e-7},
        {"control": dash.ALL},
    ],
)
def test_stringify_id(client, component_id):
    for module in (dash._callback, dash._grouping, dash._utils):
        assert "stringify_id(" in inspect.getsource(module)
        assert module.stringify_id is not dash.stringify_id
        assert module.stringify_id(component_id) == dash.stringify_id(component_id)


@pytest.mark.parametrize(
    "response",
    [{"text": "</b> σ²\u2028", "y": np.array([0.5, np.nan])}, {"children": html.P("a")}, {1: 2}],
)
def test_to_json(client, response):
    assert "to_json(response)" in inspect.getsource(dash._callback)
    assert dash._callback.to_json is not dash._utils.to_json
    assert json.loads(dash._callback.to_json(response)) == json.loads(dash._utils.to_json(response))
