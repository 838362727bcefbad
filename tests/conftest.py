import asyncio

import pytest
from flask.testing import FlaskClient
from hypothesis import settings

from tests.support import tools

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_make_parametrize_id(val):
    """A workbook holds the time of its writing, and each worker must collect the same ids."""
    return "workbook" if isinstance(val, bytes) and val.startswith(b"PK") else None


class Client(FlaskClient):
    """Playwright leaves its event loop running in this thread, which a server's never has."""

    def open(self, *arguments, **options):
        loop = asyncio._get_running_loop()
        asyncio._set_running_loop(None)
        try:
            return super().open(*arguments, **options)
        finally:
            asyncio._set_running_loop(loop)


@pytest.fixture(scope="session", autouse=True)
def client():
    """Made before any test, since only the first Dash app of a process is given the callbacks."""
    from tribolium_lab.components.dashboard import create_app

    server = create_app().server
    server.test_client_class = Client
    return server.test_client()


@pytest.fixture(scope="session")
def address():
    with tools.served() as server:
        yield server.address


@pytest.fixture(scope="session")
def browser():
    # V8 keeps what it has compiled for the next test's visit, and collects garbage less often.
    with tools.chromium("--js-flags=--no-flush-bytecode --min-semi-space-size=32") as chromium:
        yield chromium


@pytest.fixture
def lab(browser, address):
    """A browser tab at laptop size. The test fails if its console is not clean."""
    with tools.tab(browser, address) as tab:
        yield tab
    assert tab.complaints == []
