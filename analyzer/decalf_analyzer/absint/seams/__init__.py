"""The three interfaces by which the interpreter's parts call what they may not import.

A `Policy` decides at gaps, a `Domain` follows what the core does not, and the `Interpreter` runs
the user's code for the operations below it. A `Machine` holds one of each kind, or several domains.
"""
