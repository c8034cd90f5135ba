"""The terms that a potential needs only where chance decides how long the work goes on."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations_with_replacement

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.logic import growth
from decalf_analyzer.logic.formula import eq, ge
from decalf_analyzer.logic.functions import harmonic, indicator, pos, power
from decalf_analyzer.logic.poly import ONE, Atom, Poly, Term
from decalf_analyzer.logic.rewrite import Substitution, atoms_in, leaves_in
from decalf_analyzer.search.chance.payoffs import Payoffs, Ratio
from decalf_analyzer.search.fitting.unknowns import Unknown
from decalf_analyzer.search.potentials.synthesis import Potentials
from decalf_analyzer.search.potentials.templates import Template
from decalf_analyzer.search.problem import HornProblem, in_scope, varies

# A quantity with no more values than this has a term for each.
FEW_VALUES = 12
MOST_RATES = 6


def stages(
    potentials: Potentials, random: Sequence[Cut], cuts: Sequence[Cut], tables: Sequence[Payoffs]
) -> Iterator[tuple[list[Unknown], bool]]:
    """Ever larger templates, each with whether its terms may serve as payoffs too.

    `random` are those of `cuts` whose cost depends on a draw. The others have their bounds.
    """
    potentials.claimed = [_AsHarmonic().poly(bound) for bound in potentials.claimed]

    def make(among: Sequence[Cut], level: int, *, wide: bool = True) -> list[Unknown]:
        unknowns = potentials.unknowns(among, dict.fromkeys(among, level), directed=True)
        return [_extend(potentials, unknown, tables, wide=wide) for unknown in unknowns]

    rate = max(map(growth.of, potentials.claimed))
    if any(table.draw.rank for table in tables):
        most = max(rate, growth.Growth(degree=1))
        yield [_no_faster(one, most) for one in make(random, 1)], True
        return
    if not (random and rate.logs):
        yield make(random, 1, wide=False), False
    if random:
        wide = make(random, 1)
        if rate.logs or not rate.degree:
            # On finite samples, tiny multiples of fast terms would pass for a slow one.
            slow = [_no_faster(one, rate) for one in wide]
            yield slow, not (rate.logs and all(table.events for table in tables))
        yield wide, True
        yield [_with_squares(potentials.problem, one) for one in wide], True
    if len(random) < len(cuts):
        # The least bound on a part may not be the one that has the least mean.
        yield make(cuts, 1), True
    if random:
        yield make(random, 2), True


def _no_faster(unknown: Unknown, rate: growth.Growth) -> Unknown:
    terms, refunds = (
        [term for term in among if growth.of_product(term) <= rate]
        for among in (unknown.terms, unknown.refunds)
    )
    return replace(unknown, terms=terms, refunds=refunds)


class _AsHarmonic(Substitution):
    """Chance gives rise to harmonic numbers, also where a claim has a logarithm."""

    def __init__(self) -> None:
        super().__init__({}, everywhere=True)

    def rebuild(self, atom: Atom) -> Poly:
        return harmonic(self.poly(atom.args[0])) if atom.op == "lg" else super().rebuild(atom)


def _with_squares(problem: HornProblem, unknown: Unknown) -> Unknown:
    """A walk with no drift is paid for by the square of where it is."""
    template = Template(problem, unknown.cut, (), ())
    turns = unknown.cut.predicate.parameters[-2:-1] if unknown.cut.kind == "loop" else ()
    moving = [x for x in template.own if x.atom not in turns][:3]
    limits = [a.poly for a in leaves_in(template.guards) if not varies(a.poly, template.head)]
    factors = [ONE, *moving, *limits[:2]]
    pairs = combinations_with_replacement(factors, 2)
    signed = [pair for pair in pairs if not turns or not set(pair).isdisjoint(moving)]
    return replace(unknown, terms=[*unknown.terms, *signed], refunds=[*unknown.refunds, *signed])


def _extend(
    potentials: Potentials, unknown: Unknown, tables: Sequence[Payoffs], *, wide: bool
) -> Unknown:
    cut, problem = unknown.cut, potentials.problem
    template = Template(problem, cut, (), ())
    head = template.head
    inside = [t for t in tables if cut.predicate.horizon <= t.draw.outcome.index < cut.end]
    odds = [
        Ratio(top, bottom)
        for table in inside
        for ratio in table.odds
        for top in problem.lift(ratio.top, head)[:1]
        for bottom in problem.lift(ratio.bottom, head)[:1]
    ]
    values = [one.value for one in dict.fromkeys(odds) if one.value.constant is None]
    claimed = [atom for atom in atoms_in(potentials.claimed) if atom.newest < 0]
    values += [atom.poly for atom in claimed if atom.op == "inverse"]
    steady = [value for value in values if not varies(value, head)][:MOST_RATES]
    plain = [term for term in unknown.terms if len(term) <= 1]
    terms = [*unknown.terms, *((*term, rate) for rate in steady for term in plain)]
    refunds = unknown.refunds if cut.kind == "loop" or wide else []
    if wide:
        signed = [*_harmonics(template, odds), *_tables(problem, template)]
        bases = dict.fromkeys(atom.args[0] for atom in claimed if atom.op == "power")
        signed += [(power(base, x),) for base in bases for x in template.own[:3]]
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


def _tables(problem: HornProblem, template: Template) -> Iterator[Term]:
    """One term for each value of a quantity that the invariant keeps in a short range."""
    rows = [*problem.inequalities.get(template.head, ()), *(form - 1 for form in template.guards)]
    for x in template.own:
        lows = [-row.offset for row in rows if row - row.offset == x] + [0] * x.is_natural
        highs = [row.offset for row in rows if row.offset - row == x]
        if lows and highs and max(highs) - min(lows) <= FEW_VALUES:
            values = range(int(min(lows)), int(max(highs)) + 1)
            yield from ((indicator(eq(x, value)),) for value in values)


def longest_odds(problem: HornProblem) -> float:
    """How many times a draw may have to be repeated, as far as constants tell."""
    found = 1.0
    for draw in problem.out.draws or ():
        terms = [Fraction(c) for size in (draw.size, ONE - draw.size) for c in size.terms.values()]
        found *= max([1, *(max(abs(c.numerator), c.denominator) for c in terms)])
    tests = (abs(float(c)) for one in problem.out.tests for c in one.poly.terms.values())
    amounts = (amount.denominator for amount, _ in problem.out.charges)
    return float(min(found * max([1, *tests]) * max([1, *amounts]), 10**6))
