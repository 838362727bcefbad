"""Custom Dash components. Their React halves are in assets/scripts/widgets/."""

from functools import lru_cache
from typing import Any

from dash.development.base_component import Component
from latex2mathml.converter import convert


class Widget(Component):
    # The name of a real module, since Dash tries to import it for every property.
    _namespace = "tribolium_lab"

    def __init__(self, **props: Any) -> None:
        self._type = type(self).__name__
        self._prop_names = ["id", "children", *props]
        self._valid_wildcard_attributes: list[str] = []
        super().__init__(**props)  # type: ignore[no-untyped-call]


class Slider(Widget):
    """A native range input and a box. Its `value` is text, and changes when the user lets go."""


class NumberBox(Widget):
    """Its `value` is text as typed, so that the server alone decides what `0,5` means."""


class Picker(Widget):
    """A native select. It shows its `fallback` while its `value` is none of its `options`.

    If `verbatim`, those are a user's words, and not to be translated.
    """


class Ticks(Widget):
    """Check boxes for its `options`; without any, one switch whose `value` is 0 or 1."""


class EventList(Widget):
    """A row for each event. Its `value` is their text, which only the server validates."""


class Editor(Widget):
    """The `text` of typed equations. It sends an edit as `submitted`, and shows the `reply`."""


class Uses(Widget):
    """Whether each of its `cultures` is fitted, tested on or left out, however many there are."""


class Sheet(Widget):
    """The reader's `grid` of the user's cells, with a menu of `roles` above each column."""


class Answers(Widget):
    """The `form` that describes a file, filled in as it was read. A change has it read again."""


class Treatments(Widget):
    """Experiment's treatments by name. Its `value` is the one that stays forward in the charts."""


class Frame(Widget):
    """A title, a legend, save buttons and a caption, around a `dcc.Graph`."""


class Player(Widget):
    """Plays the frames that came with the page's figures, at the times in its `run`."""


class Grid(Widget):
    """Shows a `table` from `text.tables.grid_data`, as one component however many cells it has."""


class QrCode(Widget):
    """The code of a relative `link`, since only the browser knows the site's address."""


class Formula(Widget):
    """An equation, as MathML: browsers set it without a script or a download."""

    def __init__(self, latex: str) -> None:
        super().__init__(mathml=_mathml(latex))


class Element(Widget):
    """An element that `dash.html` lacks, such as `input` or `svg`, with React's attribute names."""

    def __init__(self, tag: str, children: Any = None, /, **attributes: Any) -> None:
        hyphenated = {name.replace("_", "-"): value for name, value in attributes.items()}
        super().__init__(tag=tag, attributes=hyphenated, children=children)


@lru_cache(256)
def _mathml(latex: str) -> str:
    return convert(latex, display="block")
