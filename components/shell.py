"""What surrounds every page, and the Dash callback that swaps pages."""

from typing import Any
from urllib.parse import parse_qsl

from dash import Dash, Input, Output, dcc, html
from dash.development.base_component import Component

from ..model.registry import MODELS
from .controls import action, page_link
from .frames import row
from .pages.catalogue import PAGES
from .settings import Settings
from .widgets import Element, Mount

_KEYS = "Space plays · ← → step · N next · P back · Q code · Esc leaves"


def _host(chosen: Settings) -> list[Component]:
    name = chosen.lab_name or chosen.lab_url
    if chosen.lab_url:
        return [html.A(name, href=chosen.lab_url, target="_top", className="host")]
    return [html.Span(name, className="host")] if name else []


def _bars(chosen: Settings) -> Component:
    """The ordinary top bar, and those that replace it when presenting or embedded."""
    links = [page_link(page.title, page.path) for page in PAGES.values()]
    tools = [
        action("Share", "share"),
        action("Present", "present"),
        action("Dark", "theme", id="theme", title="Change the theme"),
    ]
    top = [
        html.A([html.I("Tribolium"), " Lab"], href="./", className="brand"),
        *_host(chosen),
        action("Menu", "menu", className="menu", aria_expanded="false"),
        Element("nav", links, aria_label="Pages"),
        html.Div(tools, className="tools"),
    ]
    presenting = [
        *(Element("select", aria_label=f"{which} chart") for which in ("First", "Second")),
        html.P(_KEYS, className="note"),
        action("Next", "next"),
        action("QR code", "share"),
        action("Theme", "theme"),
        action("Leave", "leave"),
    ]
    whole = Element("a", "Open in Tribolium Lab", id="whole-page", href="./", target="_blank")
    bars = {"top": top, "stage-bar": presenting, "embed-bar": [*_host(chosen), whole]}
    return html.Header([html.Div(parts, className=name) for name, parts in bars.items()])


def _share_dialog() -> Component:
    link = Element("input", type="text", id="share-link", readOnly=True, aria_label="This link")
    parts = [
        html.H2("This link opens what you see"),
        Element("div", id="share-code"),
        row(link, action("Close", "share")),
        Element("p", id="share-note", className="note"),
    ]
    return Element("dialog", parts, id="share", aria_label="Share")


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


def add_shell(app: Dash, chosen: Settings) -> None:
    notices = [Element("p", id=name, role="alert") for name in ("connection", "page-error")]
    parts = [
        action("Skip to the page", "skip", className="skip"),
        _bars(chosen),
        Element(
            "div",
            className="progress",
            id="progress",
            role="progressbar",
            aria_label="Working",
            hidden=True,
        ),
        html.Div(notices, className="notices"),
        Element("section", id="lesson", aria_label="Lesson", hidden=True),
        html.Main(id="page", tabIndex=-1),
        _share_dialog(),
        dcc.Store(id="route"),
    ]
    app.layout = Mount(children=parts, event="shell", settings={"paths": list(PAGES)})
    swap = app.callback(
        Output("page", "children"), Input("route", "data"), prevent_initial_call=True
    )
    swap(_page)
