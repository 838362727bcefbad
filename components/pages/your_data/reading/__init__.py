"""Takes a file, and shows what was understood of it, so that the user can correct that."""
