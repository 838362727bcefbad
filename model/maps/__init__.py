"""One module a model. `registry.py` lists them."""
