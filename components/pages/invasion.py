"""Invasion: can a rare mutant spread in the population that the model settles on?"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from dash import html
from dash.development.base_component import Component

from ...model.analysis import invasion
from ...model.analysis.attractors import Attractors, Effort, find_attractors
from ...model.analysis.invasion import Game, Residents, Singular
from ...model.analysis.settling import Kind
from ...model.definition import Model, Trait
from ...model.options import Choice, Query, read_option
from ...model.registry import MODELS
from ...model.runs import QUICK, THOROUGH, single
from ...model.scenarios import Scenario
from .. import controls
from ..figures import invasion as figures
from ..frames import Chart, desk, live_text, prose, row, section
from ..invasibility import MUTANTS, PAIRWISE, pairwise_table, singular_sentence, singular_table
from ..tables import Table
from ..view import Page, Request, View

_MODELS = tuple(model for model in MODELS.values() if model.traits)
_NEAR = Chart(
    "mutants-near", "The top of that curve, magnified", "Small advantages show only here."
)
_METHOD = """
Rael et al. (2009) end by asking whether their 2-cycle can be invaded. We add a mutant so rare that
it feels the residents’ cannibalism but adds none, and multiply its projection matrices along their
attractor. The pairwise plot does the same for residents that keep one fixed strategy.

The paper’s dynamics climb each step’s own landscape, whereas a lineage lives through every phase
of the cycle. That is why the two answers can differ. Where the residents do not repeat, the
figures are estimates from up to 384 steps.
"""


@dataclass(frozen=True)
class Study:
    scenario: Scenario
    trait: Trait
    rough: bool = False

    @cached_property
    def game(self) -> Game:
        return invasion.game_of(
            self.scenario, self.trait, Effort(600, 64, 16) if self.rough else Effort(4000, 128)
        )

    @cached_property
    def found(self) -> Attractors:
        return find_attractors(single(self.scenario), QUICK if self.rough else THOROUGH)

    @cached_property
    def strategy(self) -> float:
        """The residents' own: a parameter, or the mean of the evolving u."""
        if self.trait.parameter:
            return self.scenario[self.trait.parameter]
        return float(self.found.mean[self.scenario.model.names.index("u"), 0])

    @cached_property
    def residents(self) -> Residents:
        # On an exact cycle nothing needs correcting, and an evolving u is no one strategy.
        own = None if self.found.period[0] else np.array([self.strategy])
        return invasion.mutants_among(single(self.scenario), self.found, self.trait, own)

    @cached_property
    def singular(self) -> list[Singular]:
        return invasion.singular_strategies(self.game)

    @cached_property
    def best(self) -> Singular | None:
        return invasion.uninvadable(self.singular, self.strategy)

    def curve(self, low: float, high: float) -> tuple[np.ndarray, np.ndarray]:
        mutants = np.linspace(low, high, 101)
        return mutants, self.residents.growth(mutants[:, None])[:, 0]


def _trait_choice(model: Model) -> Choice:
    return Choice(
        "trait",
        "The mutant differs in",
        {name: trait.label for name, trait in model.traits.items()},
    )


def read(query: Query, *, rough: bool = False) -> Study:
    scenario = Scenario.from_query(query, among=_MODELS)
    return Study(
        scenario, scenario.model.traits[read_option(_trait_choice(scenario.model), query)], rough
    )


def layout(query: Query) -> list[Component]:
    model = controls.usable_scenario(query, _MODELS).model
    picker = [controls.picker(_trait_choice(model))] if len(model.traits) > 1 else []
    files = [
        controls.download(f"{label} (CSV)", f"{name}.csv")
        for name, label in (
            ("mutants", "Mutant’s growth"),
            ("pairwise", "Pairwise plot"),
            ("singular", "Strategies"),
        )
    ]
    table = section("Singular strategies", html.Div(id="singular"), row(*files))
    lead = [
        live_text("verdict", "verdict"),
        html.Div(
            [MUTANTS.frame(), PAIRWISE.frame(), _NEAR.frame(), table], className="charts first"
        ),
    ]
    sidebar = [*picker, *controls.scenario_controls(model, _MODELS)]
    return desk("Invasion", sidebar, lead, [section("The question", prose(_METHOD))])


def _sentence(study: Study, mutant: float, growth: float) -> str:
    text, kind = singular_sentence(study.singular, study.best), Kind(study.found.kind[0])
    if kind in (Kind.EXTINCT, Kind.UNBOUNDED):
        return f"This population has no attractor to invade. {text}"
    if kind == Kind.UNDECIDED:
        return f"This population has not settled, so whether it can be invaded is undecided. {text}"
    exact = bool(study.found.period[0])
    gap = abs(study.strategy - study.best.strategy) if study.best else 0
    if study.trait.parameter:
        text += f" The residents have {study.trait.parameter} = {study.strategy:.5g}"
    else:
        text += f" The paper’s dynamics settle at {study.strategy:.4f}" + f", {gap:.2g} away," * (
            gap > 5e-5
        )
    if growth <= (1e-9 if exact else 2e-5):
        return (
            f"{text} and no mutant can invade them{'' if exact else ', as far as we can measure'}."
        )
    digits = int(np.clip(-np.log10(growth) + 1, 3, 10))
    return (
        f"{text} and can be invaded{', very weakly' * (growth < 1e-4)}: the best mutant, {mutant:.4g}, grows by a "
        f"factor of {np.exp(growth):.{digits}f} a step."
    )


def _drawn(study: Study) -> View:
    game, own = study.game, study.strategy
    mutant, growth = invasion.best_mutant(study.residents, game.bounds)
    reach = max(2 * abs(mutant - own), game.nudge(0.002)) if np.isfinite(own) else 0
    reach = min(reach, game.nudge(0.1))
    near = np.clip([mutant - reach, mutant + reach], *game.bounds)
    charts = {
        MUTANTS.id: figures.mutant_growth(game, *study.curve(*game.bounds), own, study.singular),
        _NEAR.id: figures.mutant_growth(game, *study.curve(*near), own, study.singular),
        PAIRWISE.id: figures.pairwise(
            game, invasion.pairwise_growth(game, 31 if study.rough else 81), study.singular, own
        ),
    }
    texts = {"verdict": f"Our result: {_sentence(study, mutant, growth)}"}
    return View(
        charts,
        texts,
        {"singular": singular_table(study.singular).grid(5)},
        progress=0.4 if study.rough else 1,
    )


def _work(request: Request) -> Iterator[View]:
    yield _drawn(read(request.query, rough=True))
    yield _drawn(read(request.query))


def view(request: Request) -> View:
    scenario = read(request.query).scenario
    choice = _trait_choice(scenario.model)
    return controls.show_scenario(
        View(then=_work, values={"trait": read_option(choice, request.query)}), scenario
    )


def _mutants_table(query: Query) -> Table:
    study = read(query)
    return Table.of_columns(
        dict(zip(("mutant", "log_growth"), study.curve(*study.game.bounds), strict=True))
    )


PAGE = Page(
    "invasion",
    "Invasion",
    layout,
    view,
    heavy=True,
    models=_MODELS,
    tables={
        "mutants": _mutants_table,
        "pairwise": lambda query: pairwise_table(read(query).game, 81),
        "singular": lambda query: singular_table(read(query).singular),
    },
)
