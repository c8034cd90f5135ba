"""Hands values and part of the heap across a boundary: a loop's head, a call or a return.

On the far side each number is a new symbol, and each list that was handed over is in a new place,
which may be an alias of the old ones.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from decalf_analyzer.behaviour.translate.path import HELD, Path
from decalf_analyzer.behaviour.translate.values import Cell, Ref, Shape, Value, map_value
from decalf_analyzer.logic.poly import ZERO, Poly

Pairs = set[tuple[int, int]]


@dataclass(frozen=True)
class Picture:
    """What crosses, with the numbers blanked. `contents` has the changed places, then the new."""

    values: tuple[Value, ...]
    contents: tuple[tuple[int, Value | None], ...]


@dataclass
class Footprint:
    """What a loop or function does to the places that were there before it."""

    changed: set[int] = field(default_factory=set)
    spoiled: set[int] = field(default_factory=set)
    aliases: dict[Picture, Pairs] = field(default_factory=dict)

    def note(self, before: Sequence[Value | None], path: Path) -> None:
        """Abandons the translation if the path did more than was known."""
        known = len(self.changed) + len(self.spoiled)
        for location, (old, new) in enumerate(zip(before, path.state.heap, strict=False)):
            if new is not old:
                (self.spoiled if new is None else self.changed).add(location)
        if len(self.changed) + len(self.spoiled) > known:
            path.guesses.revise()


class Capture:
    """Takes the picture of some values. The first `kept` places are known on both sides."""

    def __init__(
        self, path: Path, values: Iterable[tuple[str, Value]], kept: int, changed: Iterable[int]
    ) -> None:
        self.slots: list[tuple[str, Shape, Poly]] = []
        # For each new place, the one that it is a copy of.
        self.sources: list[int] = []
        self._state, self._kept, self._name = path.state, kept, ""
        self.names: dict[int, str] = {}
        blanked = tuple(self._blank(name, value) for name, value in values)
        contents = [(location, self._content(location, location)) for location in sorted(changed)]
        for offset, source in enumerate(self.sources):
            contents.append((kept + offset, self._content(kept + offset, source)))
        self.picture = Picture(blanked, tuple(contents))

    @property
    def args(self) -> tuple[Poly, ...]:
        return tuple(poly for _, _, poly in self.slots)

    @property
    def aliases(self) -> Pairs:
        """The places on the far side that may be one list."""
        old = [(location, location) for location in (HELD, *range(self._kept))]
        places = [*old, *enumerate(self.sources, self._kept)]
        return {
            (one, other)
            for one, left in places
            for other, right in places
            if one != other and (left == right or (left, right) in self._state.aliases)
        }

    def _content(self, location: int, source: int) -> Value | None:
        content = self._state.heap[source]
        name = self.names.get(location) or self._state.names.get(source, "")
        return None if content is None else self._blank(name, content)

    def _blank(self, name: str, value: Value) -> Value:
        self._name = name
        return map_value(value, self._slot, self._place)

    def _slot(self, poly: Poly, shape: Shape) -> Poly:
        self.slots.append((self._name, shape, poly))
        return ZERO

    def _place(self, place: Ref | Cell) -> Value:
        if isinstance(place, Cell) and place.location < self._kept:
            return place
        if place.location not in self.sources:
            self.sources.append(place.location)
        location = self._kept + self.sources.index(place.location)
        if self._name:
            self.names.setdefault(location, self._name)
        return type(place)(location)


def develop(path: Path, picture: Picture, polys: Iterable[Poly], known: list[int]) -> list[Value]:
    """Fills in a picture on the far side. `known` gives the place there of each kept place, and
    is extended by the new ones."""
    numbers = iter(polys)
    known += [path.allocate(None) for location, _ in picture.contents if location >= len(known)]

    def fill(value: Value) -> Value:
        return map_value(value, lambda *_: next(numbers), lambda at: type(at)(known[at.location]))

    values = [fill(value) for value in picture.values]
    for location, content in picture.contents:
        path.state.heap[known[location]] = None if content is None else fill(content)
    return values
