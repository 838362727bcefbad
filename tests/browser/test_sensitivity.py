import re
from urllib.parse import parse_qs, urlsplit

from pytest import approx


def number_in_address(lab, name):
    return float(parse_qs(urlsplit(lab.page.url).query)[name][0])


def test_the_diagram_finds_the_window_zooms_and_loads_a_point(lab):
    lab.open("sensitivity").pick("model", "lpa").pick("direction", "both")
    assert lab.trace("diagram", "Bifurcation")["x"] == approx([0.0115, 0.3574, 0.7546], abs=1e-4)
    window = re.search(r"coexist from ([\d.]+) to (\d\.\d+)", lab.text("verdict")).groups()
    assert list(map(float, window)) == approx([0.357, 0.364], abs=0.002)
    assert lab.type("mu_a", "0.2").trace("diagram", "Current value")["x"] == [0.2, 0.2]

    lab.page.mouse.move(*lab.spot("diagram", 0.3, 200))
    lab.page.mouse.down()
    lab.page.mouse.move(*lab.spot("diagram", 0.55, 200), steps=5)
    lab.page.mouse.up()
    lab.until("location.search.includes('x_from')")
    zoomed = lab.settle().trace("exponent", "Sweeping up")["x"]
    assert (len(zoomed), zoomed[0], zoomed[-1]) == (
        601,
        approx(0.3, abs=0.003),
        approx(0.55, abs=0.003),
    )
    assert lab.press("Zoom out").trace("exponent", "Sweeping up")["x"][-1] == 1

    lab.page.mouse.click(*lab.spot("diagram", 0.5, 250))
    lab.until("lab.byId('populations')")
    assert number_in_address(lab.settle(), "mu_a") == approx(0.5, abs=0.003)
    assert "a point" in lab.text("verdict")


def test_figure_7_and_a_click_on_it(lab):
    lab.open("sensitivity?analysis=map&cells=10").click("text=Fig. 7")
    assert lab.trace("map", "Tried in experiments")["x"] == approx([0.04, 0.27, 0.5, 0.73, 0.96])
    lab.page.mouse.click(*lab.spot("map", 0.2, 0.02))
    lab.until("lab.byId('populations')")
    assert number_in_address(lab.settle(), "c_el") == approx(0.02, abs=2e-4)
    assert "2-cycle" in lab.text("verdict")


def test_what_matters_and_stability(lab):
    lab.open("sensitivity?model=lpa&b=3&mu_l=0.5&mu_a=0.3&c_el=0&c_pa=0").click(
        ".tabs >> text=What matters most"
    )
    assert lab.trace("elasticities", "Elasticity")["x"][0] == approx(-1, abs=1e-3)
    assert len(lab.trace("sobol", "Alone")["error_x"]["array"]) == 6
    lab.press("Reset").click(".tabs >> text=Stability")
    assert lab.trace("eigenvalues", "Outside")["x"] == approx([-1.1518], abs=1e-4)


def test_invasion_follows_the_sliders(lab):
    lab.open("invasion")
    assert lab.trace("pairwise", "Uninvadable")["x"] == approx([0.62464], abs=1e-5)
    assert "1.000007" in lab.text("verdict")
    lab.drag("c_el", [0.2, 0.1, 0.05, 0])
    assert lab.settle().trace("pairwise", "Uninvadable")["x"] == approx([0.62415], abs=1e-5)


def test_a_page_that_does_not_serve_the_model_says_so(lab):
    lab.open("?model=lpa").click("nav >> text=Experiment")
    assert "does not apply to that model" in lab.text("page-error")
    assert lab.page.get_attribute("nav >> text=Simulate", "href") == "/?model=lpa"
    assert lab.type("sigma2", "0").trace("fig2-female-allele", "Model")["y"][-1] == approx(0.02)
