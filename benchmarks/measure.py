"""Timing and reporting."""

import statistics
import time
from collections.abc import Callable

missed: list[str] = []


def seconds(*rivals: Callable[[], object], rounds: int, burst: int = 1) -> list[float]:
    """Each rival's median time. They take turns, so that noise falls on all alike."""
    times: list[list[float]] = [[] for _ in rivals]
    for _ in range(rounds + 1):
        for rival, own in zip(rivals, times, strict=True):
            start = time.perf_counter()
            for _ in range(burst):
                rival()
            own.append((time.perf_counter() - start) / burst)
    return [statistics.median(own[1:]) for own in times]


def report(
    what: str,
    value: float,
    unit: str = "",
    *,
    at_least: float | None = None,
    at_most: float | None = None,
) -> None:
    verdict = ""
    if at_least is not None or at_most is not None:
        met = (at_least is None or value >= at_least) and (at_most is None or value <= at_most)
        target = f"at least {at_least:g}" if at_most is None else f"at most {at_most:g}"
        verdict = f"{'met' if met else 'MISSED'}: {target}"
        if not met:
            missed.append(what)
    print(f"  {what:<64}{value:>10.4g} {unit:<6}{verdict}", flush=True)
