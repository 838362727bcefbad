"""Planning a study of the LPA model: what it would show, at once and by refitting."""
