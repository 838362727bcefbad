"""Server time for a slider move that no cache has seen."""

import io
import json
import random
from collections.abc import Callable, Collection
from functools import cache
from typing import Any

import flask
import numpy as np
from werkzeug.test import EnvironBuilder

from tests.support import renderer
from tribolium_lab.components.dashboard import create_app

from . import textbook
from .measure import interleaved, report

ON_A_LAPTOP = ("populations", "landscape", "allele", "peaks")
EVERY_CHART = (*ON_A_LAPTOP, "state-space", "curve-b", "curve-mu_l", "curve-mu_a")
ENCODINGS = "gzip, deflate, br, zstd"
MOVED = "0.987654"
"""Stands for the slider's value in a request that is written once and sent many times."""

TEN_EVENTS = (
    "14:A:add:100,18:L:times:0.5,22:A:times:0.5,26:P:set:0,30:c_pa:set:0.02,"
    "34:A:add:20:ww,38:L:add:50,42:A:add:-10,46:c_el:times:0.9,50:A:times:0.8"
)

Request = tuple[str, bytes]
_SETTINGS = {"settings": "simulate"}
_draw = random.Random(1)


@cache
def dashboard() -> flask.Flask:
    return create_app().server


def written(path: str, body: dict[str, Any]) -> Request:
    text = json.dumps(body, separators=(",", ":"), ensure_ascii=False)
    assert MOVED in text
    return path, text.encode()


def fresh_value(low: float = 0.2, high: float = 1) -> bytes:
    return str(_draw.uniform(low, high)).encode()


def preview(charts: Collection[str], name: str = "sigma2", **query: str) -> Request:
    return written(*renderer.preview_request("", charts, query | {name: MOVED}))


def _letting_go() -> list[Request]:
    """The shell's `validate_controls`, and then the page's `draw`."""
    tab = renderer.opened(dashboard().test_client()).control("sigma2", MOVED, run=False)
    validate = written(renderer.UPDATE, tab.body({"control": "sigma2"}, "value"))
    tab.run(until=(_SETTINGS, "data"))
    return [validate, written(renderer.UPDATE, tab.body(_SETTINGS, "data"))]


def mover(
    server: flask.Flask, *requests: Request, low: float = 0.2, high: float = 1
) -> Callable[[], None]:
    headers = {"Accept-Encoding": ENCODINGS, "Content-Type": "application/json"}
    ready = [
        (EnvironBuilder(path, method="POST", headers=headers).get_environ(), body)
        for path, body in requests
    ]

    def check(status: str, _headers: object) -> None:
        assert status == "200 OK", status

    def move() -> None:
        value = fresh_value(low, high)
        for environ, template in ready:
            body = template.replace(MOVED.encode(), value)
            sent = {"wsgi.input": io.BytesIO(body), "CONTENT_LENGTH": str(len(body))}
            b"".join(server(environ | sent, check))

    return move


def run() -> None:
    ours = dashboard()
    shown, theirs = renderer.preview(ours.test_client()), textbook.charts(textbook.PAPER)
    assert set(shown["charts"]) == set(theirs) == set(EVERY_CHART)
    allele = renderer.traces(shown, "allele")["Model"]["y"]
    assert np.allclose(allele, theirs["allele"].data[0].y, atol=1e-6)
    leslie_charts = renderer.preview(ours.test_client(), model="leslie")["charts"]

    baseline, eight, four, release, leslie = interleaved(
        mover(textbook.server, preview(EVERY_CHART)),
        mover(ours, preview(EVERY_CHART)),
        mover(ours, preview(ON_A_LAPTOP)),
        mover(ours, *_letting_go()),
        mover(ours, preview(leslie_charts, "alpha", model="leslie"), low=4, high=10),
        rounds=60,
        burst=(4, 20, 20, 20, 20),
    )
    report("textbook baseline", 1000 * baseline, "ms")
    report("a preview of all eight charts", 1000 * eight, "ms")
    report("a preview of the four that a laptop has in sight", 1000 * four, "ms")
    report("letting go: validate, then draw", 1000 * release, "ms")
    report("baseline / a preview of eight", baseline / eight, at_least=20)
    report("baseline / a preview of four", baseline / four)
    report("baseline / letting go", baseline / release, at_least=10)
    report("a preview of the Leslie model / the main model's", leslie / eight, at_most=5)
    # In pairs of their own, since the machine drifts by more than their margin in a long round.
    for count, charts in (("eight", EVERY_CHART), ("four", ON_A_LAPTOP)):
        plain, disturbed = interleaved(
            mover(ours, preview(charts)),
            mover(ours, preview(charts, events=TEN_EVENTS)),
            rounds=160,
            burst=5,
        )
        report(f"a preview of {count}, with ten events / with none", disturbed / plain, at_most=1.3)
