"""Production settings. `gunicorn app:server` reads this file from the folder that it starts in."""

import gc
import os
import sys
import time
from importlib import import_module

from gunicorn.workers.gthread import ThreadWorker


class TurnTakingWorker(ThreadWorker):
    """A connection stays with its worker, so one must not take a whole class that arrives at once."""

    def accept(self, *args: object) -> None:
        super().accept(*args)
        time.sleep(0.001)


def _worker_count() -> int:
    if (requested := os.environ.get("WEB_CONCURRENCY")) is None:
        # A slider move is pure computation, so more workers than cores would only add memory.
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return min(cores or 1, 4)
    # gunicorn has refused anything but a whole number. With 0 it would listen and never answer.
    if int(requested) < 1:
        sys.exit(f"WEB_CONCURRENCY must be 1 or more, not {requested!r}.")
    return int(requested)


workers = _worker_count()
# Threads wait on helpers and on slow connections, while the others answer sliders.
worker_class = TurnTakingWorker
threads = 8
keepalive = 30
graceful_timeout = 5
# A link with a pinned run, or with every range of a Sobol analysis, is long.
limit_request_line = 8190
raw_env = ["OPENBLAS_NUM_THREADS=1"]
# It would be written into the home folder. Versions without one ignore this name.
control_socket_disable = True


def on_starting(arbiter: object) -> None:
    from tribolium_lab.components.server.settings import check_folders, settings

    # Before the port opens, and once rather than in every worker.
    check_folders(settings())


def post_worker_init(worker: object) -> None:
    from tribolium_lab.components.server.helpers import helpers

    helpers().warm()
    import_module("tribolium_lab.components.server.warm_up")
    # The libraries' objects live for ever, and a request's are freed without the collector.
    gc.freeze()
    gc.set_threshold(20_000)
