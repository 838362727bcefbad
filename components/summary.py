"""The content of `/export/summary.json`."""

from typing import Any

import numpy as np

from ..model.analysis.landscape import find_peaks
from ..model.options import Query
from ..model.runs import long_run, simulate
from ..model.scenarios import Scenario
from ..model.version import __version__
from .pages import invasion
from .sentences import KIND_NAMES, long_run_sentence


def summary(query: Query) -> dict[str, Any]:
    scenario = Scenario.from_query(query)
    model = scenario.model
    fate, run = long_run(scenario), simulate(scenario)
    u_mean = u_range = None
    phases = []
    if "u" in model.names and len(fate.states):
        i = model.names.index("u")
        u_mean, u_range = float(fate.mean[i]), float(fate.high[i] - fate.low[i])
    if model.landscape and fate.period:
        peaks = find_peaks(scenario, fate.states)
        rows = np.column_stack([peaks.u, peaks.peak_v, peaks.peak_fitness]).tolist()
        phases = [dict(zip(("u", "peak_v", "peak_r"), row, strict=True)) for row in rows]
    # A trait that is a plain parameter has no trade-off, and so no strategy worth the name.
    best = invasion.read(scenario.query()).best if "v" in model.traits else None
    return {
        "version": __version__,
        "simulated": True,
        "model": model.name,
        model.preset_key: scenario.preset,
        "parameters": dict(scenario.values),
        "ignored": sorted(set(query) - {"model", model.preset_key, *scenario.values}),
        "attractor": KIND_NAMES[fate.kind],
        "period": fate.period,
        "u_mean": u_mean,
        "u_range": u_range,
        "phases": phases,
        "lyapunov": fate.exponent,
        "ess": best and best.strategy,
        "sentence": long_run_sentence(run, fate),
        "cautions": run.cautions,
    }
