"""Tribolium Lab: the population and evolutionary dynamics of flour beetles."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tribolium_lab.components.notebook import fit_census, read_census

__all__ = ["fit_census", "read_census"]

# Makes the folders beside this file importable as `tribolium_lab.model` and so on, so that a
# checkout has the same names as the wheel, where this file is the package's __init__.py.
__path__ = [str(Path(__file__).parent)]


def __getattr__(name: str) -> object:
    """The notebook's functions need pandas, so they are imported when first asked for."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.components.notebook"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
