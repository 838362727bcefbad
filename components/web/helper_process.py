"""The inside of a helper process: it runs one job at a time, and can be told to drop it."""

import _thread
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from typing import IO, Any

from ...model.options import InputError

DROP = "drop"
FINISHED = "finished"


class HelperError(Exception):
    def __str__(self) -> str:
        return "The calculation failed or took too long, and was stopped."


class _Dropped(BaseException):
    pass


class _Worker:
    def __init__(self, orders: IO[bytes], replies: IO[bytes]) -> None:
        self.orders, self.replies = orders, replies
        self.jobs: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.dropped = self.computing = False

    def listen(self) -> None:
        try:
            while True:
                order = pickle.load(self.orders)
                self.dropped = order == DROP
                if self.dropped:
                    _thread.interrupt_main()
                else:
                    self.jobs.put(order)
        finally:
            os._exit(0)  # The server has closed our input, or has gone.

    def interrupt(self, *_: object) -> None:
        # Never while a reply is half written.
        if self.dropped and self.computing:
            self.computing = False
            raise _Dropped

    def reply(self, item: object) -> None:
        pickle.dump(item, self.replies)
        self.replies.flush()

    def work(self, job: Callable[..., Iterator[bytes]], arguments: tuple[object, ...]) -> object:
        try:
            items = job(*arguments)
            while True:
                try:
                    self.computing = True
                    item = None if self.dropped else next(items, None)
                finally:
                    self.computing = False
                if item is None:
                    return FINISHED
                self.reply(item)
        except _Dropped:
            return FINISHED
        except InputError as error:
            return error
        except Exception:  # noqa: BLE001 - logged here, and reported to the user by the server
            traceback.print_exc()
            return HelperError()


def serve() -> None:
    if hasattr(os, "nice"):
        os.nice(19)
    worker = _Worker(sys.stdin.buffer, sys.stdout.buffer)
    sys.stdout = sys.stderr
    signal.signal(signal.SIGINT, worker.interrupt)
    threading.Thread(target=worker.listen, daemon=True).start()
    while True:
        worker.reply(worker.work(*worker.jobs.get()))
