"""Server time for a slider move that no cache has seen."""

import random
from collections.abc import Callable

import flask
import numpy as np
from werkzeug.test import EnvironBuilder

from tests.tools import traces, view
from tribolium_lab.components.dashboard import create_app

from . import textbook
from .measure import report, seconds

draw = random.Random(1)


def mover(server: flask.Flask, query: str, low: float, high: float) -> Callable[[], None]:
    request = EnvironBuilder("/view/").get_environ()

    def move() -> None:
        own = request | {"QUERY_STRING": f"{query}={draw.uniform(low, high)}"}
        assert b'"data"' in b"".join(server(own, lambda *_: None))

    return move


def run() -> None:
    ours = create_app().server
    shown, theirs = view(ours.test_client()), textbook.charts(textbook.PAPER)
    assert set(shown["charts"]) == set(theirs)
    assert np.allclose(traces(shown, "allele")["Model"]["y"], theirs["allele"].data[0].y, atol=1e-6)
    rivals = (textbook.server, "sigma2"), (ours, "_preview=1&sigma2"), (ours, "sigma2")
    movers = [mover(*rival, 0.2, 1) for rival in rivals]
    movers.append(mover(ours, "_preview=1&model=leslie&alpha", 4, 10))
    baseline, move, release, leslie = seconds(*movers, rounds=9, burst=20)
    report("textbook baseline", 1000 * baseline, "ms")
    report("a move during a drag", 1000 * move, "ms")
    report("letting go (adds playback's frames and the table)", 1000 * release, "ms")
    report("baseline / move", baseline / move, at_least=20)
    report("baseline / letting go", baseline / release)
    report("a move of the Leslie model / the main model's", leslie / move, at_most=5)
