"""A class dragging sliders, on loopback, against gunicorn with the production settings."""

import asyncio
import random
import re
import time
import zlib
from dataclasses import dataclass, field

import numpy as np
import psutil

from tests import tools

from .measure import report

_SECONDS = 3
_ROUNDS = 7
_ON_A_LAPTOP = "&_charts=populations,landscape,allele,peaks"
_SCENARIOS = 50_000
_BASELINE = (*tools.GUNICORN[:-1], "benchmarks.textbook:server")
draw = random.Random(1)


@dataclass
class Tally:
    charts: str
    waits: list[float] = field(default_factory=list)
    errors: int = 0
    maps: int = 0
    rate: float = 0

    @property
    def p95(self) -> float:
        return float(np.percentile(self.waits, 95))


def _request(path: str, connection: str = "keep-alive") -> bytes:
    return f"GET {path} HTTP/1.1\r\nHost: localhost\r\nAccept-Encoding: gzip\r\nConnection: {connection}\r\n\r\n".encode()


async def _student(port: int, tally: Tally, until: float, most: float) -> None:
    """Asks again as soon as an answer comes, which is harder than any hand."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    while (start := time.perf_counter()) < until and len(tally.waits) < most:
        writer.write(_request(f"/view/?_preview=1&sigma2={draw.uniform(0.2, 1)}{tally.charts}"))
        head = await reader.readuntil(b"\r\n\r\n")
        body = await reader.readexactly(int(re.search(rb"Content-Length: (\d+)", head)[1]))
        tally.waits.append(time.perf_counter() - start)
        start_of_body = (
            zlib.decompressobj(31).decompress(body, 60) if b"gzip" in head else body[:60]
        )
        tally.errors += not (head.startswith(b"HTTP/1.1 200") and b'"populations"' in start_of_body)
    writer.close()


async def _researcher(port: int, tally: Tally) -> None:
    while True:
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        try:
            path = f"/view/sensitivity?analysis=map&sigma2={draw.uniform(0.2, 1)}"
            writer.write(_request(path, "close").replace(b"gzip", b"identity"))
            answer = b""
            while part := await reader.read(2**20):
                tally.maps += b'"map"' in part and b'"map"' not in answer
                answer += part
            tally.errors += b'"busy"' in answer or not answer.startswith(b"HTTP/1.1 200")
        finally:
            writer.close()


async def _class(
    port: int, tally: Tally, students: int, researchers: int, seconds: float, most: float
) -> None:
    maps = [asyncio.create_task(_researcher(port, tally)) for _ in range(researchers)]
    while tally.maps < researchers:
        await asyncio.sleep(0.05)
    start = time.perf_counter()
    dragging = asyncio.gather(
        *(_student(port, tally, start + seconds, most) for _ in range(students))
    )
    await asyncio.wait([dragging], timeout=seconds)
    on_time = len(tally.waits)
    await dragging
    # Either way of counting can shortchange a slow server, so each gets the better of the two.
    tally.rate = max(on_time / seconds, len(tally.waits) / (time.perf_counter() - start))
    for task in maps:
        task.cancel()


def lecture(
    server: tools.Server,
    students: int,
    researchers: int = 0,
    *,
    charts: str = _ON_A_LAPTOP,
    seconds: float = _SECONDS,
    most: float = np.inf,
) -> Tally:
    tally = Tally(charts)
    asyncio.run(_class(server.port, tally, students, researchers, seconds, most))
    return tally


def _megabytes(server: tools.Server) -> float:
    workers = psutil.Process(server.process.pid).children()
    return sum(worker.memory_info().rss for worker in workers) / 1e6


def _compare(ours: tools.Server, textbook: tools.Server, students: int) -> None:
    rounds = [
        (
            lecture(textbook, students),
            lecture(ours, students),
            lecture(ours, students, charts=""),
            lecture(ours, students, 2),
        )
        for _ in range(_ROUNDS)
    ]
    # Ratios are taken within a round, because a shared machine's speed drifts.
    baseline, alone, every_chart, _ = np.array([[t.rate for t in own] for own in rounds]).T
    _, wait, _, beside_maps = np.array([[t.p95 for t in own] for own in rounds]).T
    report(f"{students} students: errors", sum(t.errors for own in rounds for t in own), at_most=0)
    report(f"{students} students: moves", np.median(alone), "/s")
    report(
        f"{students} students: moves / the textbook baseline's",
        np.median(alone / baseline),
        at_least=20,
    )
    report(
        f"{students} students: the same, asking for hidden charts too",
        np.median(every_chart / baseline),
    )
    report(f"{students} students: p95", 1000 * np.median(wait), "ms")
    report(
        f"{students} students: p95 beside two maps / that", np.median(beside_maps / wait), at_most=3
    )


def run() -> None:
    with tools.served(tools.GUNICORN) as ours, tools.served(_BASELINE) as textbook:
        for server in (ours, textbook):
            lecture(server, 30, seconds=3)
        for students in (30, 100):
            _compare(ours, textbook, students)
        before = _megabytes(ours)
        errors = lecture(ours, 30, seconds=900, most=_SCENARIOS).errors
        report("the workers' memory", before, "MB")
        report(f"after {_SCENARIOS:,} more scenarios: errors", errors, at_most=0)
        report(
            f"after {_SCENARIOS:,} more scenarios: memory / before",
            _megabytes(ours) / before,
            at_most=1.05,
        )
