"""`python app.py` and `tribolium-lab`."""

import argparse
import contextlib
import logging
import signal
import socket
import sys
from collections.abc import Sequence

import flask
from werkzeug.serving import make_server

from ...model.version import __version__
from ..server.helpers import helpers
from . import fit, read

_COMMANDS = {
    "read": (read, "Show how a census file is understood, and write it as a tidy table."),
    "fit": (fit, "Fit a model to a census file, and answer questions about it."),
}


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"must be a whole number from 0 to 65535, not {text!r}")
    return int(text)


def _exit_once(*_: object) -> None:
    """By an exception, so that the helpers clear up. A second signal must not interrupt that."""
    signal.signal(signal.SIGTERM, lambda *_: None)
    sys.exit(0)


def _serve(server: flask.Flask, host: str, port: int) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        sys.exit(f"Cannot listen on {host}, port {port}: {error.strerror}. Try --host or --port.")
    port = listener.getsockname()[1]
    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    http_server = make_server(host, port, server, threaded=True, fd=listener.fileno())
    address = f"[{host}]" if ":" in host else host
    print(f"Tribolium Lab is at http://{address}:{port}/ (Ctrl+C stops it)", flush=True)
    helpers().warm()
    signal.signal(signal.SIGTERM, _exit_once)
    with listener, contextlib.suppress(KeyboardInterrupt):
        http_server.serve_forever()


def run(server: flask.Flask, arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="tribolium-lab", description="Serve Tribolium Lab.")
    parser.add_argument("--version", action="version", version=__version__)
    parser.add_argument(
        "--host", default="127.0.0.1", help="default: %(default)s, this machine only"
    )
    parser.add_argument(
        "--port", type=_port, default=8050, help="default: %(default)s; 0 picks a free one"
    )
    commands = parser.add_subparsers(dest="command", metavar=f"[{' | '.join(_COMMANDS)}]")
    for name, (command, help_text) in _COMMANDS.items():
        command.add_arguments(commands.add_parser(name, help=help_text, description=help_text))
    options = parser.parse_args(arguments)
    if options.command:
        _COMMANDS[options.command][0].run(options)
    else:
        _serve(server, options.host, options.port)
