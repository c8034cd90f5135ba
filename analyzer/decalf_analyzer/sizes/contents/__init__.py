"""Quantities beyond a length: sums over items, rows, and the user's own measures."""
