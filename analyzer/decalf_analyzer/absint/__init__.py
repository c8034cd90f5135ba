"""The abstract interpreter: from core terms to Horn clauses over sizes, counters and cost.

It is symbolic execution with merged branches. Calls are inlined, so closures, aliases and types are
known wherever they can be, and only loops and recursive functions become predicates. Whatever is
forgotten becomes a fresh symbol, so the clauses allow every real run. `driver.translate` is the way
in. The layers, from the top, are `driver`, `domains`, `interp`, `seams`, `state` and `world`.
"""
