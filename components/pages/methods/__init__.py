"""Methods: equations, parameters, provenance, and where the printed papers mislead."""

from ...shell.page import Page
from . import layout

PAGE = Page("methods", "methods", "Methods", layout.layout)
