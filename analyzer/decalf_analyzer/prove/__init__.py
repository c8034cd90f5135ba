"""Takes a claim, and gives a `Proof` or the reason why none was found. Start at `claims.py`.

`goals/` says what the claim means. `claims.py`, `expectation.py` and `dominance.py` pick its
abstractions and goals, and `slicing.py` drops premises from them. Those are trusted.
`strategies.py`, `attempt.py` and `advisor.py` drive the search, and `notes.py` words its result. A
fault in those can only lose a proof.
"""
