"""Bounds on sizes that grow faster than any linear invariant can say, such as a list of pairs."""

from __future__ import annotations

from decalf_analyzer.logic.poly import Atom, Poly
from decalf_analyzer.logic.rewrite import polys_in
from decalf_analyzer.search import candidates
from decalf_analyzer.search.board import Board, in_scope, varies
from decalf_analyzer.search.fitting import Fitter, Unknown, slowest_first
from decalf_analyzer.search.templates import LEVELS, Template
from decalf_analyzer.sizes.output import Cut

MOST_QUANTITIES = 8


def bound_sizes(board: Board) -> bool:
    """Whether any new bound was admitted."""
    fitter, before = Fitter(board), len(board.potentials)
    wanted = [(cut, x) for cut in board.cuts for x in _unbounded(board, cut)]
    for cut, quantity in wanted[:MOST_QUANTITIES]:
        template = Template(board, cut, _increments(board, cut, quantity), ())
        for level in LEVELS:
            terms = [t for t in template.terms(level) if quantity not in t]
            if any(map(fitter.fit, slowest_first([Unknown(cut, quantity, terms)], level))):
                break
    return len(board.potentials) > before


def _unbounded(board: Board, cut: Cut) -> list[Poly]:
    if cut.kind not in ("loop", "returns") or cut in board.unreachable:
        return []
    own = candidates.own_quantities(board, cut)
    if cut.kind == "loop":
        settled = {cut.predicate.parameters[-2].poly}
    else:
        settled = {x for x in own if in_scope(x, board.sibling(cut, "entry"))}
    rows = [
        *board.inequalities.get(cut, ()),
        *(s * e for e in board.equalities.get(cut, ()) for s in (1, -1)),
    ]
    for _ in own:
        for row in rows:
            above = [Poly({m: 1}) for m, c in row.terms.items() if c > 0 and m]
            if all(one in settled or not varies(one, cut) for one in above):
                settled.update(Poly({m: 1}) for m, c in row.terms.items() if c < 0)
    used = _used_after(board, cut)
    return [
        x
        for x in own
        if x not in settled
        and (x.atom in used or x.is_natural and (cut.kind == "returns" or x in cut.features))
    ]


def _used_after(board: Board, cut: Cut) -> set[Atom]:
    """The atoms on which a cost, another loop or a claim depends. A cut's own tests do not count."""
    polys = [amount for amount, _ in board.out.charges]
    polys += [poly for other in board.cuts if other is not cut for poly in other.initial]
    polys += [
        one.poly for one in board.out.tests if one.newest >= cut.end and board.is_about_sizes(one)
    ]
    polys += [poly for goal in board.into(None) for poly in polys_in(goal.head)]
    polys += [
        arg for clause in board.clauses if clause not in board.into(cut) for arg in clause.head.args
    ]
    return set(board.sources(polys))


def _increments(board: Board, cut: Cut, quantity: Poly) -> list[Poly]:
    found = []
    for clause in board.into(cut):
        value = cut.predicate.at(clause.head.args).poly(quantity)
        found += [atom.poly for atom in board.sources([value]) if atom.poly != quantity]
        inner = {board.cut_of(holds) for holds in clause.premises}
        found += [f for p in board.potentials if p.cut in inner for term in p.terms for f in term]
    return found
