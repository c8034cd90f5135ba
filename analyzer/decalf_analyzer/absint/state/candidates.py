"""Holds each use of a value from outside against all that the value may really be.

Where the project has something that fits and has a cost, there is no proof. Where it has not, but
the type leaves room for anything, the proof says that it took the value to be plain.
"""

from __future__ import annotations

import re
from abc import ABCMeta
from collections.abc import Iterable, Sequence
from random import Random

from decalf.core.program import Class
from decalf.core.terms import Extern, Global
from decalf.core.types import Arrow, Builtin, Foreign, Instance, Type, Unknown, Variable
from decalf.primitives.unmodelled import OF_THE_LANGUAGE
from decalf_analyzer import gaps
from decalf_analyzer.absint.state import shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import Origin, Site, in_order
from decalf_analyzer.absint.state.tables import Flags, Sets, Tables
from decalf_analyzer.absint.state.values import Sym
from decalf_analyzer.absint.world import receivers, standard
from decalf_analyzer.absint.world.reach import is_built_in

ABSTRACT = frozenset(
    "Sequence MutableSequence Mapping MutableMapping Set MutableSet Collection Iterable"
    " Iterator".split()
)
# What the builtin that stands in for an abstract type does in one step.
_IN_ONE_STEP = frozenset("__getitem__ __setitem__ __len__ __next__ get append add".split())
_CALLED_BY_MIXINS = frozenset({*receivers.ITERATING, "__len__", "__contains__", "keys", "items"})
_LAST_NAME = re.compile(r"(\w+)\W*$")


class Sources:
    """What the project may have handed to the call by way of code that cannot be seen."""

    def __init__(self, tables: Tables) -> None:
        self.any_class: Flags[()] = Flags(tables)
        self.any_exception: Flags[()] = Flags(tables)
        # The classes that a library's type is said to hold, and whether it may hold anything.
        self.held: Sets[Global] = Sets(tables)
        self.any_held: Flags[()] = Flags(tables)


class Data:
    """The library classes that a model says are data, each with the attributes that are not."""

    def __init__(self) -> None:
        self.classes: dict[str, tuple[str, ...]] = {}

    def covers(self, name: str) -> bool:
        path = f"{name.replace('()', '')}."
        return any(
            path.startswith(f"{cls}.") and not any(f".{one}." in path for one in others)
            for cls, others in self.classes.items()
        )


def check_members(m: Machine, sites: Iterable[Site], names: Sequence[str]) -> None:
    """A value of unknown type is about to be used in a way that may run members of these names."""
    for site in in_order(sites) if not m.muted else ():
        among = None
        if site.origin == "library":
            among = _made_by_the_project(m, site)
            if is_from_outside(m, site.origin, site.path):
                m.meet(gaps.PLAIN_VALUE, _outermost_unknown(site).path)
        elif site.parent is not None and site.parent.family == shapes.CACHE:
            # Its keys are the arguments of earlier calls, which have the types of these.
            continue
        elif not isinstance(site.type, Variable | Arrow):
            m.meet(gaps.PLAIN_VALUE, _outermost_unknown(site).path)
        for name in names if m.policy.inquires(m) and among != () else ():
            if culprit := m.world.culprit(name, among):
                m.meet(gaps.COSTLY_CLASS, gaps.name_of(site.path), *culprit)


def list_library_value(m: Machine, site: Site, gap: gaps.GapKind = gaps.LIBRARY_VALUE) -> None:
    """What a library gives may load something when it is used, or be the project's own."""
    if isinstance(site.type, Foreign) and not (m.muted or site.path.startswith(OF_THE_LANGUAGE)):
        if not m.current(Data).covers(site.type.name):
            m.meet(gap, gaps.name_of(site.type.name.partition("()")[0]))


def is_from_outside(m: Machine, origin: Origin, path: str) -> bool:
    """Whether the caller's code gives it: as an argument, a global or the result of a callback."""
    return origin == "outside" or (
        origin == "library" and path.startswith(tuple(m.callback_results))
    )


def _outermost_unknown(site: Site) -> Site:
    while site.parent is not None and site.parent.family == shapes.UNKNOWN:
        site = site.parent
    return site


def _made_by_the_project(m: Machine, site: Site) -> tuple[Class, ...] | None:
    """The classes that a value from a library or a callback may have. None is for any."""
    name = site.type.name if isinstance(site.type, Foreign) else "."
    if name[0] != "." and "()" not in name and not site.path.rpartition(".")[2].islower():
        return ()
    if name[0] == "." and m.learnt(Sources).any_class.has():
        return None
    if name.startswith(".args") and m.learnt(Sources).any_exception.has():
        return None
    if m.learnt(Sources).any_held.has():
        return None
    hierarchy = m.world.hierarchy
    found = [one for held in m.learnt(Sources).held.members() for one in hierarchy.fitting(held)]
    if name[0] == "." and m.learnt(Sources).any_exception.has() and m.policy.inquires(m):
        found += hierarchy.below_builtin(BaseException)
    return tuple(found)


def note_held_by_a_library(
    m: Machine, type: Type, *, is_held: bool = False, is_declared: bool = True
) -> None:
    """For the type arguments of a library's class, as in `Queue[Job]`."""
    if is_held and isinstance(type, Instance):
        m.learnt(Sources).held.note(Global(type.module, type.name))
    if is_held and is_declared and isinstance(type, Unknown):
        m.learnt(Sources).any_held.mark()
    for inner in receivers.types_in(type):
        note_held_by_a_library(
            m, inner, is_held=is_held or isinstance(type, Foreign), is_declared=is_declared
        )


def note_stored_in_a_library(m: Machine, name: str) -> None:
    """An attribute of a library's object holds what the project stores under its name."""
    for store in m.world.stores(name) if m.policy.inquires(m) and not m.muted else ():
        if store.module is None and not isinstance(store.owner, Instance):
            note_held_by_a_library(m, store.value, is_held=True, is_declared=False)


def check_builtin(m: Machine, name: str, path: str) -> None:
    """A `Sequence`, a `list` or the like may be one of the project's own classes."""
    builtin, count = standard.class_of_type(name), m.options.count
    if name in ABSTRACT and count != "marks" and not is_built_in(count):
        m.meet(gaps.STAND_IN, path)
    if builtin is None or not m.policy.inquires(m):
        return
    classes = m.world.hierarchy.below_builtin(builtin)
    if name in ABSTRACT and m.world.hierarchy.has_virtual_subclasses(name):
        m.meet(gaps.UNREGISTERED, path, name)

    def may_be_used(method: str) -> bool:
        if count == "steps":
            return method in _IN_ONE_STEP or (method == "__contains__" and "Seq" not in name)
        is_implied = method == "__missing__" or (name in ABSTRACT and method in _IN_ONE_STEP)
        return method != "__init__" and (hasattr(builtin, method) or is_implied)

    culprit = m.world.costly_member(classes, may_be_used)
    if culprit and (name in ABSTRACT or count != "steps"):
        m.meet(gaps.COSTLY_CLASS, gaps.name_of(path), *culprit)
    elif culprit:
        m.meet(gaps.NO_SUBCLASS, path, culprit.owner)
    elif classes and name in ABSTRACT:
        m.meet(gaps.STAND_IN, path)


def check_class(m: Machine, base: Class, path: str) -> None:
    """Something may pass for one of the project's classes without being seen to derive from it."""
    if m.policy.inquires(m) and (culprit := m.world.impostor(base)):
        m.meet(gaps.COSTLY_CLASS, gaps.name_of(path), *culprit)
    if m.policy.inquires(m) and m.world.hierarchy.has_virtual_subclasses(base.name.name):
        m.meet(gaps.UNREGISTERED, path, base.name.name)


def list_computed_subclasses(m: Machine, base: Class, path: str) -> None:
    """A class whose base is computed may derive from this one."""
    names = m.world.hierarchy.member_names(base) - {"__init__"}
    for other in m.world.hierarchy.unrooted():
        if base.name not in other.mro and not names.isdisjoint(other.members):
            m.meet(gaps.NO_SUBCLASS, path, other.name.name)


def check_inherited(m: Machine, definition: Class, name: str) -> None:
    """A special method of a library's base, such as `Mapping.__eq__`, may call the class's own."""
    bases = [standard.python_class(one.name) for one in definition.mro if isinstance(one, Extern)]
    mixins = (one for base in bases if isinstance(base, ABCMeta) for one in base.__mro__[:-1])
    if m.muted or not (None in bases or any(vars(one).get(name) for one in mixins)):
        return
    if culprit := m.world.costly_member([definition], _CALLED_BY_MIXINS.__contains__):
        m.meet(gaps.CALLED_BY_A_BASE, name, *culprit)


def list_stores_by_name(m: Machine, definition: Class, *, on_instance: bool) -> None:
    """A member of the class is used, which a `setattr` with a computed name could replace."""
    for store in m.world.stores_by_name(definition, on_instance=on_instance):
        m.meet(gaps.STORE_BY_NAME, gaps.place_of(store.span))


def check_stand_in(m: Machine, sym: Sym) -> None:
    """The code relies on more of an abstract type than its class promises."""
    for site in in_order(sym.sites) if not m.exact else ():
        if isinstance(site.type, Builtin) and site.type.name in ABSTRACT and site.loose:
            m.meet(gaps.STAND_IN, site.path)


def check_missing_key(m: Machine, table: Sym) -> None:
    """A `dict` is about to raise `KeyError`, which some of its subclasses would not."""
    outside = [site for site in in_order(table.sites) if site.origin == "outside"]
    if outside and table.name == "dict" and not m.exact and m.world.makes_kinds_of_dict():
        m.meet(gaps.PLAIN_DICT, outside[0].path)


def check_generator(m: Machine, path: str) -> None:
    """A random generator from outside may be one of the project's own, which draws as it likes."""
    for definition in m.world.hierarchy.below_library("random.Random"):
        for method in definition.members:
            if hasattr(Random, method) and method != "__init__":
                m.meet(gaps.OWN_GENERATOR, path, definition.name.name, method)


def check_iterator(m: Machine, site: Site) -> None:
    """An iterator that is kept in a variable or a field may be one that the project made."""
    name = stored_name(m, site)
    if name and not m.muted and m.policy.inquires(m) and m.world.may_run_later(name):
        m.meet(gaps.COSTLY_ITERATOR, site.path)


def stored_name(m: Machine, site: Site) -> str | None:
    """The variable or the field that a value from outside is kept in or under, if any."""
    found = _LAST_NAME.search(site.path.replace("[key]", "[]"))
    if site.origin != "outside" or found is None:
        return None
    return None if found.start() == 0 and found[1] in m.parameters else found[1]


def costly_subclasses(m: Machine, name: str, path: str) -> list[Global]:
    """The project's subclasses of a library's class that may charge. Others behave as it does."""
    if not is_built_in(m.options.count):
        classes = m.world.hierarchy.below_library(name)
        free = [one for one in classes if not m.world.reach(one.name).charges]
        if culprit := m.world.active_member(free, (*receivers.PRINTING, *receivers.COMPARING)):
            m.meet(gaps.NO_SUBCLASS, path, culprit.owner)
        return [one.name for one in classes if one not in free]
    for one in m.world.hierarchy.below_library(name) if m.policy.inquires(m) else ():
        if one.members.keys() - {"__init__"}:
            m.meet(gaps.NO_SUBCLASS, path, one.name.name)
    return []


def list_finalizers(m: Machine) -> None:
    """Called at the end of a pass. Any object may lose its last reference, or be collected."""
    is_possible = m.policy.inquires(m) and m.world.mentions("__del__")
    classes = m.world.hierarchy.classes_with("__del__") if is_possible else ()
    if culprit := m.world.active_member(classes, ["__del__"]):
        m.meet(gaps.FINALIZER, culprit.owner)


def list_dropped_iterator(m: Machine, owner: Sym, definition: Class, name: str) -> None:
    """A field is stored to. A generator that it held is closed, which runs its `finally`."""
    is_older = any(site.origin != "local" for site in owner.sites)
    if is_older and not m.muted and m.policy.inquires(m):
        if m.world.may_hold_a_generator_that_cleans_up(definition, name):
            m.meet(gaps.DROPPED_ITERATOR, name)
