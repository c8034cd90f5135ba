"""The project's classes that a value of a vague type may belong to, and that would charge."""

from __future__ import annotations

from collections import abc
from collections.abc import Iterable, Sequence

from decalf.core import terms, walk
from decalf.core.program import Class
from decalf.core.terms import Extern, Function, Global
from decalf.core.types import Foreign, Instance, Type
from decalf_analyzer.sizes.operations import typetests
from decalf_analyzer.sizes.state.machine import Machine
from decalf_analyzer.sizes.state.shapes import Site, in_order
from decalf_analyzer.sizes.state.tables import TooComplex
from decalf_analyzer.sizes.unseen import reach

_COLLECTION = frozenset({"__len__", "__iter__", "__contains__"})


def check_unknown(m: Machine, sites: Iterable[Site], names: Sequence[str]) -> None:
    """A value whose type says nothing may be of any class in sight, and have these methods."""
    if not m.policy.inquires(m) or m.muted or all(site.origin == "library" for site in sites):
        return
    memo = m.memo("charging methods")
    for name in names:
        if name not in memo:
            memo[name] = _class_that_charges_in(m, name)
        if memo[name]:
            path = in_order(sites)[0].path
            m.give_up(f"`{path}` may be a `{memo[name]}`, whose `{name}` has a cost")


def note_held_by_a_library(m: Machine, types: Iterable[Type]) -> None:
    """For the type arguments of a library's class, as in `Queue[Job]`."""
    for type in types:
        if isinstance(type, Instance):
            m.tables.mark("a library holds instances")
        note_held_by_a_library(
            m, type.arguments if isinstance(type, Foreign) else reach.types_in(type)
        )


def check_made_by_the_project(m: Machine, sites: Iterable[Site], name: str) -> None:
    """A value of unknown type that a callback or a queue gave may be of a class in sight."""
    names = [site.type.name if isinstance(site.type, Foreign) else "." for site in sites]
    is_held = m.tables.has("a library holds instances") and any("()" in one for one in names)
    if not m.policy.inquires(m) or m.muted or not (is_held or any(one[0] == "." for one in names)):
        return
    any_class = m.tables.has("a library holds instances") or m.tables.has("may be given any class")
    if any_class or m.tables.has("may be given any exception"):
        if kind := _class_that_charges_in(m, name, only_exceptions=not any_class):
            m.give_up(f"this may be a `{kind}`, whose `{name}` has a cost")


def check_abstract(m: Machine, name: str, path: str) -> None:
    """A `Sequence` or the like may be one of the project's own, whose methods have a cost."""
    if not m.policy.inquires(m) or m.options.count in ("steps", "comparisons"):
        return
    for definition in m.program.visible_classes(m.memo("entry")["module"]):
        # A class needs no base in order to be a `Collection`.
        fits = name == "Collection" and _COLLECTION <= definition.members.keys()
        if fits or _inherits(definition, getattr(abc, name)):
            for method, member in definition.members.items():
                used = hasattr(getattr(abc, name), method) and method != "__init__"
                if used and _member_charges(m, definition, member.value):
                    kind = definition.name.name
                    raise TooComplex(f"`{path}` may be a `{kind}`, whose `{method}` has a cost")


def charging_subclasses(m: Machine, name: str) -> list[Global]:
    """The project's subclasses of a library's class that may charge. Others behave as it does."""
    if not m.policy.inquires(m) or m.options.count in ("steps", "comparisons"):
        return []
    builtin = typetests.python_class(name)
    return [
        one.name
        for one in m.program.visible_classes(m.memo("entry")["module"])
        if Extern(name) in one.mro or (builtin and _inherits(one, builtin))
        if reach.Reach(m, [one.name]).charges
    ]


def _inherits(definition: Class, builtin: type) -> bool:
    bases = (typetests.python_class(b.name) for b in definition.mro if isinstance(b, Extern))
    return any(base and issubclass(base, builtin) for base in bases)


def _class_that_charges_in(m: Machine, name: str, *, only_exceptions: bool = False) -> str | None:
    # The cost model prices comparing or hashing an item at one step, whatever its class does.
    if m.options.count in ("steps", "comparisons"):
        return None
    for definition in m.program.visible_classes(m.memo("entry")["module"]):
        if only_exceptions and not _inherits(definition, BaseException):
            continue
        if (member := definition.members.get(name)) and _member_charges(
            m, definition, member.value
        ):
            return definition.name.name
    return None


def _member_charges(m: Machine, definition: Class, member: Global) -> bool:
    if reach.Reach(m, [member]).charges:
        return True
    # It may also get to a charge through `self`.
    function = m.program.definition(member)
    if not isinstance(function, Function):
        return reach.Reach(m, [definition.name]).charges
    calls = (term for term in walk.subterms(function.body) if isinstance(term, terms.Call))
    uses = {t.detail for t in walk.subterms(function.body) if isinstance(t, terms.Op)}
    indirect = uses & set(definition.members) or any(isinstance(c.callee, terms.Var) for c in calls)
    return bool(indirect) and reach.Reach(m, [definition.name]).charges
