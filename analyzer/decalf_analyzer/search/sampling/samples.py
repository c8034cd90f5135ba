"""Concrete points at which a clause's body holds, from as many of its paths as can be found."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from decalf_analyzer.kernel.entail import LINEAR_LIMIT, NONLINEAR_LIMIT
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.formula import TRUE, Formula, all_of, ge
from decalf_analyzer.logic.functions import UNKNOWN
from decalf_analyzer.logic.model import Model
from decalf_analyzer.logic.poly import Atom, Poly
from decalf_analyzer.logic.rewrite import leaves_in
from decalf_analyzer.search.problem import HornProblem
from decalf_analyzer.search.sampling.hit_and_run import Column, Values, at_model, points_of
from decalf_analyzer.search.sampling.polyhedron import Piece

MOST_PATHS = 8
# What sampling one path counts for against the solver's allowance, unless the path is very long.
WORK = 30_000


class Samples:
    """`target` is what is to be bounded. It stays linear in the `kept` atoms."""

    def __init__(
        self, problem: HornProblem, clause: Clause, target: Poly, kept: Collection[Atom], since: int
    ) -> None:
        self._problem = problem
        self._clause = clause
        self.target = target
        self._kept = kept
        self._since = since
        self._watched: dict[Poly, None] = {target: None}
        self._random = np.random.default_rng(0)
        self._pieces: list[tuple[Piece, Values]] = []
        self._countermodels: list[Piece] = []
        self._explored = False
        self.values = self._gather()

    def watch(self, polys: Sequence[Poly]) -> None:
        """Makes sure that there are points, at which these vary as far as the body lets them."""
        new = [atom.poly for atom in leaves_in(polys) if atom.poly not in self._watched]
        self._watched.update(dict.fromkeys(new))
        unseen = not all(piece.varies(poly) for poly in new for piece, _ in self._pieces)
        if unseen or not self._explored:
            self._explored = True
            self._pieces.clear()
            self._explore()

    def _explore(self) -> None:
        body = self._problem.body(self._clause, self._watched)
        for products in (False, True):
            with self._problem.solver.query(products=products) as query:
                query.add(body)
                for poly in self._watched:
                    query.poly(poly)
                limit = NONLINEAR_LIMIT if products else LINEAR_LIMIT
                for wish in [*self._wishes(), *[TRUE] * MOST_PATHS]:
                    answer, model = query.model(limit, also=query.formula(wish))
                    if answer == "sat":
                        piece = self._add(Piece(body, model, list(self._watched), self._kept))
                        query.add(~all_of(filter(self._tells_apart, piece.relations)))
                    elif wish is TRUE:
                        break
            if self.count or not query.has_products:
                break
        self.values = self._gather()

    def _tells_apart(self, relation: Formula) -> bool:
        return relation.newest >= self._since and not self._problem.out.has_tally(relation.poly)

    def _wishes(self) -> list[Formula]:
        """The counts round a pivot make many paths, and on most of them some part is empty."""
        if not self._problem.out.tallies:
            return []
        sizes = [one for one in self._watched if one.is_natural and one.is_integer and one.atom]
        sizes = [size for size in sizes if not self._problem.out.has_tally(size)]
        return [all_of(ge(size, least) for size in sizes) for least in (3, 30, 1_000)]

    @property
    def count(self) -> int:
        return sum(values.count for _, values in self._pieces)

    def add_near(self, model: Model, *, as_modelled: bool = True) -> None:
        """Adds the point of a failed check, and others on its path."""
        body = self._problem.body(self._clause, self._watched)
        piece = self._add(Piece(body, model, list(self._watched), self._kept))
        self._countermodels += [piece] * as_modelled
        self.values = self._gather()

    def drop_countermodels(self) -> None:
        if self._countermodels:
            self._countermodels.clear()
            self.values = self._gather()

    @property
    def _all(self) -> list[tuple[Piece, Values]]:
        """The real points, and then each of the solver's as it saw it, wrong logarithms and all.

        A guess that fails at one of those may be true, but the lemmas cannot show it.
        """
        return [*self._pieces, *((piece, at_model(piece)) for piece in self._countermodels)]

    def _add(self, piece: Piece) -> Piece:
        self._problem.solver.spend(max(WORK, len(piece.rows) * len(piece.free) ** 2 // 4))
        self._pieces.append((piece, points_of(piece, self._random)))
        return piece

    def _gather(self) -> Values:
        pieces = self._all

        def leaf(atom: Atom) -> Column | None:
            free = atom.op == "remainder" and all(atom in piece.remainders for piece, _ in pieces)
            if atom.op != "symbol" and atom.op not in UNKNOWN and not free:
                return None
            return np.concatenate([[], *(v.poly(p.expression(atom.poly)) for p, v in pieces)])

        models = [piece.model for piece in self._countermodels]
        return Values(self.count + len(models), leaf, models)

    def split_target(self, atoms: Sequence[Atom]) -> tuple[Column, list[Column]]:
        """The target without these atoms, and its coefficient on each, point by point."""
        rests, weights = [np.zeros(0)], [[np.zeros(0)] for _ in atoms]
        for piece, values in self._all:
            rest = piece.expression(self.target)
            for atom, columns in zip(atoms, weights, strict=True):
                columns.append(np.full(values.count, float(rest.coefficient(atom))))
                rest -= atom.poly * rest.coefficient(atom)
            rests.append(values.poly(rest))
        return np.concatenate(rests), [np.concatenate(columns) for columns in weights]
