"""The cost of a recursion: how many calls it can make, times the most that one costs by itself."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil
from typing import TYPE_CHECKING, NamedTuple

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.absint.state.shapes import CACHE, MAPPINGS
from decalf_analyzer.infer import maxima, ranking
from decalf_analyzer.infer.elimination import Scope, Unlimited
from decalf_analyzer.infer.maxima import Maximum
from decalf_analyzer.infer.repetition import Repetition, Step
from decalf_analyzer.logic.functions import apply, factorial, lg, pos, power
from decalf_analyzer.logic.poly import ONE, ZERO, Atom, Poly, lift, symbol, total
from decalf_analyzer.logic.rewrite import Substitution, atoms_in

if TYPE_CHECKING:
    from decalf_analyzer.infer.calculator import Calculator


class _Halves(NamedTuple):
    """Writes a cost over the width that each call halves, in place of one of the parameters."""

    width: Poly
    # The width, or 0 if that is negative.
    size: Atom
    by_width: Substitution
    back: Substitution

    @staticmethod
    def of(width: Poly | None, parameters: Sequence[Atom]) -> _Halves | None:
        replaced = next((one for one in parameters if width and width.coefficient(one) == 1), None)
        if width is None or replaced is None:
            return None
        stand_in = symbol("width")
        (atom,), (size,) = stand_in.atoms(), pos(stand_in).atoms()
        by_width = Substitution({replaced: stand_in - (width - replaced.poly)})
        return _Halves(width, size, by_width, Substitution({atom: width}))


class Recursion(Repetition):
    def __init__(self, calculator: Calculator, cut: Cut) -> None:
        depth = symbol("depth", natural=True).atom
        assert depth is not None
        super().__init__(calculator, cut, depth)
        # Stands for the cost of any call that a call makes.
        self._inner = apply(f"cost of a call in {depth.index}", natural=True)
        self._inputs = Scope(self.horizon, lambda one: one in self.parameters)

    def _find_limit(self, atom: Atom, sign: int) -> Maximum:
        if atom not in self.cut.costs:
            return super()._find_limit(atom, sign)
        if sign < 0:
            raise Unlimited(atom)
        # Where results are kept, the tree of calls would be far too large a bound.
        if any(one.name in MAPPINGS or one == CACHE for one in self.cut.tables):
            return self._by_unknown_calls(atom, Unlimited(atom))
        try:
            return [self._inner] if atom.index in self.span else [self._whole()]
        except Unlimited as failure:
            return self._by_unknown_calls(atom, failure)

    def _by_unknown_calls(self, atom: Atom, failure: Unlimited) -> Maximum:
        try:
            calls = self.calculator.unknown_repeats(self)
        except Unlimited:
            raise failure from None
        if atom.index in self.span:
            return [self._inner]
        return [calls * self._anywhere(self._of_one_call(None)[0])]

    def _of_one_call(self, halves: _Halves | None) -> tuple[Poly, Poly]:
        """What it costs by itself, and how many calls it makes."""
        calculator, (marker,) = self.calculator, self._inner.atoms()
        owns, widths = [ZERO], [ZERO]
        calling = self._calling_loops()
        scope = Scope(self.horizon, lambda one: one in self.parameters or one in calling)
        for clause in calculator.endings_of(self.cut):
            facts = calculator.in_clause(clause)
            for cost in calculator.above(clause.head.args[-1], scope, facts):
                cost = maxima.as_size([halves.by_width.poly(cost) if halves else cost])
                owns.append(Substitution({marker: ZERO}).poly(cost))
                widths.append(Substitution({marker: ONE}).poly(cost) - owns[-1])
                if cost != owns[-1] + widths[-1] * self._inner:
                    raise Unlimited(self.turns)
        return _per_turn(maxima.as_size(owns), calling), maxima.as_size(widths)

    def _whole(self) -> Poly:
        calculator, depth = self.calculator, self._anywhere(self.turns.poly)
        halves = _Halves.of(self.rank and self.rank.halved, self.parameters)
        own, width = self._of_one_call(halves)
        if halves and width.constant is not None:
            return self._divided(halves, own, ceil(width.offset), depth)
        if halves:
            own = halves.back.poly(own)
        own = self._anywhere(own)
        if width.constant is not None and width.constant <= 1:
            calculator.rough |= not (self.rank and self.rank.tight and own.constant is not None)
            return own * (depth + 1)
        calculator.rough = True
        return own * self._calls(width, depth)

    def _divided(self, halves: _Halves, own: Poly, calls: int, depth: Poly) -> Poly:
        """Level k has at most `calls ** k` calls, each on at most 1 / 2 ** k of the whole."""
        whole, found = self._anywhere(self.start(halves.width)), ZERO
        for monomial, coefficient in own.terms.items():
            rest = Poly({tuple(i for i in monomial if i != halves.size.index): coefficient})
            degree = monomial.count(halves.size.index)
            if calls < 2**degree:
                levels = whole**degree * 2**degree
            elif calls == 2**degree:
                levels = whole**degree * (depth + 1)
            elif calls.bit_count() == 1:
                levels = (2 * whole + 2) ** (calls.bit_length() - 1) * 2
            else:
                levels = power(lift(calls), lg(whole + 1)) * calls
            found += self._anywhere(halves.back.poly(rest)) * levels
        return found

    def _calling_loops(self) -> list[Atom]:
        """The turns of each outermost loop of the body in which every turn makes a call."""
        returns = self.cut.endings[0].predicate
        return [
            loop.turns
            for loop in self._inside(self.calculator.loops)
            if self._around(loop.turns.index) == [loop]
            for step in loop.steps
            for part in step.clause.body.conjuncts
            if part.predicate is returns and part.args[-1].newest in loop.span
        ]

    def _inside(self, others: Sequence[Repetition]) -> list[Repetition]:
        within = (one for one in others if one is not self and one.horizon >= self.horizon)
        return [one for one in within if one.cut.end <= self.cut.end]

    def _around(self, place: int) -> list[Repetition]:
        return [one for one in self._inside(self.calculator.repetitions) if place in one.span]

    def _anywhere(self, poly: Poly) -> Poly:
        """A limit that holds in every call."""
        inside = self.calculator.inside(self)
        found = self.calculator.size(poly, Scope(self.horizon), inside)
        if any(one.name.startswith("cost of a call") for one in atoms_in([found])):
            raise Unlimited(self.turns)
        return maxima.whole_numbers(found)

    def _calls(self, width: Poly, depth: Poly) -> Poly:
        """The size of a tree in which no call makes more than `width` others."""
        if width.constant is not None and (size := self._partitioned()) is not None:
            return size * width + 1
        if width.constant is None:
            repeats = [self._repeats(step) for step in self.steps]
            if (special := self._by_measure(repeats)) is not None:
                return special
            width = self._anywhere(total(count for count, _ in repeats))
        base = maxima.as_size([maxima.whole_numbers(width), lift(2 if width.constant else 1)])
        return power(base, depth) * (2 if width.constant else depth + 1)

    def _partitioned(self) -> Poly | None:
        """If the calls of a call share out less than it has, as in quicksort: how many make any."""
        # Only the clauses that are made for a search name every earlier call.
        measure = self.rank and self.rank.measure if self.calculator.checker else None
        called = [cut.predicate for cut in self.cut.endings]
        if measure is None or any(self._around(self.cut.calls[one.clause]) for one in self.steps):
            return None
        # Counted from where the recursion stops, a share would hide those of the small parts.
        measure += max(0, -measure.offset)
        for step in self.steps:
            earlier = [one.args for one in step.clause.premises if one.predicate in called]
            ats = [self.cut.predicate.at(args[: len(self.parameters)]) for args in earlier]
            shared = total(pos(at.poly(measure)) for at in (*ats, step.after))
            if not self._never_exceeds(step, shared, measure - 1):
                return None
        return self._anywhere(self.start(measure))

    def _repeats(self, step: Step) -> tuple[Poly, list[Atom]]:
        """How often one call can take a step, and the turns of the loops that the step is in."""
        calculator, count = self.calculator, ONE
        around = self._around(self.cut.calls[step.clause])
        if any(one.cut.kind != "loop" for one in around):
            raise Unlimited(self.turns)
        for loop in around:
            count *= calculator.size(loop.turns.poly + 1, self._inputs, step.facts)
        return count, [loop.turns for loop in around]

    def _by_measure(self, repeats: list[tuple[Poly, list[Atom]]]) -> Poly | None:
        """For loops that have no more turns than there are levels left."""
        measure = self.rank and self.rank.measure
        if measure is None or any(len(turns) > 1 for _, turns in repeats):
            return None
        looped = [
            (step, turns[0]) for step, (_, turns) in zip(self.steps, repeats, strict=True) if turns
        ]
        if not all(self._never_exceeds(step, turns.poly + 1, measure) for step, turns in looped):
            return None
        levels = self._anywhere(self.start(measure))
        if all(self._differ(step, turns, measure) for step, turns in looped):
            return power(lift(len(self.steps) + 1), levels)
        return 3 * factorial(levels) if len(self.steps) == 1 else None

    def _differ(self, step: Step, turns: Atom, measure: Poly) -> bool:
        """Whether the calls of a loop leave one level less each, or one more, as for subsets."""
        left = step.after.poly(measure)
        limits = (measure - 1 - turns.poly, turns.poly)
        return any(self._never_exceeds(step, left, limit) for limit in limits)

    def _never_exceeds(self, step: Step, poly: Poly, limit: Poly) -> bool:
        return ranking.is_at_most_zero(self, step, poly - limit)


def _per_turn(cost: Poly, turns: Sequence[Atom]) -> Poly:
    """A turn that makes a call is put down to that call, and so counts once in the whole tree."""
    found = ZERO
    for monomial, coefficient in cost.terms.items():
        factors = list(monomial)
        for index in [one.index for one in turns if one.index in monomial][:1]:
            factors.remove(index)
        found += Poly({tuple(factors): coefficient})
    return found
