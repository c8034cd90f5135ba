"""Chooses coefficients by counterexample-guided inductive synthesis (CEGIS).

Takes templates for some predicates. Each sample point of a clause is a linear constraint on their
coefficients, and a linear program gives the least solution. The checker admits it, or gives a
countermodel that becomes one more point.
"""
