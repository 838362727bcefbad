"""The server around the pages: routes, workers, headers and settings."""
