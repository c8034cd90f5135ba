"""The user's own measures of recursive data, such as `size(tree)`.

A measure is an unknown function of a node's code, with the value that it had on entry. Its
definition is unfolded once at each node that the code meets, on the heap as it was then.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from decalf.core import terms, walk
from decalf.core.terms import Function
from decalf_analyzer.absint.domains.measuring.unfolding import Chain, Measure, Measures, Unfolding
from decalf_analyzer.absint.interp.control import calls, statements
from decalf_analyzer.absint.state import aliasing, declared, fresh, merge, shapes, totals
from decalf_analyzer.absint.state.machine import Control, Frame, Machine
from decalf_analyzer.absint.state.output import Obstacle
from decalf_analyzer.absint.state.path import Path
from decalf_analyzer.absint.state.shapes import Shape, in_order
from decalf_analyzer.absint.state.values import (
    NONE,
    Sym,
    Value,
    code_of,
    integer,
    options,
    shape_of,
)
from decalf_analyzer.absint.state.weights import Weight, hole
from decalf_analyzer.logic.formula import eq
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import Poly
from decalf_analyzer.logic.rewrite import atoms_in

_WALKING = frozenset({"getattr", "is", "not", "truth", "bound", "add", "iadd"})


def is_measure(m: Machine, function: Function) -> bool:
    return m.learnt(Measures).is_measure.has(function)


def of(m: Machine, measure: Measure, *codes: Poly) -> Poly:
    name = f"measure{m.tables.number(measure)}"
    if isinstance(measure, Function):
        m.out.measures[name] = measure
    return apply(name, *codes, natural=not m.learnt(Measures).may_be_negative.has(measure))


def apply_measure(m: Machine, function: Function, inputs: Sequence[Value]) -> Value:
    families = {sym.name for value in inputs for _, sym in options(value)}
    if len(inputs) != 1 or not families <= {"instance", "None"}:
        m.give_up(f"`{function.name}` is recursive, and not on one tree, linked list or integer")
    (node,) = inputs
    unfolding = m.current(Unfolding).running
    if function in unfolding or (unfolding and _is_below(node, list(unfolding.values())[-1])):
        # Recursive data is finite, so a definition that only descends is a function.
        if not _is_below(node, list(unfolding.values())[-1]):
            m.give_up(f"`{function.name}` may not end")
        _declare(m, function, node)
    elif not _is_as_on_entry(m, node):
        m.give_up(f"`{function.name}` is applied to data that was made or changed by the call")
    elif unfolding:
        return integer(_definition(m, function, node))
    else:
        _declare(m, function, node)
        _start(m, node)
    return integer(of(m, function, code_of(node)))


def _is_below(node: Value, parent: Poly) -> bool:
    inside = atoms_in([code_of(node)])
    generic = any(atom.name == "item" and atom.op == "symbol" for atom in inside)
    return code_of(node) != parent and (generic or parent.atom in inside or node == NONE)


def _declare(m: Machine, measure: Measure, node: Value) -> None:
    m.learnt(Measures).used.note(measure)
    m.learnt(Measures).nodes.widen(measure, _on_entry(m, shape_of(node)))


def _start(m: Machine, node: Value) -> None:
    for measure in m.learnt(Measures).used.members():
        _check(m, measure)
    unfold(m, node)


def note_turn(
    m: Machine, loop: terms.Loop, before: Sequence[Value], after: Sequence[Value]
) -> None:
    """In a statement, a loop that only follows a field to its end is measured by a chain."""
    for old, new in zip(before, after, strict=True) if m.exact else ():
        link = new.code.atom if new.code is not None else None
        if link is not None and link.name.startswith(".") and link.args == (old.code,):
            if _is_as_on_entry(m, old) and all(map(_only_walks, walk.subterms(loop.body))):
                _declare(m, Chain(link.name), new)
                _check(m, Chain(link.name))


def _only_walks(term: terms.Computation) -> bool:
    if isinstance(term, terms.Op) and term.name == "is":
        return any(isinstance(operand, terms.Lit) for operand in term.operands)
    return term.name in _WALKING if isinstance(term, terms.Op) else not isinstance(term, terms.Call)


def _on_entry(m: Machine, shape: Shape) -> Shape:
    """The same objects as they were on entry, which no write can change."""
    found: list[Shape] = [(kind,) for kind in shape if not kind.sites]
    for kind in shape:
        for site in in_order(kind.sites):
            past = (
                declared.shape_for(m, site.type, shapes.Place("past", "node")) if site.type else ()
            )
            found.append(tuple(one for one in past if one.family == kind.family))
    return shapes.join_all(found)


def _check(m: Machine, measure: Measure) -> None:
    """Once in a pass, runs the definition on any node, to see that it is a total function."""
    if measure in m.current(Unfolding).checked:
        return
    m.current(Unfolding).checked[measure] = None
    shape = m.learnt(Measures).nodes.shape(measure)
    control = Control()
    with m.aside(), m.setting(control=control):
        if not _definition(m, measure, fresh.anything(m, shape, "node")).is_natural:
            m.learnt(Measures).may_be_negative.mark(measure)
    span = measure.span if isinstance(measure, Function) else m.span
    for state in control.stops:
        m.out.obstacles.append(Obstacle(state.path.formula(), statements.MAY_RAISE, span))
    totals.track(m, Weight(of(m, measure, hole()), totals.NODES))
    if any(kind.family == shapes.NONE for kind in shape):
        _unfold(m, measure, NONE)


def _definition(m: Machine, measure: Measure, node: Value) -> Poly:
    if isinstance(measure, Function):
        with_parent = {**m.current(Unfolding).running, measure: code_of(node)}
        return run_definition(m, measure, node, with_parent)

    def count(sym: Sym) -> Value:
        if sym.family == shapes.NONE:
            return integer(0)
        return integer(1 + of(m, measure, apply(measure.field, code_of(sym))))

    with m.setting(exact=True):
        return code_of(merge.dispatch(m, node, count))


def run_definition(
    m: Machine, function: Function, argument: Value, running: dict[Function, Poly]
) -> Poly:
    """`running` has the argument of each definition that is then being unfolded."""
    unfolding = m.current(Unfolding).running
    outer = dict(unfolding)
    unfolding.update(running)
    changed = [change for change in m.state.stamps if change[1].origin != "local"]
    try:
        frame = Frame(function, m.tables.number(("measure", function)))
        inside = m.setting(frame=frame, exact=True, muted=True, term=None, span=m.span)
        with inside, m.setting(in_an_order=False), m.noting_reads() as reads:
            calls.bind(m, function, [argument])
            result = merge.narrow(m, calls.run_body(m, function))
    finally:
        unfolding.clear()
        unfolding.update(outer)
    for (field, site), (written, target) in product(reads, changed):
        if written in (field, "*") and aliasing.overlap(m, target, site):
            m.give_up(f"`{function.name}` reads something that the call has changed")
    if not isinstance(result, Sym) or result.name != "int":
        m.give_up(f"`{function.name}` does not give an integer")
    return code_of(result)


def _origins(node: Value) -> set[str]:
    return {site.origin for _, sym in options(node) for site in sym.sites}


def _is_as_on_entry(m: Machine, node: Value) -> bool:
    changed = any(change.site.origin != "local" for change, _ in m.state.writes)
    return _origins(node) <= ({"past"} if changed else {"past", "outside"})


def unfold(m: Machine, node: Value) -> list[Poly]:
    """States each measure of a node in terms of its children, and gives the measures."""
    families = {sym.family for _, sym in options(node)}
    if m.current(Unfolding).running or not _origins(node) <= {"past", "outside"}:
        return []
    found = []
    for measure in m.learnt(Measures).used.members() if _origins(node) else ():
        if not families.isdisjoint(
            k.family for k in m.learnt(Measures).nodes.shape(measure) if k.sites
        ):
            found.append(of(m, measure, code_of(node)))
            _unfold(m, measure, node)
    return found


def _unfold(m: Machine, measure: Measure, node: Value) -> None:
    key = (measure, code_of(node))
    earlier = m.current(Unfolding).done.get(key)
    if earlier is not None and m.state.path.passes_through(earlier):
        return
    past = {kind.family: kind.sites for kind in m.learnt(Measures).nodes.shape(measure)}
    for condition, sym in options(node):
        value = None
        with m.dry_run() as (out, _):
            if sym.family in past:
                value = _definition(m, measure, sym._replace(sites=past[sym.family]))
        m.out.weights.update(out.weights)
        if value is not None and not out.obstacles:
            m.assume(~condition | eq(of(m, measure, code_of(node)), value))
    m.state.path = m.current(Unfolding).done[key] = Path(m.state.path)


def note_link(m: Machine, node: Sym, field: str) -> None:
    """A node on a stack may stand for just the subtree that is followed once it is popped."""
    source = code_of(node).atom
    if m.options.rich and not m.exact and source is not None and source.name == "item":
        for weight in m.tables.weights.members():
            measure = weight.formula.atom
            if (
                weight.families == totals.NODES
                and measure is not None
                and measure.args == (hole(),)
            ):
                totals.track(m, Weight(weight.at(apply(field, hole())), totals.NODES))
