"""What the measures, the recurrences and the following of links share."""

from __future__ import annotations

from typing import NamedTuple

from decalf.core.terms import Function
from decalf_analyzer.absint.state.path import Path
from decalf_analyzer.absint.state.tables import Flags, Sets, Shapes, Tables
from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.poly import Number, Poly


class Chain(NamedTuple):
    """How many nodes there are along one field, which is what a statement's loop may count."""

    field: str


Measure = Function | Chain


class Unfolding:
    """The definitions that one pass has met, and those that it is inside."""

    def __init__(self) -> None:
        self.checked: dict[Measure, None] = {}
        # The argument of each definition that is being unfolded.
        self.running: dict[Function, Poly] = {}
        self.done: dict[tuple[Measure, Poly], Path] = {}
        # Where a recurrence started, and when it has called itself.
        self.recursing: dict[Function, tuple[Path, list[Formula]]] = {}


class Measures:
    """The measures that the claim uses."""

    def __init__(self, tables: Tables) -> None:
        self.is_measure: Flags[Function] = Flags(tables)
        self.used: Sets[Measure] = Sets(tables)
        self.nodes: Shapes[Measure] = Shapes(tables)
        self.may_be_negative: Flags[Measure] = Flags(tables)
        # Each function of an integer, with an offset at which it is used.
        self.recurrences: Sets[tuple[Function, Number]] = Sets(tables)
