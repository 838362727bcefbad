"""Against printed tables, sums worked by hand, and simulated white noise."""

import numpy as np
from pytest import approx

from tribolium_lab.model.fitting import diagnostics


def test_a_qq_plot_of_five_uses_the_deciles_of_the_normal_table():
    quantiles, residuals = diagnostics.normal_qq(np.array([3, np.nan, -1, 0, 9, 2]), np.arange(5))
    assert quantiles == approx([-1.2816, -0.5244, 0, 0.5244, 1.2816], abs=1e-4)
    assert residuals.tolist() == [-1, 0, 2, 3, 9]


def test_sums_worked_by_hand():
    assert diagnostics.share_beyond(np.array([[-2.5, 2], [np.nan, 0], [3, np.nan]]), 2) == 0.5
    assert diagnostics.correlation_matrix(np.array([[4, -3], [-3, 9]])).tolist() == [
        [1, -0.5],
        [-0.5, 1],
    ]


def test_only_the_first_two_lags_are_tested():
    assert diagnostics.autocorrelation_limit(100) == approx(0.196, abs=1e-5)
    assert not diagnostics.is_autocorrelated(np.array([0.29, -0.29, 0.9]), 100)
    assert diagnostics.is_autocorrelated(np.array([0, -0.3]), 100)


def test_white_noise_seldom_raises_the_alarm_and_a_moving_average_nearly_always():
    def alarm_rate(series):
        lagged = [(series[:, k:] * series[:, :-k]).sum(axis=1) for k in (1, 2)]
        rows = (lagged / (series**2).sum(axis=1)).T
        return np.mean([diagnostics.is_autocorrelated(row, series.shape[1]) for row in rows])

    noise = np.random.default_rng(1).standard_normal((4000, 101))
    assert 0.001 < alarm_rate(noise) < 0.01
    assert alarm_rate(noise[:, 1:] + noise[:, :-1]) > 0.95
