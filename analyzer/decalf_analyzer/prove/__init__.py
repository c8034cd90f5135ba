"""Turns a claim into goals, and has the search and the kernel meet them. See `claims.py`."""
