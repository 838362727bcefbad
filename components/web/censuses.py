"""The routes behind Your data. A census passes through in memory, and is never stored."""

from collections.abc import Iterator
from typing import Any

import flask
import orjson

from ...data.census import Census
from ...data.examples import EXAMPLES, TEMPLATE, example_file
from ...data.reader import Record, read_census
from ...model.fitting.fit import finished_fit
from ...model.options import InputError, Query, quoted
from ..fitting import results
from ..pages import your_data
from ..settings import files_in, settings
from ..view import Request
from .exports import attachment
from .helpers import Helpers

_TABLES = {"estimates": results.estimates_table, "forecasts": results.forecasts_table}


def _summary(census: Census) -> str:
    weeks = [week for culture in census.cultures for week in culture.week[[0, -1]]]
    parts = [results.counted(len(census.cultures), "culture")]
    parts += [results.counted(len(census.treatments), "treatment")] * bool(census.treatments)
    return ", ".join([*parts, f"weeks {min(weeks):.4g} to {max(weeks):.4g}"])


def understood(data: bytes, query: Query) -> Iterator[bytes]:
    """Runs in a helper. What was decided is reported after a refusal too, to be corrected."""
    record = Record(query)
    reply: dict[str, Any]
    try:
        census = read_census(data, record, query.get("name", ""))
        reply = {"census": census.plain(), "summary": _summary(census)}
    except InputError as error:
        reply = {"error": str(error), "asks": list(error.problems)}
    offers = [
        {"name": c.name, "meaning": c.meaning, "labels": list(c.labels.items()), "used": c.initial}
        for c in record.offers.values()
    ]
    yield orjson.dumps(
        reply | {"offers": offers, "notes": record.notes, "cautions": record.cautions}
    )


def fit_table(name: str, request: Request) -> Iterator[bytes]:
    census, plan = your_data.read(request)
    yield _TABLES[name](finished_fit(census.cultures, plan)).csv()


def add_census_routes(server: flask.Flask, helpers: Helpers) -> None:
    @server.post("/census")
    def read() -> flask.Response:
        parts = helpers.stream(understood, flask.request.get_data(), flask.request.args.to_dict())
        return flask.Response(b"".join(parts), mimetype="application/json")

    @server.get("/census/<name>")
    def offered(name: str) -> flask.Response:
        if name == "template":
            return attachment(TEMPLATE.encode(), "text/csv", "template.csv")
        if name in EXAMPLES:
            return attachment(example_file(name), "text/csv", f"simulated-{name}.csv")
        if path := files_in(settings().census_folder, *your_data.SUFFIXES).get(name):
            return flask.send_file(path, "application/octet-stream", as_attachment=True)
        raise InputError({"census": f"census: this site offers no file called {quoted(name)}."})

    @server.post("/fit/<any(estimates, forecasts):name>.csv")
    def export_fit(name: str) -> flask.Response:
        request = Request(flask.request.args.to_dict(), upload=flask.request.get_data())
        return attachment(
            b"".join(helpers.stream(fit_table, name, request)), "text/csv", f"{name}.csv"
        )
