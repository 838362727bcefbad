"""Under a browser's translator, every page works and says what an untranslated twin says."""

import re
from difflib import unified_diff
from pathlib import Path

import pytest

from tests.components.pages.your_data.test_fit import EXAMPLE
from tests.components.pages.your_data.test_reading import UNTIDY
from tests.support import tools
from tribolium_lab.components.pages.catalogue import PAGES
from tribolium_lab.model.maps.registry import MODELS

TRANSLATOR = Path(__file__).with_name("translator.js").read_text("utf-8")
# SVG draws no <font>. Longer words can leave a chart less room, and so fewer numbered ticks.
_WORDS = """() => {
  const isNumber = ({ textContent }) => !/\\p{L}/u.test(textContent);
  const ticks = all("svg [class$=tick] text").filter(isNumber);
  for (const tick of ticks) tick.style.visibility = "hidden";
  const lines = [
    location.search,
    ...document.querySelector(".shell").innerText.split("\\n"),
    ...all(".shell svg font").map(({ textContent }) => `undrawn: ${textContent}`),
    ...all(".shell svg text").filter((text) => !ticks.includes(text)).map(({ textContent }) => textContent),
    ...all("select, input[type=text]").map(({ value }) => value),
  ];
  for (const tick of ticks) tick.style.visibility = "";
  return lines.map((line) => line.toUpperCase().replace(/\\s/g, "")).filter(Boolean).join("\\n");
}"""


def follow(link):
    return lambda tab: tab.follow(link)


def click(selector):
    return lambda tab: tab.page.locator(f"{selector} >> visible=true").first.click()


def pick(name, value):
    return lambda tab: tab.pick(name, value)


def enter(name, text):
    return lambda tab: tab.type(name, text)


def drag(name):
    return lambda tab: tab.drag(name, [0.3, 0.4, 0.5, 0.6, 0.7, 0.8])


def upload(name, content):
    return lambda tab: tab.upload(name, content)


def unfold(tab):
    tab.page.evaluate("all('details').forEach((fold) => (fold.open = true))")


def add_the_female(tab):
    tab.page.click("#play")
    tab.until("all('[data-scene=ended]').length")
    tab.page.emulate_media(reduced_motion="reduce")  # Or the twins would rock out of step.


def play_to_the_end(tab):
    tab.page.select_option("#speed", "25")
    tab.page.click("#play")
    tab.until("all('#scrub').every(({ value, max, step }) => +value === max - step)")


def lasting_differences(tabs):
    """The note on other attractors comes a moment after a page has settled, in each tab's own time."""
    for _ in range(40):
        expected, seen = (tab.settle().page.evaluate(_WORDS).split("\n") for tab in tabs)
        if not (differences := list(unified_diff(expected, seen, n=0))):
            break
        tabs[0].page.wait_for_timeout(500)
    return differences


def compare(browser, address, path, steps):
    """Takes each step in a plain tab and in a translated one, and returns all that the latter said."""
    with tools.tab(browser, address) as plain, tools.tab(browser, address) as translated:
        tabs = plain.open(path), translated.open(path)
        translated.page.evaluate(TRANSLATOR)
        said = []
        for number, step in enumerate([lambda tab: None, *steps]):
            for tab in tabs:
                step(tab)
            differences = lasting_differences(tabs)
            assert not differences + translated.complaints, "\n".join(
                [f"Step {number}", *differences[:30], *translated.complaints]
            )
            assert translated.page.evaluate("all('main font').length") > 10
            said.append(translated.page.inner_text(".shell"))
    return "\n".join(said)


@pytest.mark.slow
def test_legends_labels_and_sentences_stay_true(browser, address):
    steps = [click("#pin"), drag("sigma2"), follow("./?model=ricker"), enter("b", "3")]
    words = compare(browser, address, "?sigma2=0", steps)
    assert "THE + ALLELE’S FREQUENCY IS FROZEN" in words
    assert "(σ² = 0)" in words
    assert "MUTANTS (cos)" in words
    assert re.findall(r".*(?:COS\b|Σ).*", words) == []


@pytest.mark.slow
def test_a_users_names_are_left_as_written(browser, address):
    named = b"\n".join(b"Big jar (old) " + row for row in EXAMPLE.splitlines()[1:])
    steps = [
        upload("untidy.csv", UNTIDY),
        click("[data-action=confirmReading]"),
        upload("empty.csv", b"nothing"),
        upload("my beetles.csv", named),
        unfold,
        pick("culture", "2"),
    ]
    words = compare(browser, address, "data", steps)
    assert "my beetles.csv" in words
    assert "NAMED BY “Big jar (old) culture”" in words
    assert "COUNTED IN Big jar (old)" in words
    assert re.findall(".*(?:BIG JAR|MY BEETLES).*", words) == []


TOURS = {
    "playback": (
        "",
        [unfold, click("#step-on"), click("#step-on"), play_to_the_end, click("#stop")],
    ),
    "errors": (
        "?model=lpa&b=bad",
        [enter("b", "3"), enter("b", "-1"), enter("c_el", "x"), enter("b", "20")],
    ),
    "events": (
        "?events=30:A:times:0.5,40/4:L:add:10",
        [
            unfold,
            click(".events .remove"),
            click("#pin"),
            pick("treatment", "control"),
            click(".legend button"),
        ],
    ),
    "noise": (
        "?noise=environmental&runs=20",
        [drag("c_pa"), follow("./?weeks=1000"), unfold, click(".pager button:last-child")],
    ),
    "models": ("", [pick("model", "lpa"), *(follow(f"./?model={name}") for name in MODELS)]),
    "pages": ("models", [follow(f"./{path}") for path in [*PAGES, "?model=none"]]),
    "experiment": (
        "experiment",
        [
            click("#treatment-control"),
            drag("sigma2"),
            follow("./experiment?view=replay"),
            follow("./experiment?view=fig2"),
        ],
    ),
    "sensitivity": (
        "sensitivity?model=lpa&points=20",
        [
            follow(f"./sensitivity?model=lpa&analysis={analysis}&cells=10&samples=128")
            for analysis in ("map", "matters", "timing", "stability")
        ],
    ),
    "invasion": ("invasion", [drag("c_pa"), follow("./invasion?model=sex_ratio")]),
    "design": ("design", [enter("bottles", "9"), enter("bottles", "-1"), drag("bottles")]),
    "present": (
        "?present=1",
        [click("[data-action=next]"), click("[data-action=theme]"), click("[data-action=leave]")],
    ),
    "lesson": (
        "?lesson=1-one-beetle&step=1",
        [
            click(".guessing button"),
            *[click("#lesson .onward")] * 3,
            lambda tab: tab.page.fill("#guess", "0.3"),
            click("#lesson .onward"),
        ],
    ),
    "intro": (
        "intro",
        [
            add_the_female,
            lambda tab: tab.page.press(".notched input", "End"),
            click("#play"),
            click("#play"),
        ],
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("tour", TOURS)
def test_a_tour(browser, address, tour):
    compare(browser, address, *TOURS[tour])
