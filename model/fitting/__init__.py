"""Fitting the LPA model to a lab's own counts."""
