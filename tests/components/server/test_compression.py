import gzip
import os

import brotli
import flask
import pytest

from tribolium_lab.components.server import compression

GZIP = {"Accept-Encoding": "gzip"}
TEXT = "0.627, 0.211\n" * 500


@pytest.fixture
def server(tmp_path):
    (tmp_path / "part.js").write_text(TEXT)
    server = flask.Flask(__name__, static_folder=tmp_path, static_url_path="/assets")
    server.add_url_rule(
        "/plotly.js", "library", lambda: flask.Response(TEXT * 2, mimetype="text/javascript")
    )
    compression.add_compression(server)
    return server


@pytest.fixture
def gzip_levels(monkeypatch):
    """The level of each call to gzip."""
    levels, pack = [], gzip.compress
    monkeypatch.setattr(gzip, "compress", lambda data, level: levels.append(level) or pack(data))
    return levels


def test_a_static_file_is_compressed_once_under_any_address(server, gzip_levels):
    client = server.test_client()
    for number in range(5):
        for path, text in (("/assets/part.js", TEXT), ("/plotly.js", TEXT * 2)):
            reply = client.get(f"{path}?m={number}", headers=GZIP)
            assert gzip.decompress(reply.data).decode() == text
            assert "max-age=31536000" in reply.headers["Cache-Control"]
    assert gzip_levels == [9, 9]


@pytest.mark.parametrize("room", [10, 200])
def test_the_compressed_files_are_bounded(monkeypatch, tmp_path, gzip_levels, room):
    monkeypatch.setattr(compression, "_CACHE_BYTES", room)
    server = flask.Flask(__name__, static_folder=tmp_path, static_url_path="")
    compression.add_compression(server)
    for number in [*range(10), 0]:
        (tmp_path / "part.css").write_text(f"{TEXT}{number}")
        assert server.test_client().get("/part.css", headers=GZIP).status_code == 200
    assert len(gzip_levels) == 11


@pytest.mark.parametrize(
    ("accepted", "encoding", "unpack"),
    [
        ("gzip, br", "br", brotli.decompress),
        ("gzip, br;q=0", "gzip", gzip.decompress),
        ("", None, bytes),
    ],
)
def test_a_static_file_is_compressed_as_the_client_asks(server, accepted, encoding, unpack):
    client = server.test_client()
    client.get("/plotly.js", headers={"Accept-Encoding": "br"})
    reply = client.get("/plotly.js", headers={"Accept-Encoding": accepted})
    assert (reply.content_encoding, unpack(reply.data).decode()) == (encoding, TEXT * 2)


@pytest.mark.parametrize("accepted", [GZIP, {}])
def test_a_module_without_a_fingerprint_is_never_stale(server, tmp_path, accepted):
    client, file = server.test_client(), tmp_path / "part.js"
    first = client.get("/assets/part.js", headers=accepted)
    assert (first.headers["Cache-Control"], first.headers["Vary"]) == (
        "no-cache",
        "Accept-Encoding",
    )
    again = accepted | {"If-None-Match": first.headers["ETag"]}
    assert client.get("/assets/part.js", headers=again).status_code == 304

    before = file.stat()
    file.write_text(TEXT.replace("6", "7"))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    changed = client.get("/assets/part.js", headers=again)
    assert changed.status_code == 200
    assert changed.data != first.data


def test_a_missing_file_is_not_kept_for_a_year(server):
    reply = server.test_client().get("/assets/gone.js?m=1", headers=GZIP)
    assert (reply.status_code, reply.cache_control.max_age) == (404, None)


@pytest.mark.parametrize("file_type", ["application/json", "text/csv"])
@pytest.mark.parametrize(
    ("accepted", "encoding", "unpack"),
    [
        ("gzip, deflate, br, zstd", "br", brotli.decompress),
        ("gzip, deflate", "gzip", gzip.decompress),
        ("gzip;q=0, identity", None, bytes),
        ("", None, bytes),
    ],
)
def test_an_answer_is_compressed_as_the_client_asks(server, file_type, accepted, encoding, unpack):
    server.add_url_rule(
        "/echo", "echo", lambda: flask.Response(flask.request.data, mimetype=file_type)
    )
    for text in (TEXT, TEXT[::-1]):
        reply = server.test_client().get("/echo", data=text, headers={"Accept-Encoding": accepted})
        assert (reply.content_encoding, unpack(reply.data).decode()) == (encoding, text)


def test_a_stream_is_passed_on_line_by_line_and_can_be_closed(server):
    steps = []

    def lines():
        try:
            for step in ("first", "second"):
                steps.append(step)
                yield TEXT
        finally:
            steps.append("closed")

    server.add_url_rule(
        "/job", "job", lambda: flask.Response(lines(), mimetype="application/x-ndjson")
    )
    with server.test_client().get("/job", headers=GZIP) as reply:
        assert (reply.content_encoding, reply.headers["X-Accel-Buffering"]) == (None, "no")
        assert next(reply.iter_encoded()).decode() == TEXT
    assert steps == ["first", "closed"]


@pytest.mark.parametrize("file_type", ["application/json", "text/css"])
def test_an_answer_that_is_encoded_already_is_left_alone(server, file_type):
    packed, headers = gzip.compress(TEXT.encode(), 0), {"Content-Encoding": "gzip"}
    server.add_url_rule(
        "/packed", "packed", lambda: flask.Response(packed, mimetype=file_type, headers=headers)
    )
    reply = server.test_client().get("/packed", headers={"Accept-Encoding": "br"})
    assert (reply.content_encoding, reply.data) == ("gzip", packed)


def test_an_answer_keeps_what_else_it_varies_by(server):
    headers = [("Vary", "Origin"), ("Vary", "Accept")]
    server.add_url_rule("/page", "page", lambda: flask.Response(TEXT, headers=headers))
    vary = server.test_client().get("/page").headers.getlist("Vary")
    assert ", ".join(vary) == "Origin, Accept, Accept-Encoding"


@pytest.mark.parametrize("path", ["/page", "/assets/part.js"])
def test_head_gives_the_headers_of_get(server, path):
    server.add_url_rule("/page", "page", lambda: TEXT)
    client = server.test_client()
    whole, head = client.get(path, headers=GZIP), client.head(path, headers=GZIP)
    assert (head.data, head.content_encoding) == (b"", "gzip")
    assert head.content_length == len(whole.data)


def test_a_file_from_disk_is_passed_on_as_it_is(server, tmp_path):
    server.add_url_rule("/file", "file", lambda: flask.send_file(tmp_path / "part.js", "text/csv"))
    with server.test_client().get("/file", headers=GZIP) as reply:
        assert (reply.content_encoding, reply.text) == (None, TEXT)
