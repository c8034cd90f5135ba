"""Sets and mappings, one key at a time. The registry cannot say what is a member."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from decalf.core.types import Builtin
from decalf.primitives import Primitive
from decalf_analyzer.absint.interp.external import factories, library
from decalf_analyzer.absint.interp.operations import chance, presence
from decalf_analyzer.absint.state import (
    candidates,
    classes,
    containers,
    elements,
    heap,
    merge,
    totals,
)
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.output import SMALLER_KEYS
from decalf_analyzer.absint.state.shapes import MAPPINGS, SETS
from decalf_analyzer.absint.state.values import (
    NONE,
    Sym,
    Value,
    boolean,
    code_of,
    coin,
    integer,
    syms_in,
)
from decalf_analyzer.absint.state.weights import Weight
from decalf_analyzer.logic.formula import FALSE, TRUE, Formula, eq, ge, implies, le
from decalf_analyzer.logic.functions import apply, indicator
from decalf_analyzer.logic.poly import ONE, ZERO, Poly, symbol

_HASHABLE = frozenset({"int", "float", "str", "bytes", "None", "product", "enum", "frozenset"})


def _may_change_its_hash(m: Machine, key: Sym) -> bool:
    return classes.has_method(m, key.family, "__hash__") and m.learnt(
        presence.Presence
    ).changed_later.has(key.family)


def member(m: Machine, table: Sym, key: Value) -> Formula:
    """The test, where the program asks it."""
    if any(_may_change_its_hash(m, sym) for sym in syms_in(key)):
        return coin() & ge(heap.size(m, table), 1)
    for domain in m.domains:
        domain.on_lookup(m, table, key)
    totals.note_domain(m, table, key)
    totals.note_room(m, table, key)
    _count_smaller_keys(m, table, key)
    return _is_present(m, table, key)


def _count_smaller_keys(m: Machine, table: Sym, key: Value) -> None:
    """A loop that steps through the integers, as in `while n in taken`, meets each key once."""
    if not (m.options.rich and m.outermost is not None and isinstance(key, Sym)) or m.exact:
        return
    content, number = heap.content(m, table), code_of(key)
    is_counter = number.atom is not None and number.atom.op == "symbol"
    if key.name == "int" and is_counter and content.newest < m.outermost <= number.newest:
        before, after = (apply(SMALLER_KEYS, content, number + n, natural=True) for n in (0, 1))
        m.assume(eq(after, before + indicator(ge(totals.has(content, number), 1))))
        totals.state_caps(m, before, [heap.size(m, table)])
        totals.state_caps(m, after, [heap.size(m, table)])


def _is_required(table: Sym, key: Sym) -> bool:
    """Whether the table is a `TypedDict` from outside, which had this key when the call began."""
    return bool(table.sites) and all(
        site.origin == "outside"
        and isinstance(site.type, Builtin)
        and key.literal in site.type.required
        for site in table.sites
    )


def _is_present(m: Machine, table: Sym, key: Value) -> Formula:
    if any(sym.name not in _HASHABLE for sym in syms_in(key)):
        m.may_throw(TypeError)
    content = heap.content(m, table)
    if isinstance(key, Sym) and _is_required(table, key):
        m.assume(ge(totals.has(apply("content", code_of(table)), code_of(key)), 1))
    present = m.decide(ge(totals.has(content, code_of(key)), 1))
    if containers.is_empty(m, table):
        return ge(0, 1)
    m.assume(implies(present, ge(heap.size(m, table), 1)))
    chance.note_membership(m, key, present, content, heap.size(m, table))
    return present


def _change(m: Machine, table: Sym, key: Value, happens: Formula, direction: Poly) -> None:
    """Adds or removes `key` if `happens`. Either way, the content gets a new code."""
    before = {w: totals.of(m, w, table) for w in m.tables.weights.members()}
    size = heap.size(m, table) + m.choose(happens, direction, ZERO)
    containers.resize(m, table, size, by_slot=direction == ONE)
    now = totals.has(heap.content(m, table), code_of(key))
    if direction == ONE:
        containers.keep(m, table, "item", None, key)
    m.assume(ge(now, 1) if direction == ONE else le(now, 0))

    def expected(weight: Weight) -> Poly:
        own = totals.weigh(m, weight, key)
        if classes.may_equal_another(m, key):
            if direction != ONE:
                own = symbol("weight", natural=own.is_natural, real=own.has_real)
        elif direction == ONE and own.is_natural:
            m.assume(le(own, totals.of(m, weight, table)))
        return before[weight] + m.choose(happens, direction * own, ZERO)

    totals.settle(m, table, expected, exact=True)


def contains(m: Machine, table: Sym, key: Value) -> Value:
    present = member(m, table, key)
    if not classes.may_equal_another(m, key):
        elements.load_if(m, present, table, code_of(key))
    return boolean(present)


def add(m: Machine, table: Sym, key: Value, value: Value | None = None) -> Value:
    if any(domain.add_key(m, table, key) for domain in m.domains):
        return NONE
    for domain in m.domains:
        domain.before_store(m, table, key)
    before, sums = heap.content(m, table), totals.of_values(m, table)
    absent = ~_is_present(m, table, key)
    if absent is TRUE:
        m.assume(le(totals.has(before, code_of(key)), 0))
    _change(m, table, key, absent, ONE)
    if value is not None:
        containers.keep(m, table, "value", code_of(key), value)
        for weight, now in totals.of_values(m, table).items():
            old = m.choose(absent, ZERO, weight.at(totals.value_at(before, code_of(key))))
            if weight in sums:
                m.assume(eq(now, sums[weight] - old + totals.weigh(m, weight, value)))
    for domain in m.domains:
        domain.on_store(m, table, before, key, value)
    return NONE


def discard(m: Machine, table: Sym, key: Value) -> Value:
    if m.options.rich and m.outermost is not None:
        # A loop may go on for as long as it finds a key to remove.
        m.out.watched.append(heap.size(m, table))
    _change(m, table, key, _is_present(m, table, key), -ONE)
    return NONE


def remove(m: Machine, table: Sym, key: Value) -> Value:
    if table.name != "Counter":
        # A `Mapping` may be a `Counter`, which lets a missing key be deleted.
        forgiving = table.name in MAPPINGS and any(site.loose for site in table.sites)
        m.require(member(m, table, key) | (coin() if forgiving else FALSE), KeyError)
    return discard(m, table, key)


def store(m: Machine, table: Sym, key: Value, value: Value) -> Value:
    return add(m, table, key, value)


def _look_up(m: Machine, table: Sym, key: Value, missing: Callable[[], Value]) -> Value:
    return merge.split(m, member(m, table, key), lambda: containers.value(m, table, key), missing)


def get(m: Machine, table: Sym, key: Value, default: Value = NONE) -> Value:
    return _look_up(m, table, key, lambda: default)


def set_default(m: Machine, table: Sym, key: Value, default: Value = NONE) -> Value:
    def insert() -> Value:
        store(m, table, key, default)
        return default

    return _look_up(m, table, key, insert)


def subscript(m: Machine, table: Sym, key: Value) -> Value:
    def missing() -> Value:
        if table.name == "Counter":
            return integer(0)
        if any(site.loose for site in table.sites):
            return library.default_of_mapping(m, table, key)
        if table.name != "defaultdict":
            candidates.check_missing_key(m, table)
            m.throw(KeyError)
        made = factories.make_value(m, table)
        store(m, table, key, made)
        return made

    return _look_up(m, table, key, missing)


def pop(m: Machine, table: Sym, key: Value, default: Value | None = None) -> Value:
    found = _look_up(m, table, key, lambda: m.throw(KeyError) if default is None else default)
    discard(m, table, key)
    return found


_MODELS: dict[str, Callable[..., Value]] = {
    "__contains__": contains,
    "add": add,
    "discard": discard,
    "remove": remove,
    "__delitem__": remove,
    "__setitem__": store,
    "__getitem__": subscript,
    "get": get,
    "setdefault": set_default,
    "pop": pop,
}


def model_for(entry: Primitive, args: Sequence[Value]) -> Callable[..., Value] | None:
    owner, _, method = entry.name.partition(".")
    return _MODELS.get(method) if owner in SETS | MAPPINGS and len(args) > 1 else None
