"""Files, configuration, the cache and the workers: all that turns a claim checker into a linter."""
