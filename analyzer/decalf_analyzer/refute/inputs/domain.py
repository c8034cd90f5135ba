"""Domains: the values of one type, as the search needs them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice, product, zip_longest
from math import prod
from random import Random
from typing import NamedTuple, TypeVar

from decalf_analyzer.refute.inputs.recipes import OMITTED, Recipe

T = TypeVar("T")


class Shape(NamedTuple):
    """A value for each size n. `degree` is the power of n to which the value's bulk grows."""

    name: str
    make: Callable[[int], Recipe]
    degree: int = 1


def fixed(value: Recipe) -> Shape:
    return Shape("", lambda n: value, 0)


class Domain(ABC):
    """Every recipe that a domain gives fits its type."""

    # Whether its values can be members of a set.
    hashable = True

    @cached_property
    def edges(self) -> list[Recipe]:
        """Small values, simplest first. Empty if no value of the type can be made."""
        return self._find_edges()

    @cached_property
    def shapes(self) -> list[Shape]:
        """Growing values, the likeliest to matter first."""
        return (self._find_shapes() if self.edges else []) or [fixed(e) for e in self.edges[:6]]

    @abstractmethod
    def _find_edges(self) -> list[Recipe]: ...

    @abstractmethod
    def owns(self, recipe: Recipe) -> bool:
        """Whether `recipe` is of this domain's kind, to tell the options of a union apart."""

    def _find_shapes(self) -> list[Shape]:
        return []

    def landmarks(self) -> list[Recipe]:
        """A few values on which the code may well branch."""
        return self.edges[:6]

    def nth(self, rank: int) -> Recipe:
        """A small value. As far as the type allows, a higher rank gives a greater one."""
        return self.edges[rank % len(self.edges)]

    def row(self, ranks: Sequence[int]) -> Recipe:
        """A value whose parts have these ranks."""
        return self.nth(ranks[0] if ranks else 0)

    def smaller(self, recipe: Recipe) -> Iterator[Recipe]:
        """Simpler values, the boldest step first. No chain of such steps is endless."""
        if recipe in self.edges:
            yield from self.edges[: self.edges.index(recipe)]

    def vary(self, recipe: Recipe, random: Random) -> Recipe:
        """A value of about the same size that differs a little."""
        return random.choice(self.edges)


class Choices(Domain):
    """A few values with no structure."""

    def __init__(self, options: Iterable[Recipe]) -> None:
        self._options = list(options)

    def _find_edges(self) -> list[Recipe]:
        return self._options

    def owns(self, recipe: Recipe) -> bool:
        return any(type(recipe) is type(option) and recipe == option for option in self._options)


class Either(Domain):
    """A union. Its shapes come from each option in turn."""

    def __init__(self, options: Sequence[Domain]) -> None:
        self.options = options
        self.hashable = all(option.hashable for option in options)

    def _find_edges(self) -> list[Recipe]:
        # None is the simplest value wherever it stands in the annotation.
        found = list(in_turn(option.edges for option in self.options))
        return sorted(found, key=lambda edge: edge is not None and edge is not OMITTED)

    def _find_shapes(self) -> list[Shape]:
        found = in_turn(option.shapes for option in self.options)
        first = list(islice(found, 2 * len(self.options)))
        return [*sorted(first, key=lambda shape: not shape.name), *found]

    @cached_property
    def _main(self) -> Domain:
        inhabited = [option for option in self.options if option.edges]
        return next((o for o in inhabited if not isinstance(o, Choices)), inhabited[-1])

    def _owner(self, recipe: Recipe) -> Domain | None:
        return next((option for option in self.options if option.owns(recipe)), None)

    def owns(self, recipe: Recipe) -> bool:
        return self._owner(recipe) is not None

    def landmarks(self) -> list[Recipe]:
        return list(in_turn(option.landmarks() for option in self.options))[:6]

    def nth(self, rank: int) -> Recipe:
        return self._main.nth(rank)

    def row(self, ranks: Sequence[int]) -> Recipe:
        return self._main.row(ranks)

    def smaller(self, recipe: Recipe) -> Iterator[Recipe]:
        if recipe is not self.edges[0] and (self.edges[0] is None or self.edges[0] is OMITTED):
            yield self.edges[0]
        if owner := self._owner(recipe):
            yield from owner.smaller(recipe)

    def vary(self, recipe: Recipe, random: Random) -> Recipe:
        owner = self._owner(recipe)
        if owner is None or isinstance(owner, Choices) or random.random() < 0.05:
            return random.choice(self.edges)
        return owner.vary(recipe, random)


def in_turn(sources: Iterable[Iterable[T]]) -> Iterator[T]:
    """The first of each source, then the second of each, and so on."""
    for layer in zip_longest(*(([item] for item in source) for source in sources), fillvalue=[]):
        yield from chain.from_iterable(layer)


def combinations(columns: Sequence[Sequence[T]], limit: int) -> Iterator[tuple[T, ...]]:
    """Up to `limit` distinct ways to pick from each column, favouring early entries.

    Every entry appears early, even where the full product is far beyond the limit.
    """
    sizes = [len(column) for column in columns]
    seen: set[tuple[int, ...]] = set()
    for picks in _picks(sizes, limit) if all(sizes) else ():
        if picks not in seen:
            seen.add(picks)
            yield tuple(column[at] for column, at in zip(columns, picks, strict=True))
            if len(seen) == limit:
                return


def _picks(sizes: list[int], limit: int) -> Iterator[tuple[int, ...]]:
    def diagonal() -> Iterator[tuple[int, ...]]:
        for at in range(max(sizes, default=1)):
            yield tuple(at % size for size in sizes)

    def one_at_a_time(base: int) -> Iterator[tuple[int, ...]]:
        rest = [min(base, size - 1) for size in sizes]
        for at in range(max(sizes, default=0)):
            for column, size in enumerate(sizes):
                if at < size:
                    yield (*rest[:column], at, *rest[column + 1 :])

    def at_random() -> Iterator[tuple[int, ...]]:
        if prod(sizes) <= 2 * limit:
            yield from sorted(product(*map(range, sizes)), key=sum)
            return
        random = Random(0)
        for _ in range(3 * limit):
            yield tuple(int(size * random.random() ** 2) for size in sizes)

    return in_turn([diagonal(), one_at_a_time(0), one_at_a_time(1), at_random()])


def together(shapes: Sequence[Shape], names: Sequence[str]) -> str:
    """A name for several shapes side by side."""
    pairs = zip(names, shapes, strict=True)
    return ", ".join(f"{name}: {shape.name}" for name, shape in pairs if shape.name)


def with_part(parts: tuple[T, ...], at: int, part: T) -> tuple[T, ...]:
    return (*parts[:at], part, *parts[at + 1 :])


def smaller_parts(
    domains: Iterable[Domain], parts: tuple[Recipe, ...]
) -> Iterator[tuple[Recipe, ...]]:
    """`parts` with one of them made simpler."""
    for at, (domain, part) in enumerate(zip(domains, parts, strict=False)):
        for simpler in domain.smaller(part):
            yield with_part(parts, at, simpler)


def shorter(parts: tuple[T, ...]) -> Iterator[tuple[T, ...]]:
    """`parts` with a run left out, long runs first."""
    width = len(parts)
    while width:
        for start in islice(range(len(parts) - width, -1, -width), 16):
            yield parts[:start] + parts[start + width :]
        width //= 2
