"""The item that a uniform draw picks from a sequence.

Its mean weight is that of all the items. Its rank, which is its place after a stable sort, is
uniform too. That bounds how many items lie on either side of it, and exactly if all are distinct.

Distinctness is followed as one more sum: how often an arbitrary value occurs. Nothing else depends
on that value, so what is proved of its count is true of the count of every value.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations

from decalf_analyzer.absint.interp.operations import chance
from decalf_analyzer.absint.state import heap, totals
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.output import Obstacle
from decalf_analyzer.absint.state.path import Path
from decalf_analyzer.absint.state.tables import Flags, Tables
from decalf_analyzer.absint.state.values import Sym, Value, code_of, constant
from decalf_analyzer.absint.state.weights import Weight, hole
from decalf_analyzer.logic.draws import Draw
from decalf_analyzer.logic.formula import all_of, eq, ge, gt, implies, le, lt, ne
from decalf_analyzer.logic.functions import apply, indicator
from decalf_analyzer.logic.poly import ZERO, Poly, symbol

# Two of these are equal just when their codes are, and are otherwise strictly ordered.
_ORDERED = frozenset({"int", "str"})
MOST_LISTED = 12
MAY_REPEAT = "the items among which this picks were not shown to be distinct"


class Picks:
    def __init__(self) -> None:
        # The content and the start of the sequence in which each draw has a rank.
        self.ranked: dict[Draw, tuple[Poly, Poly]] = {}
        # By content, each pivot that is unlike all other items: since when, where, and the order.
        self.pivots: dict[Poly, list[tuple[Path, Poly, Callable[[Poly], Poly]]]] = {}


class _Learnt:
    def __init__(self, tables: Tables) -> None:
        self.pivots_are_drawn: Flags[()] = Flags(tables)


def _any_value() -> Poly:
    return apply("any value")


def _occurrences() -> Weight:
    return Weight(indicator(eq(hole(), _any_value())), _ORDERED)


def _family(m: Machine, sequence: Sym) -> str | None:
    """That of every item."""
    if sequence.name not in ("list", "tuple"):
        return None
    names = {kind.family.name for kind in heap.held(m, sequence.sites, "item")}
    return names.pop() if len(names) == 1 else None


def note_set(m: Machine, made: Sym, source: Sym) -> None:
    """Each repeat of a value in a sequence makes the set of its items one smaller."""
    # A rich run does without this, in case it is not needed and cannot be shown of the parts.
    if m.options.fair and m.exact and not m.options.rich and _family(m, source) in _ORDERED:
        totals.track(m, _occurrences())
        repeats = heap.size(m, source) - heap.size(m, made)
        m.assume(le(totals.of(m, _occurrences(), source), repeats + 1))


def listed_items(m: Machine, sequence: Sym, index: Poly) -> Sequence[Value]:
    """All the items, if a draw picks among a few that were written out. Otherwise none."""
    found = chance.draw_in(m, index)
    if found is None or found[1] != ZERO:
        return ()
    items: Sequence[Value] = ()
    if isinstance(sequence.literal, str):
        items = [constant(character) for character in sequence.literal[: MOST_LISTED + 1]]
    elif sequence.name == "product":
        items = sequence.parts
    elif sequence.name in ("list", "tuple"):
        items = m.displays.get(heap.content(m, sequence), ())
    if found[0].size.constant != len(items) or len(items) > MOST_LISTED:
        return ()
    texts = {code_of(item): None for item in items if isinstance(item, Sym) and item.literal}
    m.assume(all_of(ne(one, other) for one, other in combinations(texts, 2)))
    return items


def note_item(m: Machine, sequence: Sym, index: Poly) -> None:
    if not m.out.draws or sequence.name not in ("list", "tuple"):
        return
    _note_unlike_pivots(m, sequence, index)
    if (found := chance.draw_in(m, index)) is None:
        return
    draw, start = found
    content, size = heap.content(m, sequence), heap.size(m, sequence)
    if max(content.newest, size.newest) >= draw.outcome.index:
        return
    if start == ZERO:
        _note_sums(m, draw, sequence)
    if m.learnt(_Learnt).pivots_are_drawn.has() and (family := _family(m, sequence)):
        _note_rank(m, draw, sequence, start, family)


def note_comparison(m: Machine, a: Sym, b: Sym) -> None:
    """Ranks are only followed if some item that was picked is compared with another."""
    atoms = [sym.code.atom for sym in (a, b) if sym.code is not None]
    indices = [atom.args[1] for atom in atoms if atom and (atom.op, atom.name) == ("apply", "item")]
    if len(indices) == 2 and any(chance.draw_in(m, index) for index in indices):
        m.learnt(_Learnt).pivots_are_drawn.mark()


def _note_unlike_pivots(m: Machine, sequence: Sym, index: Poly) -> None:
    content, size = heap.content(m, sequence), heap.size(m, sequence)
    for since, at, order in m.current(Picks).pivots.get(content, ()):
        if m.state.path.passes_through(since):
            inside = all_of(ge(one, 0) & lt(one, size) for one in (index, at))
            item, pivot = (order(totals.item_at(content, one)) for one in (index, at))
            m.assume(implies(m.decide(inside & ne(index, at)), ne(item, pivot)))


def _note_sums(m: Machine, draw: Draw, sequence: Sym) -> None:
    content = heap.content(m, sequence)
    if all(kind.boolean for kind in heap.held(m, sequence.sites, "item")):
        totals.track(m, Weight(indicator(ge(hole(), 1)), frozenset({"int"})))
    for weight in totals.weights_on(m, sequence):
        picked = weight.at(totals.item_at(content, draw.outcome.poly)).atom
        if picked is not None and weight.formula.newest < 0 and weight != _occurrences():
            draw.sums[picked] = totals.up_to(m, weight, content, draw.size)


def _note_rank(m: Machine, draw: Draw, sequence: Sym, start: Poly, family: str) -> None:
    content, size = heap.content(m, sequence), heap.size(m, sequence)
    if m.current(Picks).ranked.setdefault(draw, (content, start)) != (content, start):
        return
    distinct = _occurrences() in m.tables.weights.members() and family in _ORDERED
    if distinct:
        repeated = m.state.path.formula() & gt(totals.of(m, _occurrences(), sequence), 1)
        m.out.obstacles.append(Obstacle(repeated, MAY_REPEAT, m.span))
    draw.rank = draw.rank or symbol("rank", natural=True).atom
    assert draw.rank is not None

    def order(code: Poly) -> Poly:
        if family == "float":
            return apply("real", code, real=True)
        return code if family == "int" else apply("rank", code)

    item, pivot = order(hole()), order(totals.item_at(content, start + draw.outcome.poly))
    rank, stop = draw.rank.poly, start + draw.size
    in_range = m.decide(ge(start, 0) & le(stop, size))
    for test, count in ((lt(item, pivot), rank), (gt(item, pivot), draw.size - 1 - rank)):
        weight = Weight(indicator(test), frozenset({family}))
        m.tables.weights.lend(weight)
        m.out.tallies |= {weight.formula, _occurrences().formula, _any_value()}
        among = totals.up_to(m, weight, content, stop) - totals.up_to(m, weight, content, start)
        m.assume(implies(in_range, (eq if distinct else le)(among, count)))
    m.assume(lt(rank, draw.size))
    if distinct:
        picked = (m.state.path, start + draw.outcome.poly, order)
        m.current(Picks).pivots.setdefault(content, []).append(picked)
