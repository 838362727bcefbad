"""Tribolium Lab. Run `python app.py`, or `gunicorn app:server` in production."""

from tribolium_lab.components.commands.main import run
from tribolium_lab.components.dashboard import create_app

app = create_app()
server = app.server


def main() -> None:
    run(server)


if __name__ == "__main__":
    main()
