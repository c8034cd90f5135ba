"""Lemmas about products, for a solver that sees each product as a symbol.

A model of the linear query lies on one path through the formula. On that path the equations are
substituted into each product, and the inequalities are multiplied together. The model only picks
the lemmas: each is true by itself, by one of the rules in `lemmas_against`.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations_with_replacement, product
from math import prod

from decalf_analyzer.kernel.laws import Law
from decalf_analyzer.kernel.lemmas import Lemmas
from decalf_analyzer.logic.formula import Formula, all_of, eq, ge, implies, le, relate, satisfies
from decalf_analyzer.logic.poly import ONE, Monomial, Number, Poly, atom_at, lift, total

MOST_FACTORS = {2: 40, 3: 16, 4: 9}
MOST_SCALED = 12


def lemmas_against(path: Path, degree: int) -> Lemmas:
    """`degree` limits the number of factors."""
    reduced: dict[Monomial, Poly] = {}
    for monomial in dict.fromkeys(m for row in path.nonlinear for m in row.terms if len(m) > 1):
        reduced[monomial], equations = path.substitute(Poly({monomial: 1}))
        if equations:
            yield (
                Law.PRODUCT_CONGRUENCE,
                implies(all_of(equations), eq(Poly({monomial: 1}), reduced[monomial])),
            )
    wanted = {m for poly in reduced.values() for m in poly.terms if len(m) > 1}
    for index in sorted({m[0] for m in wanted if m[0] == m[1] and not atom_at(m[0]).real}):
        # No integer lies strictly between 0 and 1, or between -1 and 0.
        x = atom_at(index).poly
        yield Law.INTEGER_SQUARE, ge(x * x, x) & ge(x * x, -x)
    for root, square in product(path.roots, (m for m in reduced if len(m) == 2 and m[0] == m[1])):
        # What an integer root is, in a form that needs no further product.
        x, (inside,) = atom_at(square[0]).poly, root.args
        if x.is_integer:
            yield Law.ISQRT_DEFINITION, implies(le(x * x, inside), le(x, root.poly))
    rows = path.rows_about({index for monomial in wanted for index in monomial})
    if path.degree > max(MOST_FACTORS):
        yield from _scaled_rows(rows, wanted)
    for count in range(2, min(degree, max(map(len, wanted), default=0)) + 1):
        for factors in combinations_with_replacement(rows[: MOST_FACTORS.get(count, 0)], count):
            if _may_give(factors, wanted):
                result = prod(factors, start=ONE)
                yield (
                    Law.PRODUCT_SIGN,
                    implies(all_of(ge(factor, 0) for factor in factors), _not_negative(result)),
                )


def _scaled_rows(rows: Sequence[Poly], wanted: set[Monomial]) -> Lemmas:
    """Each row times the rest of a monomial, for a degree at which all products are too many."""
    for monomial in sorted(wanted):
        for index in dict.fromkeys(monomial):
            at = monomial.index(index)
            rest = monomial[:at] + monomial[at + 1 :]
            signs = all_of(ge(atom_at(one).poly, 0) for one in rest)
            for row in [one for one in rows if (index,) in one.terms][:MOST_SCALED]:
                scaled = _not_negative(row * Poly({rest: 1}))
                yield Law.PRODUCT_SIGN, implies(signs & ge(row, 0), scaled)


def _not_negative(poly: Poly) -> Formula:
    # `ge` would see that a product of sizes is, and leave the solver with nothing.
    return Formula(">=", poly * poly.denominator)


def _may_give(factors: Sequence[Poly], wanted: set[Monomial]) -> bool:
    """Whether the product has one of the wanted monomials, or a part of one."""
    partial: set[Monomial] = {()}
    for factor in factors:
        grown = {tuple(sorted(old + new)) for old in partial for new in factor.terms if new}
        partial = {one for one in grown if any(_divides(one, whole) for whole in wanted)}
    return bool(partial)


def _divides(part: Monomial, whole: Monomial) -> bool:
    return all(part.count(index) <= whole.count(index) for index in part)


class Path:
    """The relations that a model makes true, with the linear equations solved.

    `values` is the model, with a value for each product.
    """

    def __init__(self, asserted: Sequence[Formula], values: dict[Monomial, Number]) -> None:
        self._values = values
        self._rows: dict[Poly, None] = {}
        self.roots = [atom_at(m[0]) for m in values if len(m) == 1 and atom_at(m[0]).op == "isqrt"]
        self._followed: set[Formula] = set()
        self.nonlinear: list[Poly] = []
        # Each solved atom's value, and the equations from which that follows.
        self._solved: dict[int, tuple[Poly, tuple[Formula, ...]]] = {}
        for formula in asserted:
            self._follow(formula)
        for monomial in values:
            if len(monomial) == 1:
                self._follow_definition(monomial[0])
        self._follow_congruences()
        self._reduce_rows()
        while pinned := [row for row in self._rows if -row in self._rows]:
            for row in pinned:
                self._solve(row, (eq(row, 0),))
            self._reduce_rows()

    @property
    def degree(self) -> int:
        return max((row.degree for row in self.nonlinear), default=0)

    def _value(self, poly: Poly) -> Number:
        return sum(c * self._values.get(m, 0) if m else c for m, c in poly.terms.items())

    def _holds(self, formula: Formula) -> bool:
        if formula.op in ("and", "or"):
            return (all if formula.op == "and" else any)(map(self._holds, formula.parts))
        return satisfies(self._value(formula.poly), formula.op)

    def _follow(self, formula: Formula) -> None:
        poly = formula.poly
        if formula.op in ("and", "or"):
            # The last part of an implication is its conclusion, which says the most.
            true = [part for part in formula.parts if self._holds(part)]
            for part in true if formula.op == "and" else true[-1:]:
                self._follow(part)
        elif poly.degree > 1:
            self.nonlinear.append(poly)
        elif formula in self._followed:
            return
        elif formula.op == "==":
            self._followed.add(formula)
            self._solve(poly, (formula,))
        elif formula.op == "!=":
            self._follow(relate(poly if self._value(poly) > 0 else -poly, ">"))
        else:
            self._rows[poly] = None

    def _follow_congruences(self) -> None:
        """Two sums over the same items are equal, though no equation says so."""
        first: dict[object, Poly] = {}
        for atom in (atom_at(m[0]) for m in self._values if len(m) == 1):
            if atom.op == "prefix" or (atom.op == "apply" and atom.natural and atom.args):
                other = first.setdefault((atom.name, *map(self._value, atom.args)), atom.poly)
                if other != atom.poly and self._holds(equal := eq(atom.poly, other)):
                    self._follow(equal)

    def _follow_definition(self, index: int) -> None:
        atom = atom_at(index)
        if atom.natural:
            self._rows[atom.poly] = None
        if atom.op == "pos":
            (inner,) = atom.args
            above = self._value(inner) > 0
            self._follow(relate(inner if above else -inner, ">" if above else ">="))
            self._follow(eq(atom.poly, inner if above else 0))
        elif atom.op == "div" and atom.args[1].constant in (2, 3, 4):
            # Two halves add up to the whole only by parity, which no product can show.
            rest = atom.args[0] - atom.args[1] * atom.poly
            self._follow(eq(rest, self._value(rest)))
        elif atom.test is not None:
            taken = self._holds(atom.test)
            self._follow(atom.test if taken else ~atom.test)
            self._follow(eq(atom.poly, atom.args[not taken]))

    def _solve(self, poly: Poly, reasons: tuple[Formula, ...]) -> None:
        poly, earlier = self.substitute(poly)
        if poly.constant is None:
            (index,) = max(poly.terms, key=lambda m: (bool(m), abs(poly.terms[m]) == 1, m))
            inverse = 1 / Fraction(poly.terms[index,])
            self._solved[index] = (atom_at(index).poly - poly * inverse, (*reasons, *earlier))

    def substitute(self, poly: Poly) -> tuple[Poly, tuple[Formula, ...]]:
        """An equal polynomial with no solved atom, and the equations that make it equal."""
        reasons: dict[Formula, None] = {}
        while solved := {i: self._solved[i] for m in poly.terms for i in m if i in self._solved}:
            reasons.update({reason: None for _, why in solved.values() for reason in why})
            poly = total(
                prod((solved[i][0] if i in solved else atom_at(i).poly for i in m), start=lift(c))
                for m, c in poly.terms.items()
            )
        return poly, tuple(reasons)

    def _reduce_rows(self) -> None:
        """Substitutes the equations, and keeps the strongest inequality for each linear part."""
        strongest: dict[Poly, Poly] = {}
        for old in self._rows:
            row = self.substitute(old)[0]
            if row is not old and row.constant is None and not (row.is_natural and not row.offset):
                row = relate(row, ">=").poly
            if row.constant is None:
                varying = row - row.offset if row.offset else row
                if varying not in strongest or row.offset < strongest[varying].offset:
                    strongest[varying] = row
        self._rows = dict.fromkeys(strongest.values())

    def rows_about(self, indices: set[int]) -> list[Poly]:
        """The inequalities that mention these atoms, those with no other atom first."""
        rows = [row for row in self._rows if any(m and m[0] in indices for m in row.terms)]

        def strangeness(row: Poly) -> tuple[int, int]:
            return sum(1 for m in row.terms if m and m[0] not in indices), len(row.terms)

        return sorted(rows, key=strangeness)
