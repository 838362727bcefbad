from pytest import approx

from tribolium_lab.model.design.outlook import outlook
from tribolium_lab.model.design.plan import read_design

CHECKED = "document.getElementById('design-checked').textContent"


def test_design_follows_the_sliders_and_checks_itself(lab):
    lab.open("design?refits=2000")
    assert lab.page.evaluate("document.querySelector('.top').offsetHeight") < 60
    assert lab.page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    labels = lab.page.locator(".bartext").all_text_contents()
    assert {len(label.replace(".", "")) for label in labels} == {3}
    lab.drag("bottles", [0.2, 0.5, 1])
    thirty = read_design({"bottles": "30"})
    expected = 100 * outlook(thirty).of(thirty)
    assert lab.settle().trace("by-bottles", "Your design")["y"] == approx([expected], rel=1e-3)
    lab.type("bottles", "10")
    lab.settle().page.click("#design-check")
    lab.until("document.getElementById('design-progress').value > 0")
    lab.page.click("#design-stop")
    lab.until(f"{CHECKED} === 'The check was stopped.'")
    lab.open("design?refits=20").page.click("#design-check")
    lab.until(f"{CHECKED}.includes('For the cheapest design')")
    assert lab.page.locator(".check tbody tr").count() == 2
