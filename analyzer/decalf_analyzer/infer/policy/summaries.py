"""Calls a large function by what is already known of it, and does not run its body again."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from decalf.core.terms import Function, Global, Span
from decalf_analyzer.absint.interp.external import callbacks, library
from decalf_analyzer.absint.interp.operations import presence
from decalf_analyzer.absint.state import classes, containers, declared, heap, shapes, totals
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.output import Output
from decalf_analyzer.absint.state.shapes import Site
from decalf_analyzer.absint.state.tables import Tables, TooComplex
from decalf_analyzer.absint.state.values import (
    NONE,
    PARAMETER,
    Sym,
    Value,
    code_of,
    integer,
    length_of,
    options,
    shape_of,
    syms_in,
)
from decalf_analyzer.gaps import GapKind
from decalf_analyzer.infer import unknowns
from decalf_analyzer.infer.policy import assumptions, foreign, guessing
from decalf_analyzer.infer.policy.inputs import line_here
from decalf_analyzer.logic.formula import le
from decalf_analyzer.logic.functions import BUILDERS, apply
from decalf_analyzer.logic.poly import ONE, ZERO, Number, Poly, atom_at, symbol, total
from decalf_analyzer.logic.rewrite import atoms_in
from decalf_analyzer.usage.uses import uses_in

_CODE = frozenset({"closure", "bound", "partial", "generator", "coroutine", "iterator", "keywords"})
_SHORT = 60
_ATTRIBUTES = re.compile(r"\w+(\.\w+)*")


class Factor(NamedTuple):
    """An atom, in a form that outlives the table of atoms.

    A sum's last argument is its weight, and the length of a text has the `op` "text".
    """

    op: str
    name: str
    args: tuple[Terms, ...]
    natural: bool


Terms = tuple[tuple[Number, tuple[Factor, ...]], ...]


@dataclass(frozen=True)
class Summary:
    cost: Terms
    # The path of each object from outside that it changes, with the field.
    changes: tuple[tuple[str, str], ...]
    # The gap that stands for all of its own, if it has any.
    assumes: GapKind | None


class _Followed:
    def __init__(self, _: Tables) -> None:
        self.calls: dict[Hashable, bool] = {}


def frozen(poly: Poly, out: Output) -> Terms:
    def factor(index: int) -> Factor:
        atom = atom_at(index)
        args = [*atom.args, *filter(None, [out.weights.get(atom.name)])]
        op = "text" if atom.name == "len" and atom.args[0] in out.texts else atom.op
        return Factor(op, atom.name, tuple(frozen(arg, out) for arg in args), atom.natural)

    return tuple((c, tuple(map(factor, monomial))) for monomial, c in poly.terms.items())


# Gives the summary of a callee on a receiver of some class, or None to have it followed. Its last
# argument says whether there is room to follow it.
LookUp = Callable[[Function, Global | None, Span, bool], Summary | None]


def call(
    m: Machine, function: Function, inputs: Sequence[Value], look_up: LookUp, follows: int
) -> Value | None:
    """None if the body has to be run after all."""
    if m.frame.function is None or m.muted or function.in_prelude:
        return None
    if function.model and function.model.is_own:
        # Its cost may depend on a constant that it is given, such as a pattern.
        return None
    if not _suits(m, function, inputs):
        return None
    first = inputs[0] if inputs else None
    receiver = first.family.owner if isinstance(first, Sym) and first.name == "instance" else None
    try:
        summary = look_up(function, receiver, m.span, _is_followed(m, function, follows))
    except TooComplex:
        if _may_skip_its_work(m, function, inputs):
            return None
        raise
    if summary is None:
        return None
    named = {p.name: value for p, value in zip(function.parameters, inputs, strict=True)}
    return _Call(m, function, named).run(summary)


def call_unbounded(m: Machine, function: Function, inputs: Sequence[Value]) -> Value:
    """Its cost and the size of its result are unknowns of a partial order."""
    name = function.name
    m.meet(assumptions.UNBOUNDED_CALLEE, name)
    m.charge(unknowns.named(f"cost of {name}"))
    for value in inputs:
        heap.publish(m, value)
    library.may_fail(m)
    shape = callbacks.typed_result(m, function.returns, f"{name}()")
    return foreign.result(m, shape, name, (), unknowns.named(f"size at {line_here(m)}"))


def _is_followed(m: Machine, function: Function, follows: int) -> bool:
    """Settled when a call is first met, so that all passes agree."""
    is_glue = m.options.count == "steps" and assumptions.is_glue(m.out)
    return m.learnt(_Followed).calls.setdefault(m.key(function), m.spent < follows and not is_glue)


def _may_skip_its_work(m: Machine, function: Function, inputs: Sequence[Value]) -> bool:
    """As a short `__init__(self, data=None)` does, which has no bound only if it is given data."""
    uses, pairs = uses_in(m.program, function), zip(function.parameters, inputs, strict=True)
    omitted = (parameter.variable for parameter, value in pairs if value == NONE)
    return uses.size <= _SHORT and any(map(uses.may_be_none, omitted))


def _suits(m: Machine, function: Function, inputs: Sequence[Value]) -> bool:
    """Not if an argument brings code of its own, of which the summary knows nothing."""
    if function.captures or function.costs or function.kind != "plain":
        return False
    for at, (parameter, value) in enumerate(zip(function.parameters, inputs, strict=True)):
        for sym in syms_in(value):
            if sym.name in _CODE and (sym.parts or sym.name != "keywords"):
                return False
            if sym.name in ("instance", "class") and (at or not isinstance(value, Sym)):
                if uses_in(m.program, function).calls_method_of(parameter.variable):
                    return False
    return True


class _Call:
    def __init__(self, m: Machine, function: Function, arguments: dict[str, Value]) -> None:
        self._m = m
        self._function = function
        self._arguments = arguments
        # The containers on whose items the cost depends.
        self._looked_into: list[Sym] = []

    def run(self, summary: Summary) -> Value | None:
        m, name = self._m, self._function.name
        cost = self._poly(summary.cost)
        fields = [atom.name for atom in atoms_in([cost, *m.out.weights.values()])]
        if any(_is_changed_inside(m, one, fields) for one in self._looked_into):
            return None
        m.out.summarized = True
        if summary.assumes:
            m.meet(summary.assumes, name)
        m.out.kept_apart = True
        m.charge(cost)
        # Each item that it adds to anything costs it a step.
        built = foreign.size(m, self._arguments.values()) + cost - cost.offset
        for value in self._arguments.values():
            heap.publish(m, value)
        changed = [(sym, path, field) for path, field in summary.changes for sym in self._at(path)]
        for sym, path, field in changed:
            self._change(sym, f"{name}.{path}{field}", field, cost, built)
        if not all(self._is_plain(path) for path, _ in summary.changes):
            m.meet(assumptions.CALLEE_CHANGES, name)
        library.may_fail(m)
        shape = callbacks.typed_result(m, self._function.returns, f"{name}()")
        return foreign.result(m, shape, name, (), built)

    def _change(self, sym: Sym, path: str, field: str, cost: Poly, built: Poly) -> None:
        m = self._m
        if field.startswith(".") and sym.name == "instance":
            type = classes.class_of(m, sym.family).fields.get(field[1:])
            shape = (
                callbacks.typed_result(m, type, path) if type else declared.library_shape(m, path)
            )
            value = foreign.result(m, shape, self._function.name, (), built)
            presence.set_own(m, sym, field[1:], value)
        elif field.startswith("."):
            m.tables.stored_on_unknowns.mark(field[1:])
        elif sym.name in shapes.CONTAINERS - shapes.IMMUTABLE | {"unknown"}:
            if field != "content":
                before, after = heap.size(m, sym), symbol("size", natural=True)
                heap.write(m, sym, "size", integer(after))
                m.assume(le(after, before + cost))
            heap.write(m, sym, "content", integer(symbol("content")))
            for part in ("item", "value"):
                heap.hold(m, sym, part, declared.library_shape(m))

    def _is_plain(self, path: str) -> bool:
        return bool(_ATTRIBUTES.fullmatch(path)) and path.partition(".")[0] in self._arguments

    def _at(self, path: str) -> list[Sym]:
        """All that may be at a path such as `self.items`."""
        if not self._is_plain(path):
            return []
        root, *names = path.split(".")
        found = [sym for _, sym in options(self._arguments[root])]
        for name in names:
            found = [one for owner in found for one in self._attribute(owner, name)]
        return [self._steady(sym) for sym in found]

    def _steady(self, sym: Sym) -> Sym:
        unknown = sym.family == shapes.UNKNOWN
        return sym._replace(code=guessing.named(self._m, code_of(sym))) if unknown else sym

    def _attribute(self, owner: Sym, name: str) -> list[Sym]:
        m = self._m
        if owner.name == "instance" and heap.held(m, owner.sites, f".{name}"):
            return [sym for _, sym in options(heap.read(m, owner, f".{name}"))]
        if owner.family == shapes.UNKNOWN:
            return [sym for _, sym in options(library.attribute(m, owner, name))]
        return []

    def _poly(self, terms: Terms) -> Poly:
        found = ZERO
        for coefficient, factors in terms:
            term = ONE * coefficient
            for factor in factors:
                term *= self._factor(factor)
            found += term
        return found

    def _factor(self, factor: Factor) -> Poly:
        m = self._m
        if (path := _path(factor)) is not None:
            numbers = [sym for sym in self._at(path) if sym.name in ("int", "unknown")]
            if any(sym.name in shapes.REALS for sym in self._at(path)):
                return symbol("number")
            return code_of(numbers[0]) if numbers else ZERO
        if factor.name in ("len", "content") and (path := _path(_only(factor.args[0]))):
            sized = [s for s in self._at(path) if s.name in shapes.INDEXED or s.sites]
            if factor.name == "len":
                for sym in sized:
                    self._note(sym, factor)
                return total(map(self._size, sized))
            self._looked_into += sized
            return heap.content(m, sized[0]) if sized and sized[0].sites else symbol("content")
        args = list(map(self._poly, factor.args))
        if factor.op == "prefix":
            weight = totals.weight_for(args[2], totals.SIZED)
            totals.track(m, weight)
            return totals.up_to(m, weight, args[0], args[1])
        if factor.op == "text":
            m.out.texts.add(args[0])
        if factor.op in ("apply", "text"):
            return apply(factor.name, *args, natural=factor.natural)
        return BUILDERS[factor.op](*args)

    def _note(self, sym: Sym, length: Factor) -> None:
        """A value of unknown type is what the callee took it for."""
        if sym.name == "unknown" and length.op == "text":
            self._m.out.texts.add(code_of(sym))
        elif sym.name == "unknown":
            self._m.out.rows.setdefault(code_of(sym), sym.sites)

    def _size(self, sym: Sym) -> Poly:
        if sym.name in shapes.INDEXED | {"stream", "unknown"}:
            return containers.size_of(self._m, sym)
        return length_of(code_of(sym))


def _is_changed_inside(m: Machine, container: Sym, names: Sequence[str]) -> bool:
    """A summary measures items as they were when they came, which they may no longer be."""
    changed: list[Site] = m.tables.resized.members()
    for name in names:
        changed += m.tables.writers.members(name) if name.startswith(".") else ()
    inside = list(heap.kinds_within(m, shape_of(container)))[1:]
    held = {site for kind in inside for site in kind.sites}
    return any(site in held or _is_below(site, held | container.sites) for site in changed)


def _is_below(site: Site, others: set[Site]) -> bool:
    return site.parent is not None and (site.parent in others or _is_below(site.parent, others))


def _only(terms: Terms) -> Factor | None:
    return terms[0][1][0] if len(terms) == 1 and len(terms[0][1]) == 1 else None


def _path(factor: Factor | None) -> str | None:
    if factor is None or factor.name.startswith(PARAMETER):
        return factor and factor.name.removeprefix(PARAMETER)
    owner = _path(_only(factor.args[0])) if factor.name.startswith(".") else None
    return owner and owner + factor.name
