"""Why a model was chosen, in words."""

import numpy as np
import pytest

from tests.components.fit_report.censuses import adults, staged
from tribolium_lab.components.fit_report.model_choice import choose_model
from tribolium_lab.model.fitting.fit import Plan


@pytest.mark.parametrize(
    ("census", "model", "phrase"),
    [
        (staged(), "lpa", "counted separately, which suits the LPA model"),
        (staged(4), "lpa", "counted separately, which suits the LPA model"),
        (staged(blank=(1, np.nan, 1)), "lpa", "counted separately, which suits the LPA model"),
        (
            staged(blank=(np.nan, np.nan, 1)),
            "single_stage",
            "adults alone cannot separate the LPA model’s rates. The single-stage",
        ),
        (staged(3), "single_stage", "Censuses are 3 weeks apart"),
        (
            adults(),
            "ricker",
            "in generations, while the LPA model moves two weeks at a step. Ricker’s",
        ),
        (adults("months", model="single_stage"), "single_stage", "Time is in months"),
        (adults("months"), "ricker", "chosen by its forecasts: on cultures left out in turn"),
    ],
)
def test_the_model_follows_from_what_was_counted(census, model, phrase):
    chosen = choose_model(census, Plan())
    assert chosen.name == model
    assert phrase in chosen.reason


def test_a_model_that_lacks_a_named_rate_gives_way():
    census = adults("months")
    assert choose_model(census, Plan(compare=("c",))).name == "ricker"
    assert choose_model(census, Plan(held={"mu": 0.5})).name == "single_stage"


def test_the_fit_made_in_choosing_is_returned_only_for_its_own_plan():
    census = adults()
    assert choose_model(census, Plan()).fit.model.name == "ricker"
    assert choose_model(census, Plan(held={"b": 5})).fit is None
