"""Linear invariants: the affine hull of the reachable states, and the guesses that survive.

Every predicate starts as false. Each model of a clause whose head fails is one more state, which
widens the hull (Karr) and strikes out guesses (Houdini), until all clauses hold.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.kernel.entail import LINEAR_LIMIT
from decalf_analyzer.kernel.smt import Query, number
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.formula import FALSE, Formula, all_of, any_of, eq, ge
from decalf_analyzer.logic.poly import Number, Poly, symbol
from decalf_analyzer.logic.rewrite import prune, replace_holds
from decalf_analyzer.search.invariants import candidates
from decalf_analyzer.search.problem import HornProblem

# Coefficients by the position of a feature. The last position is the constant's.
Row = dict[int, int]


class _Guess:
    """What is believed of one predicate so far."""

    def __init__(self, problem: HornProblem, cut: Cut, quadratic: bool) -> None:
        found = candidates.for_cut(problem, cut, quadratic=quadratic)
        self.features = [Poly({monomial: 1}) for monomial in found.features]
        self._position = {monomial: at for at, monomial in enumerate([*found.features, ()])}
        self.reached = False
        self.equalities: list[Row] = [{at: 1} for at in range(len(self.features) + 1)]
        self.guesses = [tuple(map(self._row, guess)) for guess in found.guesses]
        self._text: str | None = "false"

    def _row(self, poly: Poly) -> Row:
        scaled = poly * poly.denominator
        return {self._position[monomial]: int(c) for monomial, c in scaled.terms.items()}

    def include(self, values: Sequence[Number]) -> None:
        point = [*values, 1]

        def at(row: Row) -> Number:
            return sum(c * point[i] for i, c in row.items())

        self.reached, self._text = True, None
        self.guesses = [guess for guess in self.guesses if any(at(row) >= 0 for row in guess)]
        errors = [int(at(row)) for row in self.equalities]
        failing = [i for i, error in enumerate(errors) if error]
        if failing:
            pivot = min(failing, key=lambda i: (len(self.equalities[i]), -i))
            lost, by = self.equalities[pivot], errors[pivot]
            pairs = enumerate(zip(self.equalities, errors, strict=True))
            self.equalities = [
                _combine(row, by, lost, -error) if error else row
                for i, (row, error) in pairs
                if i != pivot
            ]

    def give_up(self) -> None:
        self.reached, self.equalities, self.guesses, self._text = True, [], [], None

    def strongest(self) -> list[tuple[Row, ...]]:
        """The guesses, less those that differ from a stronger one only in the constant."""
        constant = len(self.features)
        best: dict[object, tuple[Row, ...]] = {}
        for guess in self.guesses:
            key: object = id(guess)
            if len(guess) == 1:
                key = frozenset((i, c) for i, c in guess[0].items() if i != constant)
            if key not in best or guess[0].get(constant, 0) < best[key][0].get(constant, 0):
                best[key] = guess
        return list(best.values())

    def text(self, names: Sequence[str]) -> str:
        if self._text is None:
            parts = [f"(= {self._sum(row)} 0)" for row in self.equalities]
            for guess in self.strongest():
                parts.append(f"(or {' '.join(f'(>= {self._sum(row)} 0)' for row in guess)})")
            self._text = f"(and true {' '.join(parts)})"
        bindings = " ".join(f"(x{at} {name})" for at, name in enumerate(names))
        return f"(let ({bindings}) {self._text})" if names else self._text

    def _sum(self, row: Row) -> str:
        last = len(self.features)
        parts = [number(c) if i == last else f"(* {number(c)} x{i})" for i, c in row.items()]
        return f"(+ 0 {' '.join(parts)})"

    def poly(self, row: Row) -> Poly:
        features = [*self.features, Poly({(): 1})]
        return sum((features[i] * c for i, c in row.items()), Poly({}))

    def simplified(self) -> tuple[list[Row], list[tuple[Row, ...]]]:
        """The equalities in echelon form, and the guesses that they do not make redundant."""
        constant = len(self.features)
        solved: list[tuple[int, Row]] = []

        def reduce(row: Row) -> Row:
            for column, other in solved:
                if column in row:
                    sign = 1 if other[column] > 0 else -1
                    row = _combine(row, sign * other[column], other, -sign * row[column])
            return row

        for row in self.equalities:
            row = reduce(row)
            columns = [i for i in row if i != constant]
            if columns:
                solved.append((min(columns, key=lambda i: (abs(row[i]) != 1, i)), row))
        singles: dict[frozenset[tuple[int, int]], tuple[int, Row]] = {}
        others = []
        for guess in self.strongest():
            reduced = [reduce(row) for row in guess]
            if any(self.poly(row).is_natural for row in reduced):
                continue
            keys = [frozenset(p for p in row.items() if p[0] != constant) for row in reduced]
            offsets = [row.get(constant, 0) for row in reduced]
            if len(guess) > 1:
                others.append((guess, keys, offsets))
            elif keys[0] not in singles or offsets[0] < singles[keys[0]][0]:
                singles[keys[0]] = (offsets[0], guess[0])
        kept: list[tuple[Row, ...]] = [(row,) for _, row in singles.values()]
        for guess, keys, offsets in others:
            pairs = zip(keys, offsets, strict=True)
            if not any(key in singles and singles[key][0] <= offset for key, offset in pairs):
                kept.append(guess)
        return [row for _, row in solved], kept


def _combine(left: Row, a: int, right: Row, b: int) -> Row:
    row = {i: a * left.get(i, 0) + b * right.get(i, 0) for i in {**left, **right}}
    divisor = gcd(*row.values()) or 1
    return {i: c // divisor for i, c in row.items() if c}


class _Check:
    """One clause, encoded once, with a flag in place of each premise."""

    def __init__(self, problem: HornProblem, clause: Clause, guesses: dict[Cut, _Guess]) -> None:
        self.query = query = Query(problem.solver, products=False)
        self.head = guesses[problem.cut_of(clause.head)]

        def instances(holds: Formula) -> list[Poly]:
            at = problem.cut_of(holds).predicate.at(holds.args)
            return [at.poly(feature) for feature in guesses[problem.cut_of(holds)].features]

        flags = {holds: ge(symbol("holds"), 1) for holds in clause.premises}
        features = {holds: instances(holds) for holds in (clause.head, *flags)}
        wanted = [poly for polys in features.values() for poly in polys]
        body = replace_holds(clause.body, flags.__getitem__)
        query.add(prune(body, wanted, problem.out.definitions))
        self.names = [query.poly(poly) for poly in features[clause.head]]
        self.premises = [
            (
                guesses[problem.cut_of(holds)],
                query.formula(flag),
                list(map(query.poly, features[holds])),
            )
            for holds, flag in flags.items()
        ]

    def weaken(self, problem: HornProblem) -> bool:
        """Weakens the head until the clause holds. Whether it had to."""
        changed = False
        with problem.solver.resume(self.query) as query:
            while self.head.equalities or self.head.guesses:
                known = " ".join(
                    f"(=> {flag} {one.text(names)})" for one, flag, names in self.premises
                )
                failure = f"(and {known} (not {self.head.text(self.names)}))"
                answer, values = query.solve(LINEAR_LIMIT, self.names, also=failure)
                if answer == "unsat":
                    break
                changed, before = True, (len(self.head.equalities), len(self.head.guesses))
                if answer == "sat":
                    self.head.include(values)
                if before == (len(self.head.equalities), len(self.head.guesses)):
                    self.head.give_up()
        return changed


def establish(problem: HornProblem, *, quadratic: bool = False) -> None:
    """Finds the invariants, and has the kernel admit them."""
    guesses = {cut: _Guess(problem, cut, quadratic) for cut in problem.cuts}
    clauses = []
    for clause in problem.clauses:
        if clause.head.predicate is not None:
            if problem.cut_of(clause.head).kind in ("stops", "whole"):
                guesses[problem.cut_of(clause.head)].give_up()
            else:
                clauses.append(clause)
    checks = [_Check(problem, clause, guesses) for clause in clauses]
    users: dict[_Guess, set[int]] = {}
    for at, check in enumerate(checks):
        for one, _, _ in check.premises:
            users.setdefault(one, set()).add(at)
    waiting = set(range(len(checks)))
    while waiting:
        check = checks[at := min(waiting)]
        if check.weaken(problem):
            waiting.update(users.get(check.head, ()))
        waiting.discard(at)
    layer = {}
    for cut, guess in guesses.items():
        if not guess.reached:
            layer[cut.predicate] = FALSE
            problem.unreachable.add(cut)
        elif guess.equalities or guess.guesses:
            equalities, kept = guess.simplified()
            problem.equalities[cut] = [guess.poly(row) for row in equalities]
            problem.inequalities[cut] = [guess.poly(one[0]) for one in kept if len(one) == 1]
            parts = [any_of(ge(guess.poly(row), 0) for row in one) for one in kept]
            layer[cut.predicate] = all_of([*(eq(p, 0) for p in problem.equalities[cut]), *parts])
    if layer and problem.admit(layer, basic=True) is not None:
        problem.unreachable.clear()
