"""Dash's renderer, in Python over a Flask test client, so that tests take the browser's route.

Clientside callbacks produce nothing here: set the stores that they would have set.
"""

import json
from base64 import b64encode
from urllib.parse import urlencode

UPDATE = "/_dash-update-component"
THEME = {"scheme": "light", "presenting": False, "mouse": True}
_ALL = ["ALL"]
_PAGE_NAMES = {"": "simulate", "data": "your_data"}


def _text(id):
    return id if isinstance(id, str) else json.dumps(id, sort_keys=True, separators=(",", ":"))


def _parsed(text):
    return json.loads(text) if text.startswith("{") else text


def _identified(part):
    """The properties of each component that has an id, in the order of the page."""
    if isinstance(part, list):
        for child in part:
            yield from _identified(child)
    elif isinstance(part, dict) and "props" in part:
        if "id" in part["props"]:
            yield part["props"]
        yield from _identified(part["props"].get("children"))


def _matches(pattern, id):
    if isinstance(pattern, str) or isinstance(id, str):
        return pattern == id
    return pattern.keys() == id.keys() and all(pattern[k] in (_ALL, id[k]) for k in id)


class _Callback:
    def __init__(self, declared):
        self.key = declared["output"]
        self.multi = self.key.startswith("..")
        self.initial = not declared["prevent_initial_call"]
        outputs = self.key[2:-2].split("...") if self.multi else [self.key]
        outputs = [dict(zip(("id", "property"), o.rsplit(".", 1), strict=True)) for o in outputs]
        self.outputs, self.inputs, self.state = (
            [dependency | {"id": _parsed(dependency["id"])} for dependency in group]
            for group in (outputs, declared["inputs"], declared["state"])
        )

    def hears(self, id, prop):
        return any(
            dependency["property"] == prop and _matches(dependency["id"], id)
            for dependency in self.inputs
        )


class Renderer:
    """One tab. `set` and `open` run callbacks until none is left, unless `run` is false."""

    def __init__(self, client, theme=THEME):
        self.client = client
        self.replies = []
        """What each answer, or line of a stream, changed: `{id as text: {property: value}}`."""
        self._callbacks = [
            _Callback(declared)
            for declared in client.get("/_dash-dependencies").json
            if not (declared.get("clientside_function") or declared.get("no_output"))
        ]
        self._layout = client.get("/_dash-layout").json
        self._pending = {}
        self._index()
        self._props["theme"]["data"] = theme

    def get(self, id, prop):
        return self._props[_text(id)].get(prop)

    def each(self, kind, prop):
        """That property of every component whose id is `{kind: name}`, by name."""
        components = self._find({kind: _ALL})
        return {
            props["id"][kind]: props[prop] for props in components if props.get(prop) is not None
        }

    def set(self, id, prop, value, *, run=True):
        self._apply({_text(id): {prop: value}})
        return self.run() if run else self

    def open(self, page="", query=(), *, run=True):
        """As a link does: the stores outside the page stay."""
        search = f"?{urlencode(query)}".removesuffix("?")
        self._apply({"_pages_location": {"pathname": f"/{page}", "search": search}})
        return self.run() if run else self

    def control(self, name, value, *, run=True):
        return self.set({"control": name}, "value", value, run=run)

    def click(self, id, *, run=True):
        return self.set(id, "n_clicks", (self.get(id, "n_clicks") or 0) + 1, run=run)

    def upload(self, content, name="counts.csv", **choices):
        """The file as the `census` store would hold it."""
        sent = {"contents": b64encode(content).decode(), "name": name, "choices": choices}
        self.set("upload", "data", sent | {"ticket": 1})
        return {"name": name, "reading": self.get("reading", "data")["reading"]}

    def body(self, id, prop):
        """The request for the callback that has this input, as things stand."""
        (callback,) = (candidate for candidate in self._callbacks if candidate.hears(id, prop))
        return self._body(callback, [f"{_text(id)}.{prop}"])

    def run(self, until=None):
        """`until` is an `(id, property)`: it stops before calling back for a change of that."""
        while self._pending:
            callback = self._next()
            if until and callback.hears(*until):
                break
            if body := self._body(callback, self._pending.pop(callback)):
                self._call(callback, body)
        return self

    def hang_up(self):
        """Forgets the callbacks that `run` stopped before."""
        self._pending.clear()
        return self

    def shown(self):
        errors = self.each("control", "error")
        if notice := self.get("page-error", "children"):
            errors[""] = notice
        figures = self.each("chart", "figure")
        return {
            "charts": {
                name: figure for name, figure in figures.items() if "meta" in figure["layout"]
            },
            "texts": self.each("text", "children"),
            "tables": self.each("table", "table"),
            "values": self.each("control", "value"),
            "errors": errors,
            "progress": float(self.get("progress", "value")),
        }

    def _index(self):
        self._props = {_text(props["id"]): props for props in _identified(self._layout)}

    def _find(self, pattern):
        if isinstance(pattern, dict) and _ALL in pattern.values():
            return [props for props in self._props.values() if _matches(pattern, props["id"])]
        return [self._props[_text(pattern)]] if _text(pattern) in self._props else []

    def _written(self, callback):
        return [
            (props["id"], output["property"].split("@")[0])
            for output in callback.outputs
            for props in self._find(output["id"])
        ]

    def _next(self):
        """A callback waits for those that may still change its inputs."""
        for callback in self._pending:
            others = (other for other in self._pending if other is not callback)
            if not any(
                callback.hears(*output) for other in others for output in self._written(other)
            ):
                return callback
        return next(iter(self._pending))

    def _body(self, callback, changed):
        """None if the page lacks a component that the callback needs."""
        body = {"output": callback.key, "changedPropIds": changed}
        for group in ("outputs", "inputs", "state"):
            body[group] = []
            for dependency in getattr(callback, group):
                id, prop = dependency["id"], dependency["property"]
                entries = [
                    {"id": props["id"], "property": prop}
                    | ({"value": props[prop]} if group != "outputs" and prop in props else {})
                    for props in self._find(id)
                ]
                if isinstance(id, dict) and _ALL in id.values():
                    body[group].append(entries)
                elif entries or dependency.get("allow_optional"):
                    body[group].append(entries[0] if entries else {"id": id, "property": prop})
                else:
                    return None
        return body if callback.multi else body | {"outputs": body["outputs"][0]}

    def _call(self, callback, body):
        with self.client.post(UPDATE, json=body) as reply:
            assert reply.status_code in (200, 204), f"{reply.status}: {reply.text[:200]}"
            lines = reply.data.splitlines()
        for frame in map(json.loads, filter(bytes.strip, lines)):
            assert "error" not in frame, frame["error"]
            for changes, source in (("sideUpdate", None), ("response", callback)):
                if frame.get(changes):
                    self.replies.append(frame[changes])
                    self._apply(frame[changes], source)

    def _apply(self, changes, source=None):
        for text, props in changes.items():
            component = self._props[_text(_parsed(text))]
            before = list(_identified(component.get("children"))) if "children" in props else []
            component.update(props)
            if text == "handout":  # As main.js does.
                for kind, props_by_name in props["data"].items():
                    for name, own_props in props_by_name.items():
                        self._props[_text({kind: name})].update(own_props)
            for prop in props:
                self._trigger(
                    component["id"], prop, (c for c in self._callbacks if c is not source)
                )
            added = list(_identified(props.get("children")))
            if before or added:
                self._index()
                self._mount([new["id"] for new in added])

    def _trigger(self, id, prop, callbacks):
        for callback in callbacks:
            if callback.hears(id, prop):
                self._pending.setdefault(callback, []).append(f"{_text(id)}.{prop}")

    def _mount(self, ids):
        """`prevent_initial_call` holds only if every output came with the new input."""
        for callback in self._callbacks:
            inside = [id in ids for id, _ in self._written(callback)]
            if callback.initial and any(inside):
                self._pending.setdefault(callback, [])
            if not all(inside):
                for dependency in callback.inputs:
                    for id in (id for id in ids if _matches(dependency["id"], id)):
                        self._trigger(id, dependency["property"], [callback])


def opened(client, page="", census=None, **query):
    return Renderer(client).set("census", "data", census).open(page, query)


def view(client, page="", census=None, **query):
    """What a page shows in the end. `errors[""]` is the notice above the page."""
    return opened(client, page, census, **query).shown()


def stream(client, page="", census=None, **query):
    """Each set of results that a page sends for these settings."""

    def named(reply, kind, prop):
        ids = ((_parsed(text), props) for text, props in reply.items())
        return {id[kind]: props[prop] for id, props in ids if _matches({kind: _ALL}, id)}

    return [
        {
            "charts": named(reply, "chart", "figure"),
            "texts": named(reply, "text", "children"),
            "tables": named(reply, "table", "table"),
            "progress": float(reply["progress"]["value"]),
        }
        for reply in opened(client, page, census, **query).replies
        if "progress" in reply
    ]


def preview_request(page, in_sight, query):
    """The path and the JSON of a preview."""
    settings = {name: str(value) for name, value in query.items()}
    body = {"settings": settings, "theme": THEME, "in_sight": list(in_sight)}
    return f"/preview/{_PAGE_NAMES.get(page, page)}", body


def preview(client, page="", in_sight=None, **query):
    """What a drag is sent: by default, with every chart of the page in sight."""
    if in_sight is None:
        tab = Renderer(client).open(page, query, run=False).run(until=("visit", "data"))
        in_sight = tab.each("chart", "figure")
    path, body = preview_request(page, in_sight, query)
    reply = client.post(path, json=body)
    assert reply.status_code in (200, 400), reply.status
    if reply.status_code == 400:
        return {"charts": {}, "texts": {}, "errors": reply.json["parameters"]}
    return reply.json | {"errors": {}}


def traces(shown, chart):
    return {trace.get("name"): trace for trace in shown["charts"][chart]["data"]}
