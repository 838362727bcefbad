import io
import re
from urllib.parse import parse_qs, urlsplit

import segno
from pytest import approx

from tests import tools
from tribolium_lab.components.lessons.files import lesson_files
from tribolium_lab.components.lessons.prepared import prepared

VISIBLE = "lab.all('[data-chart]').filter((frame) => frame.checkVisibility()).map((frame) => frame.dataset.chart)"


def test_a_step_asks_reveals_and_has_its_own_link(lab):
    lab.open("lessons").click(".card:nth-child(2) >> text=Start")
    assert "will it take over" in lab.text("lesson")
    assert "It falls" not in lab.text("lesson")
    assert not lab.page.is_visible("#verdict")
    assert lab.click("text=Reveal").trace("allele", "Model")["y"][0] == approx(0.95)
    lab.type("sigma2", "1").page.reload()
    assert "It falls, towards the same 0.63" in lab.settle().text("lesson")
    assert "step 2 of 4" in lab.click("text=Next step").text("lesson")
    lab.click("nav >> text=Simulate")
    assert not lab.page.is_visible("#lesson")
    assert len(lab.page.evaluate(VISIBLE)) == 5


def test_every_step_of_every_lesson_by_the_presenters_key(lab):
    for name in lesson_files():
        lesson = prepared(name)
        lab.open(lesson.steps[0].setup + "&present=1")
        for step in lesson.steps:
            for words, link in ((step.question, step.setup), (step.answer, step.reveal)):
                assert words[0] in lab.settle().text("lesson")
                wanted = parse_qs(urlsplit(link).query)["charts"][0].split(",")
                assert lab.page.evaluate(
                    "lab.all('.staged').filter((frame) => frame.clientHeight > 150).length"
                ) == len(wanted)
                assert lab.text("page-error") == ""
                lab.page.keyboard.press("n")


def test_a_worksheet_prints_without_its_answers(lab):
    lab.open("lessons?lesson=3-rocking-landscape").page.emulate_media(media="print")
    lab.until("lab.all('.exercise img').filter((code) => code.naturalWidth).length === 4")
    assert "0.6246" not in lab.text("page")
    assert not lab.page.is_visible(".top")
    assert len(re.findall(rb"/Type /Page\b", lab.page.pdf())) <= 2
    lab.page.emulate_media(media="screen")
    assert "0.6246" in lab.click("text=Show the answers").text("page")


def test_presenting(lab):
    thin = lab.open("?sigma2=0.5").trace("populations", "Adults")["line"]["width"]
    keys = lab.press("Present").page.keyboard
    assert lab.page.evaluate(VISIBLE) == ["populations", "landscape"]
    assert lab.trace("populations", "Adults")["line"]["width"] == 1.5 * thin
    for key in ("ArrowRight", "ArrowRight", "n"):
        keys.press(key)
    assert (lab.text("clock").lower(), lab.page.evaluate(VISIBLE)) == (
        "week 12",
        ["allele", "peaks"],
    )
    keys.press(" ")
    assert lab.text("play") == "Pause"
    keys.press(" ")
    lab.page.get_by_label("Second chart").select_option("")
    assert lab.page.evaluate(VISIBLE) == ["allele"]

    lab.page.click("#slider-sigma2")
    lab.settle().type("sigma2", "0.5")
    keys.press("q")
    link, expected = lab.address + "?sigma2=0.5", io.BytesIO()
    segno.make_qr(link, error="l").save(expected, kind="svg", light="#fff", omitsize=True)
    assert lab.page.input_value("#share-link") == link
    assert tools.fetch(lab.page.evaluate("lab.all('#share img')[0].src")) == expected.getvalue()
    keys.press("Escape")
    keys.press("Escape")
    assert lab.page.url == link


def test_the_theme_reaches_the_charts_and_is_remembered(lab):
    light = lab.open().trace("populations", "Adults")["line"]["color"]
    dark = lab.press("Dark").trace("populations", "Adults")["line"]["color"]
    assert dark != light
    assert lab.open().trace("populations", "Adults")["line"]["color"] == dark
    assert lab.open("?theme=light").trace("populations", "Adults")["line"]["color"] == light
