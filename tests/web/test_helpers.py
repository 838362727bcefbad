import os
import time

import pytest

from tests.tools import view
from tribolium_lab.components.dashboard import create_app
from tribolium_lab.components.web.helper_process import HelperError
from tribolium_lab.components.web.helpers import BusyError, Helpers


def endless():
    yield str(os.getpid()).encode()
    while True:
        time.sleep(0.01)


def crash():
    yield b"about to"
    os._exit(1)


def first_item(stream):
    return next(item for item in stream if item)


def test_work_is_bounded_and_is_dropped_when_nobody_listens():
    helpers = Helpers(1)
    work = helpers.stream(endless)
    process = first_item(work)
    assert int(process) != os.getpid()
    with pytest.raises(BusyError):
        next(helpers.stream(endless))
    work.close()
    again = helpers.stream(endless)
    assert first_item(again) == process
    again.close()


def test_a_helper_that_dies_is_reported_and_replaced():
    helpers = Helpers(1)
    with pytest.raises(HelperError):
        list(helpers.stream(crash))
    again = helpers.stream(endless)
    assert first_item(again).isdigit()
    again.close()


def test_a_busy_server_says_so_while_its_sliders_stay_live(monkeypatch):
    monkeypatch.setenv("TRIBOLIUM_HELPERS", "1")
    client = create_app().server.test_client()
    with client.get("/view/sensitivity?analysis=map&cells=400") as running:
        next(line for line in running.iter_encoded() if b'"heatmap"' in line)
        assert "try again" in view(client, "invasion")["busy"]
        assert client.get("/export/map.csv").status_code == 503
        assert "0.627" in view(client)["texts"]["verdict"]
    assert "busy" not in view(client, "invasion")
