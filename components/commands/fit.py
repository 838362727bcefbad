"""`tribolium-lab fit FILE`."""

import argparse
import json
import sys
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ...data.census import MOST_BYTES, Census
from ...data.reader import CHOICES, Record, read_census
from ...model.fitting.fit import Plan, finished_fit
from ...model.options import InputError, quoted
from ..reports import fit as results
from ..reports.fit_options import HOLDS, SCALE, WEEKS, read_plan
from ..reports.frames import grid


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a CSV, TSV or xlsx file")
    parser.add_argument("--json", action="store_true", help="print JSON")
    fit = parser.add_argument_group("fitting")
    fit.add_argument("--scale", help=", ".join(SCALE.labels))
    fit.add_argument(
        "--hold",
        action="append",
        default=[],
        metavar="RATE=VALUE",
        help=f"any of {', '.join(HOLDS)}",
    )
    for name, verb in (
        ("only", "fit only"),
        ("omit", "leave out"),
        ("test", "keep back, to test on,"),
    ):
        words = f"{verb} a culture or a treatment; repeat it, or list several with commas"
        fit.add_argument(_flag(name), action="append", default=[], metavar="NAME", help=words)
    for week in WEEKS:
        fit.add_argument(_flag(week.name), metavar="WEEK")
    reading = parser.add_argument_group("reading")
    for name, words in CHOICES.items():
        reading.add_argument(_flag(name), metavar="X", help=words)


def _named(census: Census, flag: str, texts: list[str]) -> frozenset[int]:
    def places(name: str) -> set[int]:
        wanted = name.strip().casefold()
        labels = ((c.name.casefold(), c.treatment.casefold()) for c in census.cultures)
        return {i for i, own in enumerate(labels) if wanted and wanted in own}

    names = [name for text in texts for name in ([text] if places(text) else text.split(","))]
    if unknown := [name for name in names if not places(name)]:
        raise InputError(
            {"census": f"--{flag}: no culture or treatment is called {quoted(unknown[0])}."}
        )
    return frozenset().union(*map(places, names))


def _plan(census: Census, flags: argparse.Namespace, query: dict[str, str]) -> Plan:
    for text in flags.hold:
        name, _, value = text.partition("=")
        if name not in HOLDS:
            raise InputError({"census": f"--hold takes {', '.join(HOLDS)}; not {quoted(name)}."})
        query[HOLDS[name].name] = value
    only, omitted, tested = (_named(census, k, getattr(flags, k)) for k in ("only", "omit", "test"))
    omitted |= set(range(len(census.cultures))) - only if only else set()
    return replace(read_plan(query, len(census.cultures)), omitted=omitted - tested, tested=tested)


def _laid_out(table: pd.DataFrame) -> str:
    written = grid(table, 5)
    rows = [written["columns"], *written["rows"]]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return "\n".join([*lines, written["caption"]])


def _report(flags: argparse.Namespace) -> str:
    given = {name: text for name, text in vars(flags).items() if isinstance(text, str)}
    record = Record(given)
    with flags.file.open("rb") as file:
        census = read_census(file.read(MOST_BYTES + 1), record, flags.file.name)
    fit = finished_fit(census.cultures, _plan(census, flags, given))
    cautions = record.cautions + fit.cautions
    used = {c.meaning: c.labels[c.initial] for c in record.offers.values() if c.initial != "none"}
    if flags.json:
        said = {"understood": used, "notes": record.notes, "cautions": cautions}
        return json.dumps(results.as_json(fit, census.simulated) | said, indent=2)
    tables = results.estimates_table(fit), results.covariance_table(fit), results.errors_table(fit)
    read = [f"{meaning} = {label}" for meaning, label in used.items()] + record.notes
    parts = [
        "\n".join(read),
        results.sentence(fit, census.simulated),
        *map(_laid_out, tables),
        "\n".join(f"Caution: {caution}" for caution in cautions),
    ]
    return "\n\n".join(parts).strip()


def run(flags: argparse.Namespace) -> None:
    try:
        report = _report(flags)
    except OSError as error:
        sys.exit(f"Cannot read {flags.file}: {error.strerror}.")
    except InputError as error:
        hints = "".join(f" ({_flag(name)})" for name in error.problems if name in CHOICES)
        sys.exit(" ".join(f"{flags.file.name}: {error}{hints}".split()))
    # A Windows console, or a pipe there, may lack some of the characters.
    encoding = sys.stdout.encoding or "utf-8"
    print(report.replace("−", "-").encode(encoding, "replace").decode(encoding))
