"""Finds a bound for a function that has no claim.

A calculation with no solver comes first, and settles most code. The prover's search follows only
where that finds nothing, or something that may be too high.
"""

from __future__ import annotations

from dataclasses import replace

from decalf.core.program import Entry, Program
from decalf_analyzer.infer.reading import Finding, Reading
from decalf_analyzer.results import Inferred
from decalf_analyzer.sizes.machine import Options

# How many terms one pass may run, at an effort of 1.
FUEL = 2_500


def infer(program: Program, entry: Entry, count: str, effort: int = 1) -> Inferred:
    def find(options: Options) -> Finding:
        return Reading(program, entry, options, effort).find()

    options = Options(count, lenient=True, unaliased=True, fuel=FUEL * effort)
    found = find(options)
    if found.needs_floor:
        for least in (0, 1):
            if (other := find(replace(options, least_integer=least))).bound is not None:
                return other.inferred
    if found.bound is not None and found.may_hold_strictly:
        strict = find(replace(options, lenient=False, unaliased=False))
        if strict.bound is not None and strict.growth <= found.growth and not strict.assumes:
            return strict.inferred
    return found.inferred
