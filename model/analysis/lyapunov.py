"""The largest Lyapunov exponent: how fast nearby runs part (> 0) or close up (< 0), a step."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache, reduce
from operator import add, sub

import numpy as np

from ..core import engine
from ..core.arithmetic import Array, Number
from ..core.batch import Batch
from ..core.tangents import with_tangent
from .spectral_radius import spectral_radius
from .transient import inverse_scales, scale_rows

FLOOR = -30.0
"""Stands for minus infinity, where a cycle wipes out every small difference."""
_GAP = 1e-7
_SIZE_RANGE = 100.0
"""Within this factor of its first size, a run's gap is measured against that size."""
_FAINT, _SHIFT = np.log(1e-7), 1e-8
_RESET_EVERY = 8
_WARM_UP_STEPS = 64
_BLOCKS = 8


def product_growth(matrices: Array) -> Array:
    """log(spectral radius of the product) / k, for k matrices along the first axis.

    Multiplies neighbours in pairs and rescales as it goes, so long products cannot overflow.
    """
    length = len(matrices)
    log_scale = np.zeros(matrices.shape[1:-2])
    with np.errstate(all="ignore"):
        while len(matrices) > 2:
            paired = len(matrices) // 2 * 2
            products = matrices[1:paired:2] @ matrices[:paired:2]
            sizes = np.sqrt(np.einsum("...ij,...ij->...", products, products)) + 1e-300
            log_scale += np.log(sizes).sum(axis=0)
            matrices = np.concatenate([products / sizes[..., None, None], matrices[paired:]])
        product = reduce(np.matmul, matrices[::-1])
        growth = (log_scale + np.log(spectral_radius(product))) / length
    return np.asarray(np.maximum(growth, FLOOR))


def _cycle_growth(batch: Batch, orbit: Array, period: Array) -> Array:
    jacobians = batch.jacobian(orbit)
    jacobians[np.arange(len(orbit))[:, None] >= period] = np.eye(orbit.shape[1])
    return np.asarray(product_growth(jacobians) * (len(orbit) / period))


def cycle_exponent(batch: Batch, orbit: Array, period: Array) -> Array:
    """Exact, from the product of the Jacobians around each run's cycle.

    `orbit` is shaped (steps, variables, runs), and is as long as the longest period. The exponent
    is minus infinity for a superstable cycle: one whose multiplier cannot be told from zero, since
    it is tiny, and a shift of the cycle by one part in 10⁸ changes it by half or more.
    """
    exponent = _cycle_growth(batch, orbit, period)
    runs = np.flatnonzero(exponent * period < _FAINT)
    if runs.size:
        counts, shifted = batch.model.counts, orbit[: period[runs].max(), :, runs]
        shifted[:, counts] += _SHIFT * np.abs(shifted[:, counts]).max(axis=0)
        change = _cycle_growth(batch.take(runs), shifted, period[runs]) - exponent[runs]
        exponent[runs[np.abs(change) * period[runs] > np.log(1.5)]] = -np.inf
    return np.where(exponent <= FLOOR, -np.inf, exponent)


@dataclass(frozen=True)
class OrbitBlocks:
    """Summaries of consecutive blocks of each run's orbit. Blocks lie along the first axis."""

    exponent: Array
    mean: Array
    low: Array
    high: Array
    closest: Array
    """The nearest approach to the state from which the run was followed, relative to its size."""
    closest_in_warm_up: Array
    last_state: Array


@lru_cache(32)
def _benettin_program(
    model: engine.Program, rows: tuple[int | None, ...], is_signed: bool
) -> engine.Program:
    """Its variables are six states, which `_split` names, the inverse scales, and two numbers.

    For signed variables, the twin's place is taken by an exact tangent.
    """
    n, step = model.dimension, engine.as_step(model)

    def relative(gaps: Iterable[Number], inverse: list[Number]) -> list[Number]:
        return [x if i is None else x * inverse[i] for i, x in zip(rows, gaps, strict=True)]

    def step_both(*values: Number) -> tuple[Number, ...]:
        state, twin, origin, total, low, high, (*inverse, closest, log_stretch) = _split(values, n)
        both = with_tangent(model)(*state, *twin) if is_signed else (*step(*state), *step(*twin))
        state = both[:n]
        distance = reduce(np.maximum, map(abs, relative(map(sub, state, origin), inverse)))
        return (
            *both, *origin,
            *map(add, total, state), *map(np.minimum, low, state), *map(np.maximum, high, state),
            *inverse, np.minimum(closest, distance), log_stretch,
        )  # fmt: skip

    def reset_gap(*values: Number) -> tuple[Number, ...]:
        state, twin, *_, (*inverse, _, log_stretch) = _split(values, n)
        # In a deep trough the gap must shrink with the run, or it would swamp it.
        sizes = (abs(x) * inverse[i] for i, x in zip(rows, state, strict=True) if i is not None)
        size = reduce(add, sizes)
        size = size + (size == 0.0)
        zoom = 1.0 / np.minimum(np.maximum(size * (1 / _SIZE_RANGE), 1.0), size * _SIZE_RANGE)
        gaps = twin if is_signed else list(map(sub, twin, state))
        squares = [gap * gap for gap in relative(gaps, [x * zoom for x in inverse])]
        stretch = np.sqrt(reduce(add, squares)) * (1 / _GAP) + 1e-100
        shrink = 1.0 / stretch
        gaps = [gap * shrink for gap in gaps]
        twin = gaps if is_signed else map(add, state, gaps)
        return *state, *twin, *values[2 * n : -1], log_stretch + np.log(stretch)

    return engine.trace_around(step_both, 6 * n + (n if is_signed else 1) + 2, reset_gap)


def _split(values: Number, n: int) -> list[Number]:
    """The run, its twin, its origin, and its running total, lowest and highest; then the rest."""
    return [*(values[i * n : (i + 1) * n] for i in range(6)), values[6 * n :]]


def follow_in_blocks(batch: Batch, state: Array, steps: int) -> OrbitBlocks:
    """Follows each run for about `steps`, after a warm-up in which its twin's gap finds its direction.

    The exponent is by the method of Benettin, Galgani and Strelcyn (1976): a twin runs a small gap
    away, the gap is reset every few steps, and the logs of its growth are averaged.
    """
    n, rounds = len(state), max(2, round(steps / (_BLOCKS * _RESET_EVERY)))
    inverse = inverse_scales(batch, state)
    values = np.empty((6 * n + len(inverse) + 2, batch.size))
    with np.errstate(all="ignore"):
        values[:n] = values[2 * n : 3 * n] = state
        gap = _GAP * batch.scale(state) * batch.moving
        # Unequal parts, or variables that move in step would never be tried apart.
        values[n : 2 * n] = (
            gap / np.arange(1, n + 1)[:, None] if batch.model.is_signed else state + gap
        )
        values[6 * n : -2] = inverse
    program = _benettin_program(batch.tape.program, scale_rows(batch), batch.model.is_signed)
    tape = batch.tape.with_program(program)
    summaries = np.r_[3 * n : 6 * n, -2, -1]
    blank = np.repeat([0, np.inf, -np.inf, np.inf, 0], [n, n, n, 1, 1])[:, None]
    blocks = np.empty((1 + _BLOCKS, len(summaries), batch.size))
    for block, length in zip(
        blocks, [_WARM_UP_STEPS // _RESET_EVERY] + [rounds] * _BLOCKS, strict=True
    ):
        values[summaries] = blank
        values = engine.run(tape, values, rounds=length, stride=_RESET_EVERY)[0]
        block[...] = values[summaries]
    total, low, high = (blocks[1:, i * n : (i + 1) * n] for i in range(3))
    closest, log_stretch, block_steps = blocks[:, -2], blocks[1:, -1], rounds * _RESET_EVERY
    return OrbitBlocks(
        log_stretch / block_steps,
        total / block_steps,
        low,
        high,
        closest[1:],
        closest[0],
        values[:n],
    )


def nearby_runs(batch: Batch, gap: float, steps: int) -> Array:
    """One run, and another whose counts start larger by the fraction `gap`; cut short of overflow."""
    start = np.tile(batch.start(), 2)
    start[batch.model.counts, 1] *= 1 + gap
    if batch.model.is_signed and not start.any():  # No fraction of zero would part them.
        start[:, 1] = gap
    states = batch.take(np.zeros(2, int)).record(start, steps)
    return states[: np.cumprod((np.abs(states) < 1e100).all(axis=(1, 2))).sum()]
