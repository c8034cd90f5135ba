"""Solves Horn clauses by guessing and checking. Nothing here is trusted.

Takes a `HornProblem`: the clauses of a goal, and the kernel's checker for them. Gives the checker
layers of invariants and bounds, which it admits or refuses.

- `invariants/` finds linear invariants, by Karr's affine hull and Houdini.
- `potentials/` bounds costs, by the potential method over templates.
- `ranking/` finds lexicographic and multiphase ranking functions, where a template needs one.
- `fitting/` chooses a template's coefficients, by counterexample-guided synthesis.
- `sampling/` gives it the points to fit.
- `chance/` adds martingales for means, and couplings for distributions.
"""
