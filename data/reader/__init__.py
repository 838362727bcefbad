"""Reads a lab's census from a file as it was really saved.

    bytes -> sheets -> a proposed description -> entries -> a census
        files/    proposal/                layout/     values/

docs/data.md describes the formats, and docs/architecture.md has a map.
"""

from .choices import ALL_SHEETS, CHOICES, COLUMN_ROLES
from .grid import Grid
from .reading import read_census
from .record import Record

__all__ = ["ALL_SHEETS", "CHOICES", "COLUMN_ROLES", "Grid", "Record", "read_census"]
