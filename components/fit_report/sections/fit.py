"""The fit itself, of any model."""

from collections.abc import Iterable, Iterator

from ....data.census import Census
from ....model.fitting.fit import Fit, Plan, estimate, fitting, with_intervals
from ...text.grammar import join_sentences
from .. import tables
from ..adequacy import adequacy_section
from ..cautions import cautions, warnings
from ..census_notes import lpa_cultures
from ..figures.fit import CHARTS, fit_figures
from ..model_choice import choose_model
from ..published import published_table
from ..sentences import description, method, plain_sentence
from ..summary import fit_summary
from ..timescale import Timescale
from .section import ReportSection

__all__ = ["CHARTS", "DIAGNOSTIC_TABLES", "TABLES", "stream"]

DIAGNOSTIC_TABLES = {"covariance": "Noise", "forecast-errors": "Forecast errors"}
TABLES = {"estimates": "Estimates", "published": "Published values", **DIAGNOSTIC_TABLES}


def _section(fit: Fit, census: Census, culture_index: int | None) -> ReportSection:
    timescale, adequacy = Timescale.of(census), adequacy_section(fit, census)
    files = {
        "estimates": tables.estimates_table(fit, timescale),
        "forecasts": tables.forecasts_table(fit, timescale),
    }
    if fit.has_blanks:
        files["unseen"] = tables.missing_counts_table(fit)
    shown = {
        "estimates": tables.readable_estimates(files["estimates"], fit),
        **({"published": published_table()} if fit.is_lpa else {}),
        "covariance": tables.covariance_table(fit),
        "forecast-errors": tables.errors_table(fit, timescale),
    }
    detail = join_sentences(*description(fit, census))
    return ReportSection(
        plain_sentence(fit, census),
        (*adequacy.cautions, *cautions(fit, timescale)),
        shown,
        fit_figures(fit, fit.places[0] if culture_index is None else culture_index, timescale),
        files,
        {**fit_summary(fit, census), **adequacy.summary},
        join_sentences(detail, *method(fit), adequacy.method),
        fit.progress,
        warnings=(*adequacy.warnings, *warnings(fit)),
        detail=detail,
        fit=fit,
    )


def stream(census: Census, plan: Plan, culture_index: int | None = None) -> Iterator[ReportSection]:
    model = choose_model(census, plan)
    if model.name == "lpa":
        fits: Iterable[Fit] = fitting(lpa_cultures(census), plan)
    else:  # Its intervals take less time than a first report without them would.
        fit = model.fit or estimate(census.cultures, plan, model.name, census.unit)
        fits = [with_intervals(fit)]
    for fit in fits:
        yield _section(fit, census, culture_index)
