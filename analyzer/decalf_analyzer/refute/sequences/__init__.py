"""Attacks an `@amortized` claim with sequences of calls on one object.

`playing.py` runs and spells one sequence, `patterns.py` makes them, and `attack.py` judges them.
"""

from decalf_analyzer.refute.sequences.attack import refute_amortized

__all__ = ["refute_amortized"]
