"""Cost bounds for ordinary Python."""
