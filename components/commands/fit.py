"""`tribolium-lab fit FILE`."""

import argparse
import json
from dataclasses import replace

from ...data.census import Census
from ...model.fitting.fit import Plan, finished_fit
from ...model.options import InputError, quoted
from ..notebook import census_at
from ..reports import fit as results
from ..reports.fit_options import HOLDS, SCALE, WEEKS, read_plan
from ..reports.reading import decisions, lpa_cultures
from . import census_file
from .census_file import flag, laid_out, show


def add_arguments(parser: argparse.ArgumentParser) -> None:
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
        fit.add_argument(flag(name), action="append", default=[], metavar="NAME", help=words)
    for week in WEEKS:
        fit.add_argument(flag(week.name), metavar="WEEK")
    census_file.add_arguments(parser)


def _named(census: Census, option: str, texts: list[str]) -> frozenset[int]:
    def places(name: str) -> set[int]:
        wanted = name.strip().casefold()
        labels = ((c.name.casefold(), c.treatment.casefold()) for c in census.cultures)
        return {i for i, own in enumerate(labels) if wanted and wanted in own}

    names = [name for text in texts for name in ([text] if places(text) else text.split(","))]
    if unknown := [name for name in names if not places(name)]:
        raise InputError(
            {"census": f"--{option}: no culture or treatment is called {quoted(unknown[0])}."}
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


def run(flags: argparse.Namespace) -> None:
    given = {name: text for name, text in vars(flags).items() if isinstance(text, str)}
    with census_file.answering(flags) as record:
        census = census_at(flags.file, record)
        fit = finished_fit(lpa_cultures(census), _plan(census, flags, given))
    cautions, used = record.cautions + fit.cautions, decisions(record)
    if flags.json:
        said = {"understood": used, "notes": record.notes, "cautions": cautions}
        return show(json.dumps(results.as_json(fit, census.simulated) | said, indent=2))
    tables = results.estimates_table(fit), results.covariance_table(fit), results.errors_table(fit)
    show(
        "\n".join([f"{meaning} = {label}" for meaning, label in used.items()] + record.notes),
        results.sentence(fit, census.simulated),
        *map(laid_out, tables),
        "\n".join(f"Caution: {caution}" for caution in cautions),
    )
