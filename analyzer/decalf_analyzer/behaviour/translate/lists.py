"""Indexing, slicing and the methods of lists, tuples and strings."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from decalf_analyzer.behaviour.theory import terms
from decalf_analyzer.behaviour.theory.terms import cat, cut, size, unit
from decalf_analyzer.behaviour.translate import items
from decalf_analyzer.behaviour.translate.items import as_item, content_of, decode, place
from decalf_analyzer.behaviour.translate.operators import equal, integer
from decalf_analyzer.behaviour.translate.path import Path, Unsupported, fail
from decalf_analyzer.behaviour.translate.values import NONE, Int, Ref, Seq, Tup, Value
from decalf_analyzer.logic.formula import Formula, any_of, eq, ge, gt, le, lt
from decalf_analyzer.logic.functions import pos
from decalf_analyzer.logic.poly import ONE, ZERO, Poly, lift


def _list(path: Path, value: Value) -> tuple[Ref, Seq]:
    content = content_of(path, value)
    if not isinstance(value, Ref) or content.kind not in ("list", "deque"):
        raise Unsupported("only lists and deques have a model of being changed")
    return value, content


def rewrite(path: Path, target: Value, change: Callable[[Seq], Poly]) -> Value:
    ref, content = _list(path, target)
    path.change(ref, replace(content, code=change(content)))
    return NONE


def _from_end(path: Path, index: Poly, what: str) -> bool:
    if all(coefficient < 0 for coefficient in index.terms.values()) and index != ZERO:
        return path.expect(lt(index, 0), f"this {what} may be 0 or more")
    return not path.expect(ge(index, 0), f"this {what} may be negative")


def _position(path: Path, content: Seq, key: Value) -> Poly:
    index = integer(key)
    if _from_end(path, index, "index"):
        index += size(content.code)
        path.require(ge(index, 0), "IndexError")
    else:
        path.require(lt(index, size(content.code)), "IndexError")
    return index


def _edge(path: Path, bound: Value, what: str, length: Poly, shift: int = 0) -> Poly:
    """Where a bound of a slice falls, from 0 to the length. A backward slice shifts it by one."""
    index = integer(bound)
    if _from_end(path, index, what):
        index += length + shift
        return index if path.expect(ge(index, 0), f"this {what} may be out of range") else ZERO
    index += shift
    return index if path.expect(le(index, length), f"this {what} may be out of range") else length


def _edges(path: Path, code: Poly, start: Value, stop: Value, shift: int = 0) -> tuple[Poly, Poly]:
    length = size(code)
    low = ZERO if start == NONE else _edge(path, start, "start", length, shift)
    high = length if stop == NONE else _edge(path, stop, "stop", length, shift)
    if NONE in (start, stop) or path.expect(le(low, high), "this slice may end before it starts"):
        return low, high
    return low, low


def get_item(path: Path, container: Value, key: Value) -> Value:
    if isinstance(container, Tup) and (index := integer(key).constant) is not None:
        inside = -len(container.items) <= index < len(container.items)
        return container.items[int(index)] if inside else fail("IndexError")
    content = content_of(path, container)
    return decode(path, terms.item(content.code, _position(path, content, key)), content.item)


def set_item(path: Path, container: Value, key: Value, value: Value) -> Value:
    def change(old: Seq) -> Poly:
        return terms.store(old.code, _position(path, old, key), as_item(path, old, value))

    return rewrite(path, container, change)


def _splice(code: Poly, low: Poly, high: Poly, *middle: Poly) -> Poly:
    return cat(cut(code, ZERO, low), *middle, cut(code, high, size(code)))


def pop(path: Path, container: Value, key: Value | None = None) -> Value:
    content = _list(path, container)[1]
    index = _position(path, content, key or Int(-ONE))
    rewrite(path, container, lambda old: _splice(old.code, index, index + 1))
    return decode(path, terms.item(content.code, index), content.item)


def _require_slices(content: Seq) -> None:
    if content.kind == "deque":
        fail("TypeError")


def get_slice(path: Path, container: Value, start: Value, stop: Value, step: Value) -> Value:
    content = content_of(path, container)
    _require_slices(content)
    code, stride = content.code, 1 if step == NONE else integer(step).constant
    if stride == -1:
        code = terms.reverse(cut(code, *_edges(path, code, stop, start, shift=1)))
    elif stride in (1, 2):
        code = cut(code, *_edges(path, code, start, stop))
        code = terms.alternate(code) if stride == 2 else code
    else:
        raise Unsupported("only slices with a step of 1, 2 or -1 have a model")
    return place(path, replace(content, code=code))


def set_slice(path: Path, target: Value, start: Value, stop: Value, new: Seq | None) -> Value:
    def change(old: Seq) -> Poly:
        _require_slices(old)
        middle = () if new is None else (_joinable(path, old, new),)
        return _splice(old.code, *_edges(path, old.code, start, stop), *middle)

    return rewrite(path, target, change)


def _joinable(path: Path, first: Seq, second: Seq) -> Poly:
    """The code of `second`, whose items must be of the same shape."""
    if second.code != terms.empty():
        items.unify(path, first.item, second.item)
    return second.code


def add(path: Path, left: Value, right: Value) -> Value:
    if isinstance(left, Tup) and isinstance(right, Tup):
        return Tup(left.items + right.items)
    first, second = content_of(path, left), content_of(path, right)
    if first.kind != second.kind or first.kind == "Sequence":
        raise Unsupported("this joins sequences that may be of different classes")
    item = items.unify(path, first.item, second.item)
    return place(path, Seq(first.kind, cat(first.code, second.code), item))


def multiply(path: Path, sequence: Value, times: Value) -> Value:
    content = content_of(path, sequence)
    form, only = terms.view(content.code)
    if form != "unit":
        raise Unsupported("only the repeating of one item has a model")
    return place(path, replace(content, code=terms.repeat(only[0], pos(integer(times)))))


def _search(path: Path, container: Value, value: Value) -> tuple[Poly, Poly]:
    content = content_of(path, container)
    items.require_equality(content.shape)
    return content.code, as_item(path, content, value)


def contains(path: Path, container: Value, value: Value) -> Formula:
    if isinstance(container, Tup):
        return any_of(equal(path, value, item) for item in container.items)
    return gt(terms.count(*_search(path, container, value)), 0)


def count(path: Path, container: Value, value: Value) -> Value:
    return Int(terms.count(*_search(path, container, value)))


def index(path: Path, container: Value, value: Value) -> Value:
    code, wanted = _search(path, container, value)
    path.require(gt(terms.count(code, wanted), 0), "ValueError")
    return Int(terms.first_index(code, wanted))


def remove(path: Path, container: Value, value: Value) -> Value:
    found = integer(index(path, container, value))
    return rewrite(path, container, lambda old: _splice(old.code, found, found + 1))


def append(path: Path, target: Value, value: Value) -> Value:
    return rewrite(path, target, lambda old: cat(old.code, unit(as_item(path, old, value))))


def extend(path: Path, target: Value, new: Seq) -> Value:
    return rewrite(path, target, lambda old: cat(old.code, _joinable(path, old, new)))


def insert(path: Path, target: Value, key: Value, value: Value) -> Value:
    def change(old: Seq) -> Poly:
        edge = _edge(path, key, "index", size(old.code))
        return _splice(old.code, edge, edge, unit(as_item(path, old, value)))

    return rewrite(path, target, change)


def sort(path: Path, target: Value, descending: bool) -> Value:
    def change(old: Seq) -> Poly:
        items.require_order(old.item)
        return terms.reverse(terms.ordered(old.code)) if descending else terms.ordered(old.code)

    return rewrite(path, target, change)


def unpack(path: Path, content: Seq, before: int, after: int | None) -> list[Value]:
    """The parts for `before` names, and then for a star and `after` more unless that is None."""
    code, length = content.code, size(content.code)
    fits = eq(length, before) if after is None else ge(length, before + after)
    path.require(fits, "ValueError")

    def one(position: Poly) -> Value:
        return decode(path, terms.item(code, position), content.item)

    parts = [one(lift(k)) for k in range(before)]
    if after is not None:
        parts += [place(path, Seq("list", cut(code, lift(before), length - after), content.item))]
        parts += [one(length - k) for k in range(after, 0, -1)]
    return parts


METHODS: dict[str, Callable[..., Value]] = {
    "append": append,
    "clear": lambda path, target: rewrite(path, target, lambda _: terms.empty()),
    "copy": lambda path, source: place(path, _list(path, source)[1]),
    "count": count,
    "index": index,
    "insert": insert,
    "pop": pop,
    "remove": remove,
    "reverse": lambda path, target: rewrite(path, target, lambda old: terms.reverse(old.code)),
}
DEQUE_METHODS: dict[str, Callable[..., Value]] = METHODS | {
    "appendleft": lambda path, target, value: insert(path, target, Int(ZERO), value),
    "pop": lambda path, target: pop(path, target),
    "popleft": lambda path, target: pop(path, target, Int(ZERO)),
}
