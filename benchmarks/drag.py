"""Paints a second in a drag at 50 ms of latency, against the same browser with no server."""

import statistics

from tests import tools

from .measure import report

_SECONDS = 4

# Both sides move the slider and its box on every frame, and count repaints of the allele chart's data.
_MEASURE = """async ([seconds, live]) => {
  const slider = lab.byId("slider-sigma2");
  const value = (i) => (0.3 + 0.005 * (i % 120)).toFixed(3);
  const frames = [];
  for (let i = 0; !live && i < 120; i++) {
    frames.push(await (await fetch(`view/?_preview=1&sigma2=${value(i)}`)).json());
  }
  let paints = 0, last = null, i = 0;
  const end = performance.now() + 1000 * seconds;
  while (performance.now() < end) {
    slider.value = value(++i);
    if (live) slider.dispatchEvent(new Event("input", { bubbles: true }));
    else {
      lab.byId("box-sigma2").value = slider.value;
      lab.emit("view", { ...frames[i % 120], preview: true });
    }
    await new Promise(requestAnimationFrame);
    const now = lab.byId("allele").data.find((trace) => trace.name === "Model").y[1];
    paints += now !== last;
    last = now;
  }
  return paints / seconds;
}"""


def run() -> None:
    rates: dict[bool, list[float]] = {True: [], False: []}
    with (
        tools.served(tools.GUNICORN) as server,
        tools.chromium() as browser,
        tools.tab(browser, server.address) as tab,
    ):
        for live in (False, True) * 5:
            tab.open().delay_network(50 * live)
            rates[live].append(tab.page.evaluate(_MEASURE, [_SECONDS, live]))
    dragged, ceiling = statistics.median(rates[True]), statistics.median(rates[False])
    report("from precomputed frames", ceiling, "/s")
    report("in a drag", dragged, "/s")
    report("drag / precomputed", dragged / ceiling, at_least=0.6)
