"""Iteration over containers, iterators and the user's own classes."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NoReturn

from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.control import generators, loops
from decalf_analyzer.absint.interp.external import inspection, library
from decalf_analyzer.absint.interp.operations import (
    misuse,
    objects,
    operators,
    prices,
    primitives,
    typetests,
)
from decalf_analyzer.absint.seams.domain import Body
from decalf_analyzer.absint.seams.interpreter import Stop
from decalf_analyzer.absint.state import candidates, classes, containers, heap, merge, shapes
from decalf_analyzer.absint.state.machine import Arrival, Dead, Machine
from decalf_analyzer.absint.state.shapes import INDEXED, MAPPINGS, SETS, Family
from decalf_analyzer.absint.state.tables import Flags, Tables
from decalf_analyzer.absint.state.values import (
    Sym,
    Value,
    code_of,
    coin,
    extern,
    integer,
    pack,
    product,
)
from decalf_analyzer.absint.world.receivers import ITERATING
from decalf_analyzer.logic.formula import TRUE, Formula, all_of, eq, ge, lt
from decalf_analyzer.logic.poly import ZERO, Poly

# A tuple up to this long is unrolled, which keeps apart the types of its parts.
LONGEST_UNROLLED = 4


class _Learnt:
    def __init__(self, tables: Tables) -> None:
        # The loops that never take a second item.
        self.left_at_once: Flags[Hashable] = Flags(tables)


def each(
    m: Machine,
    iterable: Value,
    body: Body,
    carried: Sequence[Value] = (),
    names: Sequence[str] = (),
    reads: Iterable[Value] = (),
) -> tuple[Value, ...]:
    """Runs `body` for each item, and gives the carried values. `reads` is what it may look at."""
    reads = list(reads)
    return merge.dispatch_many(m, iterable, lambda sym: _each(m, sym, body, carried, names, reads))


def _each(
    m: Machine,
    sym: Sym,
    body: Body,
    carried: Sequence[Value],
    names: Sequence[str],
    reads: list[Value],
) -> tuple[Value, ...]:
    sym = m.policy.collection(m, sym)
    if sym.name == "generator":
        return generators.each(m, sym, body, carried, names, reads)
    is_in_a_model = m.frame.function is not None and m.frame.function.is_own_model
    if sym.name == "product" and (len(sym.parts) <= LONGEST_UNROLLED or is_in_a_model):
        for part in sym.parts:
            carried = body(part, carried)
        return tuple(carried)
    if sym.name == "product":
        sym = containers.display(m, "tuple", sym.parts, "unrolled")
    if sym.name in INDEXED and not carried and any(one.run_loop(m, sym, body) for one in m.domains):
        return ()
    if sym.name not in INDEXED | {"iterator", "stream", "nexts"}:
        return each(m, iterator_for(m, sym), body, carried, names, reads)
    if sym.name == "range" and code_of(sym.parts[1]).constant is None:
        return _stride(m, sym, body, carried, names, reads)
    finished: list[Arrival] = []
    start = _snapshot(m, sym) if sym.name in INDEXED else None
    # A loop that takes the first key and leaves is `next(iter(...))` in other words.
    takes_one = m.key("takes one item") if _backing(sym).name in SETS | MAPPINGS else None
    if takes_one and m.learnt(_Learnt).left_at_once.has(takes_one):
        prices.find_first(m, sym)

    def turn(turns: Poly, values: list[Value]) -> Sequence[Value]:
        def finish() -> NoReturn:
            finished.append((m.state, tuple(values)))
            raise Dead

        if start is None:
            m.halt()
            return body(advance(m, sym, finish), values)
        if _snapshot(m, sym)[0] != start[0] or sym.name in SETS:
            m.halt()
        item = _step(m, sym, turns, start, finish)
        try:
            return body(item, values)
        except Dead:
            if takes_one and prices.is_wanted(m) and m.learnt(prices.Removals).emptied.members():
                m.learnt(_Learnt).left_at_once.mark(takes_one)
            raise

    with m.setting(always=[]):
        with m.aside():
            loops.run(m, carried, names, turn, reads=[sym, *reads], tag=sym.family)
        values = merge.join(m, finished)
        m.assume(all_of(m.always))
    return values


def _stride(
    m: Machine,
    span: Sym,
    body: Body,
    carried: Sequence[Value],
    names: Sequence[str],
    reads: list[Value],
) -> tuple[Value, ...]:
    """A range with an unknown step. Carrying the position keeps the clauses linear."""
    start, step, _, stop = map(code_of, span.parts)
    finished: list[Arrival] = []

    def go(direction: int) -> tuple[Value, ...]:
        def turn(_: Poly, values: list[Value]) -> Sequence[Value]:
            at = code_of(values[0])
            more = lt(direction * at, direction * stop)
            with m.aside():
                m.take(~more)
                finished.append((m.state, tuple(values[1:])))
            m.take(more)
            return [integer(at + step), *body(values[0], values[1:])]

        labels = ["position", *names]
        loops.run(m, [integer(start), *carried], labels, turn, reads=reads, tag=direction)

    with m.aside():
        merge.branch(m, [(ge(step, 1), lambda: go(1)), (lt(step, 1), lambda: go(-1))])
    return merge.join(m, finished)


def _backing(sym: Sym) -> Sym:
    return _backing(containers.part(sym, 0)) if sym.name in ("view", "reversed") else sym


def _snapshot(m: Machine, source: Sym) -> tuple[Poly, Poly]:
    backing = _backing(source)
    content = heap.content(m, backing) if backing.sites else ZERO
    return containers.needed_size(m, backing), content


def _step(
    m: Machine, source: Sym, index: Poly, start: tuple[Poly, Poly], finish: Callable[[], Value]
) -> Value:
    """The item that an iterator gives after `index` others, or else what `finish` does."""
    backing = _backing(source)
    size, content = _snapshot(m, source)
    more: Formula = lt(index, size)
    is_unordered = backing.name in SETS or source.name == "reversed"
    if source.name == "reversed":
        index = code_of(source.parts[1]) - 1 - index
        source = containers.part(source, 0)
        more = ge(index, 0) & (lt(index, size) if size != start[0] else TRUE)
    if content != start[1] and backing.name in SETS | MAPPINGS | {"deque"}:
        # These notice a change of size. A set that is changed and keeps its size may go on for
        # ever, as may a reversed mapping, and any may end early.
        # One that was at its end may notice nothing.
        m.may_throw(RuntimeError)

        def go_on() -> Value:
            m.require(eq(size, start[0]), RuntimeError)
            return containers.any_item(m, source)

        more = coin() & (ge(size, 1) if is_unordered else more)
        return merge.split(m, more, go_on, finish)
    return merge.split(m, more, lambda: containers.item(m, source, index), finish)


def iterator_for(m: Machine, sym: Sym) -> Value:
    sym = m.policy.collection(m, sym)
    if sym.name in ("generator", "iterator", "stream", "nexts"):
        return sym
    if sym.name in INDEXED | {"reversed"}:
        cursor = heap.allocate(m, shapes.CURSOR)
        heap.write(m, cursor, "position", integer(0))
        return pack("iterator", None, sym, cursor, *map(integer, _snapshot(m, sym)))
    if all(classes.has_method(m, sym.family, name) for name in ("__iter__", "__aiter__")):
        m.meet(gaps.TWO_ITERATORS)
    for name in ("__iter__", "__aiter__"):
        if classes.has_method(m, sym.family, name):
            made = objects.call_method(m, sym, name)
            return merge.dispatch(m, made, lambda it: _own_iterator(m, it))
    if sym.name == "instance" and (parts := classes.tuple_parts(m, sym)) is not None:
        return iterator_for(m, product(*parts))
    if sym.name == "class" and (members := classes.class_of(m, sym.family).enum_members):
        values = [Sym(Family("enum", (sym.family.owner, name))) for name in members]
        return iterator_for(m, containers.display(m, "tuple", values))
    if classes.has_method(m, sym.family, "__getitem__"):
        m.give_up("an object is iterated through `__getitem__`")
    if sym.name in ("int", "float", "None", "closure") or (
        sym.name == "instance" and not classes.has_library_base(m, sym.family)
    ):
        misuse.type_error(m, sym)
    return pack("nexts", None, sym)


def _own_iterator(m: Machine, made: Sym) -> Value:
    return pack("nexts", None, made) if made.name == "instance" else iterator_for(m, made)


def advance(m: Machine, iterator: Sym, finish: Callable[[], Value]) -> Value:
    """`next`. `finish` runs if there is no item left."""
    match iterator.name:
        case "iterator":
            return merge.dispatch(
                m, iterator.parts[0], lambda source: _advance(m, iterator, source, finish)
            )
        case "stream":
            library.may_fail(m)
            return merge.split(m, ge(heap.size(m, iterator), 1), lambda: _draw(m, iterator), finish)
        case "generator":
            return search(m, iterator, lambda item, stop: stop(item), finish)
        case "nexts":
            return merge.dispatch(m, iterator.parts[0], lambda inner: _ask_next(m, inner, finish))
    if iterator.name in INDEXED | {"int", "None"}:
        if not any(site.loose for site in iterator.sites):
            misuse.type_error(m, iterator)
        m.give_up("`next` is given something that may not be an iterator")
    return _ask_next(m, iterator, finish)


def _advance(m: Machine, iterator: Sym, source: Sym, finish: Callable[[], Value]) -> Value:
    cursor = containers.part(iterator, 1)
    position = code_of(heap.read(m, cursor, "position"))
    start = code_of(iterator.parts[2]), code_of(iterator.parts[3])
    changed = _backing(source).name in shapes.SEQUENCES and _snapshot(m, source) != start

    def go_on() -> Value:
        found = _step(m, source, position, start, lambda: stop(finish()))
        heap.write(m, cursor, "position", integer(position + 1))
        return found

    ended: list[Arrival] = []

    def stop(value: Value) -> NoReturn:
        ended.append((m.state, (value,)))
        raise Dead

    with m.aside():
        # A list's iterator that has once run out stays spent, even if the list has grown since.
        stop(merge.perhaps(m, go_on, finish) if changed else go_on())
    return merge.join(m, ended)[0]


def _draw(m: Machine, stream: Sym) -> Value:
    for site in shapes.in_order(stream.sites):
        if site.origin != "local":
            m.meet(gaps.ITERATOR, site.path)
            candidates.check_iterator(m, site)
    return containers.take_first(m, stream)


def _ask_next(m: Machine, iterator: Sym, finish: Callable[[], Value]) -> Value:
    if classes.has_method(m, iterator.family, "__next__"):
        return catching(
            m, StopIteration, lambda: objects.call_method(m, iterator, "__next__"), finish
        )
    if classes.has_method(m, iterator.family, "__anext__"):

        def wait() -> Value:
            return generators.wait_for(m, objects.call_method(m, iterator, "__anext__"))

        return catching(m, StopAsyncIteration, wait, finish)
    if iterator.family == shapes.UNKNOWN:
        candidates.check_members(m, iterator.sites, (*ITERATING, "keys"))
        for site in shapes.in_order(iterator.sites):
            candidates.check_iterator(m, site)
    if iterator.family == shapes.UNKNOWN and not library.may_be_handed_back(m, iterator):
        found = library.operate(m, "iteration", [iterator], ITERATING)
    else:
        found = library.call(m, ".__next__", [iterator] if iterator.name != "unknown" else [], {})
    return merge.perhaps(m, lambda: found, finish)


def catching(
    m: Machine,
    error: type[BaseException],
    action: Callable[[], Value],
    instead: Callable[[], Value],
) -> Value:
    """`try: action() except error: instead()`."""
    raised: list[Arrival] = []
    ended: list[Arrival] = []
    with m.handling(raised), m.aside():
        result = action()
        ended.append((m.state, (result,)))
    with m.aside():
        (exception,) = merge.join(m, raised)
        caught = typetests.is_instance(m, exception, extern(f"builtins.{error.__name__}"))
        result = merge.split(m, operators.test(m, caught), instead, lambda: m.throw(exception))
        ended.append((m.state, (result,)))
    return merge.join(m, ended)[0]


def search(
    m: Machine, iterable: Sym, look: Callable[[Value, Stop], object], otherwise: Callable[[], Value]
) -> Value:
    """Shows each item to `look` until it calls `stop` with a result."""
    ended: list[Arrival] = []

    def stop(result: Value) -> NoReturn:
        ended.append((m.state, (result,)))
        raise Dead

    with m.aside():
        consume(m, iterable, lambda item: look(item, stop))
        stop(otherwise())
    return merge.join(m, ended)[0]


def consume(m: Machine, iterable: Value, use: Callable[[Value], object]) -> None:
    def body(item: Value, carried: Sequence[Value]) -> Sequence[Value]:
        use(item)
        return carried

    each(m, iterable, body)


def drain(m: Machine, iterable: Sym, *, may_stop: bool = False) -> Sym:
    """A new list of all the items or, if it `may_stop`, of the first few."""
    inspection.ask_length(m, iterable)
    if not may_stop and (whole := _reversed_whole(m, iterable)):
        return whole
    items = containers.new(m, "list", ZERO, "drained")

    def take(item: Value, stop: Stop) -> None:
        containers.append(m, items, item)
        merge.perhaps(m, lambda: stop(items), lambda: items)

    if may_stop:
        search(m, iterable, take, lambda: items)
    else:
        consume(m, iterable, lambda item: containers.append(m, items, item))
    return items


def _reversed_whole(m: Machine, iterator: Sym) -> Sym | None:
    """Drains an unused `reversed(xs)` as a reversed copy, which keeps the sums over its items."""
    source = iterator.parts[0] if iterator.name == "iterator" else None
    if not (isinstance(source, Sym) and source.name == "reversed" and m.options.for_solver):
        return None
    backing, cursor = containers.part(source, 0), containers.part(iterator, 1)
    state = code_of(heap.read(m, cursor, "position")), *map(code_of, iterator.parts[2:])
    if backing.name not in ("list", "tuple") or state != (ZERO, *_snapshot(m, source)):
        return None
    heap.write(m, cursor, "position", integer(containers.size_of(m, backing)))
    with m.setting(muted=True, term=(m.term, "reversed")):
        items = primitives.call(m, "builtins.list", [backing], {})
        primitives.call(m, "list.reverse", [items], {})
    return items if isinstance(items, Sym) else None


def take_exactly(m: Machine, iterable: Sym, count: int) -> Sym:
    """As `drain`, but raises on the first item too many, and leaves the rest."""
    items = containers.new(m, "list", ZERO, "taken")

    def take(item: Value) -> None:
        m.require(lt(heap.size(m, items), count), ValueError)
        containers.append(m, items, item)

    consume(m, iterable, take)
    return items
