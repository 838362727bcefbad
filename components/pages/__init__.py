"""One module a page. `catalogue.py` lists them."""
