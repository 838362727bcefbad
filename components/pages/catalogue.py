"""The pages, in the order of the top bar. Importing a page registers its callbacks."""

from . import (
    design,
    experiment,
    gallery,
    invasion,
    lessons,
    methods,
    sensitivity,
    simulate,
    your_data,
)

PAGES = {
    module.PAGE.path: module.PAGE
    for module in (
        simulate,
        experiment,
        sensitivity,
        invasion,
        your_data,
        design,
        gallery,
        lessons,
        methods,
    )
}
TABLES = {name: table for page in PAGES.values() for name, table in page.tables.items()}
ROUTES = (simulate.ROUTES, your_data.ROUTES, design.ROUTES, lessons.ROUTES)
