"""Do the treatments differ, and in which rate?"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import pandas as pd

from ....data.census import Census
from ....model.core.options import InputError
from ....model.fitting.comparison import SIGNIFICANCE_LEVEL, Comparison, Estimate, compare
from ....model.fitting.fit import Fit, Plan, estimate
from ....model.fitting.intervals import Interval
from ...charts.frame import Chart
from ...text.grammar import count_of, join_sentences
from ...text.numbers import format_apart_from, format_number
from ...text.parameters import parameter_label
from ...text.tables import captioned
from ..census_notes import lpa_cultures
from ..figures.intervals import treatments_figure
from ..model_choice import choose_model
from ..options import quoted_rates, rate_parameters, treatment_labels, treatment_name
from ..summary import finite
from ..tables import rounded
from .section import ReportSection

TREATMENTS = Chart(
    "treatments",
    "The rates in each treatment",
    "Bars can overlap although treatments differ, so judge by the differences.",
)
CHARTS = (TREATMENTS,)
TABLES = {
    "by-treatment": "By treatment",
    "differences": "Differences",
    "comparison-test": "The two fits",
}
_TOO_FEW_CULTURES = (
    "This comparison describes these bottles only. There are too few cultures in each treatment to "
    "tell the treatment’s effect from the ordinary differences between bottles."
)
_FITS = ("In common", "By treatment")
_Estimates = Mapping[str, Mapping[str, Estimate]]


def _limits(interval: Interval | None) -> list[float] | None:
    return [interval.low, interval.high] if interval and interval.identified else None


def _estimates_table(
    estimates: _Estimates,
    labels: Mapping[str, str],
    label_of: Callable[[str], str] = treatment_name,
) -> pd.DataFrame:
    rows = [
        [labels[name], label_of(treatment), x.value, *(_limits(x.interval) or (None, None))]
        for name, by_treatment in estimates.items()
        for treatment, x in by_treatment.items()
    ]
    return pd.DataFrame(rows, columns=["Rate", "Treatment", "Estimate", "From", "To"])


def _differences_table(
    comparison: Comparison,
    labels: Mapping[str, str],
    label_of: Callable[[str], str] = treatment_name,
) -> pd.DataFrame:
    table = _estimates_table(comparison.differences, labels, label_of).rename(
        columns={"Estimate": "Difference"}
    )
    references = [
        next(iter(comparison.estimates[k]))
        for k, by_treatment in comparison.differences.items()
        for _ in by_treatment
    ]
    table.insert(2, "Minus", [label_of(reference) for reference in references])
    return captioned(table, "Each interval is for its own comparison alone.")


def _rates_named_once(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(Rate=table["Rate"].mask(table["Rate"].duplicated(), ""))


def _test_table(comparison: Comparison) -> pd.DataFrame:
    rows = list(
        zip(_FITS, comparison.parameters, comparison.log_likelihoods, comparison.aic, strict=True)
    )
    table = pd.DataFrame(rows, columns=["Rates", "Parameters", "Log-likelihood", "AIC"])
    return captioned(
        table, "Both fits are of the same counts on the same scale. Lower AIC is better."
    )


def _p_phrase(p_value: float) -> str:
    if p_value < 0.001:
        return "p < 0.001"
    return f"p = {format_apart_from(p_value, SIGNIFICANCE_LEVEL, decimals=3)}"


def _sentence(comparison: Comparison, fit: Fit, simulated: bool) -> str:
    if not comparison.converged:
        return "The comparison has not converged, so it cannot say whether the treatments differ."
    rates = quoted_rates(fit, comparison.estimates)
    subject = f"at least one of {rates}" if len(comparison.estimates) > 1 else rates
    verdict = "evidence" if comparison.is_significant else "no clear evidence"
    groups = "the treatments" if comparison.test else "these groups of bottles"
    evidence = (
        f"These {'simulated counts' if simulated else 'counts'} give {verdict} that {groups} differ"
    )
    if not comparison.rivals:
        return f"{evidence} in {subject}, with {_p_phrase(comparison.p_value)}."
    return f"{evidence}, with {_p_phrase(comparison.p_value)}, but not necessarily in {rates}."


def _detail(comparison: Comparison) -> str:
    if not comparison.converged:
        return ""
    ratio = (
        f"likelihood-ratio statistic is {format_number(comparison.statistic, 3)} on "
        f"{count_of(comparison.freedom, 'degree')} of freedom, {_p_phrase(comparison.model_p_value)}."
    )
    if not (test := comparison.test):
        return f"The {ratio}"
    between, within = (format_number(freedom, 3) for freedom in test.freedom)
    return (
        f"Against the variation among cultures of the same treatment, F is "
        f"{format_number(test.statistic, 3)} on {between} and {within} degrees of freedom. If "
        f"bottles are taken to be all alike instead, the {ratio}"
    )


def _unreplicated_rates(comparison: Comparison) -> list[str]:
    """Those that act in too few cultures, although the test as a whole had enough."""
    return [
        name
        for name, by_treatment in comparison.estimates.items()
        if comparison.test
        and any(
            x.interval and x.interval.identified and not x.interval.among_cultures
            for x in by_treatment.values()
        )
    ]


def _cautions(comparison: Comparison, fit: Fit) -> Iterator[str]:
    estimates = [x for by_treatment in comparison.estimates.values() for x in by_treatment.values()]
    if not comparison.converged:
        yield "Do not rely on these estimates. Compare fewer rates, or hold one."
    elif not all(_limits(x.interval) for x in estimates):
        yield (
            "Some treatments’ counts cannot identify their own value, which then has no interval. "
            "The test is only rough."
        )
    elif comparison.interval_disagrees:
        yield (
            "The test finds a difference, but the interval, which is the rougher of the two, "
            "includes zero. So these counts say little about the size of the difference."
        )
    if comparison.rivals:
        yield (
            "A difference in "
            f"{'any one of ' if len(comparison.rivals) > 1 else ''}{quoted_rates(fit, comparison.rivals)} "
            "would explain these counts as well or better."
        )
    elif (
        comparison.converged
        and comparison.is_significant
        and set(fit.rates) - set(comparison.estimates)
    ):
        yield (
            "Every other rate is taken as the same in all treatments. If one is not, its difference "
            "can show here in disguise."
        )
    if unreplicated := _unreplicated_rates(comparison):
        yield (
            f"Too few cultures bear on {quoted_rates(fit, unreplicated)} to measure their variation. "
            "Those intervals describe these bottles only, and the p-value may be too small."
        )
    if comparison.test and 1 in Counter(culture.treatment for culture in fit.fitted).values():
        yield "A treatment with only one culture is taken to vary as the other treatments’ cultures do."
    if not comparison.test and (fit.overlaps or fit.has_blanks):
        cause = "transitions that overlap in time" if fit.overlaps else "missing counts"
        yield f"With {cause}, the p-value may be too small even for these bottles."


def _method(comparison: Comparison, fit: Fit) -> Iterator[str]:
    rates = quoted_rates(fit, comparison.estimates)
    yield f"Treatments were compared by fitting {rates} separately for each."
    if comparison.test:
        yield (
            "An F test divided the treatments’ chi-squared (the larger of Wald’s and the likelihood "
            "ratio) by the dispersion of cultures within treatments, from each culture’s score and "
            "information."
        )
        yield (
            "Where cultures differed by more than the model’s noise (Cochran’s Q, p < 0.05), it was "
            "repeated with a random effect that weighs them nearly alike, and the larger p was kept."
        )
        if len(comparison.estimates) > 1:
            yield "Its degrees of freedom have the Huynh–Feldt correction for several rates."
        yield "Intervals for treatments and differences allow for that dispersion, with Student’s t."
    else:
        yield (
            "With too few cultures to measure their variation, that fit was tested against the common "
            "one by their likelihood ratio, which describes these bottles only. Intervals for "
            "differences were recovered from those of the treatments (Zou and Donner 2008)."
        )
    if comparison.rivals:
        yield "Each other rate was then fitted by treatment instead, and those fits compared by quasi-AIC."


def _json_summary(comparison: Comparison) -> dict[str, Any]:
    def nested(estimates: _Estimates) -> dict[str, Any]:
        return {
            name: {
                k: {
                    "estimate": x.value,
                    "interval": _limits(x.interval),
                    "model_interval": _limits(x.model_interval),
                }
                for k, x in by_treatment.items()
            }
            for name, by_treatment in estimates.items()
        }

    def by_fit(pair: Any) -> dict[str, Any]:
        return dict(zip(("common", "by_treatment"), pair, strict=True))

    test = comparison.test if comparison.converged else None
    return {
        "converged": comparison.converged,
        "estimates": nested(comparison.estimates),
        "reference": {
            name: next(iter(by_treatment)) for name, by_treatment in comparison.estimates.items()
        },
        "differences": nested(comparison.differences),
        "statistic": comparison.statistic,
        "degrees_of_freedom": comparison.freedom,
        "p_value": comparison.p_value if comparison.converged else None,
        "model_p_value": comparison.model_p_value if comparison.converged else None,
        "f_test": test
        and {
            "statistic": finite(test.statistic),
            "degrees_of_freedom": list(test.freedom),
            "dispersion": finite(test.dispersion),
            "weighs_alike": test.weighs_alike,
        },
        "too_few_cultures": comparison.too_few_cultures,
        "rivals": comparison.rivals,
        "log_likelihood": by_fit(comparison.log_likelihoods),
        "aic": by_fit(comparison.aic),
    }


def _section(comparison: Comparison, fit: Fit, simulated: bool) -> ReportSection:
    labels = {name: parameter_label(rate_parameters(fit)[name]) for name in comparison.estimates}
    names, label_of = {name: name for name in labels}, treatment_labels(fit).__getitem__
    caption = "The 95% intervals rest on the variation among cultures of the same treatment."
    if comparison.too_few_cultures:
        caption = "The 95% intervals are the model’s own."
    elif _unreplicated_rates(comparison):
        caption = "The 95% intervals rest on the variation among cultures, where there are enough."
    tables = (
        captioned(
            _rates_named_once(rounded(_estimates_table(comparison.estimates, labels, label_of))),
            caption,
        ),
        _rates_named_once(rounded(_differences_table(comparison, labels, label_of), "Difference")),
        _test_table(comparison),
    )
    return ReportSection(
        _sentence(comparison, fit, simulated),
        tuple(_cautions(comparison, fit)),
        dict(zip(TABLES, tables, strict=True)),
        charts={TREATMENTS.id: treatments_figure(comparison, fit)} if comparison.converged else {},
        files={
            "by-treatment": _estimates_table(comparison.estimates, names),
            "differences": _differences_table(comparison, names),
        },
        summary={"comparison": _json_summary(comparison)},
        method=join_sentences(*_method(comparison, fit)),
        warnings=(_TOO_FEW_CULTURES,) if comparison.too_few_cultures else (),
        detail=_detail(comparison),
    )


def stream(census: Census, plan: Plan, culture_index: int | None = None) -> Iterator[ReportSection]:
    if not plan.compare:
        raise InputError({"compare": "compare must name at least one rate."})
    model = choose_model(census, plan).name
    cultures = lpa_cultures(census) if model == "lpa" else census.cultures
    fit = estimate(cultures, plan, model, census.unit)
    yield _section(compare(fit), fit, census.simulated)
