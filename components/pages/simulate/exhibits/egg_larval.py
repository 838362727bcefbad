"""The egg-larval submodel: two starts, the stability boundaries, and Table 3's strains."""

import numpy as np
import pandas as pd

from .....model.definition import DAYS, Model
from .....model.maps import egg_larval
from .....model.maps.egg_larval import STRAINS, Strain, stability_limit
from ....charts import series
from ....charts.figure import Figure, axis, figure, joined, line, points, span
from ....charts.frame import Chart
from ....reports.frames import captioned
from ....reports.numbers import shown as written
from .exhibit import Drawing, Exhibit, Report, Shown, always

_STARTS = (("", "First start", "phase-1"), ("2", "Second start", "phase-2"))
_PRODUCT = "Cannibalism × eggs laid, cB"


def _larvae(shown: Shown) -> Figure:
    run = shown.run
    data = [
        line(run.time, run[f"L{suffix}"], tone, name, width=1.6) for suffix, name, tone in _STARTS
    ]
    data = (
        series.pinned_traces(shown.pinned, run.scenario.model.variables[1::2])
        if shown.pinned
        else []
    ) + data
    y = axis("Larvae", span([trace["y"] for trace in data], zero=True))
    return series.over_time(
        figure(data, series.time_axis(DAYS, run.time), y, _swings(shown)), run, []
    )


def _phase_plane(shown: Shown) -> Figure:
    run, p = shown.run, shown.scenario.values
    larvae = egg_larval.equilibrium_larvae(p)
    eggs = egg_larval.eggs_and_larvae(p, larvae, 1)[0, 0]
    days = min(shown.scenario.steps, 400)
    paths = (
        egg_larval.eggs_and_larvae(p, run[f"L{suffix}"][0], days, rows_a_day=4)
        for suffix, *_ in _STARTS
    )
    data = [
        line(path[:, 0], path[:, 1], tone, name, width=1)
        for path, (_, name, tone) in zip(paths, _STARTS, strict=True)
    ]
    data.append(points([eggs], [larvae], "ink", "Equilibrium", symbol="x-thin-open", size=10))
    x, y = (
        axis(label, span([trace[key] for trace in data], zero=True))
        for label, key in (("Eggs", "x"), ("Larvae", "y"))
    )
    made = figure(
        data, x, y, f"The equilibrium has {written(eggs, 3)} eggs and {written(larvae, 3)} larvae."
    )
    now = {"x": run.states[: shown.frames, ::2], "y": run.states[: shown.frames, 1::2]}
    made.add_moving(points([], [], "ink", size=12), **now)
    return made


def _boundaries(shown: Shown) -> Figure:
    p = shown.scenario.values
    days, product = np.linspace(min(8, p["D_L"]), max(32, p["D_L"]), 61), max(p["c"] * p["B"], 0.1)
    data = [
        line(
            days,
            stability_limit(egg_days, days, p["mu_e"]),
            f"series-{i}",
            f"{egg_days} days",
            width=1,
            dash="dash",
        )
        for i, egg_days in ((2, 3), (3, 5), (5, 6))
    ]
    data += [
        line(
            days, stability_limit(p["D_E"], days, p["mu_e"]), "ink", f"Eggs take {p['D_E']:g} days"
        ),
        points([p["D_L"]], [product], "allele", "Now", size=12),
    ]
    y = axis(_PRODUCT, span([[-0.5, 2, np.log10(product)]], pad=0.04), type="log")
    return figure(
        data,
        axis("Days as a larva", span([days], pad=0.02)),
        y,
        "Longer larval and shorter egg stages favour stability.",
    )


def _limit(strain: Strain) -> float:
    return float(stability_limit(strain.egg_days, strain.larval_days))


def _strains(shown: Shown) -> Figure:
    places = np.repeat(np.arange(len(STRAINS)), 3)
    edges = np.array([[0.4, strain.onset, _limit(strain), 60] for strain in STRAINS.values()])
    data = [
        line(
            joined(edges[:, i : i + 2]),
            places,
            tone,
            name,
            width=9,
        )
        for i, (tone, name) in enumerate(
            (("kind-2", "Steady"), ("kind-loop", "Either"), ("kind-chaos", "Cycles"))
        )
    ]
    data.append(
        points(
            [strain.estimate for strain in STRAINS.values()],
            places[::3],
            "ink",
            "Estimate",
            symbol="diamond",
            size=9,
        )
    )
    y = axis(
        "Strain",
        [len(STRAINS) - 0.5, -0.5],
        tickvals=list(range(len(STRAINS))),
        ticktext=list(STRAINS),
        showgrid=False,
    )
    x = axis(
        _PRODUCT, np.log10([0.4, 60]).tolist(), type="log", tickvals=[0.5, 1, 2, 5, 10, 20, 50]
    )
    return figure(
        data, x, y, "; ".join(f"{name}: {_dynamics(strain)}" for name, strain in STRAINS.items())
    )


def _dynamics(strain: Strain) -> str:
    return (
        "steady"
        if strain.estimate < strain.onset
        else "either"
        if strain.estimate < _limit(strain)
        else "cycles"
    )


def _table_3(shown: Shown) -> pd.DataFrame:
    rows = [
        [
            name,
            s.egg_days,
            s.larval_days,
            s.estimate,
            s.onset,
            s.bifurcation,
            round(_limit(s), 2),
            _dynamics(s),
        ]
        for name, s in STRAINS.items()
    ]
    columns = [
        "Strain",
        "Egg days",
        "Larval days",
        "Estimated cB",
        "Onset of cycles",
        "Bifurcation",
        "Our bifurcation",
        "Predicted",
    ]
    return captioned(
        pd.DataFrame(rows, columns=columns),
        "All but the last two columns are the chapter’s Table 3. The b strains are T. confusum, the c strains T. castaneum.",
    )


def _window(shown: Shown) -> pd.DataFrame:
    p = shown.scenario.values
    stages = p["D_E"], p["D_L"], p["mu_e"]
    ends = {
        "Cycles can persist": egg_larval.onset_of_cycles(*stages),
        "The equilibrium loses stability": stability_limit(*stages),
    }
    rows = [
        [name, product, product / p["c"] if product and p["c"] > 1e-9 else None]
        for name, product in ends.items()
    ]
    caption = (
        "Ours. The first is found by simulation, up to cB = 100; the second is exact. "
        "For Fig. 4 the chapter gives B = 134 and 424."
    )
    return captioned(pd.DataFrame(rows, columns=["From here on", "cB", "B, at this c"]), caption)


def _swings(shown: Shown) -> str:
    run, p = shown.run, shown.scenario.values
    first, second = (
        written(round(np.ptp(run[name][-int(p["D_E"] + p["D_L"]) - 4 :]), 1), 3)
        for name in ("L", "L2")
    )
    return f"By day {run.time[-1]:g} the larvae swing by {first} from the first start, and by {second} from the second."


def _sentence(shown: Shown) -> str:
    p = shown.scenario.values
    product, limit = p["c"] * p["B"], stability_limit(p["D_E"], p["D_L"], p["mu_e"])
    outcome = "stable: {}, is below {}" if product < limit else "unstable: {}, is above {}"
    named = f"cannibalism times eggs laid, cB = {written(product, 3)}"
    return f"The equilibrium is {outcome.format(named, written(limit, 3))}. {_swings(shown)}"


def exhibit(model: Model) -> Exhibit:
    drawings = (
        Drawing(
            Chart(
                "populations",
                "Larvae over time, from two starts",
                "The rates are the same; only the start differs.",
            ),
            _larvae,
        ),
        Drawing(
            Chart(
                "phase-plane",
                "Larvae against eggs",
                "One start can spiral in while the other keeps to a loop.",
            ),
            _phase_plane,
        ),
        Drawing(
            Chart(
                "boundaries",
                "Stability boundaries",
                "Below its curve the equilibrium is stable (the chapter’s Fig. 3).",
            ),
            _boundaries,
        ),
        Drawing(
            Chart(
                "strains",
                "Eight real strains",
                "Where each strain’s estimate falls tells what it should do.",
            ),
            _strains,
        ),
    )
    reports = (
        Report("window", "Where two fates coexist", _window, always, wide=True),
        Report("table-3", "The eight strains", _table_3, wide=True),
    )
    return Exhibit(drawings, _sentence, reports)
