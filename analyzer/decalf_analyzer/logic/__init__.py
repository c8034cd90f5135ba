"""The language between the program and the kernel: constrained Horn clauses over arithmetic.

A `Poly` is a polynomial in normal form, over hash-consed atoms: symbols, and applications of
functions such as `lg`. A `Formula` relates polynomials, in negation normal form. A `Clause` says
that one formula implies another, and may apply unknown predicates. Nothing here calls a solver.
"""
