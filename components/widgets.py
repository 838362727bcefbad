"""Our own Dash components. Their browser halves are in assets/components.js.

They are native elements that hold their own value, so a drag does not re-render the page.
"""

from functools import cache
from typing import Any

from dash.development.base_component import Component
from latex2mathml.converter import convert


class _Widget(Component):
    _namespace = "tribolium"

    def __init__(self, **props: Any) -> None:
        self._type = type(self).__name__
        self._prop_names = ["id", "children", *props]
        self._valid_wildcard_attributes: list[str] = []
        super().__init__(**props)  # type: ignore[no-untyped-call]


class Element(_Widget):
    """Any HTML or SVG element, with React's attribute names."""

    def __init__(self, tag: str, children: Any = None, /, **attributes: Any) -> None:
        named = {name.replace("_", "-"): value for name, value in attributes.items()}
        super().__init__(tag=tag, attributes=named, children=children)


class Grid(_Widget):
    """A table of text, as one component however many cells it has."""


class Formula(_Widget):
    """An equation of ours, as MathML: browsers set it without a script or a download."""

    def __init__(self, latex: str) -> None:
        super().__init__(mathml=_mathml(latex))


class Mount(_Widget):
    """Tells the scripts that its children are in the document."""


@cache
def _mathml(latex: str) -> str:
    return convert(latex, display="block")
