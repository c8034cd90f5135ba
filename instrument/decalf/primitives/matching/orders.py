"""The order of the matcher's work for a pattern, on the worst text.

The matcher follows a path of the automaton only if every path that it tried earlier has failed. So
a *thread* here is a state together with its *rivals*, the states of those earlier paths, and it
ends as soon as a rival accepts. The matcher's steps are at most the paths of threads, whose
growth `ambiguity` gives. To forget a rival only adds paths, so every shortcut errs upwards.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from decalf.primitives.matching.ambiguity import Paths, Pump, cycles
from decalf.primitives.matching.automaton import ACCEPT, Automaton, Budget, Context, Move, TooLarge
from decalf.primitives.matching.syntax import Syntax, Unsupported

# A "scan" is all the searches of `finditer`, `findall`, `split` or `sub`.
Mode: TypeAlias = Literal["match", "fullmatch", "search", "scan"]
_States: TypeAlias = frozenset[int]
# The state of a search that has yet to start an attempt.
_SEEKING = -1
_MOST_WORK = 250_000


class Order(NamedTuple):
    """With n characters to read, a call takes O(n ** degree) steps. None is exponential."""

    degree: int | None
    # Whether a call that matches takes O(k * n ** (degree - 1)), if the match ends after k.
    pays_by_progress: bool = False
    # Whether a call that does not match takes O(1).
    fails_at_once: bool = False
    # A text that may be that slow: each first part once, and each second part many times.
    slow: tuple[tuple[str, str], ...] = ()


def order_of(syntax: Syntax, mode: Mode) -> Order:
    """Raises `Unsupported` if there is no telling."""
    found = _remembered(syntax, mode)
    if isinstance(found, str):
        raise Unsupported(found)
    return found


@lru_cache(maxsize=1024)
def _remembered(syntax: Syntax, mode: Mode) -> Order | str:
    try:
        return _order(syntax, mode)
    except RecursionError:
        return str(TooLarge())
    except Unsupported as error:
        return str(error)


def _order(syntax: Syntax, mode: Mode) -> Order:
    if mode in ("match", "fullmatch"):
        return _analysed(syntax, mode)
    attempt = order_of(syntax, "match")
    if mode == "search" and syntax.is_anchored:
        return attempt
    if attempt.degree is None:
        return Order(None, slow=attempt.slow)
    # No position has more than two attempts.
    restarted = Order(attempt.degree + 1, pays_by_progress=True, slow=attempt.slow)
    with suppress(TooLarge):
        if attempt.degree and (whole := _analysed(syntax, mode)).degree is not None:
            return whole if whole.degree <= attempt.degree else restarted._replace(slow=whole.slow)
    return restarted


def _analysed(syntax: Syntax, mode: Mode) -> Order:
    try:
        return _Threads(automaton_of(syntax), mode, keeps_rivals=True).order()
    except TooLarge:
        return _Threads(automaton_of(syntax), mode, keeps_rivals=False).order()


@lru_cache(maxsize=8)
def automaton_of(syntax: Syntax) -> Automaton:
    return Automaton(syntax)


class _Threads:
    def __init__(self, automaton: Automaton, mode: Mode, *, keeps_rivals: bool) -> None:
        self._automaton, self._mode, self._keeps_rivals = automaton, mode, keeps_rivals
        self._budget = Budget(_MOST_WORK)
        self._first = _SEEKING if mode in ("search", "scan") else automaton.start
        # A call may start anywhere in a text.
        self._contexts = list(dict.fromkeys([None, *automaton.context_after.values()]))
        # Whether the rivals of each thread are all the earlier paths that are still alive.
        self._is_exact = keeps_rivals
        # The rivals that are left when a thread accepts. The match stands once they have failed.
        self._outstanding: set[tuple[Context, _States]] = set()
        self._advanced: dict[tuple[_States, Context, str], _States | None] = {}

    def order(self) -> Order:
        paths = Paths(self._graph(), self._budget)
        degree, pumps = paths.growth()
        slow = tuple(_spelt(paths, pumps))
        if degree is None or not self._is_exact or self._mode != "match" and self._mode != "search":
            return Order(degree, slow=slow)
        starts = [(context, frozenset({self._first})) for context in self._contexts]
        return Order(degree, self._fail_soon(self._outstanding), self._fail_soon(starts), slow)

    def _graph(self) -> list[dict[str, list[int]]]:
        threads = [(context, self._first, frozenset[int]()) for context in self._contexts]
        numbers = {thread: at for at, thread in enumerate(threads)}
        graph: list[dict[str, list[int]]] = []
        # The list grows while it is read.
        for context, state, rivals in threads:
            graph.append({})
            for character, after in self._automaton.context_after.items():
                for target, others in self._step(state, rivals, context, character):
                    thread = after, target, others if self._keeps_rivals else frozenset()
                    if thread not in numbers:
                        self._budget.spend(10 + len(others))
                        numbers[thread] = len(threads)
                        threads.append(thread)
                    graph[-1].setdefault(character, []).append(numbers[thread])
        return graph

    def _step(
        self, state: int, rivals: _States, context: Context, character: str
    ) -> Iterator[tuple[int, _States]]:
        moves = self._moves(state, context, character)
        self._budget.spend(len(moves))
        if moves and (ahead := self._advance(rivals, context, character)) is not None:
            yield from self._in_turn(moves, ahead, context, character, is_empty=state == _SEEKING)

    def _in_turn(
        self,
        moves: Iterable[Move],
        rivals: _States,
        context: Context,
        character: str,
        *,
        is_empty: bool,
    ) -> Iterator[tuple[int, _States]]:
        """`is_empty` is whether a match that ends here has also started here."""
        for target, is_certain in moves:
            self._is_exact &= is_certain
            if target != ACCEPT:
                yield target, rivals
                if is_certain and target != _SEEKING and self._mode != "fullmatch":
                    rivals |= {target}
                continue
            self._outstanding.add((self._automaton.context_after[character], rivals))
            if self._mode == "scan":
                again = self._moves(_SEEKING, context, character)
                # An empty match is not found twice.
                allowed = [move for move in again if not (is_empty and move.target == ACCEPT)]
                self._budget.spend(len(again))
                yield from self._in_turn(allowed, rivals, context, character, is_empty=True)
            if is_certain:
                return

    def _moves(self, state: int, context: Context, character: str) -> tuple[Move, ...]:
        automaton = self._automaton
        if state == _SEEKING:
            return (*automaton.moves(automaton.start, context, character), Move(_SEEKING))
        moves = automaton.moves(state, context, character)
        return tuple(m for m in moves if m.target != ACCEPT) if self._mode == "fullmatch" else moves

    def _advance(self, states: _States, context: Context, character: str) -> _States | None:
        """Where they are certain to be after a character, or None if one accepts before it."""
        key = states, context, character
        if key not in self._advanced:
            self._budget.spend(1 + len(states) // 2)
            moves = [move for state in states for move in self._moves(state, context, character)]
            self._is_exact &= all(move.is_certain for move in moves)
            targets = frozenset(move.target for move in moves if move.is_certain)
            self._advanced[key] = None if ACCEPT in targets else targets
        return self._advanced[key]

    def _fail_soon(self, starts: Iterable[tuple[Context, _States]]) -> bool:
        """Whether sets of states that all fail do so within a fixed number of characters."""

        def successors(node: tuple[Context, _States]) -> Iterator[tuple[Context, _States]]:
            for character, after in self._automaton.context_after.items():
                if alive := self._advance(node[1], node[0], character):
                    yield after, alive

        self._budget = Budget(_MOST_WORK)
        with suppress(TooLarge):
            return not cycles(starts, successors) and self._is_exact
        return False


def _spelt(paths: Paths, pumps: Iterable[Pump]) -> Iterator[tuple[str, str]]:
    state = 0
    for pump in pumps:
        yield "" if state == pump.source else paths.word(state, pump.source) or "", pump.word
        state = pump.target
