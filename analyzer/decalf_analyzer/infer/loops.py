"""Limits on what a loop changes: where it starts, plus its turns times what one turn adds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from math import ceil

from decalf_analyzer.infer import maxima
from decalf_analyzer.infer.elimination import Eliminator, Scope, Unlimited
from decalf_analyzer.infer.facts import Facts
from decalf_analyzer.infer.limits import Limits
from decalf_analyzer.infer.maxima import Maximum
from decalf_analyzer.kernel.ledger import Layer
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.functions import lg, power
from decalf_analyzer.logic.poly import ATOMS, ZERO, Atom, Number, Poly, lift
from decalf_analyzer.logic.rewrite import Substitution, atoms_in
from decalf_analyzer.sizes.contents import totals
from decalf_analyzer.sizes.output import Cut, Output

MOST_GUARDS = 4


class Calculator(Eliminator):
    def __init__(self, out: Output, limits: Limits, layers: Sequence[Layer] = ()) -> None:
        super().__init__(out, limits, layers)
        steps: dict[object, list[Clause]] = {}
        for clause in out.clauses:
            head = clause.head
            if head.predicate is not None and head.args[-2:-1] != (ZERO,):
                steps.setdefault(head.predicate, []).append(clause)
        self.loops = [
            Loop(self, cut, steps.get(cut.predicate, [])) for cut in out.cuts if cut.kind == "loop"
        ]
        self._owners = {p.index: loop for loop in self.loops for p in loop.parameters}

    def owner(self, atom: Atom) -> Loop | None:
        loop = self._owners.get(atom.newest)
        return loop if loop is not None and loop.holds(atom) else None

    def carried(self, atom: Atom, sign: int) -> Iterator[Maximum]:
        loop = self.owner(atom)
        if loop is not None and loop.carries(atom) and (found := loop.limit(atom, sign)):
            yield found


class Loop:
    def __init__(self, calculator: Calculator, cut: Cut, steps: Sequence[Clause]) -> None:
        self._calculator = calculator
        self.cut = cut
        self.parameters = cut.predicate.parameters
        self.turns = self.parameters[-2]
        self._horizon = cut.predicate.horizon
        self._clauses = steps
        self._limits: dict[tuple[Atom, int], Maximum | None] = {}
        # What stood in the way of a limit on its cost.
        self.obstacle: Atom | None = None

    @cached_property
    def _steps(self) -> list[tuple[Substitution, Facts]]:
        return [
            (
                self.cut.predicate.at(clause.head.args),
                Facts(lambda clause=clause: clause.body, self._calculator.layers),  # type: ignore[misc]
            )
            for clause in self._clauses
        ]

    def holds(self, atom: Atom) -> bool:
        """Whether it has a value at the start of each turn."""
        inside = (one for one in atoms_in([atom.poly]) if one.op == "symbol")
        return all(one.index < self._horizon or one in self.parameters for one in inside)

    def carries(self, atom: Atom) -> bool:
        """Whether it is a parameter, or a length or a sum of some. Deeper terms have no end."""
        plain = (arg.newest < self._horizon or arg.atom in self.parameters for arg in atom.args)
        return all(plain) and (atom.op in ("symbol", "prefix") or atom.name == "len")

    def _start(self, poly: Poly) -> Poly:
        return self.cut.predicate.at(self.cut.initial).poly(poly)

    def limit(self, atom: Atom, sign: int) -> Maximum | None:
        """On `sign * atom` at any turn, in terms of `turns` and of what is older than the loop."""
        if (atom, sign) not in self._limits:
            self._limits[atom, sign] = None
            try:
                counted = atom is self.turns and sign > 0 and self._clauses
                self._limits[atom, sign] = self._count() if counted else self._induct(atom, sign)
            except Unlimited as failure:
                self.obstacle = failure.atom if atom is self.cut.cost else self.obstacle
        return self._limits[atom, sign]

    def _induct(self, atom: Atom, sign: int) -> Maximum:
        own = atom.poly * sign
        scope = Scope(self._horizon, lambda one: one is atom or self._weight(one) is not None)
        starts, gains, factor = [self._start(own)], [ZERO], 1
        if atom is self.turns and self._clauses:
            return starts
        for after, facts in self._steps:
            for value in self._calculator.above(after.poly(own), scope, facts):
                share = value.coefficient(atom) * sign
                rest = value - own * share
                if atom in atoms_in([rest]):
                    raise Unlimited(atom)
                if share == 0 or (share < 0 and own.is_natural):
                    starts += self._calculator.above(rest, Scope(self._horizon), facts)
                elif share == 1 or (share < 1 and own.is_natural):
                    gains.append(rest)
                elif own.is_natural and sign > 0:
                    factor = max(factor, ceil(share))
                    gains.append(rest)
                else:
                    raise Unlimited(atom)
        gained = self._summed(maxima.as_size(gains))
        if factor > 1:
            self._calculator.rough = True
            return [(maxima.as_size(starts) + gained) * power(lift(factor), self.turns.poly)]
        return [start + gained for start in maxima.greatest(starts)]

    def _weight(self, atom: Atom) -> tuple[Poly, Poly] | None:
        """For a size of the item that each turn takes from a container: that, and the content."""
        if not atom.natural or atom.op != "apply" or atom.newest != self.turns.index:
            return None
        for item in atoms_in([atom.poly]):
            if item.op == "apply" and item.name == "item" and item.args[0].newest < self._horizon:
                offset = (item.args[1] - self.turns.poly).constant
                weight = Substitution({item: totals.hole()}).atom(atom)
                if offset is not None and offset >= 0 and weight.newest < 0:
                    return weight, item.args[0]
        return None

    def _summed(self, gain: Poly) -> Poly:
        found = ZERO
        for monomial, coefficient in gain.terms.items():
            term, times = ZERO + coefficient, self.turns.poly
            for atom in (ATOMS[index] for index in monomial):
                if atom.newest < self._horizon:
                    term *= atom.poly
                    continue
                weight = self._weight(atom)
                whole = weight and self._calculator.limits.total(*weight)
                if whole is not None and times == self.turns.poly:
                    times = whole
                    if atom.args[0] in self._calculator.out.texts:
                        self._calculator.limits.sums_of_texts.add(whole.atom)
                else:
                    term *= self._calculator.size(
                        atom.poly, Scope(self._horizon), self._steps[0][1]
                    )
            found += term * times
        return found

    def guards(self) -> list[Poly]:
        """What is never negative in a turn that goes on, and changes."""
        return [
            form
            for form in (self._steps[0][1].forms if len(self._steps) == 1 else ())
            if form.newest >= self._horizon and all(map(self.holds, form.atoms()))
        ]

    def _count(self) -> Maximum:
        """By a guard that each turn lowers."""
        if len(self._steps) != 1:
            raise Unlimited(self.turns)
        calculator, (after, facts) = self._calculator, self._steps[0]
        changes = {guard: after.poly(guard) - guard for guard in self.guards()}
        for guard, change in changes.items():
            if guard.coefficient(self.turns) and (change.constant or 0) < 0:
                return self._until_spent(guard, -change.offset)
        for number in self.parameters[:-2]:
            if self._loses_a_digit(number):
                return [lg(self._start(number.poly) + 1)]
        drops = {guard: -(change.constant or 0) for guard, change in changes.items()}
        if not any(drop > 0 for drop in drops.values()):
            moving = [guard for guard, change in changes.items() if change.constant is None]
            drops = {g: self._least_drop(changes[g], facts) for g in moving[-MOST_GUARDS:]}
        found = [self._until_spent(guard, drop) for guard, drop in drops.items() if drop > 0]
        if not found:
            raise Unlimited(self.turns)
        # A `while` inside another loop may share its guard with the other turns of that.
        outer = (other for other in calculator.loops if other is not self)
        calculator.rough |= any(self._horizon in other.span for other in outer)
        return min(found, key=maxima.rating)

    def _until_spent(self, guard: Poly, drop: Number) -> Maximum:
        return [ZERO, self._start(guard) * (1 / Fraction(drop)) + 1]

    def _loses_a_digit(self, number: Atom) -> bool:
        """Whether each turn finds it positive, and divides it by 2 or more."""
        after, facts = self._steps[0]
        quotient = after.atom(number).atom
        if quotient is None or quotient.op != "div" or quotient.args[0] != number.poly:
            return False
        positive = any((number.poly - 1 - form).is_natural for form in facts.forms)
        try:
            negated = (
                self._calculator.above(-quotient.args[1], Scope(-1), facts) if positive else []
            )
        except Unlimited:
            return False
        return positive and all(one.offset <= -2 for one in negated)

    def _least_drop(self, change: Poly, facts: Facts) -> Number:
        calculator = self._calculator
        try:
            rises = calculator.above(change, Scope(self.parameters[-1].index + 1), facts)
            if any(rise.constant is None for rise in rises):
                calculator.rough = True
                rises = calculator.above(change, Scope(-1), facts)
        except Unlimited:
            return 0
        return -max(rise.offset for rise in rises)

    @property
    def span(self) -> range:
        """The indices of the atoms that are made inside it."""
        return range(self._horizon, self.cut.end)
