"""From one model of a formula to the convex piece of the formula that it lies in."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from itertools import combinations

from decalf_analyzer.kernel.lemmas import lemmas_for
from decalf_analyzer.logic.formula import Formula, ge, gt, le, lt
from decalf_analyzer.logic.functions import UNKNOWN
from decalf_analyzer.logic.model import Model
from decalf_analyzer.logic.poly import ZERO, Atom, Number, Poly, symbol
from decalf_analyzer.logic.rewrite import Substitution, atoms_in, polys_in
from decalf_analyzer.search import vocabulary

# Atoms that vary freely, within the constraints.
_VARIABLES = UNKNOWN | {"symbol", "div", "remainder"}
MOST_ITEMS = 8
# Keeps a point off the face of a strict inequality.
_HAIR = Fraction(1, 2**20)
# A point with a larger one is of no use, since a float cannot hold the power.
LARGEST_EXPONENT = 30


class _Branches(Substitution):
    """Replaces each `pos` and `if` by the side that the model takes, and notes the condition."""

    def __init__(self, piece: Piece) -> None:
        super().__init__({}, everywhere=True)
        self._piece = piece

    def rebuild(self, atom: Atom) -> Poly:
        piece = self._piece
        if atom.test is not None:
            taken = piece.model.holds(atom.test)
            piece.follow(atom.test if taken else ~atom.test)
            return self.poly(atom.args[not taken])
        if atom.op == "pos":
            above = piece.model.poly(atom.args[0]) >= 0
            piece.follow(ge(atom.args[0], 0) if above else le(atom.args[0], 0))
            return self.poly(atom.args[0]) if above else ZERO
        if (
            atom.op in ("power", "factorial")
            and piece.model.poly(atom.args[-1]) <= LARGEST_EXPONENT
        ):
            piece.rows.append((LARGEST_EXPONENT - self.poly(atom.args[-1]), None))
        if atom.op not in _VARIABLES:
            return super().rebuild(atom)
        self._done[atom.index] = atom.poly
        piece.variables.append(atom)
        if atom.natural:
            piece.rows.append((atom.poly, None))
        if atom.op == "remainder":
            # It varies as freely as the kernel thinks that it can.
            for _, lemma in lemmas_for(atom, []):
                piece.follow(lemma)
        if atom.op == "div":
            top, bottom = atom.args
            rest, sign = top - bottom * atom.poly, piece.model.poly(bottom)
            if sign:
                piece.follow(
                    ge(rest, 0) & lt(rest, bottom) if sign > 0 else le(rest, 0) & gt(rest, bottom)
                )
        return atom.poly


class _Solved(Substitution):
    """Substitutes solved variables, but not inside other variables."""

    def __init__(self, solutions: dict[Atom, Poly]) -> None:
        super().__init__({}, everywhere=True)
        self._solutions = solutions

    def rebuild(self, atom: Atom) -> Poly:
        if atom in self._solutions:
            return self.poly(self._solutions[atom])
        return atom.poly if atom.op in _VARIABLES else super().rebuild(atom)


def variables_in(poly: Poly) -> set[Atom]:
    found = set()
    for atom in poly.atoms():
        if atom.op in _VARIABLES:
            found.add(atom)
        else:
            found.update(inner for arg in atom.args for inner in variables_in(arg))
    return found


def is_linear(poly: Poly) -> bool:
    return poly.degree <= 1 and all(atom.op in _VARIABLES for atom in poly.atoms())


class Piece:
    """Inequalities `row >= 0` over free variables, which hold at `start`.

    Equations are solved for one variable each, but never for one that is `kept`.
    """

    def __init__(
        self, formula: Formula, model: Model, watched: Sequence[Poly], kept: Collection[Atom]
    ) -> None:
        self.model = model
        self.start: dict[Atom, Number] = dict(model.values)
        self.variables: list[Atom] = []
        # Each with the relation of the formula that it came from.
        self.rows: list[tuple[Poly, Formula | None]] = []
        self._equations: list[tuple[Poly, Formula | None]] = []
        self._kept = kept
        self._followed: set[Formula] = set()
        self._branches = _Branches(self)
        self._solutions: dict[Atom, Poly] = {}
        self._solved = _Solved(self._solutions)
        self.follow(formula)
        self._keep_items_apart()
        targets = [self._branches.poly(poly) for poly in watched]
        self._follow_lemmas()
        relations = [*self.rows, *self._equations]
        self._solve()
        wanted = self._connected(targets, relations)
        # The relations that set this piece apart from the others, as far as `watched` can tell.
        self.relations = [one for row, one in relations if one and variables_in(row) & wanted]
        self._free_nonlinear_rows()
        self.remainders = {atom for atom in self.variables if atom.op == "remainder"}
        self.free = self._connected([self._solved.poly(target) for target in targets], self.rows)
        self.rows = [pair for pair in self.rows if variables_in(pair[0]) & self.free]

    def expression(self, poly: Poly) -> Poly:
        """A watched polynomial in terms of the free variables."""
        return self._solved.poly(self._branches.poly(poly))

    def varies(self, leaf: Poly) -> bool:
        """Whether its points were drawn with this in view."""
        return leaf.atom in self.variables and variables_in(self.expression(leaf)) <= self.free

    def follow(self, formula: Formula) -> None:
        if formula in self._followed:
            return
        self._followed.add(formula)
        if formula.op == "and":
            for part in formula.parts:
                self.follow(part)
        elif formula.op == "or":
            true = [part for part in formula.parts if self.model.holds(part)]
            if not any(part in self._followed for part in true):
                for part in (true or sorted(formula.parts, key=self._misses))[:1]:
                    self.follow(part)
        else:
            poly = self._branches.poly(formula.poly)
            if formula.op == "==":
                self._equations.append((poly, formula))
            elif formula.op == "!=":
                above = self.model.poly(formula.poly) > 0
                side = gt(formula.poly, 0) if above else lt(formula.poly, 0)
                self.rows.append(((poly if above else -poly) - (not poly.has_real), side))
            else:
                self.rows.append((poly - (formula.op == ">") * _HAIR, formula))

    def _misses(self, formula: Formula) -> int:
        """How many of its relations the model breaks. It may be a model of less than all of it."""
        if formula.op in ("and", "or"):
            counts = list(map(self._misses, formula.parts))
            return sum(counts) if formula.op == "and" else min(counts, default=1)
        is_seen = all(atom in self.model.values for atom in formula.poly.atoms())
        return int(is_seen and not self.model.holds(formula))

    def _keep_items_apart(self) -> None:
        """Two items of which one passes a test and the other fails it are at different places."""
        literals = [one for one in self._followed if one.op not in ("and", "or")]
        inside = atoms_in(one.poly for one in literals)
        items = [a for a in inside if vocabulary.is_item(a) or vocabulary.is_character(a)]
        if len(items) < 2:
            return
        about = {one: set(atoms_in([one.poly])) for one in literals}

        def cannot_be(one: Atom, other: Atom) -> bool:
            instead = Substitution({one: other.poly})
            tests = (instead.formula(test) for test in literals if one in about[test])
            return any(
                not self.model.holds(test)
                for test in tests
                if all(a in self.model.values for a in atoms_in(polys_in(test)))
            )

        for a, b in combinations(items[-MOST_ITEMS:], 2):
            gap = b.args[-1] - a.args[-1]
            if a.name == b.name and a.args[:-1] == b.args[:-1] and gap.constant is None:
                if (side := self.model.poly(gap)) and (cannot_be(a, b) or cannot_be(b, a)):
                    self.rows.append((self._branches.poly(gap if side > 0 else -gap) - 1, None))

    def _follow_lemmas(self) -> None:
        sums = [atom for atom in self.variables if atom.op == "prefix"]
        for at, atom in enumerate(sums):
            for _, lemma in lemmas_for(atom, sums[:at]):
                self.follow(lemma)

    def _solve(self) -> None:
        while True:
            stuck = []
            for poly, origin in self._equations:
                poly = self._solved.poly(poly)
                if poly.constant is None and not self._solve_for_one(poly):
                    stuck += [(poly, origin), (-poly, origin)]
            self._equations = []
            rows = {self._solved.poly(row): origin for row, origin in self.rows}
            self.rows = [(row, origin) for row, origin in rows.items() if row.constant is None]
            self._equations = [(row, None) for row, _ in self.rows if -row in rows]
            self._equations += self._congruences()
            solvable = [pair for pair in self._equations if self._choose(pair[0])]
            self._equations = solvable
            self.rows += stuck
            if not solvable:
                return

    def _congruences(self) -> list[tuple[Poly, Formula | None]]:
        seen: dict[object, Poly] = {}
        found: list[tuple[Poly, Formula | None]] = []
        for atom in list(self.variables):
            if atom.op in UNKNOWN and atom.args:
                value = self._solved.atom(atom)
                other = seen.setdefault((atom.name, *map(self.expression, atom.args)), value)
                if other != value:
                    found.append((other - value, None))
        return found

    def _choose(self, poly: Poly) -> Atom | None:
        """The newest variable for which `poly == 0` can be solved in integers."""
        inside = set()
        for monomial in poly.terms:
            one = Poly({monomial: 1})
            if not is_linear(one):
                inside |= variables_in(one)
        usable = [
            atom
            for atom in variables_in(poly) - inside
            if (atom.real or abs(poly.coefficient(atom)) == 1) and atom not in self._kept
        ]
        return max(usable, key=lambda atom: (atom.real, atom.index), default=None)

    def _solve_for_one(self, poly: Poly) -> bool:
        atom = self._choose(poly)
        if atom is not None:
            factor = poly.coefficient(atom)
            self._solutions[atom] = atom.poly - poly * (1 / Fraction(factor))
            self._solved = _Solved(self._solutions)
        return atom is not None

    def _free_nonlinear_rows(self) -> None:
        """Makes the slack of a nonlinear row a variable, so that the walk can make it tight."""
        for at in range(len(self.rows)):
            row = self._solved.poly(self.rows[at][0])
            if not is_linear(row) and self._choose(row) is not None:
                slack = symbol("slack", natural=True, real=row.has_real)
                assert slack.atom is not None
                self.start[slack.atom] = max(0, Model(self.start).poly(row))
                self._kept = {*self._kept, slack.atom}
                self._solve_for_one(row - slack)
        rows = {self._solved.poly(row): origin for row, origin in self.rows}
        self.rows = [(row, origin) for row, origin in rows.items() if row.constant is None]

    def _connected(self, targets: Iterable[Poly], rows: Sequence[tuple[Poly, object]]) -> set[Atom]:
        found = {atom for target in targets for atom in variables_in(target)}
        waiting = [variables_in(row) for row, _ in rows]
        while True:
            joined = [atoms for atoms in waiting if not found.isdisjoint(atoms)]
            if not joined:
                return found
            waiting = [atoms for atoms in waiting if found.isdisjoint(atoms)]
            found.update(*joined)
