"""What surrounds every page."""

from collections.abc import Iterable

from dash import dcc, html, page_container
from dash.development.base_component import Component

from ..controls.buttons import action, menu_link
from ..server.settings import Settings
from ..widgets import Element
from .page import Page
from .parts import row

_KEYS = " · ".join(
    hint.replace(" ", "\N{NO-BREAK SPACE}")
    for hint in ("Space plays", "← → step", "N next", "P back", "Q code", "Esc leaves")
)
PRESENTED_FIRST = ("allele", "landscape")
"""The charts that Present opens on, where a page has them."""
_GROUPS = {"Analyse": ("sensitivity", "invasion"), "More": ("design", "models", "methods")}
"""The pages that share a menu in the top bar, by their paths."""


def _lab_name(settings: Settings) -> list[Component]:
    name = settings.lab_name or settings.lab_url
    if settings.lab_url:
        link = {"href": settings.lab_url, "target": "_top"}
        return [Element("a", name, className="host", translate="no", **link)]
    return [Element("span", name, className="host", translate="no")] if name else []


def _navigation(pages: Iterable[Page]) -> Component:
    links = {page.path: menu_link(page.title, page.path) for page in pages}
    groups = [
        html.Div(
            [
                action(title, "menu", aria_expanded="false"),
                html.Div([links.pop(path) for path in paths], className="pages"),
            ],
            className="group",
        )
        for title, paths in _GROUPS.items()
    ]
    return Element("nav", [*links.values(), *groups], aria_label="Pages")


def bars(settings: Settings, pages: Iterable[Page]) -> Component:
    """The ordinary top bar, and those that replace it when presenting or embedded."""
    tools = [
        action("Share", "share"),
        action("Present", "present"),
        action("Dark", "theme", id="theme-switch", title="Change the theme"),
    ]
    top = [
        dcc.Link([html.I("Tribolium"), " Lab"], href="./", className="brand"),
        *_lab_name(settings),
        action("Menu", "menu", className="menu", aria_expanded="false"),
        _navigation(pages),
        html.Div(tools, className="tools"),
    ]
    presenting = [
        *(Element("select", aria_label=f"{ordinal} chart") for ordinal in ("First", "Second")),
        html.P(_KEYS, className="note"),
        action("Next", "next"),
        action("QR code", "share"),
        action("Theme", "theme"),
        action("Leave", "leave"),
    ]
    whole_page = Element("a", "Open in Tribolium Lab", id="whole-page", href="./", target="_blank")
    return html.Header(
        [
            html.Div(top, className="top"),
            Element("div", presenting, className="stage-bar", data_first=",".join(PRESENTED_FIRST)),
            html.Div([*_lab_name(settings), whole_page], className="embed-bar"),
        ]
    )


def _share_dialog() -> Component:
    link = Element("input", type="text", id="share-link", readOnly=True, aria_label="This link")
    parts = [
        Element("h2", id="share-title"),
        Element("div", id="share-code"),
        row(link, action("Copy", "copyLink", className="primary")),
        row(
            Element("p", id="share-status", role="status"),
            action("Copy as Python", "copyPython", id="share-python"),
            action("Print the page", "print"),
            action("Close", "share"),
        ),
        Element("p", id="share-note", className="note"),
    ]
    return Element("dialog", parts, id="share", aria_label="Share")


def shell(settings: Settings, pages: Iterable[Page]) -> Component:
    notices = [html.P(id=name, role="alert") for name in ("connection", "page-error")]
    stores = ["form", "theme", "address", "arrival", "credit", "handout"]
    stores += ["upload", "reading", "census", "attempt"]
    parts = [
        action("Skip to the page", "skip", className="skip"),
        bars(settings, pages),
        html.Div(notices, className="notices"),
        html.Section(id="lesson", disable_n_clicks=True),
        html.Main(page_container, id="page", tabIndex=-1, disable_n_clicks=True),
        _share_dialog(),
        *(dcc.Store(id=name) for name in stores),
    ]
    return html.Div(parts, className="shell")
