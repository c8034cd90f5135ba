"""Counts the items of a sequence that lie below and above a value that a loop compares them with.

Two passes over one list, such as the comprehensions of a quicksort, then agree on the counts.
"""

from __future__ import annotations

from collections.abc import Callable

from decalf_analyzer.absint.domains.sampling import picks
from decalf_analyzer.absint.state.machine import Frame, Machine
from decalf_analyzer.absint.state.values import Sym
from decalf_analyzer.logic.formula import Formula, eq, ge, implies, le, lt
from decalf_analyzer.logic.functions import apply, indicator, prefix
from decalf_analyzer.logic.poly import Poly


def count_on_side(side: str, content: Poly, pivot: Poly, count: Poly) -> Poly:
    """How many of the first `count` items are `below` or `above` the pivot."""
    return prefix(side, apply("against", content, pivot), count, natural=True)


def note_comparison(m: Machine, a: Sym, b: Sym, less: Callable[[Sym, Sym], Formula]) -> None:
    picks.note_comparison(m, a, b)
    # The rank of a pivot that was drawn comes with counts of its own.
    if not (m.options.rich or _in_recursion(m.frame)) or m.current(picks.Picks).ranked:
        return
    for item, pivot in ((a, b), (b, a)):
        source = item.code.atom if item.code is not None else None
        if source is None or source.name != "item" or source.op != "apply" or pivot.code is None:
            continue
        content, index = source.args
        size = m.content_sizes.get(content)
        is_turn = index.atom is not None and index.atom.op == "symbol" and index.atom.natural
        if size is None or not is_turn or max(content.newest, pivot.code.newest) >= index.newest:
            continue
        sides = {"below": less(item, pivot), "above": less(pivot, item)}
        for side, test in sides.items():
            before = count_on_side(side, content, pivot.code, index)
            step = eq(count_on_side(side, content, pivot.code, index + 1), before + indicator(test))
            m.assume(implies(m.decide(lt(index, size)), step))
        _state_totals(m, content, pivot.code, size)


def _state_totals(m: Machine, content: Poly, pivot: Poly, size: Poly) -> None:
    unequal = sum(
        (count_on_side(side, content, pivot, size) for side in ("below", "above")), 0 * size
    )
    fact = le(unequal, size)
    source = pivot.atom
    # Equal slices share their content, and the size may have been worked out on another path.
    is_slice = content.atom is not None and content.atom.name == "slice"
    if source is not None and source.name == "item" and source.args[:1] == (content,):
        # The pivot is one of the items, and is on neither side of itself.
        inside = ge(source.args[1], 0 if is_slice else -size) & lt(source.args[1], size)
        fact &= implies(inside, lt(unequal, size))
    m.always.append(implies(ge(size, 0), fact) if is_slice else fact)


def _in_recursion(frame: Frame | None) -> bool:
    while frame is not None and frame.recurse is None:
        frame = frame.caller
    return frame is not None
