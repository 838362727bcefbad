"""Pages, controls, figures and routes. The mathematics is in `model`."""
