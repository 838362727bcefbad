"""The route behind every control: `/view/<page>` streams views, one JSON object a line."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any

import flask
import orjson

from ...model.options import InputError
from ..pages.catalogue import PAGES
from ..view import Request, View
from .helper_process import HelperError
from .helpers import BusyError, Helpers

_REMEMBERED_BYTES = 32_000_000


class _FinishedViews:
    """The last view of recent long work, so that a class on one link computes it once."""

    def __init__(self) -> None:
        self._views: OrderedDict[Hashable, bytes] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> bytes | None:
        with self._lock:
            if key in self._views:
                self._views.move_to_end(key)
            return self._views.get(key)

    def put(self, key: Hashable, view: bytes) -> None:
        with self._lock:
            self._views[key] = view
            while len(self._views) > 128 or sum(map(len, self._views.values())) > _REMEMBERED_BYTES:
                self._views.popitem(last=False)


def encoded(work: Callable[[Request], Iterator[View]], request: Request) -> Iterator[bytes]:
    """Runs in a helper. A preview gets only the first, coarse view."""
    for view in work(request):
        if request.preview:
            view.progress = 1
            yield view.encode()
            return
        yield view.encode()


def add_live_route(server: flask.Flask, helpers: Helpers) -> None:
    finished = _FinishedViews()

    def continued(first: View, request: Request) -> Iterator[bytes]:
        assert first.then
        first.progress = 0
        yield first.encode()
        query = {name: text for name, text in request.query.items() if name not in first.ignores}
        key = (first.then, tuple(sorted(query.items())))
        if request.upload is None and (known := finished.get(key)):
            yield known
            return
        try:
            work = helpers.stream(encoded, first.then, replace(request, query=query))
            last = b""
            with closing(work) as views:
                for view in views:
                    last = view or last
                    # Only a write shows that the user has gone, so we never stop writing.
                    yield view or b"\n"
            if request.upload is None and not request.preview:
                finished.put(key, last)
        except InputError as error:
            yield View(errors=error.problems).encode()
        except HelperError as error:
            yield View(errors={"": str(error)}).encode()
        except BusyError as error:
            yield orjson.dumps({"busy": str(error)}, option=orjson.OPT_APPEND_NEWLINE)

    @server.route("/view/", defaults={"path": ""}, methods=["GET", "POST"])
    @server.route("/view/<path>", methods=["GET", "POST"])
    def live(path: str) -> flask.Response:
        page = PAGES.get(path)
        if page is None or page.view is None:
            flask.abort(404)
        query = flask.request.args.to_dict()
        preview = query.pop("_preview", "") == "1"
        upload = flask.request.get_data() if flask.request.method == "POST" else None
        in_sight = frozenset(query.pop("_charts").split(",")) if "_charts" in query else None
        request = Request(query, preview, upload, in_sight)
        try:
            view = page.view(request)
        except InputError as error:
            # The page shows these as part of its ordinary work, so the status is 200.
            view = View(errors=error.problems)
        body: Any = continued(view, request) if view.then else view.encode()
        headers = {"Cache-Control": "no-store"} | ({"X-Accel-Buffering": "no"} if view.then else {})
        return flask.Response(body, mimetype="application/x-ndjson", headers=headers)
