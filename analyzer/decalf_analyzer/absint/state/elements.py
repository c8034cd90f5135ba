"""What is true of every item in the containers of one site, such as `0 <= table[i] <= i`.

Each store is a clause for the site's predicate, and each load may assume it. Only a rich run
does this. A mapping's keys have the position 0, and its values the code of their key.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from decalf_analyzer.absint.state import aliasing, fresh, heap, layout
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.absint.state.shapes import CONTAINERS, TEXTS, Shape, Site, in_order
from decalf_analyzer.absint.state.tables import Flags, Tables
from decalf_analyzer.absint.state.values import Sym, Value, code_of, length_of
from decalf_analyzer.absint.state.weights import hole
from decalf_analyzer.logic.clauses import Predicate
from decalf_analyzer.logic.formula import TRUE, Formula, any_of, eq, ge, implies, lt
from decalf_analyzer.logic.poly import ZERO, Poly, horizon, symbol
from decalf_analyzer.logic.rewrite import Substitution


class Elements:
    def __init__(self) -> None:
        self.predicates: dict[tuple[Site, str], Predicate] = {}
        self.cuts: dict[Predicate, Cut] = {}
        # Premises, and what follows for each item, by content and field.
        self.universals: dict[tuple[Poly, str], list[tuple[Formula, Formula]]] = {}


class _Learnt:
    def __init__(self, tables: Tables) -> None:
        # Such a store leaves no clause, so nothing is known of these sites.
        self.stored_in_a_dry_run: Flags[Site] = Flags(tables)


def _predicate(m: Machine, site: Site, field: str) -> Predicate:
    memo = m.current(Elements).predicates
    if (site, field) not in memo:
        scope = horizon() if m.outermost is None else m.outermost
        shape = heap.held(m, [site], field)
        parameters = layout.Layout(m)
        parameters.add(symbol("position"), "number" if field == "item" else "code")
        numeric = any(kind.family.name == "int" for kind in shape)
        code = parameters.add(symbol("item"), "number" if numeric else "code")
        predicate = Predicate("items", tuple(parameters.parameters), scope, m.span)
        cut = Cut(predicate, "elements", tuple(parameters.roles), True, _features(shape, code))
        m.current(Elements).cuts[predicate] = cut
        memo[site, field] = predicate
    found: Predicate = memo[site, field]
    return found


@contextmanager
def for_every_item(m: Machine) -> Iterator[None]:
    """Runs the block aside. Its symbols stand for many values, so no predicate may mention them."""
    with m.setting(outermost=horizon() if m.outermost is None else m.outermost), m.aside():
        yield


def _features(shape: Shape, code: Poly) -> list[Poly]:
    found = []
    for kind in shape:
        if kind.family.name in CONTAINERS or kind.family.name in TEXTS:
            found.append(length_of(code))
        for at, part in enumerate(kind.parts if kind.family.name == "product" else ()):
            inner = fresh.part_of(code, at)
            found += [inner] if any(k.family.name == "int" for k in part) else []
            found += _features(part, inner)
    return found


def _followed(m: Machine, site: Site) -> bool:
    if not m.options.rich or site.origin != "local" or aliasing.has_escaped(m, site):
        return False
    return not m.learnt(_Learnt).stored_in_a_dry_run.has(site)


def store(m: Machine, container: Sym, field: str, position: Poly, value: Value) -> None:
    sites = [site for site in in_order(container.sites) if _followed(m, site)]
    for site in sites if m.in_a_dry_run else ():
        m.learnt(_Learnt).stored_in_a_dry_run.mark(site)
    if sites:
        _describe(m, value, code_of(value))
    for site in sites:
        m.emit(_predicate(m, site, field)(position, code_of(value)))


def _describe(m: Machine, value: Value, code: Poly) -> None:
    """Ties the functions of a code to the value's own length and parts."""
    if isinstance(value, Sym) and value.name in TEXTS:
        m.assume(eq(length_of(code), value.amount))
    elif isinstance(value, Sym) and value.name == "product":
        for at, part in enumerate(value.parts):
            m.assume(eq(fresh.part_of(code, at), code_of(part)))
            _describe(m, part, code_of(part))


def somewhere(m: Machine, container: Sym) -> Poly:
    """Any position in a container, which must not be empty."""
    position = symbol("position", natural=True)
    m.assume(ge(position, 0) & lt(position, heap.size(m, container)))
    return position


def load(m: Machine, container: Sym, field: str, position: Poly, code: Poly) -> None:
    """States what is known of an item that is really there."""
    if all(_followed(m, site) for site in container.sites):
        sites = in_order(container.sites)
        m.assume(any_of(_predicate(m, site, field)(position, code) for site in sites))


def state_of_each(m: Machine, container: Sym, premise: Formula, fact: Formula) -> None:
    """If `premise` holds, `fact` holds of each item that the container has now, as `hole()`."""
    key = (heap.content(m, container), "item")
    m.current(Elements).universals.setdefault(key, []).append((premise, fact))


def instantiate(m: Machine, content: Poly, field: str, code: Poly, some: Formula = TRUE) -> None:
    """States what a precondition or a bound has said of every item, for this one.

    What a precondition says may be impossible unless there is `some` item.
    """
    for (source, source_field), facts in m.current(Elements).universals.items():
        if (source, source_field) == (content, field):
            place = hole().atom
            assert place is not None
            for premise, fact in facts:
                when = premise if premise is TRUE else premise & m.decide(some)
                m.assume(implies(when, Substitution({place: code}).formula(fact)))


def load_if(m: Machine, present: Formula, table: Sym, key: Poly) -> None:
    """States what is known of the keys of a set or mapping, for one that may be among them."""
    if all(_followed(m, site) for site in table.sites):
        known = any_of(_predicate(m, site, "item")(ZERO, key) for site in in_order(table.sites))
        m.assume(~present | known)
