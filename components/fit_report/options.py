"""The choices that a fit offers, read from a link or from flags."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from ...data.reader.values import labels
from ...model.core.options import (
    Choice,
    InputError,
    Parameter,
    Query,
    number_text,
    quoted,
    read_options,
)
from ...model.fitting.fit import Fit, Plan
from ...model.fitting.state_space import TREATED_DEATHS, bounds
from ...model.maps import evolutionary_lpa, lpa
from ..text.grammar import join_with_and
from ..text.parameters import plain_symbol, quoted_parameter

_FREE = math.nan
SCALE = Choice(
    "scale",
    "Scale of the noise",
    {"auto": "Choose for me", "log": "Log", "sqrt": "Square root", "shifted_log": "Shifted log"},
)
ESTIMATED = {
    **{name: lpa.MODEL.parameter[name] for name in lpa.RATES},
    TREATED_DEATHS: replace(
        lpa.MODEL.parameter["mu_a"],
        meaning="Adult deaths where the eating of pupae was imposed",
        symbol="μ_a",
    ),
    "sigma2": evolutionary_lpa.MODEL.parameter["sigma2"],
}
HOLDS = {
    name: replace(
        p, name=f"hold_{name}", default=_FREE, valid=p.valid if name == "sigma2" else bounds(name)
    )
    for name, p in ESTIMATED.items()
}
WEEKS = tuple(
    Parameter(f"{end}_week", "", label, _FREE, (0, 100), (-1e6, 1e6))
    for end, label in (("first", "From week"), ("last", "to"))
)


def rate_parameters(fit: Fit) -> Mapping[str, Parameter]:
    return ESTIMATED if fit.is_lpa else fit.model.parameter


def treatment_name(treatment: str) -> str:
    return treatment or "(no treatment)"


def treatment_label(treatment: str, c_pa: float | None) -> str:
    """A treatment that the reader named after its imposed rate gets that rate's symbol."""
    if c_pa is None or math.isnan(c_pa) or treatment != labels.treatment_name("", c_pa, True):
        return treatment
    return f"{plain_symbol(ESTIMATED['c_pa'])} {number_text(c_pa)}"


def treatment_labels(fit: Fit) -> dict[str, str]:
    """For readers, by the names that files and JSON keep."""
    return {c.treatment: treatment_name(treatment_label(c.treatment, c.c_pa)) for c in fit.cultures}


def quoted_rates(fit: Fit, names: Iterable[str]) -> str:
    """A held rate may belong to another model, and then has only its name."""
    known = {**ESTIMATED, **rate_parameters(fit)}
    return join_with_and([quoted_parameter(known[k]) if k in known else k for k in names])


def culture_indices(name: str, query: Query, culture_count: int) -> frozenset[int]:
    """`1-3,7` as indices in the census, which start from 0."""
    indices: set[int] = set()
    for part in filter(None, query.get(name, "").split(",")):
        match = re.fullmatch(r"([0-9]{1,5})(?:-([0-9]{1,5}))?", part.strip())
        if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]) <= culture_count:
            problem = f"{name} must list cultures from 1 to {culture_count}, not {quoted(part)}."
            raise InputError({name: problem})
        indices.update(range(int(match[1]) - 1, int(match[2] or match[1])))
    return frozenset(indices)


def read_plan(query: Query, culture_count: int) -> Plan:
    values = read_options([SCALE, *HOLDS.values(), *WEEKS], query)
    given = {name: value for name, value in values.items() if name in query}
    tested = culture_indices("test", query, culture_count)
    return Plan(
        values["scale"],
        {name: given[hold.name] for name, hold in HOLDS.items() if hold.name in given},
        culture_indices("omit", query, culture_count) - tested,
        tested,
        given.get("first_week", -math.inf),
        given.get("last_week", math.inf),
    )
