"""What a model declares about itself. Pages and analyses know a model only through this."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from propcache.api import cached_property

from .arithmetic import Arithmetic, Array, Number, Values
from .options import Choice, Parameter

Step = Callable[..., tuple[Number, ...]]
"""Takes the variables in their declared order, then any hidden ones, and returns them one step later."""

START = "Starting state and length"


@dataclass(frozen=True)
class Variable:
    """A state variable. In a map it starts from the parameter called `name + "0"`."""

    name: str
    label: str
    role: str
    """Decides its colour and marker: eggs, larvae, pupae, adults or allele; or only a colour."""
    is_density: bool = False
    """A scaled quantity, and not a number of animals."""
    is_signed: bool = False
    """It may be negative, and need not be a population at all."""

    @cached_property
    def is_count(self) -> bool:
        return self.role != "allele"

    @cached_property
    def noun(self) -> str:
        """Its label within a sentence. A symbol keeps its case."""
        return self.label if self.label == self.name else self.label.lower()

    @cached_property
    def limits(self) -> tuple[float, float]:
        return -np.inf if self.is_signed else 0.0, np.inf if self.is_count else 1.0


@dataclass(frozen=True)
class Preset:
    label: str
    values: Mapping[str, float] = field(default_factory=dict)
    note: str = ""
    """Where the values come from, and which of them are our assumptions."""
    assumed: tuple[str, ...] = ()
    sliders: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """Slider ranges that replace the parameters' for this preset."""
    tried: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    """Values that were imposed on these beetles in experiments."""


@dataclass(frozen=True)
class Clock:
    """How steps are counted. A run's length is the parameter called `unit + "s"`."""

    unit: str
    title: str
    step: float = 1
    origin: float = 0

    @property
    def length(self) -> str:
        return f"{self.unit}s"

    def time_at(self, step: int) -> float:
        return self.origin + self.step * step

    def times(self, count: int) -> Array:
        return self.origin + self.step * np.arange(count)

    def parameter(self, default: int, *, slider: int, limit: int) -> Parameter:
        shortest = max(1, self.step)
        return Parameter(
            self.length, self.length, "Length of the run", default, (shortest, slider),
            (shortest, limit), source="Our choice", group=START, whole=True,
        )  # fmt: skip


GENERATIONS = Clock("generation", "Generation")
DAYS = Clock("day", "Day")


@dataclass(frozen=True)
class Landscape:
    """Fitness as a function of a strategy v in [0, 1], given the population's state."""

    symbol: str
    fitness: Callable[[Values, Array, Sequence[Array]], Array]
    """(parameters, v, state) -> growth factor a step."""


@dataclass(frozen=True)
class Trait:
    """Something in which a rare mutant can differ from the residents."""

    label: str
    bounds: tuple[float, float]
    fixed_at: Callable[[Array], Values]
    """The parameters that make residents keep a strategy for ever."""
    matrices: Callable[[Values, Array, Sequence[Array]], Array]
    """(parameters, the mutant's strategy, the residents' state) -> its projection matrices."""
    parameter: str = ""
    """The parameter that holds the residents' strategy; empty if it is the evolving u."""


@dataclass(frozen=True)
class Drift:
    """Whole beetles of each genotype, so that chance moves the allele. A state has many runs."""

    rounded: Callable[[Array, Callable[[Array], Array] | None], Array]
    """A state in whole beetles, given what rounds each stage's three genotypes."""
    step: Callable[[Values, Array, Array, np.random.Generator], Array]
    """(parameters, the state, the state expected next, the generator) -> a random next state."""
    carriers: Callable[[Array], Array]
    """How many beetles, of any stage, have the + allele."""


@dataclass(frozen=True)
class Genotypes:
    """How events reach a state that follows each genotype."""

    added: Callable[[Sequence[Number], int, int, float], Sequence[Number]]
    """(state, stage, genotype, how many) -> the state with them in it."""
    mixed: Callable[[Sequence[Number]], Sequence[Number]]
    """Makes the rest of a state agree with a u that an event has changed."""
    as_start: Callable[[Values, Sequence[float]], Sequence[float]]
    """(parameters, state) -> the variables' starting values that come nearest to it."""


@dataclass(frozen=True)
class Classes:
    """A map with many age classes behind each variable."""

    stages: tuple[slice, ...]
    advance: Callable[[Values, int, Array | None], Array]
    """(parameters, steps, the classes to start from, if not the usual) -> a row for each time."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    name: str
    title: str
    summary: str = ""
    """One sentence, for the gallery. Simulate puts `about` after it."""
    about: str
    source: str
    equations: tuple[str, ...]
    """In LaTeX."""
    text: str = ""
    """The equations as a user typed them. Empty for a model that is built in."""
    parameters: tuple[Parameter, ...]
    presets: Mapping[str, Preset]
    """The first is the default."""
    preset_key: str = "preset"
    variables: tuple[Variable, ...] = ()
    hidden: tuple[str, ...] = ()
    """Shares that follow the variables in a map's state. Analyses use them; users do not see them."""
    start: Callable[[Values], Sequence[Number]] | None = None
    """The whole starting state, if the parameters `name + "0"` are not enough."""
    clock: Clock = Clock("step", "Step")
    population: str = "Beetles"
    axes: tuple[str, ...] = ()
    """The parameters that sweeps open on, if not the first two."""

    rule: Callable[[Values, Arithmetic], Step] | None = None
    """The equations of a low-dimensional map. Every analysis follows from them."""
    trajectory: Callable[[Values, int], Array] | None = None
    """For a model that is no such map: (parameters, steps) -> a row of variables for each time."""
    classes: Classes | None = None
    """Lets a model with a `trajectory` take events."""
    genotypes: Genotypes | None = None
    equilibrium: Callable[[Values], Sequence[Number]] | None = None
    """The equilibrium with a living population, NaN where there is none; for a batch."""
    moving: Callable[[Values], Sequence[Number]] | None = None
    """For each variable, whether it can change at all. Stability ignores those that cannot."""
    landscape: Landscape | None = None
    traits: Mapping[str, Trait] = field(default_factory=dict)
    noise: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    """The kinds of noise that suit it, each with a default variance for each count."""
    projection: Callable[[Values, Sequence[Array]], Array] | None = None
    """(parameters, state) -> matrices, with births in the first row; for whole-beetle noise."""
    drift: Drift | None = None
    """In place of `projection`, for a model that follows genotypes."""
    cautions: Callable[[Values, Array], list[str]] | None = None
    """(parameters, the run's states) -> what a user should be told about this run."""

    def __repr__(self) -> str:
        return f"<Model {self.name}>"

    @cached_property
    def parameter(self) -> Mapping[str, Parameter]:
        return {parameter.name: parameter for parameter in self.parameters}

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(variable.name for variable in self.variables)

    @cached_property
    def variable(self) -> Mapping[str, Variable]:
        return dict(zip(self.names, self.variables, strict=True))

    @cached_property
    def has_allele(self) -> bool:
        """If so, its frequency is the variable `u`. A user's variable of that name is no allele."""
        return any(not variable.is_count for variable in self.variables)

    @cached_property
    def is_signed(self) -> bool:
        """If so, the variables need not be a population, nor share a unit."""
        return any(variable.is_signed for variable in self.variables)

    @cached_property
    def dimension(self) -> int:
        return len(self.variables) + len(self.hidden)

    @cached_property
    def counts(self) -> list[int]:
        return [i for i, variable in enumerate(self.variables) if variable.is_count]

    @cached_property
    def headline(self) -> int:
        """The variable that stands for the population's size: the adults, or else the first."""
        return next((i for i, v in enumerate(self.variables) if v.role == "adults"), 0)

    @cached_property
    def sweepable(self) -> tuple[Parameter, ...]:
        return tuple(parameter for parameter in self.parameters if not parameter.whole)

    @cached_property
    def preset_choice(self) -> Choice:
        labels = {name: preset.label for name, preset in self.presets.items()}
        return Choice(self.preset_key, self.preset_key.capitalize(), labels)


def starting_count(variable: Variable, default: float, *, slider: float, source: str) -> Parameter:
    return Parameter(
        f"{variable.name}0", f"{variable.name}_0", f"{variable.label} at the start", default,
        (0, slider), (0, 1e9), source=source, group=START,
    )  # fmt: skip
