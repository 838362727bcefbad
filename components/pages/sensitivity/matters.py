"""What matters most: elasticities, and Sobol indices."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from ....model.analysis import importance
from ....model.analysis.attractors import Attractors, Effort
from ....model.analysis.batch import Batch
from ....model.analysis.importance import Elasticities, Sobol, quantities, quantity_labels
from ....model.analysis.settling import Kind
from ....model.analysis.sweeps import survey, surveyed
from ....model.options import Choice, Choices, Option, Query
from ....model.runs import QUICK, THOROUGH
from ....model.scenarios import Scenario
from ...charts.bars import bars
from ...charts.figure import Figure, empty
from ...charts.frame import Chart, chart_grid
from ...controls import fields
from ...controls.buttons import download
from ...reports.frames import captioned, grid
from ...shell.parts import live_table, live_text, row, section
from ...shell.results import Results
from .analysis import Analysis, Options, parameter_labels, range_boxes, range_options

_EFFORT = Effort(settle=4000, measure=1024)
_SAMPLES = Choice(
    "samples", "Sobol samples", {str(2**k): f"{2**k:,}" for k in range(7, 14)}, "1024"
)
_LOCAL = Chart(
    "elasticities",
    "Small changes: elasticities",
    "The % change in the result for a 1% rise in each parameter.",
    "full",
)
_GLOBAL = Chart(
    "sobol",
    "Whole ranges: Sobol indices",
    "Each parameter’s share of the result’s variance, with 95% intervals. Choose the ranges in the controls.",
    "full",
)


def _labels(scenario: Scenario) -> dict[str, str]:
    return quantity_labels(scenario.model) | {"settle": "Time to settle"}


def _options(scenario: Scenario, query: Query) -> list[Option]:
    swept = scenario.model.sweepable
    main = tuple(p.name for p in swept if not p.group)
    options: list[Option] = [
        Choice("quantity", "The result", _labels(scenario)),
        Choices("vary", "Vary these together", parameter_labels(scenario), main),
        _SAMPLES,
    ]
    for p in swept:
        reach = 0.2 * abs(scenario[p.name]) if abs(scenario[p.name]) > 1e-9 else 0.1 * p.slider[1]
        ends = [
            float(f"{x:.6g}")
            for x in np.clip(scenario[p.name] + np.array([-reach, reach]), *p.valid)
        ]
        options += range_options(p.name, p, ends)
    return options


def _controls(scenario: Scenario, declared: Options) -> list[Component]:
    ranges = [
        fields.shown_when(
            "vary", name, html.P(label, className="note"), range_boxes(declared, name)
        )
        for name, label in parameter_labels(scenario).items()
    ]
    return [
        fields.picker(declared["quantity"]),
        fields.fold("Sobol ranges", [*ranges, fields.picker(_SAMPLES)]),
        fields.fold("Sobol parameters", [fields.ticks(declared["vary"])]),
    ]


def _results() -> list[Component]:
    files = (
        download("Elasticities (CSV)", "elasticities.csv"),
        download("Sobol (CSV)", "sobol.csv"),
    )
    return [
        chart_grid([_LOCAL, _GLOBAL]),
        live_text("sobol-note"),
        section("Every elasticity", live_table("all-elasticities"), row(*files)),
    ]


def _local_table(scenario: Scenario, local: Elasticities) -> pd.DataFrame:
    columns = {label: local.values[name] for name, label in _labels(scenario).items()}
    caption = (
        "Our results, from nudges of ±1%. Amplitude is highest minus lowest; time to settle counts the steps spent "
        "over 1% from the point or cycle. A dash: the result is zero, or the nudge changes the attractor."
    )
    return captioned(pd.DataFrame({"parameter": local.parameters} | columns), caption)


def _local_view(scenario: Scenario, quantity: str, effort: Effort) -> Results:
    local, label = importance.elasticities(scenario, effort), _labels(scenario)[quantity]
    values = local.values[quantity]
    order = [i for i in np.argsort(-np.abs(values)) if np.isfinite(values[i])]
    if order:
        chart = bars(
            [local.parameters[i] for i in order],
            {"Elasticity": values[order][None]},
            f"Elasticity: {label.lower()}",
        )
        top = order[0]
        rate = scenario.model.parameter[local.parameters[top]]
        # A genotype's rate has the genotype in its symbol.
        words = " of ".join([rate.meaning.lower(), *re.findall(r"\((.+)\)", rate.symbol)])
        text = (
            f"{label} is {local.level[quantity]:.4g}{' steps' * (quantity == 'settle')}. It responds most to "
            f"{words} ({rate.name}): a 1% rise {'raises' if values[top] > 0 else 'lowers'} it by {abs(values[top]):.2g}%."
        )
        text += " The run does not repeat, so these figures are rough." * (
            local.kind in (Kind.LOOP, Kind.CHAOS)
        )
    else:
        text = f"{label} has no elasticities here: it is zero or undefined, or the run has not settled."
        chart = empty("No elasticities here")
    tables = {"all-elasticities": grid(_local_table(scenario, local), 3)}
    return Results({_LOCAL.id: chart}, {"verdict": text}, tables)


def _design(scenario: Scenario, options: Options, size: int) -> Batch:
    ranges = {name: (options[f"{name}_from"], options[f"{name}_to"]) for name in options["vary"]}
    return Batch.varying(scenario.model, scenario.values, **importance.sobol_design(ranges, size))


def _indices(outputs: np.ndarray, size: int) -> Sobol | str:
    """The indices, or why there are none."""
    if not np.isfinite(outputs).all():
        return f"The result is undefined in {1 - np.isfinite(outputs).mean():.1%} of runs.<br>Narrow the ranges."
    if np.ptp(outputs) <= 1e-7 * max(np.abs(outputs).max(), 1):
        return "The result does not vary over these ranges."
    return importance.sobol(outputs, size)


def _global_view(scenario: Scenario, options: Options, found: Attractors, size: int) -> Results:
    quantity = options["quantity"] if options["quantity"] != "settle" else "mean"
    indices, label = (
        _indices(quantities(scenario.model, found)[quantity], size),
        _labels(scenario)[quantity].lower(),
    )
    chart: Figure
    if isinstance(indices, str):
        chart = empty(indices)
    else:
        order = np.argsort(-indices.total[0])
        series = {"With interactions": indices.total[:, order], "Alone": indices.first[:, order]}
        chart = bars([options["vary"][i] for i in order], series, f"Share of variance: {label}")
    note = (
        f"Sobol indices of {label}, from {found.kind.size:,} runs with each parameter uniform over its range; "
        f"{(found.kind == Kind.UNDECIDED).mean():.1%} had not settled, and gave their late values."
    )
    note += " Time to settle is undefined for runs that do not repeat, so it has none." * (
        quantity != options["quantity"]
    )
    return Results({_GLOBAL.id: chart}, {"sobol-note": note})


def _views(scenario: Scenario, options: Options) -> Iterator[Results]:
    rough = _global_view(scenario, options, surveyed(_design(scenario, options, 64), QUICK), 64)
    first = _local_view(scenario, options["quantity"], QUICK)
    yield Results(
        first.charts | rough.charts, first.texts | rough.texts, first.tables, progress=0.1
    )
    size = int(options["samples"])
    batch = _design(scenario, options, size)
    found = Attractors.blank(batch)
    for done in survey(batch, _EFFORT, found):
        yield Results(progress=0.1 + 0.8 * done / batch.size)
    last, local = (
        _global_view(scenario, options, found, size),
        _local_view(scenario, options["quantity"], THOROUGH),
    )
    yield Results(local.charts | last.charts, local.texts | last.texts, local.tables)


def _global_table(scenario: Scenario, options: Options) -> pd.DataFrame:
    size = int(options["samples"])
    rows = []
    for quantity, outputs in quantities(
        scenario.model, surveyed(_design(scenario, options, size), _EFFORT)
    ).items():
        found = _indices(outputs, size)
        for i, name in enumerate(options["vary"]):
            figures = (
                [None] * 6 if isinstance(found, str) else [*found.first[:, i], *found.total[:, i]]
            )
            rows.append([quantity, name, options[f"{name}_from"], options[f"{name}_to"], *figures])
    ends = [f"{order}{end}" for order in ("first", "total") for end in ("", "_low", "_high")]
    return pd.DataFrame(rows, columns=["quantity", "parameter", "from", "to", *ends])


ANALYSIS = Analysis(
    "What matters most",
    _options,
    _controls,
    _results,
    _views,
    {
        "elasticities": lambda s, _: _local_table(s, importance.elasticities(s, THOROUGH)),
        "sobol": _global_table,
    },
)
