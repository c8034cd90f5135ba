"""The recursive functions in a bound, such as `size(tree)` and `fib(n)`.

Each becomes an uninterpreted function, whose definition is unfolded at the values that the code
meets, as with the measures of refinement types.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from decalf.core import terms
from decalf.core.terms import Function
from decalf_analyzer.absint.domains.measuring import measures, recurrences, relinking
from decalf_analyzer.absint.domains.measuring.unfolding import Measures, Unfolding
from decalf_analyzer.absint.seams.domain import Domain
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.values import Sym, Value, code_of, options
from decalf_analyzer.logic.poly import Poly


class Measuring(Domain):
    def on_write(self, m: Machine, ref: Sym) -> None:
        relinking.note_write(m, ref)

    def on_resize(self, m: Machine, container: Sym, size: Poly | None, *, by_slot: bool) -> None:
        pass

    def on_keep(self, m: Machine, container: Sym, field: str, value: Value) -> None:
        pass

    def on_store(
        self, m: Machine, table: Sym, before: Poly, key: Value, value: Value | None
    ) -> None:
        pass

    def on_move(self, m: Machine, container: Sym) -> None:
        pass

    def start(self, m: Machine, arguments: Iterable[Value]) -> None:
        relinking.start(m, arguments)

    def finish(self, m: Machine) -> None:
        relinking.finish(m)

    def on_read(self, m: Machine, ref: Sym, field: str, value: Value, *, is_changed: bool) -> None:
        if is_changed:
            relinking.note_read(m, ref, field, value)
        elif any(sym.name == "instance" for _, sym in options(value)):
            measures.note_link(m, ref, field)

    def on_turn(
        self, m: Machine, loop: terms.Loop, before: Sequence[Value], after: Sequence[Value]
    ) -> None:
        measures.note_turn(m, loop, before, after)

    def on_recursive_statement(self, m: Machine, function: Function) -> None:
        m.learnt(Measures).is_measure.mark(function)

    def quantities(self, m: Machine, value: Value) -> list[Poly]:
        if _is_integer(value) and not m.current(Unfolding).running:
            return recurrences.unfold(m, code_of(value))
        return measures.unfold(m, value)

    def call_function(
        self, m: Machine, function: Function, inputs: Sequence[Value]
    ) -> Value | None:
        if not (m.exact and measures.is_measure(m, function)):
            return None
        if len(inputs) == 1 and _is_integer(inputs[0]):
            return recurrences.apply_to(m, function, code_of(inputs[0]))
        return measures.apply_measure(m, function, inputs)


def _is_integer(value: Value) -> bool:
    return all(sym.name == "int" for _, sym in options(value))
