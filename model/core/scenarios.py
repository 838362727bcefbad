"""A validated, immutable set of values for one model: the key to every cached result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType

from propcache.api import cached_property

from .definition import Model
from .events import Event, Schedule, check_parameters, events_text, read_events, schedule_of
from .options import InputError, Query, number_text, read_options

Setting = str | float | Sequence[str]

DEFAULT_MODEL = "evolutionary_lpa"
"""The model of a link that names none."""


def model_query(model: Model) -> dict[str, str]:
    """The shortest link to a model."""
    query = {} if model.name == DEFAULT_MODEL else {"model": model.name}
    return query | {"equations": model.text} if model.text else query


@dataclass(frozen=True)
class Scenario:
    model: Model
    preset: str
    _values: tuple[float, ...]
    events: tuple[Event, ...] = ()

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Cached, since a slider move looks a scenario up in many caches, and events hash slowly."""
        return hash((self.model, self.preset, self._values, self.events))

    @classmethod
    def of(cls, model: Model, query: Query) -> "Scenario":
        """Read a link's parameters. Those left out take the preset's values."""
        values = read_options([model.preset_choice, *model.parameters], query)
        preset = values.pop(model.preset_key)
        values |= {k: v for k, v in model.presets[preset].values.items() if k not in query}
        events = read_events(query.get("events", ""), model)
        scenario = cls(model, preset, tuple(float(value) for value in values.values()), events)
        if events:
            check_parameters(scenario.schedule, model, scenario.values)
        return scenario

    @classmethod
    def from_keywords(cls, model: Model, settings: Mapping[str, Setting]) -> "Scenario":
        """Unlike a link, a program is told of a name that the model lacks."""
        query = {name: str(value) for name, value in settings.items()}
        if isinstance(events := settings.get("events"), list | tuple):
            query["events"] = events_text(events)
        scenario = cls.of(model, query)
        if unknown := set(settings) - {
            "model",
            "events",
            model.preset_key,
            *scenario.values,
            *model_query(model),
        }:
            raise InputError({k: f"{k} is not a parameter of {model.name}." for k in unknown})
        return scenario

    @cached_property
    def values(self) -> Mapping[str, float]:
        return MappingProxyType(dict(zip(self.model.parameter, self._values, strict=True)))

    def __getitem__(self, name: str) -> float:
        return self.values[name]

    @cached_property
    def steps(self) -> int:
        return int(self[self.model.clock.length] / self.model.clock.step)

    @cached_property
    def schedule(self) -> Schedule:
        return schedule_of(self.events, self.model, self.steps) if self.events else {}

    @cached_property
    def undisturbed(self) -> "Scenario":
        return Scenario(self.model, self.preset, self._values)

    def published(self, name: str) -> float:
        """A parameter's value in the preset, before any change."""
        return self.model.presets[self.preset].values.get(name, self.model.parameter[name].default)

    def slider(self, name: str) -> tuple[float, float]:
        return self.model.presets[self.preset].sliders.get(name, self.model.parameter[name].slider)

    @property
    def changes(self) -> dict[str, float]:
        return {name: value for name, value in self.values.items() if value != self.published(name)}

    def query(self) -> dict[str, str]:
        """The shortest link that restores this scenario."""
        query = model_query(self.model)
        if self.preset != self.model.preset_choice.default:
            query[self.model.preset_key] = self.preset
        query |= {name: number_text(value) for name, value in self.changes.items()}
        return query | {"events": events_text(self.events)} if self.events else query

    def replace(self, /, **changes: float) -> "Scenario":
        return Scenario.from_keywords(self.model, self.query() | changes)

    def with_preset(self, preset: str) -> "Scenario":
        """Another preset, keeping the changes to values that no preset sets."""
        preset_parameters = {name for other in self.model.presets.values() for name in other.values}
        query = {name: text for name, text in self.query().items() if name not in preset_parameters}
        return Scenario.of(self.model, query | {self.model.preset_key: preset})


def starts_empty(scenario: Scenario) -> bool:
    model = scenario.model
    return not any(scenario[f"{model.names[i]}0"] for i in model.counts)


def allele_is_frozen(scenario: Scenario) -> bool:
    """Whether there is an allele frequency, and the scenario leaves it no way to change."""
    model = scenario.model
    if not model.has_allele or model.moving is None:
        return False
    return not model.moving(scenario.values)[model.names.index("u")]
