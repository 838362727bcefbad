"""Fitting models of one stage to one count a census."""

from .groups import by_group

__all__ = ["by_group"]
