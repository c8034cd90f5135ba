"""Arithmetic, comparison and truth, for values of any type."""

from __future__ import annotations

from collections.abc import Callable

from decalf.core.operations import IN_PLACE
from decalf.core.types import Variable
from decalf.primitives import lookup
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.external import escape, inspection, library
from decalf_analyzer.absint.interp.operations import (
    attributes,
    chance,
    misuse,
    numbers,
    objects,
    prices,
    primitives,
)
from decalf_analyzer.absint.state import aliasing, classes, containers, heap, merge, shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import IMMUTABLE, NUMBERS, TEXTS, Item
from decalf_analyzer.absint.state.values import (
    NONE,
    Sym,
    Value,
    boolean,
    code_of,
    coin,
    constant,
    maybe,
    product,
    shape_of,
    type_name,
)
from decalf_analyzer.absint.world.receivers import COMPARING
from decalf_analyzer.logic.formula import (
    FALSE,
    TRUE,
    Formula,
    all_of,
    eq,
    ge,
    implies,
    le,
    lt,
    truth,
)
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import ONE, ZERO, Poly

_SWAPPED = {"lt": "gt", "gt": "lt", "le": "ge", "ge": "le", "eq": "eq", "ne": "ne"}
# Each of these families has one value.
_SINGLETONS = frozenset({"None", "missing", "unbound", "constant", "class", "enum", "extern"})
_NOT_IMPLEMENTED = shapes.Family("extern", "builtins.NotImplemented")


def test(m: Machine, value: Value) -> Formula:
    """When the value is true."""
    found = merge.dispatch(m, value, lambda sym: boolean(_test(m, sym)))
    assert isinstance(found, Sym) and found.test is not None
    return found.test


def _test(m: Machine, sym: Sym) -> Formula:
    if sym.test is not None:
        return sym.test
    if sym.name in NUMBERS:
        return numbers.is_true(m, sym)
    if sym.name in shapes.INDEXED:
        return ge(containers.size_of(m, sym), 1)
    if sym.name in ("instance", "enum"):
        if classes.has_method(m, sym.family, "__bool__"):
            return test(m, objects.call_method(m, sym, "__bool__"))
        if classes.has_method(m, sym.family, "__len__"):
            return test(m, objects.length(m, sym))
        return coin() if classes.has_library_base(m, sym.family) else TRUE
    if sym.family == shapes.UNKNOWN:
        library.operate(m, "a truth test", [sym], ("__bool__", "__len__"), cheap=True)
        return coin()
    if sym.name == "keywords":
        return truth(bool(sym.parts))
    return coin() if sym.name == "extern" else truth(sym.family != shapes.NONE)


def identical(m: Machine, left: Value, right: Value) -> Value:
    return merge.dispatch_all(m, [left, right], lambda syms: boolean(_identical(m, *syms)))


def _identical(m: Machine, a: Sym, b: Sym) -> Formula:
    names = {a.name, b.name}
    if names & {"missing", "unbound"}:
        return truth(a.family == b.family)
    if names & _SINGLETONS and m.policy.may_be_a_singleton(m, a):
        return maybe(f"is {b.family}", a)
    if names & {"unknown", "callable"}:
        if names == {"callable", "None"}:
            return FALSE
        return eq(code_of(a), code_of(b)) if "None" in names else coin()
    if "extern" in names:
        if a.family == b.family or _NOT_IMPLEMENTED in (a.family, b.family):
            return truth(a.family == b.family)
        builtin = all(str(sym.family.detail).startswith("builtins.") for sym in (a, b))
        known = any(
            lookup(str(sym.family.detail)) or m.program.prelude(str(sym.family.detail))
            for sym in (a, b)
        )
        return FALSE if (builtin or known) and names <= {"extern", "None"} else coin()
    if names & _SINGLETONS:
        aliases = names == {"enum"} and a.family != b.family and attributes.may_be_aliases(m, a, b)
        return coin() if aliases else truth(a.family == b.family)
    if a.test is not None and b.test is not None:
        return eq(code_of(a), code_of(b))
    if all(map(aliasing.may_be_immutable, (a, b))) and code_of(a) != code_of(b):
        # All of a tuple, as a slice or a copy, is that very tuple.
        return eq(code_of(a), code_of(b)) | coin()
    if a.sites and b.sites and not names & IMMUTABLE:
        past = heap.is_past(a) or heap.is_past(b)
        return eq(code_of(a), code_of(b)) if past or aliasing.may_alias(m, a, b) else FALSE
    return eq(code_of(a), code_of(b)) & coin() if names == {"int"} else coin()


def unary(m: Machine, op: str, operand: Value) -> Value:
    def one(sym: Sym) -> Value:
        if sym.name in NUMBERS:
            return numbers.unary(m, op, sym)
        if classes.has_method(m, sym.family, f"__{op}__"):
            return objects.call_method(m, sym, f"__{op}__")
        return library.operate(m, f"`{op}`", [sym], (f"__{op}__",), cheap=sym.name == "unknown")

    return merge.dispatch(m, operand, one)


def binary(m: Machine, op: str, left: Value, right: Value, *, in_place: bool = False) -> Value:
    return merge.dispatch_all(
        m, [left, right], lambda syms: _binary(m, op, syms[0], syms[1], in_place)
    )


def _binary(m: Machine, op: str, a: Sym, b: Sym, in_place: bool) -> Value:
    if a.name in NUMBERS and b.name in NUMBERS:
        return numbers.binary(m, op, a, b)
    if op == "add" and isinstance(a.literal, str) and isinstance(b.literal, str):
        # An attribute's name may be put together so.
        _attempt(m, op, a, b, in_place)
        return constant(a.literal + b.literal)
    if op == "add" and a.name == b.name == "product":
        if m.outermost is None:
            m.steps(containers.size_of(m, a) + containers.size_of(m, b))
            return product(*a.parts, *b.parts)
    if in_place and aliasing.may_be_immutable(a):
        return merge.perhaps(
            m, lambda: _binary(m, op, a, b, False), lambda: _attempt(m, op, a, b, True)
        )
    return _attempt(m, op, a, b, in_place)


def _attempt(m: Machine, op: str, a: Sym, b: Sym, in_place: bool) -> Value:
    attempts = [(a, f"__i{op}__", b)] * in_place + [(a, f"__{op}__", b), (b, f"__r{op}__", a)]
    # Python asks no reflected method of the same class, and a text formats anything.
    if (a.family == b.family and a.name == "instance") or (op == "mod" and a.name in TEXTS):
        attempts.pop()
    if (op, a.name, b.name) == ("or", "dict", "defaultdict") and not in_place:
        m.meet(gaps.MERGED_FACTORY)

    def otherwise() -> Value:
        for receiver, name, other in attempts:
            if lookup(builtin := f"{type_name(receiver)}.{name}"):
                return primitives.call(m, builtin, [receiver, other], {})
        if not any(_is_opaque(m, sym) for sym in (a, b)) and not (op == "mod" and a.name in TEXTS):
            if not any(m.policy.is_guessed(m, sym) for sym in (a, b)) or NONE in (a, b):
                misuse.type_error(m, a, b)
        if in_place and a.family == shapes.UNKNOWN and (op == "mul" or b.name not in NUMBERS):
            escape.keep_in_reach(m, [b])
            if library.may_be_handed_back(m, a):
                escape.havoc(m, f"`{op}`", [])
            escape.change_through(m, a)
        # Only `+` and `*` of sequences, and the operators of sets, cost more than a step.
        cheap = op not in ("add", "mul", "sub", "and", "or", "xor", "mod", "matmul")
        cheap |= op != "mul" and (a.name in NUMBERS or (b.name in NUMBERS and op != "mod"))
        names = [name for _, name, _ in attempts]
        if op == "mod" and a.name in TEXTS:
            names += ("__bytes__", "__repr__", "__index__", "__int__", "__float__")
        return library.operate(m, f"`{op}`", [a, b], names, cheap=cheap)

    return _try_in_turn(m, attempts, otherwise)


def _is_opaque(m: Machine, sym: Sym) -> bool:
    """Whether it may have operators that are neither the user's nor in the registry."""
    if sym.name in ("instance", "enum"):
        definition = classes.class_of(m, sym.family)
        return classes.has_library_base(m, sym.family) or definition.tuple_fields is not None
    plain = NUMBERS | TEXTS | {"None", "list", "tuple", "product", "missing"}
    return sym.name not in plain or any(site.loose for site in sym.sites)


def _try_in_turn(
    m: Machine, attempts: list[tuple[Sym, str, Sym]], otherwise: Callable[[], Value]
) -> Value:
    """Calls the user's special methods until one does not give `NotImplemented`."""
    for at, (receiver, name, other) in enumerate(attempts):
        if classes.has_method(m, receiver.family, name):

            def go_on(result: Sym, at: int = at) -> Value:
                declined = result.family == _NOT_IMPLEMENTED
                return _try_in_turn(m, attempts[at + 1 :], otherwise) if declined else result

            def normally(receiver: Sym = receiver, name: str = name, other: Sym = other) -> Value:
                return merge.dispatch(m, objects.call_method(m, receiver, name, other), go_on)

            last = attempts[-1]
            if at < len(attempts) - 1 and _is_asked_first(m, name, receiver, other, last[1]):
                # Python asks a subclass on the right first.
                return _try_in_turn(m, [last, *attempts[at:-1]], otherwise)
            return normally()
    return otherwise()


def _is_asked_first(m: Machine, name: str, left: Sym, right: Sym, reflected: str) -> bool:
    op = name.strip("_")
    if op in IN_PLACE or not classes.overrides(m, right.family, left.family, reflected):
        return False
    if op in _SWAPPED:
        return True
    ours, theirs = (
        classes.find_member(m, classes.class_of(m, sym.family), reflected) for sym in (left, right)
    )
    return ours != theirs


def compare(m: Machine, op: str, left: Value, right: Value) -> Value:
    return merge.dispatch_all(m, [left, right], lambda syms: _compare(m, op, *syms))


def _compare(m: Machine, op: str, a: Sym, b: Sym) -> Value:
    if m.counts("comparisons"):
        if Item.YES in (a.item, b.item):
            m.charge(ONE)
        elif Item.MAYBE in (a.item, b.item):
            m.charge_up_to(ONE)
    if a.name in NUMBERS and b.name in NUMBERS:
        if (flipped := chance.compare_exactly(m, op, a, b)) is not None:
            return boolean(flipped)
        for domain in m.domains:
            domain.on_compare(m, a, b, lambda x, y: numbers.compare(m, "lt", x, y))
        return boolean(numbers.compare(m, op, a, b))
    attempts = [(a, f"__{op}__", b), (b, f"__{_SWAPPED[op]}__", a)]
    if op == "ne" and [classes.has_method(m, sym.family, "__ne__") for sym in (a, b)] == [0, 1]:
        if classes.has_method(m, a.family, "__eq__"):
            m.meet(gaps.MIXED_INEQUALITY)
    if op == "ne" and not any(classes.has_method(m, sym.family, "__ne__") for sym in (a, b)):
        if any(classes.has_method(m, sym.family, "__eq__") for sym in (a, b)):
            plain = [sym._replace(item=Item.NO) for sym in (a, b)]
            return boolean(~test(m, _compare(m, "eq", *plain)))
    return _try_in_turn(m, attempts, lambda: _compare_builtins(m, op, a, b))


def _compare_builtins(m: Machine, op: str, a: Sym, b: Sym) -> Value:
    equality = op in ("eq", "ne")

    def signed(equal: Formula) -> Value:
        return boolean(equal if op == "eq" else ~equal)

    if a.family == b.family and a.name in TEXTS:
        order = _by_rank(m, op, a, b)
        if equality:
            m.assume(implies(_equal_texts(a, b), order if op == "eq" else ~order))
        return signed(_equal_texts(a, b)) if equality else boolean(order)
    opaque = [sym for sym in (a, b) if sym.name == "unknown" or classes.is_builtin_inside(m, sym)]
    if opaque or a.name == b.name == "product":
        if (
            equality
            and not opaque
            and _all_integers(a)
            and _all_integers(b)
            and m.options.count != "comparisons"
        ):
            same = a.family == b.family
            m.steps(m.minimum(containers.size_of(m, a), containers.size_of(m, b)))
            pairs = zip(a.parts, b.parts, strict=False)
            return signed(all_of(eq(code_of(x), code_of(y)) for x, y in pairs) if same else FALSE)
        if opaque:
            _price_parts(m, a, b)
            names = ("__eq__", "__ne__") if equality else (f"__{op}__", f"__{_SWAPPED[op]}__")
            library.operate(m, "a comparison", [a, b], names, cheap=True)
            generic = all(_is_type_variable(sym) or m.policy.is_ordered(sym) for sym in (a, b))
            if generic and equality:
                return signed(_by_rank(m, "eq", a, b) & coin())
            return boolean(_by_rank(m, op, a, b) if generic else coin())
    name = f"{type_name(a)}.__{op}__"
    if lookup(name) and b.name in shapes.INDEXED - TEXTS:
        loose = any(site.loose for site in a.sites | b.sites)
        fits = primitives.fits(name, [a, b])
        if not equality and (loose or not fits):
            m.may_throw(TypeError)
        if fits:
            result = primitives.call(m, name, [a, b], {})
            # A `Sequence` may be a tuple, which equals no list.
            return boolean(coin()) if loose else _when_empty(m, op, a, b, result)
        if loose or a.name not in ("list", "tuple", "product"):
            m.charge_up_to(containers.size_of(m, a) if m.counts("steps") else ZERO)
            _price_parts(m, a, b)
            return boolean(coin())
    if a.name == "view" and b.name in shapes.SETS | {"view"}:
        # The items of a mapping compare as a set does.
        m.charge_up_to(containers.size_of(m, a) if m.counts("steps") else ZERO)
        _price_parts(m, a, b)
        m.may_throw(TypeError)
        return boolean(coin())
    doubtful = m.policy.has_guessed(m) and not equality and NONE not in (a, b)
    if doubtful or any(m.policy.is_guessed(m, sym) for sym in (a, b)):
        return boolean(coin())
    if not equality and "extern" in (a.name, b.name):
        library.may_fail(m)
        return boolean(coin())
    if not equality:
        misuse.type_error(m, a, b)
    if any(site.loose for site in a.sites | b.sites) and not {a.name, b.name} & _SINGLETONS:
        return boolean(coin())
    if a.family != b.family and not {a.name, b.name} & {"extern", "callable", "bytearray", "enum"}:
        return signed(FALSE)
    return signed(_identical(m, a, b))


def _is_type_variable(sym: Sym) -> bool:
    return bool(sym.sites) and all(isinstance(site.type, Variable) for site in sym.sites)


def _by_rank(m: Machine, op: str, a: Sym, b: Sym) -> Formula:
    """Ordered items are totally ordered, so they compare as some integers do."""

    def rank(sym: Sym) -> Poly:
        return apply("rank", code_of(sym))

    for domain in m.domains:
        domain.on_compare(m, a, b, lambda x, y: lt(rank(x), rank(y)))
    return numbers.RELATIONS[op](rank(a), rank(b))


def _price_parts(m: Machine, a: Sym, b: Sym) -> None:
    """For a comparison that may go on to compare what its operands hold."""
    shape = shapes.join(shape_of(a._replace(item=Item.NO)), shape_of(b._replace(item=Item.NO)))
    if m.counts("comparisons"):
        inspection.count_comparisons(m, shape, lambda: None)
    if prices.is_wanted(m):
        m.steps(prices.extent(m, "compared", [a, b]))
    for sym in (a, b):
        if classes.is_builtin_inside(m, sym):
            inside = classes.tuple_parts(m, sym)
            shape = shapes.join_all(map(shape_of, inside or ()))
            m.steps(ONE * len(inside or ()))
            inspection.call_special_methods(m, shape, COMPARING, lambda: ONE * 16)


def _when_empty(m: Machine, op: str, a: Sym, b: Sym, result: Value) -> Value:
    """`xs == []` is a test of length."""
    if op in ("eq", "ne") and any(containers.is_empty(m, sym) for sym in (a, b)):
        if "Counter" not in (a.name, b.name):
            empty = le(containers.size_of(m, a) + containers.size_of(m, b), 0)
            return boolean(empty if op == "eq" else ~empty)
    return result


def _all_integers(sym: Sym) -> bool:
    return all(isinstance(part, Sym) and part.name == "int" for part in sym.parts)


def _equal_texts(a: Sym, b: Sym) -> Formula:
    if a.literal is not None and b.literal is not None:
        return truth(a.literal == b.literal)
    if ZERO in (a.amount, b.amount):
        return le(a.amount + b.amount, 0)
    return eq(code_of(a), code_of(b)) & eq(a.amount, b.amount)
