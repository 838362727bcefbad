"""Guided lessons, read from text files. docs/teaching.md describes the format."""
