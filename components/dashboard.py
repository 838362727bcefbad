"""Assembles the Dash app."""

import re
from importlib.resources import files
from typing import Any

import flask
from dash import Dash
from plotly.offline import get_plotlyjs_version

from ..data.census import MOST_BYTES
from .pages.catalogue import PAGES, ROUTES, TABLES
from .server.compression import add_compression
from .server.dash_internals import (
    STREAMING_OPTIONS,
    speed_up_callbacks,
    stream_without_shared_storage,
)
from .server.downloads import add_downloads
from .server.errors import add_error_handlers
from .server.hosting import add_hosting
from .server.previews import add_previews
from .server.settings import check_folders, settings
from .shell import callbacks  # noqa: F401 - registers them
from .shell.index import ASSETS, INLINE_ASSETS, Index
from .shell.layout import shell
from .shell.routing import ROUTING_INPUTS, register_pages

# Our modules run after Dash's own scripts, and must be there before it draws.
_START_RENDERER = 'addEventListener("DOMContentLoaded", () => new DashRenderer());'


class _Dashboard(Dash):
    document: Index

    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        request = flask.request
        return self.document.html(request.path[1:], request.args.to_dict(), parts)


def create_app() -> Dash:
    host_settings = settings()
    check_folders(host_settings)
    server = flask.Flask(__name__, static_folder=None)
    # Room for the largest file in base64, or for its counts as JSON.
    server.config["MAX_CONTENT_LENGTH"] = MOST_BYTES * 3 // 2
    plotly_path = f"plotly-{get_plotlyjs_version()}.min.js"
    app = _Dashboard(
        __name__,
        server=server,  # type: ignore[arg-type]
        requests_pathname_prefix=host_settings.url_prefix,
        routes_pathname_prefix="/",
        use_pages=True,
        pages_folder="",
        routing_callback_inputs=ROUTING_INPUTS,
        include_pages_meta=False,
        title="Tribolium Lab",
        update_title=None,
        assets_folder=str(ASSETS),
        assets_ignore="|".join(map(re.escape, INLINE_ASSETS)),
        assets_path_ignore=["scripts"],
        external_scripts=[plotly_path],
        suppress_callback_exceptions=True,
        health_endpoint="healthz",
        add_log_handler=False,
        **STREAMING_OPTIONS,
    )
    app.document = Index(host_settings, PAGES, plotly_path)
    app.renderer = _START_RENDERER
    app.layout = shell(host_settings, PAGES.values())
    register_pages(PAGES.values())
    stream_without_shared_storage()
    speed_up_callbacks()

    @server.get(f"/{plotly_path}")
    def plotly_js() -> flask.Response:
        script = files("plotly").joinpath("package_data/plotly.min.js").read_bytes()
        lasting = {"Cache-Control": "max-age=31536000"}  # Its address names its version.
        return flask.Response(script, mimetype="text/javascript", headers=lasting)

    for routes in ROUTES:
        server.register_blueprint(routes)
    add_previews(app, server)
    add_downloads(server, TABLES)
    add_error_handlers(server)
    add_hosting(server, host_settings, PAGES, lambda: [*app.csp_hashes(), app.document.script_hash])
    add_compression(server)
    return app
