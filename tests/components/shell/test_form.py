"""The rules by which settings change, through the callback that applies them."""

import pytest

from tests.support.renderer import THEME, UPDATE, opened
from tribolium_lab.components.shell.form import change

SMALL = {"model": "lpa", "points": "10"}


def settings(tab):
    (only,) = tab.each("settings", "data").values()
    return only


def menu_link(tab, path):
    return tab.get({"menu": path}, "href")


def test_a_change_reaches_the_charts_the_address_and_the_downloads(client):
    tab = opened(client).control("c_el", "0")
    assert "a point" in tab.shown()["texts"]["verdict"]
    assert tab.get("address", "data")["search"] == "c_el=0"
    assert tab.get({"download": "run.csv", "extra": ""}, "href") == "export/run.csv?c_el=0&bom=1"


def test_a_bad_value_stays_in_its_box_and_the_last_good_one_in_use(client):
    tab = opened(client, sigma2="0.5").control("sigma2", "many").control("c_el", "0")
    assert settings(tab) == {"sigma2": "0.5", "c_el": "0"}
    assert tab.shown()["values"]["sigma2"] == "many"
    assert list(tab.shown()["errors"]) == ["sigma2"]
    tab.control("sigma2", "0.6")
    assert (settings(tab)["sigma2"], tab.shown()["errors"]) == ("0.6", {})


def test_a_bad_combination_keeps_the_last_good_settings(client):
    tab = opened(client, "sensitivity", x="mu_a", x_from="0.2", x_to="0.5", **SMALL)
    good = settings(tab)
    tab.control("x_to", "0.1")
    assert settings(tab) == good
    assert "x_from must be below" in " ".join(tab.shown()["errors"].values())


@pytest.mark.parametrize(
    ("page", "query", "culprit", "bad", "blamed"),
    [
        ("", {"model": "lpa", "mu_a": "0.1", "events": "10:mu_a:times:2"}, "mu_a", "0.6", "events"),
        ("design", {"duration": "4"}, "interval", "8", "duration"),
    ],
)
def test_a_setting_that_is_blamed_for_anothers_change_is_cleared_by_the_next(
    client, page, query, culprit, bad, blamed
):
    tab = opened(client, page, **query)
    good, values = settings(tab), tab.shown()["values"]
    tab.control(culprit, bad).set("theme", "data", THEME | {"scheme": "dark"})
    assert (settings(tab), tab.shown()["values"]) == (good, values)
    assert list(tab.shown()["errors"]) == [blamed]
    tab.control("c_el", "0.02")
    assert (settings(tab), tab.shown()["errors"]) == (good | {"c_el": "0.02"}, {})


def test_a_jobs_refusal_stays_until_its_setting_changes(client):
    tab = opened(client, sigma2="0.5").set("change", "data", change(errors={"sigma2": "No."}))
    tab.control("c_el", "0")
    assert (settings(tab), tab.shown()["errors"]) == ({"c_el": "0"}, {"sigma2": "No."})
    assert tab.control("sigma2", "0.6").shown()["errors"] == {}


def test_a_bad_link_opens_with_what_is_sound_and_names_the_rest(client):
    tab = opened(client, sigma2="-1", c_el="0", pin="model=x")
    shown = tab.shown()
    assert settings(tab) == {"c_el": "0"}
    assert "a point" in shown["texts"]["verdict"]
    assert "sigma2" in shown["errors"]["sigma2"]
    assert "pin" in shown["errors"][""]


def test_the_scenario_follows_the_user_and_a_pages_options_wait_for_them(client):
    tab = opened(client, across="P").control("sigma2", "0.5")
    assert menu_link(tab, "experiment") == "experiment?sigma2=0.5"
    tab.open("methods", {"sigma2": "0.5"})
    assert menu_link(tab, "") == "./?sigma2=0.5&across=P"


def test_a_page_that_cannot_take_the_model_says_so(client):
    tab = opened(client, model="ricker", b="5").open("experiment", {"model": "ricker", "b": "5"})
    assert settings(tab) == {}
    assert "does not apply to that model" in tab.shown()["errors"][""]


def test_another_model_opens_a_new_page_without_the_old_parameters(client):
    address = opened(client, c_el="0").control("model", "lpa").get("address", "data")
    assert (address["how"], address["search"]) == ("open", "model=lpa")


def test_a_superseded_call_loses_no_change(client):
    tab = opened(client, c_pa="0.01").control("sigma2", "0.5", run=False)
    tab.control("c_el", "0", run=False)
    # Dash names only the last trigger, once it has dropped the first call.
    reply = client.post(UPDATE, json=tab.body({"control": "c_el"}, "value")).json["response"]
    assert reply['{"settings":"simulate"}']["data"] == {
        "c_pa": "0.01",
        "sigma2": "0.5",
        "c_el": "0",
    }


def test_a_button_acts_once_for_each_click(client):
    tab = opened(client, sigma2="0.5").click({"button": "Reset"}).control("c_el", "0")
    assert settings(tab) == {"c_el": "0"}
    assert settings(tab.click({"button": "Reset"})) == {}


def test_a_scenario_that_was_set_aside_outlasts_a_page_that_has_none(client):
    tab = opened(client, model="lpa", b="8").open("experiment", {"model": "lpa", "b": "8"})
    assert menu_link(tab.open("data", {"model": "lpa", "b": "8"}), "") == "./?model=lpa&b=8"
