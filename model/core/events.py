"""Events, which users know as interventions: how they are written, and when they fall."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from .arithmetic import Number
from .definition import Model
from .options import InputError, Parameter, number_text, quoted, read_number

MOST_EVENTS = 100
MOST_REPEATS = 20_000
OPERATIONS = ("set", "add", "times")
GENOTYPES = ("cc", "cw", "ww")
_LARGEST_COUNT = 1e9
_LARGEST_FACTOR = 1000
_TIMES = re.compile(r"(\d+(?:\.\d+)?)(?:-(\d+(?:\.\d+)?))?(?:/(\d+(?:\.\d+)?))?", re.ASCII)


@dataclass(frozen=True)
class Event:
    time: float
    name: str
    operation: str
    value: float
    genotype: str = ""
    """Of added beetles. Without one they are like the residents."""
    every: float = 0
    """The time between repeats; 0 for once."""
    until: float = math.inf

    def __str__(self) -> str:
        when = number_text(self.time)
        if self.every:
            when += f"-{number_text(self.until)}" if self.until < math.inf else ""
            when += f"/{number_text(self.every)}"
        parts = when, self.name, self.operation, number_text(self.value), self.genotype
        return ":".join(filter(None, parts))

    def applied_to(self, old: Number) -> Number:
        if self.operation == "set":
            return 0.0 * old + self.value
        return old + self.value if self.operation == "add" else old * self.value


Schedule = Mapping[int, Sequence[Event]]
"""The events after the census of each step, in the order given. The steps are in order too."""


def events_text(events: Iterable[Event | str]) -> str:
    return ",".join(map(str, events))


@lru_cache(16)
def changeable(model: Model) -> Mapping[str, Parameter]:
    """The parameters that still matter once a run has begun."""
    starts = {f"{name}0" for name in model.names}
    return {p.name: p for p in model.sweepable if p.name not in starts}


def takes_events(model: Model) -> bool:
    return bool(model.rule or model.classes)


class EventError(InputError):
    """A bad entry. Its parts let a caller tell of it under another name than `events`."""

    def __init__(self, entry: Event | str, reason: str) -> None:
        self.entry, self.reason = str(entry), reason
        super().__init__(self.problems_of("events"))

    def __reduce__(self) -> tuple[type, tuple[str, str]]:
        return EventError, (self.entry, self.reason)

    def problems_of(self, setting: str) -> dict[str, str]:
        return {setting: f"{setting}: {quoted(self.entry)} {self.reason}."}


def _read_times(entry: str, text: str, model: Model) -> tuple[float, float, float]:
    """The first time, the interval between repeats (0 for none), and the last time."""
    clock, match = model.clock, _TIMES.fullmatch(text)
    if not match or len(text) > 40:
        raise EventError(entry, "must start with a time, such as 10, or 10-40/4 to repeat")
    first, last = float(match[1]), float(match[2] or "inf")
    every = float(match[3] or (clock.step if match[2] else 0))
    if first < clock.origin:
        raise EventError(entry, f"is before the run starts, in {clock.unit} {clock.origin:g}")
    ends = (first, last) if match[2] else (first,)
    if every % clock.step or any((time - clock.origin) % clock.step for time in ends):
        censuses = ", ".join(f"{time:g}" for time in clock.times(3))
        raise EventError(entry, f"falls between censuses, which are in {clock.length} {censuses}…")
    if last < first or (match[3] and not every):
        raise EventError(entry, "must repeat forwards in time")
    return first, every, last


def _value_limits(event: Event, model: Model) -> tuple[float, float]:
    if event.operation == "times":
        return 0, _LARGEST_FACTOR
    if event.name in model.names:
        low, high = model.variable[event.name].limits
        low, high = max(low, -_LARGEST_COUNT), min(high, _LARGEST_COUNT)
    else:
        low, high = model.parameter[event.name].valid
    if event.operation == "set":
        return low, high
    return 0 if event.genotype else low - high, high - low


def _read_event(entry: str, model: Model) -> Event:
    parts = [part.strip() for part in entry.split(":")]
    if len(parts) not in (4, 5):
        raise EventError(entry, "must be time:name:operation:value, as in 10:A:add:100")
    times, name, operation, amount, genotype = [*parts, ""][:5]
    time, every, until = _read_times(entry, times, model)
    if name not in model.names and name not in changeable(model):
        known = ", ".join([*model.names, *changeable(model)])
        raise EventError(entry, f"names nothing that can be changed. Use one of {known}")
    if operation not in OPERATIONS:
        raise EventError(entry, "needs the operation set, add or times")
    try:
        event = Event(time, name, operation, read_number("events", amount), genotype, every, until)
    except InputError:
        raise EventError(
            entry, f"is wrong: its value must be a number, not {quoted(amount)}"
        ) from None
    if genotype and not (
        model.has_allele and operation == "add" and name in set(model.names) - {"u"}
    ):
        raise EventError(entry, "has a genotype, which only beetles added to a genetic model can")
    if genotype and genotype not in GENOTYPES:
        raise EventError(entry, "needs the genotype cc (cos/cos), cw (cos/+) or ww (+/+)")
    low, high = _value_limits(event, model)
    if not low <= event.value <= high:
        raise EventError(entry, f"needs a value between {number_text(low)} and {number_text(high)}")
    return event


@lru_cache(256)
def read_events(text: str, model: Model) -> tuple[Event, ...]:
    entries = [entry for entry in text.split(",") if entry.strip()]
    if entries and not takes_events(model):
        raise EventError(entries[0], f"cannot apply, as model {model.name} does not go in steps")
    if len(entries) > MOST_EVENTS:
        raise EventError(entries[MOST_EVENTS], f"is beyond the limit of {MOST_EVENTS} events")
    return tuple(_read_event(entry, model) for entry in entries)


@lru_cache(64)
def schedule_of(events: tuple[Event, ...], model: Model, steps: int) -> Schedule:
    """The events at each step, without those that would fall after the run's last census."""
    clock, total = model.clock, 0
    schedule: dict[int, list[Event]] = {}
    for event in events:
        first = round((event.time - clock.origin) / clock.step)
        last = min((event.until - clock.origin) / clock.step if event.every else first, steps)
        event_steps = range(first, round(last) + 1, round(event.every / clock.step) or 1)
        if (total := total + len(event_steps)) > MOST_REPEATS:
            raise EventError(event, f"takes the repeats beyond their limit of {MOST_REPEATS:,}")
        for step in event_steps:
            schedule.setdefault(step, []).append(event)
    return dict(sorted(schedule.items()))


def check_parameters(schedule: Schedule, model: Model, values: Mapping[str, float]) -> None:
    """Refuse events that take a parameter out of its valid range. This needs no run."""
    current: dict[str, float] = {}
    for event in (e for events in schedule.values() for e in events if e.name in values):
        value = current[event.name] = event.applied_to(current.get(event.name, values[event.name]))
        low, high = model.parameter[event.name].valid
        if not low - 1e-12 <= value <= high + 1e-12:
            limits = f"{number_text(low)} to {number_text(high)}"
            raise EventError(event, f"takes {event.name} to {value:.6g}, outside {limits}")
