"""`/export/<file>`: results as files, from the same query as the page's link."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import flask
import orjson

from ...model.options import InputError, Query
from ...model.runs import simulate
from ...model.scenarios import Scenario
from ..exhibits.standard import run_table
from ..pages import experiment
from ..summary import summary
from ..tables import Table
from .helpers import BusyError, HelperError, Helpers


@dataclass(frozen=True)
class _Export:
    table: Callable[[Query], Table]
    heavy: bool = False


_TABLES = {
    "run": _Export(lambda query: run_table(simulate(Scenario.from_query(query)))),
    "experiment": _Export(experiment.errors_table),
}


def table_bytes(name: str, query: Query) -> Iterator[bytes]:
    yield _TABLES[name].table(query).csv()


def _attachment(body: bytes, mimetype: str, name: str) -> flask.Response:
    disposition = {"Content-Disposition": f'attachment; filename="tribolium-{name}"'}
    return flask.Response(body, mimetype=mimetype, headers=disposition)


def _simulated(query: Query, file: str) -> str:
    scenario = Scenario.from_query(query)
    return f"{scenario.model.name}-{scenario.preset}-simulated-{file}"


def add_export_routes(server: flask.Flask, helpers: Helpers) -> None:
    @server.get("/export/summary.json")
    def export_summary() -> flask.Response:
        query = flask.request.args.to_dict()
        body = orjson.dumps(summary(query), option=orjson.OPT_INDENT_2)
        return _attachment(body, "application/json", _simulated(query, "summary.json"))

    @server.get("/export/<name>.csv")
    def export_table(name: str) -> flask.Response:
        if name not in _TABLES:
            flask.abort(404)
        query = flask.request.args.to_dict()
        file = _simulated(query, f"{name}.csv")
        parts = (
            helpers.stream(table_bytes, name, query)
            if _TABLES[name].heavy
            else table_bytes(name, query)
        )
        return _attachment(b"".join(parts), "text/csv", file)

    @server.errorhandler(InputError)
    def bad_input(error: InputError) -> tuple[flask.Response, int]:
        return flask.jsonify(error=str(error), parameters=error.problems), 400

    @server.errorhandler(BusyError)
    @server.errorhandler(HelperError)
    def not_now(error: Exception) -> tuple[flask.Response, int, dict[str, str]]:
        return flask.jsonify(error=str(error)), 503, {"Retry-After": "2"}
