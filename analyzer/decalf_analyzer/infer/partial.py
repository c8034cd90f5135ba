"""The calculator for a function with no bound: it names what it cannot limit, and goes on."""

from __future__ import annotations

from decalf.core.terms import Span
from decalf_analyzer import partials
from decalf_analyzer.absint.state.output import Output
from decalf_analyzer.infer import unknowns
from decalf_analyzer.infer.calculator import Calculator
from decalf_analyzer.infer.limits import Limits
from decalf_analyzer.infer.repetition import Repetition
from decalf_analyzer.logic.poly import Atom, Poly
from decalf_analyzer.logic.rewrite import atoms_in


class PartialCalculator(Calculator):
    def __init__(self, out: Output, limits: Limits, home: Span) -> None:
        super().__init__(out, limits)
        self.allow_assumptions = True
        self._home = home

    def unknown_repeats(self, repetition: Repetition) -> Poly:
        predicate = repetition.cut.predicate
        if repetition.cut.kind == "loop":
            return unknowns.named(f"turns of {self._line(predicate.span)}")
        return unknowns.named(f"calls of {predicate.name}")

    def unknown_for(self, atom: Atom, sign: int) -> Poly | None:
        if self.limits.is_final(atom) or (atom.natural and sign < 0):
            return None
        owner = self.owner(atom)
        if owner is not None and atom is owner.turns:
            # The depth of a recursion is left to fail, as a tree of calls is exponential in it.
            return None
        if owner is not None and (atom is owner.cut.cost or atom in owner.cut.costs):
            return unknowns.named(f"cost of {self._line(owner.cut.predicate.span)}")
        if (owner is None or atom.args) and not atom.natural and (read := self._last_input(atom)):
            return read
        return unknowns.named(f"size at {self._line(self._place(atom, owner))}")

    def _last_input(self, atom: Atom) -> Poly | None:
        """A number that nothing limits has most likely been parsed from what was just read."""
        earlier = (one.handed for at, one in self.out.foreign.items() if at.newest <= atom.newest)
        found = [one for handed in earlier for one in unknowns.inputs_within(handed)]
        return found[-1].poly if found else None

    def _place(self, atom: Atom, owner: Repetition | None) -> Span:
        for amount, span in self.out.charges:
            if amount.newest >= atom.newest and atom in atoms_in([amount]):
                return span
        later = (one for one in self.repetitions if one.cut.end > atom.newest)
        near = owner or min(later, key=lambda one: abs(one.horizon - atom.newest), default=None)
        return near.cut.predicate.span if near else self._home

    def _line(self, span: Span) -> str:
        return partials.line_of(span, self._home.path)
