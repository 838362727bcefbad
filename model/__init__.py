"""The models and their analyses, with no web code. The names below are the public interface."""

from .options import InputError
from .runs import long_run, simulate
from .scenarios import scenario
from .version import __version__

__all__ = ["InputError", "__version__", "long_run", "scenario", "simulate"]
