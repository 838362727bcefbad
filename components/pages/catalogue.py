"""The pages, in the order of the top bar."""

from . import experiment, gallery, invasion, lessons, methods, sensitivity, simulate, your_data

PAGES = {
    module.PAGE.path: module.PAGE
    for module in (
        simulate,
        experiment,
        sensitivity,
        invasion,
        your_data,
        gallery,
        lessons,
        methods,
    )
}
