"""Compares the distributions of two programs, results and costs together. Trusted."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from decalf.core.program import Claim, Program
from decalf_analyzer.behaviour.notes import granted
from decalf_analyzer.behaviour.outcomes import Enumeration, Outcome, Unbounded
from decalf_analyzer.behaviour.theory.displays import Reduction
from decalf_analyzer.behaviour.theory.folds import Theory
from decalf_analyzer.behaviour.theory.solver import SequenceSolver
from decalf_analyzer.behaviour.translate.claims import Translator
from decalf_analyzer.behaviour.translate.items import identical
from decalf_analyzer.behaviour.translate.values import Int, Value
from decalf_analyzer.kernel.checker import Checker
from decalf_analyzer.logic.clauses import Clause, System
from decalf_analyzer.logic.formula import FALSE, TRUE, Formula, eq, ge, le
from decalf_analyzer.logic.functions import choose
from decalf_analyzer.logic.poly import ZERO, Poly, total
from decalf_analyzer.results import NoProof, Note, Proof

# For telling which branches are possible, and for the proof.
EXPLORING, ALLOWANCE = 150_000, 4_000_000
MOST_STATES = 2_000
# Pairs of results, unless both are plain numbers.
MOST_PAIRS = 20_000
UNEQUAL = "some result was not shown to be equally likely in both programs"
DEARER = "for some result, the cost was not shown to be within that of the other program"
Distribution = dict[Outcome, Poly]


def prove_by_enumeration(program: Program, claim: Claim, effort: int) -> Proof | NoProof:
    resource = claim.count if claim.kind == "program" else None
    translator = Translator(program, claim, effort)
    # A retry by a tail call must come back to the same state, with no call waiting.
    translator.flow()
    translator.loop_tail_calls()
    while True:
        flow = translator.flow()
        if flow.seeded:
            return NoProof("a seeded generator has no known probabilities", claim.span)
        solver = SequenceSolver(Theory(), EXPLORING * effort)
        listing = Enumeration(flow, solver, resource, MOST_STATES * effort)
        try:
            ours, theirs = listing.distribution(0), listing.distribution(1)
        except Unbounded as unbounded:
            return NoProof(unbounded.reason, unbounded.span)
        solver.allowance = ALLOWANCE * effort
        checker = Checker(System(list(listing.goals)), solver)
        failed = {goal: check for goal, check in listing.goals.items() if checker.check(goal)}
        for goal, check in failed.items():
            if check is None or check.site is None:
                return NoProof(check.reason if check else "this may never end", goal.span)
            translator.guesses.failing.add(check.site)
        if not failed:
            break
    if _pairs(ours, theirs) > MOST_PAIRS * effort:
        return NoProof("the programs have too many results to compare", claim.span)
    goals = {Clause(TRUE, goal, claim.span): why for goal, why in _comparison(ours, theirs)}
    note = Note(
        claim.span, f"the programs have {len(ours)} and {len(theirs)} outcomes, all compared"
    )
    proof = checker.conclude(list(goals), invariants=(note,), granted=granted(flow))
    if isinstance(proof, Proof):
        return proof
    return NoProof(goals[proof.clause] if proof.clause in goals else UNEQUAL, claim.span)


def _is_number(result: Value) -> bool:
    return isinstance(result, Int) and result.poly.constant is not None


def _pairs(ours: Distribution, theirs: Distribution) -> int:
    results = {outcome.result for outcome in (*ours, *theirs)}
    return len(results) * sum(not _is_number(result) for result in results)


def _comparison(ours: Distribution, theirs: Distribution) -> Iterator[tuple[Formula, str]]:
    """Each result is equally likely, and with it each of our costs is no likelier to be reached."""
    grouped: dict[Value, list[tuple[bool, Outcome, Poly]]] = defaultdict(list)
    for is_ours, distribution in ((True, ours), (False, theirs)):
        for outcome, weight in distribution.items():
            grouped[outcome.result].append((is_ours, outcome, weight))
    symbolic = [result for result in grouped if not _is_number(result)]
    for result in grouped:
        others = [result, *symbolic] if _is_number(result) else grouped
        matches = [(Reduction({}).formula(identical(result, other)), other) for other in others]
        shares = [
            (same & outcome.tests, outcome.cost, weight if is_ours else -weight, is_ours)
            for same, other in matches
            if same is not FALSE
            for is_ours, outcome, weight in grouped[other]
        ]
        yield eq(total(choose(test, weight, ZERO) for test, _, weight, _ in shares), 0), UNEQUAL
        for level in dict.fromkeys(cost for _, cost, _, is_ours in shares if is_ours):
            reached = (
                choose(test & ge(cost, level), weight, ZERO) for test, cost, weight, _ in shares
            )
            yield le(total(reached), 0), DEARER
