"""Finds many integer points at which the body of a clause holds.

Takes a clause, and gives the values of polynomials at those points. The solver lists its paths,
model-based projection makes a polyhedron of each, and a hit-and-run walk spreads points over that.
"""
