"""What a public site needs: a URL prefix, safety headers, and errors that give nothing away."""

import html
from collections.abc import Collection, Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import flask
from werkzeug.exceptions import HTTPException
from werkzeug.utils import redirect
from werkzeug.wrappers import Response

from ..settings import Settings

_ERROR_PAGE = """<!DOCTYPE html>
<html lang="en"><meta name="viewport" content="width=device-width"><title>{title}</title>
<link rel="icon" href="{home}assets/beetle.svg"><link rel="stylesheet" href="{home}assets/theme.css">
<main style="padding: 3rem 1.5rem"><h1>{title}</h1><p><a href="{home}">Go to Tribolium Lab</a></p></main>
</html>"""


def _under_prefix(application: WSGIApplication, prefix: str) -> WSGIApplication:
    """Paths without the prefix work too: for health checks, and for a proxy that removes it."""

    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path, query = environ.get("PATH_INFO", ""), environ.get("QUERY_STRING")
        if f"{path}/" == prefix:
            return redirect(f"{prefix}?{query}" if query else prefix)(environ, start_response)
        if path.startswith(prefix):
            environ["PATH_INFO"] = path[len(prefix) - 1 :]
        return application(environ, start_response)

    return serve


def _headers(chosen: Settings, script_hashes: Iterable[str]) -> dict[str, str]:
    policy = (
        "default-src 'self'",
        f"script-src 'self' {' '.join(script_hashes)}",
        # Plotly writes its own styles, and saves a chart through an image.
        "style-src 'self' 'unsafe-inline'",
        "img-src 'self' data: blob:",
        "object-src 'none'",
        "base-uri 'none'",
        "form-action 'self'",
        f"frame-ancestors {chosen.frame_ancestors or repr('self')}",
    )
    return {
        "Content-Security-Policy": "; ".join(policy),
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "same-origin",
        "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
    } | ({} if chosen.frame_ancestors else {"X-Frame-Options": "SAMEORIGIN"})


def add_hosting(
    server: flask.Flask, chosen: Settings, pages: Collection[str], script_hashes: Iterable[str]
) -> None:
    server.debug = False  # Whatever FLASK_DEBUG says.
    headers = _headers(chosen, script_hashes)
    if chosen.url_prefix != "/":
        server.wsgi_app = _under_prefix(server.wsgi_app, chosen.url_prefix)  # type: ignore[method-assign,assignment]

    @server.before_request
    def only_our_pages() -> Response | None:
        # Dash would answer any address at all with the home page.
        request = flask.request
        if request.endpoint != "/<path:path>" or (path := request.path[1:]) in pages:
            return None
        if path.rstrip("/") not in pages:
            flask.abort(404)
        query = request.query_string.decode("latin-1")
        return redirect(f"{chosen.url_prefix}{path.rstrip('/')}?{query}".removesuffix("?"))

    @server.after_request
    def add_headers(response: flask.Response) -> flask.Response:
        response.headers.extend(headers)
        return response

    @server.errorhandler(HTTPException)
    def plain_page(error: HTTPException) -> tuple[str, int]:
        title = html.escape(f"{error.code}: {error.name}")
        return _ERROR_PAGE.format(title=title, home=chosen.url_prefix), error.code or 500
