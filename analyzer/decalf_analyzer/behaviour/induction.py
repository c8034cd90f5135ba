"""Proves a claim for all inputs: finds invariants and ranks, and has the kernel check them."""

from __future__ import annotations

from itertools import chain, islice, starmap

from decalf.core.program import Claim, Program
from decalf_analyzer.behaviour.flow import Head
from decalf_analyzer.behaviour.guess.meanings import Meanings
from decalf_analyzer.behaviour.guess.prune import Candidates, as_layer, prune
from decalf_analyzer.behaviour.guess.samples import Runner
from decalf_analyzer.behaviour.guess.stages import Guesser
from decalf_analyzer.behaviour.notes import granted, hint, invariant_notes, rank_note
from decalf_analyzer.behaviour.obligations import Obligations, Rank
from decalf_analyzer.behaviour.theory.folds import Theory
from decalf_analyzer.behaviour.theory.solver import SequenceSolver
from decalf_analyzer.behaviour.translate.claims import Translator
from decalf_analyzer.kernel.checker import Checker
from decalf_analyzer.logic.clauses import Clause, Predicate
from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.results import NoProof, Note, Proof

ALLOWANCE = 40_000_000
MOST_RANKS = 4
DIFFERENT = "the two programs were not shown to give the same result"


def prove_by_induction(
    program: Program, claim: Claim, effort: int, *, with_cost: bool = False
) -> Proof | NoProof:
    """A tail call is tried as recursion and then as a loop, whose invariants can see the start."""
    translator = Translator(program, claim, effort, with_cost=with_cost)
    found = _attempt(translator, claim, effort)
    if isinstance(found, NoProof) and not found.hints and translator.loop_tail_calls():
        again = _attempt(translator, claim, effort)
        return again if isinstance(again, Proof) else found
    return found


def _attempt(translator: Translator, claim: Claim, effort: int) -> Proof | NoProof:
    """A sample that breaks the claim ends the search at once. One that fails a check makes the
    next translation follow both sides of it."""
    while True:
        flow, theory = translator.flow(), Theory()
        runner = Runner(flow, Meanings(theory))
        samples = runner.sample()
        for check, point in samples.failures.items():
            if check.site is None:
                return NoProof(check.reason, check.span, hints=(hint(flow, point),))
        if samples.difference:
            end, point = samples.difference
            return NoProof(DIFFERENT, end.span, hints=(hint(flow, point),))
        if not samples.failures:
            return _Search(Guesser(flow, theory, runner, samples), claim, effort).run()
        translator.guesses.failing.update(check.site for check in samples.failures)


class _Search:
    def __init__(self, guesser: Guesser, claim: Claim, effort: int) -> None:
        self._guesser = guesser
        self._obligations = Obligations(guesser.flow)
        self._solver = SequenceSolver(guesser.theory, ALLOWANCE * effort)
        self._checker = Checker(self._obligations.system, self._solver)
        self._cycles = [] if claim.kind == "ensures" else self._obligations.cycles
        self._kept: Candidates = {}
        # The ranks that are known to fall, by the number of the cycle.
        self._ranks: dict[int, dict[Head, Rank]] = {}

    def run(self) -> Proof | NoProof:
        """What one stage drops gets another try in the next, with more to lean on."""
        system, checker = self._obligations.system, self._checker
        unproved, dropped = system.goals, Candidates()
        for stage, guessed in enumerate(self._guesser.stages()):
            candidates = self._unsettled(dropped, guessed)
            if stage and candidates == dropped:
                continue
            kept = prune(system, self._solver, checker.layers, candidates)
            if kept and checker.admit(as_layer(kept)) is None:
                for predicate, found in kept.items():
                    self._kept.setdefault(predicate, []).extend(found)
            dropped = self._unsettled(candidates)
            if stage == 0:
                # Most checks need only the first layer, and cost less before there are others.
                checks = self._obligations.checks
                unproved = [goal for goal in unproved if goal not in checks or checker.check(goal)]
            elif not kept:
                continue
            self._find_ranks()
            while unproved and checker.check(unproved[-1]) is None:
                unproved.pop()
            if not unproved and len(self._ranks) == len(self._cycles):
                break
        return self._explain(unproved[-1]) if unproved else self._conclude()

    def _unsettled(self, *groups: Candidates) -> Candidates:
        found: dict[Predicate, dict[Formula, None]] = {}
        for predicate, facts in chain.from_iterable(group.items() for group in groups):
            for fact in facts:
                if fact not in self._kept.get(predicate, ()):
                    found.setdefault(predicate, {})[fact] = None
        return {predicate: list(facts) for predicate, facts in found.items()}

    def _find_ranks(self) -> None:
        for number, cycle in enumerate(self._cycles):
            if number not in self._ranks:
                for rank in islice(self._guesser.ranks(cycle), MOST_RANKS):
                    if not any(map(self._checker.check, self._obligations.descends(cycle, rank))):
                        self._ranks[number] = rank
                        break

    def _conclude(self) -> Proof | NoProof:
        falls: list[Clause] = []
        notes: list[Note] = []
        for number, cycle in enumerate(self._cycles):
            if number not in self._ranks:
                head = cycle[0].source
                what = "loop" if head.parent else "recursion"
                return NoProof(f"this {what} was not shown to end", head.span)
            falls += self._obligations.descends(cycle, self._ranks[number])
            notes += starmap(rank_note, self._ranks[number].items())
        invariants = (*invariant_notes(self._kept, self._guesser.theory), *notes)
        proof = self._checker.conclude(
            falls, invariants=invariants, granted=granted(self._guesser.flow)
        )
        return proof if isinstance(proof, Proof) else self._explain(proof.clause)

    def _explain(self, goal: Clause | None) -> NoProof:
        check = self._obligations.checks.get(goal) if goal else None
        return NoProof(check.reason if check else DIFFERENT, goal.span if goal else None)
