"""Guesses invariants and potentials, and puts them to the kernel. Nothing here is trusted."""
