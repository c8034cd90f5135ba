"""Recursive functions. The body runs once, from a state that stands for the start of any call.

Each place that starts a recursion gets its own predicates, so the arguments that are passed on
unchanged, and all that is known of them, need no parameters. Any other function on the cycle is
inlined into the first.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence

from decalf.core.terms import Function
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.control import hints, loops
from decalf_analyzer.absint.interp.external import escape, library
from decalf_analyzer.absint.seams.domain import Accountant, Recursion
from decalf_analyzer.absint.state import endings, fresh, heap, layout, merge, shapes
from decalf_analyzer.absint.state.machine import Arrival, Control, Dead, Machine
from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.absint.state.tables import Flags, Sets, Shapes, Tables, Write
from decalf_analyzer.absint.state.values import Sym, Value, code_of, coin, shape_of
from decalf_analyzer.logic.clauses import Predicate
from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.poly import ZERO, Poly, horizon
from decalf_analyzer.logic.rewrite import Substitution

DEEPEST_TUPLE = 3


class _Learnt:
    def __init__(self, tables: Tables) -> None:
        self.caught: Flags[Hashable] = Flags(tables)
        self.results: Shapes[Hashable] = Shapes(tables)
        self.exceptions: Shapes[Hashable] = Shapes(tables)
        self.effects: Sets[Hashable, Write] = Sets(tables)


def run(
    m: Machine,
    function: Function,
    inputs: Sequence[Value],
    body: Callable[[Sequence[Value]], Value],
) -> Value:
    m.tables.recursive_functions.mark(function)
    with m.tables.looping():
        return _Recursion(m, function, inputs).run(body)


def _nests(value: Value) -> bool:
    tuples = tuple(kind for kind in shape_of(value) if kind.family.name == "product")
    return shapes.depth(tuples) > DEEPEST_TUPLE


class _Recursion:
    def __init__(self, m: Machine, function: Function, inputs: Sequence[Value]) -> None:
        self.m = m
        self.function = function
        self.key = m.key("recursion")
        self.passing = loops.Passing(m, self.key, inputs, lazy=True)
        self.result_shape = m.learnt(_Learnt).results.shape(self.key)
        self.effects = m.learnt(_Learnt).effects.members(self.key)
        self.inputs = layout.Layout(m)
        self.watched: list[tuple[Sym, str]] = []
        self.cuts: dict[str, Cut] = {}
        self.accountant = Accountant()

    def run(self, body: Callable[[Sequence[Value]], Value]) -> Value:
        m, passing = self.m, self.passing
        caught = m.catching or m.learnt(_Learnt).caught.has(self.key)
        raised: list[Arrival] = []
        control = Control((raised,) if caught else (), [], caught)
        outermost = passing.horizon if m.outermost is None else m.outermost
        first_call, outer = m.state.fork(), m.outermost
        with m.setting(control=control, outermost=outermost), m.aside():
            names = [*self.function.captures, *(p.variable for p in self.function.parameters)]
            values = passing.generalize(names, self.inputs)
            self._declare(values)
            if not m.tables.stale:
                m.emit(self.cuts["entry"].predicate(*passing.start), first_call.path)
            m.assume(self.cuts["entry"].predicate(*self.inputs.polys))
            m.state.cost = ZERO
            m.halt()
            m.frame.recurse = self._recurse
            self._find_accountant(outer)
            returned: list[Arrival] = []
            with m.aside():
                result = body(values)
                returned.append((m.state, (result,)))
            first = None
            if not m.tables.stale:
                first = first_call, self.cuts["entry"].predicate.at(tuple(passing.start))
            self.accountant.after_body(first, caught=caught)
            for m.state, (result,) in returned:
                with m.aside():
                    self._return(result)
            for m.state, (exception,) in raised:
                m.learnt(_Learnt).exceptions.widen(self.key, shape_of(exception))
                heap.publish(m, exception)
                passing.note_changes(m.learnt(_Learnt).effects)
                control.stops.append(m.state)
        m.frame.recurse = None
        if not self.cuts:
            raise Dead
        if m.options.upper and not m.tables.stale:
            stops = self.cuts["stops"].predicate
            for path, cost in endings.group(control.stops):
                for way, left in self.accountant.settle(path, cost, returned=False):
                    m.emit(stops(*self.inputs.polys, left), way)
        self.cuts["entry"].endings = [self.cuts["returns"], self.cuts["stops"]]
        self.cuts["entry"].tables = [table.family for table in self.accountant.tables()]
        for cut in self.cuts.values():
            cut.end = horizon()
            m.out.cuts.append(cut)
        self.accountant.pay()
        return self._outcome(passing.start)

    def _find_accountant(self, outer: int | None) -> None:
        m, passing = self.m, self.passing
        recursion = Recursion(
            self.function,
            self.key,
            self.inputs.parameters,
            m.state.fork(),
            passing.changes,
            passing.horizon,
            passing.time,
            outer,
        )
        offers = (domain.accountant(m, recursion) for domain in m.domains)
        self.accountant = next(filter(None, offers), self.accountant)

    def _declare(self, values: Sequence[Value]) -> None:
        m, inputs = self.m, self.inputs
        for value in values:
            layout.touch(m, value)
        self.watched = heap.exposed(m, self.effects)
        outputs, stopped = layout.Layout(m), layout.Layout(m)
        candidates, bounds = list[Formula](), list[Poly]()
        with m.aside():
            result = self._make_outputs(outputs, self.watched)
            candidates, bounds = hints.from_claims(m, self.function, values, result)
        for kind, own in (("entry", None), ("returns", outputs), ("stops", stopped)):
            if own is not None:
                own.add(m.cost_symbol(), "cost")
            parts = [inputs] if own is None else [inputs, own]
            parameters = tuple(atom for part in parts for atom in part.parameters)
            self.cuts[kind] = Cut(
                Predicate(self.function.name, parameters, self.passing.horizon, self.function.span),
                kind,  # type: ignore[arg-type]
                tuple(role for part in parts for role in part.roles),
                m.options.upper,
                [feature for part in parts for feature in part.features],
                tuple(self.passing.start),
                len(inputs.parameters),
                candidates=candidates if kind == "returns" else [],
                bounds=bounds,
            )

    def _make_outputs(
        self, outputs: layout.Layout, watched: Sequence[tuple[Sym, str]]
    ) -> Value | None:
        heap.forget(self.m, self.effects)
        result = outputs.make(self.result_shape, "result") if self.result_shape else None
        outputs.make_fields(watched)
        return result

    def _return(self, result: Value) -> None:
        m = self.m
        result = (
            merge.dispatch(m, result, self._unless_a_tree)
            if _nests(result)
            else merge.narrow(m, result)
        )
        m.learnt(_Learnt).results.widen(self.key, shape_of(result))
        heap.publish(m, result)
        self.passing.note_changes(m.learnt(_Learnt).effects)
        if not m.tables.stale:
            outputs = layout.flatten(m, self.result_shape, result)
            outputs += layout.flatten_fields(m, self.watched)
            if not m.tables.stale:
                for way, left in self.accountant.settle(m.state.path, m.state.cost, returned=True):
                    m.emit(self.cuts["returns"].predicate(*self.inputs.polys, *outputs, left), way)

    def _unless_a_tree(self, result: Sym) -> Value:
        """Tuples that nest without limit have no shape, and go on as a value of unknown type."""
        if not _nests(result):
            return result
        escape.keep(self.m, [result])
        return library.unknown(self.m)

    def _recurse(self, inputs: list[Value]) -> Value:
        m = self.m
        if m.control.handlers:
            m.learnt(_Learnt).caught.mark(self.key)
        if m.counts("steps") and m.is_in_a_handler:
            # CPython walks the chain of `__context__` at each `raise`.
            m.meet(gaps.DEEP_RAISE, self.function.name)
        if m.counts("steps") and self.function.kind == "coroutine":
            m.meet(gaps.DEEP_AWAIT, self.function.name)
        m.policy.on_descent(m, self.function, inputs)
        arguments = self.passing.again(inputs)
        if arguments is not None and not m.tables.stale:
            m.emit(self.cuts["entry"].predicate(*arguments))
            self.cuts["entry"].calls[m.out.clauses[-1]] = horizon()
        self.accountant.on_call(None if m.tables.stale else arguments)
        return self._outcome(arguments)

    def _outcome(self, arguments: Sequence[Poly] | None) -> Value:
        """Goes on from what the predicates say of a call with these arguments."""
        m = self.m
        if arguments is None or m.tables.stale:
            arguments = self.inputs.polys
        if m.options.upper or m.catching:
            stopped = coin()
            with m.aside():
                m.take(stopped)
                self._stop(arguments)
            m.take(~stopped)
        inside = Substitution(dict(zip(self.inputs.parameters, arguments, strict=True)))
        watched = [(ref._replace(code=inside.poly(code_of(ref))), f) for ref, f in self.watched]
        outputs = layout.Layout(m)
        result = self._make_outputs(outputs, watched)
        if result is None:
            raise Dead
        cost = self._cost_symbol()
        if not m.tables.stale:
            m.assume(self.cuts["returns"].predicate(*arguments, *outputs.polys, cost))
        m.state.cost += cost
        return result

    def _cost_symbol(self) -> Poly:
        cost = self.m.cost_symbol()
        self.cuts["entry"].costs += cost.atoms()
        return cost

    def _stop(self, arguments: Sequence[Poly]) -> None:
        m = self.m
        if m.options.upper:
            cost = self._cost_symbol()
            m.assume(self.cuts["stops"].predicate(*arguments, cost))
            m.state.cost += cost
        m.halt()
        if m.catching:
            heap.forget(m, self.effects)
            m.throw(fresh.anything(m, m.learnt(_Learnt).exceptions.shape(self.key), "exception"))
