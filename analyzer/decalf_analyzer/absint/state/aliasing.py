"""Which objects may be the same object."""

from __future__ import annotations

from functools import partial

from decalf.core.program import Class
from decalf.core.terms import Global
from decalf.core.types import Builtin, Instance, Product, Type
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import IMMUTABLE, MAPPINGS, SEQUENCES, SETS, Site
from decalf_analyzer.absint.state.values import Sym, code_of
from decalf_analyzer.absint.world import standard

_NUMBERS = frozenset({"bool", "int", "float", "complex"})
_ABSTRACT = frozenset(
    "Sequence MutableSequence Mapping MutableMapping Set MutableSet Collection Iterable Iterator"
    " Awaitable".split()
)


def has_escaped(m: Machine, site: Site) -> bool:
    """Whether code that cannot be seen may reach the objects of this site."""
    return site.origin == "library" or m.tables.escaped.has(site)


def overlap(m: Machine, left: Site, right: Site) -> bool:
    """Whether one object may belong to both sites."""
    if left is right:
        return left.origin != "past"
    if "library" in (left.origin, right.origin):
        reachable = has_escaped(m, left) and has_escaped(m, right)
    else:
        reachable = left.origin == right.origin == "outside"
    return reachable and _may_be_alike(m, left, right) and not m.policy.keeps_apart(m)


def _may_be_alike(m: Machine, left: Site, right: Site) -> bool:
    names = {left.family.name, right.family.name}
    if names == {"cell"}:
        # Closures that were made on import may share a cell. Two variables never do.
        return left.loose and right.loose
    if _may_be_view_of(m, left, right) or _may_be_view_of(m, right, left):
        return True
    if left.family != right.family:
        related = any(names <= group for group in (SEQUENCES, SETS, MAPPINGS))
        is_wide = "dict" in names or any(map(_is_abstract, (left, right)))
        vague = any(is_vague(site.type) for site in (left, right))
        if not (vague or (related and is_wide)):
            return any(_may_pass_for(m, a, b) for a, b in ((left, right), (right, left)))
    return _compatible(m, left.type, right.type, outermost=True)


def _may_pass_for(m: Machine, instance: Site, container: Site) -> bool:
    """Whether the one is of a subclass of the other's builtin type."""
    if instance.family.name != "instance" or not isinstance(container.type, Builtin):
        return False
    return _inherits(m, instance.family.owner, container.type.name)


def _inherits(m: Machine, name: Global, builtin: str) -> bool:
    definition, wanted = m.program.definition(name), standard.class_of_type(builtin)
    return bool(isinstance(definition, Class) and wanted and standard.inherits(definition, wanted))


def _is_abstract(site: Site) -> bool:
    """A deque is loose only in that it may have a `maxlen`."""
    return site.loose and site.family.name != "deque"


def _may_be_view_of(m: Machine, view: Site, mapping: Site) -> bool:
    """A view has the size of its mapping, and changes with it, so it counts as the same object."""
    if not isinstance(view.type, Builtin) or mapping.family.name not in MAPPINGS:
        return False
    held = mapping.type.arguments if isinstance(mapping.type, Builtin) else ()
    held += (Builtin("int"),) * (mapping.family.name == "Counter" and bool(held))
    shown = {"Set": (*held[:1], Product(held)), "Collection": (*held, Product(held))}
    return view.type.name in shown and (
        not held
        or any(map(partial(_compatible, m, (*view.type.arguments, None)[0]), shown[view.type.name]))
    )


def is_vague(type: Type | None) -> bool:
    return isinstance(type, Builtin) and type.name in ("Collection", "Iterable")


def _compatible(
    m: Machine, left: Type | None, right: Type | None, *, outermost: bool = False
) -> bool:
    """False only if no value has both types, apart from an empty container."""
    match left, right:
        case Builtin(a, these), Builtin(b, those):
            if not (outermost or a == b or {a, b} <= _NUMBERS or {a, b} & _ABSTRACT):
                return {a, b} <= MAPPINGS
            return all(map(partial(_compatible, m), these, those))
        case (Builtin(name), Instance(home, own)) | (Instance(home, own), Builtin(name)):
            numbers = ("int", "float") if name in _NUMBERS else ()
            return not numbers or any(_inherits(m, Global(home, own), one) for one in numbers)
        case (Builtin(name), Product()) | (Product(), Builtin(name)):
            return name not in _NUMBERS
    return True


def changes(m: Machine, site: Site, ref: Sym) -> bool:
    """Whether a write to an object of `site` may be a write to `ref`."""
    if ref.name in IMMUTABLE:
        return False
    return any(overlap(m, site, other) for other in ref.sites)


def may_alias(m: Machine, left: Sym, right: Sym) -> bool:
    a, b = code_of(left), code_of(right)
    if a == b:
        return True
    for new, other in ((a, b), (b, a)):
        # A code made of older symbols names an object that existed before the new one did.
        if new in m.allocated and (new in m.state.private or other.newest < new.newest):
            return False
    return any(overlap(m, one, other) for one in left.sites for other in right.sites)


def may_be_immutable(sym: Sym) -> bool:
    """Whether a list or a set stands in for something that may be a tuple or a frozenset."""
    mutable = ("MutableSequence", "MutableSet")
    return sym.name in ("list", "set") and any(
        site.loose and not (isinstance(site.type, Builtin) and site.type.name in mutable)
        for site in sym.sites
    )


def is_frozen(m: Machine, site: Site) -> bool:
    if site.family.name != "instance":
        return site.family.name in IMMUTABLE
    definition = m.program.definition(site.family.owner)
    assert isinstance(definition, Class)
    return definition.frozen or definition.tuple_fields is not None
