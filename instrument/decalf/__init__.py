"""Cost bounds for ordinary Python.

The decorators state claims for `decalf check` to prove, and hand back the function they were given.
Importing this package loads the standard library alone.
"""

from typing import TYPE_CHECKING

from decalf.decorators import amortized, bound, costs, ensures, given, models, requires
from decalf.effects import charge, counted, flip
from decalf.quantities import O, cost, harmonic, lg

__all__ = [
    "O",
    "amortized",
    "bound",
    "charge",
    "cost",
    "costs",
    "counted",
    "distribution",
    "ensures",
    "flip",
    "given",
    "harmonic",
    "lg",
    "measure",
    "models",
    "requires",
]

if TYPE_CHECKING:
    from decalf.meter import distribution, measure
else:

    def __getattr__(name):
        # Production code that only states claims should not pay for the meters.
        if name in ("distribution", "measure"):
            from decalf import meter

            return getattr(meter, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
