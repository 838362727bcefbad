"""What surrounds every page, and the Dash callback that swaps pages."""

from typing import Any
from urllib.parse import parse_qsl

from dash import Dash, Input, Output, dcc, html
from dash.development.base_component import Component

from ..model.registry import MODELS
from .controls import action, page_link
from .pages.catalogue import PAGES
from .widgets import Element, Mount


def _top_bar() -> Component:
    links = [page_link(page.title, page.path) for page in PAGES.values()]
    return html.Header(
        [
            html.A([html.I("Tribolium"), " Lab"], href="./", className="brand"),
            action("Menu", "menu", className="menu", aria_expanded="false"),
            Element("nav", links, aria_label="Pages"),
        ],
        className="top",
    )


def _page(route: dict[str, Any]) -> Component:
    page = PAGES.get(str(route.get("path")), PAGES[""])
    settings = {
        "path": page.path,
        "title": page.title,
        "structure": page.structure,
        "live": page.view is not None,
        "heavy": page.heavy,
        "unsuited": [
            name for name, model in MODELS.items() if page.models and model not in page.models
        ],
        "visit": route.get("visit"),
    }
    query = dict(parse_qsl(str(route.get("search")), keep_blank_values=True))
    return Mount(children=page.layout(query), event="page", settings=settings)


def add_shell(app: Dash) -> None:
    parts = [
        action("Skip to the page", "skip", className="skip"),
        _top_bar(),
        Element(
            "div",
            className="progress",
            id="progress",
            role="progressbar",
            aria_label="Working",
            hidden=True,
        ),
        html.Div(
            [
                Element("p", id="connection", role="alert"),
                Element("p", id="page-error", role="alert"),
            ],
            className="notices",
        ),
        html.Main(id="page", tabIndex=-1),
        dcc.Store(id="route"),
    ]
    app.layout = Mount(children=parts, event="shell", settings={"paths": list(PAGES)})
    app.callback(Output("page", "children"), Input("route", "data"), prevent_initial_call=True)(
        _page
    )
