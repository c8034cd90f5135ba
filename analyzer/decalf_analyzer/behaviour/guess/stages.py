"""Which families of invariants to try, and in what order."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from decalf_analyzer.behaviour.flow import Flow, Head
from decalf_analyzer.behaviour.guess import lockstep, measures, numbers, order, words
from decalf_analyzer.behaviour.guess.prune import Candidates
from decalf_analyzer.behaviour.guess.ranks import ranks
from decalf_analyzer.behaviour.guess.samples import Runner, Samples
from decalf_analyzer.behaviour.guess.scope import Scope, scopes
from decalf_analyzer.behaviour.guess.vocabulary import Vocabulary
from decalf_analyzer.behaviour.obligations import Descent, Rank
from decalf_analyzer.behaviour.theory.folds import Theory
from decalf_analyzer.behaviour.unfolding import define, equals
from decalf_analyzer.logic.formula import FALSE, TRUE, Formula, implies

Family = Callable[[Scope], Iterable[Formula]]
_FEWEST_ROWS_IN_A_CASE = 4
# A term that stands for a whole run is slow to evaluate.
_ROWS_FOR_RUNS = 30


class Guesser:
    def __init__(self, flow: Flow, theory: Theory, runner: Runner, samples: Samples) -> None:
        self.flow, self.theory = flow, theory
        self._runner, self._samples = runner, samples
        self._scopes = scopes(flow, samples)
        self._busy = [scope for scope in self._scopes if not _all_there_is(scope)]

    def stages(self) -> Iterator[Candidates]:
        """Each is guessed only if those before it were not enough."""
        settled = {scope.predicate: _all_there_is(scope) for scope in self._scopes}
        yield settled | self._guess(numbers.linear)
        vocabulary = Vocabulary(self.flow, self.theory)
        equalities = partial(words.equalities, words=vocabulary)
        measured = partial(_by_base_cases, partial(measures.measured, words=vocabulary))
        polynomial = partial(_by_base_cases, numbers.polynomial)
        sorting = partial(_sorting, vocabulary=vocabulary)
        if "sorted" in vocabulary.names or any(map(order.keeps_order, self._scopes)):
            yield self._guess(sorting)
            yield self._guess(equalities, words.parts_rearranged, measured, polynomial)
        else:
            yield self._guess(equalities, words.matches, measured, polynomial)
            if vocabulary.compares_items:
                yield self._guess(sorting)
        definitions = define(self.flow, self.theory).values()
        for definition in definitions:
            self._runner.give_meaning(definition)
        for is_loop in (False, True):
            chosen = (one for one in definitions if bool(one.head.parent) == is_loop)
            yield self._guess(
                *(partial(lockstep.ties, definition=one) for one in chosen), rows=_ROWS_FOR_RUNS
            )

    def ranks(self, cycle: Sequence[Descent]) -> Iterator[dict[Head, Rank]]:
        by_head = {scope.head: scope for scope in self._scopes if not scope.is_ending}
        return ranks(cycle, by_head, self._samples)

    def _guess(self, *families: Family, rows: int | None = None) -> Candidates:
        found: Candidates = {}
        for whole in self._busy:
            scope = whole.thinned(rows) if rows else whole
            facts = (f for family in families for f in _by_cases(family, scope, scope.flags()))
            found[scope.predicate] = [f for f in facts if f is not TRUE and scope.always(f)]
        return found


def _all_there_is(scope: Scope) -> list[Formula]:
    """The whole truth about what is never reached, or a loop that never turns. Else nothing."""
    if not scope.rows:
        return [FALSE]
    shapes = scope.flow.shapes
    facts = [equals(atom.poly, start, shapes[atom]) for atom, start in scope.initial.items()]
    return facts if all(map(scope.always, facts)) else []


def _sorting(scope: Scope, vocabulary: Vocabulary) -> Iterator[Formula]:
    """A loop that only filters is said to do just that, which is all there is to know of it."""
    filters = list(words.comprehensions(scope, vocabulary))
    yield from filters
    if len(filters) < sum(map(scope.is_own, scope.sequences)) or not filters:
        yield from words.rearrangements(scope, vocabulary)
        yield from order.orderings(scope)


def _by_cases(family: Family, scope: Scope, cases: Iterable[Formula]) -> Iterator[Formula]:
    yield from family(scope)
    for case in cases:
        part = scope.where(case)
        if _FEWEST_ROWS_IN_A_CASE <= len(part.all_rows) < len(scope.all_rows):
            yield from (implies(case, fact) for fact in family(part) if not scope.always(fact))


def _by_base_cases(family: Family, scope: Scope) -> Iterator[Formula]:
    return _by_cases(family, scope, scope.base_cases())
