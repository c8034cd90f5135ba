"""The objects and code that have been handed to something that cannot be seen.

The record ignores order: whatever is handed over anywhere in a call counts as handed everywhere.
"""

from __future__ import annotations

from collections.abc import Sequence

from decalf.core import terms, walk
from decalf.core.terms import Function, Global
from decalf.core.types import Builtin, Product, Type, Unknown, Variable
from decalf_analyzer import gaps
from decalf_analyzer.absint.state import (
    aliasing,
    candidates,
    classes,
    declared,
    heap,
    seeding,
    shapes,
)
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import CONTAINERS, MAPPINGS, Kind, Shape, Site, in_order
from decalf_analyzer.absint.state.tables import Write
from decalf_analyzer.absint.state.values import Value, options, shape_of
from decalf_analyzer.absint.world.reach import extern_charges, is_built_in
from decalf_analyzer.absint.world.receivers import COMPARING, ITERATING, PRINTING

_CODE = frozenset("closure method generator coroutine instance class callable extern".split())


_HOOKS = """call len bool contains int float index bytes fspath enter exit
    copy deepcopy reduce reduce_ex getstate""".split()
CALLED_BY_LIBRARIES = (
    "keys",
    *(f"__{name}__" for name in _HOOKS),
    *COMPARING,
    *PRINTING,
    *ITERATING,
)


def is_data(m: Machine, shape: Shape) -> bool:
    """Whether there is nothing in it that could be called or run on."""
    kinds = heap.kinds_within(m, shape)
    return not any(kind.family.name in _CODE | {"iterator", "stream"} for kind in kinds)


def keep_in_reach(m: Machine, values: Sequence[Value]) -> None:
    """What these hold may come back as a value of unknown type."""
    for value in values:
        heap.publish(m, value)
        for kind in shapes.kinds_in(shape_of(value)):
            if kind.family.name in CONTAINERS:
                for field in _fields(m, kind):
                    m.tables.handed.widen(heap.held(m, kind.sites, field))
            elif kind.family != shapes.UNKNOWN:
                m.tables.handed.widen((kind,))


def keep(m: Machine, values: Sequence[Value]) -> None:
    """These themselves may come back as values of unknown type."""
    for value in values:
        heap.publish(m, value)
        m.tables.handed.widen(shape_of(value))


def note_handled(m: Machine, exception: Value) -> None:
    """Any library can get at the exception that is being handled, and show it."""
    for _, sym in options(exception) if not m.muted and m.policy.inquires(m) else ():
        if sym.name == "instance":
            if m.world.active_member([classes.class_of(m, sym.family)], PRINTING):
                keep(m, [sym])


def take_back(m: Machine) -> None:
    """A value of unknown type is about to be used as a container or an instance."""
    if not m.tables.handed.shape() or m.may_assume(gaps.NO_HIDDEN_EFFECTS):
        return
    with m.setting(muted=True):
        for site in _walk(m, ""):
            m.tables.escaped.mark(site)


def havoc(m: Machine, what: str, values: Sequence[Value], *, is_priced: bool = False) -> None:
    """Hands over `values`, and lets unseen code do what it likes with all that it has.

    If it `is_priced`, its price covers whatever it does with values of unknown type.
    """
    is_idle = not (values or m.tables.handed.shape() or m.tables.objects.members("library"))
    if is_idle or m.may_assume(gaps.NO_HIDDEN_EFFECTS):
        return
    keep(m, values)
    if m.options.fair:
        seeding.note_handing(m, heap.kinds_within(m, m.tables.handed.shape()))
    changed = []
    for site in _walk(m, what, is_priced=is_priced):
        m.tables.escaped.mark(site)
        if site.family == shapes.UNKNOWN and site.origin == "outside":
            changed += [other for other in _outside(m) if not _holds(other, site)]
        elif site.family.name not in ("unknown", "callable"):
            changed.append(site)
    changed += m.tables.objects.members("library")
    _change(m, changed)


def change_through(m: Machine, value: Value) -> None:
    """A value of unknown type is changed, and it may be any object from outside."""
    m.changed_unknowns += (site for kind in shape_of(value) for site in in_order(kind.sites))
    if any(site.origin == "outside" for kind in shape_of(value) for site in kind.sites):
        if not m.may_assume(gaps.NO_HIDDEN_EFFECTS):
            _change(m, _outside(m))


def _change(m: Machine, sites: Sequence[Site]) -> None:
    def is_fixed(site: Site) -> bool:
        if site.family == shapes.CELL and site.origin == "local":
            return not m.tables.rebound.has(site)
        return aliasing.is_frozen(m, site)

    heap.forget(m, [Write("*", site, False) for site in dict.fromkeys(sites) if not is_fixed(site)])


def _outside(m: Machine) -> list[Site]:
    """Every object from outside, and whatever the visible code has stored in one."""
    sites = m.tables.objects.members("outside")
    stored = shapes.join_all(
        m.tables.held.shape(site, field)
        for site in sites
        for field in _fields(m, Kind(site.family))
    )
    kinds = [kind for kind in heap.kinds_within(m, stored) if kind.family != shapes.UNKNOWN]
    return sites + [site for kind in kinds for site in in_order(kind.sites)]


def _holds(container: Site, item: Site) -> bool:
    """Whether it holds values of the item's type variable. Data is finite, so it is not one."""
    return isinstance(item.type, Variable) and _mentions(container.type, item.type)


def _mentions(type: Type | None, variable: Variable) -> bool:
    match type:
        case Builtin(_, inner) | Product(inner):
            return any(one == variable or _mentions(one, variable) for one in inner)
    return False


def _fields(m: Machine, kind: Kind) -> list[str]:
    name = kind.family.name
    if name == "instance":
        fields = declared.class_named(m, kind.family.owner).fields
        used = m.tables.attributes.members(kind.family)
        return list(dict.fromkeys([*(f".{field}" for field in fields), *used]))
    if name in CONTAINERS:
        return ["item", "value"] if name in MAPPINGS else ["item"]
    return ["value"] if name == "cell" else []


def _walk(m: Machine, what: str, *, is_priced: bool = False) -> list[Site]:
    """Every site that unseen code can reach. Gives up if it can reach something that charges."""
    found: dict[Site, None] = {}
    seen: set[Kind] = set()
    waiting = list(m.tables.handed.shape())
    while waiting:
        kind = waiting.pop()
        if kind in seen:
            continue
        seen.add(kind)
        m.spend()
        waiting += [inner for part in kind.parts for inner in part]
        if not (is_priced and kind.family == shapes.UNKNOWN):
            waiting += _check(m, what, kind)
        if isinstance(kind.family.detail, Function) and _rebinds(kind.family.detail):
            for part in shapes.kinds_in((kind,)):
                for cell in in_order(part.sites) if part.family == shapes.CELL else ():
                    m.tables.rebound.mark(cell)
        found.update(dict.fromkeys(in_order(kind.sites)))
        for field in _fields(m, kind):
            waiting += heap.held(m, kind.sites, field)
        if kind.family.name == "defaultdict":
            waiting += shapes.join_all(
                m.tables.held.shape(s, "factory") for s in in_order(kind.sites)
            )
    return list(found)


def _rebinds(function: Function) -> bool:
    inside = (term for one in walk.functions(function) for term in walk.subterms(one.body))
    return any(isinstance(term, terms.Write) for term in inside)


def _check(m: Machine, what: str, kind: Kind) -> Shape:
    """Gives the globals that the code in a handed value can change."""
    name, detail = kind.family
    if name == "enum" and isinstance(detail, tuple):
        name, detail = "instance", detail[0]
    outside = [site for site in in_order(kind.sites) if site.origin != "library"]
    culprit, reached, calls_values = None, [], False
    if isinstance(detail, Function):
        m.tables.has_handed_out_code.mark()
    if isinstance(detail, Function | Global):
        reach = m.world.reach(detail)
        reached, calls_values = reach.variables, reach.calls_values
        unpriced = is_built_in(m.options.count) and name != "instance"
        culprit = detail.name if reach.charges or unpriced else None
    elif name == "extern" and extern_charges(m.program, m.options.count, str(detail)):
        culprit = str(detail)
    elif name == "callable" and outside:
        culprit = outside[0].path
    elif name == "unknown":
        bare = [site for site in outside if _is_named(site) and isinstance(site.type, Unknown)]
        priced = [site for site in in_order(kind.sites) if _is_listed_method(m, site)]
        culprit = next((site.path for site in (*bare, *priced)), None)
        for site in outside if not m.muted else ():
            m.meet(gaps.HANDED_VALUE, site.path)
            candidates.check_iterator(m, site)
        candidates.check_members(m, kind.sites, CALLED_BY_LIBRARIES)
    elif name == "stream":
        for site in outside if not m.muted else ():
            m.meet(gaps.ITERATOR, site.path)
            candidates.check_iterator(m, site)
    touched = shapes.join_all(m.interpreter.reachable(m, variable) for variable in reached)
    if reached and calls_values:
        cells = [heap.held(m, k.sites, "value") for k in touched if k.family == shapes.CELL]
        within = heap.kinds_within(m, shapes.join_all([touched, *cells]))
        if any(
            s.origin == "outside" for k in within if k.family == shapes.UNKNOWN for s in k.sites
        ):
            culprit = culprit or getattr(detail, "name", None)
    if culprit and not m.muted:
        m.meet(gaps.HANDED_CODE, what, culprit)
    return touched


def _is_listed_method(m: Machine, site: Site) -> bool:
    """Whether it may be a bound method with a price, such as `connection.execute`."""
    _, dot, method = site.path.rpartition(".")
    return bool(dot) and method.islower() and bool(m.world.prices_of_method(method))


def _is_named(site: Site) -> bool:
    """Whether it is a parameter or a variable, and not something inside one."""
    return site.parent is None or site.parent.family == shapes.CELL


def check_properties(m: Machine, name: str) -> None:
    """Unseen code may have handed back an instance, on which `name` is a property."""
    if not m.muted and m.policy.inquires(m):
        for kind in heap.kinds_within(m, m.tables.handed.shape()):
            if kind.family.name == "instance":
                _check(m, f"reading `.{name}`", kind)
