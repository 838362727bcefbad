"""Routes for the lecture hall: lessons, and QR codes."""

import io
from dataclasses import asdict

import flask
import segno

from ...model.options import InputError
from ..lessons.files import LessonError, lesson_text
from ..lessons.prepared import prepared
from .exports import attachment

LONGEST_QR_LINK = 2000


def add_classroom_routes(server: flask.Flask) -> None:
    @server.get("/lesson/<name>.json")
    def lesson(name: str) -> flask.Response:
        return flask.jsonify(asdict(prepared(name)))

    @server.get("/lesson/<name>.txt")
    def lesson_file(name: str) -> flask.Response:
        return attachment(lesson_text(name).encode(), "text/plain", "lesson.txt")

    @server.errorhandler(LessonError)
    def broken(error: LessonError) -> flask.Response:
        # The page shows this as part of its ordinary work, so the status is 200.
        return flask.jsonify(error=f"This lesson cannot be used. {error}")

    @server.get("/qr.svg")
    def qr_code() -> flask.Response:
        link = flask.request.args.get("link", "")
        if not 0 < len(link.encode()) <= LONGEST_QR_LINK:
            raise InputError({"link": f"link must have 1 to {LONGEST_QR_LINK:,} characters."})
        picture = io.BytesIO()
        segno.make_qr(link, error="l").save(picture, kind="svg", light="#fff", omitsize=True)
        return flask.Response(
            picture.getvalue(), mimetype="image/svg+xml", headers={"Cache-Control": "max-age=3600"}
        )
