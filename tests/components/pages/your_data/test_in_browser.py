from urllib.parse import parse_qs, urlsplit

import pytest
from pytest import approx

from tests.support import tools
from tribolium_lab.data.examples import example_file

HEADER, *ROWS = example_file("example").decode().splitlines()[1:]
FILE = "\n".join([HEADER, *ROWS]).replace("\nA,", "\n<b>A</b>,").encode("utf-16")
ADULTS_OF_A = [int(row.split(",")[4]) for row in ROWS[:21]]


def in_address(lab, name):
    return parse_qs(urlsplit(lab.page.url).query)[name][0]


def test_a_file_is_fitted_kept_and_carried_to_simulate(lab):
    lab.open("data").upload("counts.csv", FILE)
    assert "120 transitions in 6 cultures" in lab.text("detail")
    assert lab.trace("forecast-A", "Counted in &lt;b&gt;A&lt;/b&gt;")["y"] == ADULTS_OF_A
    assert "<b>A</b>" in lab.text("cultures")

    lab.page.select_option("#cultures label:last-child select", "test")
    lab.settle().click("text=Hold rates fixed").type("hold_b", "11")
    assert (in_address(lab, "test"), "Kept back" in lab.text("forecast-errors")) == ("6", True)
    lab.page.reload()
    assert "100 transitions in 5 cultures" in lab.settle().text("detail")
    estimates = {
        row["Rate"]: float(row["Estimate"])
        for row in tools.rows(lab.download("text=Estimates (CSV)"))
    }
    first_forecast = lab.trace("forecast-A", "Forecast")["y"][0]

    lab.click("text=Simulate this fit")
    assert float(lab.page.input_value("#box-c_pa")) == approx(estimates["c_pa"], rel=1e-4)
    assert lab.trace("populations", "Your counts: A")["y"] == ADULTS_OF_A
    assert lab.trace("populations", "Adults")["y"][1] == approx(first_forecast, rel=1e-4)
    lab.page.go_back()
    lab.settle().click("text=Its sensitivity")
    assert lab.page.input_value("#box-b") == "11"


@pytest.mark.slow
def test_a_failed_upload_keeps_the_earlier_data_and_a_question_can_be_answered(lab):
    lab.open("data").upload("good.csv", FILE)
    for content, problem in (
        (b"week,L,P,A\n0,1,x,3", "Row 2, column C"),
        (bytes(11 * 2**20), "10 MB"),
    ):
        lab.upload("bad.csv", content)
        assert problem in lab.text("census-problem")
        assert "good.csv is still in use" in lab.text("census-problem")
        assert "120 transitions" in lab.text("detail")

    lab.page.click("text=Paste cells")
    lab.page.fill("#census-cells", "time\tadults\n0\t5\n28\t9\n56\t30")
    lab.press("Read these cells")
    assert lab.text("census-problem") == "good.csv is still in use."
    lab.page.select_option("#ask-time.doubtful #choose-time_unit", "days")
    assert "needs 10 transitions" in lab.settle().text("verdict")
    lab.page.reload()
    assert lab.settle().page.input_value("#choose-time_unit") == "days"
    lab.click("nav >> text=Simulate").press("Start from its first census")
    assert lab.trace("populations", "Your counts: A")["x"] == [10, 14, 18]
    assert lab.trace("populations", "Adults")["y"][0] == 5

    lab.click("nav >> text=Your data").press("Remove from this browser").page.reload()
    assert lab.settle().page.is_visible("text=Bring your own counts")


@pytest.mark.parametrize("device", [tools.LAPTOP, tools.PHONE], ids=["laptop", "phone"])
def test_the_counts_and_the_fit_are_the_first_thing_in_sight(browser, address, device):
    one_culture = "\n".join([HEADER, *ROWS[:21]]).encode()
    with tools.tab(browser, address, **device) as lab:
        lab.open("data").upload("counts.csv", one_culture)
        parts = ("[data-text=warnings]", "[data-text=verdict]", "#forecast-L", "#intervals")
        warning, sentence, counts, rates = (lab.page.locator(x).bounding_box() for x in parts)
        assert 0 < warning["y"] < sentence["y"] < counts["y"] < rates["y"]
        assert counts["y"] + counts["height"] < device["viewport"]["height"] - 38
        assert "this bottle only" in lab.text("warnings")
        assert not lab.page.is_visible("#sheet")
        assert lab.complaints == []


_COLOURS = """() => Object.fromEntries(all("#fitted [data-chart]").filter((frame) => frame.checkVisibility())
  .map(({ dataset: { chart } }) => [chart, JSON.stringify([plot(chart).data, plot(chart).layout]).match(/#[0-9a-f]{6}/g)]))"""


@pytest.mark.slow
def test_a_change_of_theme_recolours_the_charts_and_fits_nothing(lab):
    link, fits = "data?census=example&bootstrap=1&refits=20", []

    def note_fit(request):
        if '{"job":"fit-' in str((request.post_data_json or {}).get("changedPropIds")):
            fits.append(request)

    dark = lab.open(f"{link}&theme=dark").page.evaluate(_COLOURS)
    light = lab.open(link).page.evaluate(_COLOURS)
    assert all(dark[chart] != light[chart] for chart in light)
    lab.page.on("request", note_fit)
    try:
        for colours in (dark, light):
            assert lab.click("#theme-switch").page.evaluate(_COLOURS) == colours
        assert fits == []
        # A fit that began in the other theme.
        with lab.page.expect_request(lambda _: fits):
            lab.page.select_option("#pick-scale", "log")
        lab.page.evaluate("all('#theme-switch')[0].click()")
        assert lab.settle().page.evaluate(_COLOURS) == dark
    finally:
        lab.page.remove_listener("request", note_fit)


_SIZES = """() => all("#fitted [data-chart]").filter((frame) => frame.checkVisibility())
  .map(({ dataset: { chart } }) => plot(chart)).map(({ data, layout }) => [
    layout.font, layout.margin, layout.xaxis.title, layout.yaxis.title,
    data.map(({ line, marker }) => [line?.width, marker?.size]),
  ]).map((sizes) => JSON.stringify(sizes, (_, x) => (typeof x === "number" ? x.toFixed(3) : x)))"""


@pytest.mark.slow
def test_presenting_resizes_the_charts_and_fits_nothing(lab):
    link, fits = "data?census=example", []

    def note_fit(request):
        if '{"job":"fit-' in str((request.post_data_json or {}).get("changedPropIds")):
            fits.append(request)

    large = lab.open(f"{link}&present=1").page.evaluate(_SIZES)
    small = lab.open(link).page.evaluate(_SIZES)
    assert large != small
    lab.page.on("request", note_fit)
    try:
        assert lab.press("Present").page.evaluate(_SIZES) == large
        lab.page.keyboard.press("Escape")
        assert lab.settle().page.evaluate(_SIZES) == small
    finally:
        lab.page.remove_listener("request", note_fit)
    assert fits == []


@pytest.mark.slow
def test_a_released_link_to_a_chart_of_one_count_still_shows_it(lab):
    lab.open("data?census=example-adults&charts=count-residuals")
    assert lab.page.evaluate(tools.VISIBLE_CHARTS) == ["residuals"]


def test_a_dropped_file_and_the_example(lab):
    lab.open("data").page.evaluate(
        """() => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File(["week,A\\n0,1\\n2,5"], "dropped.csv"));
          document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }"""
    )
    lab.until("document.body.dataset.census === 'true'")
    lab.settle().click("text=Load another census").click("text=Simulated example with an allele")
    assert "Simulated, not observed" in lab.text("understood")
    assert "Speed of evolution" in lab.text("estimates")
    lab.click("text=Simulate its evolution")
    assert lab.trace("allele", "Simulated census")["y"][0] == 0.1
    assert "dropped.csv" in lab.open("data").text("understood")


@pytest.mark.slow
def test_the_seed_is_in_the_link_and_reset_leaves_it(lab):
    lab.open("?model=lpa").page.click("summary:text('Noise')")
    first = lab.pick("noise", "whole").trace("noise-A", "Run 1")["y"]
    assert (in_address(lab, "seed"), lab.page.input_value("#box-seed")) == ("1", "1")
    second = lab.press("New seed").trace("noise-A", "Run 1")["y"]
    assert second != first
    assert lab.type("b", "5").press("Reset").trace("noise-A", "Run 1")["y"] == second
    lab.page.reload()
    assert lab.settle().trace("noise-A", "Run 1")["y"] == second
    assert [float(row["A_run1"]) for row in tools.rows(lab.download("text=Bands (CSV)"))] == second


@pytest.mark.slow
def test_each_page_is_found_as_it_was_left(lab):
    lab.open("data?census=example&omit=2&hold_c_pa=9e-5&culture=3").click(
        "text=Simulate it with its noise"
    )
    counts = lab.trace("noise-A", "Simulated census")["y"]
    assert lab.page.input_value("#box-c_pa") == "0.00009"
    lab.press("Analyse").click("nav >> text=Invasion").click("nav >> text=Simulate")
    assert (lab.trace("noise-A", "Simulated census")["y"], in_address(lab, "culture")) == (
        counts,
        "3",
    )
    lab.click("nav >> text=Your data")
    assert "5 simulated cultures" in lab.text("verdict")
    assert "held" in lab.text("estimates")


# As format version 1 stores it. Never change this.
_STORE_OLD_CENSUS = """() => new Promise((done) => {
  const opening = indexedDB.open("tribolium-lab:/", 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore("census");
  opening.onsuccess = () => {
    const file = new TextEncoder().encode("week,A\\n0,5\\n14,6\\n28,9").buffer;
    const culture = { name: "A", treatment: "", c_pa: null, week: [0, 14, 28],
      u: [null, null, null], L: [null, null, null], P: [null, null, null], A: [5, 6, 9] };
    const offers = [{ name: "time_unit", meaning: "Time unit", labels: [["weeks", "Weeks"], ["days", "Days"]], used: "weeks" }];
    const reading = { census: { simulated: false, cultures: [culture] },
      summary: "1 culture, weeks 0 to 28", offers, notes: [], cautions: [] };
    const store = opening.result.transaction("census", "readwrite").objectStore("census");
    store.put({ source: { name: "old.csv", file, choices: {} }, reading }, "current");
    store.transaction.oncomplete = () => done(opening.result.close());
  };
})"""


@pytest.mark.slow
def test_a_census_kept_by_the_first_release_opens_and_can_be_corrected(lab):
    lab.open("methods").page.evaluate(_STORE_OLD_CENSUS)
    assert lab.open("?model=lpa").trace("populations", "Your counts: A")["y"] == [5, 6, 9]
    lab.click("nav >> text=Your data").click("text=What was understood")
    assert "old.csv · 1 culture, weeks 0 to 28" in lab.text("understood")
    assert lab.trace("as-read", "Adults")["y"][:3] == [5, 6, 9]
    assert lab.page.is_visible("text=Read it again")
    assert [row["adults"] for row in tools.rows(lab.download("#save-tidy"))] == ["5", "6", "9"]
    lab.page.select_option("#choose-time_unit", "days")
    assert "days 0 to 28" in lab.settle().text("understood")
    assert lab.page.input_value("#role-B") == "adults"


def test_cultures_that_the_census_lacks_are_named_and_dropped(lab):
    assert "from 1 to 6" in lab.open("data?census=example&omit=9").text("page-error")
    assert "120 transitions" in lab.text("detail")


def test_the_times_of_a_file_in_days_are_limited_in_days(lab):
    rows = "".join(f"\n{3 * i},{count}" for i, count in enumerate(ADULTS_OF_A))
    lab.open("data").upload("days.csv", f"day,adults{rows}".encode())
    lab.type("first_week", "9").type("last_week", "39")
    assert lab.page.inner_text("[for=box-first_week]") == "From day"
    assert [lab.page.input_value(f"#box-{end}_week") for end in ("first", "last")] == ["9", "39"]
    assert float(in_address(lab, "first_week")) == approx(9 / 7)
    assert "10 transitions" in lab.text("detail")
