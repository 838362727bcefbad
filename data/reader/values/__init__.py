"""From entries to a census, by the rules of a description."""
