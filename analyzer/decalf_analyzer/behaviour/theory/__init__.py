"""Sequences as integers, and all that the solver is told about them. Trusted."""
