"""The parts that figures are made of."""

import numpy as np
import pytest

from tribolium_lab.components.charts.figure import axis_range, compact


@pytest.mark.parametrize("gap", [3, np.nan, np.inf, -np.inf])
def test_an_axis_holds_the_finite_values(gap):
    values = [[2, gap], np.array([[5.0]])]
    assert axis_range(values, pad=0) == [2, 5]
    assert axis_range(values, pad=0, zero=True) == [0, 5]


@pytest.mark.parametrize("values", [[], [[]], [[np.nan]], [[np.inf]]])
def test_an_axis_without_values_is_not_empty(values):
    assert axis_range(values, pad=0) == [0, 1]


@pytest.mark.parametrize("level", [0.08, -0.3, 1234.567])
def test_an_axis_does_not_magnify_the_rounding_of_a_level_line(level):
    line, start = compact(np.full(50, level)), compact([level])
    assert axis_range([line, start]) == pytest.approx(axis_range([[level]]))


def test_an_axis_magnifies_a_small_difference_in_double_precision():
    assert axis_range([np.array([1, 1 + 1e-8])], pad=0) == [1, 1 + 1e-8]


@pytest.mark.parametrize("dtype", [int, float, np.float32])
@pytest.mark.parametrize("rows", [0, 2, 40])
def test_compact_values_are_contiguous_as_orjson_needs(dtype, rows):
    values = np.arange(3 * rows, dtype=dtype).reshape(rows, 3).T
    assert compact(values).flags.c_contiguous
    np.testing.assert_array_equal(compact(values), values)
