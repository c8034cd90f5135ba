"""Subscripts, slices, membership, unpacking and displays."""

from __future__ import annotations

from collections.abc import Sequence

from decalf.primitives import lookup
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.external import escape, inspection, library
from decalf_analyzer.absint.interp.operations import (
    descriptors,
    keyed,
    misuse,
    objects,
    operators,
    primitives,
    texttests,
    typetests,
)
from decalf_analyzer.absint.seams.interpreter import Stop
from decalf_analyzer.absint.state import candidates, classes, containers, merge, shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import MAPPINGS, SEQUENCES, TEXTS
from decalf_analyzer.absint.state.values import (
    NONE,
    Sym,
    Value,
    boolean,
    code_of,
    coin,
    integer,
    maybe,
    option,
    pack,
    product,
    shape_of,
    type_name,
)
from decalf_analyzer.absint.world.receivers import ITERATING
from decalf_analyzer.logic.formula import any_of, eq, ge, lt
from decalf_analyzer.logic.poly import ZERO, lift, symbol

_CHANGES = frozenset({"setitem", "delitem", "setslice", "delslice"})


def access(m: Machine, op: str, container: Value, rest: Sequence[Value]) -> Value:
    return merge.dispatch(m, container, lambda sym: _access(m, op, sym, rest))


def _access(m: Machine, op: str, sym: Sym, rest: Sequence[Value]) -> Value:
    if sym.name == descriptors.NAMESPACE:
        return descriptors.access(m, op, sym, rest)
    if sym.name in ("instance", "enum"):
        return _on_instance(m, op, sym, rest)
    if op == "getitem" and sym.name == "class" and classes.class_of(m, sym.family).enum_members:
        m.may_throw(KeyError)
        m.may_throw(TypeError)
        return classes.any_member(m, classes.class_of(m, sym.family))
    if sym.name == "product" and (found := _on_product(m, op, sym, rest)) is not None:
        return found
    if op == "contains" and sym.name in ("generator", "iterator", "stream"):
        return _search(m, sym, rest[0])
    if op == "contains" and sym.name == "view" and sym.family.detail == "keys":
        sym = containers.part(sym, 0)
    if op == "contains" and sym.name == "range" and (found := _in_range(sym, rest[0])) is not None:
        return found
    if op == "getitem" and sym.name == "str" and containers.listed_items(m, sym, code_of(rest[0])):
        return containers.item(m, sym, code_of(rest[0]))
    if op == "contains" and sym.name == "range" and m.counts("comparisons"):
        # A range compares anything but a plain integer with each of its members.
        inspection.count_comparisons(m, shape_of(rest[0]), lambda: containers.size_of(m, sym))
    if op == "getitem" and sym.name == "defaultdict":
        return primitives.call(m, "dict.__getitem__", [sym, *rest], {}, receiver_is="dict")
    if op != "contains" and typetests.may_lack(sym, f"__{op.replace('slice', 'item')}__"):
        m.may_throw(TypeError)
    if op.endswith("slice") and m.catching:
        # A `deque` is a `Sequence`, and cannot be sliced.
        candidates.check_stand_in(m, sym)
    name = f"{type_name(sym)}.__{op}__"
    if lookup(name):
        if op.endswith("item") and sym.name not in MAPPINGS and option(rest[0], shapes.NONE):
            if isinstance(rest[0], Sym):
                m.throw(TypeError)
            return merge.dispatch(m, rest[0], lambda index: _access(m, op, sym, [index, *rest[1:]]))
        if op != "contains" and sym.name not in MAPPINGS:
            count = 3 if op.endswith("slice") else 1
            rest = [*(library.as_index(m, index) for index in rest[:count]), *rest[count:]]
        result = primitives.call(m, name, [sym, *rest], {})
        return texttests.sharpened(m, op, sym, rest[0], result) if rest else result
    if (
        sym.name in shapes.NUMBERS | TEXTS | {"None", "product", "range"}
        or sym.family == shapes.TUPLE
    ):
        if not m.policy.is_guessed(m, sym):
            misuse.type_error(m, sym)
    return _on_unknown(m, op, sym, rest)


def _on_unknown(m: Machine, op: str, sym: Sym, rest: Sequence[Value]) -> Value:
    special = f"__{op.replace('slice', 'item')}__"
    if op in _CHANGES:
        library.operate(m, "a store", [sym], (special,), cheap=op == "setitem")
        for site in shapes.in_order(sym.sites):
            candidates.list_library_value(m, site, gaps.LIBRARY_DATA)
        escape.havoc(m, "a store into a value of unknown type", rest)
        escape.change_through(m, sym)
        return NONE
    if sym.name == "class" and not m.muted:
        among = (classes.class_of(m, sym.family),)
        if culprit := m.world.culprit("__class_getitem__", among):
            m.meet(gaps.COSTLY_CLASS, "a class with a subscript", *culprit)
    names = (special, "__iter__", "__getitem__", "__missing__", "__eq__", "__hash__")
    for site in shapes.in_order(sym.sites) if op == "contains" else ():
        candidates.check_iterator(m, site)
    what = {"contains": "`in`", "getitem": "a subscript"}.get(op, "a slice")
    found = library.operate(m, what, [sym, *rest], names, cheap=op == "getitem")
    return boolean(coin()) if op == "contains" else found


def _on_instance(m: Machine, op: str, sym: Sym, rest: Sequence[Value]) -> Value:
    special = f"__{op.replace('slice', 'item')}__"
    if classes.has_method(m, sym.family, special):
        if op.endswith("slice"):
            rest = [pack("slice", None, *rest[:3]), *rest[3:]]
        found = objects.call_method(m, sym, special, *rest)
        return boolean(operators.test(m, found)) if op == "contains" else found
    if (parts := classes.tuple_parts(m, sym)) is not None:
        return _access(m, op, product(*parts), rest)
    if (container := m.policy.inherited_container(m, sym)) is not sym:
        return _access(m, op, container, rest)
    if classes.has_library_base(m, sym.family):
        objects.check_lazy_load(m, classes.class_of(m, sym.family), special)
        found = library.call(m, f".{special}", [sym, *rest], {})
        return boolean(coin()) if op == "contains" else found
    return _search(m, sym, rest[0]) if op == "contains" else misuse.type_error(m, sym)


def _search(m: Machine, iterable: Sym, wanted: Value) -> Value:
    def look(item: Value, stop: Stop) -> None:
        m.steps()
        same = operators.test(m, operators.compare(m, "eq", item, wanted))
        if classes.may_equal_another(m, item):
            # An object is found by its identity first, whatever `==` says.
            same |= coin()
        merge.branch(m, [(same, lambda: stop(boolean(True))), (~same, tuple)])

    return m.interpreter.search(m, iterable, look, lambda: boolean(False))


def _on_product(m: Machine, op: str, sym: Sym, rest: Sequence[Value]) -> Value | None:
    if not all(isinstance(value, Sym) for value in rest):
        return None
    syms = [value for value in rest if isinstance(value, Sym)]
    if op == "getitem" and syms[0].name == "int":
        index = code_of(syms[0])
        m.require(ge(index, -len(sym.parts)) & lt(index, len(sym.parts)), IndexError)
        return containers.item(m, sym, index)
    if op == "getslice":
        bounds = [code_of(one).constant if one.name == "int" else None for one in syms]
        pairs = zip(syms, bounds, strict=True)
        if (
            all(one.family == shapes.NONE or bound is not None for one, bound in pairs)
            and bounds[2] != 0
        ):
            parts = sym.parts[slice(*(None if bound is None else int(bound) for bound in bounds))]
            m.steps(lift(len(parts)))
            return product(*parts)
    everything = [*sym.parts, *syms]
    if op == "contains" and not m.counts("comparisons"):
        if all(isinstance(part, Sym) and part.name == "int" for part in everything):
            m.steps(lift(len(sym.parts)))
            return boolean(any_of(eq(code_of(part), code_of(syms[0])) for part in sym.parts))
    return None


def _in_range(sym: Sym, wanted: Value) -> Value | None:
    start, step, count = map(code_of, sym.parts[:3])
    if step.constant == 1 and isinstance(wanted, Sym) and wanted.name == "int" and not wanted.item:
        return boolean(ge(code_of(wanted), start) & lt(code_of(wanted), start + count))
    return None


def unpack(m: Machine, value: Value, pattern: tuple[int, ...]) -> tuple[Value, ...]:
    def one(sym: Sym) -> tuple[Value, ...]:
        if sym.name == "instance" and (parts := classes.tuple_parts(m, sym)) is not None:
            sym = product(*parts)
        if sym.family == shapes.UNKNOWN and len(pattern) == 1:
            names = ITERATING
            for site in shapes.in_order(sym.sites):
                candidates.check_iterator(m, site)
            return tuple(
                library.operate(m, "unpacking", [sym], names, cheap=True) for _ in range(pattern[0])
            )
        if sym.name not in shapes.INDEXED:
            starred = len(pattern) > 1
            sym = (
                m.interpreter.drain(m, sym)
                if starred
                else m.interpreter.take_exactly(m, sym, pattern[0])
            )
        size, fixed = containers.size_of(m, sym), sum(pattern)
        m.require(eq(size, fixed) if len(pattern) == 1 else ge(size, fixed), ValueError)
        first = [containers.item(m, sym, lift(at)) for at in range(pattern[0])]
        if len(pattern) == 1:
            return tuple(first)
        last = [containers.item(m, sym, size - at) for at in range(pattern[1], 0, -1)]
        with m.setting(muted=True):
            whole = sym if sym.name == "list" else primitives.call(m, "builtins.list", [sym], {})
        stop = integer(-pattern[1]) if pattern[1] else NONE
        middle = primitives.call(
            m, "list.__getslice__", [whole, integer(pattern[0]), stop, NONE], {}
        )
        return (*first, middle, *last)

    return merge.dispatch_many(m, value, one)


def table(m: Machine, name: str, operands: Sequence[Value]) -> Value:
    """A set or dict display."""
    made = containers.new(m, name, ZERO)
    keys = operands if name == "set" else operands[::2]
    shape = shapes.join_all(map(shape_of, keys))
    if len(keys) > 1 and m.counts("comparisons"):
        inspection.count_comparisons(m, shape, lambda: None)
    times = lift(len(keys)) if m.counts("steps") else None
    inspection.call_special_methods(m, shape, ("__hash__", "__eq__"), lambda: times)
    if len(keys) > 3:
        _fill_at_once(m, made, keys, operands[1::2] if name == "dict" else ())
    for at, key in enumerate(keys if len(keys) <= 3 else ()):
        if name == "set":
            keyed.add(m, made, key)
        else:
            keyed.store(m, made, key, operands[2 * at + 1])
    return made


def _fill_at_once(m: Machine, made: Sym, keys: Sequence[Value], values: Sequence[Value]) -> None:
    literals = {key.literal for key in keys if isinstance(key, Sym) and key.literal is not None}
    size = lift(len(keys))
    if len(literals) < len(keys):
        size = symbol("size", natural=True)
        m.assume(ge(size, 1) & ge(len(keys), size))
    containers.resize(m, made, size)
    for key in keys:
        containers.keep(m, made, "item", None, key)
    for value in values:
        containers.keep(m, made, "value", None, value)


def is_sequence(m: Machine, value: Value, *, mapping: bool) -> Value:
    """Whether a sequence pattern, or a mapping pattern, may match."""

    def one(sym: Sym) -> Value:
        if sym.family == shapes.UNKNOWN or classes.has_library_base(m, sym.family):
            return boolean(coin())
        if any(site.loose for site in sym.sites) and sym.name == "list":
            return boolean(maybe("is a mapping" if mapping else "is a sequence", sym))
        if mapping:
            return boolean(sym.name in MAPPINGS)
        named = sym.name == "instance" and classes.tuple_parts(m, sym) is not None
        return boolean(named or sym.name in SEQUENCES - {"bytearray"} | {"product", "range"})

    return merge.dispatch(m, value, one)
