import os
import subprocess
import sys

import pytest

from tests.support import tools


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="Windows has no SIGTERM to handle")
def test_a_second_signal_does_not_interrupt_the_exit():
    """`make run` passes on a signal that the server has had from its process group already."""
    program = """
import atexit, os, signal, app
atexit.register(lambda: (os.kill(os.getpid(), signal.SIGTERM), print("cleared up")))
app.main()
"""
    command = [sys.executable, "-c", program, "--port", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=tools.ROOT, **pipes) as server:
        try:
            tools.fetch(server.stdout.readline().split()[4] + "healthz")
        finally:
            server.terminate()
        printed, errors = server.communicate(timeout=120)
    assert (printed, server.returncode) == ("cleared up\n", 0)
    assert "Traceback" not in errors
