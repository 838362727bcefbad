"""The curves through the genotypes' rates."""

import numpy as np
import pytest

from tribolium_lab.model import scenario
from tribolium_lab.model.maps.evolutionary_lpa import RATES
from tribolium_lab.model.maps.genotypes import rates_at


@pytest.mark.parametrize("v", [0.3, np.linspace(0, 1, 3), np.linspace(0, 1, 12).reshape(3, 4)])
@pytest.mark.parametrize("deaths", [(0.2, 0.3, 0.5), (0.9, 0.01, 0.02), (0, 0.5, 1)])
def test_rates_lie_on_the_clipped_parabola_through_the_genotypes(v, deaths):
    values = {**scenario().values, **dict(zip(RATES[-1].names, deaths, strict=True))}
    for rate, found in zip(RATES, rates_at(RATES, values, v), strict=True):
        parabola = np.polyfit([0, 0.5, 1], rate.at_genotypes(values), 2)
        expected = np.clip(np.polyval(parabola, v), 0, rate.ceiling)
        assert found == pytest.approx(expected, abs=1e-12)
