"""Code whose body cannot be read, or does not say what it costs."""
