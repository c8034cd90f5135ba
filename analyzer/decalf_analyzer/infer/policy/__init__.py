"""All that `infer` assumes where a proof would stop: types, sizes and the costs of libraries.

`Lenient` in `lenient.py` is the `Policy` that the interpreter is given. Each of its guesses records
a gap, and so ends up in the bound's `assumes`.
"""
