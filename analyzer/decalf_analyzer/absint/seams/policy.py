"""What the interpreter does where it cannot be exact.

`Policy` is the strict one, under which every clause allows every real run, given the assumptions
that are listed. Its hooks do nothing. `infer` overrides them with guesses, and records a gap for
each, so nothing in the interpreter needs to know which command is running.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from decalf.core.program import Class, Variable
from decalf.core.terms import Function, Opaque, Parameter
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import Place
from decalf_analyzer.absint.state.values import Sym, Value
from decalf_analyzer.gaps import GapKind, Treatment
from decalf_analyzer.logic.poly import ZERO, Poly


class Policy:
    # Gaps

    def tolerates(self, m: Machine, kind: GapKind) -> bool:
        """Whether to go on at a gap, and list its assumption."""
        return kind.treatment is Treatment.LIST or (
            kind.treatment is Treatment.LIST_UNDER_A_PRICE and m.under_a_price
        )

    def inquires(self, m: Machine) -> bool:
        """Whether to search the project for code that would break an assumption that is listed."""
        return True

    def before_giving_up(self, m: Machine, reason: str) -> None:
        """May end the pass, where the path would otherwise be left for the search to rule out."""

    def keeps_apart(self, m: Machine) -> bool:
        """Whether two objects that were reached by different names are taken to be different."""
        return False

    # Types

    def entering(self, m: Machine, function: Function, arguments: dict[str, Value]) -> None:
        """May refine the arguments of the function whose cost is wanted."""

    def argument(self, m: Machine, function: Function, parameter: Parameter, value: Value) -> Value:
        """The value to pass for a parameter."""
        return value

    def variable(self, m: Machine, function: Function, name: str, value: Value) -> Value:
        """The value to bind to a variable."""
        return value

    def collection(self, m: Machine, sym: Sym) -> Sym:
        """The value to use for one that is iterated or measured."""
        return sym

    def decorated(self, m: Machine, variable: Variable, value: Value) -> Value:
        """The value to use for a variable that may be a function under decorators."""
        return value

    def classes(self, m: Machine, base: Class, place: Place) -> Sequence[Class] | None:
        """The only classes to allow for an annotation. None to allow for all that fit."""
        return None

    def has_guessed(self, m: Machine) -> bool:
        """Whether the type of any value so far is a guess."""
        return False

    def is_guessed(self, m: Machine, sym: Sym) -> bool:
        """Whether its type may be wrong, so that no test of its type is to be decided."""
        return False

    def may_be_a_singleton(self, m: Machine, sym: Sym) -> bool:
        """Whether it may really be None or the like, whatever its family says."""
        return False

    def is_ordered(self, sym: Sym) -> bool:
        """Whether to compare a value of unknown type as an item of a total order."""
        return False

    def on_attribute(self, m: Machine, owner: Sym, name: str, code: Poly) -> None:
        """`code` is that of an attribute of a value of unknown type."""

    def missing_attribute(self, m: Machine, sym: Sym, name: str) -> Value | None:
        """The value of an attribute that the class of an instance is not seen to have."""
        return None

    def inherited_container(self, m: Machine, sym: Sym) -> Sym:
        """The value to use for an instance that leaves a subscript or `in` to a builtin base."""
        return sym

    # The heap

    def on_load(self, m: Machine, owner: Sym, field: str, code: Poly) -> None:
        """`code` is that of a container's content, or of a field that has been changed."""

    def on_store(self, m: Machine, owner: Sym, field: str, value: Value) -> None:
        """A field is set, or a container is given an `item` or a `value`."""

    def on_copy(
        self, m: Machine, target: Sym, field: str, sources: Sequence[tuple[Sym, bool]]
    ) -> None:
        """A container is given the items of others."""

    # Calls. Those that give None leave the call to the interpreter.

    def call_function(
        self, m: Machine, function: Function, inputs: Sequence[Value]
    ) -> Value | None:
        return None

    def call_builtin(
        self, m: Machine, name: str, args: Sequence[Value], keywords: Mapping[str, Value]
    ) -> Value | None:
        return None

    def call_unseen(
        self, m: Machine, callee: Sym, args: Sequence[Value], keywords: Mapping[str, Value]
    ) -> Value | None:
        return None

    def run_opaque(self, m: Machine, term: Opaque) -> Value | None:
        return None

    def match_spread(
        self, m: Machine, function: Function, args: Sequence[Value], keywords: Mapping[str, Value]
    ) -> list[Value] | None:
        """A value for each parameter, where a `*` or `**` argument may fill any."""
        return None

    def prices_library(self, m: Machine, name: str, handed: Sequence[Value]) -> bool:
        """Whether it has charged for a call of a library, and seen to its effects."""
        return False

    def free_characters(self, m: Machine, numerals: Sequence[Poly]) -> Poly:
        """How much of an f-string is not charged for, given the lengths of its numerals."""
        return ZERO

    def on_result(
        self,
        m: Machine,
        code: Poly | None,
        what: str,
        handed: Iterable[Value] = (),
        *,
        of_a_call: bool = False,
    ) -> None:
        """`code` is a result, or its size, which unseen code made from what it was `handed`."""

    def on_recursion(self, m: Machine, function: Function) -> None:
        """A running function is called again. May end the pass."""

    def on_descent(self, m: Machine, function: Function, inputs: Sequence[Value]) -> None:
        """These are the inputs of a recursive call. May end the pass."""


STRICT = Policy()
