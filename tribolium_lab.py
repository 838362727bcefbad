"""Tribolium Lab: the population and evolutionary dynamics of flour beetles."""

from pathlib import Path

# Makes the folders beside this file importable as `tribolium_lab.model` and so on, so that a
# checkout has the same names as the wheel, where this file is the package's __init__.py.
__path__ = [str(Path(__file__).parent)]
