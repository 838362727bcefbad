"""Analyses of any map. Nothing here knows about beetles."""
