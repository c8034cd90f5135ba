"""Whether an instance has an attribute of its own, where its class or a handler has another answer.

The field `?name` says so. It is only kept for the names about which the code has asked, and only
for as long as `__init__` has not settled the matter.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from decalf_analyzer.absint.state import heap
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import Family
from decalf_analyzer.absint.state.tables import Flags, Sets, Tables
from decalf_analyzer.absint.state.values import Sym, Value, boolean, code_of
from decalf_analyzer.logic.formula import TRUE, Formula, ge
from decalf_analyzer.logic.poly import Poly


class _Constructing:
    def __init__(self) -> None:
        self.instances: dict[Poly, None] = {}


class Presence:
    def __init__(self, tables: Tables) -> None:
        self.asked_about: Sets[Family, str] = Sets(tables)
        self.may_lack: Flags[Family, str] = Flags(tables)
        self.changed_later: Flags[Family] = Flags(tables)
        self.is_caught: Flags[()] = Flags(tables)


def is_set(m: Machine, instance: Sym, name: str) -> Formula:
    m.learnt(Presence).asked_about.note(instance.family, name)
    if (f"?{name}", code_of(instance)) not in m.state.known:
        local = all(site.origin == "local" for site in instance.sites)
        if local and not m.learnt(Presence).may_lack.has(instance.family, name):
            return TRUE
    flag = heap.read(m, instance, f"?{name}")
    test = flag.test if isinstance(flag, Sym) else None
    return m.decide(ge(code_of(flag), 1) if test is None else test)


def is_followed_and_set(m: Machine, instance: Sym, name: str) -> Formula:
    """As `is_set`, for a cache: a loop that fills it then knows afterwards that it has."""
    m.tables.attributes.note(instance.family, f"?{name}")
    return is_set(m, instance, name)


def read_own(m: Machine, instance: Sym, name: str) -> Value:
    m.tables.attributes.note(instance.family, f".{name}", by_a_store=True)
    return heap.read(m, instance, f".{name}")


def set_own(m: Machine, instance: Sym, name: str, value: Value) -> None:
    m.tables.attributes.note(instance.family, f".{name}", by_a_store=True)
    heap.write(m, instance, f".{name}", value)
    if code_of(instance) not in m.current(_Constructing).instances:
        m.learnt(Presence).changed_later.mark(instance.family)
    if name in m.learnt(Presence).asked_about.members(instance.family):
        if is_set(m, instance, name) is not TRUE:
            heap.write(m, instance, f"?{name}", boolean(True))


@contextmanager
def constructing(m: Machine, instance: Sym) -> Iterator[None]:
    names = m.learnt(Presence).asked_about.members(instance.family)
    for name in names:
        heap.write(m, instance, f"?{name}", boolean(False))
    m.current(_Constructing).instances[code_of(instance)] = None
    yield
    del m.current(_Constructing).instances[code_of(instance)]
    for name in names:
        key = f"?{name}", code_of(instance)
        if key in m.state.known and is_set(m, instance, name) is TRUE:
            del m.state.known[key]
        else:
            m.learnt(Presence).may_lack.mark(instance.family, name)


def watch_for_missing(m: Machine) -> None:
    """Some code catches `AttributeError`."""
    m.learnt(Presence).is_caught.mark()


def is_watched(m: Machine) -> bool:
    return bool(m.catching) and m.learnt(Presence).is_caught.has()


def require(m: Machine, instance: Sym, name: str) -> None:
    if is_watched(m):
        m.require(is_set(m, instance, name), AttributeError)
