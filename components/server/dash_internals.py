"""Everything that we rely on in Dash beyond its public API.

requirements.txt holds Dash to the minor version for which this list is true. Each entry has a test
of its name in tests/components/server/test_dash_internals.py, so run that first after an upgrade.

stream_flag           Here. `GLOBAL_CALLBACK_MAP`, and the `stream` and `callback` of its entries.
callback_api_paths    Here. The app's dictionary of callbacks by `api_endpoint`.
stringify_id          Here. The modules that call it for each input and output of a request.
to_json               Here. `_callback` writes a response with it, and hands that to Flask.
asset_fingerprint     compression.py. Dash links an asset with `?m=` and the time of its last change.
component_attributes  components/widgets.py. `_namespace`, `_type`, `_prop_names` and
                      `_valid_wildcard_attributes`, as Dash's generated components set them.
callback_request      connection.js. The renderer posts a callback by `window.fetch` to
                      `_dash-update-component`, names its `output`, and takes 204 for "no update".
stream_frames         connection.js. A stream is lines of JSON: `set_props` comes as `sideUpdate`,
                      and the last line starts with `done`, and may have an `error`.
pushstate_event       address.js. `dcc.Link` sends `_dashprivate_pushstate`.
absent_layout         dash.js. `getLayout` of an absent id throws, or gives a node without an id.
id_as_json            widgets/controls.js and display.js. A component gets a dictionary id as JSON.
class_names           layout.css and theme.css. `dash-graph`, `_dash-loading`, `#react-entry-point`.
"""

import asyncio
import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any

import dash
import orjson
from dash import _callback, _grouping, _utils, stringify_id
from dash._callback import GLOBAL_CALLBACK_MAP

STREAMING_OPTIONS: dict[str, Any] = {
    "use_async": False,
    "shared_storage": None,
    # Only a write shows that the user has gone, and that the job can stop.
    "stream_keepalive_interval": 50,
}


def _synchronous(start: Callable[..., Any]) -> Callable[..., Any]:
    return wraps(start)(lambda *arguments, **named: asyncio.run(start(*arguments, **named)))


def stream_without_shared_storage() -> None:
    """Lets streaming callbacks answer on the request that started them.

    Dash can do that, but first asks for storage that all replicas share, and for Flask's async
    views, which would cost every slider move a thread and an event loop.
    """
    for output, entry in GLOBAL_CALLBACK_MAP.items():
        is_stream = bool(entry.pop("stream", False))
        if is_stream != inspect.iscoroutinefunction(entry.get("callback")):
            # Or Dash would refuse at its first request, and every route would give a 500.
            raise RuntimeError(
                f"Dash {dash.__version__} does not mark the callback of {output} with `stream` as "
                f"{__name__} expects. Install the version of Dash that requirements.txt names."
            )
        if is_stream:
            entry["callback"] = _synchronous(entry["callback"])


def _stringify_id(component_id: Any) -> str:
    """Dash's own result, in a tenth of the time for a dictionary of plain text."""
    if type(component_id) is dict and set(map(type, component_id.values())) == {str}:
        text = orjson.dumps(component_id, option=orjson.OPT_SORT_KEYS).decode()
        if text.isascii() and text.isprintable():
            return text
    return stringify_id(component_id)


def _to_json(response: Any) -> str | bytes:
    """Without Plotly's escapes, which serve JSON that stands inside HTML, as a response never does."""
    try:
        return orjson.dumps(response, option=orjson.OPT_SERIALIZE_NUMPY)
    except TypeError:
        return str(_utils.to_json(response))


def speed_up_callbacks() -> None:
    """Writing ids and escaping the response took a fifteenth of the time of letting go of a slider."""
    for module in (_callback, _grouping, _utils):
        vars(module)["stringify_id"] = _stringify_id
    vars(_callback)["to_json"] = _to_json


def api_arguments(app: dash.Dash) -> dict[str, frozenset[str]]:
    """The names of each callback's arguments, by its `api_endpoint`. Call it after `setup_apis`."""
    return {
        path: frozenset(inspect.signature(function).parameters)
        for path, function in app.callback_api_paths.items()
    }
