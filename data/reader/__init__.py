"""Reads a lab's census from a file as it was really saved. docs/data.md describes the formats."""

from .reading import read_census
from .record import ALL_SHEETS, CHOICES, COLUMN_ROLES, Grid, Record

__all__ = ["ALL_SHEETS", "CHOICES", "COLUMN_ROLES", "Grid", "Record", "read_census"]
