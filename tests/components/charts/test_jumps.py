"""Lines through a run that events disturb."""

from operator import itemgetter

import numpy as np
import pytest

from tribolium_lab.components.charts.jumps import path, phase_path, with_jumps
from tribolium_lab.model import scenario, simulate


def test_series_share_their_times_and_rounding_is_no_jump():
    counted = np.array([[1.0, 2, 3], [4, 5, 6]])
    after = np.array([[1 + 1e-15, 2, 0], [4, 7, 6]])
    time, values = with_jumps(np.array([0.0, 2, 4]), counted, after)
    assert time.tolist() == [0, 2, 2, 4, 4]
    assert values.tolist() == [[1, 2, 2, 3, 0], [4, 5, 7, 6, 6]]


@pytest.mark.parametrize("model", ["lpa", "leslie", "mendelian_lpa"])
def test_a_name_and_a_function_give_the_same_line(model):
    run = simulate(scenario(model=model, events="20:A:add:9,12:A:times:0.5,14:L:add:3"))
    for name in run.scenario.model.names:
        np.testing.assert_array_equal(path(run, name), path(run, itemgetter(name)))
    time, _ = path(run, "A")
    assert time[1:][np.diff(time) == 0].tolist() == [12, 20]


@pytest.mark.parametrize("count", [1, 7, 8, 400])
def test_a_path_through_two_variables_turns_where_either_jumps(count):
    run = simulate(scenario(model="lpa", events="20:A:add:9,12:A:times:0.5,14:L:add:3,16:P:set:0"))
    time, corners = path(run, lambda part: np.array([part["L"], part["A"]]))
    expected = corners[:, time <= run.time[:count][-1]]
    np.testing.assert_array_equal(phase_path(run, "L", "A", count), expected)
