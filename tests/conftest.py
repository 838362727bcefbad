import pytest
from hypothesis import settings

from tests import tools

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def client():
    from tribolium_lab.components.dashboard import create_app

    return create_app().server.test_client()


@pytest.fixture(scope="session")
def address():
    with tools.served() as running:
        yield running.address


@pytest.fixture(scope="session")
def browser():
    with tools.chromium() as running:
        yield running


@pytest.fixture
def lab(browser, address):
    """A browser tab at laptop size. The test fails if its console is not clean."""
    with tools.tab(browser, address) as tab:
        yield tab
    assert tab.complaints == []
