"""A model's parameters as the vector that is searched, θ. A batch of them has one a row."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np
from propcache.api import cached_property

from ..core.arithmetic import Array

VARIANCE_BOUNDS = (1e-8, 1e10)


@dataclass(frozen=True)
class Coordinate:
    name: str
    bounds: tuple[float, float]
    typical: float = 1.0
    """The size of a change that matters."""
    shift: float | None = None
    """If given, θ holds log(value + shift)."""
    is_noise: bool = False
    stage: int | None = None
    """For a variance, the stage that has it."""

    @property
    def is_probability(self) -> bool:
        return self.name.startswith("mu")


@dataclass(frozen=True, eq=False)
class Parameters:
    """A coordinate has one slot in θ; or, if it differs between groups, one for each, in a row."""

    coordinates: tuple[Coordinate, ...]
    groups: Mapping[str, Array] = field(default_factory=dict)
    """For such a coordinate, the group of each culture, from 0."""

    @cached_property
    def owners(self) -> Array:
        """Each slot's coordinate, by its place."""
        sizes = [np.max(self.groups.get(c.name, 0)) + 1 for c in self.coordinates]
        return np.repeat(np.arange(len(sizes)), sizes)

    @cached_property
    def first_slots(self) -> Array:
        return np.flatnonzero(np.diff(self.owners, prepend=-1))

    @cached_property
    def slots(self) -> list[Coordinate]:
        return [self.coordinates[i] for i in self.owners]

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(slot.name for slot in self.slots)

    def slots_of(self, name: str) -> list[int]:
        return [i for i, other in enumerate(self.names) if other == name]

    def among(self, names: Collection[str]) -> Array:
        """Which coordinates have one of these names."""
        return np.array([coordinate.name in names for coordinate in self.coordinates])

    def columns(self, cultures: Array) -> Array:
        """The slot of each coordinate in each of these cultures, shaped (cultures, coordinates)."""
        columns = np.tile(self.first_slots, (len(cultures), 1))
        for i, coordinate in enumerate(self.coordinates):
            if coordinate.name in self.groups:
                columns[:, i] += self.groups[coordinate.name][cultures]
        return columns

    @cached_property
    def is_log(self) -> Array:
        return np.array([slot.shift is not None for slot in self.slots])

    @cached_property
    def is_noise(self) -> Array:
        return np.array([slot.is_noise for slot in self.slots])

    @cached_property
    def is_variance(self) -> Array:
        return np.array([slot.stage is not None for slot in self.slots])

    @cached_property
    def _shifts(self) -> Array:
        return np.array([slot.shift or 0.0 for slot in self.slots])

    @cached_property
    def typical(self) -> Array:
        return np.array([slot.typical for slot in self.slots])

    @cached_property
    def _bounds(self) -> Array:
        return np.array([slot.bounds for slot in self.slots], float).T

    @cached_property
    def limits(self) -> Array:
        """Of θ, shaped (2, slots)."""
        return self._packed(self._bounds)

    def at_artificial_limit(self, theta: Array) -> Array:
        """Zero crowding, or a probability of 0 or 1, is nature's limit; the others are ours."""
        low, high = self.limits
        above = (theta > high - 1e-6) & [not slot.is_probability for slot in self.slots]
        below = (theta < low + 1e-6) & [slot.shift == 0 for slot in self.slots]
        return np.asarray((above | below) & ~self.is_noise)

    def _packed(self, values: Array) -> Array:
        return np.where(self.is_log, np.log(np.maximum(values + self._shifts, 1e-300)), values)

    def vector(self, values: Mapping[str, float]) -> Array:
        return self._packed(np.array([values.get(name, 0.0) for name in self.names]))

    def natural(self, theta: Array) -> Array:
        values = np.where(self.is_log, np.exp(theta * self.is_log) - self._shifts, theta)
        (low, high), (least, most) = self.limits, self._bounds
        np.copyto(values, least, where=theta == low)
        np.copyto(values, most, where=theta == high)
        return values

    def slopes(self, theta: Array) -> Array:
        """Of each natural value in its own slot of θ."""
        return np.asarray(np.exp(theta * self.is_log))

    def values(self, theta: Array, cultures: Array) -> dict[str, Array]:
        """By name, with a last axis for these cultures; of length 1 where they share a value."""
        natural = self.natural(theta)
        return {
            c.name: natural[..., slot + self.groups[c.name][cultures]]
            if c.name in self.groups
            else natural[..., slot : slot + 1]
            for c, slot in zip(self.coordinates, self.first_slots.tolist(), strict=True)
        }

    def nudges(self, theta: Array) -> Array:
        """A step for each coordinate's finite difference, shaped (rows, coordinates)."""
        sizes = 1e-7 * np.where(self.is_variance, 10 * theta, self.typical)
        too_far = np.logical_or.reduceat(theta + sizes > self.limits[1], self.first_slots, axis=1)
        return np.asarray(np.where(too_far, -1, 1) * sizes[:, self.first_slots])
