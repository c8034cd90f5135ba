"""What it costs when a builtin compares, hashes or prints the values that it is given."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from math import prod

from decalf.primitives import Primitive
from decalf.primitives.static import ITER_COVERS_LEN
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.external import dry_runs
from decalf_analyzer.absint.state import (
    candidates,
    classes,
    containers,
    declared,
    fresh,
    heap,
    merge,
    shapes,
)
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import CONTAINERS, MAPPINGS, SETS, Item, Kind, Shape
from decalf_analyzer.absint.state.values import Sym, Value, shape_of
from decalf_analyzer.absint.world.receivers import COMPARING, PRINTING
from decalf_analyzer.logic.poly import ONE, ZERO, Number, Poly, lift

_CONVERTING = ("__index__", "__int__", "__float__", "__bytes__")
_TRUTH = ("__bool__", "__len__")
_SEARCHES = frozenset({"__contains__", "index", "count", "remove", "__eq__", "__ne__"})


class _SpecialMethods:
    def __init__(self) -> None:
        # Those whose cost is being found, and whether each has called itself.
        self.running: dict[Hashable, bool] = {}
        self.costs: dict[tuple[Hashable, Hashable], Number] = {}


def price(
    m: Machine, entry: Primitive, args: Sequence[Value], most: Callable[[], Poly | None]
) -> None:
    """`most` gives the entry's own bound on comparisons."""
    owner, _, method = entry.name.rpartition(".")
    shape = shapes.join_all(map(shape_of, args))
    if owner in SETS | MAPPINGS and method not in COMPARING and method != "most_common":
        # Only keys are hashed, and never values.
        tables = [k for k in shape if k.family.name in MAPPINGS]
        keys = [heap.held(m, kind.sites, "item") for kind in tables]
        others = args[1:2] if method in ("__setitem__", "setdefault", "get", "pop") else args[1:]
        shape = shapes.join_all([*keys, *map(shape_of, others)] if tables else [shape])
    if entry.comparisons == "0":
        call_special_methods(
            m, shape, (*PRINTING, *_CONVERTING, "__hash__"), lambda: _count(m, args)
        )
        return
    if entry.names_missing:
        call_special_methods(m, shape_of(args[1]), ("__repr__",), lambda: _count(m, args[1:2]))
    if method == "sort_by":
        shape = shape_of(args[1])
    names: tuple[str, ...] = (*PRINTING, *_CONVERTING) if entry.shows else ()
    if not entry.shows or any(map(_looks_up_its_keys, heap.kinds_within(m, shape))):
        if m.counts("comparisons"):
            count_comparisons(m, shape, most)
        names += ("__eq__", "__ne__") if method in _SEARCHES and entry.comparisons else COMPARING

    def times() -> Poly | None:
        exact = most()
        # The cost model takes a hash table's work on one key to be constant.
        return _count(m, args[1:] or args) if exact is None and m.counts("steps") else exact

    call_special_methods(m, shape, names, times)


def _looks_up_its_keys(kind: Kind) -> bool:
    """Whether showing it may hash or compare what it holds."""
    name = kind.family.name
    return name in ("Counter", "OrderedDict", "unknown") or any(site.loose for site in kind.sites)


def _count(m: Machine, args: Sequence[Value]) -> Poly:
    sized = [arg for arg in args if isinstance(arg, Sym) and arg.name in shapes.INDEXED]
    return sum((containers.size_of(m, arg) for arg in sized), lift(len(args)))


def count_comparisons(m: Machine, shape: Shape, most: Callable[[], Poly | None]) -> None:
    """Charges for the comparisons of items that a builtin makes."""
    if all(kind.item is Item.NO for kind in heap.kinds_within(m, shape)):
        return
    count = most()
    compared = shapes.join_all(
        heap.held(m, kind.sites, "item") if kind.family.name in CONTAINERS else (kind,)
        for kind in shape
    )
    if count is None:
        m.give_up("a hash table compares items as often as their hashes collide")
    m.charge_up_to(count * max((_width(m, kind) for kind in compared), default=1))


def _width(m: Machine, kind: Kind) -> int:
    """The most comparisons of items that one comparison of this kind of value makes."""
    if kind.family.name in CONTAINERS and kind.item is Item.NO:
        if any(inner.item is not Item.NO for inner in heap.kinds_within(m, (kind,))):
            m.give_up("containers of items are compared, which compares their items in turn")
    if kind.family.name != "product" or kind.item is Item.YES:
        return 1
    widths = [max((_width(m, inner) for inner in part), default=0) for part in kind.parts]
    return sum(widths) + max(widths, default=1)


def call_special_methods(
    m: Machine, shape: Shape, names: Sequence[str], times: Callable[[], Poly | None]
) -> None:
    """Charges for a builtin's calls of these methods, on anything within `shape`."""
    within = list(heap.kinds_within(m, shape))
    if m.policy.inquires(m) and any(map(_may_hold_anything_handed, within)):
        within += heap.kinds_within(m, m.tables.handed.shape())
    others = shapes.join_all((kind,) for kind in within if kind.family.name not in CONTAINERS)
    costs: dict[Kind, Number] = {}
    for kind in within:
        if kind.family.name in ("instance", "enum"):
            costs[kind] = sum(_cost_of(m, kind, name, others) for name in names)
        elif kind.family == shapes.UNKNOWN:
            candidates.check_members(m, kind.sites, names)
            for site in shapes.in_order(kind.sites):
                candidates.list_library_value(m, site)
    is_open = any(kind.family == shapes.UNKNOWN for kind in within)
    if m.catching and (is_open or any(_may_raise(m, kind, names) for kind in costs)):
        m.may_throw(fresh.anything(m, declared.library_shape(m)))
    if most := sum(costs.values()):
        count = times()
        if count is None:
            models = (classes.class_of(m, kind.family).model for kind in costs if costs[kind])
            if not (m.counts("steps") and all(model and model.is_own for model in models)):
                m.give_up(gaps.REPEATED_SPECIAL_METHODS.reason)
            m.meet(gaps.REPEATED_SPECIAL_METHODS)
            count = ONE
        if any(costs.get(kind) for kind in _nested(m, shape)):
            if not m.counts("steps"):
                m.give_up(gaps.NESTED_SPECIAL_METHODS.reason)
            m.meet(gaps.NESTED_SPECIAL_METHODS)
        width = prod(max(1, len(kind.parts), len(heap.tuple_fields(m, kind))) for kind in within)
        # Each comparison may try the other operand's method too.
        m.charge_up_to(2 * width * most * (count if count != ZERO else ONE))


def _may_raise(m: Machine, kind: Kind, names: Sequence[str]) -> bool:
    """Whether one of these methods runs code that the user wrote."""
    definition = classes.class_of(m, kind.family)
    members = filter(None, (classes.find_member(m, definition, name) for name in names))
    functions = (one for member in members for one in m.world.reach(member.value).functions)
    return not all(function.in_prelude for function in functions)


def _may_hold_anything_handed(kind: Kind) -> bool:
    return kind.family.name == "exception" or (
        kind.family == shapes.UNKNOWN and any(site.origin == "library" for site in kind.sites)
    )


def _nested(m: Machine, shape: Shape) -> Iterator[Kind]:
    """The kinds in a container that is itself inside one of the values."""
    for outer in shape:
        for inner in list(heap.kinds_within(m, (outer,)))[1:]:
            if inner.family.name in CONTAINERS and outer.family.name != "view":
                yield from heap.kinds_within(m, (inner,))


def _cost_of(m: Machine, kind: Kind, name: str, others: Shape) -> Number:
    """A constant that bounds one call of a special method, which must change nothing."""
    if not classes.has_method(m, kind.family, name):
        candidates.check_inherited(m, classes.class_of(m, kind.family), name)
        return 0
    running, key = (
        m.current(_SpecialMethods).running,
        (kind, name, others, m.muted, m.tables.late_stores),
    )
    if key in running:
        running[key] = True
        return 0
    # A cost rests on the state in which it was found.
    memo, when = (
        m.current(_SpecialMethods).costs,
        None if m.options.calculating else (m.state.path, m.clock),
    )
    if (key, when) not in memo:
        running[key] = False
        try:
            cost = dry_runs.constant_cost(m, name, lambda: _call(m, kind, name, others))
        finally:
            has_recurred = running.pop(key)
        if cost and has_recurred:
            m.meet(gaps.RECURSIVE_SPECIAL_METHOD, name)
        memo[key, when] = cost
    found: Number = memo[key, when]
    return found


def _call(m: Machine, kind: Kind, name: str, others: Shape) -> None:
    receiver = fresh.anything(m, (kind,))
    assert isinstance(receiver, Sym)
    args: list[Value] = []
    if name in COMPARING and name != "__hash__":
        args = [fresh.anything(m, others)]
    elif name == "__format__":
        args = [fresh.anything(m, (Kind(shapes.STR),))]
    result = m.interpreter.call_method(m, receiver, name, *args)
    if args and name != "__format__":
        # A builtin tests the truth of whatever a comparison gives.
        merge.dispatch(m, result, lambda sym: _ask_truth(m, sym))


def _ask_truth(m: Machine, sym: Sym) -> Value:
    if sym.family == shapes.UNKNOWN:
        candidates.check_members(m, sym.sites, _TRUTH)
    names = [name for name in _TRUTH if classes.has_method(m, sym.family, name)]
    return m.interpreter.call_method(m, sym, names[0]) if names else sym


def ask_length(m: Machine, iterable: Sym) -> None:
    """A list that is about to be filled asks how long it will be."""
    if iterable.name == "instance" and not classes.has_method(m, iterable.family, ITER_COVERS_LEN):
        names = ("__len__", "__length_hint__")
        call_special_methods(m, shape_of(iterable), names, lambda: lift(1))
