"""`/export/<file>`: results as files, from the same query as the page's link."""

from collections.abc import Iterator

import flask
import orjson

from ...model.options import InputError, Query
from ...model.scenarios import Scenario
from ..exhibits.exhibit import Shown
from ..exhibits.standard import needs_a_long_look
from ..pages.catalogue import PAGES
from ..summary import summary
from .helper_process import HelperError
from .helpers import BusyError, Helpers

_PAGE_OF = {name: page for page in PAGES.values() for name in page.tables}
TABLE_NAMES = tuple(_PAGE_OF)
_QUICK_TABLES = ("run", "experiment", "comparison")


def table_bytes(name: str, query: Query) -> Iterator[bytes]:
    yield _PAGE_OF[name].tables[name](query).csv()


def summary_bytes(query: Query) -> Iterator[bytes]:
    yield orjson.dumps(summary(query), option=orjson.OPT_INDENT_2)


def attachment(body: bytes, mimetype: str, name: str) -> flask.Response:
    disposition = {"Content-Disposition": f'attachment; filename="tribolium-{name}"'}
    return flask.Response(body, mimetype=mimetype, headers=disposition)


def _simulated(query: Query, file: str) -> str:
    scenario = Scenario.from_query(query)
    return f"{scenario.model.name}-{scenario.preset}-simulated-{file}"


def add_export_routes(server: flask.Flask, helpers: Helpers) -> None:
    @server.get("/export/summary.json")
    def export_summary() -> flask.Response:
        query = flask.request.args.to_dict()
        scenario = Scenario.from_query(query)
        slow = scenario.model.rule and needs_a_long_look(Shown(scenario))
        parts = helpers.stream(summary_bytes, query) if slow else summary_bytes(query)
        return attachment(b"".join(parts), "application/json", _simulated(query, "summary.json"))

    @server.get("/export/<name>.csv")
    def export_table(name: str) -> flask.Response:
        if name not in TABLE_NAMES:
            flask.abort(404)
        query = flask.request.args.to_dict()
        file = _simulated(query, f"{name}.csv")
        parts = (
            helpers.stream(table_bytes, name, query)
            if name not in _QUICK_TABLES
            else table_bytes(name, query)
        )
        return attachment(b"".join(parts), "text/csv", file)

    @server.errorhandler(InputError)
    def bad_input(error: InputError) -> tuple[flask.Response, int]:
        return flask.jsonify(error=str(error), parameters=error.problems), 400

    @server.errorhandler(BusyError)
    @server.errorhandler(HelperError)
    def not_now(error: Exception) -> tuple[flask.Response, int, dict[str, str]]:
        return flask.jsonify(error=str(error)), 503, {"Retry-After": "2"}
