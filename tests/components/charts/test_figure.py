"""The parts that figures are made of."""

import numpy as np
import pytest

from tribolium_lab.components.charts.figure import axis_range


@pytest.mark.parametrize("gap", [3, np.nan, np.inf, -np.inf])
def test_an_axis_holds_the_finite_values(gap):
    values = [[2, gap], np.array([[5.0]])]
    assert axis_range(values, pad=0) == [2, 5]
    assert axis_range(values, pad=0, zero=True) == [0, 5]


@pytest.mark.parametrize("values", [[], [[]], [[np.nan]], [[np.inf]]])
def test_an_axis_without_values_is_not_empty(values):
    assert axis_range(values, pad=0) == [0, 1]
