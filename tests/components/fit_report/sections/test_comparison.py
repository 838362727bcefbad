"""What is said of a comparison of treatments."""

import re
from dataclasses import replace

import pytest

from tests.components.fit_report.censuses import adults, final_section
from tests.support.simulated import World, simulated, study, without
from tribolium_lab.components.fit_report.sections import (
    comparison,
)
from tribolium_lab.data.census import Census


@pytest.mark.parametrize(("hidden", "rate"), [("", "mu_a"), ("LP", "mu")])
def test_a_comparison_names_its_reference_and_its_verdict(hidden, rate):
    both = {"fed": simulated(1, "sqrt"), "": simulated(2, "sqrt", mu_a=0.4)}
    cultures = [
        replace(c, treatment=k) for k, group in both.items() for c in without(group, hidden)
    ]
    section = final_section(
        comparison, Census(tuple(cultures), True), compare=(rate,), scale="sqrt"
    )
    [row] = section.files["differences"].to_dict("records")
    assert (row["Treatment"], row["Minus"]) == ("(no treatment)", "fed")
    assert 0 < row["From"] < row["Difference"] < row["To"]
    assert section.summary["comparison"]["differences"][rate][""]["interval"] == [
        row["From"],
        row["To"],
    ]
    assert "simulated counts give evidence that the treatments differ" in section.sentence
    assert "with p < 0.001" in section.sentence
    assert "on 1 and 6 degrees of freedom" in section.detail
    assert (section.warnings, "An F test" in section.method) == ((), True)
    assert " to " in section.tables["differences"].loc[0, "Difference (95% interval)"]
    assert not re.search(
        r"mu_|nan\b", " ".join([section.sentence, *section.cautions, section.method])
    )
    assert set(section.tables) == set(comparison.TABLES)


def test_identical_treatments_give_no_evidence():
    cultures = [replace(c, treatment=name) for name in "xy" for c in adults().cultures]
    census = Census(tuple(cultures), unit="generations")
    sentence = final_section(comparison, census, compare=("c",)).sentence
    assert sentence.startswith("These counts give no clear evidence that the treatments differ")


@pytest.mark.parametrize(("c_el", "disagrees"), [(0.1, True), (0.02, False)])
def test_a_difference_whose_interval_includes_zero_is_explained(c_el, disagrees):
    cultures = study(1, World(bottle_spread=0.15, whole=True), c_el=c_el)
    section = final_section(comparison, Census(tuple(cultures), True), compare=("c_el",))
    [row] = section.files["differences"].to_dict("records")
    assert section.summary["comparison"]["p_value"] < 0.05
    assert (row["From"] < 0 < row["To"]) == disagrees
    assert any("includes zero" in caution for caution in section.cautions) == disagrees


def two_treatments(count, **rates):
    both = {"x": simulated(1, cultures=count), "y": simulated(2, cultures=count, **rates)}
    return Census(tuple(replace(c, treatment=k) for k, group in both.items() for c in group))


def test_unreplicated_treatments_are_only_bottles():
    section = final_section(comparison, two_treatments(1, mu_a=0.4), compare=("mu_a",))
    result = section.summary["comparison"]
    assert "these bottles only" in section.warnings[0]
    assert "treatments differ" not in section.sentence
    assert (result["p_value"], result["f_test"]) == (result["model_p_value"], None)
    assert "F test" not in section.method


def test_a_difference_in_disguise_names_the_other_rate():
    census = two_treatments(4, b=5)
    section = final_section(comparison, census, compare=("c_ea",))
    assert "b" in section.summary["comparison"]["rivals"]
    assert "but not necessarily in" in section.sentence
    assert "(b)" in section.cautions[0]
    plain = final_section(comparison, two_treatments(4, mu_a=0.4), compare=("mu_a",))
    assert "another rate" not in plain.sentence


def test_a_rate_that_few_cultures_bear_on_is_named():
    cultures = two_treatments(4).cultures
    imposed = [c if i % 4 == 0 else replace(c, c_pa=0.018) for i, c in enumerate(cultures)]
    section = final_section(comparison, Census(tuple(imposed)), compare=("b", "c_pa"))
    [caution] = [text for text in section.cautions if "these bottles only" in text]
    assert ("eat pupae" in caution, "Larvae per adult" in caution) == (True, False)


def test_each_treatment_is_drawn_with_its_interval_and_its_name_stays_text():
    groups = {"<b>x</b>": adults(seed=1), "y": adults(seed=2)}
    cultures = [replace(c, treatment=k) for k, group in groups.items() for c in group.cultures]
    section = final_section(comparison, Census(tuple(cultures), unit="generations"), compare=("c",))
    figure, table = section.charts["treatments"], section.files["by-treatment"]
    x, bars = figure.data[0]["x"], figure.data[0]["error_x"]
    drawn = {"Estimate": x, "From": x - bars["arrayminus"], "To": x + bars["array"]}
    for column, values in drawn.items():
        assert values.tolist() == pytest.approx(table[column].tolist(), 1e-5)
    assert figure.layout["yaxis"]["ticktext"] == ["&lt;b&gt;x&lt;/b&gt;", "y"]
    assert section.tables["by-treatment"]["Rate"].tolist() == ["Crowding (c)", ""]


def test_an_imposed_rate_has_its_symbol_for_readers_and_its_name_for_programs():
    cultures = [
        replace(c, treatment=f"c_pa {rate}", c_pa=rate)
        for seed, rate in enumerate((0.05, 0.1))
        for c in adults(seed=seed).cultures
    ]
    census = Census(tuple(cultures), True, "generations", "generations")
    section = final_section(comparison, census, compare=("b",), model="ricker")
    assert section.tables["by-treatment"]["Treatment"].tolist() == ["cₚₐ 0.05", "cₚₐ 0.1"]
    assert section.tables["differences"]["Minus"].tolist() == ["cₚₐ 0.05"]
    assert section.charts["treatments"].layout["yaxis"]["ticktext"] == ["cₚₐ 0.05", "cₚₐ 0.1"]
    assert section.files["by-treatment"]["Treatment"].tolist() == ["c_pa 0.05", "c_pa 0.1"]
    assert list(section.summary["comparison"]["estimates"]["b"]) == ["c_pa 0.05", "c_pa 0.1"]
