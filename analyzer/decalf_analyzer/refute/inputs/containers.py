"""Domains of lists, sets and mappings, with matrices and graphs among their shapes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import permutations, repeat
from random import Random

from decalf_analyzer.refute.inputs.domain import (
    Domain,
    Shape,
    combinations,
    fixed,
    in_turn,
    shorter,
    smaller_parts,
)
from decalf_analyzer.refute.inputs.patterns import DENSE, GRAPHS, ORDERS, Graph, Order
from decalf_analyzer.refute.inputs.products import Tuples
from decalf_analyzer.refute.inputs.recipes import MAPPINGS, Built, Items, Recipe

_SMALL_ROWS = [(0,), (1, 0), (0, 1), (0, 0), (1,), (2, 1, 0), (-1,), (1, 2, 0), (1, 1), (0, 1, 2)]


class Containers(Domain):
    """Containers of any length. For a mapping, `item` is the `Tuples` of a key and a value."""

    def __init__(self, kind: str, item: Domain, factory: str | None = None) -> None:
        self.kind = kind
        self.item = item
        self._factory = factory
        self.hashable = kind in ("tuple", "frozenset") and item.hashable

    def of(self, items: Iterable[Recipe]) -> Items:
        return Items(self.kind, tuple(items), factory=self._factory)

    @property
    def content(self) -> Domain:
        """The domain of the items, or of a mapping's values."""
        if self.kind in MAPPINGS and isinstance(self.item, Tuples):
            return self.item.parts[1]
        return self.item

    def holding(self, contents: Iterable[Recipe]) -> Items:
        """A container of these items, or a mapping to them from rising keys."""
        if self.kind in MAPPINGS and isinstance(self.item, Tuples):
            key = self.item.parts[0]
            contents = (Items("tuple", (key.nth(at), c)) for at, c in enumerate(contents))
        return self.of(contents)

    def _find_edges(self) -> list[Recipe]:
        if not self.item.edges:
            return [self.of(())]
        edges = self.content.edges
        ranked = [self.row(ranks) for ranks in _SMALL_ROWS]
        singles = [self.holding([edge]) for edge in edges[:12]]
        pairs = [self.holding(pair) for pair in combinations([edges, edges], 8)]
        sources: list[Sequence[Recipe]] = [ranked, singles, pairs]
        return list(dict.fromkeys([self.of(()), *in_turn(sources)]))

    def _find_shapes(self) -> list[Shape]:
        if not self.item.edges:
            return []
        ordered = [self._ordered(name, order) for name, order in ORDERS.items()]
        sources = [ordered, self._nested(), self._filled(), [fixed(e) for e in self.edges[1::-1]]]
        sample = self.content.row([0, 1])
        if isinstance(sample, Items | Built):
            sources.insert(0, [self._graph(name, graph) for name, graph in GRAPHS.items()])
            sources.append(self._relations())
        elif not isinstance(sample, str):
            # Numbers have no structure but their order, so the orders go first.
            others = list(in_turn(sources[1:3]))
            if self.kind in MAPPINGS:
                others.insert(0, Shape("n keys, each leading to the next", self._chain))
            return [*ordered[:4], *in_turn([ordered[4:], sources[3], others])]
        return list(in_turn(sources))

    def _ordered(self, name: str, order: Order) -> Shape:
        return Shape(f"n items, {name}", lambda n: self.row(order(n)))

    def _chain(self, n: int) -> Recipe:
        return self.holding(map(self.content.nth, range(1, n + 1)))

    def _nested(self) -> list[Shape]:
        """Shapes whose items grow too: squares, a single row, and jagged rows."""

        def layouts(inner: Shape) -> list[Shape]:
            make, name, degree = inner.make, inner.name, inner.degree
            return [
                Shape(f"n items, each {name}", lambda n: self.holding([make(n)] * n), degree + 1),
                Shape(f"one item: {name}", lambda n: self.holding([make(n)]), degree),
                Shape(
                    f"n items, all small but the first: {name}",
                    lambda n: self.holding([make(n), *repeat(make(1), n - 1)][:n]),
                    max(degree, 1),
                ),
            ]

        growing = [shape for shape in self.content.shapes if shape.name]
        found = list(in_turn(layouts(shape) for shape in growing[:6]))
        if growing and self.kind == "list" and not self.content.hashable:
            row = growing[0].make
            name = "one row of size n, n times over"
            found.append(Shape(name, lambda n: Items("list", (row(n),) * n, shared=True), 2))
        return found

    def _filled(self) -> list[Shape]:
        """Shapes made of the content's small values, which include the code's constants."""

        def halves(first: Recipe, second: Recipe) -> Shape:
            return Shape(
                "n equal items" if first is second else "n items, in two equal runs",
                lambda n: self.holding(first if 2 * at < n else second for at in range(n)),
            )

        def turns(*cycle: Recipe) -> Shape:
            return Shape(
                "n items that repeat in turn",
                lambda n: self.holding(cycle[at % len(cycle)] for at in range(n)),
            )

        marks = self.content.landmarks()
        pairs = list(permutations(marks[:4], 2))
        runs = in_turn([(halves(*pair) for pair in pairs), (turns(a, a, b) for a, b in pairs)])
        edges = dict.fromkeys([*marks, *self.content.edges[:6]])
        found = list(in_turn([(halves(edge, edge) for edge in edges), runs]))
        if (top := max((e for e in self.content.edges if type(e) is int), default=0)) > 9:
            name = f"n items, ascending from {top}"
            found.insert(0, Shape(name, lambda n: self.holding(range(top, top + n))))
        return found

    def _graph(self, name: str, graph: Graph) -> Shape:
        """A graph as adjacency lists, or as a list of edges if the items have a fixed length."""

        def make(n: int) -> Recipe:
            rows = graph(n)
            if isinstance(self.content, Tuples):
                edges = ((u, v) for u, row in enumerate(rows) for v in row)
                return self.holding(map(self.content.row, edges))
            return self.holding(map(self.content.row, rows))

        return Shape(f"{name} on n vertices", make, 2 if name in DENSE else 1)

    def _relations(self) -> list[Shape]:
        """Intervals, edges in an awkward order, and adjacency matrices."""

        def of_rows(name: str, rows: Graph, degree: int = 1) -> Shape:
            return Shape(name, lambda n: self.holding(map(self.content.row, rows(n))), degree)

        return [
            of_rows("n disjoint pairs", lambda n: [(2 * i, 2 * i + 1) for i in range(n)]),
            of_rows("n nested pairs", lambda n: [(i, 2 * n - i) for i in range(n)]),
            of_rows("a path's edges, last first", lambda n: [(i - 1, i) for i in range(n)][:0:-1]),
            of_rows("a path's edges", lambda n: [(i - 1, i) for i in range(1, n)]),
            of_rows("a star's edges", lambda n: [(0, i) for i in range(1, n)]),
            of_rows("n by n, all ones", lambda n: [[1] * n] * n, 2),
            of_rows("n by n, ascending", lambda n: [range(i * n, i * n + n) for i in range(n)], 2),
            of_rows(
                "the matrix of a path on n vertices",
                lambda n: [[int(abs(i - j) == 1) for j in range(n)] for i in range(n)],
                2,
            ),
        ]

    def owns(self, recipe: Recipe) -> bool:
        return (
            isinstance(recipe, Items)
            and recipe.kind == self.kind
            and all(map(self.item.owns, recipe.items))
        )

    def nth(self, rank: int) -> Recipe:
        return self.row([rank])

    def row(self, ranks: Sequence[int]) -> Recipe:
        return self.of(map(self.item.nth, ranks) if self.item.edges else ())

    def smaller(self, recipe: Recipe) -> Iterator[Recipe]:
        assert isinstance(recipe, Items)
        for items in shorter(recipe.items):
            yield replace(recipe, items=items)
        if recipe.shared:
            yield self.of(recipe.items)
        elif sum(len(i.items) if isinstance(i, Items) else 1 for i in recipe.items) <= 12:
            # A longer one reads best in the regular form that its shape gave it.
            yield from map(self.of, smaller_parts(repeat(self.item), recipe.items))

    def vary(self, recipe: Recipe, random: Random) -> Recipe:
        assert isinstance(recipe, Items)
        items = list(recipe.items)
        if not items:
            return random.choice(self.edges)
        at, other = random.randrange(len(items)), random.randrange(len(items))
        move = random.random()
        if move < 0.25:
            items[at], items[other] = items[other], items[at]
        elif move < 0.45:
            items.insert(other, items.pop(at))
        elif move < 0.55:
            items[at] = items[other]
        else:
            items[at] = self.item.vary(items[at], random)
        return self.of(items)
