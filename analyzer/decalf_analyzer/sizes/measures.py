"""The user's own measures of recursive data, such as `size(tree)`.

A measure is an unknown function of a node's code, with the value that it had on entry. Its
definition is unfolded once at each node that the code meets.
"""

from __future__ import annotations

from collections.abc import Sequence

from decalf.core.terms import Function
from decalf_analyzer.logic.formula import eq
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import Poly
from decalf_analyzer.logic.rewrite import atoms_in
from decalf_analyzer.sizes import aliasing, calls, fresh, merge, shapes, statements, totals
from decalf_analyzer.sizes.machine import Control, Frame, Machine
from decalf_analyzer.sizes.output import Obstacle
from decalf_analyzer.sizes.values import NONE, Sym, Value, code_of, integer, options, shape_of


def is_measure(m: Machine, function: Function) -> bool:
    return m.tables.has("measure", function)


def _atom(m: Machine, function: Function, code: Poly) -> Poly:
    name = f"measure{m.tables.number(function)}"
    m.out.measures[name] = function
    return apply(name, code, natural=not m.tables.has("signed", function))


def apply_measure(m: Machine, function: Function, inputs: Sequence[Value]) -> Value:
    families = {sym.name for value in inputs for _, sym in options(value)}
    if len(inputs) != 1 or not families <= {"instance", "None"}:
        m.give_up(f"`{function.name}` is recursive, and not on one tree or linked list")
    (node,) = inputs
    m.tables.note("measures", function)
    m.tables.widen(("measured", function), shape_of(node))
    if (parent := m.memo("unfolding").get(function)) is not None:
        # Recursive data is finite, so a definition that only descends is a function.
        below = atoms_in([code_of(node)])
        generic = any(atom.name == "item" and atom.op == "symbol" for atom in below)
        if code_of(node) == parent or not (generic or parent.atom in below or node == NONE):
            m.give_up(f"`{function.name}` may not end")
    elif not _is_as_on_entry(m, function, node):
        m.give_up(f"`{function.name}` is applied to data that was made or changed by the call")
    else:
        _check(m, function)
        unfold(m, node)
    return integer(_atom(m, function, code_of(node)))


def _check(m: Machine, function: Function) -> None:
    """Once in a pass, runs the definition on any node, to see that it is a total function."""
    if function in m.memo("checked measures"):
        return
    m.memo("checked measures")[function] = None
    shape = m.tables.shape(("measured", function))
    control = Control()
    reads: dict[tuple[str, shapes.Site], None] = {}
    m.memo("readers")[id(reads)] = reads
    with m.aside(), m.setting(control=control):
        if not _definition(m, function, fresh.anything(m, shape, "node")).is_natural:
            m.tables.mark("signed", function)
    del m.memo("readers")[id(reads)]
    for field, site in reads:
        m.tables.note(("measured fields", function), (field, site))
    for state in control.stops:
        m.out.obstacles.append(Obstacle(state.path.formula(), statements.MAY_RAISE, function.span))
    totals.track(m, totals.Weight(_atom(m, function, totals.hole()), frozenset({"instance"})))
    if any(kind.family == shapes.NONE for kind in shape):
        _unfold(m, function, NONE)


def _definition(m: Machine, function: Function, node: Value) -> Poly:
    unfolding = m.memo("unfolding")
    unfolding[function] = code_of(node)
    probe, m.memo("probe")["current"] = m.memo("probe").get("current"), None
    try:
        frame = Frame(function, m.tables.number(("measure", function)))
        with m.setting(frame=frame, exact=True, muted=True, term=None, span=m.span):
            calls.bind(m, function, [node])
            result = merge.narrow(m, calls.run_body(m, function))
    finally:
        del unfolding[function]
        m.memo("probe")["current"] = probe
    if not isinstance(result, Sym) or result.name != "int":
        m.give_up(f"`{function.name}` does not give an integer")
    return code_of(result)


def _is_as_on_entry(m: Machine, function: Function, node: Value) -> bool:
    sites = [site for _, sym in options(node) for site in sym.sites]
    if any(site.origin not in ("outside", "past") for site in sites):
        return False
    return all(site.origin == "past" for site in sites) or not any(
        change.field in (field, "*") and aliasing.overlap(m, change.site, site)
        for change, _ in m.state.writes
        for field, site in m.tables.members(("measured fields", function))
    )


def unfold(m: Machine, node: Value) -> list[Poly]:
    """States each measure of a node in terms of its children, and gives the measures."""
    found = []
    families = {sym.family for _, sym in options(node)}
    if not m.memo("unfolding") and any(family.name == "instance" for family in families):
        for function in m.tables.members("measures"):
            if families <= {kind.family for kind in m.tables.shape(("measured", function))}:
                found.append(_atom(m, function, code_of(node)))
                if _is_as_on_entry(m, function, node):
                    _unfold(m, function, node)
    return found


def _unfold(m: Machine, function: Function, node: Value) -> None:
    key = (function, code_of(node))
    earlier = m.memo("unfolded").get(key)
    if earlier is not None and m.state.path.passes_through(earlier):
        return
    value = None
    with m.rehearsal() as (out, _):
        value = _definition(m, function, node)
    m.out.weights.update(out.weights)
    if value is not None and not out.obstacles:
        m.assume(eq(_atom(m, function, code_of(node)), value))
        m.memo("unfolded")[key] = m.state.path
