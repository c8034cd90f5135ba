"""Runs core terms as CPython would run their source, with limits, and without importing it.

Each function is translated once into Python that counts its own cost (`translate`), and works on
real lists, dicts and classes. A builtin runs only through the registry or the prelude. Where
CPython's behaviour is not known the run is stuck, and nothing is guessed.
"""

from decalf.evaluate.arithmetic import enclose
from decalf.evaluate.choosers import Chooser, Scripted, Seeded
from decalf.evaluate.enclosures import Enclosure
from decalf.evaluate.externals import External, LibraryError
from decalf.evaluate.frames import transparent
from decalf.evaluate.freezing import freeze
from decalf.evaluate.machine import Given, Interruption, Machine
from decalf.evaluate.outcomes import (
    Choice,
    Cost,
    Distribution,
    Limits,
    Outcome,
    Run,
    Stuck,
    Supposition,
    Unrunnable,
)
from decalf.evaluate.tasks import CANCELS_AFTER
from decalf.evaluate.values import CancelledError, Host, Yielded

__all__ = [
    "CANCELS_AFTER",
    "CancelledError",
    "Choice",
    "Chooser",
    "Cost",
    "Distribution",
    "Enclosure",
    "External",
    "Given",
    "Host",
    "Interruption",
    "LibraryError",
    "Limits",
    "Machine",
    "Outcome",
    "Run",
    "Scripted",
    "Seeded",
    "Stuck",
    "Supposition",
    "Unrunnable",
    "Yielded",
    "enclose",
    "freeze",
    "transparent",
]
