"""Bounds costs and sizes by the potential method, with templates.

Takes clauses whose invariants are admitted. Has the checker admit a bound for each loop and
recursion, inner ones first, and then one for the whole call. A potential is a sum of products of
factors that are never negative, such as `max(0, high - low) * lg(n)`, and a loop has cost no more
than its potential has fallen. `synthesis.py` is the place to start.
"""
