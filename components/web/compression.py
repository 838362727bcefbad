"""Gzip. A static file is compressed once and kept; other responses get the quickest setting."""

import gzip
import threading
import zlib
from collections.abc import Iterable, Iterator

import flask

_TEXT = ("text/", "application/javascript", "application/json", "application/x-ndjson", "image/svg")
_STATIC_ENDPOINTS = ("static", "plotly_js", "<path:fingerprinted_path>")
_WORTHWHILE_BYTES = 1000


def _flushed(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Each chunk can be read as soon as it arrives."""
    packer = zlib.compressobj(1, wbits=31)
    for chunk in chunks:
        yield packer.compress(chunk) + packer.flush(zlib.Z_SYNC_FLUSH)
    yield packer.flush()


def add_compression(server: flask.Flask) -> None:
    # Keyed by content, so made-up addresses for one file cannot grow it.
    packed: dict[tuple[int, int], bytes] = {}
    lock = threading.Lock()

    @server.after_request
    def compress(response: flask.Response) -> flask.Response:
        request = flask.request
        if response.status_code != 200 or not (response.mimetype or "").startswith(_TEXT):
            return response
        response.vary.add("Accept-Encoding")
        static = (request.endpoint or "").endswith(_STATIC_ENDPOINTS)
        if static and ("m" in request.args or request.endpoint == "plotly_js"):
            response.headers["Cache-Control"] = "public, max-age=31536000, immutable"
        if not request.accept_encodings["gzip"]:
            return response
        if static:
            response.direct_passthrough = False
            body = response.get_data()
            key = len(body), zlib.crc32(body)
            with lock:
                if key not in packed:
                    packed[key] = gzip.compress(body, 9)
            response.set_data(packed[key])
        elif response.is_streamed:
            chunks = response.response
            response.call_on_close(getattr(chunks, "close", lambda: None))
            response.response = _flushed(response.iter_encoded())
        elif len(body := response.get_data()) >= _WORTHWHILE_BYTES:
            response.set_data(gzip.compress(body, 1))
        else:
            return response
        response.headers["Content-Encoding"] = "gzip"
        return response
