"""Finds a bound for a function that has no claim."""

from __future__ import annotations

from decalf.core.program import Entry, Program
from decalf_analyzer.attempt import Attempt
from decalf_analyzer.kernel.smt import OutOfEffort, Solver
from decalf_analyzer.logic import poly
from decalf_analyzer.logic.poly import Poly
from decalf_analyzer.results import Inferred, Proof
from decalf_analyzer.sizes.machine import Options
from decalf_analyzer.sizes.tables import TooComplex
from decalf_analyzer.sizes.translate import translate
from decalf_analyzer.spelling import Speller

ALLOWANCE = 4_000_000


def infer(program: Program, entry: Entry, count: str, effort: int = 1) -> Inferred:
    span = entry.function.span
    poly.reset()
    try:
        abstraction = translate(program, entry, Options(count, lenient=True))
        endings = abstraction.returns + abstraction.stops
        attempt = Attempt(abstraction, endings, Solver(ALLOWANCE * effort), span)
        bound = attempt.least_bound() if attempt.prepare() and attempt.bound_parts() else None
        proof = None if bound is None else attempt.conclude(bound)
    except TooComplex as error:
        return Inferred(None, None, reason=str(error), span=span)
    except OutOfEffort:
        return Inferred(None, None, reason="the search used up its effort", span=span)
    if bound is None or not isinstance(proof, Proof):
        reason = attempt.obstacle.reason if attempt.obstacle else "no bound was found"
        return Inferred(None, None, reason=reason, span=span)
    leading = [
        m for m in bound.terms if not any(set(m) <= set(o) and len(m) < len(o) for o in bound.terms)
    ]
    order = Speller(abstraction.out, strict=True, plain=True).poly(
        Poly(dict.fromkeys(leading or [()], 1))
    )
    text = Speller(abstraction.out, strict=True).poly(bound)
    return Inferred(text, order, tuple(abstraction.out.assumed), span=span, proof=proof)
