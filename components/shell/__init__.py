"""What surrounds every page: the top bar, routing, and the page's settings."""
