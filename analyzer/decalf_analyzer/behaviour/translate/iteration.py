"""Ranges, iterators and `for` loops.

An iterator is a route and a cell. The route says what the item at each position is, and the cell
holds the position. A generator has no route: its body is run round the body of the loop.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Protocol

from decalf_analyzer.behaviour.theory import terms
from decalf_analyzer.behaviour.translate import items, lists
from decalf_analyzer.behaviour.translate.boundaries import Boundaries, Named
from decalf_analyzer.behaviour.translate.operators import integer
from decalf_analyzer.behaviour.translate.path import Path, Unsupported
from decalf_analyzer.behaviour.translate.values import (
    INT,
    NONE,
    Cell,
    Int,
    Object,
    Ref,
    Seq,
    Tup,
    Value,
)
from decalf_analyzer.logic.formula import Formula, all_of, ge, gt, lt, ne
from decalf_analyzer.logic.functions import div, pos
from decalf_analyzer.logic.poly import ONE, ZERO, Poly

Turn = Callable[[Value, list[Value]], Sequence[Value]]
_LONGEST_UNROLLED = 6


class Runner(Protocol):
    """What a builtin needs of the executor."""

    path: Path
    boundaries: Boundaries

    def call(self, callee: Value, args: list[Value]) -> Value: ...

    def generate(self, generator: Object, consume: Callable[[Value], None]) -> None: ...


class _Exhausted(Exception):
    def __init__(self, values: list[Value]) -> None:
        self.values = values


def make_range(path: Path, *args: Value) -> Value:
    bounds = [integer(arg) for arg in args]
    start, stop, step = [ZERO, *bounds, ONE] if len(bounds) == 1 else [*bounds, ONE][:3]
    path.require(ne(step, 0), "ValueError")
    rising = path.expect(gt(step, 0), "this step may be negative")
    return Object("range" if rising else "falling range", (Int(start), Int(stop), Int(step)))


def range_length(path: Path, value: Object) -> Poly:
    start, stop, step = map(integer, value.parts)
    count = -div(start - stop, step)
    return count if path.knows(ge(count, 0)) else pos(count)


def is_range(value: Value) -> bool:
    return isinstance(value, Object) and value.kind.endswith("range")


def is_iterator(value: Value) -> bool:
    return isinstance(value, Object) and value.kind in ("iterator", "generator")


def _iterator(path: Path, route: Value) -> Object:
    return Object("iterator", (route, Cell(path.allocate(Int(ZERO)))))


def spend(path: Path, cell: Value) -> Value:
    """What an iterator's cell held. No path may use that iterator again."""
    assert isinstance(cell, Cell)
    content = path.read(cell.location)
    path.state.heap[cell.location] = None
    return content


def _route(path: Path, iterable: Value) -> Value | None:
    """Takes over what is left of an iterable. None for a generator."""
    match iterable:
        case Object("iterator", (route, cell)):
            position = spend(path, cell)
            if position == NONE:
                return items.text("")
            return route if position == Int(ZERO) else Object("skip", (route, position))
        case Tup():
            return items.content_of(path, iterable)
        case Object("generator"):
            return None
    if isinstance(iterable, Ref) and items.content_of(path, iterable).kind == "deque":
        raise Unsupported("a loop over a deque has no model, since a change to it raises")
    if isinstance(iterable, Seq | Ref) or is_range(iterable):
        return iterable
    raise Unsupported("iterating over this value has no model")


def _reaches(path: Path, route: Value, k: Poly) -> Formula:
    """Whether there is an item at a position, given that there was one at each before it."""
    match route:
        case Object("range" | "falling range", (Int(start), Int(stop), Int(step))):
            return (lt if route.kind == "range" else gt)(start + step * k, stop)
        case Object("skip", (inner, Int(skipped))):
            return _reaches(path, inner, skipped + k)
        case Object("reversed", (inner, Int(length))):
            return lt(k, length) & _reaches(path, inner, length - 1 - k)
        case Object("zip", routes):
            return all_of(_reaches(path, inner, k) for inner in routes)
        case Object("count"):
            return all_of(())
    return lt(k, terms.size(items.content_of(path, route).code))


def _item(path: Path, route: Value, k: Poly) -> Value:
    match route:
        case Object("range" | "falling range", (Int(start), _, Int(step))):
            return Int(start + step * k)
        case Object("skip", (inner, Int(skipped))):
            return _item(path, inner, skipped + k)
        case Object("reversed", (inner, Int(length))):
            return _item(path, inner, length - 1 - k)
        case Object("zip", routes):
            return Tup(tuple(_item(path, inner, k) for inner in routes))
        case Object("count", (Int(start),)):
            return Int(start + k)
    content = items.content_of(path, route)
    return items.decode(path, terms.item(content.code, k), content.item)


def iterate(path: Path, iterable: Value) -> Value:
    if is_iterator(iterable):
        return iterable
    route = _route(path, iterable)
    assert route is not None
    return _iterator(path, route)


def advance(path: Path, iterator: Object) -> Value | None:
    """The next item of an iterator that has a route, if there is one."""
    route, cell = iterator.parts
    assert isinstance(cell, Cell)
    position = path.read(cell.location)
    if isinstance(position, Int) and path.decide(_reaches(path, route, position.poly)):
        path.state.heap[cell.location] = Int(position.poly + 1)
        return _item(path, route, position.poly)
    path.state.heap[cell.location] = NONE
    return None


def backward(path: Path, sequence: Value) -> Value:
    if isinstance(sequence, Object) and is_range(sequence):
        start, stop, step = map(integer, sequence.parts)
        last = start + step * (-div(start - stop, step) - 1)
        kind = "falling range" if sequence.kind == "range" else "range"
        return _iterator(path, Object(kind, (Int(last), Int(start - step), Int(-step))))
    content = items.content_of(path, sequence)
    route = _route(path, sequence) or content
    return _iterator(path, Object("reversed", (route, Int(terms.size(content.code)))))


def zipped(path: Path, iterables: Sequence[Value], start: Value | None = None) -> Value | None:
    """`zip`, or with `start`, `enumerate`. None if there is a generator, which has no route."""
    if not iterables or any(isinstance(i, Object) and i.kind == "generator" for i in iterables):
        return None
    routes = [_route(path, iterable) or NONE for iterable in iterables]
    counter = [] if start is None else [Object("count", (Int(integer(start)),))]
    return _iterator(path, Object("zip", (*counter, *routes)))


def each(runner: Runner, iterable: Value, initial: Named, turn: Turn) -> list[Value]:
    """A `for` loop. `turn` takes an item and the loop's variables, and gives those anew."""
    path = runner.path
    values = [value for _, value in initial]
    if isinstance(iterable, Tup) and len(iterable.items) <= _LONGEST_UNROLLED:
        for item in iterable.items:
            values = list(turn(item, values))
        return values
    route = _route(path, iterable)
    if route is None:
        assert isinstance(iterable, Object)
        return _each_generated(runner, iterable, initial, turn)

    def counted_turn(current: list[Value]) -> list[Value]:
        k = integer(current[0])
        if not path.decide(_reaches(path, route, k)):
            raise _Exhausted(current[1:])
        return [Int(k + 1), *turn(_item(path, route, k), current[1:])]

    try:
        runner.boundaries.loop(path, [("turns", Int(ZERO)), *initial], counted_turn, counts=True)
    except _Exhausted as end:
        return end.values


def _each_generated(runner: Runner, generator: Object, initial: Named, turn: Turn) -> list[Value]:
    """The variables wait in cells, where the generator's own loops find that they change."""
    path = runner.path
    cells = [path.allocate(value) for _, value in initial]
    path.state.names |= {cell: name for cell, (name, _) in zip(cells, initial, strict=True)}

    def consume(item: Value) -> None:
        values = turn(item, [path.read(cell) for cell in cells])
        for cell, value in zip(cells, values, strict=True):
            path.state.heap[cell] = value

    runner.generate(generator, consume)
    return [path.read(cell) for cell in cells]


def whole(path: Path, iterable: Value) -> Seq | None:
    """All the items of an iterable, where that needs no loop. An iterator is then spent."""
    match iterable:
        case Seq() | Ref() | Tup():
            return items.content_of(path, iterable)
        case Object("range", (Int(start), Int(stop), Int(step))) if step == ONE:
            if path.expect(ge(stop, start), "this range may end before it starts"):
                return Seq("list", terms.span(start, stop), INT)
            return Seq("list", terms.empty(), INT)
        case Object("iterator", (Object("reversed", (inner, Int(length))), Cell(location))):
            content = items.content_of(path, inner)
            if path.read(location) == Int(ZERO) and terms.size(content.code) == length:
                path.state.heap[location] = None
                return replace(content, code=terms.reverse(content.code))
    return None


def collect(runner: Runner, iterable: Value) -> Seq:
    """All the items of any iterable."""
    path = runner.path
    if found := whole(path, iterable):
        return found
    target = items.place(path, items.display(path, "list", ()))
    extend(runner, target, iterable)
    return items.content_of(path, target)


def extend(runner: Runner, target: Value, iterable: Value) -> Value:
    path = runner.path
    if new := whole(path, iterable):
        return lists.extend(path, target, new)

    def append(item: Value, _: list[Value]) -> list[Value]:
        lists.append(path, target, item)
        return []

    each(runner, iterable, (), append)
    return NONE
