"""Domains with a fixed number of parts: tuples, and dicts that serve as records."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from random import Random

from decalf_analyzer.refute.inputs.domain import (
    Domain,
    Shape,
    combinations,
    smaller_parts,
    together,
    with_part,
)
from decalf_analyzer.refute.inputs.recipes import Items, Recipe


class Tuples(Domain):
    """Tuples of a fixed length."""

    def __init__(self, parts: Sequence[Domain]) -> None:
        self.parts = parts
        self.hashable = all(part.hashable for part in parts)

    def _find_edges(self) -> list[Recipe]:
        columns = [part.edges for part in self.parts]
        return [Items("tuple", picks) for picks in combinations(columns, 16)]

    def _find_shapes(self) -> list[Shape]:
        def joined(shapes: tuple[Shape, ...]) -> Shape:
            name = together(shapes, [f"item {at}" for at in range(len(shapes))])
            return Shape(
                name and f"({name})",
                lambda n: Items("tuple", tuple(shape.make(n) for shape in shapes)),
                max((shape.degree for shape in shapes), default=0),
            )

        return [joined(shapes) for shapes in combinations([p.shapes for p in self.parts], 16)]

    def owns(self, recipe: Recipe) -> bool:
        return (
            isinstance(recipe, Items)
            and recipe.kind == "tuple"
            and len(recipe.items) == len(self.parts)
            and all(part.owns(item) for part, item in zip(self.parts, recipe.items, strict=True))
        )

    def landmarks(self) -> list[Recipe]:
        columns = [part.landmarks() for part in self.parts]
        return [Items("tuple", picks) for picks in combinations(columns, 6)]

    def nth(self, rank: int) -> Recipe:
        return self.row([rank])

    def row(self, ranks: Sequence[int]) -> Recipe:
        return Items("tuple", spread(self.parts, ranks))

    def smaller(self, recipe: Recipe) -> Iterator[Recipe]:
        assert isinstance(recipe, Items)
        return (Items("tuple", items) for items in smaller_parts(self.parts, recipe.items))

    def vary(self, recipe: Recipe, random: Random) -> Recipe:
        assert isinstance(recipe, Items)
        if not self.parts:
            return recipe
        at = random.randrange(len(self.parts))
        varied = self.parts[at].vary(recipe.items[at], random)
        return Items("tuple", with_part(recipe.items, at, varied))


class Records(Domain):
    """Dicts with fixed keys."""

    hashable = False

    def __init__(self, parts: Mapping[str, Domain]) -> None:
        self._keys = list(parts)
        self._values = Tuples(list(parts.values()))

    def _of(self, values: Recipe) -> Items:
        assert isinstance(values, Items)
        pairs = zip(self._keys, values.items, strict=True)
        return Items("dict", tuple(Items("tuple", pair) for pair in pairs))

    def _column(self, recipe: Recipe, at: int) -> Items:
        assert isinstance(recipe, Items)
        return Items("tuple", tuple(p.items[at] for p in recipe.items if isinstance(p, Items)))

    def _find_edges(self) -> list[Recipe]:
        return list(map(self._of, self._values.edges))

    def _find_shapes(self) -> list[Shape]:
        def keyed(shape: Shape) -> Shape:
            return shape._replace(make=lambda n: self._of(shape.make(n)))

        return list(map(keyed, self._values.shapes))

    def owns(self, recipe: Recipe) -> bool:
        return (
            isinstance(recipe, Items)
            and recipe.kind == "dict"
            and list(self._column(recipe, 0).items) == self._keys
            and self._values.owns(self._column(recipe, 1))
        )

    def landmarks(self) -> list[Recipe]:
        return list(map(self._of, self._values.landmarks()))

    def nth(self, rank: int) -> Recipe:
        return self.row([rank])

    def row(self, ranks: Sequence[int]) -> Recipe:
        return self._of(self._values.row(ranks))

    def smaller(self, recipe: Recipe) -> Iterator[Recipe]:
        return map(self._of, self._values.smaller(self._column(recipe, 1)))

    def vary(self, recipe: Recipe, random: Random) -> Recipe:
        return self._of(self._values.vary(self._column(recipe, 1), random))


def spread(parts: Sequence[Domain], ranks: Sequence[int]) -> tuple[Recipe, ...]:
    """A value of each part. The last rank serves for all the parts that are left over."""
    ranks = ranks or [0]
    return tuple(part.nth(ranks[min(at, len(ranks) - 1)]) for at, part in enumerate(parts))
