"""Functions under `functools.cache`. An unbounded one has a table of the keys that it has seen."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from decalf.core.types import Unknown
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.control import calls
from decalf_analyzer.absint.interp.external import callbacks, inspection
from decalf_analyzer.absint.interp.operations import keyed, primitives
from decalf_analyzer.absint.state import containers, fresh, heap, merge
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import CACHE, Family, join, join_all, kinds_in
from decalf_analyzer.absint.state.tables import Shapes, Tables
from decalf_analyzer.absint.state.values import (
    Sym,
    Value,
    code_of,
    options,
    pack,
    product,
    shape_of,
)
from decalf_analyzer.logic.poly import ZERO, symbol


class _Learnt:
    def __init__(self, tables: Tables) -> None:
        self.results: Shapes[Family] = Shapes(tables)


def wrap(m: Machine, function: Sym, *, bounded: bool) -> Sym:
    if bounded:
        return pack("cached", "bounded", function)
    table = heap.allocate(m, CACHE)
    containers.resize(m, table, ZERO, by_slot=True)
    return pack("cached", "unbounded", function, table)


def call_cached(
    m: Machine, cached: Sym, args: Sequence[Value], keywords: Mapping[str, Value]
) -> Value:
    """A call either finds an earlier result or runs the function."""
    callee = cached.parts[0]
    results, family = m.learnt(_Learnt).results, shape_of(callee)[0].family
    shape = join_all(map(shape_of, (*args, *keywords.values())))
    inspection.call_special_methods(m, shape, ("__hash__", "__eq__"), lambda: None)
    if m.counts("comparisons"):
        inspection.count_comparisons(m, shape, lambda: None)
    m.steps()

    def keep(result: Value) -> Value:
        heap.publish(m, result)
        results.widen(family, shape_of(result))
        return result

    def hit() -> Value:
        earlier = results.shape(family)
        for _, sym in options(callee):
            if sym.name == "closure" and not _is_new(cached):
                inner = sym.family.function
                shared = not isinstance(inner.returns, Unknown)
                before = callbacks.typed_result(m, inner.returns, inner.name, is_shared=shared)
                earlier = join(earlier, before)
        return fresh.anything(m, earlier, "cached")

    if not _is_followed(m, cached, args, keywords):
        result = merge.perhaps(m, lambda: keep(calls.call(m, callee, args, keywords)), hit)
        if cached.parts[1:] and any(map(primitives.is_spread, args)) and not m.exact:
            # Its key may be one that a plain call has too.
            size = symbol("size", natural=True)
            containers.resize(m, containers.part(cached, 1), size, by_slot=True)
        return result
    assert isinstance(callee, Sym)
    function, table = callee.family.function, containers.part(cached, 1)
    keys = kinds_in(shape)
    if any(kind.family.name in ("float", "unknown") or kind.boolean for kind in keys):
        m.meet(gaps.CACHE_KEYS, function.name)

    def look_up(inputs: Sequence[Value], run: calls.Run) -> Value:
        given = inputs[len(function.captures) :]
        key = given[0] if len(given) == 1 else product(*given)

        def miss() -> Value:
            result = keep(run(inputs))
            keyed.add(m, table, key)
            return result

        return merge.split(m, keyed.member(m, table, key), hit, miss)

    captured = callee.parts[: len(function.captures)]
    return calls.enter(m, function, captured, args, calls.Wrapper(code_of(table), look_up))


def _is_new(cached: Sym) -> bool:
    """Whether it was made during this call, and so holds only the results that were seen."""
    tables = [part for part in cached.parts[1:] if isinstance(part, Sym)]
    return any(all(site.origin == "local" for site in table.sites) for table in tables)


def _is_followed(
    m: Machine, cached: Sym, args: Sequence[Value], keywords: Mapping[str, Value]
) -> bool:
    """Whether the key is just the parameters. `f(1)` and `f(n=1)` have different keys."""
    callee = cached.parts[0]
    if len(cached.parts) < 2 or not isinstance(callee, Sym) or callee.name != "closure":
        return False
    function = callee.family.function
    if keywords or m.exact or not m.options.upper or function.kind != "plain":
        return False
    plain = all(p.kind in ("either", "positional") for p in function.parameters)
    return (
        plain and not any(map(primitives.is_spread, args)) and len(args) == len(function.parameters)
    )
