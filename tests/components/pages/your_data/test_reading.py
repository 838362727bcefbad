"""The reading, as the page shows it."""

import numpy as np
import pytest

from tests.components.pages.your_data.test_fit import EXAMPLE
from tests.support import tools
from tests.support.figures import check_drawable
from tests.support.renderer import Renderer, opened, traces
from tribolium_lab.components.pages.simulate.overlay import start_from
from tribolium_lab.components.pages.your_data.reading import figures
from tribolium_lab.data.census import Census
from tribolium_lab.model.fitting.cultures import Culture

_ROWS = [
    f"{vial},{2 * i},{20 + i + j},{10 + i + j},{30 + i + j},{50 + i}"
    for j, vial in enumerate(("<b>A</b>", "B"))
    for i in range(6)
]
UNTIDY = "\n".join(
    ["Made-up counts,,,,,", "Vial,Week,Larvae,Pupae,Adults,Humidity", *_ROWS, "Mean,,23,13,33,52.5"]
).encode()
UNTIDY = UNTIDY.replace(b"B,4,23,13,33", b"B,4,23,13,9999")
IN_GENERATIONS = b"vial,generation,L,P,A\n" + b"".join(
    b"%s,%d,%s,%s,%s\n" % (vial, int(week) // 2, *counts)
    for vial, week, *counts in (line.split(b",") for line in EXAMPLE.splitlines()[2:])
)


def page_with(client, content, **choices):
    return opened(client, "data", Renderer(client).upload(content, **choices))


def in_doubt(tab):
    return [q["name"] for q in tab.get("answers", "form")["questions"] if q["doubts"]]


def drawn(shown, name):
    return [y for y in traces(shown, "as-read")[name]["y"] if y is not None]


def test_totals_are_plotted_though_too_few_to_fit(client):
    shown = page_with(client, b"week,total\n0,3\n2,4\n4,9").shown()
    check_drawable(shown, validate=True)
    assert (list(traces(shown, "as-read")), drawn(shown, "Total")) == (["Total"], [3, 4, 9])
    assert "needs 10 transitions" in shown["texts"]["verdict"]


def test_generations_get_the_lpa_model_only_once_they_are_said_to_be_fortnights(client):
    tab = page_with(client, IN_GENERATIONS, unit_weeks="unknown")
    shown = tab.shown()
    assert "the Ricker model" in shown["texts"]["verdict"]
    assert (
        "counts time in generations" in tab.control("fit_model", "lpa").shown()["texts"]["verdict"]
    )
    assert tab.get("fitted", "hidden")
    assert shown["charts"]["as-read"]["layout"]["xaxis"]["title"]["text"] == "Generation"
    assert in_doubt(tab) == ["time"]
    census = Census.from_dict(tab.get("census", "data")["reading"]["census"])
    assert start_from(census, {"model": "lpa"}) == {}
    told = page_with(client, IN_GENERATIONS, unit_weeks="2")
    assert (
        told.shown()["tables"]["estimates"]
        == page_with(client, EXAMPLE).shown()["tables"]["estimates"]
    )
    assert in_doubt(told) == []


@pytest.mark.parametrize(
    ("cultures", "rows", "phrase"),
    [(6, 20, ""), (2000, 50, "80 of the 2,000 cultures"), (1, 100_000, "4,000th census")],
)
def test_the_plot_is_bounded_and_says_what_it_leaves_out(cultures, rows, phrase):
    week = 2.0 * np.arange(rows)
    census = Census(
        tuple(
            Culture(str(i), "", week, np.full((rows, 3), i), week * np.nan) for i in range(cultures)
        )
    )
    adults = figures.census_figure(census, {})["data"][2]["y"]
    assert np.isfinite(adults).sum() == min(cultures * rows, figures.MOST_POINTS)
    assert (np.nanmin(adults), np.nanmax(adults)) == (0, cultures - 1)
    note = figures.thinning_note(census)
    assert phrase in note if phrase else not note


def test_a_treatment_named_after_its_imposed_rate_gets_the_symbol(client):
    rows = [
        f"{vial},{rate},{2 * i},{5 + i}"
        for vial, rate in (("A", ""), ("B", 0.35))
        for i in range(3)
    ]
    tab = page_with(client, "\n".join(["vial,cpa,week,adults", *rows]).encode())
    assert tab.get({"control": "uses"}, "cultures") == [["A", "control"], ["B", "cₚₐ 0.35"]]
    assert "Where pupal cannibalism is given" in str(tab.get("reading-notes", "children"))


def adults(lab):
    return [y for y in lab.trace("as-read", "Adults")["y"] if y is not None and y == y]


def test_a_sheet_is_marked_corrected_by_keyboard_and_kept(lab):
    lab.open("data").upload("untidy.csv", UNTIDY)
    assert lab.page.inner_text("#sheet .pointed") == "9999"
    lab.until("all('#sheet .cells')[0].scrollTop > 0")
    lab.page.select_option("#choose-odd_counts", "missing")
    assert adults(lab.settle()) == [30, 31, 32, 33, 34, 35, 31, 32, 34, 35, 36]
    assert "Row 15 is skipped" in lab.text("sheet")
    assert "<b>A</b>" in lab.text("sheet")
    roles = lab.page.evaluate("all('#sheet select').map((menu) => menu.value)")
    assert roles == ["culture", "time", "larvae", "pupae", "adults", "ignore"]

    # Two changes at once, of which the second must not undo the first.
    lab.page.select_option("#role-E", "ignore")
    lab.page.focus("#role-F")
    lab.page.keyboard.type("Ad")
    assert adults(lab.settle()) == [50, 51, 52, 53, 54, 55] * 2
    assert lab.page.evaluate("document.activeElement.id") == "role-F"

    lab.press("This is right").page.reload()
    assert not lab.settle().page.is_visible("#sheet")
    lab.click("text=What was understood")
    assert [row["adults"] for row in tools.rows(lab.download("#save-tidy"))][:2] == ["50", "51"]

    lab.press("Undo my choices")
    assert (lab.page.input_value("#role-F"), 9999 in adults(lab)) == ("ignore", True)
    assert lab.page.is_visible("#ask-odd_counts.doubtful")


def test_the_plot_can_be_presented_from_inside_its_fold(lab):
    lab.open("data?census=example&present=1&charts=as-read")
    assert lab.page.is_visible("#as-read .scatterlayer >> nth=0")
    assert lab.page.locator("#as-read").bounding_box()["height"] > 400


@pytest.mark.slow
def test_generations_are_not_laid_over_weeks_and_a_hosts_file_keeps_its_answer(browser, tmp_path):
    (tmp_path / "ours.csv").write_bytes(IN_GENERATIONS)
    with (
        tools.served(env={"TRIBOLIUM_CENSUS_FOLDER": str(tmp_path)}) as server,
        tools.tab(browser, server.address, **tools.PHONE) as lab,
    ):
        lab.open("data?census=ours.csv").press("This is right")
        assert lab.page.evaluate("document.documentElement.scrollWidth") == 390
        lab.open("?model=lpa&census=ours.csv")
        assert "counts time in generations" in lab.page.text_content("[data-text=overlay-note]")
        assert lab.trace("populations", "Your counts: A") is None
        lab.open("data?census=ours.csv").click("text=What was understood")
        lab.page.select_option("#choose-unit_weeks", "2")
        assert "120 transitions" in lab.settle().text("detail")
    assert lab.complaints == []


def hover_text(lab, chart, x, y):
    lab.page.mouse.move(*lab.spot(chart, x, y))
    lab.until(f"all('#{chart} .hovertext').length")
    return lab.page.text_content(f"#{chart} .hovertext")


def test_a_name_like_a_plotly_template_is_shown_as_written(lab):
    name = "%{x} <b>&amp;"
    lab.open("data").upload("counts.csv", EXAMPLE.replace(b"\nA,", f"\n{name},".encode()))
    assert f"Counted in {name}" in hover_text(lab, "forecast-A", 0, 64)
    assert f"Counted in {name}" in lab.text("forecast-A")
    lab.click("text=What was understood")
    week, larvae = (lab.trace("as-read", "Larvae")[axis] for axis in "xy")
    assert name in hover_text(lab, "as-read", week[3], larvae[3])
    lab.pick("fit_model", "ricker")
    assert f"Counted in {name}" in hover_text(lab, "count-forecast", 0, 64)
