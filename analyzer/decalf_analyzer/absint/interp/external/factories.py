"""What a `defaultdict` makes for a key that it lacks."""

from __future__ import annotations

from decalf_analyzer import gaps
from decalf_analyzer.absint.state import candidates, fresh, heap, merge, shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import Site, in_order
from decalf_analyzer.absint.state.values import Sym, Value, pack

# Stands for the factory of a table that the call did not make. Its part is that table.
_UNSEEN = "unseen factory"


def factory_of(m: Machine, table: Sym) -> Value:
    local = frozenset(site for site in table.sites if site.origin == "local")
    unseen = pack(_UNSEEN, None, table._replace(sites=table.sites - local))

    def own() -> Value:
        if not heap.held(m, local, "factory"):
            m.give_up("the factory of this `defaultdict` is not known")
        return heap.read(m, table._replace(sites=local), "factory")

    if local == table.sites:
        return own()
    return merge.perhaps(m, own, lambda: unseen) if local else unseen


def make_value(m: Machine, table: Sym) -> Value:
    def make(factory: Sym) -> Value:
        if factory.family == shapes.NONE:
            m.throw(KeyError)
        if factory.name == _UNSEEN and isinstance(source := factory.parts[0], Sym):
            return _made_unseen(m, source)
        with m.outside_the_users_code():
            return m.interpreter.call(m, factory)

    return merge.dispatch(m, factory_of(m, table), make)


def _made_unseen(m: Machine, table: Sym) -> Value:
    check_unseen(m, table)
    m.may_throw(KeyError)
    return fresh.anything(m, heap.held(m, table.sites, "value"))


def check_unseen(m: Machine, table: Sym) -> None:
    for site in in_order(table.sites) if not m.muted else ():
        if m.policy.inquires(m) and _may_charge(m, site):
            m.meet(gaps.COSTLY_FACTORY, site.path)
        m.meet(gaps.FACTORY, site.path)


def _may_charge(m: Machine, site: Site) -> bool:
    """Whether the code that makes a global or an attribute may give it such a factory."""
    name, holder = candidates.stored_name(m, site), site.parent
    owner = holder.family.owner if holder and holder.family.name == "instance" else None
    return name is not None and m.world.has_costly_factory(name, owner)
