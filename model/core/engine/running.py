"""Chooses the engine, and runs a tape on it."""

import functools
import logging
import os
from collections.abc import Callable

import numpy as np

from ..arithmetic import Array
from . import replayed
from .tracing import Tape

SETTING, ENGINES = "TRIBOLIUM_ENGINE", ("compiled", "numpy")

Engine = Callable[[Tape, Array, int, int, range, Array], Array]
"""(tape, state, rounds, stride, kept, history) -> the last state. It fills a row for each round."""

_log = logging.getLogger(__name__)


@functools.cache
def _engine() -> Engine:
    name = os.environ.get(SETTING, "").strip() or ENGINES[0]
    if name not in ENGINES:
        raise ValueError(f"{SETTING} must be {' or '.join(ENGINES)}, not {name!r}.")
    if name == "numpy":
        return replayed.run
    try:
        from . import compiled

        compiled.check_system()
    except (ImportError, OSError) as error:
        _log.warning("Models cannot be compiled here (%s), so NumPy runs them, more slowly.", error)
        return replayed.run
    return compiled.run


def engine_name() -> str:
    return "numpy" if _engine() is replayed.run else "compiled"


def run(
    tape: Tape, state: Array, *, rounds: int = 1, stride: int = 1, kept: range = range(0)
) -> tuple[Array, Array]:
    """Makes `rounds` rounds of `stride` steps from a state shaped (variables, runs).

    Returns the last state, and the history of the `kept` variables, at the start and after each
    round: shaped (rounds + 1, kept, runs). A run that overflows is not finite.
    """
    state = np.array(state, float, order="C")
    dimension, size = tape.program.dimension, tape.constants.shape[1]
    # Machine code would read and write out of bounds.
    if (
        state.shape != (dimension, size)
        or kept.step != 1
        or not 0 <= kept.start <= kept.stop <= dimension
    ):
        raise ValueError(f"A tape of shape {dimension, size} was given {state.shape} and {kept}.")
    history = np.empty((rounds + 1, len(kept), size))
    history[0] = state[kept.start : kept.stop]
    if not (size and rounds):
        return state, history
    return _engine()(tape, state, rounds, stride, kept, history[1:]), history
