"""The rules by which a page's settings change. The browser holds this state, in the `form` store."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple, TypedDict
from urllib.parse import parse_qsl, urlencode
from uuid import uuid4

from ...model.core.options import InputError, Query
from ...model.maps.registry import read_model, read_scenario
from ..controls.buttons import download_address
from ..controls.fields import EVERYTHING
from .page import Page, PageState

Changes = Mapping[str, str | None]
"""None removes a setting."""

BROWSER_SETTINGS = ("embed", "present", "theme", "charts", "sliders")
"""In the link, but handled by the browser alone."""

_SHARED_BY_PAGES = ("census", "model", "equations", "preset", "treatment")


class Visit(TypedDict):
    """The `visit` store: one opening of a link."""

    id: str
    layout: str
    """The id of the visit that laid the page out."""
    page: str
    query: dict[str, str]
    shape: list[str | None]
    previews_in_flight: int


def change(
    changes: Changes | None = None, errors: Mapping[str, str] | None = None
) -> dict[str, Any]:
    """For the `change` store, through which any callback can change settings, or refuse them."""
    return {"id": uuid4().hex, "changes": dict(changes or {}), "errors": dict(errors or {})}


def link_to(path: str, query: Query) -> str:
    path = path or "./"
    return f"{path}?{_encoded(*query.items())}" if query else path


@lru_cache(16)
def _encoded(*settings: tuple[str, str]) -> str:
    """Cached, since most of a page's links carry the same query."""
    return urlencode(settings)


def _model_key(scenario: Query) -> str | None:
    """Options name parameters and variables, so they suit any equations with the same names."""
    if "equations" in scenario:
        with suppress(InputError):
            return " ".join(sorted(read_model(scenario).parameter))
    return scenario.get("model")


class _Validated(NamedTuple):
    query: Query
    state: PageState
    errors: dict[str, str]


def _validated(page: Page, query: Query, last_good: Query) -> _Validated:
    """The nearest settings that the page accepts, and what was wrong with these."""
    try:
        return _Validated(query, page.read(query) if page.read else PageState(), {})
    except InputError as error:
        problems = error.problems
    unblamed = {name: text for name, text in query.items() if name not in problems}
    reverted = unblamed | {name: last_good[name] for name in problems if name in last_good}
    if reverted != query:
        fallback = _validated(page, reverted, last_good)
    elif query != last_good:
        # What is blamed has not changed, so the combination is at fault: undo the whole change.
        fallback = _validated(page, last_good, last_good)
    else:
        fallback = _validated(page, unblamed if unblamed != query else {}, {})
    return fallback._replace(errors=fallback.errors | problems)


@dataclass
class Form:
    visit: str = ""
    layout: str = ""
    change: str = ""
    """These three are the ids of the last visit, layout and change that were handled."""
    query: dict[str, str] = field(default_factory=dict)
    """The last settings that the page accepted."""
    controls: dict[str, Any] = field(default_factory=dict)
    """The value that each control was last given."""
    props_basis: list[Any] = field(default_factory=list)
    """The errors and the preset for which their other properties were last sent."""
    clicks: dict[str, int] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    """Each lasts until its own setting changes."""
    refused: dict[str, str] = field(default_factory=dict)
    """Bad text stays in its box, beside its error."""
    conflicts: dict[str, str] = field(default_factory=dict)
    """Errors of good settings, for which another's change was undone. Any change ends them."""
    scenario: dict[str, str] | None = None
    """It follows the user to other pages."""
    scenario_set_aside: dict[str, str] | None = None
    """One that the current page could not take."""
    page_options: dict[str, dict[str, str]] = field(default_factory=dict)
    """What each page was left with, besides the scenario."""

    def arrive(self, page: Page, visit: Visit) -> dict[str, str]:
        """The settings that a newly opened link asks for."""
        if visit["layout"] != self.layout:
            self.scenario = self.scenario_set_aside or self.scenario
            self.controls, self.clicks, self.scenario_set_aside = {}, {}, None
        self.visit, self.layout = visit["id"], visit["layout"]
        self.errors, self.refused, self.conflicts = {}, {}, {}
        if not page.serves(visit["query"]):
            self.scenario_set_aside, self.scenario = self.scenario, {}
        query = page.suited(visit["query"])
        self.query = {name: query[name] for name in page.structure if name in query}
        # A page without a scenario of its own hands on the one that it was given.
        if self.scenario is None and not (page.read or "lesson" in query):
            self.scenario = query
        return query

    def apply(self, query: Query, changes: Changes) -> dict[str, str]:
        """The query with these changes. Drops the errors that they make out of date."""
        if EVERYTHING in changes:
            query = {name: query[name] for name in ("analysis", "census") if name in query}
        if changes:
            self.conflicts = {}
        for name in changes:
            self.errors.pop(name, None)
            self.refused.pop(name, None)
        return {name: text for name, text in {**query, **changes}.items() if text is not None}

    def validate(self, page: Page, requested: Query) -> PageState:
        """Accepts as much of the requested settings as the page can read."""
        if page.obstacle(requested):
            return self._hold(requested)
        accepted, state, errors = _validated(page, requested, self.query)
        self.query = {**accepted, **state.address}
        for name, error in errors.items():
            if requested.get(name) == accepted.get(name):
                self.conflicts[name] = error
                continue
            self.errors[name] = error
            if name in requested:
                self.refused[name] = requested[name]
        self._remember_for_links(page, state)
        return state

    def _hold(self, query: Query) -> PageState:
        """Keeps a link that cannot be drawn, so that no other model's picture stands in for it."""
        self.query = dict(query)
        try:
            scenario = read_scenario(query)
        except InputError:
            self.scenario = {name: query[name] for name in ("model", "equations") if name in query}
            return PageState({"model": query.get("model", "")}, is_drawn=False)
        self.scenario = scenario.query()
        return PageState(scenario=scenario, is_drawn=False)

    def pop_notices(self, control_names: Collection[str]) -> list[str]:
        """The errors that have no control to stand beside. They show once, above the page."""
        return [
            errors.pop(name)
            for errors in (self.errors, self.conflicts)
            for name in list(errors)
            if name not in control_names
        ]

    def _remember_for_links(self, page: Page, state: PageState) -> None:
        shared = {*_SHARED_BY_PAGES, *(self.scenario or ())}
        if state.scenario:
            self.scenario = state.scenario.query()
            self.scenario_set_aside = None if self.scenario else self.scenario_set_aside
            shared = {*_SHARED_BY_PAGES, "events", *state.scenario.values}
        if page.read and "lesson" not in self.query:
            options = {name: text for name, text in self.query.items() if name not in shared}
            self.page_options[self._options_key(page.path, self.scenario or {})] = options

    def _options_key(self, path: str, scenario: Query) -> str:
        model = None if path == "data" else _model_key(scenario)
        return repr([path, model, self.query.get("census")])

    def page_link(self, path: str, extra: str = "", *, in_menu: bool = False) -> str:
        """The address for a link made by `page_link` or `menu_link` of `controls.buttons`."""
        scenario = (self.scenario_set_aside if in_menu else None) or self.scenario or {}
        options = (
            dict(parse_qsl(extra))
            if extra
            else self.page_options.get(self._options_key(path, scenario))
        )
        query = scenario | (options or {})
        if "census" in self.query and "lesson" not in self.query:
            query["census"] = self.query["census"]
        return link_to(path, query)

    def download_link(self, download: str, extra: str) -> str:
        """The address for a link made by `controls.buttons.download`."""
        return download_address(download, self.query | dict(parse_qsl(extra)))
