"""Tribolium Lab. Run `python app.py`, or `gunicorn app:server` in production."""

from tribolium_lab.components import command_line
from tribolium_lab.components.dashboard import create_app

app = create_app()
server = app.server


def main() -> None:
    command_line.run(server)


if __name__ == "__main__":
    main()
