"""Interventions on Simulate: what is drawn, what is said, and where they travel."""

import random
import re
from urllib.parse import parse_qs, parse_qsl, urlsplit

import numpy as np
import pytest

from tests.support import tools
from tests.support.renderer import opened, traces, view
from tribolium_lab.components.pages.simulate import verdicts
from tribolium_lab.components.pages.simulate.exhibits.catalogue import exhibit_of
from tribolium_lab.components.pages.simulate.exhibits.exhibit import Simulation
from tribolium_lab.components.pages.simulate.figures.landscape import Phases
from tribolium_lab.components.pages.simulate.results import results_of
from tribolium_lab.components.pages.simulate.settings import read_simulation
from tribolium_lab.model.core.events import changeable, takes_events
from tribolium_lab.model.core.runs import simulate
from tribolium_lab.model.maps.registry import MODELS, scenario

EVENTS = {"control": "events"}
ONWARD = {"link": "sensitivity", "kind": "button", "extra": ""}


def recovery_text(**settings):
    disturbed = scenario(**settings)
    return verdicts.recovery(exhibit_of(disturbed.model), Simulation(disturbed))


def test_the_undisturbed_run_and_the_jump(client):
    drawn = traces(view(client, model="lpa", events="10:A:add:100"), "populations")
    assert drawn["Adults"]["x"][5:9] == [10, 10, 12, 14]
    assert drawn["Adults"]["y"][5:9] == pytest.approx(
        [98.9314, 198.9314, 177.6613, 162.8495], abs=1e-3
    )
    assert drawn["Undisturbed"]["y"][5:8] == pytest.approx([98.9314, 92.5401, 104.4409], abs=1e-3)
    assert drawn["Intervention"]["y"][:2] == pytest.approx([98.9314, 198.9314], abs=1e-3)


def ricker(r, n, steps, at=None, factor=1.0):
    rows = [n]
    for step in range(steps):
        n *= factor if step == at else 1
        rows.append(n := n * np.exp(r - n))
    return np.array(rows)


def test_the_recovery_sentence_is_true_of_a_plain_ricker_map():
    draw, endings = random.Random(13), set()
    for _ in range(80):
        r = draw.choice([draw.uniform(0.05, 1.9), draw.uniform(2.05, 2.6), draw.uniform(2.7, 3)])
        at, factor = draw.randrange(31), draw.choice([0, 0.99, draw.uniform(0, 3), draw.random()])
        events = f"{at}:N:times:{factor}"
        text = recovery_text(model="ricker", b=np.exp(r), N0=0.3, generations=30, events=events)
        disturbed, undisturbed = ricker(r, 0.3, 4000, at, factor), ricker(r, 0.3, 4000)
        near = abs(disturbed - undisturbed) <= 0.05 * undisturbed
        if took := re.search(r"took (\d+) gen.*from generation (\d+)", text):
            back = int(took[2])
            assert back == at + int(took[1]) <= 28
            assert near[back:31].all()
            assert not near[back - 1]
        elif lag := re.search(r"ends up (\d+) generations? behind", text):
            assert disturbed[-64:] == pytest.approx(
                undisturbed[-64 - int(lag[1]) : -int(lag[1])], rel=1e-3
            )
            assert not near[-64:].all()
        else:
            truths = {
                "has died out": disturbed[at + 1] == 0,
                "little to recover from": near[:31].all(),
                "has not recovered by generation 30": not near[30],
                "too soon": near[30] and (at > 27 or not near[28:31].all()),
                "No census follows": at == 30,
            }
            assert [true for words, true in truths.items() if words in text] == [True], text
        endings.add(text[:12])
    assert len(endings) >= 5


def test_other_attractors_are_named():
    assert "the population dies out. Undisturbed" in recovery_text(
        model="discrete", events="5:N:set:0.1"
    )
    assert "changed rates the population goes to another attractor" in recovery_text(
        model="ricker", b=5, events="5:b:set:9"
    )
    harvest = {"model": "lpa", "weeks": 40, "events": "10/2:A:times:0.5"}
    mean = simulate(scenario(**harvest))["A"][6:].mean()
    assert f"weeks 12 to 40), the mean for adults is {mean:.3g}," in recovery_text(**harvest)
    verdict = results_of(read_simulation(scenario(**harvest).query(), thorough=True)).texts[
        "verdict"
    ]
    assert verdict.startswith("If the interventions stop after week 40:")


@pytest.mark.parametrize("model", [m for m in MODELS.values() if takes_events(m)], ids=str)
def test_a_rate_set_at_the_start_shows_what_its_slider_would(model):
    rate = next(p for p in changeable(model).values() if p.default)
    value, start = 0.9 * rate.default, f"{model.clock.origin:g}"
    by_event, by_slider = (
        results_of(read_simulation({"model": model.name} | settings))
        for settings in ({"events": f"{start}:{rate.name}:set:{value}"}, {rate.name: str(value)})
    )
    for name, figure in by_slider.charts.items():
        if not name.startswith(("fig", "curve")):
            drawn = {trace.get("name"): trace for trace in by_event.charts[name].data}
            # With events, a cobweb’s path has more corners, and its map another name.
            for trace in (
                t for t in figure.data if t.get("name") not in (None, "", "The run", "The map")
            ):
                assert drawn[trace["name"]]["y"] == pytest.approx(trace["y"], nan_ok=True), name
    for name in by_slider.tables.keys() - {"table-2"}:
        assert by_event.tables[name] == by_slider.tables[name], name
    assert by_event.texts["recovery"]


@pytest.mark.parametrize("model", [m for m in MODELS.values() if takes_events(m)], ids=str)
def test_extreme_events_still_draw(model):
    clock, draw = model.clock, random.Random(model.name)
    end = clock.origin + 6 * clock.step
    emptied = ",".join(f"{end - clock.step:g}:{model.names[i]}:set:0" for i in model.counts)
    for events in (emptied, f"{end:g}:{model.names[0]}:set:1e9", f"{end + 10:g}:{model.names[0]}:set:1",
                   f"{clock.origin:g}/{clock.step:g}:{draw.choice(model.names)}:times:1000"):  # fmt: skip
        query = {"model": model.name, clock.length: f"{6 * clock.step:g}", "events": events}
        query |= {"noise": draw.choice(["none", *model.noise]), "runs": "10"}
        texts = results_of(read_simulation(query)).texts
        assert not re.search(r"\b(nan|inf)\b", " ".join(texts.values())), query


def test_playback_has_each_steps_own_landscape():
    run = simulate(scenario(events="30:c_ea:set:0.02"))
    playback, before = Phases.of_every_step(run), Phases.of_every_step(simulate(scenario()))
    then = dict(zip(("L0", "P0", "A0", "u0"), run.states[10], strict=True))
    after = Phases.of_every_step(simulate(scenario(c_ea=0.02, **then)))
    assert playback.curves[:10] == pytest.approx(before.curves[:10])
    assert playback.curves[10:] == pytest.approx(after.curves[:26])


def test_events_travel(client):
    tab = opened(client, events="20:A:add:50").control("treatment", "control")
    assert tab.get(EVENTS, "value") == "20:A:add:50"
    assert parse_qs(urlsplit(tab.get(ONWARD, "href")).query)["events"] == ["20:A:add:50"]
    tab.control("events", "20:A:add:50,21:A:set:0")
    assert "events: “21:A:set:0” falls between" in tab.get(EVENTS, "error")
    assert tab.get(EVENTS, "value") == "20:A:add:50,21:A:set:0"
    tab.click({"button": "Reset"})
    assert (tab.get(EVENTS, "value"), tab.get(EVENTS, "error")) == ("", None)
    assert "events" not in tab.get(ONWARD, "href")


def test_downloads(client):
    query = "model=lpa&events=10:mu_a:set:0.5,14:L:times:0.5"
    summary = client.get(f"/export/summary.json?{query}").json
    assert summary["events"] == ["10:mu_a:set:0.5", "14:L:times:0.5"]
    assert summary["regime"] == {"after": 14, "changed": {"mu_a": 0.5}}
    assert summary["ignored"] == []
    assert view(client, **dict(parse_qsl(query)))["texts"]["regime-note"].endswith(
        "after the last intervention: adult deaths 0.5."
    )
    assert summary["sentence"].startswith("After the last intervention (week 14):")
    for file, column in (("run.csv?", "A"), ("noise.csv?noise=environmental&strength=0&", "A_q50")):
        rows = tools.rows(client.get(f"/export/{file}{query}").data)
        assert float(rows[8][column]) == pytest.approx(41.5295, abs=1e-4)
    for file in ("run.csv", "noise.csv", "summary.json"):
        refused = client.get(f"/export/{file}?model=lpa&noise=whole&events=10:Q:set:1")
        assert refused.status_code == 400
        assert "10:Q:set:1" in refused.json["parameters"]["events"]


def events_of(tab):
    return tab.page.evaluate("new URLSearchParams(location.search).get('events')")


def test_click_drag_and_edit(lab):
    tab = lab.open("?model=lpa&weeks=40")
    page = tab.page
    page.mouse.click(*tab.spot("populations", 10.6, 30))
    page.click(".chart-card >> text=Set to")
    tab.until("location.search.includes('events')")
    assert re.fullmatch(r"10:A:set:(29|30|31)", events_of(tab.settle()))
    page.get_by_label("Intervention 1: value").fill("0")
    page.keyboard.press("Enter")
    assert tab.settle().trace("populations", "Adults")["y"][6:8] == pytest.approx(
        [0, 26.5644], abs=1e-3
    )

    page.hover("#populations .marker span")
    page.mouse.down()
    page.mouse.move(*tab.spot("populations", 20, 30), steps=4)
    tab.until("drawn('populations').data.some((t) => t.name === 'Intervention' && t.x[0] === 20)")
    assert events_of(tab) == "10:A:set:0"
    page.mouse.up()
    tab.until("location.search.includes('events=20')")
    assert events_of(tab.settle().press("Undo")) == "10:A:set:0"
    page.get_by_label("Intervention 1: week").fill("20")
    page.keyboard.press("Enter")

    tab.settle().press("Add to Interventions")
    page.get_by_label("Intervention 2: week").fill("25")
    page.keyboard.press("Enter")
    assert "“25:A:times:0.5” falls between" in tab.settle().text("error-events")
    tab.press("Intervention 1: remove")
    page.get_by_label("Intervention 1: week").fill("26")
    page.get_by_label("Intervention 1: value").fill("0,25")
    page.keyboard.press("Enter")
    assert events_of(tab.settle()) == "26:A:times:0.25"
    assert not tab.complaints
