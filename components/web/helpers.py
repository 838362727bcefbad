"""Long work runs in a few low-priority helper processes, so that sliders never wait behind it."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterator
from pathlib import Path
from typing import IO, cast

from . import helper_process
from .helper_process import DROP, HelperError

LONGEST_JOB_SECONDS = 240
_HEARTBEAT_SECONDS = 0.1
_SECONDS_TO_STOP = 5


class BusyError(Exception):
    def __str__(self) -> str:
        return "The server is busy with other long calculations. Please try again in a moment."


class _Helper:
    def __init__(self) -> None:
        package = Path(__file__).parents[2]
        root = package.parent if (package / "__init__.py").exists() else package
        script = f"import sys; sys.path.insert(0, {str(root)!r}); import {helper_process.__name__} as h; h.serve()"
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", script],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        )
        self.replies: queue.SimpleQueue[object] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
            while True:
                self.replies.put(pickle.load(cast(IO[bytes], self.process.stdout)))
        self.kill()
        self.replies.put(HelperError())

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def tell(self, order: object) -> None:
        # If the process has died, _listen reports it.
        with contextlib.suppress(OSError):
            orders = cast(IO[bytes], self.process.stdin)
            pickle.dump(order, orders)
            orders.flush()

    def reply(self) -> object:
        try:
            return self.replies.get(timeout=_HEARTBEAT_SECONDS)
        except queue.Empty:
            return b""

    def drop(self) -> None:
        self.tell(DROP)
        deadline = time.monotonic() + _SECONDS_TO_STOP
        while isinstance(self.reply(), bytes):
            if time.monotonic() > deadline:
                return self.kill()


class Helpers:
    def __init__(self, count: int) -> None:
        # A place holds None until its process is first needed. Last in, first out keeps it so.
        self._idle: queue.LifoQueue[_Helper | None] = queue.LifoQueue()
        self._waiting = threading.Semaphore(2)
        for _ in range(count):
            self._idle.put(None)

    def _take(self, wait: float) -> _Helper | None:
        # Only a few may wait, or a crowd would hold the threads that answer sliders.
        may_wait = self._waiting.acquire(blocking=False)
        try:
            return self._idle.get(may_wait, wait)
        except queue.Empty:
            raise BusyError from None
        finally:
            if may_wait:
                self._waiting.release()

    def stream(
        self, work: Callable[..., Iterator[bytes]], *arguments: object, wait: float = 0.4
    ) -> Generator[bytes, None, None]:
        """The items of `work(*arguments)`, with an empty one whenever there is nothing new.

        Closing this generator stops the work. `wait` is long enough for a helper whose user has
        just moved on; if none comes free, BusyError is raised.
        """
        helper = self._take(wait)
        reply: object = None
        try:
            if helper is None or helper.process.poll() is not None:
                helper = _Helper()
            helper.tell((work, arguments))
            deadline = time.monotonic() + LONGEST_JOB_SECONDS
            while isinstance(reply := helper.reply(), bytes):
                if time.monotonic() > deadline:
                    raise HelperError
                yield reply
            if isinstance(reply, Exception):
                raise reply
        finally:
            if helper and isinstance(reply, bytes):
                helper.drop()
            self._idle.put(helper)
