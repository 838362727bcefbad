"""What one cell says, wherever it stands: a number, a date, a stage or a heading."""
