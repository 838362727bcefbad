"""Which model do the data support?"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ....data.census import Census
from ....model.fitting.aic import CLOSE_DELTA_AIC, AicTable, aic_tables
from ....model.fitting.density_dependence import density_dependence
from ....model.fitting.fit import Plan
from ....model.fitting.model_choice import lpa_obstacle
from ....model.fitting.one_stage.families import FAMILIES
from ....model.fitting.ranking import Candidate, Ranking
from ....model.fitting.ranking import ranking as rank_models
from ...charts.frame import Chart
from ...text.grammar import count_of, join_sentences, join_with_and
from ...text.numbers import format_number
from ...text.tables import captioned
from ..adequacy import REGULATION_METHOD, regulation_sentence, regulation_summary
from ..model_choice import choose_model, model_title
from ..timescale import Timescale
from .section import SCALE_NAMES, ReportSection

CHARTS: tuple[Chart, ...] = ()
TABLES = {
    "ranking-errors": "Error on cultures left out",
    "ranking-lpa": "LPA models by AIC",
    "ranking-one-stage": "One-stage models by AIC",
}
_CANNIBALISM = {
    "c_el": "larvae eating eggs",
    "c_ea": "adults eating eggs",
    "c_pa": "adults eating pupae",
}


def _label(candidate: Candidate) -> str:
    if candidate.model != "lpa":
        return FAMILIES[candidate.model].title
    return f"LPA without {_CANNIBALISM[candidate.without]}" if candidate.without else "LPA"


def _in_prose(candidate: Candidate) -> str:
    if candidate.model != "lpa":
        return f"the {model_title(candidate.model)} model"
    if candidate.without:
        return f"the LPA model without {_CANNIBALISM[candidate.without]}"
    return "the full LPA model"


def _aic_frame(table: AicTable, fitted_counts: str) -> pd.DataFrame:
    rows = [
        [_label(c), c.rates, c.log_likelihood, round(delta, 2), round(weight, 3)]
        for c, delta, weight in zip(table.candidates, table.deltas, table.weights, strict=True)
    ]
    columns = ["Model", "Rates fitted", "Log-likelihood", "AIC above the best", "Akaike weight"]
    caption = f"Likelihoods of {fitted_counts}, to be compared only within this table."
    return captioned(pd.DataFrame(rows, columns=columns), caption)


def _aic_verdict(table: AicTable, family: str) -> str:
    if len(table.candidates) < 2:
        return ""
    best, rivals = _in_prose(table.candidates[0]), [_in_prose(c) for c in table.close_rivals]
    if not rivals:
        return f"Among {family}, {best} has the lowest AIC, by {table.deltas[1]:.1f}."
    return (
        f"Among {family}, {best} has the lowest AIC, but not clearly: within {CLOSE_DELTA_AIC} "
        f"{'is' if len(rivals) == 1 else 'are'} {join_with_and(rivals)}."
    )


def _test_cultures(ranking: Ranking, plan: Plan) -> str:
    if plan.tested:
        return f"the {count_of(len(plan.tested), 'culture')} kept back"
    return f"cultures left out in turn, in {len(ranking.folds)} sets"


def _json_rows(ranking: Ranking, errors: list[float]) -> list[dict[str, Any]]:
    return [
        {"model": c.model, "without": c.without or None, "compared_among": family}
        | {"rates": c.rates, "log_likelihood": c.log_likelihood, "converged": c.converged}
        | {"delta_aic": delta}
        | {"held_out_rmse": e if np.isfinite(e := errors[ranking.candidates.index(c)]) else None}
        for family, table in aic_tables(ranking.candidates).items()
        for c, delta in zip(table.candidates, table.deltas, strict=True)
    ]


def _fit_cautions(ranking: Ranking, plan: Plan, model: str) -> Iterator[str]:
    if unconverged := [_in_prose(c) for c in ranking.candidates if not c.converged]:
        yield f"A fit did not converge, so do not rely on the place of {join_with_and(unconverged)}."
    if any(candidate.confounded for candidate in ranking.candidates):
        yield "Some LPA rates cannot be separated, so AIC is only a rough guide there."
    if plan.held:
        models = "LPA models" if model == "lpa" else f"{model_title(model)} model"
        yield f"Held rates apply to the {models} alone."


def _section(ranking: Ranking, census: Census, plan: Plan, model: str) -> ReportSection:
    families, counts = aic_tables(ranking.candidates), ranking.counts
    forecast_count, errors, naive_error = ranking.errors()
    stage, tables, sentences, cautions = counts.count if counts else "adults", {}, [], []
    method = "Models were ranked by AIC only against those of the same counts on the same scale."
    if forecast_count:
        best, test_cultures = int(np.argmin(errors)), _test_cultures(ranking, plan)
        sentences.append(
            f"On {test_cultures}, {_in_prose(ranking.candidates[best])} forecasts the {stage} best, "
            f"with a root mean square error of {format_number(errors[best], 3)} beetles."
        )
        rows = [(_label(c), error) for c, error in zip(ranking.candidates, errors, strict=True)]
        forecasts = f"{count_of(forecast_count, 'forecast')} of the {stage}"
        if counts:
            rows.append(("No change", naive_error))
            forecasts += f", {Timescale.of(census).duration(counts.step)} ahead,"
        tables["ranking-errors"] = captioned(
            pd.DataFrame(sorted(rows, key=lambda row: row[1]), columns=["Model", "Error"]),
            f"Root mean square error, in beetles, of the same {forecasts} on {test_cultures}. "
            "Small differences may be chance.",
        )
        method += f" Forecasts of the {stage} were scored on {test_cultures}."
        if naive_error <= errors[best]:
            cautions.append("No model forecasts better than expecting no change.")
    else:
        cautions.append("There are too few cultures or counts to test forecasts on some left out.")
    if "lpa" in families:
        tables["ranking-lpa"] = _aic_frame(families["lpa"], "all the stages counted")
        sentences.append(_aic_verdict(families["lpa"], "LPA models"))
    if counts and "one-stage" in families:
        scale = SCALE_NAMES[ranking.scale]
        fitted_counts = f"{len(counts.data):,} transitions of the {stage}, on the {scale} scale"
        tables["ranking-one-stage"] = _aic_frame(families["one-stage"], fitted_counts)
        sentences.append(_aic_verdict(families["one-stage"], "one-stage models"))
    if len(families) > 1:
        sentences.append("AIC cannot compare the two kinds, which are fitted to different counts.")
    json_rows = _json_rows(ranking, errors)
    summary: dict[str, Any] = {"ranking": json_rows, "density_dependence": None}
    if counts and (test := density_dependence(counts)):
        summary["density_dependence"] = regulation_summary(test)
        sentences.append(regulation_sentence(test, stage))
        method += f" {REGULATION_METHOD}"
    return ReportSection(
        join_sentences(*sentences),
        (*cautions, *_fit_cautions(ranking, plan, model)),
        tables,
        files={"ranking": pd.DataFrame(json_rows)},
        summary=summary,
        method=method,
    )


def stream(census: Census, plan: Plan, culture_index: int | None = None) -> Iterator[ReportSection]:
    model = choose_model(census, plan).name
    with_lpa = model == "lpa" or not lpa_obstacle(census.cultures, census.unit, plan)
    for ranking in rank_models(census.cultures, plan, census.unit, model, with_lpa=with_lpa):
        if ranking.progress < 1:
            models = count_of(len(ranking.candidates), "model")
            yield ReportSection(f"Fitted so far: {models}.", progress=ranking.progress)
        else:
            yield _section(ranking, census, plan, model)
