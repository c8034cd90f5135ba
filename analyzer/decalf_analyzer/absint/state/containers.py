"""Reading and making containers, and whatever else has a length and items."""

from __future__ import annotations

from collections.abc import Sequence

from decalf_analyzer.absint.state import classes, elements, fresh, heap, merge, shapes, totals
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import (
    INTEGERS,
    MAPPINGS,
    SEQUENCES,
    TEXTS,
    Family,
    Kind,
    Shape,
)
from decalf_analyzer.absint.state.tables import TooComplex
from decalf_analyzer.absint.state.values import Sym, Value, code_of, integer, product, shape_of
from decalf_analyzer.logic.formula import TRUE, eq, ge, le, lt
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import ONE, ZERO, Poly, lift, symbol, total


def part(sym: Sym, at: int) -> Sym:
    """A part such as the mapping behind a view, which is only followed if it has one family."""
    found = sym.parts[at]
    if not isinstance(found, Sym):
        raise TooComplex("a view or a reversed sequence may be over values of several types")
    return found


def size_of(m: Machine, sym: Sym) -> Poly:
    if sym.name == "product":
        return lift(len(sym.parts))
    if sym.name == "range":
        return code_of(sym.parts[2])
    if sym.name == "view":
        return size_of(m, part(sym, 0))
    return sym.amount if sym.name in TEXTS else heap.size(m, sym)


def needed_size(m: Machine, sym: Sym) -> Poly:
    """The length, where cost or control depends on it."""
    size = size_of(m, sym)
    totals.demand(m, size)
    return size


def item_shape(m: Machine, sym: Sym) -> Shape:
    match sym.name:
        case "product":
            return shapes.join_all(map(shape_of, sym.parts))
        case "range" | "bytes" | "bytearray":
            return INTEGERS
        case "str":
            return (Kind(shapes.STR, character=True),)
        case "view":
            sites = part(sym, 0).sites
            keys, values = heap.held(m, sites, "item"), heap.held(m, sites, "value")
            pairs = (Kind(Family("product", 2), parts=(keys, values)),) if keys and values else ()
            return {"keys": keys, "values": values, "items": pairs}[str(sym.family.detail)]
    return heap.held(m, sym.sites, "item")


def item(m: Machine, sym: Sym, index: Poly, *, checked: bool = True) -> Value:
    """The item at `index`. Unless `checked`, the index may be out of range."""
    if listed := listed_items(m, sym, index):
        return _part_at(m, product(*listed), index)
    match sym.name:
        case "product":
            return _part_at(m, sym, index)
        case "range":
            start, step, count = map(code_of, sym.parts[:3])
            return integer(start + step * m.choose(ge(index, 0), index, index + count))
        case "str":
            return Sym(shapes.STR, apply("character", code_of(sym), index), ONE)
        case "bytes" | "bytearray":
            byte = symbol("byte", natural=True)
            m.assume(le(byte, 255))
            return integer(byte)
        case "view":
            mapping = part(sym, 0)
            key = item(m, mapping, index)
            if sym.family.detail == "keys":
                return key
            held = value(m, mapping, key)
            return held if sym.family.detail == "values" else product(key, held)
    content = heap.content(m, sym)
    code = totals.item_at(content, index)
    found = fresh.decode(m, item_shape(m, sym), code)
    for domain in m.domains:
        domain.on_index(m, sym, index)
    totals.note_item(m, sym, index)
    for domain in m.domains if sym.name == "list" else ():
        domain.on_load(m, sym, index, code, found)
    m.content_sizes.setdefault(content, heap.size(m, sym))
    if checked:
        position = m.choose(ge(index, 0), index, index + heap.size(m, sym))
        elements.load(m, sym, "item", position if sym.name in SEQUENCES else ZERO, code)
        elements.instantiate(m, content, "item", code)
        if sym.name in MAPPINGS | shapes.SETS:
            m.assume(ge(totals.has(content, code), 1))
    return found


def listed_items(m: Machine, sym: Sym, index: Poly) -> Sequence[Value]:
    """All the items, if the one at `index` is to be found by a branch for each."""
    return next(filter(None, (domain.items_at(m, sym, index) for domain in m.domains)), ())


def _part_at(m: Machine, sym: Sym, index: Poly) -> Value:
    count = len(sym.parts)
    if index.constant is not None:
        return sym.parts[int(index.constant)]
    arms = [
        (eq(index, at) | eq(index, at - count), lambda part=part: (part,))
        for at, part in enumerate(sym.parts)
    ]
    return merge.branch(m, arms)[0]


def value(m: Machine, mapping: Sym, key: Value) -> Value:
    """The value at a key that is present."""
    content = heap.content(m, mapping)
    code = totals.value_at(content, code_of(key))
    literal = key.literal if isinstance(key, Sym) else None
    found = fresh.decode(m, heap.held(m, mapping.sites, "value", literal), code)
    totals.note_lookup(m, mapping, key)
    for domain in m.domains:
        domain.on_load(m, mapping, code_of(key), code, found)
    elements.load(m, mapping, "value", code_of(key), code)
    if not classes.may_equal_another(m, key):
        elements.instantiate(m, content, "item", code_of(key))
    return found


def any_item(m: Machine, sym: Sym) -> Value:
    """Some item, on the paths where there is one."""
    index = symbol("position", natural=True)
    m.take(lt(index, size_of(m, sym)))
    return item(m, sym, index)


def new(m: Machine, name: str, size: Poly, tag: object = None, *, loose: bool = False) -> Sym:
    container = heap.allocate(m, Family(name), tag, loose=loose)
    resize(m, container, size, by_slot=True)
    return container


def resize(m: Machine, container: Sym, size: Poly | None, *, by_slot: bool = False) -> None:
    """Gives a container new content and, unless that is None, a new size.

    `by_slot` says that only a key is added, or one slot set, and that the domains are told which.
    """
    for domain in m.domains:
        domain.on_resize(m, container, size, by_slot=by_slot)
    if size is not None:
        heap.write(m, container, "size", integer(size))
    heap.write(m, container, "content", integer(symbol("content")))
    if (code := code_of(container).atom) is not None and code.name.startswith("global "):
        m.tables.changed_globals.note(container)


def keep(m: Machine, container: Sym, field: str, position: Poly | None, kept: Value) -> None:
    """Notes that a container now holds a value, at any position if that is None."""
    for domain in m.domains:
        domain.on_keep(m, container, field, kept)
    m.policy.on_store(m, container, field, kept)
    heap.publish(m, kept)
    heap.hold(m, container, field, shape_of(kept))
    if field == "item" and container.name not in SEQUENCES:
        position = ZERO
    if position is not None:
        elements.store(m, container, field, position, kept)
    elif m.options.rich:
        with elements.for_every_item(m):
            anywhere = elements.somewhere(m, container) if field == "item" else symbol("key")
            elements.store(m, container, field, anywhere, kept)


def display(m: Machine, name: str, items: Sequence[Value], tag: object = None) -> Sym:
    """A new sequence of exactly these items."""
    container = new(m, name, lift(len(items)), tag)
    content = heap.content(m, container)
    m.displays[content] = items
    for at, one in enumerate(items):
        keep(m, container, "item", lift(at), one)
        if len(items) <= 4 and isinstance(one, Sym) and one.name == "int":
            m.assume(eq(totals.item_at(content, lift(at)), code_of(one)))
    totals.settle(m, container, lambda w: total(totals.weigh(m, w, x) for x in items), exact=True)
    return container


def append(m: Machine, container: Sym, added: Value) -> None:
    before = {w: totals.of(m, w, container) for w in m.tables.weights.members()}
    size = heap.size(m, container)
    resize(m, container, size + 1)
    keep(m, container, "item", size, added)
    for domain in m.domains:
        domain.on_fill(m, container, added)
    totals.settle(m, container, lambda w: before[w] + totals.weigh(m, w, added), exact=True)


def take_first(m: Machine, stream: Sym) -> Value:
    before = {w: totals.of(m, w, stream) for w in m.tables.weights.members()}
    first = item(m, stream, ZERO)
    resize(m, stream, heap.size(m, stream) - 1)
    totals.settle(m, stream, lambda w: before[w] - totals.weigh(m, w, first), exact=True)
    return first


def is_empty(m: Machine, sym: Sym) -> bool:
    return m.decide(le(size_of(m, sym), 0)) is TRUE
