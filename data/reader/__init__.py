"""Reads a lab's census from a file as it was really saved. docs/data.md describes the formats."""

from .reading import read_census
from .record import CHOICES, Record

__all__ = ["CHOICES", "Record", "read_census"]
