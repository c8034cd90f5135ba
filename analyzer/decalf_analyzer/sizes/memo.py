"""Functions under `functools.cache`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from decalf_analyzer.sizes import calls, fresh, heap, inspection, library, merge, shapes
from decalf_analyzer.sizes.machine import Machine
from decalf_analyzer.sizes.values import Sym, Value, options, shape_of


def call_cached(
    m: Machine, cached: Sym, args: Sequence[Value], keywords: Mapping[str, Value]
) -> Value:
    """A call either finds an earlier result or runs the function."""
    function = cached.parts[0]
    key = ("cached", shape_of(function)[0].family)
    shape = shapes.join_all(map(shape_of, (*args, *keywords.values())))
    inspection.call_special_methods(m, shape, ("__hash__", "__eq__"), lambda: None)
    if m.counts("comparisons"):
        inspection.count_comparisons(m, shape, lambda: None)
    m.steps()

    def miss() -> Value:
        result = calls.call(m, function, args, keywords)
        heap.publish(m, result)
        m.tables.widen(key, shape_of(result))
        return result

    def hit() -> Value:
        earlier = m.tables.shape(key)
        for _, sym in options(function):
            if sym.name == "closure" and not sym.parts:
                inner = sym.family.function
                earlier = shapes.join(earlier, library.typed_result(m, inner.returns, inner.name))
        return fresh.anything(m, earlier, "cached")

    return merge.perhaps(m, miss, hit)
