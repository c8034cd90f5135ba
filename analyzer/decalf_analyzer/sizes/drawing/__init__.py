"""Random choices, and what is known of the items that they pick."""
