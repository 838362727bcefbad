from pytest import approx


def test_three_models_on_the_experiment(lab):
    lab.open("experiment").pick("compare", "three_pairs")
    assert lab.trace("compare-allele", "2007")["y"][12] == approx(0.594, abs=1e-3)
    assert lab.trace("compare-adults", "1980")["y"][0] == approx(80.3)


def test_a_page_that_does_not_serve_the_model_says_so(lab):
    lab.open("?model=lpa").click("nav >> text=Experiment")
    assert "does not apply to that model" in lab.text("page-error")
    assert lab.page.get_attribute("nav >> text=Simulate", "href") == "./?model=lpa"
    assert lab.type("sigma2", "0").trace("fig2-female-allele", "Model")["y"][-1] == approx(0.02)
