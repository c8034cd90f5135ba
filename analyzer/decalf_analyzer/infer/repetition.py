"""Limits on what a loop or a recursion changes: its start, plus its turns times what one adds."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import ceil
from typing import TYPE_CHECKING, NamedTuple

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.infer import maxima, ranking
from decalf_analyzer.infer.elimination import Scope, Unlimited
from decalf_analyzer.infer.facts import Facts
from decalf_analyzer.infer.maxima import Maximum
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.functions import power
from decalf_analyzer.logic.poly import ONE, ZERO, Atom, Poly, lift, total
from decalf_analyzer.logic.rewrite import Substitution, atoms_in

if TYPE_CHECKING:
    from decalf_analyzer.infer.calculator import Calculator


class Step(NamedTuple):
    """One way from a turn to the next."""

    clause: Clause
    after: Substitution
    facts: Facts

    def change(self, poly: Poly) -> Poly:
        return self.after.poly(poly) - poly


class Repetition:
    """The turns of a loop, or a chain of calls each inside the last. `turns` counts them."""

    def __init__(self, calculator: Calculator, cut: Cut, turns: Atom) -> None:
        self.calculator = calculator
        self.cut = cut
        self.parameters = cut.predicate.parameters
        self.turns = turns
        self.horizon = cut.predicate.horizon
        self._first, *self._others = calculator.clauses_into(cut)
        self._limits: dict[tuple[Atom, int], Maximum | None] = {}
        # What limits the turns, once that has been found.
        self.rank: ranking.Rank | None = None
        # What stood in the way of a limit on its cost.
        self.obstacle: Atom | None = None

    @cached_property
    def steps(self) -> list[Step]:
        at, facts = self.cut.predicate.at, self.calculator.in_clause
        return [Step(clause, at(clause.head.args), facts(clause)) for clause in self._others]

    @cached_property
    def on_entry(self) -> Facts:
        return self.calculator.in_clause(self._first)

    @property
    def span(self) -> range:
        """The indices of the atoms that are made inside it."""
        return range(self.horizon, self.cut.end)

    def holds(self, atom: Atom) -> bool:
        """Whether it has a value at the start of each turn."""
        inside = (one for one in atoms_in([atom.poly]) if one.op == "symbol")
        own = (*self.parameters, self.turns)
        return all(one.index < self.horizon or one in own for one in inside)

    def carries(self, atom: Atom) -> bool:
        """Whether it is a parameter, or a length or a sum of some. Deeper terms have no end."""
        plain = (arg.newest < self.horizon or arg.atom in self.parameters for arg in atom.args)
        return all(plain) and (atom.op in ("symbol", "prefix") or atom.name == "len")

    def start(self, poly: Poly) -> Poly:
        return self.cut.start.poly(poly)

    def limit(self, atom: Atom, sign: int) -> Maximum | None:
        """On `sign * atom` at any turn, in terms of `turns` and of what is older than the loop."""
        if (atom, sign) not in self._limits:
            self._limits[atom, sign] = None
            try:
                self._limits[atom, sign] = self._find_limit(atom, sign)
            except Unlimited as failure:
                self.obstacle = failure.atom if atom is self.cut.cost else self.obstacle
        return self._limits[atom, sign]

    def _find_limit(self, atom: Atom, sign: int) -> Maximum:
        if atom is self.turns:
            if sign < 0 or not self.steps:
                return [ZERO]
            try:
                self.rank = ranking.find(self)
            except Unlimited:
                if self.cut.kind != "loop":
                    raise
                return [self.calculator.unknown_repeats(self)]
            return self.rank.turns
        if ranking.is_divided(self, atom):
            return [ZERO, self.start(atom.poly)] if sign > 0 else [ZERO, -self.start(atom.poly)]
        return self._induct(atom, sign)

    def _induct(self, atom: Atom, sign: int) -> Maximum:
        own = atom.poly * sign
        scope = Scope(self.horizon, lambda one: one is atom or self._is_summable(one))
        starts, gains, factor = [self.start(own)], list[Poly](), 1
        for _, after, facts in self.steps:
            for value in self.calculator.above(after.poly(own), scope, facts):
                share = value.coefficient(atom) * sign
                rest = value - own * share
                if atom in atoms_in([rest]):
                    self.calculator.explodes |= atom.natural
                    raise Unlimited(atom)
                if share == 0 or (share < 0 and own.is_natural):
                    starts += self.calculator.above(rest, Scope(self.horizon), facts)
                elif share == 1 or (share < 1 and own.is_natural):
                    gains.append(rest)
                elif own.is_natural and sign > 0:
                    factor = max(factor, ceil(share))
                    gains.append(rest)
                else:
                    raise Unlimited(atom)
        gain = maxima.as_size([ZERO, *gains])
        if factor > 1:
            self.calculator.rough = True
            grown = power(lift(factor), self.turns.poly)
            # A gain that grows by the same factor has fewer turns left to be multiplied in.
            terms = (Poly({m: c}) for m, c in gain.terms.items())
            gain = total(_without_factor(term, grown) for term in terms)
            return [(maxima.as_size(starts) + self._summed(gain)) * grown]
        gained = self._summed(gain)
        if len(starts) == 1 and _are_all_losses(gains):
            gained = self.turns.poly * max(gain.offset for gain in gains)
        return [start + gained for start in maxima.greatest(starts)]

    def _is_summable(self, atom: Atom) -> bool:
        """Whether it differs from turn to turn, and `_summed` can still add it up."""
        return False

    def _summed(self, gain: Poly) -> Poly:
        return gain * self.turns.poly


def _without_factor(term: Poly, factor: Poly) -> Poly:
    rest = Substitution(dict.fromkeys(factor.atoms(), ONE)).poly(term)
    return rest if rest * factor == term else term


def _are_all_losses(gains: Sequence[Poly]) -> bool:
    return bool(gains) and all((gain.constant or 0) < 0 for gain in gains)
