"""Typed equations: a sweep against the built-in model's, and the first picture after an edit."""

import re
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np

from tests.support import renderer
from tribolium_lab.components.shell.jobs import job_id
from tribolium_lab.components.shell.page import settings_id
from tribolium_lab.model import scenario
from tribolium_lab.model.analysis.sweeps import MAP_EFFORT, grid_batch, survey
from tribolium_lab.model.core.scenarios import Scenario
from tribolium_lab.model.maps.custom import DEFAULT_EQUATIONS, typed_copy
from tribolium_lab.model.maps.registry import read_scenario

from .measure import interleaved, report
from .slider import EVERY_CHART, dashboard, mover, preview

Sweep = tuple[Scenario, dict[str, np.ndarray]]
_VALUES = 1000


def restructured(text: str) -> Iterator[str]:
    """The same map again and again, each time with arithmetic that has never been compiled."""
    for changes in product(("*1", "/1", "+0", "-0"), repeat=5):
        yield re.sub(r"(?m)^\w+' = .*$", rf"\g<0>{''.join(changes)}", text, count=1)


def _orbits(base: Scenario, grid: dict[str, np.ndarray]) -> np.ndarray:
    batch = grid_batch(base, grid)
    return batch.record(batch.advance(batch.start(), 1800), 200, 0)


def _attractors(base: Scenario, grid: dict[str, np.ndarray]) -> np.ndarray:
    return survey(grid_batch(base, grid), MAP_EFFORT).period


def _compare_sweeps(name: str, built_in: Sweep, typed: Sweep) -> None:
    assert (_attractors(*built_in) != _attractors(*typed)).mean() < 0.05, "the sweeps differ"
    for what, sweep in (("orbits", _orbits), ("attractors", _attractors)):
        rivals = partial(sweep, *built_in), partial(sweep, *typed)
        theirs, ours = interleaved(*rivals, rounds=21, clock=time.process_time)
        report(f"{name}: {_VALUES:,} {what}, typed / built in", ours / theirs, at_most=1.3)


class _ServerClock:
    """CPU time within requests, which leaves out the stand-in for the browser."""

    def __init__(self) -> None:
        self.seconds, self._application = 0.0, dashboard().wsgi_app

    def __call__(self, environ: dict, start_response: Callable) -> list[bytes]:
        start = time.process_time()
        body = list(self._application(environ, start_response))
        self.seconds += time.process_time() - start
        return body


def _time_edits(name: str, text: str, server: _ServerClock) -> None:
    texts = restructured(text)
    tab, drawn = renderer.Renderer(dashboard().test_client()), (job_id("simulate"), "data")
    tab.open("", {"model": "custom", "equations": text}, run=False).run(until=drawn)

    def edit() -> None:
        """The edit is checked; then the page is laid out, its controls checked, and it is drawn."""
        changes = {"equations": next(texts)}
        tab.hang_up().set(
            "change", "data", {"id": changes["equations"], "changes": changes}, run=False
        )
        tab.run(until=drawn).hang_up().open("", {"model": "custom"} | changes, run=False).run(
            until=drawn
        )
        assert tab.get(settings_id("simulate"), "data")["equations"] == changes["equations"]
        assert "populations" in tab.shown()["charts"]

    move = mover(dashboard(), preview(EVERY_CHART))
    edits, previews = interleaved(
        edit, lambda: [move() for _ in range(10)], rounds=7, clock=lambda: server.seconds
    )
    report(f"{name}: the first picture after an edit", 1000 * edits, "ms")
    report(f"{name}: that / an ordinary preview", 10 * edits / previews, at_most=50)


def run() -> None:
    growth = np.linspace(0.5, 3.2, _VALUES)
    ricker = scenario(model="ricker"), {"b": np.exp(growth)}
    _compare_sweeps("Ricker starter", ricker, (scenario(model="custom"), {"r": growth}))
    texts = {"Ricker starter": DEFAULT_EQUATIONS}
    for name, original, grid in (
        ("LPA", scenario(model="lpa", preset="chaos"), {"c_pa": np.linspace(0, 1, _VALUES)}),
        ("evolutionary LPA", scenario(), {"c_el": np.linspace(0.001, 0.05, _VALUES)}),
    ):
        _compare_sweeps(name, (original, grid), (read_scenario(typed_copy(original)), grid))
        texts[name] = typed_copy(original)["equations"]

    server = dashboard().wsgi_app = _ServerClock()
    try:
        for name, text in texts.items():
            _time_edits(name, text, server)
    finally:
        del dashboard().wsgi_app
