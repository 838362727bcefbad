"""The published tables, and the readers of them and of users' files."""
