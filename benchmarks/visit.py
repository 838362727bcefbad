"""The bytes of a visit to the home page, as Chromium counts them."""

from tests import tools

from .measure import report

_RECEIVED = "performance.getEntries().reduce((sum, entry) => sum + (entry.transferSize ?? 0), 0)"


def run() -> None:
    with (
        tools.served(tools.GUNICORN) as server,
        tools.chromium() as browser,
        tools.tab(browser, server.address) as tab,
    ):
        report("a first visit", tab.open().page.evaluate(_RECEIVED) / 1e6, "MB", at_most=2)
        report("a second", tab.open().page.evaluate(_RECEIVED) / 1e6, "MB")
