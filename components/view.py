"""The contract between a page and the browser.

A page's `layout` is built once, by a Dash callback. After that each change of a control asks
its `view` for the things that change, and the scripts put them in place by id.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import orjson
from dash.development.base_component import Component

from ..model.definition import Model
from ..model.options import Query
from .figures.base import Figure
from .tables import Table


@dataclass(frozen=True)
class Request:
    query: Query
    preview: bool = False
    """A slider is still moving: send only what is quick to make and to draw."""
    upload: bytes | None = None
    in_sight: frozenset[str] | None = None
    """The only charts that a preview needs, if the browser has said."""


@dataclass
class View:
    charts: dict[str, Figure] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    panels: dict[str, Any] = field(default_factory=dict)
    """Dash components, by the id of their parent."""
    values: dict[str, str] = field(default_factory=dict)
    """What each control shows."""
    sliders: dict[str, dict[str, float]] = field(default_factory=dict)
    """Each slider's range, and the published value to mark under it."""
    carry: dict[str, str] | None = None
    """The scenario, to follow the user to other pages."""
    address: dict[str, str] | None = None
    """Settings to write into the link even at their defaults."""
    playback: dict[str, Any] | None = None
    errors: dict[str, str] = field(default_factory=dict)
    progress: float = 1
    """Below 1 while finer views are to follow."""
    then: "Callable[[Request], Iterator[View]] | None" = None
    """Long work, to be streamed from a helper process. It must be a module's own function."""
    ignores: tuple[str, ...] = ()
    """Parameters that the long work does not depend on."""

    def encode(self) -> bytes:
        sent = {
            k: v for k, v in vars(self).items() if k not in ("then", "ignores") and v is not None
        }
        options = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE
        return orjson.dumps(sent, default=lambda part: part.to_plotly_json(), option=options)


@dataclass(frozen=True)
class Page:
    path: str
    title: str
    layout: Callable[[Query], list[Component]]
    view: Callable[[Request], View] | None = None
    structure: tuple[str, ...] = ("model",)
    """The parameters that change the layout itself."""
    heavy: bool = False
    """Whether even a preview is long work, so that a drag sends one at a time."""
    models: tuple[Model, ...] = ()
    """The only models that it serves, if not all."""
    tables: Mapping[str, Callable[[Query], Table]] = field(default_factory=dict)
    """Served as `/export/<name>.csv`."""
