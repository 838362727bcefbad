"""The charts, tables and options shown for a model, and the results that they are drawn from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from dash.development.base_component import Component
from propcache.api import cached_property

from .....model.analysis.long_run import LongRun, long_run
from .....model.analysis.noise import Noise
from .....model.core.definition import Model
from .....model.core.options import Option
from .....model.core.runs import Run, regime, simulate
from .....model.core.scenarios import Scenario
from ....charts.figure import Figure
from ....charts.frame import Chart
from ....controls.buttons import download
from ....shell.parts import live_table, row, section
from ..figures.landscape import Landscapes, Phases


@dataclass(frozen=True)
class Simulation:
    """What a link asks of Simulate, with its runs, each computed only if something draws it."""

    scenario: Scenario
    options: Mapping[str, Any] = field(default_factory=dict)
    pin: Scenario | None = None
    noise: Noise | None = None
    preview: bool = False
    """Whether a slider is being dragged."""
    thorough: bool = False
    """Whether to do the slow work too, as a helper process does."""
    lock: Scenario | None = None
    """The run whose axes the charts keep."""

    @cached_property
    def run(self) -> Run:
        return simulate(self.scenario)

    @cached_property
    def attractor(self) -> LongRun:
        return long_run(self.scenario, quick=not self.thorough)

    @property
    def regime(self) -> Scenario:
        """What follows the last event: the scenario that long-run results describe."""
        return regime(self.scenario)

    @cached_property
    def pinned(self) -> Run | None:
        return simulate(self.pin) if self.pin else None

    @property
    def frames(self) -> int:
        """How many steps playback is sent."""
        return 0 if self.preview else len(self.run.time)

    @cached_property
    def landscapes(self) -> Landscapes:
        pinned = playback = None
        if self.pinned:
            pinned = Phases.of_attractor(self.pinned, long_run(self.pinned.scenario, quick=True))
        if self.frames:
            playback = Phases.of_every_step(self.run)
        return Landscapes(Phases.of_attractor(self.run, self.attractor), pinned, playback)


def never(simulation: Simulation) -> bool:
    return False


def while_dragging(simulation: Simulation) -> bool:
    return simulation.preview


def always(simulation: Simulation) -> bool:
    return True


@dataclass(frozen=True)
class Drawing:
    chart: Chart
    draw: Callable[[Simulation], Figure]
    fold: str = ""
    """The fold of the controls that it sits in, if not among the results."""
    slow: Callable[[Simulation], bool] = never
    """Whether it must wait for a helper, and for the slider to be let go."""


@dataclass(frozen=True)
class Table:
    id: str
    title: str
    build: Callable[[Simulation], pd.DataFrame]
    slow: Callable[[Simulation], bool] = never
    wide: bool = False

    def frame(self) -> Component:
        file = row(download("Table (CSV)", "table.csv", table=self.id))
        return section(
            self.title, live_table(self.id, "scroller"), file, kind="wide" if self.wide else ""
        )


@dataclass(frozen=True)
class Exhibit:
    drawings: tuple[Drawing, ...]
    verdict: Callable[[Simulation], str]
    tables: tuple[Table, ...] = ()
    options: tuple[Option, ...] = ()
    slow_verdict: Callable[[Simulation], bool] = never
    controls: Callable[[Model], list[Component]] | None = None
    """In place of the main sliders."""
    has_meaningful_attractor: Callable[[Simulation], bool] = always
    """Whether a map's long run says anything about the population."""
    names_its_regime: bool = False
    """Whether the verdict itself says which side of the events it describes."""
