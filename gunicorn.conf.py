"""Production settings. `gunicorn app:server` reads this file from the folder that it starts in."""

import gc
import os

# A slider move is pure computation, so more workers than cores would only add memory.
workers = int(os.environ.get("WEB_CONCURRENCY", min(os.cpu_count() or 1, 4)))
# Threads wait on helpers and on slow connections, while the others answer sliders.
worker_class = "gthread"
threads = 8
keepalive = 30
graceful_timeout = 5
# A link with a pinned run, or with every range of a Sobol analysis, is long.
limit_request_line = 8190
raw_env = ["OPENBLAS_NUM_THREADS=1"]


def post_worker_init(worker: object) -> None:
    # The libraries' objects live for ever, and a request's are freed without the collector.
    gc.freeze()
    gc.set_threshold(20_000)
