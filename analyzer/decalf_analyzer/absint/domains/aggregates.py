"""`sum`, `max` and `all` over a container, in a statement.

The body of the generator expression runs once, on an item that stands for any. What it gives
becomes a weight to sum, or a fact about every item.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from decalf.core import terms, walk
from decalf_analyzer.absint.interp.control import iteration
from decalf_analyzer.absint.interp.operations import operators
from decalf_analyzer.absint.seams.domain import Body, HeapIndependentDomain
from decalf_analyzer.absint.state import containers, distinct, elements, fresh, heap, totals
from decalf_analyzer.absint.state.machine import Dead, Frame, Machine
from decalf_analyzer.absint.state.path import Path
from decalf_analyzer.absint.state.shapes import CONTAINERS, SETS
from decalf_analyzer.absint.state.values import (
    Sym,
    Value,
    boolean,
    code_of,
    fraction,
    integer,
    pack,
    product,
    shape_of,
)
from decalf_analyzer.absint.state.weights import hole
from decalf_analyzer.logic.formula import TRUE, Formula, all_of, any_of, ge, implies, le, lt, relate
from decalf_analyzer.logic.functions import choose, pos
from decalf_analyzer.logic.poly import ZERO, Atom, Poly, horizon, symbol, total
from decalf_analyzer.logic.rewrite import Substitution, atoms_in
from decalf_analyzer.logic.summation import sum_below

_NAMES = {f"builtins.{name}": name for name in ("sum", "max", "all", "set", "frozenset")}


@dataclass
class _Probe:
    """One run on the generic item."""

    before: Path
    # The variables of the outermost frame. A measure's definition runs under another.
    root: dict[str, Value]
    how: str = "set"
    source: Sym | None = None
    item: Poly = ZERO
    start: Path | None = None
    failed: bool = False
    # Each value that is given, and when.
    given: list[tuple[Formula, Value]] = field(default_factory=list)

    # For a set comprehension, each table with the key that was to be added to it.
    added: list[tuple[Sym, Value]] | None = None


class _Probes:
    def __init__(self) -> None:
        self.open: list[_Probe] = []


def _root(m: Machine) -> dict[str, Value]:
    return list(_frames(m.frame))[-1].variables


@contextmanager
def _probing(m: Machine, how: str) -> Iterator[_Probe]:
    probes = m.current(_Probes).open
    probes.append(_Probe(m.state.path, _root(m), how))
    try:
        yield probes[-1]
    finally:
        probes.pop()


def _waiting(m: Machine) -> _Probe | None:
    probes = m.current(_Probes).open
    return probes[-1] if probes and probes[-1].root is _root(m) else None


def take_over(m: Machine, source: Sym, body: Body) -> bool:
    """Called in place of a loop. Runs the body once if an aggregate is waiting for that."""
    if (probe := _waiting(m)) is None:
        return m.exact and _is_set_comprehension(m.term) and _comprehend(m, source, body)
    backing = containers.part(source, 0) if source.name == "view" else source
    if probe.how == "sum" and probe.start is not None and backing.name in CONTAINERS:
        return _sum_within(m, probe, source, body)
    if probe.source is not None or backing.name not in CONTAINERS | {"range"}:
        probe.failed = True
        raise Dead
    # Each item has to be met, and met in the same state.
    probe.failed |= m.state.path.decisions(probe.before) is not TRUE
    exits = [arrivals for frame in _frames(m.frame) for arrivals in frame.labels.values()]
    left, time, scope = sum(map(len, exits)), m.clock, horizon()
    probe.source, probe.item = source, symbol("item", natural=source.name == "range")
    with m.aside():
        m.take(ge(containers.size_of(m, source), 1))
        if source.name == "range":
            m.take(lt(probe.item, containers.size_of(m, source)))
            item = containers.item(m, source, probe.item)
        else:
            item = fresh.decode(m, heap.held(m, backing.sites, "item"), probe.item)
            m.assume(ge(totals.has(heap.content(m, backing), probe.item), 1))
            if source.name == "view" and source.family.detail != "keys":
                held = containers.value(m, backing, item)
                item = held if source.family.detail == "values" else product(item, held)
        probe.start = m.state.path
        body(item, ())
        probe.failed |= bool(heap.changes_since(m, time, scope))
    probe.failed |= sum(map(len, exits)) != left
    probe.start = None
    return True


def _sum_within(m: Machine, outer: _Probe, source: Sym, body: Body) -> bool:
    """A second `for` clause gives its own sum."""
    assert outer.start is not None
    scope = horizon()
    with _probing(m, "sum") as inner:
        take_over(m, source, body)
    found = None if inner.failed else _Generic(m, inner, scope).number("sum", None)
    outer.failed |= found is None
    outer.given.append((m.state.path.decisions(outer.start), found or integer(0)))
    return True


def _frames(frame: Frame | None) -> Iterator[Frame]:
    while frame is not None:
        yield frame
        frame = frame.caller


def _is_set_comprehension(term: object) -> bool:
    """Whether a loop calls one `add`, and has no other way to change anything or to leave."""
    inside = list(walk.subterms(term.body)) if isinstance(term, terms.Each) else []
    simple = terms.Bind | terms.Op | terms.Call | terms.Ret
    adds = [one for one in inside if isinstance(one, terms.Op) and one.detail == "add"]
    return len(adds) == 1 and all(isinstance(one, simple) for one in inside)


def _comprehend(m: Machine, source: Sym, body: Body) -> bool:
    """Fills a set with what the body adds to it for each item. False if that is not evident."""
    scope, added = horizon(), list[tuple[Sym, Value]]()
    with _probing(m, "set") as probe, m.dry_run() as (out, control):
        probe.added = added
        take_over(m, source, body)
    if probe.failed or probe.source is None or out.obstacles or out.cuts or len(added) != 1:
        return False
    ((table, key),) = added
    if control.stops or table.name != "set" or not containers.is_empty(m, table):
        return False
    probe.given.append((TRUE, key))
    return _Generic(m, probe, scope).fill(table) is not None


def takes_addition(m: Machine, table: Sym, key: Value) -> bool:
    """Whether a set comprehension is waiting for this key, which is then not added."""
    probe = _waiting(m)
    if probe is not None and (added := probe.added) is not None:
        probe.failed |= probe.start is None or m.state.path.decisions(probe.start) is not TRUE
        added.append((table, key))
        return True
    return False


def evaluate(
    m: Machine, name: str, args: Sequence[Value], keywords: Mapping[str, Value]
) -> Value | None:
    """None if the call has to be run as ordinary code."""
    how = _NAMES.get(name)
    if how is None or len(args) != 1 or set(keywords) - ({"default"} if how == "max" else set()):
        return None
    scope = horizon()

    def note(value: Value) -> None:
        probe = m.current(_Probes).open[-1]
        if how == "all":
            value = boolean(operators.test(m, value))
        probe.failed |= probe.start is None or not isinstance(value, Sym)
        if probe.start is not None:
            probe.given.append((m.state.path.decisions(probe.start), value))

    with _probing(m, how) as probe, m.dry_run() as (out, control):
        iteration.consume(m, args[0], note)
    if probe.failed or probe.source is None or out.obstacles or out.cuts:
        return None
    m.control.stops += control.stops
    m.out.weights.update(out.weights)
    generic = _Generic(m, probe, scope)
    if how in SETS:
        return generic.fill(containers.new(m, how, ZERO))
    return generic.all() if how == "all" else generic.number(how, keywords.get("default"))


class _Generic:
    def __init__(self, m: Machine, probe: _Probe, scope: int) -> None:
        assert probe.source is not None and probe.item.atom is not None
        self.m = m
        self.source = probe.source
        self.backing = (
            containers.part(self.source, 0) if self.source.name == "view" else self.source
        )
        self.item: Atom = probe.item.atom
        self.given = [(when, value) for when, value in probe.given if isinstance(value, Sym)]
        self.scope = scope
        self.as_hole = Substitution({self.item: hole()})

    def _is_pure(self, formula: Formula) -> bool:
        return formula.newest < self.scope

    def _state_of_each(self, premise: Formula, fact: Formula) -> None:
        """A limit on the weight of each item is one on their sum as well."""
        m, place = self.m, hole().atom
        elements.state_of_each(m, self.backing, premise, fact)
        for weight in totals.weights_on(m, self.backing):
            own = weight.formula.atom
            for part in fact.conjuncts:
                share = part.poly.coefficient(own) if own else 0
                rest = part.poly - weight.formula * share
                if share and part.op in (">=", "==") and place not in atoms_in([rest]):
                    whole = share * totals.of(m, weight, self.backing)
                    summed = whole + rest * containers.size_of(m, self.backing)
                    m.assume(implies(premise, relate(summed, ">=" if part.op == ">=" else "==")))

    def all(self) -> Value | None:
        each = all_of(implies(when, value.test or TRUE) for when, value in self.given)
        fact = self.as_hole.formula(each)
        if self.source.name == "range" or not self._is_pure(fact):
            return None
        holds = ge(symbol("all"), 1)
        self.m.assume(implies(le(containers.size_of(self.m, self.source), 0), holds))
        self._state_of_each(holds, fact)
        return boolean(holds)

    def fill(self, table: Sym) -> Sym | None:
        """Puts what is given into an empty set."""
        m = self.m
        if [when for when, _ in self.given] != [TRUE] or self.source.name == "range":
            return None
        value = self.given[0][1]
        size = distinct.count(m, self.backing, self.as_hole.poly(code_of(value)), shape_of(value))
        if size is None:
            return None
        containers.resize(m, table, size)
        if self.as_hole.poly(code_of(value)) == hole():
            for domain in m.domains:
                domain.on_gather(m, table, self.source)
        with m.aside():
            containers.keep(m, table, "item", None, fresh.anything(m, shape_of(value)))
        return table

    def number(self, how: str, default: Value | None) -> Value | None:
        if any(value.name not in ("int", "Fraction") for _, value in self.given):
            return None
        term = total(choose(when, value.number, ZERO) for when, value in self.given)
        make = integer if all(value.name == "int" for _, value in self.given) else fraction
        if self.source.name == "range":
            pure = all(
                a.op != "symbol" or a.index < self.scope or a is self.item for a in atoms_in([term])
            )
            count = containers.size_of(self.m, self.source)
            summed = sum_below(term, self.item, count) if pure and how == "sum" else None
            return None if summed is None else make(summed)
        if self.as_hole.poly(term).newest >= self.scope:
            return None
        found = self._sum(term) if how == "sum" else self._max(term, default)
        return None if found is None else make(found)

    def _sum(self, term: Poly) -> Poly | None:
        m, result = self.m, ZERO
        for monomial, coefficient in term.terms.items():
            inner, outer = ZERO + 1, ZERO + coefficient
            for atom in Poly({monomial: 1}).atoms():
                if self.item in atoms_in([atom.poly]):
                    inner *= self.as_hole.atom(atom)
                else:
                    outer *= atom.poly
            if inner.constant is not None:
                result += outer * containers.size_of(m, self.backing)
                continue
            summed, inner = self._over_nodes(inner) or (self.backing, inner)
            families = frozenset(k.family.name for k in containers.item_shape(m, summed))
            if inner.newest >= 0 or not inner.is_integer:
                return None
            for sign, part in (
                [(1, inner)] if inner.is_natural else [(1, pos(inner)), (-1, pos(-inner))]
            ):
                weight = totals.weight_for(part, families)
                totals.track(m, weight)
                result += sign * outer * totals.of(m, weight, summed)
        return result

    def _over_nodes(self, weight: Poly) -> tuple[Sym, Poly] | None:
        """A weight on the keys of a mapping of nodes as one on its values, if it is."""
        m, values = self.m, pack("view", "values", self.backing)
        if self.source.name != "view":
            return None
        at = totals.value_at(heap.content(m, self.backing), hole()).atom
        assert at is not None
        nodes = {kind.family.name for kind in containers.item_shape(m, values)} == totals.NODES
        if not nodes or hole().atom in atoms_in([Substitution({at: ZERO}).poly(weight)]):
            return None
        return values, Substitution({at: hole()}).poly(weight)

    def _max(self, term: Poly, default: Value | None) -> Poly | None:
        m, each = self.m, self.as_hole.poly(term)
        if any_of(when for when, _ in self.given) is not TRUE or not each.is_integer:
            return None
        if each.newest >= 0 or not (
            default is None or isinstance(default, Sym) and default.name == "int"
        ):
            return None
        empty = le(containers.size_of(m, self.backing), 0)
        most = totals.largest(m, each, heap.content(m, self.backing))
        self._state_of_each(TRUE, le(each, most) & le(pos(each), pos(most)))
        if default is None:
            m.require(~empty, ValueError)
            return most
        return m.choose(empty, code_of(default), most)


class Aggregates(HeapIndependentDomain):
    """It only runs in statements, which change nothing."""

    def run_loop(self, m: Machine, source: Sym, body: Body) -> bool:
        return take_over(m, source, body)

    def add_key(self, m: Machine, table: Sym, key: Value) -> bool:
        return takes_addition(m, table, key)

    def call_builtin(
        self, m: Machine, name: str, args: Sequence[Value], keywords: Mapping[str, Value]
    ) -> Value | None:
        return evaluate(m, name, args, keywords) if m.exact else None
