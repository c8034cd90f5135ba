"""Finds linear invariants, by Karr's affine hull and by Houdini.

Takes the clauses. Has the checker admit one layer: for each predicate, the equalities that hold of
all its states, and the largest inductive subset of the inequalities in `candidates.py`.
"""
