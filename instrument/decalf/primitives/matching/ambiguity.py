"""How fast the number of paths with one label grows in a finite automaton.

These are Weber and Seidl's criteria. It is exponential if a state has two cycles with one label.
If not, it is a polynomial. Its degree is the length of the longest chain of links, where a *link*
is two states with a label that leads from each to itself, and from the first to the second.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple, TypeAlias, TypeVar

from decalf.primitives.matching.automaton import Budget

T = TypeVar("T", bound=Hashable)
# For each state and character, the targets. One that is listed twice is reached in two ways.
Graph: TypeAlias = Sequence[dict[str, list[int]]]
_Pair: TypeAlias = tuple[int, int]


class Pump(NamedTuple):
    """`word` may be repeated on the way from one state to another."""

    source: int
    word: str
    target: int


class Growth(NamedTuple):
    """Of the number of paths whose label is any prefix of one text. None is exponential."""

    degree: int | None
    pumps: tuple[Pump, ...] = ()


def components(roots: Iterable[T], successors: Callable[[T], Iterable[T]]) -> list[list[T]]:
    """Tarjan's strongly connected components, each after all that it leads to."""
    found: list[list[T]] = []
    low: dict[T, int] = {}
    done: set[T] = set()
    stack: list[T] = []
    for root in roots:
        if root in low:
            continue
        low[root] = 0
        stack.append(root)
        calls = [(root, 0, iter(successors(root)))]
        while calls:
            node, depth, rest = calls[-1]
            for other in rest:
                if other not in low:
                    low[other] = len(stack)
                    calls.append((other, len(stack), iter(successors(other))))
                    stack.append(other)
                    break
                if other not in done:
                    low[node] = min(low[node], low[other])
            else:
                calls.pop()
                if low[node] == depth:
                    found.append(stack[depth:])
                    done.update(stack[depth:])
                    del stack[depth:]
                else:
                    low[calls[-1][0]] = min(low[calls[-1][0]], low[node])
    return found


def cycles(roots: Iterable[T], successors: Callable[[T], Iterable[T]]) -> list[list[T]]:
    """The components that have a cycle."""
    parts = components(roots, successors)
    return [part for part in parts if len(part) > 1 or part[0] in successors(part[0])]


def shortest_word(
    source: T, target: T, edges: Callable[[T], Iterable[tuple[str, T]]]
) -> str | None:
    """The label of a shortest path that is not empty."""
    words, waiting = {source: ""}, deque([source])
    while waiting:
        node = waiting.popleft()
        for character, other in edges(node):
            if other == target:
                return words[node] + character
            if other not in words:
                words[other] = words[node] + character
                waiting.append(other)
    return None


class Paths:
    def __init__(self, graph: Graph, budget: Budget) -> None:
        self._graph, self._budget = graph, budget
        self._successors = [sorted({t for some in row.values() for t in some}) for row in graph]

    def word(self, source: int, target: int) -> str | None:
        def edges(state: int) -> Iterator[tuple[str, int]]:
            return ((c, other) for c, targets in self._graph[state].items() for other in targets)

        return shortest_word(source, target, edges)

    def growth(self) -> Growth:
        loops = cycles(range(len(self._graph)), self._successors.__getitem__)[::-1]
        if not loops:
            return Growth(0)
        for loop in loops:
            if word := self._two_cycles(loop):
                return Growth(None, (Pump(loop[0], word, loop[0]),))
        # The longest chain of links that ends at each loop, or before it.
        chains: list[tuple[Pump, ...]] = [() for _ in loops]
        for at, loop in enumerate(loops):
            reached = {s for part in components(loop, self._successors.__getitem__) for s in part}
            self._budget.spend(len(reached))
            for later in range(at + 1, len(loops)):
                if loops[later][0] in reached and len(chains[later]) <= len(chains[at]):
                    link = self._link(loop, loops[later])
                    chains[later] = (*chains[at], link) if link else chains[at]
        longest, state = max(chains, key=len), loops[-1][0]
        return Growth(
            len(longest) + 1, longest or (Pump(state, self.word(state, state) or "", state),)
        )

    def _together(
        self, pair: _Pair, first: set[int], second: set[int]
    ) -> Iterator[tuple[str, _Pair]]:
        """The moves of two states on one character that keep each in its own component."""
        self._budget.spend(1 + len(self._graph[pair[0]]) // 4)
        for character, targets in self._graph[pair[0]].items():
            for one in first.intersection(targets):
                for other in second.intersection(self._graph[pair[1]].get(character, ())):
                    yield character, (one, other)

    def _two_cycles(self, loop: list[int]) -> str | None:
        inside = set(loop)

        def edges(node: tuple[_Pair, bool]) -> Iterator[tuple[str, tuple[_Pair, bool]]]:
            pair, has_parted = node
            for character, (one, other) in self._together(pair, inside, inside):
                parts = one != other or self._graph[pair[0]][character].count(one) > 1
                yield character, ((one, other), has_parted or parts)

        home = loop[0], loop[0]
        return shortest_word((home, False), (home, True), edges)

    def _link(self, earlier: list[int], later: list[int]) -> Pump | None:
        first, second = set(earlier), set(later)

        def successors(pair: _Pair) -> Iterator[_Pair]:
            return (other for _, other in self._together(pair, first, second))

        # If one pair of a component is a link, all are.
        for part in cycles(product(earlier, later), successors):
            inside = set(part)

            def edges(
                node: tuple[_Pair, int], inside: set[_Pair] = inside
            ) -> Iterator[tuple[str, tuple[_Pair, int]]]:
                for character, pair in self._together(node[0], first, second):
                    for between in (
                        self._graph[node[1]].get(character, ()) if pair in inside else ()
                    ):
                        yield character, (pair, between)

            source, target = part[0]
            if word := shortest_word((part[0], source), (part[0], target), edges):
                return Pump(source, word, target)
        return None
