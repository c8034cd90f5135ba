"""Polynomials, formulas and Horn clauses: the language between the program and the kernel."""
