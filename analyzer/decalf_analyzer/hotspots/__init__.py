"""Says whether a function's cost grows too fast, on which lines, and on what inputs.

The inferred order is an upper bound, the syntax shows what is repeated, and counted runs show
what really grows. Any one of them may be missing.
"""
