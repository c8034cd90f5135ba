"""Work that is done once for each key, as under a `seen` set or a memo table."""
