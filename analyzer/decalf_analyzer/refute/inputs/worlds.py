"""The domain of what calls that cannot be run are supposed to do."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

from decalf_analyzer.refute.inputs.domain import Domain, Shape, fixed, in_turn
from decalf_analyzer.refute.inputs.recipes import Recipe, World

_VARIANTS = 4


class Worlds(Domain):
    def __init__(self, errors: Sequence[Recipe]) -> None:
        self._failing = [World(error=error) for error in errors]

    def _find_edges(self) -> list[Recipe]:
        plain = [World(size, variant) for variant in range(_VARIANTS) for size in (1, 0, 2, 3)]
        return list(in_turn([plain, self._failing]))

    def _find_shapes(self) -> list[Shape]:
        def growing(variant: int) -> Shape:
            return Shape("results of size n", lambda n: World(n, variant))

        steady = [fixed(world) for world in (World(), *self._failing, World(0))]
        return list(in_turn([map(growing, range(_VARIANTS)), steady]))

    def owns(self, recipe: Recipe) -> bool:
        return isinstance(recipe, World)

    def smaller(self, recipe: Recipe) -> Iterator[Recipe]:
        assert isinstance(recipe, World)
        if recipe.error is not None or recipe.variant:
            yield World(recipe.size)
        for size in sorted({1, recipe.size // 2, recipe.size - 1}):
            if 1 <= size < recipe.size:
                yield replace(recipe, size=size)

    def vary(self, recipe: Recipe, random: Random) -> Recipe:
        assert isinstance(recipe, World)
        return replace(recipe, variant=random.randrange(4 * _VARIANTS))
