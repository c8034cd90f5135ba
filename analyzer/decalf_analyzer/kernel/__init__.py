"""Checks what the search guessed. With `logic` and the abstraction, all that a proof trusts."""
