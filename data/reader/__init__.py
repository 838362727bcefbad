"""Reads a lab's census from a file as it was really saved. docs/data.md describes the formats.

text, workbook     bytes to sheets of cells
header, blocks     where the tables are, and `choosing` which sheets
roles, rows        what each column and row of a table is
melting, table     every layout melted into one list of entries
counts, times      their numbers and times, which `timing` puts in weeks
labels, grouping   their cultures
stages, remarks    what is added up, and what looks wrong
"""

from .grid import Grid
from .reading import read_census
from .record import ALL_SHEETS, CHOICES, COLUMN_ROLES, Record

__all__ = ["ALL_SHEETS", "CHOICES", "COLUMN_ROLES", "Grid", "Record", "read_census"]
