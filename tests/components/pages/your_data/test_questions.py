import json
import re

from tests.components.pages.your_data.test_fit import EXAMPLE, uploaded
from tests.support.figures import check_drawable
from tests.support.renderer import opened
from tribolium_lab.components.server.helpers import HelperError, Helpers
from tribolium_lab.data.examples import example_file

ADULTS, GAPS = example_file("example-adults"), example_file("example-gaps")
NO_PUPAE = re.sub(rb"(?m)^([A-F],\d+,\d+,)\d+", rb"\1", EXAMPLE)


def holds(tab):
    names = (name for name in tab.each("control", "label") if name.startswith("hold_"))
    return {name.removeprefix("hold_") for name in names if not tab.get(f"slot-{name}", "hidden")}


def fits(tab):
    return sum("progress" in reply for reply in tab.replies)


def test_adults_alone_get_a_model_its_reason_and_its_holds(client):
    tab = opened(client, "data", uploaded(client, ADULTS), model="leslie")
    shown = tab.shown()
    check_drawable(shown, validate=True)
    assert "Ricker" in shown["texts"]["verdict"]
    assert "Time is in generations" in shown["texts"]["why-model"]
    assert (holds(tab), tab.get("carry", "children")) == ({"b", "c"}, [])
    assert tab.get("question-compare", "className") == "untreated"
    assert not tab.get("answers", "form")["is_asking"]
    assert tab.each("control", "label")["first_week"] == "From generation"
    assert holds(tab.control("fit_model", "discrete")) == {"alpha", "beta", "c"}
    assert "two weeks apart" in tab.control("fit_model", "lpa").shown()["texts"]["verdict"]
    assert tab.get("fitted", "hidden")
    assert "Ricker" in tab.control("fit_model", "auto").shown()["texts"]["verdict"]


def test_a_question_leaves_the_fit_and_the_other_answers_alone(client):
    tab = opened(client, "data", uploaded(client, ADULTS), refits=20, rank=1)
    before, ranking = fits(tab), tab.shown()["texts"]["rank-answer"]
    tab.replies.clear()
    tab.click({"button": "Run the refits"})
    assert (before > 0, fits(tab)) == (True, 0)
    assert not any("question-rank" in reply for reply in tab.replies)
    assert "bootstrap=1" in tab.get("address", "data")["search"]
    assert "20 " in tab.shown()["texts"]["bootstrap-answer"]
    check_drawable(tab.shown(), validate=True)
    assert tab.control("last_week", "8").shown()["texts"]["rank-answer"] != ranking
    tab.click({"button": "Put away bootstrap"})
    assert tab.get("question-bootstrap", "data-state") == "unasked"
    assert "bootstrap" not in tab.get("address", "data")["search"]


def test_a_change_of_theme_starts_no_fit_and_no_question(client):
    tab = opened(client, "data", uploaded(client, ADULTS), rank=1)
    tab.replies.clear()
    tab.set("theme", "data", tab.get("theme", "data") | {"scheme": "dark"})
    assert tab.replies
    assert fits(tab) == 0
    assert not any("question-rank" in reply for reply in tab.replies)
    assert fits(tab.control("scale", "sqrt")) > 0


def test_a_rate_that_cannot_be_separated_is_held_in_one_click(client):
    tab = opened(client, "data", uploaded(client, NO_PUPAE))
    (offer,) = (button["props"] for button in tab.get("offer", "children"))
    assert json.loads(offer["value"]) == {"hold_mu_l": "0.5129"}
    tab.click(offer["id"])
    assert tab.shown()["values"]["hold_mu_l"] == "0.5129"
    # No census has all three stages, so there is nothing to start a run from.
    assert (tab.get("offer", "children"), tab.get("carry", "children")) == ([], [])


def test_a_question_without_an_answer_says_why_and_leaves_the_fit(client):
    tab = opened(client, "data", uploaded(client, ADULTS), compare="b")
    texts = tab.shown()["texts"]
    assert ("treatment" in texts["compare-answer"], "Ricker" in texts["verdict"]) == (True, True)
    assert "treatments differ?” has no answer" in tab.click("save-report").get(
        "report-problem", "children"
    )
    tab.click({"button": "Put away compare"}).click("save-report")
    assert tab.get("report-file", "data")["type"] == "text/html"


def test_a_fit_that_fails_says_so_and_keeps_the_counts(client, monkeypatch):
    def lost(*_, **__):
        raise HelperError

    tab = opened(client, "data", uploaded(client, ADULTS))
    with monkeypatch.context() as patch:
        patch.setattr(Helpers, "stream", lost)
        assert "Your counts are kept" in tab.control("scale", "sqrt").shown()["texts"]["verdict"]
    assert tab.get("fitted", "hidden")
    assert "log scale" in tab.control("scale", "log").shown()["texts"]["detail"]


def test_treatments_are_compared_and_the_refits_can_be_cancelled(lab):
    lab.open("data?census=example-gaps&refits=2000")
    verdict = lab.text("verdict")
    assert "L0=70&P0=36&A0=64" in lab.page.get_attribute("text=Simulate this fit", "href")
    lab.click("#question-compare label:has-text('Adult deaths')")
    assert "Poor flour" in lab.text("question-compare")
    assert "compare=mu_a" in lab.page.url

    lab.page.click("text=Run the refits")
    lab.page.wait_for_selector("#question-bootstrap[data-state=running]")
    with lab.page.expect_event("requestfailed"):
        lab.page.click("#question-bootstrap >> text=Cancel")
    assert lab.settle().page.is_visible("text=Run the refits")
    assert ("bootstrap" in lab.page.url, lab.text("verdict")) == (False, verdict)
    assert b"--compare mu_a" in lab.download("#save-report")
