"""A scenario's equilibrium and its eigenvalues."""

import numpy as np
import pandas as pd

from ...model.analysis.stability import Equilibria, equilibria
from ...model.arithmetic import Array
from ...model.runs import single
from ...model.scenarios import Scenario


def free_eigenvalues(scenario: Scenario, found: Equilibria) -> Array:
    """Without the zero that stands for each variable that cannot change."""
    return np.asarray(found.eigenvalues[0, : int(single(scenario).moving.sum())])


def equilibrium_table(scenario: Scenario) -> pd.DataFrame:
    found = equilibria(single(scenario))
    rows = [
        [v.label, x, None, None]
        for v, x in zip(scenario.model.variables, found.state[:, 0], strict=True)
    ]
    rows += [
        [f"Eigenvalue {i + 1}", z.real, z.imag, abs(z)]
        for i, z in enumerate(free_eigenvalues(scenario, found))
    ]
    return pd.DataFrame(rows, columns=["At equilibrium", "Value", "Imaginary part", "Modulus"])
