"""What a claim means. Trusted, and so it imports nothing of the search.

Takes a claim and the abstraction of its function. Gives a `Goal`: the Horn clauses that are
solvable only if the claim holds, and a checker for them. A search is handed the goal and hands back
a `Certificate`, and `Goal.conclude` decides whether that is a proof.

- `goal.py` has the goals of bounds, means and postconditions;
- `orders.py` says which terms an `O(...)` allows;
- `distributions.py` reduces `program=` to several bounds;
- `sequences.py` makes the clauses of every sequence of calls, for `@amortized`;
- `vacuity.py` refuses a bound on a resource that nothing can charge.
"""
