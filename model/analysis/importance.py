"""What elasticities and Sobol indices share: the long-run quantities, replicates, and ranking."""

from dataclasses import dataclass, replace

import numpy as np

from ..core.arithmetic import Array
from ..core.batch import Batch
from ..core.definition import Model
from .attractors import Attractors, Effort, find_attractors
from .transient import Kind

NEGLIGIBLE = 1e-7
"""A quantity, or a variation in one, below this many of its `units` counts as zero."""
APERIODIC = (Kind.LOOP, Kind.CHAOS)
_CLEAR_MARGINS = 2
"""About four standard errors, since among many parameters one in twenty passes a single margin."""
_APART_MARGINS = 1.5


def quantity_labels(model: Model) -> dict[str, str]:
    allele = {"u": "Long-run + allele"} if model.has_allele else {}
    return allele | {
        "mean": f"Mean {model.variables[model.headline].noun}",
        "amplitude": f"Amplitude of {model.variables[0].noun}",
    }


def quantities(model: Model, attractors: Attractors) -> dict[str, Array]:
    """Each run's long-run summaries, by name. Amplitude is the highest value minus the lowest."""
    allele = {"u": attractors.mean[model.names.index("u")]} if model.has_allele else {}
    return allele | {
        "mean": attractors.mean[model.headline],
        "amplitude": attractors.high[0] - attractors.low[0],
    }


def _sizes(attractors: Attractors) -> Array:
    return np.asarray(np.maximum(np.abs(attractors.low), np.abs(attractors.high)))


def units(model: Model, attractors: Attractors) -> dict[str, Array]:
    """What each quantity is small against: 1, or for a variable of unknown scale, its own size."""
    if not model.is_signed:
        return dict.fromkeys(quantities(model, attractors), np.ones(len(attractors.kind)))
    sizes = _sizes(attractors)
    return {"mean": sizes[model.headline], "amplitude": sizes[0]}


def without_remnants(batch: Batch, attractors: Attractors, effort: Effort) -> Attractors:
    """Sets to zero any variable of unknown scale that is tiny and still shrinking."""
    if not batch.model.is_signed:
        return attractors
    sizes = _sizes(attractors)
    is_tiny = (sizes > 0) & (sizes < 1e-5 * (sizes + np.abs(batch.start())).sum(axis=0))
    runs = np.flatnonzero(is_tiny.any(axis=0))
    if not runs.size:
        return attractors
    part = batch.take(runs)
    later = find_attractors(part, effort, part.advance(attractors.state[:, runs], 2048))
    is_tiny[:, runs] &= _sizes(later) < sizes[:, runs] / 2
    mean, low, high = (
        np.where(is_tiny, 0, x) for x in (attractors.mean, attractors.low, attractors.high)
    )
    return replace(attractors, mean=mean, low=low, high=high)


def scattered(batch: Batch, state: Array, span: int, rng: np.random.Generator) -> Array:
    """Each run a random number of steps further on, below `span`, which is a power of two.

    These are new starts on the same attractor, so they cannot lie in another's basin.
    """
    for power in range(span.bit_length() - 1):
        state = np.where(rng.random(batch.size) < 0.5, batch.advance(state, 2**power), state)
    return state


@dataclass(frozen=True)
class Ranking:
    """Indices of estimates, largest in size first."""

    clear: list[int]
    """Those that stand clear of their sampling error."""
    leaders: list[int]
    """The largest of these, and any estimate, clear or not, that may be as large."""


def rank(estimates: Array, margins: Array, clear_by: float = _CLEAR_MARGINS) -> Ranking:
    """`margins` are the half-widths of 95% intervals. NaN is left out."""
    sizes = np.abs(estimates)
    order = [int(i) for i in np.argsort(-sizes) if np.isfinite(sizes[i])]
    clear = [i for i in order if sizes[i] > clear_by * margins[i]]
    if not clear:
        return Ranking([], [])
    may_lead = sizes[clear[0]] - sizes <= _APART_MARGINS * np.hypot(margins, margins[clear[0]])
    return Ranking(clear, [i for i in order if may_lead[i]])
