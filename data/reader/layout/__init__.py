"""From the tables of a description to one list of entries, whatever their layout."""
