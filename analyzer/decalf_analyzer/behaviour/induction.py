"""Proves a claim for all inputs: finds invariants and ranks, and has the kernel check them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice

from decalf.core.program import Claim, Program
from decalf_analyzer.behaviour.flow import Flow, Head
from decalf_analyzer.behaviour.guess import lockstep, measures, numbers, order, words
from decalf_analyzer.behaviour.guess.meanings import Meanings
from decalf_analyzer.behaviour.guess.prune import Candidates, as_layer, prune
from decalf_analyzer.behaviour.guess.ranks import ranks
from decalf_analyzer.behaviour.guess.samples import Runner, Samples
from decalf_analyzer.behaviour.guess.scope import Scope, scopes
from decalf_analyzer.behaviour.guess.vocabulary import Vocabulary
from decalf_analyzer.behaviour.notes import granted, hint, invariant_notes, rank_note
from decalf_analyzer.behaviour.obligations import Obligations, Rank
from decalf_analyzer.behaviour.theory.folds import Theory
from decalf_analyzer.behaviour.theory.solver import SequenceSolver
from decalf_analyzer.behaviour.translate.claims import Translator
from decalf_analyzer.behaviour.unfolding import define
from decalf_analyzer.kernel.ledger import Ledger
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.formula import FALSE, TRUE, Formula, implies
from decalf_analyzer.results import NoProof, Proof

ALLOWANCE = 30_000_000
MOST_RANKS = 4
_FEWEST_ROWS_IN_A_CASE = 8
DIFFERENT = "the two programs were not shown to give the same result"
Family = Callable[[Scope], Iterable[Formula]]


def prove_by_induction(program: Program, claim: Claim, effort: int) -> Proof | NoProof:
    translator = Translator(program, claim, effort)
    failing = translator.guesses.failing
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
            return _Search(flow, theory, runner, samples, claim, effort).run()
        failing.update(check.site for check in samples.failures)


class _Search:
    def __init__(
        self,
        flow: Flow,
        theory: Theory,
        runner: Runner,
        samples: Samples,
        claim: Claim,
        effort: int,
    ) -> None:
        self._flow, self._theory, self._runner, self._samples = flow, theory, runner, samples
        self._obligations = Obligations(flow)
        self._solver = SequenceSolver(theory, ALLOWANCE * effort)
        self._ledger = Ledger(self._obligations.system, self._solver)
        self._scopes = scopes(flow, samples)
        self._vocabulary = Vocabulary(flow, theory)
        self._cycles = [] if claim.kind == "ensures" else self._obligations.cycles
        self._is_postcondition = claim.kind == "ensures"
        self._kept: Candidates = {}
        self._measured: Family = lambda scope: measures.measured(scope, self._vocabulary)
        # The ranks that are known to fall, by the number of the cycle.
        self._ranks: dict[int, dict[Head, Rank]] = {}

    def run(self) -> Proof | NoProof:
        system, ledger = self._obligations.system, self._ledger
        unproved, dropped = system.goals, Candidates()
        for families in self._stages():
            candidates = self._candidates(families, dropped)
            kept = prune(system, self._solver, ledger.layers, candidates)
            if kept and ledger.admit(as_layer(kept)) is None:
                for predicate, found in kept.items():
                    self._kept.setdefault(predicate, []).extend(found)
            elif ledger.layers:
                continue
            dropped = {
                p: [c for c in found if c not in kept.get(p, ())] for p, found in candidates.items()
            }
            while unproved and ledger.check(unproved[-1]) is None:
                unproved.pop()
            if not unproved and self._endless() is None:
                return self._conclude()
        return self._explain(unproved[-1]) if unproved else self._endless() or self._conclude()

    def _stages(self) -> Iterator[list[Family]]:
        """Cheap families first. What a stage drops gets another try in the next."""
        vocabulary = self._vocabulary
        equalities = partial(words.equalities, words=vocabulary)
        sorting: list[Family] = [partial(words.rearrangements, words=vocabulary), order.orderings]
        yield [numbers.linear]
        if self._sorts():
            yield sorting
            yield [equalities, words.parts_rearranged, self._measured]
        else:
            yield [equalities, self._measured, numbers.polynomial]
        if not self._is_postcondition or self._flow.endings:
            definitions = define(self._flow, self._theory).values()
            for definition in definitions:
                self._runner.give_meaning(definition)
            yield [lambda scope: chain(*(lockstep.ties(scope, one) for one in definitions))]
        if not self._sorts():
            yield sorting

    def _sorts(self) -> bool:
        """Whether the claim is about order: by name, or as the results always come out."""
        return "sorted" in self._vocabulary.names or self._samples.are_results_sorted

    def _candidates(self, families: list[Family], dropped: Candidates) -> Candidates:
        found: Candidates = {}
        for scope in self._scopes:
            facts = list(dropped.get(scope.predicate, ()))
            if not scope.rows:
                facts.append(FALSE)
            for family in families if scope.rows else ():
                facts += self._by_cases(scope, family)
            known = self._kept.get(scope.predicate, ())
            if new := [
                fact for fact in dict.fromkeys(facts) if fact is not TRUE and fact not in known
            ]:
                found[scope.predicate] = new
        return found

    def _by_cases(self, scope: Scope, family: Family) -> Iterator[Formula]:
        yield from filter(scope.always, family(scope))
        for case in [
            *scope.flags(),
            *(
                scope.base_cases()
                if family is numbers.polynomial or family is self._measured
                else ()
            ),
        ]:
            part = scope.where(case)
            if _FEWEST_ROWS_IN_A_CASE <= len(part.all_rows) < len(scope.all_rows):
                facts = (fact for fact in family(part) if part.always(fact))
                yield from (implies(case, fact) for fact in facts if not scope.always(fact))

    def _endless(self) -> NoProof | None:
        """Finds a rank for each cycle, or says which has none."""
        by_head = {s.head: s for s in self._scopes if s.predicate is s.head.predicate}
        for number, cycle in enumerate(self._cycles):
            if number in self._ranks:
                continue
            for rank in islice(ranks(cycle, by_head, self._samples), MOST_RANKS):
                if not any(map(self._ledger.check, self._obligations.descends(cycle, rank))):
                    self._ranks[number] = rank
                    break
            else:
                head = cycle[0].source
                what = "loop" if head.parent else "recursion"
                return NoProof(f"this {what} was not shown to end", head.span)
        return None

    def _conclude(self) -> Proof | NoProof:
        falling = (
            self._obligations.descends(c, self._ranks[k]) for k, c in enumerate(self._cycles)
        )
        proof = self._ledger.conclude(
            list(chain(*falling)),
            invariants=invariant_notes(self._kept, self._theory),
            potentials=tuple(
                rank_note(h, r) for rank in self._ranks.values() for h, r in rank.items()
            ),
            granted=granted(self._flow),
        )
        if isinstance(proof, Proof):
            return proof
        assert proof.clause is not None
        return self._explain(proof.clause)

    def _explain(self, goal: Clause) -> NoProof:
        check = self._obligations.checks.get(goal)
        return NoProof(check.reason if check else DIFFERENT, goal.span)
