"""Domains of instances: records, trees and linked lists, and objects filled by their methods."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from random import Random
from typing import NamedTuple

from decalf.core.terms import Global
from decalf_analyzer.refute.inputs.containers import Containers
from decalf_analyzer.refute.inputs.domain import (
    Domain,
    Either,
    Shape,
    combinations,
    fixed,
    in_turn,
    shorter,
    smaller_parts,
    together,
    with_part,
)
from decalf_analyzer.refute.inputs.patterns import ORDERS, Order
from decalf_analyzer.refute.inputs.products import spread
from decalf_analyzer.refute.inputs.recipes import OMITTED, Built, Items, MethodCall, Recipe, Slot

# How the nodes below one node are shared among its branches: (nodes, branches, depth) -> sizes.
Split = Callable[[int, int, int], list[int]]

_SPLITS: dict[str, Split] = {
    "leaning left": lambda n, ways, depth: [n] + [0] * (ways - 1),
    "balanced": lambda n, ways, depth: [(n + at) // ways for at in range(ways)],
    "leaning right": lambda n, ways, depth: [0] * (ways - 1) + [n],
    "zigzag": lambda n, ways, depth: [n * (at == depth % ways) for at in range(ways)],
}
# Building, spelling and running all recurse on a tree.
_DEEPEST = 1024


class TooDeep(Exception):
    """A shape has no value of this size that can be handled."""


class Blueprint(NamedTuple):
    """The constructor's parameters and the fields that may be set, and the methods to call."""

    slots: tuple[Slot, ...]
    parts: tuple[Domain, ...]
    methods: dict[str, tuple[Domain, ...]]


class Objects(Domain):
    """Instances of exactly one class. The blueprint comes late, since it may lead back here."""

    def __init__(self, cls: Global, blueprint: Callable[[], Blueprint]) -> None:
        self.cls = cls
        self.is_being_surveyed = False
        self._find_blueprint = blueprint

    @cached_property
    def _plan(self) -> Blueprint:
        return self._find_blueprint()

    def _of(self, values: Sequence[Recipe], calls: Sequence[MethodCall] = ()) -> Built:
        return Built(self.cls, self._plan.slots, tuple(values), tuple(calls))

    def _find_edges(self) -> list[Recipe]:
        self.is_being_surveyed = True
        plain = [self._of(v) for v in combinations([p.edges for p in self._plan.parts], 16)]
        if not plain:
            return []
        usable = [name for name, parts in self._plan.methods.items() if all(p.edges for p in parts)]
        self._methods = {name: self._plan.methods[name] for name in usable}
        self._plainest = plain[0]
        self.is_being_surveyed = False
        grown = (shape.make(n) for n in (2, 3, 1) for shape in self._grown()[:4])
        return list(dict.fromkeys(in_turn([plain, grown])))

    def _find_shapes(self) -> list[Shape]:
        names = [slot.name for slot in self._plan.slots]

        def joined(shapes: tuple[Shape, ...]) -> Shape:
            name = together(shapes, names)
            return Shape(
                name and f"{self.cls.name}({name})",
                lambda n: self._of([shape.make(n) for shape in shapes]),
                max((shape.degree for shape in shapes), default=0),
            )

        columns = [
            [Shape("", lambda n: OMITTED, 0), *part.shapes]
            if slot.passed == "field"
            else part.shapes
            for slot, part in zip(self._plan.slots, self._plan.parts, strict=True)
        ]
        return list(in_turn([self._grown(), map(joined, combinations(columns, 40))]))

    def _grown(self) -> list[Shape]:
        orders = list(ORDERS.items())[:5]
        trees = [self._tree(split, *order) for order in orders for split in self._splits]
        fed = [self._fed(method, *order) for order in orders for method in self._methods]
        return list(in_turn([trees, fed]))

    # Trees

    @cached_property
    def _branches(self) -> dict[int, Containers | None]:
        """The slots that can hold this class: directly, or in the container that is given."""
        found: dict[int, Containers | None] = {}
        for at, part in enumerate(self._plan.parts):
            for option in _options(part):
                if option is self:
                    found[at] = None
                elif isinstance(option, Containers) and self in _options(option.content):
                    found[at] = option
        return found

    @property
    def _splits(self) -> list[str]:
        if any(self._branches.values()):
            return ["leaning left", "balanced", "as a star"]
        return list(_SPLITS)[: len(self._branches) ** 2]

    def _tree(self, split: str, order_name: str, order: Order) -> Shape:
        def grow(ranks: Sequence[int], depth: int) -> Recipe:
            if depth > _DEEPEST:
                raise TooDeep
            below = len(ranks) - 1
            ways = 2 if any(self._branches.values()) else len(self._branches)
            sizes = [1] * below if split == "as a star" else _SPLITS[split](below, ways, depth)
            # With two branches the node's own rank lies between theirs, as in a search tree.
            own = sizes[0] if len(sizes) == 2 else 0
            rest, start = [*ranks[:own], *ranks[own + 1 :]], 0
            children: list[Recipe] = []
            for size in sizes:
                children.append(grow(rest[start : start + size], depth + 1) if size else OMITTED)
                start += size
            return self._node(ranks[own], children)

        form = f"{split}, " if len(self._splits) > 1 else ""
        name = f"n nodes of {self.cls.name}, {form}{order_name}"
        return Shape(name, lambda n: grow(order(max(n, 1)), 0))

    def _node(self, rank: int, children: list[Recipe]) -> Built:
        values = list(self._values([rank]))
        many = next((at for at, holder in self._branches.items() if holder), None)
        if many is not None and (holder := self._branches[many]):
            values[many] = holder.holding(child for child in children if child is not OMITTED)
        else:
            for at, child in zip(self._branches, children, strict=True):
                values[at] = values[at] if child is OMITTED else child
        return self._of(values)

    def _values(self, ranks: Sequence[int]) -> tuple[Recipe, ...]:
        """Values of these ranks for the constructor, with no branches and no field set."""
        slots, parts, _ = self._plan
        free = [
            at
            for at, slot in enumerate(slots)
            if slot.passed != "field" and at not in self._branches
        ]
        chosen = dict(zip(free, spread([parts[at] for at in free], ranks), strict=True))
        return tuple(chosen.get(at, part.edges[0]) for at, part in enumerate(parts))

    # Objects that are filled by a method

    def _fed(self, method: str, order_name: str, order: Order) -> Shape:
        def make(n: int) -> Recipe:
            # A required argument of the constructor is often a capacity.
            slots = zip(self._plainest.values, self._values([n + 1]), strict=True)
            values = [plain if plain is OMITTED else roomy for plain, roomy in slots]
            parts = self._methods[method]
            calls = (MethodCall(method, spread(parts, [rank, rank + 1])) for rank in order(n))
            return self._of(values, tuple(calls))

        return Shape(f"a {self.cls.name} after n calls of {method}, {order_name}", make)

    def owns(self, recipe: Recipe) -> bool:
        return isinstance(recipe, Built) and recipe.cls == self.cls

    def landmarks(self) -> list[Recipe]:
        columns = [
            [OMITTED] if slot.passed == "field" else part.landmarks()
            for slot, part in zip(self._plan.slots, self._plan.parts, strict=True)
        ]
        return [self._of(values) for values in combinations(columns, 6)]

    def nth(self, rank: int) -> Recipe:
        return self.row([rank])

    def row(self, ranks: Sequence[int]) -> Recipe:
        return self._of(self._values(ranks))

    def smaller(self, recipe: Recipe) -> Iterator[Recipe]:
        assert isinstance(recipe, Built)
        for at in self._branches:
            branch = recipe.values[at]
            yield from filter(self.owns, branch.items if isinstance(branch, Items) else [branch])
        yield from (replace(recipe, calls=calls) for calls in shorter(recipe.calls))
        for values in smaller_parts(self._plan.parts, recipe.values):
            yield replace(recipe, values=values)

    def vary(self, recipe: Recipe, random: Random) -> Recipe:
        assert isinstance(recipe, Built)
        if self._methods and (not recipe.values or random.random() < 0.5):
            name = random.choice(list(self._methods))
            call = MethodCall(name, tuple(random.choice(p.edges) for p in self._methods[name]))
            at = random.randrange(len(recipe.calls) + 1)
            return replace(recipe, calls=with_part(recipe.calls, at, call))
        if not recipe.values:
            return recipe
        at = random.randrange(len(recipe.values))
        varied = self._plan.parts[at].vary(recipe.values[at], random)
        return replace(recipe, values=with_part(recipe.values, at, varied))


class Numbered(Domain):
    """Instances that a class method makes from an integer, as `date.fromordinal` does.

    It is for a model whose constructor would refuse most small arguments. A `maker` such as `int=`
    is a keyword of the constructor instead.
    """

    def __init__(self, cls: Global, maker: str, first: int) -> None:
        self._cls, self._maker, self._first = cls, maker, first

    def nth(self, rank: int) -> Recipe:
        number = (self._first + rank,)
        if self._maker.endswith("="):
            return Built(self._cls, (Slot(self._maker[:-1], "keyword"),), number)
        return Built(self._cls, (Slot("number", "positional"),), number, maker=self._maker)

    def _find_edges(self) -> list[Recipe]:
        return [self.nth(rank) for rank in (0, 1, 2, 7, 40, 400)]

    def _find_shapes(self) -> list[Shape]:
        return [fixed(self.nth(0)), Shape(f"the nth {self._cls.name}", self.nth)]

    def owns(self, recipe: Recipe) -> bool:
        return isinstance(recipe, Built) and recipe.cls == self._cls

    def vary(self, recipe: Recipe, random: Random) -> Recipe:
        return self.nth(random.randrange(400))


class Reference(Domain):
    """A use of a class. One inside the class itself offers no values, which ends the recursion."""

    def __init__(self, target: Objects) -> None:
        self.target = target

    def _find_edges(self) -> list[Recipe]:
        return [] if self.target.is_being_surveyed else self.target.edges

    def _find_shapes(self) -> list[Shape]:
        return self.target.shapes

    def owns(self, recipe: Recipe) -> bool:
        return self.target.owns(recipe)

    def landmarks(self) -> list[Recipe]:
        return self.target.landmarks() if self.edges else []

    def nth(self, rank: int) -> Recipe:
        return self.target.nth(rank)

    def row(self, ranks: Sequence[int]) -> Recipe:
        return self.target.row(ranks)

    def smaller(self, recipe: Recipe) -> Iterator[Recipe]:
        return self.target.smaller(recipe)

    def vary(self, recipe: Recipe, random: Random) -> Recipe:
        return self.target.vary(recipe, random)


def _options(domain: Domain) -> list[Domain]:
    if isinstance(domain, Either):
        return [inner for option in domain.options for inner in _options(option)]
    return [domain.target if isinstance(domain, Reference) else domain]
