"""The seven treatments' runs, and how close they come."""

import pandas as pd

from ....data import experiment
from ....data.experiment import GENETIC_TREATMENTS, Observed
from ....model.analysis.scoring import LARGEST_SIGMA2, best_sigma2
from ....model.maps.evolutionary_lpa import MODEL, TREATMENTS
from ....model.options import Query
from ....model.scenarios import Scenario
from ...reports.frames import captioned
from . import comparison
from .comparison import adult_error, allele_error

Runs = dict[str, Scenario]
BestFits = dict[str, tuple[float, float]]
"""For each genetic treatment, σ² and its error."""


def treatments(query: Query) -> Runs:
    through_week_52 = Scenario.from_query(query, among=[MODEL]).replace(weeks=42)
    return {name: through_week_52.with_preset(name) for name in TREATMENTS}


def _frequencies(treatment: str) -> Observed:
    return experiment.allele_frequency(treatment).between(*comparison.ALLELE_WEEKS)


def best_fits(runs: Runs) -> BestFits:
    return {
        t: best_sigma2(runs[t], _frequencies(t).week, _frequencies(t).value)
        for t in GENETIC_TREATMENTS
    }


def errors_table(runs: Runs, best: BestFits) -> pd.DataFrame:
    columns = ["Treatment", "Start: L, P, A, u", "Assumed", "Adult RMSE", "Allele RMSE"]
    rows = [
        [
            TREATMENTS[name].label,
            ", ".join(f"{run[f'{v}0']:g}" for v in MODEL.names),
            "larvae and pupae" if TREATMENTS[name].assumed else "nothing",
            adult_error(run),
            allele_error(run),
            *(best.get(name, (None, None)) if best else ()),
        ]
        for name, run in runs.items()
    ]
    caption = "Our results: root mean square error over weeks 12–52 (adults) and 14–34 (allele)."
    return captioned(
        pd.DataFrame(rows, columns=columns + ["Best σ²", "Its allele RMSE"] * bool(best)), caption
    )


def errors_file(query: Query) -> pd.DataFrame:
    runs = treatments(query)
    return errors_table(runs, best_fits(runs))


def comparison_file(query: Query) -> pd.DataFrame:
    return comparison.table(treatments(query))


def verdict(runs: Runs) -> str:
    return (
        "Figure 2 of Rael et al. (2009), recomputed. The model misses the observed adults by about "
        f"{adult_error(runs['control']):.3g} in the control, and by about "
        f"{adult_error(runs['one_female']):.3g} where one wild-type female was added."
    )


def best_fit_sentence(best: BestFits) -> str:
    found = "; ".join(
        f"{TREATMENTS[t].label.lower()} {sigma2:.2f}" for t, (sigma2, _) in best.items()
    )
    return found and (
        f"Least-squares σ², searched from 0 to {LARGEST_SIGMA2:g}: {found}. The fitted curves are "
        "dashed under “All seven treatments”."
    )
