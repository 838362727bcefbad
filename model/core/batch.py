"""Many runs of one map, advanced together. States are shaped (variables, runs).

A model's hidden variables count among them here.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
from propcache.api import cached_property

from . import engine
from .arithmetic import ARRAYS, Array, Number, Values
from .definition import Model, Step
from .tangents import tangent_program

CACHE_SIZED = 4096
"""Runs in a batch: a step's working arrays then stay in a core's own cache."""
_WORTH_A_CALL = 256  # Fewer runs than this are stepped side by side with their copies.


@dataclass(frozen=True)
class Batch:
    model: Model
    values: Values
    """Each parameter is a float, or an array with a value for each run."""
    size: int = 1
    origin: tuple[float, ...] = ()
    """Where every run starts, if the parameters cannot say."""

    @classmethod
    def varying(cls, model: Model, values: Values, /, **columns: Array) -> "Batch":
        return cls(model, {**values, **columns}, len(next(iter(columns.values()))))

    def take(self, runs: Array) -> "Batch":
        values = {k: v[runs] if isinstance(v, np.ndarray) else v for k, v in self.values.items()}
        part = Batch(self.model, values, len(runs), self.origin)
        if "tape" in vars(self):  # Quicker than tracing it again.
            vars(part)["tape"] = self.tape.take(runs)
        return part

    def parts(self, size: int = CACHE_SIZED) -> Iterator[tuple[Array, "Batch"]]:
        for first in range(0, self.size, size):
            runs = np.arange(first, min(first + size, self.size))
            yield runs, self.take(runs)

    @cached_property
    def step(self) -> Step:
        assert self.model.rule
        # NumPy would otherwise convert each plain float afresh at every step.
        return self.model.rule({k: np.asarray(v) for k, v in self.values.items()}, ARRAYS)

    @cached_property
    def tape(self) -> engine.Tape:
        assert self.model.rule
        values = {
            k: v if isinstance(v, np.ndarray) else np.float64(v) for k, v in self.values.items()
        }
        with np.errstate(all="ignore"):
            step = self.model.rule(values, engine.TRACED)
        return engine.trace(step, (self.model.dimension, self.size))

    def stack(self, rows: Iterable[Number]) -> Array:
        """One float or array for each variable, as a state."""
        state = np.empty((self.model.dimension, self.size))
        for i, row in enumerate(rows):
            state[i] = row
        return state

    def start(self) -> Array:
        if self.origin:
            return self.stack(self.origin)
        if self.model.start:
            return self.stack(self.model.start(self.values))
        return self.stack(self.values[f"{name}0"] for name in self.model.names)

    @cached_property
    def moving(self) -> Array:
        """1 for each variable of each run that can change, otherwise 0."""
        if self.model.moving is None:
            return np.ones((self.model.dimension, self.size))
        return self.stack(self.model.moving(self.values))

    def total(self, states: Array) -> Array:
        """The whole population, or the sum of magnitudes, for states shaped (..., variables, runs)."""
        return np.asarray(np.add.reduce(np.abs(states.take(self.model.counts, -2)), -2))

    def scale(self, state: Array) -> Array:
        """What a difference is measured against: the whole population, or 1 for a frequency.

        A signed variable has its own magnitude, and near zero a small share of its start's.
        """
        total = self.total(state)
        if self.model.is_signed:
            start = np.abs(self.start())
            usual = np.where(start > 0, np.minimum(start, total), total)
            return np.asarray(np.abs(state) + 1e-4 * usual + 1e-300)
        scale = np.ones_like(state)
        scale[self.model.counts] = total + 1e-300
        return scale

    def advance(self, state: Array, steps: int) -> Array:
        """The state after so many steps. A run that overflows is not finite."""
        return engine.run(self.tape, state, stride=steps)[0]

    def record(self, state: Array, steps: int, variable: int | None = None) -> Array:
        """The given state and those that follow, shaped (steps + 1, variables, runs); or one variable."""
        if variable is None:
            return engine.run(self.tape, state, rounds=steps, kept=range(len(state)))[1]
        return engine.run(self.tape, state, rounds=steps, kept=range(variable, variable + 1))[1][
            :, 0
        ]

    def _images(self, states: Array) -> Array:
        """One step from states shaped (variables, ..., runs)."""
        copies = states.reshape(len(states), -1, self.size)
        if self.size >= _WORTH_A_CALL:
            images = [self.advance(copies[:, i], 1) for i in range(copies.shape[1])]
            return np.stack(images, axis=1).reshape(states.shape)
        tape = self.tape.take(np.arange(states[0].size) % self.size)
        return engine.run(tape, states.reshape(len(states), -1))[0].reshape(states.shape)

    def _exact_jacobian(self, states: Array) -> Array:
        count = states.shape[-2]
        both = np.empty((2 * count, count, *states.shape[:-2], self.size))
        both[:count] = np.moveaxis(states, -2, 0)[:, None]
        both[count:] = np.eye(count).reshape(count, count, *[1] * (states.ndim - 1))
        tape = self.tape.take(np.arange(both[0].size) % self.size)
        images = engine.run(
            tape.with_program(tangent_program(tape.program)), both.reshape(2 * count, -1)
        )[0]
        return np.moveaxis(images.reshape(both.shape)[count:], (0, 1), (-2, -1))

    def jacobian(self, states: Array) -> Array:
        """(..., variables, runs) -> (..., runs, variables, variables).

        By central differences, which step over a population's corners; exact for signed variables.
        """
        if self.model.is_signed:
            return self._exact_jacobian(states)
        count = states.shape[-2]
        lead = range(states.ndim - 2)
        x = states.transpose(-2, *lead, -1)
        nudge = 1e-5 * (np.abs(x) + 1e-2)
        signs = _both_ways(count).reshape(count, -1, *[1] * (x.ndim - 1))
        nudged, widths = x[:, None] + signs * nudge[:, None], 2 * nudge
        # A step clips a frequency, which would halve a slope taken across 0 or 1. Genotype shares
        # bound one another, and are not clipped.
        if self.model.has_allele and not self.model.hidden:
            u = self.model.names.index("u")
            nudged[u] = ARRAYS.clip(nudged[u], 0.0, 1.0)
            widths[u] = nudged[u, u] - nudged[u, count + u]
        with np.errstate(all="ignore"):
            images = self._images(nudged)
            slopes = (images[:, :count] - images[:, count:]) / widths
        free = self.moving.T
        slopes = slopes.transpose(*range(2, slopes.ndim), 0, 1)
        return np.asarray(slopes * (free[:, None] * free[:, :, None]))


@cache
def _both_ways(count: int) -> Array:
    return np.hstack([np.eye(count), -np.eye(count)])
