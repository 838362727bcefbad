"""The step that confirms a doubtful reading, and the form that corrects any."""

import io

import pytest
import xlwt

from tests.components.pages.your_data.test_reading import in_doubt, page_with
from tests.support import tools
from tests.support.renderer import Renderer, opened
from tribolium_lab.components.pages.your_data.reading.form import form_of
from tribolium_lab.components.pages.your_data.reading.jobs import read_file
from tribolium_lab.data.examples import EXAMPLES, example_file

READER = tools.ROOT / "tests" / "data" / "reader"
MISREAD = READER / "misread"


def upload(lab, name):
    return lab.upload(name, (MISREAD / name).read_bytes())


def column(name, index):
    """Its numbers, in the order of the file."""
    rows = [
        line.replace("\t", ",").split(",") for line in (MISREAD / name).read_text().splitlines()
    ]
    return [float(row[index]) for row in rows if row[0][0].isdigit()]


def plotted(lab, name="Total", axis="y"):
    return [x for x in lab.settle().trace("as-read", name)[axis] if x is not None and x == x]


def marked(lab):
    return lab.page.evaluate("all('.answer.doubtful').map(({ id }) => id.slice(4))")


def ticked(lab, name):
    return lab.page.evaluate(f"all('[name={name}]:checked').map(({{ value }}) => value)")


def tick(lab, name, *numbers):
    """Without waiting for the server in between."""
    for number in numbers:
        lab.page.click(f"[name={name}][value='#{number}']")
    return lab.settle()


def choose(lab, name, value):
    lab.page.select_option(f"#choose-{name}", value)
    return lab.settle()


def is_asking(lab):
    return lab.page.is_visible("text=Have we read your file rightly?")


@pytest.mark.slow
def test_open_questions_are_answered_by_keyboard_and_stay_confirmed(lab):
    upload(lab.open("data"), "no-header.txt")
    assert (marked(lab), plotted(lab)) == (["time", "counts"], column("no-header.txt", 3))
    assert not lab.page.is_visible("#fitted")

    lab.page.focus("#choose-time_unit")
    lab.page.keyboard.type("Gen")
    assert plotted(lab, axis="x") == list(range(12))
    assert (marked(lab), "generations 0 to 11" in lab.text("reading-title")) == (
        ["time", "counts"],
        True,
    )
    assert lab.page.evaluate("document.activeElement.id") == "choose-time_unit"
    lab.page.press("text=This is right", "Enter")
    assert "11 transitions" in lab.settle().text("detail")
    assert not lab.page.is_visible("#sheet")

    lab.page.reload()
    assert "11 transitions" in lab.settle().text("detail")
    assert not is_asking(lab)
    lab.click("text=What was understood")
    assert (marked(lab), ticked(lab, "counts")) == ([], ["#4"])

    # What was confirmed stays, and columns of two stages replace the total.
    tick(lab, "counts", 2, 3, 4)
    lab.page.select_option("#stage-2", "larvae")
    lab.page.select_option("#stage-3", "adults")
    assert plotted(lab, "Larvae") == column("no-header.txt", 1)
    assert plotted(lab, "Adults") == column("no-header.txt", 2)
    assert lab.page.input_value("#choose-time_unit") == "generations"


@pytest.mark.slow
def test_another_count_is_picked_on_a_phone(browser, address):
    name = "measurements-taken-for-cultures.csv"
    with tools.tab(browser, address, **tools.PHONE) as lab:
        upload(lab.open("data"), name)
        for guess in ticked(lab, "counts"):
            tick(lab, "counts", guess[1:])
        assert (ticked(lab, "counts"), lab.page.is_visible("text=This is right")) == ([], False)
        assert plotted(tick(lab, "counts", 3)) == column(name, 2)
        assert plotted(lab, axis="x") == pytest.approx(range(20))
        assert lab.page.evaluate("document.documentElement.scrollWidth") == 390
        assert "19 transitions" in lab.press("This is right").text("detail")
        assert lab.page.locator("[data-text=verdict]").bounding_box()["y"] < 800
        assert lab.complaints == []


def test_an_assumption_is_fitted_at_once_and_asked_until_confirmed(lab):
    upload(lab.open("data"), "two-factors-no-treatment.csv").page.reload()
    assert "8 cultures" in lab.settle().text("detail")
    assert (marked(lab), ticked(lab, "treatment_column")) == (["treatments"], ["#2", "#3"])
    assert lab.text("understood").count("was taken as one") == 1
    assert sorted(plotted(lab)) == sorted(column("two-factors-no-treatment.csv", 4))

    lab.pick("scale", "log").press("This is right")
    assert (is_asking(lab), lab.page.input_value("#pick-scale")) == (False, "log")
    tick(lab.click("text=What was understood"), "treatment_column", 3)
    assert "8 cultures, 2 treatments" in lab.text("reading-title")
    # The treatments were those of other headings.
    choose(choose(lab, "header_row", "none"), "header_row", "1")
    assert marked(lab) == ["treatments"]


@pytest.mark.slow
def test_the_button_holds_when_pressed_before_a_change_is_answered(lab):
    upload(lab.open("data"), "no-header.txt").delay_network(300)
    lab.page.select_option("#choose-time_unit", "days")
    assert "days 0 to 11" in lab.press("This is right").text("reading-title")
    assert (is_asking(lab), lab.page.is_visible("#fitted")) == (False, True)


@pytest.mark.slow
def test_an_earlier_fit_is_out_of_sight_while_another_file_is_in_question(lab):
    lab.open("data").upload("clean.csv", (READER / "awkward" / "clean.csv").read_bytes())
    width = "all('#fitted .js-plotly-plot').find((p) => p.checkVisibility())._fullLayout.width"
    before = lab.page.evaluate(width)
    upload(lab, "no-header.txt")
    assert not any(map(lab.page.is_visible, ("#fitted", "[data-text=verdict]")))
    assert "72 transitions" in lab.press("Cancel").text("detail")
    lab.until(f"{width} === {before}", 10)


@pytest.mark.parametrize(
    ("encoding", "name", "is_offered"),
    [("utf-8", "a", False), ("utf-8", "é", True), ("utf-16-le", "a", True)],
)
def test_an_encoding_is_offered_only_where_it_could_matter(encoding, name, is_offered):
    text = f"jar,week,adults\n{name},0,5\n{name},2,7"
    form = form_of({"reading": read_file(text.encode(encoding), "a.csv", {})})
    assert ("encoding" in form["offers"]) == is_offered


def test_no_role_is_offered_when_every_column_is_a_time():
    choices = {"header_row": "1", "times_across": "#1-#3"}
    form = form_of({"reading": read_file(b"0,2,4\n5,7,9", "a.csv", choices), "choices": choices})
    assert [q["name"] for q in form["questions"] if q["name"].endswith("_column")] == []


@pytest.mark.slow
def test_an_xls_and_an_ods_are_uploaded(lab):
    clean = tools.rows((READER / "awkward" / "clean.csv").read_bytes())
    book = xlwt.Workbook()
    sheet = book.add_sheet("<b>Counts")
    for j, heading in enumerate(clean[0]):
        for i, cell in enumerate([heading, *(row[heading] for row in clean)]):
            sheet.write(i, j, int(cell) if cell.isdigit() else cell)
    book.save(xls := io.BytesIO())
    ods = (READER / "awkward" / "libreoffice.ods").read_bytes()
    lab.open("data")
    for name, content in (("old.xls", xls.getvalue()), ("open.ods", ods)):
        assert "72 transitions" in lab.upload(name, content).text("detail")
        assert (name in lab.text("reading-title"), is_asking(lab)) == (True, False)
        lab.click("text=What was understood")
        assert plotted(lab, "Adults") == [int(row["Adults"]) for row in clean]


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_asks_nothing(client, name):
    assert Renderer(client).upload(example_file(name))["reading"]["doubts"] == {}


def test_a_file_of_the_sites_own_has_its_assumption_as_a_caution(client):
    content = (MISREAD / "two-counters.csv").read_bytes()
    uploaded = page_with(client, content)
    assert (in_doubt(uploaded), uploaded.get("reading-cautions", "children")) == (["repeats"], [])
    linked = opened(client, "data", Renderer(client).upload(content) | {"link": "ours.csv"})
    assert in_doubt(linked) == []
    assert "averaged" in str(linked.get("reading-cautions", "children"))


# The menus to set, the columns to count, and then the summary and the number of rows.
OWNERS = {
    "data-row-taken-for-header.csv": ({}, [5], "4 cultures, days", 24),
    "prefixed-generations-across.csv": ({}, [], "8 cultures, 2 treatments, generations 1 to 6", 48),
    "elapsed-hours-and-clock-hour.csv": ({}, [5], "3 cultures, hours", 24),
    "glued-months-heading.csv": ({}, [4], "4 cultures, months", 24),
    "data-taken-for-date.csv": ({}, [4, 5, 6], "4 cultures, weeks 0 to 4", 20),
    "unknown-taken-for-adults.csv": ({}, [3, 4, 5], "4 cultures, weeks", 28),
    "census-is-count-with-founders.csv": (
        {"time_column": "#3"},
        [5],
        "5 cultures, generations",
        35,
    ),
    "two-counters.csv": ({}, [4], "3 cultures, weeks", 24),
    "many-factors.csv": ({"time_unit": "days"}, [8], "6 cultures", 36),
    "one-mistyped-replicate.csv": ({}, [4], "6 cultures", 36),
    "live-culture-taken-for-summary.csv": ({}, [3], "5 cultures", 35),
}


@pytest.mark.slow
def test_the_other_misread_files_reach_their_owners_readings(lab):
    lab.open("data")
    for name, (menus, counts, summary, rows) in OWNERS.items():
        if not is_asking(upload(lab, name)):
            lab.click("text=What was understood")
        for menu, value in menus.items():
            choose(lab, menu, value)
        assert ticked(lab, "counts") == [f"#{number}" for number in counts], name
        shown = lab.text("reading-title").splitlines()[0]
        assert summary in shown
        assert len(plotted(lab, lab.page.evaluate("drawn('as-read').data[0].name"))) == rows, name
        assert lab.press("This is right").text("reading-title").startswith(shown)
        assert not lab.page.is_visible("#sheet"), name


@pytest.mark.slow
def test_headings_become_times_and_cultures_become_repeats(lab):
    lab.open("data").upload("wide.csv", b"jar,day,x1,x2,x3\na,5,10,20,30\nb,6,11,21,31")
    choose(choose(lab, "time_column", "across"), "time_unit", "weeks")
    assert plotted(lab) == [10, 20, 30, 11, 21, 31]
    assert plotted(tick(lab, "times_across", 5)) == [10, 20, 11, 21]

    rows = "".join(
        f"\n{who},{2 * i},{10 * i + n}" for who, n in (("p", 1), ("q", 101)) for i in range(3)
    )
    lab.upload("twice.csv", f"jar,week,total{rows}".encode()).click("text=What was understood")
    choose(tick(lab, "culture_column", 1), "repeats", "mean")
    assert plotted(lab) == [51, 61, 71]
