"""What a page's callback returns: figures, texts and tables, by name."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from typing import Any

from dash import ALL, Output, ctx, no_update

from ..charts.figure import Figure
from ..charts.look import Look, dressed


def result_outputs(**more: Output) -> dict[str, Output]:
    """Every chart, live text and table on the page, whichever its layout has."""
    return {
        "chart": Output({"chart": ALL}, "figure", allow_duplicate=True),
        "text": Output({"text": ALL}, "children", allow_duplicate=True),
        "table": Output({"table": ALL}, "table", allow_duplicate=True),
        "progress": Output("progress", "value", allow_duplicate=True),
    } | more


@dataclass
class Results:
    charts: dict[str, Figure] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    tables: dict[str, dict[str, Any]] = field(default_factory=dict)
    progress: float = 1
    """Below 1 while finer results are to follow."""
    more: dict[str, Any] = field(default_factory=dict)
    """For the page's own outputs, by their names in `result_outputs`."""

    def redrawn(self, change: Callable[[Figure], Figure]) -> "Results":
        return replace(self, charts={name: change(made) for name, made in self.charts.items()})

    def outputs(self, look: Look, in_sight: Collection[str] | None = None) -> dict[str, Any]:
        """In the order of `result_outputs`; or for a preview, the charts `in_sight` by name."""
        charts = {
            name: dressed(made, look)
            for name, made in self.charts.items()
            if in_sight is None or name in in_sight
        }
        if in_sight is not None:
            return {"charts": charts, "texts": self.texts}
        named: dict[str, Any] = {"chart": charts, "text": self.texts, "table": self.tables}
        others = self.more | {"progress": f"{self.progress:g}"}

        def value(kind: str, wanted: Any) -> Any:
            if kind in named:
                return [named[kind].get(output["id"][kind], no_update) for output in wanted]
            own = others.get(kind, no_update)
            return [own] * len(wanted) if isinstance(wanted, list) else own

        return {kind: value(kind, wanted) for kind, wanted in ctx.outputs_grouping.items()}
