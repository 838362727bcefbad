"""The pages, in the order of the top bar."""

from . import experiment, invasion, methods, sensitivity, simulate

PAGES = {
    module.PAGE.path: module.PAGE
    for module in (simulate, experiment, sensitivity, invasion, methods)
}
