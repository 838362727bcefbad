"""Plain LPA, 1,000 values of a parameter and 2,000 steps, against pynamicalsys."""

import subprocess

from .measure import missed


def run() -> None:
    if subprocess.run([".venv/rival/bin/python", "-m", "benchmarks.rival"]).returncode:
        missed.append("against pynamicalsys")
