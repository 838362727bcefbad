"""A fit's options and results, as the page and the command line share them."""
