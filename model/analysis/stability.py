"""The equilibrium, its eigenvalues, and where along a parameter it changes its stability."""

from dataclasses import dataclass

import numpy as np

from ..core.arithmetic import Array
from ..core.batch import Batch
from ..core.definition import Model
from ..core.runs import batch_of_one
from ..core.scenarios import Scenario
from .newton import find_equilibrium

_OUTSIDE = 1 + 1e-8  # Past the error of the Jacobian's differences.
_REFINEMENTS, _GRID_POINTS = 4, 25


@dataclass(frozen=True)
class Equilibria:
    state: Array
    """Shaped (variables, runs); NaN where there is none."""
    eigenvalues: Array
    """Shaped (runs, the model's dimension), largest modulus first."""

    @classmethod
    def unknown(cls, model: Model, runs: int) -> "Equilibria":
        state = np.full((len(model.variables), runs), np.nan)
        return cls(state, np.full((runs, model.dimension), np.nan, complex))

    @property
    def modulus(self) -> Array:
        return np.asarray(np.abs(self.eigenvalues[:, 0]))

    @property
    def stable(self) -> Array:
        return self.modulus < 1

    @property
    def unstable_directions(self) -> Array:
        """-1 where there is no equilibrium."""
        return np.where(
            np.isnan(self.modulus), -1, (np.abs(self.eigenvalues) > _OUTSIDE).sum(axis=1)
        )

    def character(self, model: Model) -> Array:
        """Changes at a bifurcation, even where a search then follows the branch that is stable."""
        zeros = 0 if model.equilibrium else (self.state == 0).sum(axis=0)
        return np.asarray((len(self.state) + 1) * self.unstable_directions + zeros)


@dataclass(frozen=True)
class Bifurcation:
    value: float
    name: str
    state: Array


def equilibria(batch: Batch, *, rough: bool = False) -> Equilibria:
    """The model's own equilibrium, or else one found numerically, and the eigenvalues there."""
    with np.errstate(all="ignore"):
        if formula := batch.model.equilibrium:
            state = batch.stack(formula({k: np.asarray(v) for k, v in batch.values.items()}))
        else:
            state = find_equilibrium(batch, rough=rough)
        jacobians = batch.jacobian(state)
    exists = np.isfinite(jacobians).all(axis=(1, 2)) & np.isfinite(state).all(axis=0)
    eigenvalues = np.full(state.T.shape, np.nan, complex)
    eigenvalues[exists] = np.linalg.eigvals(jacobians[exists])
    order = np.argsort(-np.abs(eigenvalues), axis=1)
    seen = np.where(exists, state[: len(batch.model.variables)], np.nan)
    return Equilibria(seen, np.take_along_axis(eigenvalues, order, axis=1))


def free_eigenvalues(scenario: Scenario, equilibrium: Equilibria) -> Array:
    """Without the zero that stands for each variable that cannot change."""
    return np.asarray(equilibrium.eigenvalues[0, : int(batch_of_one(scenario).moving.sum())])


def along(scenario: Scenario, name: str, values: Array, *, rough: bool = False) -> Equilibria:
    return equilibria(Batch.varying(scenario.model, scenario.values, **{name: values}), rough=rough)


def _named(
    model: Model, value: float, branch: Equilibria, i: int, size: Array
) -> Bifurcation | None:
    """The crossing between runs i and i + 1, by its critical eigenvalue.

    `size` is each variable's usual magnitude along the branch.
    """
    is_signed = model.is_signed
    ends_here = np.isnan(branch.modulus[i : i + 2]).any()
    if is_signed:  # The search may have gone over to another equilibrium.
        jumps = (np.abs(branch.state[:, i + 1] - branch.state[:, i]) > 0.02 * size).any()
        misses = np.abs(np.abs(branch.eigenvalues[i : i + 2]) - 1).min(axis=1)
        # If both are on the edge of stability, they exchange it, and neither ends.
        ends_here |= jumps and not (misses < 1e-6).all()
        i += int(np.nan_to_num(misses, nan=np.inf).argmin())
    else:
        i += int(np.isnan(branch.modulus[i]))
    critical = branch.eigenvalues[i, np.abs(np.abs(branch.eigenvalues[i]) - 1).argmin()]
    total = np.abs(branch.state[model.counts, i]).sum() / (size.sum() if is_signed else 1)
    if not abs(abs(critical) - 1) < 2e-3 or total > (1e3 if is_signed else 1e7):
        return None  # A jump, or an escape to infinity.
    if abs(critical.imag) > 1e-4:
        kind = "Neimark–Sacker"
    elif critical.real < 0:
        kind = "period doubling"
    elif ends_here and (is_signed or total > 1e-2):
        kind = "fold"
    else:
        kind = "transcritical or pitchfork" if is_signed else "transcritical"
    return Bifurcation(value, kind, branch.state[:, i])


def bifurcations(scenario: Scenario, name: str, values: Array) -> list[Bifurcation]:
    """Where an eigenvalue crosses the unit circle between neighbouring values.

    Each bracket is narrowed on ever finer grids, all in one batch.
    """
    branch = along(scenario, name, values)
    crossings = np.flatnonzero(np.diff(branch.character(scenario.model)))[:12]
    if not crossings.size:
        return []
    magnitudes = np.abs(branch.state[:, branch.state.any(axis=0) & np.isfinite(branch.modulus)])
    grid, size = values, np.median(magnitudes, axis=1) if magnitudes.size else np.ones(1)
    for _ in range(_REFINEMENTS):
        grid = np.linspace(grid[crossings], grid[crossings + 1], _GRID_POINTS, axis=1).ravel()
        branch = along(scenario, name, grid)
        changes = np.diff(branch.character(scenario.model).reshape(-1, _GRID_POINTS)) != 0
        crossings = changes.argmax(axis=1) + _GRID_POINTS * np.arange(len(changes))
    points = [
        _named(scenario.model, float(grid[i : i + 2].mean()), branch, i, size) for i in crossings
    ]
    # At the very end of a parameter's range the model degenerates, which is no bifurcation.
    low, high = scenario.model.parameter[name].valid
    margin = 1e-5 * (values[-1] - values[0])
    inside = [point for point in points if point and low + margin < point.value < high - margin]
    # One that falls on a value of the grid is met from both sides.
    return [
        point
        for before, point in zip([None, *inside], inside, strict=False)
        if not (before and before.name == point.name and point.value - before.value < margin)
    ]
