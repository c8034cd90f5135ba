"""Counts what real code costs as it runs.

Besides `measure` and `distribution`, this offers what the output of `decalf instrument` imports.
"""

from decalf.meter.distributions import Distribution, Raised, distribution
from decalf.meter.draws import by_flips
from decalf.meter.errors import CannotMeasure
from decalf.meter.instrumentation import hooks
from decalf.meter.items import counting_comparisons
from decalf.meter.meters import uncharged
from decalf.meter.prices import charging
from decalf.meter.runs import Measurement, measure

__all__ = [
    "CannotMeasure",
    "Distribution",
    "Measurement",
    "Raised",
    "by_flips",
    "charging",
    "counting_comparisons",
    "distribution",
    "hooks",
    "measure",
    "uncharged",
]
