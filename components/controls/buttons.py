"""Buttons that change the page's settings, and links that keep up with them."""

import json
from collections.abc import Iterable, Mapping
from typing import Any
from urllib.parse import urlencode

from dash import dcc, html
from dash.development.base_component import Component

from ...model.core.options import Choice, Query
from ..widgets import Element


def button(
    label: str, *, sets: Query | None = None, clears: Iterable[str] = (), className: str = ""
) -> Component:
    changes = dict.fromkeys(clears) | dict(sets or {})
    return html.Button(label, id={"button": label}, value=json.dumps(changes), className=className)


def action(label: str, name: str, **attributes: Any) -> Component:
    """A button for something that only the browser can do. assets/scripts/main.js lists them."""
    return Element("button", label, type="button", data_action=name, **attributes)


def download_address(file: str, query: Query) -> str:
    """A CSV file that is saved from the page gets the byte-order mark that Excel needs."""
    search = urlencode({**query, "bom": "1"} if file.endswith(".csv") else query)
    return f"export/{file}?{search}" if search else f"export/{file}"


def download(label: str, file: str, **extra: str) -> Component:
    """A link to `/export/<file>`, with the page's settings."""
    return html.A(
        label,
        id={"download": file, "extra": urlencode(extra)},
        href=download_address(file, extra),
        download="",
        className="button",
        disable_n_clicks=True,
    )


def page_link(label: str, path: str, *, kind: str = "button", **extra: str) -> Component:
    """A link that takes the scenario along."""
    link_id = {"link": path, "kind": kind, "extra": urlencode(extra)}
    return dcc.Link(label, href=path or "./", id=link_id, className=kind)


def menu_link(label: str, path: str) -> Component:
    """The same for the top bar, where the addresses of all pages are handed out together."""
    return dcc.Link(label, href=path or "./", id={"menu": path})


def tabs(
    choice: Choice, current: str, path: str, openings: Mapping[str, Query] | None = None
) -> Component:
    """`openings` holds, for each tab, the settings that its link adds."""
    openings = openings or {}
    links = [
        Element("span", label, className="pill", aria_current="page")
        if name == current
        else page_link(label, path, kind="pill", **{choice.name: name, **openings.get(name, {})})
        for name, label in choice.labels.items()
    ]
    return Element("nav", links, className="tabs", aria_label=choice.meaning)
