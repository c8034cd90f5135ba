"""The terms that a potential needs only where chance decides how long the work goes on."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from decalf_analyzer.logic.formula import eq, ge
from decalf_analyzer.logic.functions import harmonic, indicator, pos
from decalf_analyzer.logic.poly import ONE, Poly
from decalf_analyzer.search.board import Board, in_scope, varies
from decalf_analyzer.search.fitting import Unknown
from decalf_analyzer.search.payoffs import Payoffs, Ratio
from decalf_analyzer.search.potentials import Potentials
from decalf_analyzer.search.templates import Template, Term

# A quantity with no more values than this has a term for each.
FEW_VALUES = 12
MOST_RATES = 6


def extend(
    potentials: Potentials, unknown: Unknown, tables: Sequence[Payoffs], *, wide: bool
) -> Unknown:
    cut, board = unknown.cut, potentials.board
    template = Template(board, cut, (), ())
    head = template.head
    inside = [t for t in tables if cut.predicate.horizon <= t.draw.outcome.index < cut.end]
    odds = [
        Ratio(top, bottom)
        for table in inside
        for ratio in table.odds
        for top in board.lift(ratio.top, head)[:1]
        for bottom in board.lift(ratio.bottom, head)[:1]
    ]
    values = [one.value for one in dict.fromkeys(odds) if one.value.constant is None]
    steady = [value for value in values if not varies(value, head)][:MOST_RATES]
    plain = [term for term in unknown.terms if len(term) <= 1]
    terms = [*unknown.terms, *((*term, rate) for rate in steady for term in plain)]
    refunds = unknown.refunds if cut.kind == "loop" or wide else []
    if wide:
        signed = [*_harmonics(template, odds), *_tables(board, template)]
        terms += [*signed, *((indicator(ge(form, 1)),) for form in template.guards[:4])]
        terms += [(value,) for value in values if varies(value, head)][:MOST_RATES]
        refunds = [*refunds, *signed]
    terms, refunds = list(dict.fromkeys(terms)), list(dict.fromkeys(refunds))
    return replace(unknown, terms=terms, refunds=refunds)


def _harmonics(template: Template, odds: Sequence[Ratio]) -> Iterator[Term]:
    """A ratio whose divisor moves by one at a time adds up to a harmonic number."""
    for top, bottom in odds:
        if varies(bottom, template.head) and in_scope(bottom, template.head) and bottom.is_integer:
            factors = [] if top.constant is not None or varies(top, template.head) else [pos(top)]
            if template.cut.kind != "loop":
                factors.append(pos(bottom))
            for shift in (0, -1):
                yield (harmonic(bottom + shift),)
                yield from ((factor, harmonic(bottom + shift)) for factor in factors)


def _tables(board: Board, template: Template) -> Iterator[Term]:
    """One term for each value of a quantity that the invariant keeps in a short range."""
    rows = [*board.inequalities.get(template.head, ()), *(form - 1 for form in template.guards)]
    for x in template.own:
        lows = [-row.offset for row in rows if row - row.offset == x] + [0] * x.is_natural
        highs = [row.offset for row in rows if row.offset - row == x]
        if lows and highs and max(highs) - min(lows) <= FEW_VALUES:
            values = range(int(min(lows)), int(max(highs)) + 1)
            yield from ((indicator(eq(x, value)),) for value in values)


def longest_odds(board: Board) -> float:
    """How many times a draw may have to be repeated, as far as constants tell."""
    found = 16.0
    for draw in board.out.draws or ():
        for size in (draw.size, ONE - draw.size):
            found *= max([1, *(max(abs(c), 1 / abs(c)) for c in size.terms.values())])
    tests = (abs(c) for one in board.out.tests for c in one.poly.terms.values())
    return float(min(found * min(max([1, *tests]), 1e4), 1e6))
