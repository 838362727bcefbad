"""Timing and reporting.

A shared machine's speed drifts. So rivals take turns, a ratio is taken within each round, and the
median of those ratios is what is judged:

    ours, theirs = interleaved(our_way, their_way, rounds=15)
    report("theirs / ours", theirs / ours, at_least=10)
"""

import time
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

missed: list[str] = []


def interleaved(
    *rivals: Callable[[], object],
    rounds: int,
    burst: int | Sequence[int] = 1,
    clock: Callable[[], float] = time.perf_counter,
) -> np.ndarray:
    """Seconds for a call, shaped (rivals, rounds), each the mean of `burst` calls in a row.

    A much slower rival may have a shorter burst, which keeps a round's timings close together.
    A first round warms up and is dropped. The order rotates, so that no rival is always first.
    """
    times = np.empty((len(rivals), rounds + 1))
    bursts = np.broadcast_to(burst, len(rivals))
    for lap in range(rounds + 1):
        for turn in np.roll(range(len(rivals)), -lap):
            rival = rivals[turn]
            start = clock()
            for _ in range(bursts[turn]):
                rival()
            times[turn, lap] = (clock() - start) / bursts[turn]
    return times[:, 1:]


def report(
    what: str,
    value: ArrayLike,
    unit: str = "",
    *,
    at_least: float | None = None,
    at_most: float | None = None,
) -> None:
    """Prints a number, or the median and quartiles of one for each round, and judges the median."""
    low, median, high = np.percentile(np.asarray(value, float), (25, 50, 75))
    spread = f"({low:.4g} to {high:.4g})" if np.size(value) > 1 else ""
    verdict = ""
    if at_least is not None or at_most is not None:
        met = (at_least is None or median >= at_least) and (at_most is None or median <= at_most)
        target = f"at least {at_least:g}" if at_most is None else f"at most {at_most:g}"
        verdict = f"{'met' if met else 'MISSED'}: {target}"
        if not met:
            missed.append(what)
    print(f"  {what:<64}{median:>10.4g} {unit:<4}{spread:<22}{verdict}".rstrip(), flush=True)
