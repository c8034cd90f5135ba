"""This module meets the `Interpreter` protocol."""

from decalf_analyzer.absint.interp.control.calls import call, enter, global_value
from decalf_analyzer.absint.interp.control.generators import finish
from decalf_analyzer.absint.interp.control.iteration import (
    catching,
    consume,
    drain,
    search,
    take_exactly,
)
from decalf_analyzer.absint.interp.control.variables import reachable
from decalf_analyzer.absint.interp.control.variables import write as write_variable
from decalf_analyzer.absint.interp.operations.objects import call_method

__all__ = [
    "call",
    "call_method",
    "catching",
    "consume",
    "drain",
    "enter",
    "finish",
    "global_value",
    "reachable",
    "search",
    "take_exactly",
    "write_variable",
]
