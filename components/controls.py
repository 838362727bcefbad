"""Controls, made from declarations. assets/controls.js finds them by their data attributes."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from urllib.parse import urlencode

from dash import html
from dash.development.base_component import Component

from ..model.definition import Model
from ..model.options import Choice, Choices, InputError, Option, Parameter, Query, Switch
from ..model.scenarios import Scenario
from .view import View
from .widgets import Element


def usable_scenario(query: Query, among: Sequence[Model] = ()) -> Scenario:
    """The scenario without its bad values, to lay a page out by. The view will name them."""
    try:
        return Scenario.from_query(query, among=among)
    except InputError as error:
        return usable_scenario({k: v for k, v in query.items() if k not in error.problems}, among)


def _travel(parameter: Parameter, low: float, high: float) -> dict[str, float]:
    step = (
        max(1, min(low, 2))
        if parameter.whole
        else 10.0 ** math.floor(math.log10((high - low) / 200))
    )
    return {"min": low, "max": high, "step": step}


def show_options(view: View, options: Iterable[Option], values: Mapping[str, Any]) -> None:
    view.values |= {option.name: option.write(values[option.name]) for option in options}


def show_scenario(view: View, scenario: Scenario) -> View:
    """Have a view set the scenario's own controls."""
    model = scenario.model
    show_options(view, model.parameters, scenario.values)
    view.values |= {"model": model.name, model.preset_key: scenario.preset}
    view.sliders = {
        p.name: _travel(p, *scenario.slider(p.name)) | {"published": scenario.published(p.name)}
        for p in model.parameters
    }
    view.carry = scenario.query()
    view.texts["preset-note"] = model.presets[scenario.preset].note
    return view


def symbol(text: str) -> list[Any]:
    """`c_el` with its subscript."""
    return [html.Sub(part) if i % 2 else part for i, part in enumerate(re.split(r"_(\w+)", text))]


def _field(name: str, children: list[Any], kind: str) -> Component:
    message = Element("p", id=f"error-{name}", className="error", role="alert")
    return html.Div([*children, message], className=f"control {kind}")


def shown_when(condition: str, children: list[Any]) -> Component:
    """`condition` is `name=value`, or `name=this|that`."""
    return Element("div", children, data_when=condition, hidden=True)


def text_box(name: str, label: str, **attributes: Any) -> Component:
    return Element(
        "input", type="text", id=f"box-{name}", data_param=name, aria_label=label,
        aria_describedby=f"error-{name}", autoComplete="off", spellCheck=False, **attributes,
    )  # fmt: skip


def _label(parameter: Parameter, target: str) -> Component:
    words: list[Any] = [parameter.meaning, " ", html.Var(symbol(parameter.symbol))]
    if parameter.symbol == parameter.name and "_" not in parameter.name and len(parameter.name) > 1:
        words = [f"{parameter.meaning} ({parameter.symbol})"]
    if not parameter.symbol:
        words = [parameter.meaning]
    return html.Label(words, htmlFor=target, title=parameter.unit)


def slider(parameter: Parameter) -> Component:
    name, travel = parameter.name, _travel(parameter, *parameter.slider)
    track = Element(
        "input",
        type="range",
        id=f"slider-{name}",
        data_param=name,
        defaultValue=parameter.default,
        **travel,
    )
    mark = Element("span", className="mark", data_mark=name, hidden=True)
    exact = text_box(name, f"{parameter.meaning} {parameter.symbol}, exact", inputMode="decimal")
    parts = [_label(parameter, f"slider-{name}"), exact, html.Div([track, mark], className="track")]
    return _field(name, parts, "slider")


def number_box(parameter: Parameter, **attributes: Any) -> Component:
    box = text_box(
        parameter.name, f"{parameter.meaning} ({parameter.name})", inputMode="decimal", **attributes
    )
    return _field(parameter.name, [_label(parameter, f"box-{parameter.name}"), box], "box")


def picker(choice: Choice, *, clears: Iterable[str] = ()) -> Component:
    """`clears` names the parameters that a new choice makes out of date."""
    options = [html.Option(label, value=name) for name, label in choice.labels.items()]
    target = f"pick-{choice.name}"
    select = Element(
        "select", options, id=target, data_param=choice.name, data_clears=" ".join(clears)
    )
    return _field(choice.name, [html.Label(choice.meaning, htmlFor=target), select], "pick")


def culture_picker(label: str, how_many: str) -> Component:
    """assets/upload_overlay.js fills it. `how_many` is `one`, or `any` to offer all and none."""
    select = Element("select", id="pick-culture", data_cultures=how_many)
    return html.Div(
        [html.Label(label, htmlFor="pick-culture"), select], className="control pick needs-census"
    )


def _tick(name: str, label: str, **attributes: Any) -> Component:
    return html.Label([Element("input", type="checkbox", data_param=name, **attributes), label])


def switch(option: Switch | Parameter) -> Component:
    return _field(option.name, [_tick(option.name, option.meaning)], "ticks")


def ticks(choices: Choices) -> Component:
    boxes = [_tick(choices.name, label, data_item=name) for name, label in choices.labels.items()]
    return _field(choices.name, [html.Fieldset([html.Legend(choices.meaning), *boxes])], "ticks")


def control(option: Option) -> Component:
    if isinstance(option, Choice):
        return picker(option)
    if isinstance(option, Choices):
        return ticks(option)
    if isinstance(option, Switch) or (option.whole and option.valid == (0, 1)):
        return switch(option)
    return slider(option)


def button(
    label: str, *, sets: Query | None = None, clears: Iterable[str] = (), **more: Any
) -> Component:
    return Element(
        "button", label, type="button", data_sets=urlencode(sets or {}),
        data_clears=" ".join(clears), **more,
    )  # fmt: skip


def action(label: str, name: str, **attributes: Any) -> Component:
    """A button for one of the scripts' `lab.actions`."""
    return Element("button", label, type="button", data_action=name, **attributes)


def download(label: str, file: str, **extra: str) -> Component:
    """A link to `/export/<file>` that keeps up with the page's settings."""
    return Element(
        "a", label, href=f"export/{file}", data_export=file, data_extra=urlencode(extra),
        download="", className="button",
    )  # fmt: skip


def page_link(label: Any, path: str, **attributes: Any) -> Component:
    """A link that takes the scenario along."""
    return Element("a", label, href=path or "./", data_carry=path, **attributes)


def tabs(choice: Choice, current: str, path: str) -> Component:
    links = [
        page_link(
            label,
            path,
            data_extra=urlencode({choice.name: name}),
            aria_current="page" if name == current else None,
        )
        for name, label in choice.labels.items()
    ]
    return Element("nav", links, className="tabs", aria_label=choice.meaning)


def fold(title: str, children: Sequence[Any], *, is_open: bool = False) -> Component:
    return Element("details", [html.Summary(title), *children], className="fold", open=is_open)


def reset_button(model: Model, *also: str) -> Component:
    return button("Reset", clears=[model.preset_key, *model.parameter, *also], id="reset")


def model_picker(models: Iterable[Model]) -> Component:
    return picker(
        Choice("model", "Model", {model.name: model.title for model in models}), clears=["*"]
    )


def preset_picker(model: Model) -> Component:
    own = dict.fromkeys(name for preset in model.presets.values() for name in preset.values)
    return picker(model.preset_choice, clears=own)


def main_sliders(model: Model, *, leave_out: Iterable[str] = ()) -> list[Component]:
    return [control(p) for p in model.parameters if not p.group and p.name not in leave_out]


def folded_sliders(model: Model, extras: Mapping[str, list[Component]]) -> list[Component]:
    """A fold for each group of rare parameters. `extras` go at the top of the named folds."""
    groups = dict.fromkeys(p.group for p in model.parameters if p.group)
    return [
        fold(
            name, [*extras.get(name, []), *(slider(p) for p in model.parameters if p.group == name)]
        )
        for name in groups
    ]


def scenario_controls(model: Model, among: Iterable[Model]) -> list[Component]:
    return [
        model_picker(among),
        preset_picker(model),
        *main_sliders(model),
        html.Div(reset_button(model), className="row"),
        *folded_sliders(model, {}),
    ]
