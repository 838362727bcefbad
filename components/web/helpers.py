"""Long work runs in a few low-priority helper processes, so that sliders never wait behind it.

The server pulls one item at a time from a generator in the helper. When the user moves on it
stops pulling, and the work stops there.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Generator, Iterator
from pathlib import Path
from typing import IO, Any, cast

from ...model.options import InputError

SECONDS_AN_ITEM = 60
_WAIT_FOR_A_HELPER = 0.4  # Long enough for one whose user has just moved on.


class BusyError(Exception):
    def __str__(self) -> str:
        return "The server is busy with other long calculations. Please try again in a moment."


class HelperError(Exception):
    def __str__(self) -> str:
        return "The calculation failed or took too long, and was stopped."


def serve() -> None:
    """A helper's whole life. It ends when the server closes its input."""
    if hasattr(os, "nice"):
        os.nice(15)
    orders, replies, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    work: Iterator[Any] = iter(())
    with contextlib.suppress(EOFError, BrokenPipeError, KeyboardInterrupt):
        while True:
            order = pickle.load(orders)
            try:
                if order == "drop":
                    work = iter(())
                    continue
                if order != "next":
                    work = order[0](*order[1])
                reply = next(work, None)
            except InputError as error:
                reply = error
            except Exception:  # noqa: BLE001 - logged here, and reported to the user by the server
                traceback.print_exc()
                reply = HelperError()
            pickle.dump(reply, replies)
            replies.flush()


class _Helper:
    def __init__(self) -> None:
        package = Path(__file__).parents[2]
        paths = [str(package.parent if (package / "__init__.py").exists() else package), *sys.path]
        self.process = subprocess.Popen(
            [
                sys.executable,
                "-P",
                "-c",
                f"import sys; sys.path[:0] = {paths!r}; import {__name__} as h; h.serve()",
            ],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        )

    def tell(self, order: object) -> None:
        orders = cast(IO[bytes], self.process.stdin)
        pickle.dump(order, orders)
        orders.flush()

    def ask(self, order: object) -> Any:
        watchdog = threading.Timer(SECONDS_AN_ITEM, self.process.kill)
        watchdog.daemon = True
        watchdog.start()
        try:
            self.tell(order)
            reply = pickle.load(cast(IO[bytes], self.process.stdout))
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            self.process.kill()
            self.process.wait()
            raise HelperError from error
        finally:
            watchdog.cancel()
        if isinstance(reply, Exception):
            raise reply
        return reply


class Helpers:
    def __init__(self, count: int) -> None:
        # A place holds None until its process is first needed. Last in, first out keeps it so.
        self._idle: queue.LifoQueue[_Helper | None] = queue.LifoQueue()
        for _ in range(count):
            self._idle.put(None)

    def stream(
        self, work: Callable[..., Iterator[bytes]], *arguments: object
    ) -> Generator[bytes, None, None]:
        """The items of `work(*arguments)`. Raises BusyError at the first if no helper is free."""
        try:
            helper = self._idle.get(timeout=_WAIT_FOR_A_HELPER)
        except queue.Empty:
            raise BusyError from None
        try:
            if helper is None or helper.process.poll() is not None:
                helper = _Helper()
            item = helper.ask((work, arguments))
            while item is not None:
                yield item
                item = helper.ask("next")
        finally:
            if helper:
                with contextlib.suppress(OSError):
                    helper.tell("drop")
            self._idle.put(helper)
