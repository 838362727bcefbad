"""Assembles the Dash app."""

from importlib.resources import files
from pathlib import Path

import flask
from dash import Dash
from plotly.offline import get_plotlyjs_version

from ..data.census import MOST_BYTES
from .pages.catalogue import PAGES
from .settings import check_folders, settings
from .shell import add_shell
from .web.censuses import add_census_routes
from .web.compression import add_compression
from .web.exports import add_export_routes
from .web.helpers import Helpers
from .web.live import add_live_route

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" href="assets/beetle.svg">
{%css%}
</head>
<body>
<noscript>Tribolium Lab needs JavaScript.</noscript>
{%app_entry%}
{%config%}
{%scripts%}
{%renderer%}
</body>
</html>"""


def create_app() -> Dash:
    chosen = settings()
    check_folders(chosen)
    server = flask.Flask(__name__, static_folder=None)
    # Room for the largest file, or for its counts as JSON.
    server.config["MAX_CONTENT_LENGTH"] = MOST_BYTES * 3 // 2
    plotly_path = f"plotly-{get_plotlyjs_version()}.min.js"
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title="Tribolium Lab",
        update_title=None,
        index_string=_INDEX,
        assets_folder=str(Path(__file__).parents[1] / "assets"),
        external_scripts=[plotly_path],
        include_pages_meta=False,
        suppress_callback_exceptions=True,
        health_endpoint="healthz",
        add_log_handler=False,
    )

    @server.get(f"/{plotly_path}")
    def plotly_js() -> flask.Response:
        script = files("plotly").joinpath("package_data/plotly.min.js").read_bytes()
        return flask.Response(script, mimetype="text/javascript")

    @server.before_request
    def only_our_pages() -> None:
        # Dash would answer any address at all with the home page.
        path = (flask.request.view_args or {}).get("path")
        if flask.request.endpoint == "/<path:path>" and path not in PAGES:
            flask.abort(404)

    helpers = Helpers(chosen.helpers)
    add_shell(app)
    add_live_route(server, helpers)
    add_export_routes(server, helpers)
    add_census_routes(server, helpers)
    add_compression(server)
    return app
