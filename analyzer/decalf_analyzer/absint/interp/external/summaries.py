"""Summaries: a call that is replaced by what has been proved of the callee alone.

Only a *pure* function has one. It assumes nothing, changes no object that it did not make, and
gives a scalar or a list of scalars. Its bounds are over its integer parameters and the lengths of
the others, and hold for all arguments of the declared types. Any other call is inlined.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from decalf.core.terms import Function
from decalf_analyzer.absint.state import containers, fresh, heap, merge, shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import Family, Kind, Shape
from decalf_analyzer.absint.state.values import Sym, Value, code_of, shape_of
from decalf_analyzer.logic.formula import le
from decalf_analyzer.logic.functions import BUILDERS, pos
from decalf_analyzer.logic.poly import ZERO, Atom, Poly, symbol
from decalf_analyzer.logic.rewrite import Substitution

_SCALARS = frozenset({"int", "float", "str", "bytes", "None"})
_SIZED = frozenset({"list", "tuple", "set", "dict", "str", "bytes"})


class Boundary(NamedTuple):
    """What passes between a pure function and its caller."""

    # For each parameter, the families that it and its items may have. None is for any.
    parameters: Sequence[frozenset[Family] | None]
    # The position of the parameter whose value or length each of these is.
    measures: Mapping[Atom, int]
    # The result is one of the scalars, or a new list of the `items`, or one of the `handed_back`.
    scalars: Shape
    items: Shape | None
    handed_back: Sequence[int]
    length: Poly | None

    def can_state(self, bound: Poly) -> bool:
        return all(
            atom in self.measures or (atom.op in BUILDERS and all(map(self.can_state, atom.args)))
            for atom in bound.atoms()
        )


class Summary(NamedTuple):
    """The kernel has checked both bounds."""

    boundary: Boundary
    cost: Poly
    length: Poly | None


def may_have_one(function: Function) -> bool:
    has_contract = bool(function.requires or function.given or function.costs)
    is_spread = any(one.kind in ("*", "**") for one in function.parameters)
    is_own = not (function.captures or function.in_prelude or function.model)
    return function.kind == "plain" and is_own and not (has_contract or is_spread)


def describe(m: Machine, arguments: Sequence[Value], result: Value) -> Boundary | None:
    """Called as the function returns. None unless it is pure."""
    if m.out.gaps or any(change.site.origin != "local" for change, _ in m.writes):
        return None
    shape = shape_of(result)
    scalars = tuple(kind for kind in shape if _is_scalar(kind))
    lists = [kind for kind in shape if kind.family.name == "list"]
    if len(scalars) + len(lists) < len(shape):
        return None
    sites = frozenset(site for kind in lists for site in kind.sites)
    given = {at: {s for k in shape_of(arg) for s in k.sites} for at, arg in enumerate(arguments)}
    held = heap.held(m, sites, "item")
    older = {site for site in sites if site.origin != "local"}
    if older.difference(*given.values()) or not all(map(_is_scalar, held)):
        return None
    measured = ((_measure(m, arg), at) for at, arg in enumerate(arguments))
    is_sized = isinstance(result, Sym) and result.name in _SIZED
    return Boundary(
        [_families(m, argument) for argument in arguments],
        {poly.atom: at for poly, at in measured if poly is not None and poly.atom is not None},
        scalars,
        held if lists else None,
        [at for at, own in given.items() if own & older],
        _measure(m, result) if is_sized else None,
    )


def _is_scalar(kind: Kind) -> bool:
    return kind.family.name in _SCALARS and not kind.sites


def _measure(m: Machine, value: Value) -> Poly | None:
    if not isinstance(value, Sym):
        return None
    if value.name in _SIZED:
        return containers.size_of(m, value)
    return code_of(value) if value.name == "int" else None


def _families(m: Machine, value: Value) -> frozenset[Family] | None:
    shape = shape_of(value)
    if any(kind.family == shapes.UNKNOWN for kind in shape):
        return None
    holders = (kind for kind in shape if kind.family.name in shapes.CONTAINERS)
    items = (one for kind in holders for one in heap.held(m, kind.sites, "item"))
    return frozenset(kind.family for kind in (*shape, *items))


def is_allowed(m: Machine) -> bool:
    """Whether a call here needs no more than a summary says."""
    # A handler could reach an argument through the exception, and a reader must see each read.
    is_watched = m.catching or bool(m.readers) or m.exact
    # Which values are items, whose comparisons count, depends on the caller.
    return m.options.upper and not (is_watched or m.options.fair or m.counts("comparisons"))


def call(m: Machine, summary: Summary, args: Sequence[Value]) -> Value | None:
    """None if the arguments are not plainly of the types for which the summary holds."""
    boundary, values = summary.boundary, {}
    for declared, arg in zip(boundary.parameters, args, strict=True):
        actual = _families(m, arg)
        if declared is not None and (actual is None or not actual <= declared):
            return None
    for atom, at in boundary.measures.items():
        if (value := _measure(m, args[at])) is None:
            return None
        values[atom] = value
    here = Substitution(values)
    m.charge(m.pos(here.poly(summary.cost)))
    ways: list[Callable[[], Value]] = [partial(args.__getitem__, at) for at in boundary.handed_back]
    if boundary.scalars:
        ways.append(partial(fresh.anything, m, boundary.scalars, "result"))
    if boundary.items is not None:
        ways.append(partial(_new_list, m, boundary.items))
    result = _any_way(m, ways)
    if summary.length is not None and isinstance(result, Sym):
        # A call that raises has no result, and its cost must still be counted.
        m.assume(le(containers.size_of(m, result), pos(here.poly(summary.length))))
    return result


def _any_way(m: Machine, ways: Sequence[Callable[[], Value]]) -> Value:
    first, *rest = ways
    return merge.perhaps(m, first, lambda: _any_way(m, rest)) if rest else first()


def _new_list(m: Machine, items: Shape) -> Sym:
    made = containers.new(m, "list", symbol("length", natural=True) if items else ZERO, "result")
    if items:
        containers.keep(m, made, "item", None, fresh.anything(m, items))
    for domain in m.domains:
        domain.on_move(m, made)
    return made
