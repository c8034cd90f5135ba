"""Code that cannot be seen through: libraries, and values of unknown type.

Such code may raise, and may change, call, keep or hand back whatever it was ever handed.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache

from decalf.core import terms, walk
from decalf.core.terms import Function
from decalf.core.types import Foreign, Type, Unknown
from decalf.primitives import lookup
from decalf.primitives.unmodelled import GIVES_AN_ITEM, OF_THE_LANGUAGE, only_reads
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.external import (
    escape,
    factories,
    inspection,
    templates,
)
from decalf_analyzer.absint.state import candidates, declared, fresh, heap, merge, shapes, totals
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import CONTAINERS, TEXTS, Place, Shape, Site, in_order
from decalf_analyzer.absint.state.values import (
    Sym,
    Value,
    code_of,
    integer,
    options,
    pack,
    shape_of,
    text,
)
from decalf_analyzer.absint.world.reach import is_built_in
from decalf_analyzer.absint.world.receivers import PRINTING
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import Poly, lift, symbol

_BUILTIN_TYPES = (*sorted(CONTAINERS), *sorted(TEXTS), "int", "float")
LONGEST_NAME = 6


def unknown(
    m: Machine, name: str = "", handed: Sequence[Value] = (), *, of_a_call: bool = False
) -> Value:
    shape = declared.library_shape(m, name if name.count(".") < LONGEST_NAME else "")
    return result(m, shape, name, handed, of_a_call=of_a_call)


def result(
    m: Machine, shape: Shape, name: str, handed: Iterable[Value], *, of_a_call: bool = False
) -> Value:
    """Any value of this shape, as what `name` makes of what it is `handed`."""
    code = symbol("result")
    what = f"`{name.replace('()', '')}`" if name.strip(".") else "a library"
    m.policy.on_result(m, code, what, handed, of_a_call=of_a_call)
    return fresh.decode(m, shape, code)


def text_from(m: Machine, handed: Iterable[Value]) -> Sym:
    made = text("str")
    m.policy.on_result(m, made.amount, "formatting", handed)
    return made


def external_call(
    m: Machine,
    what: str,
    handed: Sequence[Value],
    *,
    changes: bool = True,
    gap: gaps.GapKind = gaps.UNSEEN_STEPS,
) -> None:
    """Runs code of which nothing is known. `what` names it for the user."""
    if m.exact:
        m.give_up(f"{what} cannot be evaluated")
    if m.options.count in ("steps", "comparisons") and not m.muted:
        m.meet(gap, what)
    elif changes:
        if not (m.muted or m.current(candidates.Data).covers(what.strip("`"))):
            m.meet(gaps.LIBRARY_CALL, what)
        escape.havoc(m, what, handed)
    else:
        escape.keep_in_reach(m, handed)
    may_fail(m)


def may_fail(m: Machine) -> None:
    if m.catching:
        m.may_throw(unknown(m))


def call(m: Machine, name: str, args: Sequence[Value], keywords: Mapping[str, Value]) -> Value:
    """Calls a library's function, or a method of its object, by dotted name."""
    handed = [*args, *keywords.values()]
    plain = name.replace("()", "")
    fill_template(m, plain, handed)
    listed = m.program.listed_costs(plain)
    if m.options.count in listed:
        m.charge(lift(listed[m.options.count]))
        with m.setting(muted=True):
            external_call(m, gaps.name_of(plain), handed)
    elif listed:
        with m.setting(under_a_price=True):
            external_call(m, gaps.name_of(plain), handed)
    else:
        m.charge_up_to(lift(_listed_namesake(m, plain, is_vague=_has_vague_owner(name))))
        shape = shapes.join_all(map(shape_of, handed))
        reads = _only_reads(name) and escape.is_data(m, shape)
        if plain.startswith(GIVES_AN_ITEM):
            escape.keep_in_reach(m, handed)
        if reads:
            _check_unknowns(m, shape)
            inspection.call_special_methods(
                m, shape, (*PRINTING, "__fspath__", "__bytes__"), lambda: None
            )
            if not (m.muted or is_built_in(m.options.count) or plain.startswith(OF_THE_LANGUAGE)):
                m.meet(gaps.READING_CALL, gaps.name_of(plain))
        if not m.policy.prices_library(m, plain, handed):
            external_call(m, gaps.name_of(plain), [] if reads else handed, changes=not reads)
    return unknown(m, f"{name}()", handed, of_a_call=True)


def fill_template(m: Machine, name: str, args: Sequence[Value]) -> None:
    if templates.may_run_code(m, name, args):
        external_call(m, "a template", args[1:])


def _check_unknowns(m: Machine, shape: Shape) -> None:
    """What only reads a value may still run any of its special methods."""
    for kind in heap.kinds_within(m, shape):
        if kind.family == shapes.UNKNOWN:
            candidates.check_members(m, kind.sites, escape.CALLED_BY_LIBRARIES)


def _only_reads(name: str) -> bool:
    """What a reader gives may be a container, whose own methods do change things."""
    return only_reads(name) and not _may_change_a_container(name)


def _may_change_a_container(name: str) -> bool:
    method = name.replace("()", "").rpartition(".")[2]
    return any(entry.mutates for type in CONTAINERS for entry in lookup(f"{type}.{method}"))


def _has_vague_owner(name: str) -> bool:
    """Whether it is a method of a result or of an attribute, and not of a class that is named."""
    *path, owner, _ = f"..{name}".split(".")
    return "()" in name or name.startswith(".") or any(part.istitle() for part in path)


def _listed_namesake(m: Machine, name: str, *, is_vague: bool = True) -> Fraction:
    """The most that the configuration charges for a method of this name on a like object."""
    package, *_, owner, method = (
        f"{name.partition('.')[0]}.{name}".split(".") if "." in name else [""] * 3
    )

    def is_alike(listed: str) -> bool:
        is_near, other = listed.startswith(f"{package}."), listed.split(".")[-2]
        if not is_vague:
            # A library may export one class under several names.
            return is_near and other == owner and owner[:1].isupper()
        return not package or is_near or other.istitle()

    prices = m.world.prices_of_method(method).items()
    return max((amount for one, amount in prices if is_alike(one)), default=Fraction(0))


def unmodelled(
    m: Machine, name: str, args: Sequence[Value], keywords: Mapping[str, Value]
) -> Value:
    """A builtin, on arguments that none of its entries fits."""
    entries = lookup(name)
    if entries and not any(entry.mutates for entry in entries):
        handed = [*args, *keywords.values()]
        shape = shapes.join_all(map(shape_of, handed))
        if escape.is_data(m, shape):
            fill_template(m, name, handed)
            _check_unknowns(m, shape)
            return operate(m, f"`{name.removeprefix('builtins.')}`", handed, ("__index__",))
    return call(m, name, args, keywords)


def operate(
    m: Machine, what: str, operands: Sequence[Value], methods: Sequence[str], *, cheap: bool = False
) -> Value:
    """An operation that changes nothing, on a value of unknown type.

    `methods` are the special methods that it may run. If `cheap`, the cost model prices it.
    """
    shape = shapes.join_all(map(shape_of, operands))
    inspection.call_special_methods(m, shape, methods, lambda: None)
    if cheap and not m.exact:
        may_fail(m)
    else:
        what = f"{what} on a value of unknown type"
        external_call(m, what, operands, changes=False, gap=gaps.UNTYPED_OPERATION)
    # What comes out of a caller's value is the caller's too.
    sites = [
        site for kind in shape if kind.family == shapes.UNKNOWN for site in in_order(kind.sites)
    ]
    inner = [part_shape(m, site, "[]") for site in sites if site.origin != "library"]
    return result(m, shapes.join_all([declared.library_shape(m), *inner]), "", operands)


def may_be_handed_back(m: Machine, sym: Sym) -> bool:
    return any(site.origin == "library" for site in sym.sites)


def part_shape(m: Machine, site: Site, suffix: str) -> Shape:
    path = declared.path_below(m, site, suffix)
    inside = site.has_items and not suffix.startswith(".")
    return declared.shape_for(m, Unknown(), Place(site.origin, path, site, inside=inside))


def attribute(m: Machine, sym: Sym, name: str) -> Value:
    """An attribute of a value of unknown type, which may be called next."""
    candidates.check_members(m, sym.sites, (name, "__getattr__"))
    m.may_throw(AttributeError)
    # It may be a property.
    may_fail(m)
    found: Shape = ()
    for site in in_order(sym.sites):
        if site.origin == "library":
            if name in ("__enter__", "__aenter__"):
                _check_result(m, site, "is entered")
            if not _is_called_at_once(m):
                candidates.list_library_value(m, site)
                candidates.note_stored_in_a_library(m, name)
            owner = site.type.name if isinstance(site.type, Foreign) else ""
            dotted = f"{owner}.{name}" if owner.count(".") < LONGEST_NAME else f".{name}"
            found = shapes.join(found, declared.library_shape(m, dotted))
        else:
            found = shapes.join(found, part_shape(m, site, f".{name}"))
    if any(site.origin == "library" for site in sym.sites):
        escape.check_properties(m, name)
    code = symbol(name)
    m.policy.on_attribute(m, sym, name, code)
    return fresh.decode(m, found, code)


def _is_called_at_once(m: Machine) -> bool:
    """Whether the running term looks up a method, whose call will be listed."""
    function = m.frame.function
    return function is not None and m.term in _method_lookups(function)


@lru_cache(maxsize=256)
def _method_lookups(function: Function) -> frozenset[terms.Computation]:
    inside = list(walk.subterms(function.body))
    callees = {term.callee for term in inside if isinstance(term, terms.Call)}
    steps = (step for term in inside if isinstance(term, terms.Bind) for step in term.steps)
    return frozenset(made for names, made in steps if names and terms.Var(names[0]) in callees)


def _check_result(m: Machine, site: Site, use: str) -> None:
    """What a callback gives may be a function or a context manager of the project's."""
    is_vague = isinstance(site.type, Unknown) and not is_a_librarys(m, site)
    if is_vague and not m.muted and m.policy.inquires(m):
        m.meet(gaps.UNTYPED_RESULT, site.path, use)


def call_unknown(
    m: Machine, callee: Sym, args: Sequence[Value], keywords: Mapping[str, Value]
) -> Value:
    def one(site: Site) -> Value:
        if site.origin == "library":
            _check_result(m, site, "is called")
            name = site.type.name if isinstance(site.type, Foreign) else ".__call__"
            if name.endswith("()"):
                candidates.list_library_value(m, site)
            elif _has_vague_owner(name) and _may_change_a_container(name):
                candidates.list_library_value(m, site, gaps.LIBRARY_DATA)
            return call(m, name, args, keywords)
        method = site.path.rpartition(".")[2]
        # An instance's own attribute is no method of a builtin, whatever its name.
        owned = site.parent is not None and site.parent.family.name == "instance"
        builtin = (
            not owned
            and "." in site.path
            and any(lookup(f"{type}.{method}") for type in _BUILTIN_TYPES)
        )
        if not builtin and not m.muted:
            m.meet(gaps.UNTYPED_CALL, site.path)
        owner = fresh.anything(m, (shapes.Kind(shapes.UNKNOWN, frozenset({site.parent or site})),))
        m.charge_up_to(lift(_listed_namesake(m, f".{method}")))
        with m.setting(muted=m.muted or not builtin):
            external_call(m, f"`{site.path}`", [*args, *keywords.values()])
        escape.change_through(m, owner)
        shape = shapes.join(declared.library_shape(m), part_shape(m, site, "()"))
        return result(m, shape, site.path, [*args, *keywords.values()])

    first, *rest = in_order(callee.sites)
    if not rest or m.may_assume(gaps.NO_HIDDEN_EFFECTS):
        return one(first)
    others = callee._replace(sites=frozenset(rest))
    return merge.perhaps(m, lambda: one(first), lambda: call_unknown(m, others, args, keywords))


def call_inherited(m: Machine, receiver: Sym, name: str) -> Value:
    """An attribute that comes from a base class outside the project: data, or a bound method."""
    m.may_throw(AttributeError)
    if m.may_assume(gaps.NO_HIDDEN_EFFECTS):
        return unknown(m, f".{name}")
    return merge.perhaps(m, lambda: unknown(m), lambda: pack("inherited", name, receiver))


def as_index(m: Machine, value: Value) -> Value:
    """A value of unknown type that is used where only an integer would do."""

    def one(sym: Sym) -> Value:
        if sym.name not in ("unknown", "extern"):
            return sym
        operate(m, "an index", [sym], ("__index__",), cheap=True)
        m.meet(gaps.NOT_A_SLICE)
        return integer(apply("index", code_of(sym)))

    unsure = any(sym.name in ("unknown", "extern") for _, sym in options(value))
    return merge.dispatch(m, value, one) if unsure else value


def default_of_mapping(m: Machine, table: Sym, key: Value) -> Value:
    """A `Mapping` may be a `Counter` or a `defaultdict`, which has a value for every key."""
    if m.exact:
        m.throw(KeyError)
    path = in_order(table.sites)[0].path
    m.meet(gaps.MISSING_KEY, path)
    factories.check_unseen(m, table)
    m.may_throw(KeyError)
    code = totals.value_at(heap.content(m, table), code_of(key))
    return fresh.decode(m, heap.held(m, table.sites, "value"), code)


def coerce(m: Machine, value: Value, type: Type) -> Value:
    """Annotations are true, so a value of unknown type takes the one that it is given."""
    if isinstance(type, Unknown) or all(sym.family != shapes.UNKNOWN for _, sym in options(value)):
        return value

    def one(sym: Sym) -> Value:
        if sym.family != shapes.UNKNOWN:
            return sym
        found = [
            declared.shape_for(m, type, Place(site.origin, site.path, site.parent))
            for site in in_order(sym.sites)
        ]
        shape = shapes.join_all(found)
        if any(kind.family == shapes.UNKNOWN for kind in shape) and not isinstance(type, Foreign):
            return sym
        if may_be_handed_back(m, sym) and any(kind.sites for kind in shapes.kinds_in(shape)):
            escape.take_back(m)
        shape = tuple(kind._replace(item=sym.item) for kind in shape)
        return fresh.decode(m, shape, code_of(sym))

    return merge.dispatch(m, value, one)


def some_length(m: Machine) -> Poly:
    return symbol("length", natural=True)


def is_a_librarys(m: Machine, site: Site) -> bool:
    return site.origin == "library" and not site.path.startswith(tuple(m.typed_results))
