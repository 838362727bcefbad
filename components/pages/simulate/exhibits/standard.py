"""The views that a model gets just from its declaration."""

from dataclasses import replace
from functools import partial

from .....model.analysis.transient import Kind
from .....model.core.definition import Model
from .....model.core.events import takes_events
from .....model.core.options import Choice, Choices, Option
from .....model.core.runs import simulate
from .....model.maps.genotypes import GROUP, GenotypeRate
from .....model.maps.life_cycle import STAGES
from ....charts import series
from ....charts.figure import Figure
from ....charts.frame import Chart
from ....charts.state_space import state_space
from ....text.attractors import long_run_sentence
from ....text.grammar import join_sentences
from ..figures import landscape
from ..figures.events import event_traces, with_event_editing
from . import cobweb
from .exhibit import Drawing, Exhibit, Simulation, never


def is_of_the_experiment(model: Model) -> bool:
    return model.preset_key == "treatment"


def has_life_cycle(model: Model) -> bool:
    return model.variables[: len(STAGES)] == STAGES


def observed_treatment(simulation: Simulation) -> str | None:
    return simulation.scenario.preset if is_of_the_experiment(simulation.scenario.model) else None


def _over_time(simulation: Simulation, *, counts: bool) -> Figure:
    scenario = simulation.scenario
    variables = [v for v in scenario.model.variables if v.is_count == counts]
    others = [t for t in simulation.options.get("overlay", ()) if t != scenario.preset]
    beneath = series.overlay_traces(
        [simulate(scenario.undisturbed.with_preset(t)) for t in others], variables[-1]
    )
    treatment, pinned = observed_treatment(simulation), simulation.pinned
    run = simulation.run
    if counts and has_life_cycle(scenario.model):
        young = []
        if scenario.events:
            beneath += event_traces(run, variables[-1:])
            young = event_traces(run, variables[:-1], in_legend=False)
        figure = series.stage_strips(
            run, treatment=treatment, pinned=pinned, beneath=beneath, beneath_young=young
        )
    else:
        beneath += event_traces(run, variables) if scenario.events else []
        figure = series.time_series(
            run, variables, treatment=treatment, pinned=pinned, beneath=beneath
        )
    if (simulation.preview and not scenario.events) or not takes_events(scenario.model):
        return figure
    return with_event_editing(figure, run, {v: v.label if counts else "Model" for v in variables})


def _state_space(simulation: Simulation) -> Figure:
    variables = {variable.name: variable for variable in simulation.scenario.model.variables}
    across, up = variables[simulation.options["across"]], variables[simulation.options["up"]]
    return state_space(
        simulation.run, simulation.attractor, across, up, simulation.pinned, simulation.frames
    )


def genotype_drawings(rates: tuple[GenotypeRate, ...]) -> tuple[Drawing, ...]:
    def draw(rate: GenotypeRate, simulation: Simulation) -> Figure:
        return landscape.genotype_curve(
            rate, rate.at_genotypes(simulation.scenario.values), simulation.scenario["u0"]
        )

    caption = "The curve is the quadratic through the three genotypes’ rates."
    return tuple(
        Drawing(Chart(f"curve-{r.name}", r.meaning, caption, "short"), partial(draw, r), GROUP)
        for r in rates
    )


def _drawings(model: Model) -> list[Drawing]:
    hint = (
        "open circles are the 1980 observations"
        if is_of_the_experiment(model)
        else "where they repeat a pattern, it has a cycle"
    )
    allele_parameters = ("sigma2", "u0")
    populations = Chart(
        "populations",
        f"{model.population} over time",
        f"Lines are the model; {hint}.",
        invitation="Pick a point to intervene." if takes_events(model) else "",
        unmoved_by=allele_parameters,
    )
    drawings = [Drawing(populations, partial(_over_time, counts=True))]
    if model.has_allele:
        caption = "The wild-type allele’s share: 0 is none, 1 is all."
        allele = Chart("allele", "The + allele over time", caption)
        drawings.append(Drawing(allele, partial(_over_time, counts=False)))
    if model.landscape:
        caption = "Selection pushes uphill. Above the dashed line, births outweigh deaths."
        whole = Chart("landscape", "The fitness landscape", caption, unmoved_by=allele_parameters)
        drawings.insert(
            1, Drawing(whole, lambda simulation: landscape.whole(simulation.landscapes))
        )
        caption = "With the peaks levelled, you see which side the population is on."
        peaks = Chart("peaks", "The peaks, magnified", caption)
        drawings.append(
            Drawing(peaks, lambda simulation: landscape.magnified(simulation.landscapes))
        )
    if model.rule and len(model.variables) > 1:
        caption = "Each dot is one step; the coloured dots are where the population ends up."
        drawings.append(Drawing(Chart("state-space", "State space", caption), _state_space))
    return drawings


def _options(model: Model) -> list[Option]:
    options: list[Option] = []
    if is_of_the_experiment(model):
        options.append(Choices("overlay", "Overlay other treatments", model.preset_choice.labels))
    if model.rule and len(model.variables) > 1:
        labels = {variable.name: variable.label for variable in model.variables}
        last = model.names[model.counts[-1] or 1]
        options.append(Choice("across", "State space, across", labels))
        options.append(Choice("up", "State space, up", labels, last))
    return options


def needs_thorough_search(simulation: Simulation) -> bool:
    """A quick search cannot tell these kinds apart, and a thorough one would stall a drag."""
    return simulation.attractor.kind in (Kind.UNDECIDED, Kind.LOOP, Kind.CHAOS)


def standard(model: Model) -> Exhibit:
    base = Exhibit(
        tuple(_drawings(model)),
        lambda simulation: long_run_sentence(simulation.run, simulation.attractor),
        options=tuple(_options(model)),
        slow_verdict=needs_thorough_search if model.rule else never,
    )
    if not (model.rule and len(model.variables) == 1):
        return base
    return replace(
        base,
        drawings=base.drawings + cobweb.DRAWINGS,
        tables=cobweb.TABLES,
        verdict=lambda simulation: join_sentences(
            base.verdict(simulation), cobweb.threshold_sentence(simulation)
        ),
    )
