"""From core terms to Horn clauses over integers: sizes, counters and cost.

Calls are inlined, so closures, aliases and types are known wherever they can be. Only loops and
recursive functions become predicates. Whatever is forgotten becomes a fresh symbol, so the
clauses allow every real run. `translate` is the way in.
"""
