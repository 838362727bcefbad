"""One scenario's invasion analysis. Each part is computed on first use."""

from dataclasses import dataclass

import numpy as np
from propcache.api import cached_property

from ..core.arithmetic import Array
from ..core.definition import Trait
from ..core.runs import batch_of_one, regime
from ..core.scenarios import Scenario
from . import invasion
from .attractors import Attractors, Effort, find_attractors
from .invasion import Game, Residents, SingularStrategy
from .long_run import QUICK, THOROUGH


@dataclass(frozen=True)
class InvasionAnalysis:
    with_events: Scenario
    trait: Trait
    coarse: bool = False
    """Whether to give up accuracy for speed."""

    @cached_property
    def scenario(self) -> Scenario:
        """What follows the last event, if there are any."""
        return regime(self.with_events)

    @cached_property
    def game(self) -> Game:
        return invasion.game_of(
            self.scenario, self.trait, invasion.COARSE if self.coarse else Effort(4000, 128)
        )

    @cached_property
    def attractors(self) -> Attractors:
        return find_attractors(batch_of_one(self.scenario), QUICK if self.coarse else THOROUGH)

    @cached_property
    def resident_strategy(self) -> float:
        """A parameter's value, or the long-run mean of the evolving u."""
        if self.trait.parameter:
            return self.scenario[self.trait.parameter]
        return float(self.attractors.mean[self.scenario.model.names.index("u"), 0])

    @cached_property
    def residents(self) -> Residents:
        return invasion.mutants_among(batch_of_one(self.scenario), self.attractors, self.trait)

    @cached_property
    def cost_free_direction(self) -> int:
        """1 if raising the trait only helps, -1 if it only harms, and 0 if it has a trade-off."""
        if not self.trait.parameter:
            return 0
        uncrowded = [np.zeros(1)] * len(self.scenario.model.names)
        at_low, at_high = self.trait.matrices(
            self.scenario.values, np.array(self.trait.bounds, float), uncrowded
        )
        return int((at_high > at_low).any()) - int((at_high < at_low).any())

    @cached_property
    def singular(self) -> list[SingularStrategy]:
        return invasion.singular_strategies(self.game)

    @cached_property
    def best(self) -> SingularStrategy | None:
        """The evolutionarily stable strategy, if there is one."""
        return invasion.uninvadable(self.singular, self.resident_strategy)

    @cached_property
    def best_mutant(self) -> tuple[float, float]:
        """The strategy that grows fastest among the residents, and its log growth a step."""
        return invasion.best_mutant(self.residents, self.trait.bounds)

    def growth_curve(self, low: float, high: float) -> tuple[Array, Array]:
        """Mutants from `low` to `high`, and the log growth a step of each among the residents."""
        mutants = np.linspace(low, high, 101)
        return mutants, self.residents.growth(mutants[:, None])[:, 0]
