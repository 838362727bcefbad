"""A chart's place on a page: a `dcc.Graph` with its title and its words."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from ..widgets import Frame
from .look import BLANK

_CONFIG: Any = {
    "displayModeBar": False,
    "showSendToCloud": False,
    "showTips": False,
    "doubleClick": False,
}


@dataclass(frozen=True)
class Chart:
    id: str
    title: str
    reading: str
    """One sentence on how to read it."""
    size: str = ""
    """CSS classes: wide, and a height: low, short, tall or full."""
    unmoved_by: tuple[str, ...] = ()
    """Sliders for which a phone should show another chart."""

    @property
    def graph(self) -> dict[str, str]:
        """The id of its `dcc.Graph`."""
        return {"chart": self.id}

    def frame(self) -> Component:
        graph = dcc.Graph(id=self.graph, figure=BLANK, config=_CONFIG, responsive=True)
        return Frame(
            children=graph,
            name=self.id,
            title=self.title,
            reading=self.reading,
            size=self.size,
            unmovedBy=" ".join(self.unmoved_by),
        )


def chart_grid(charts: Sequence[Chart], kind: str = "") -> Component:
    return html.Div([chart.frame() for chart in charts], className=f"charts {kind}")
