"""The figures that only Simulate draws."""
