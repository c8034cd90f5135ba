"""Sums of a weight over the items of a container.

The total length of some rows is such a sum. So are the edges that leave the vertices in a queue
or a visited set, and the nodes below the trees on a stack. A weight is tracked from the pass after
the one that first needs it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from decalf_analyzer.logic.formula import eq, ge, implies, le, lt
from decalf_analyzer.logic.functions import apply, prefix
from decalf_analyzer.logic.poly import Poly, symbol, total
from decalf_analyzer.logic.rewrite import Substitution, atoms_in
from decalf_analyzer.sizes import aliasing, heap
from decalf_analyzer.sizes.machine import Machine
from decalf_analyzer.sizes.shapes import CONTAINERS, MAPPINGS, SETS, TEXTS
from decalf_analyzer.sizes.values import Sym, Value, code_of, length_of, options

SIZED = CONTAINERS | TEXTS | {"product"}
KEYS = frozenset({"int", "str", "bytes", "product", "unknown", "instance"})
MOST_WEIGHTS = 6


class Weight(NamedTuple):
    """`formula` is in terms of `hole()`, the code of an item, and of the parameters."""

    formula: Poly
    # The families of items on which it means something.
    families: frozenset[str]

    def at(self, code: Poly) -> Poly:
        atom = hole().atom
        assert atom is not None
        return Substitution({atom: code}).poly(self.formula)

    def prefix(self, m: Machine, content: Poly, count: Poly) -> Poly:
        name = f"sum{m.tables.number(self.formula)}"
        m.out.weights[name] = self.formula
        if self.formula.newest >= 0:
            # The scope of an atom is that of its arguments.
            symbols = [atom.poly for atom in atoms_in([self.formula]) if atom.op == "symbol"]
            content = apply("against", content, *symbols)
        return prefix(name, content, count, natural=self.formula.is_natural)


def hole() -> Poly:
    return apply("hole")


def item_at(content: Poly, index: Poly) -> Poly:
    return apply("item", content, index)


def value_at(content: Poly, key: Poly) -> Poly:
    """For a key that is missing, something of length 0."""
    return apply("at", content, key)


def lengths() -> Weight:
    return Weight(length_of(hole()), SIZED)


def weight_for(formula: Poly, families: frozenset[str]) -> Weight:
    if formula == lengths().formula:
        return lengths()
    return Weight(formula, KEYS if any(a.name == "at" for a in atoms_in([formula])) else families)


def largest(m: Machine, formula: Poly, content: Poly) -> Poly:
    """The greatest weight of an item."""
    name = f"max{m.tables.number(formula)}"
    m.out.weights[name] = formula
    return apply(name, content, natural=formula.is_natural)


def track(m: Machine, weight: Weight) -> None:
    if weight.formula.newest < 0 and len(m.tables.members("weights")) < MOST_WEIGHTS:
        m.tables.note("weights", weight)


def demand(m: Machine, size: Poly) -> None:
    """Something depends on `size`. If that is the length of an item, their sum may matter."""
    for atom in size.atoms():
        for choice in m.out.joined.get(atom, ()):
            demand(m, choice)
        source = atom.args[0].atom if atom.name == "len" and atom.op == "apply" else None
        if source is not None and source.op == "apply" and source.name == "item":
            track(m, lengths())
        elif source is not None and source.op == "apply" and source.name == "at":
            track(m, Weight(length_of(value_at(source.args[0], hole())), KEYS))


def weights_on(m: Machine, container: Sym) -> list[Weight]:
    weights: list[Weight] = m.tables.members("weights")
    if not weights:
        return []
    names = {kind.family.name for kind in heap.held(m, container.sites, "item")}
    fixed = all(site.origin != "local" for site in container.sites) and not any(
        aliasing.changes(m, site, container) for site in m.tables.members("resized")
    )
    # The neighbours of a vertex are keys too, but only a worklist or a visited set needs their sum.
    plain = fixed and container.name not in MAPPINGS | SETS
    return [w for w in weights if names & w.families and not (plain and w.families == KEYS)]


def of(m: Machine, weight: Weight, iterable: Sym) -> Poly:
    if iterable.name in CONTAINERS:
        return weight.prefix(m, heap.content(m, iterable), heap.size(m, iterable))
    if iterable.name == "product":
        return total(weigh(m, weight, part) for part in iterable.parts)
    if iterable.name == "str" and weight == lengths():
        return iterable.amount
    if iterable.name == "view" and isinstance(mapping := iterable.parts[0], Sym):
        if iterable.family.detail == "keys":
            return of(m, weight, mapping)
        on_keys = Weight(weight.at(value_at(heap.content(m, mapping), hole())), KEYS)
        if iterable.family.detail == "values" and on_keys.formula.newest < 0:
            track(m, on_keys)
            return of(m, on_keys, mapping)
    return symbol("total", natural=weight.formula.is_natural)


def weigh(m: Machine, weight: Weight, value: Value) -> Poly:
    code = code_of(value)
    for condition, sym in options(value):
        if sym.name in TEXTS:
            m.assume(implies(condition, eq(length_of(code), sym.amount)))
        elif sym.name == "product":
            m.assume(implies(condition, eq(length_of(code), len(sym.parts))))
    return weight.at(code)


def of_container(m: Machine, container: Sym) -> list[Poly]:
    """Each tracked sum over a container, after stating what is always true of it."""
    sums = []
    for weight in weights_on(m, container):
        sums.append(of(m, weight, container))
        if container.name in SETS | MAPPINGS and (cap := _cap(m, weight)) is not None:
            m.assume(le(sums[-1], cap))
    return sums


def _cap(m: Machine, weight: Weight) -> Poly | None:
    """The most that distinct keys can weigh together, if the weight is a length in a mapping."""
    for atom in atoms_in([weight.formula]):
        if atom.name == "at" and weight.formula == length_of(value_at(atom.args[0], hole())):
            owner = atom.args[0].atom
            if owner is not None and owner.name == "content" and len(owner.args) == 1:
                return weight.prefix(m, owner.poly, length_of(owner.args[0]))
    return None


def settle(m: Machine, container: Sym, sum_for: Callable[[Weight], Poly], *, exact: bool) -> None:
    """States each sum over a container that was just made or changed: `sum_for`, or no more."""
    for weight in weights_on(m, container):
        if exact:
            m.assume(eq(of(m, weight, container), sum_for(weight)))
        elif weight.formula.is_natural:
            m.assume(le(of(m, weight, container), sum_for(weight)))
    if container.name in SETS | MAPPINGS:
        of_container(m, container)


def note_item(m: Machine, container: Sym, index: Poly) -> None:
    """States how the item at `index` adds to the sums."""
    weights = weights_on(m, container)
    if not weights:
        return
    content, size = heap.content(m, container), heap.size(m, container)
    for weight in weights:
        own, whole = weight.at(item_at(content, index)), of(m, weight, container)
        upto = weight.prefix(m, content, index + 1)
        step = eq(upto, weight.prefix(m, content, index) + own)
        m.assume(implies(m.decide(ge(index, 0) & lt(index, size)), step))
        if weight.formula.is_natural:
            m.assume(implies(m.decide(ge(index, -size) & lt(index, size)), le(own, whole)))


def note_lookup(m: Machine, mapping: Sym, key: Value) -> None:
    """States how the value at `key` adds to the sums, and to those over the keys 0, 1, 2..."""
    content, code = heap.content(m, mapping), code_of(key)
    for weight in weights_on(m, mapping):
        cap = _cap(m, weight)
        if cap is not None and weight.formula == length_of(value_at(content, hole())):
            m.assume(le(weight.at(code), cap))
            if isinstance(key, Sym) and key.name == "int" and code.atom and code.atom.natural:
                counting = apply("naturals")
                upto = weight.prefix(m, counting, code + 1)
                step = eq(upto, weight.prefix(m, counting, code) + weight.at(code))
                m.assume(step & le(upto, cap))
