"""Tables and sentences that several pages, or a page and a command, share."""
