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
from .web.classroom import add_classroom_routes
from .web.compression import add_compression
from .web.exports import add_export_routes
from .web.helpers import Helpers
from .web.hosting import add_hosting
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
        requests_pathname_prefix=chosen.url_prefix,
        routes_pathname_prefix="/",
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

    helpers = Helpers(chosen.helpers)
    add_shell(app, chosen)
    add_live_route(server, helpers)
    add_export_routes(server, helpers)
    add_census_routes(server, helpers)
    add_classroom_routes(server)
    add_hosting(server, chosen, PAGES, app.csp_hashes())
    add_compression(server)
    return app
