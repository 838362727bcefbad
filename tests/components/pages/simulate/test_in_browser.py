import re

import pytest
from pytest import approx

from tests.support import plain

CALLBACKS = re.compile("/preview/|_dash-update-component")


def expected_u(**changes):
    orbit = plain.orbit(plain.evolutionary_step, [13, 136, 62, 0.02], plain.PAPER | changes, 35)
    return orbit[:, 3]


def plotted_u(lab):
    return lab.trace("allele", "Model")["y"]


def test_opens_on_the_papers_result_without_scrolling(lab):
    lab.open()
    assert plotted_u(lab) == approx(expected_u(), abs=1e-6)
    assert lab.trace("peaks", "Peak")["x"] == approx([0.64859, 0.61570], abs=1e-5)
    # Both labels stand to the right, where neither curve passes.
    assert lab.trace("peaks", "Population")["text"] == [
        5 * "\xa0" + u for u in ("0.6263", "0.6282")
    ]
    assert "averages 0.627" in lab.text("verdict")
    for name in ("slider-u0", "populations", "allele", "landscape", "play"):
        box = lab.page.locator(f"#{name}").bounding_box()
        assert box["y"] + box["height"] <= 768


def test_typed_values_reload_back_and_reset(lab):
    lab.open().type("sigma2", "0,5")
    assert lab.page.locator('.top nav a[href="experiment?sigma2=0.5"]').count() == 1
    assert plotted_u(lab) == approx(expected_u(sigma2=0.5), abs=1e-6)
    assert lab.page.input_value("#slider-sigma2") == "0.5"
    lab.pick("treatment", "three_pairs")
    lab.page.reload()
    assert plotted_u(lab.settle())[0] == approx(0.08)
    lab.page.go_back()
    assert plotted_u(lab.settle()) == approx(expected_u(sigma2=0.5), abs=1e-6)
    assert lab.press("Reset").page.url == lab.address


def test_bad_input_keeps_the_picture_and_says_why(lab):
    lab.open("?sigma2=0.2").type("sigma2", "lots")
    assert "sigma2 must be a number" in lab.text("error-sigma2")
    assert lab.page.input_value("#box-sigma2") == "lots"
    lab.type("c_el", "0.01")
    assert plotted_u(lab) == approx(expected_u(sigma2=0.2, c_el=0.01), abs=1e-6)
    assert lab.type("sigma2", "0.3").text("error-sigma2") == ""


def test_a_bad_link_still_draws_and_its_text_stays_text(lab):
    lab.open("?treatment=<b>x</b>&u0=7&sigma2=0.2")
    assert "<b>x</b>" in lab.text("error-treatment")
    assert "between 0 and 1" in lab.text("error-u0")
    assert plotted_u(lab) == approx(expected_u(sigma2=0.2), abs=1e-6)


def test_charts_follow_a_drag_under_latency_and_end_on_its_value(lab):
    lab.open().delay_network(50)
    frequencies = set()

    def fractions():
        """The hand never rests. On a loaded machine it goes on for longer."""
        for index in range(600):
            if len(frequencies) > 3:
                return
            yield 0.2 + index % 40 / 60

    lab.drag("sigma2", fractions(), each=lambda _: frequencies.add(plotted_u(lab)[1]))
    assert len(frequencies) > 3
    final = float(lab.settle().page.input_value("#slider-sigma2"))
    assert plotted_u(lab) == approx(expected_u(sigma2=final), abs=1e-6)
    assert f"sigma2={final:g}" in lab.page.url


def test_failed_requests_do_not_freeze_the_charts(lab):
    lab.open().page.route(CALLBACKS, lambda route: route.abort())
    lab.drag("sigma2", [0.2, 0.3, 0.4, 0.5])
    lab.until("all('#connection')[0].textContent.includes('cannot be reached')")
    lab.page.unroute(CALLBACKS)
    final = float(lab.settle().page.input_value("#slider-sigma2"))
    assert plotted_u(lab) == approx(expected_u(sigma2=final), abs=1e-6)
    assert lab.text("connection") == ""
    lab.complaints = [text for text in lab.complaints if "ERR_FAILED" not in text]


def test_playback_needs_no_server(lab):
    lab.open().fall_silent().requests.clear()
    lab.press("Step forward").press("Step forward")
    assert lab.text("clock").lower() == "week 12"
    lab.until("Math.abs(drawn('landscape').data.at(-1).x[0] - 0.2117) < 1e-4")
    cursor = lab.page.locator("#allele .cursor").bounding_box()
    assert cursor["x"] + 1 == approx(lab.spot("allele", 12, 0)[0], abs=1.5)
    lab.page.select_option("#speed", "25")
    lab.press("Play").until("all('#clock')[0].textContent === 'week 80'")
    assert lab.requests == []


@pytest.mark.slow
def test_a_pinned_run_stays_through_changes_and_reloads(lab):
    lab.open("?sigma2=0.1").press("Pin this run").type("sigma2", "0.9").page.reload()
    assert lab.settle().trace("allele", "Pinned run")["y"] == approx(
        expected_u(sigma2=0.1), abs=1e-6
    )
    assert lab.press("Unpin").trace("allele", "Pinned run") is None


def test_downloads(lab):
    lab.open().type("u0", "0.3")
    assert b"\n10,13,136,62,0.3\n" in lab.download("text=Run (CSV)")
    assert b"Observed adults" in lab.download("[data-chart=populations] [data-format=svg]")
    assert lab.download("[data-chart=landscape] [data-format=png]").startswith(b"\x89PNG")


def test_parameters_follow_to_the_experiment_and_methods(lab):
    lab.open("?sigma2=0.7").press("More").click("nav >> text=Methods")
    assert lab.page.locator("math").count() >= 5
    assert "Where the printed papers mislead" in lab.text("page")
    lab.click("nav >> text=Experiment")
    assert lab.trace("fig2-female-allele", "Model")["y"] == approx(
        expected_u(sigma2=0.7)[:22], abs=1e-6
    )
    assert "three +/+ pairs 0.84" in lab.press("Find the best σ²").text("best-fit")


def test_a_late_preview_never_replaces_the_settled_figure(lab):
    held_routes = []
    lab.open().page.route("**/preview/**", lambda route: held_routes.append(route))
    lab.drag("sigma2", [0.3, 0.6, 0.9])
    lab.settle().type("sigma2", "0.1")
    for route in held_routes:
        route.continue_()
    lab.page.wait_for_timeout(500)
    assert held_routes
    assert plotted_u(lab) == approx(expected_u(sigma2=0.1), abs=1e-6)


def test_a_drag_that_ends_where_it_began_can_still_be_played(lab):
    lab.open().drag("sigma2", [0.5])
    start = plotted_u(lab.settle())
    lab.drag("sigma2", [0.5, 0.9], release=False)
    lab.until(f"drawn('allele').data[0].y[1] !== {start[1]}")
    lab.drag("sigma2", [0.5])
    assert plotted_u(lab.settle()) == start
    lab.press("Step forward").until("drawn('landscape').data.at(-1).x[0] === 0.02")
    lab.press("Stop").until("drawn('landscape').data.at(-1).x.length === 0")


def test_a_hidden_series_stays_hidden(lab):
    lab.open().click("[data-chart=populations] >> text=Larvae").type("sigma2", "1")
    assert lab.trace("populations", "Larvae")["visible"] is False
    lab.click("[data-chart=populations] >> text=Larvae")
    assert lab.trace("populations", "Larvae")["visible"]
