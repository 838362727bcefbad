"""Compression and caching. A static file is compressed hard, once; other responses, quickly."""

import gzip
import threading
import zlib
from collections.abc import Callable, Mapping
from functools import lru_cache, partial

import brotli
import flask
from cachetools import LRUCache
from werkzeug.http import parse_accept_header

from . import best_brotli

_TEXT_TYPES = (
    "application/javascript",
    "application/json",
    "image/svg+xml",
    "text/css",
    "text/csv",
    "text/html",
    "text/javascript",
    "text/plain",
)
_STATIC_TYPES = ("application/javascript", "text/javascript", "text/css")
_ENCODINGS = ("br", "gzip")
_WORTHWHILE_BYTES = 1000
_LARGE_BYTES = 20_000
_CACHE_BYTES = 16_000_000
# About as quick as gzip's best level, and smaller.
_MIDDLE_BROTLI = 5
# Brotli's quickest level takes a third of the time of gzip's.
_QUICK = {"br": 0, "gzip": 1}
# A visitor sees nothing until the document has come, so it is worth a few milliseconds.
_FOR_DOCUMENTS = {"br": _MIDDLE_BROTLI, "gzip": 6}
_FOR_FILES = {"br": _MIDDLE_BROTLI, "gzip": 9}


class _CompressedFiles:
    """By encoding and content. A large file's Brotli gives way to the best, once that is made."""

    def __init__(self) -> None:
        self._files = LRUCache[tuple[str, str], bytes](_CACHE_BYTES, getsizeof=len)
        self._lock = threading.RLock()
        self._best = best_brotli.BestBrotli(lambda tag, best: self._keep("br", tag, best))

    def _keep(self, encoding: str, tag: str, compressed: bytes) -> None:
        with self._lock:
            if len(compressed) <= self._files.maxsize:
                self._files[encoding, tag] = compressed

    def _compress(self, encoding: str, tag: str, body: bytes) -> bytes:
        if encoding == "br" and len(body) >= _LARGE_BYTES:
            if best := best_brotli.stored(tag, body):
                return best
            self._best.request(tag, body)
        return _compress_at(_FOR_FILES, encoding, body)

    def get(self, encoding: str, tag: str, body: bytes) -> bytes:
        with self._lock:
            if (compressed := self._files.get((encoding, tag))) is None:
                compressed = self._compress(encoding, tag, body)
                self._keep(encoding, tag, compressed)
            return compressed


@lru_cache(32)
def _best_encoding(accepted: str) -> str | None:
    return parse_accept_header(accepted).best_match(_ENCODINGS)


def _encode(
    response: flask.Response, request: flask.Request, compress: Callable[[str, bytes], bytes]
) -> None:
    """`compress` takes the encoding and the body. A proxy must keep the encodings apart."""
    response.headers.add("Vary", "Accept-Encoding")
    encoding, body = _best_encoding(request.headers.get("Accept-Encoding", "")), response.get_data()
    if encoding and len(body) >= _WORTHWHILE_BYTES and response.mimetype in _TEXT_TYPES:
        response.set_data(compress(encoding, body))
        response.headers["Content-Encoding"] = encoding


def _compress_at(levels: Mapping[str, int], encoding: str, body: bytes) -> bytes:
    if encoding == "gzip":
        return gzip.compress(body, levels[encoding])
    return bytes(brotli.compress(body, quality=levels[encoding]))


def _is_from_static_folder(request: flask.Request) -> bool:
    """Flask gives this name to the route of an app's or a blueprint's folder."""
    return (request.endpoint or "").rpartition(".")[2] == "static"


def _set_lifetime(response: flask.Response, request: flask.Request) -> None:
    is_fingerprinted = "m" in request.args
    if is_fingerprinted or response.cache_control.max_age:
        response.headers["Cache-Control"] = "public, max-age=31536000, immutable"
    else:
        # Scripts import each other by plain names, which outlast a release.
        response.headers["Cache-Control"] = "no-cache"


def add_compression(server: flask.Flask) -> None:
    files = _CompressedFiles()

    def static_file(response: flask.Response, request: flask.Request) -> flask.Response:
        _set_lifetime(response, request)
        response.direct_passthrough = False
        body = response.get_data()
        # By content, so that made-up addresses share one entry, and replicas agree.
        tag = f"{len(body):x}-{zlib.crc32(body):x}"
        # Weak, since the same content is sent at one level of compression, and later at another.
        response.set_etag(tag, weak=True)
        del response.headers["Last-Modified"]
        _encode(response, request, lambda encoding, _: files.get(encoding, tag, body))
        response.make_conditional(request)
        return response

    @server.after_request
    def compress(response: flask.Response) -> flask.Response:
        request, mimetype = flask.request, response.mimetype
        if response.status_code != 200 or "Content-Encoding" in response.headers:
            return response
        if mimetype in _STATIC_TYPES or _is_from_static_folder(request):
            return static_file(response, request)
        if response.is_streamed:
            # A compressor or a proxy would hold back a long job's progress.
            response.headers["X-Accel-Buffering"] = "no"
            return response
        levels = _FOR_DOCUMENTS if mimetype == "text/html" else _QUICK
        _encode(response, request, partial(_compress_at, levels))
        return response
