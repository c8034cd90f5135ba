"""The certificate checker. With `logic`, the abstraction and the goals, all that a proof trusts.

Takes a system of Horn clauses and, layer by layer, a candidate solution. Gives a `Proof`, or a
clause that was not shown with a possible countermodel. Each check is a quantifier-free query to Z3,
which knows the functions only by ground instances of named lemmas (`laws.py`), and products by
incremental linearization. `martingales.py` and `couplings.py` reduce claims about chance to these.
"""
