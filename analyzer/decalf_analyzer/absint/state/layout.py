"""Turns values into the arguments of a predicate, and its parameters back into values.

`Layout.make` and `flatten` walk a shape in the same order, and must be changed together.
"""

from __future__ import annotations

from collections.abc import Sequence

from decalf_analyzer.absint.state import aliasing, fresh, ghosts, heap, shapes, totals
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.output import Role
from decalf_analyzer.absint.state.shapes import CONTAINERS, REACH, REALS, TEXTS, Kind, Shape
from decalf_analyzer.absint.state.values import Sym, Value, code_of, integer, option, options
from decalf_analyzer.logic.formula import eq, implies
from decalf_analyzer.logic.functions import choose
from decalf_analyzer.logic.poly import ZERO, Atom, Poly, lift, symbol

MOST_FIELDS = 8


class Layout:
    """The parameters of one predicate, as they are made."""

    def __init__(self, m: Machine) -> None:
        self._m = m
        self.parameters: list[Atom] = []
        self.roles: list[Role] = []
        self.features: list[Poly] = []

    @property
    def polys(self) -> list[Poly]:
        return [atom.poly for atom in self.parameters]

    def add(self, poly: Poly, role: Role) -> Poly:
        assert poly.atom is not None
        self.parameters.append(poly.atom)
        self.roles.append(role)
        return poly

    def make(self, shape: Shape, name: str, reach: int = REACH) -> Value:
        m = self._m
        code = tag = ZERO
        if _needs_code(shape):
            numeric = any(kind.family == shapes.INT for kind in shape)
            code = self.add(symbol(name), "number" if numeric else "code")
        if len(shape) > 1:
            by_code = _tagged_by_code(shape)
            tag = fresh.family_of(shape, code) if by_code else self.add(symbol("type"), "code")
        syms = []
        for kind in shape:
            amount = ZERO
            if kind.family.name in TEXTS:
                amount = self.add(symbol(f"len({name})", natural=True), "size")
            elif kind.family.name in REALS:
                amount = self.add(symbol(name, real=True), "code")
            parts = [self.make(part, f"{name}[{at}]", reach) for at, part in enumerate(kind.parts)]
            sym = fresh.assemble(kind, code, amount, parts)
            # The float may have been rounded on the way here.
            syms.append(sym._replace(ideal=None, code=sym.code if fresh.has_code(kind) else None))
        value = _with_own_codes(fresh.unite(m, shape, code, lambda: tag, syms))
        for kinds, field in tracked(m, shape, reach):
            ref = next(sym for sym in syms if sym.family == kinds[0].family)
            self.make_field(ref._replace(sites=_sites(kinds)), field, name, reach - 1)
        if containers := [sym for sym in syms if sym.name in CONTAINERS]:
            self.features += totals.of_container(m, containers[0])
        self.features += [one for domain in m.domains for one in domain.quantities(m, value)]
        return value

    def make_field(self, ref: Sym, field: str, name: str, reach: int = REACH) -> None:
        if field == "size":
            value: Value = integer(self.add(symbol(f"len({name})", natural=True), "size"))
        elif field in heap.NUMERIC_FIELDS:
            role: Role = "code" if field == "content" else "number"
            value = integer(self.add(symbol(name if field == "content" else field), role))
        else:
            label = name if field == "value" else name + field
            value = self.make(heap.held(self._m, ref.sites, field), label, reach)
        heap.remember(self._m, ref, field, value)

    def make_fields(self, fields: Sequence[tuple[Sym, str]]) -> None:
        m = self._m
        for ref, field in fields:
            self.make_field(ref, field, name_of(m, ref))
        for at, (ref, field) in enumerate(fields):
            if field == "content":
                self.features += totals.of_container(m, ref)
            if (counter := ghosts.name_of(m, ref)) is not None:
                for domain in m.domains:
                    domain.on_counter(m, counter)
            for other, other_field in fields[:at]:
                if field == other_field == "size" and aliasing.may_alias(m, ref, other):
                    same = eq(code_of(ref), code_of(other))
                    m.assume(implies(same, eq(heap.size(m, ref), heap.size(m, other))))


def name_of(m: Machine, ref: Sym) -> str:
    """What the user calls an object, for explanations."""
    path = next((site.path for site in shapes.in_order(ref.sites) if site.path), ref.name)
    return str(m.names.get(ref.code, path))


def flatten(m: Machine, shape: Shape, value: Value | None, reach: int = REACH) -> list[Poly]:
    """The arguments for a value in the present state. An option that it lacks gives zeros."""
    found: list[Poly] = []
    by_code = _tagged_by_code(shape)
    if _needs_code(shape):
        if value is None:
            found.append(symbol("absent") if by_code and len(shape) > 1 else ZERO)
        else:
            found.append(code_of(value) if by_code else _own_code(value))
    if len(shape) > 1 and not by_code:
        # `make` takes the tag to be one of the shape's, even for a part that is not there.
        tag = lift(m.tables.tag(shape[0].family))
        bound = [one for one in (options(value) if value else ()) if one[1].name != "unbound"]
        for at, (condition, sym) in enumerate(bound):
            number = lift(m.tables.tag(sym.family))
            tag = choose(condition, number, tag) if at else number
        if any(kind.family == shapes.UNBOUND for kind in shape):
            for condition, sym in options(value) if value else ():
                if sym.family == shapes.UNBOUND:
                    tag = choose(condition, lift(m.tables.tag(sym.family)), tag)
        found.append(tag)
    for kind in shape:
        mine = option(value, kind.family)
        if kind.family.name in TEXTS or kind.family.name in REALS:
            found.append(mine.amount if mine else ZERO)
        for at, part in enumerate(kind.parts):
            found += flatten(m, part, mine.parts[at] if mine else None, reach)
    for kinds, field in tracked(m, shape, reach):
        present = [one for kind in kinds if (one := option(value, kind.family))]
        inner = heap.held(m, _sites(kinds), field)
        held = None
        if present and heap.held(m, present[0].sites, field):
            sites = frozenset().union(*(sym.sites for sym in present))
            held = heap.read(m, present[0]._replace(sites=sites), field)
        found += flatten(m, inner, held, reach - 1)
    return found


def flatten_fields(m: Machine, fields: Sequence[tuple[Sym, str]]) -> list[Poly]:
    return [
        poly
        for ref, field in fields
        for poly in flatten(m, heap.held(m, ref.sites, field), heap.read(m, ref, field))
    ]


def _with_own_codes(value: Value) -> Value:
    """The parameter holds 0 for an option with no code, which would make all of them one key."""
    if isinstance(value, Sym):
        return value
    code = value.code
    for condition, sym in value.options:
        if sym.code is None and sym.family != shapes.NONE:
            code = choose(condition, code_of(sym), code)
    return value._replace(code=code)


def _own_code(value: Value) -> Poly:
    """The code of whichever option has one. None gives 0, which spoils fewer invariants."""
    code = ZERO
    for condition, sym in options(value):
        if sym.code is not None and sym.name != "product":
            code = choose(condition, sym.code, code)
    return code


def _needs_code(shape: Shape) -> bool:
    return any(map(fresh.has_code, shape))


def _tagged_by_code(shape: Shape) -> bool:
    """A measure is a function of the code, so a node's type has to be one too."""
    names = {kind.family.name for kind in shape}
    return "instance" in names and names <= {"instance", "None"}


def _sites(kinds: Sequence[Kind]) -> frozenset[shapes.Site]:
    return frozenset().union(*(kind.sites for kind in kinds))


def tracked(m: Machine, shape: Shape, reach: int) -> list[tuple[list[Kind], str]]:
    """The fields that travel with a value of this shape, each with the kinds that have it."""
    found: list[tuple[list[Kind], str]] = []
    if containers := [kind for kind in shape if kind.family.name in CONTAINERS]:
        found += [(containers, "size"), (containers, "content")]
    found += [([kind], "position") for kind in shape if kind.family == shapes.CURSOR]
    objects = [kind for kind in shape if kind.family.name in ("instance", "cell")]
    if reach > 0 and len(objects) == 1:
        fields = ["value"]
        if objects[0].family.name == "instance":
            fields = m.tables.attributes.members(objects[0].family)[:MOST_FIELDS]
        for field in fields:
            inner = heap.held(m, objects[0].sites, field)
            if inner and (field == "value" or all(k.family.name != "instance" for k in inner)):
                found.append((objects, field))
    return found


def touch(m: Machine, value: Value, reach: int = REACH) -> None:
    """Reads the tracked fields of a value, so that a loop or a call that changes one keeps it."""
    # What is true of a field in one class need not be true of its namesake in another.
    mixed = sum(sym.name == "instance" for _, sym in options(value)) > 1
    for _, sym in options(value):
        for part in sym.parts:
            touch(m, part, reach)
        if sym.sites and not heap.is_past(sym) and not (mixed and sym.name == "instance"):
            kind = Kind(sym.family, sym.sites)
            if sym.name in shapes.MAPPINGS:
                totals.of_container(m, sym)
            for _, field in tracked(m, (kind,), reach):
                inner = heap.read(m, sym, field)
                if field not in heap.NUMERIC_FIELDS:
                    touch(m, inner, reach - 1)
