"""The pages, in the order of the top bar."""

from . import experiment, methods, simulate

PAGES = {module.PAGE.path: module.PAGE for module in (simulate, experiment, methods)}
