"""Lets Dash's streaming callbacks answer on the request that started them.

Dash can do that, but first asks for storage that all replicas share, and for Flask's async views,
which would cost every slider move a thread and an event loop. This is our one use of its internals.
"""

import asyncio
from collections.abc import Callable
from functools import wraps
from typing import Any

from dash._callback import GLOBAL_CALLBACK_MAP

STREAMING_OPTIONS: dict[str, Any] = {
    "use_async": False,
    "shared_storage": None,
    # Only a write shows that the user has gone, and that the job can stop.
    "stream_keepalive_interval": 50,
}


def _awaited(start: Callable[..., Any]) -> Callable[..., Any]:
    return wraps(start)(lambda *arguments, **named: asyncio.run(start(*arguments, **named)))


def stream_without_shared_storage() -> None:
    for registered in GLOBAL_CALLBACK_MAP.values():
        if registered.pop("stream", False):
            registered["callback"] = _awaited(registered["callback"])
