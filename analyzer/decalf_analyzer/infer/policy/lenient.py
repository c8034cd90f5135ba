"""The policy of `infer`: it goes on at every gap, and guesses where nothing is known."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from decalf.core.program import Class, Variable
from decalf.core.terms import Function, Opaque, Parameter
from decalf_analyzer import gaps
from decalf_analyzer.absint.seams.policy import Policy
from decalf_analyzer.absint.state import declared
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import Place
from decalf_analyzer.absint.state.tables import TooComplex
from decalf_analyzer.absint.state.values import Sym, Value, syms_in
from decalf_analyzer.gaps import Gap, GapKind, Treatment
from decalf_analyzer.infer.policy import (
    assumptions,
    decorators,
    foreign,
    guessing,
    holders,
    matrices,
    members,
    summaries,
    targets,
)
from decalf_analyzer.infer.policy.inputs import note_global
from decalf_analyzer.logic.poly import ZERO, Poly, total

MOST_SUBCLASSES = 2


@dataclass(frozen=True)
class Lenient(Policy):
    look_up: summaries.LookUp | None
    # How many terms a pass runs before it starts to call by summaries.
    follows: int
    grows: targets.Grows | None = None
    guesses_types: bool = True
    # The least that an integer argument is taken to be.
    least_integer: int | None = None
    # Whether each integer argument is taken to be no less than the one before, as `low` and `high`.
    rising_integers: bool = False

    def tolerates(self, m: Machine, kind: GapKind) -> bool:
        if m.options.count == "steps":
            return True
        # Where single charges are counted, one that is in plain sight must not be assumed away.
        return kind is not gaps.NO_HIDDEN_EFFECTS and kind.treatment is not Treatment.DISPROVED

    def inquires(self, m: Machine) -> bool:
        # Under `steps` nearly every class has a cost, and the guessed type is listed anyway.
        return m.options.count != "steps"

    def before_giving_up(self, m: Machine, reason: str) -> None:
        if not (m.options.for_solver or m.in_a_dry_run):
            if m.out.summarized or not self.follows or assumptions.leaps(m.out):
                # No search will be made to show that this point cannot be reached.
                raise TooComplex(reason, m.span)

    def keeps_apart(self, m: Machine) -> bool:
        m.out.kept_apart = True
        return True

    def entering(self, m: Machine, function: Function, arguments: dict[str, Value]) -> None:
        for parameter in function.parameters:
            value = arguments[parameter.name]
            arguments[parameter.name] = self.variable(m, function, parameter.variable, value)
            guessing.watch_inherited_size(m, value)
        if self.least_integer is not None:
            guessing.set_floors(m, arguments, self.least_integer, rising=self.rising_integers)

    def argument(self, m: Machine, function: Function, parameter: Parameter, value: Value) -> Value:
        if (
            parameter.has_default
            and m.tables.recursive_functions.has(function)
            and self.guesses_types
        ):
            return guessing.table_or_none(m, function, parameter.variable, value)
        return value

    def variable(self, m: Machine, function: Function, name: str, value: Value) -> Value:
        return guessing.for_variable(m, function, name, value) if self.guesses_types else value

    def collection(self, m: Machine, sym: Sym) -> Sym:
        return guessing.as_list(m, sym) if self.guesses_types else sym

    def decorated(self, m: Machine, variable: Variable, value: Value) -> Value:
        note_global(m, variable, value)
        return decorators.uncovered(m, variable, value)

    def classes(self, m: Machine, base: Class, place: Place) -> Sequence[Class] | None:
        """A method's bound is first of all that for its own class."""
        below = None if base.protocol else m.program.few_subclasses(base.name, MOST_SUBCLASSES)
        is_receiver = place.argument and place.path in ("self", "cls") and not base.abstract
        if below is not None and not (below and (is_receiver or not self.follows)):
            return [base, *below]
        gap = Gap(assumptions.OWN_CLASS, (base.name.name,))
        m.out.gaps.setdefault(gap, base.span)
        m.out.avoidable.update([gap] if below else [])
        return [base]

    def has_guessed(self, m: Machine) -> bool:
        return bool(m.out.guessed)

    def is_guessed(self, m: Machine, sym: Sym) -> bool:
        return guessing.is_guessed(m, sym)

    def may_be_a_singleton(self, m: Machine, sym: Sym) -> bool:
        return guessing.is_guessed(m, sym) and sym.code not in m.current(guessing.Guesses).not_none

    def is_ordered(self, sym: Sym) -> bool:
        is_item = sym.name == "unknown" and all(site.path.endswith("[]") for site in sym.sites)
        return is_item and self.follows > 0

    def on_attribute(self, m: Machine, owner: Sym, name: str, code: Poly) -> None:
        guessing.note_attribute(m, owner, name, code)

    def missing_attribute(self, m: Machine, sym: Sym, name: str) -> Value | None:
        return members.missing(m, sym, name)

    def inherited_container(self, m: Machine, sym: Sym) -> Sym:
        return guessing.as_builtin(m, sym)

    def on_load(self, m: Machine, owner: Sym, field: str, code: Poly) -> None:
        holders.note_load(m, owner, field, code)

    def on_store(self, m: Machine, owner: Sym, field: str, value: Value) -> None:
        holders.note_store(m, owner, field, value)

    def on_copy(
        self, m: Machine, target: Sym, field: str, sources: Sequence[tuple[Sym, bool]]
    ) -> None:
        holders.note_copy(m, target, field, sources)

    def call_function(
        self, m: Machine, function: Function, inputs: Sequence[Value]
    ) -> Value | None:
        return self.look_up and summaries.call(m, function, inputs, self.look_up, self.follows)

    def call_builtin(
        self, m: Machine, name: str, args: Sequence[Value], keywords: Mapping[str, Value]
    ) -> Value | None:
        guessing.charge_hidden_price(m, name, args)
        if name == "str.format":
            return members.format_call(m, args, keywords)
        return matrices.call(m, name, args)

    def call_unseen(
        self, m: Machine, callee: Sym, args: Sequence[Value], keywords: Mapping[str, Value]
    ) -> Value | None:
        return targets.call(m, callee, args, keywords, self.grows)

    def run_opaque(self, m: Machine, term: Opaque) -> Value | None:
        return foreign.in_place_of(m, term)

    def match_spread(
        self, m: Machine, function: Function, args: Sequence[Value], keywords: Mapping[str, Value]
    ) -> list[Value] | None:
        return foreign.spread_over(m, function, args, keywords)

    def prices_library(self, m: Machine, name: str, handed: Sequence[Value]) -> bool:
        return foreign.read_through(m, name, handed)

    def free_characters(self, m: Machine, numerals: Sequence[Poly]) -> Poly:
        if not (numerals and m.counts("steps")):
            return ZERO
        m.meet(assumptions.FREE_NUMERALS)
        return total(numerals)

    def on_result(
        self,
        m: Machine,
        code: Poly | None,
        what: str,
        handed: Iterable[Value] = (),
        *,
        of_a_call: bool = False,
    ) -> None:
        foreign.note_result(m, code, what, list(handed), of_a_call=of_a_call)

    def on_recursion(self, m: Machine, function: Function) -> None:
        """Only a search bounds a recursion, so there is no point in going on if none is to come."""
        if not self.follows or assumptions.is_glue(m.out):
            reason = f"the recursion in `{function.name}` is amid too much other code to bound"
            raise TooComplex(reason, function.span)

    def on_descent(self, m: Machine, function: Function, inputs: Sequence[Value]) -> None:
        """Nor is there if it goes down a structure of unknown depth, and counts nothing."""
        syms = [sym for value in inputs for sym in syms_in(value)]
        if any(declared.is_deep(site) for sym in syms for site in sym.sites):
            if not any(sym.name == "int" and sym.test is None for sym in syms):
                reason = (
                    f"the recursion in `{function.name}` goes down a structure that has no size"
                )
                raise TooComplex(reason, function.span)
