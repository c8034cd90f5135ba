"""Regular expressions: what CPython's backtracking matcher costs, and what a match says.

`syntax` reads a pattern. `automaton` and `ambiguity` bound the matcher's work on every text, and
`orders` sums that up. `backtracking` counts the work on one text, and shares only `syntax` with
them. `operations` is what a model calls. Nothing here is imported until a pattern is met.
"""

# The start of the name of each operation.
PREFIX = f"{__name__}.operations."
# A scan reads each character once, and stops at it twice: for an empty match, and for another.
SCAN_FACTOR = 3
