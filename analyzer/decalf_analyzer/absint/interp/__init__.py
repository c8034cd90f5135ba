"""Runs core terms on symbolic values, changing a `Machine` and emitting its clauses.

`control` follows calls, loops and exceptions, and is the one cycle of imports. It uses
`operations`, which uses `external`, and both call back only through `Machine.interpreter`.
"""
