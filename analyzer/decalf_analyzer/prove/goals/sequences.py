"""What `@amortized` means: the clauses of every sequence of calls on one new object.

The sequence is a loop, and each turn is any operation on any arguments, whether that returns or
raises. The loop's cost is that of the listed calls less their bounds, so the claim is that it is
never above 0. A bound on it is the fall of a potential, as in Tarjan's physicist's method.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

from decalf.core.program import Claim, Operation, Program
from decalf.core.terms import Function, Global
from decalf_analyzer import gaps
from decalf_analyzer.absint import driver
from decalf_analyzer.absint.driver import Abstraction
from decalf_analyzer.absint.interp.control import calls, generators, loops, statements
from decalf_analyzer.absint.interp.external import callbacks, dry_runs
from decalf_analyzer.absint.interp.operations import attributes
from decalf_analyzer.absint.seams.options import Options
from decalf_analyzer.absint.state import (
    aliasing,
    classes,
    declared,
    exposure,
    fresh,
    ghosts,
    heap,
    layout,
    merge,
    shapes,
    totals,
)
from decalf_analyzer.absint.state.machine import Arrival, Control, Machine, State
from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.absint.state.path import Path
from decalf_analyzer.absint.state.shapes import Place, Shape
from decalf_analyzer.absint.state.values import NONE, Sym, Value, code_of, shape_of
from decalf_analyzer.logic.clauses import Predicate
from decalf_analyzer.logic.poly import ZERO, Poly, horizon, symbol
from decalf_analyzer.prove.goals.orders import allowed_amount

# The name of the loop's predicate.
BETWEEN_CALLS = "between calls"
_METHODS = ("bound", "method", "partial", "cached")


class _Net(NamedTuple):
    """An amount, less a multiple of `order`. The constant is chosen once every charge is known."""

    amount: Poly = ZERO
    order: Poly = ZERO

    def plus(self, other: _Net) -> _Net:
        return _Net(self.amount + other.amount, self.order + other.order)


def abstract(program: Program, claim: Claim, options: Options) -> Abstraction:
    def caller(m: Machine, result: Abstraction) -> None:
        _Caller(m, claim, result).run()

    return driver.translate(program, claim.entry, options, claim, caller=caller)


class _Caller:
    def __init__(self, m: Machine, claim: Claim, result: Abstraction) -> None:
        assert claim.entry.owner is not None
        self.m, self.result = m, result
        self.cls: Global = claim.entry.owner
        self.span = claim.entry.function.span
        self.make, *self.operations = claim.operations
        self.stops: list[tuple[Path, _Net]] = []
        # For each way in which a turn ends: the next state of the object, and the net cost.
        self.turns: list[tuple[Path, list[Poly], _Net]] = []
        # All that the calls return or raise.
        self.given: Shape = ()
        self.idle: list[Operation] = []
        m.is_asymptotic = all(one.asymptotic for one in claim.operations if one.bound)
        m.parameters = _parameters(claim.operations)

    def run(self) -> None:
        m = self.m
        self.result.horizon = horizon()
        if m.options.rich:
            # A potential may be the sum of some numbers, such as the bits of a counter.
            totals.track(m, totals.counts())
        ghosts.start(m)
        for domain in m.domains:
            domain.start(m, ())
        if not (made := self._endings(self.make, NONE, _Net())):
            m.give_up("the constructor never returns")
        ((m.state, subject, before),) = made
        assert isinstance(subject, Sym)
        for (field, code), known in m.state.known.items():
            if code == subject.code and known.value.code is not None and field[0] == ".":
                m.names.setdefault(known.value.code, f"self{field}")
        m.names[subject.code] = "self"
        with m.tables.looping(), m.aside():
            self._repeat(subject, before)
            return
        m.give_up("the state of the object between calls is not known")

    def _repeat(self, subject: Sym, before: _Net) -> None:
        m = self.m
        passing = loops.Passing(m, m.key("sequence"), [subject], lazy=False)
        entry, parameters = m.state.path, layout.Layout(m)
        passing.generalize(["self"], parameters)
        turns = parameters.add(symbol("turns", natural=True), "turns")
        net = parameters.add(symbol("cost", real=True), "cost")
        between = Predicate(BETWEEN_CALLS, tuple(parameters.parameters), passing.horizon, self.span)
        start = (*passing.start, ZERO, ZERO)
        m.assume(between(*parameters.polys))
        so_far = before.plus(_Net(net))
        self.stops.append((m.state.path, so_far))
        with m.setting(outermost=passing.horizon):
            for operation in self.operations:
                if operation.bound is None and self._changes_nothing(operation, subject):
                    self.idle.append(operation)
                    continue
                for state, _, cost in self._endings(operation, subject, so_far):
                    with m.aside():
                        m.state = state
                        if (arguments := passing.again([subject])) is not None:
                            self.turns.append((m.state.path, arguments, cost))
            with m.aside():
                self._check_attributes(subject)
        self._check_arguments(subject)
        self._list_other_code()
        # Any constant is sound. This one is far above what a potential is likely to need.
        constant = 1_000 * ceil(1 + sum(amount.norm for amount, _ in m.out.charges))
        if not m.tables.stale:
            m.emit(between(*start), entry)
            for path, arguments, (amount, order) in self.turns:
                m.emit(between(*arguments, turns + 1, net + amount - order * constant), path)
        m.control.stops += [State(path, n.amount - n.order * constant) for path, n in self.stops]
        cut = Cut(between, "loop", tuple(parameters.roles), True, parameters.features, start)
        cut.end = horizon()
        m.out.cuts.append(cut)

    def _endings(
        self, operation: Operation, subject: Value, so_far: _Net
    ) -> list[tuple[State, Value, _Net]]:
        """How one call may end, each way with its net cost. A constructor that raises stops."""
        m, raised = self.m, list[Arrival]()
        returned: list[tuple[State, Value]] = []
        control = Control() if operation.how == "make" else Control((raised,), is_callers=True)
        credit = _Net()
        with m.aside():
            m.term, m.span, m.state.cost = operation, operation.function.span, ZERO
            named = self._arguments(operation, subject)
            credit = self._credit(operation, named)
            with m.setting(control=control):
                value = self._invoke(operation, subject, named)
            returned.append((m.state, value))
        self.given = shapes.join_all([self.given, *(shape_of(error) for _, (error,) in raised)])
        with m.aside():
            merge.join(m, [(state, ()) for state, _ in raised])
            returned.append((m.state, NONE))
        if operation.bound is None:
            return [(state, value, _Net()) for state, value in returned]
        self.stops += [(s.path, so_far.plus(credit).plus(_Net(s.cost))) for s in control.stops]
        return [(state, value, credit.plus(_Net(state.cost))) for state, value in returned]

    def _arguments(self, operation: Operation, subject: Value) -> dict[str, Value]:
        m, function = self.m, operation.function
        named = {p.name: subject for p in function.parameters[: operation.implicit]}
        if named and self._member_kind(operation) == "class":
            named = dict.fromkeys(named, calls.global_value(m, self.cls))
        for parameter in function.parameters[operation.implicit :]:
            type = m.world.parameter(function, driver.whole_type(parameter))
            shape = declared.shape_for(m, type, Place("outside", parameter.name, argument=True))
            named[parameter.name] = fresh.anything(m, shape, parameter.name)
            layout.touch(m, named[parameter.name])
        for name, program in function.given.items():
            m.current(callbacks.Callbacks).given[code_of(named[name])] = program
        for precondition in function.requires:
            # There is no object yet for a constructor's precondition to be about.
            if subject is not NONE or function.parameters[0].name not in _names(precondition):
                statements.assume(m, precondition, named)
        return named

    def _member_kind(self, operation: Operation) -> str | None:
        member = classes.find_member(self.m, declared.class_named(self.m, self.cls), operation.name)
        return member.kind if member else None

    def _credit(self, operation: Operation, named: dict[str, Value]) -> _Net:
        m = self.m
        if operation.bound is None:
            return _Net()
        with m.setting(in_an_order=operation.asymptotic):
            bound = statements.number(m, operation.bound, named)
        if operation.asymptotic:
            own = {p.name for p in operation.function.parameters[: operation.implicit]}
            has_fields = not own.isdisjoint(_names(operation.bound))
            credit = _Net(order=allowed_amount(bound, has_fields=has_fields))
        else:
            credit = _Net(-m.pos(bound))
        self.result.bound += credit.order - credit.amount
        return credit

    def _invoke(self, operation: Operation, subject: Value, named: dict[str, Value]) -> Value:
        m, function = self.m, operation.function
        parameters = function.parameters[operation.implicit :]
        keywords = {p.name: named[p.name] for p in parameters if p.kind == "keyword"}
        args = [driver.spread(p, named[p.name]) for p in parameters if p.kind != "keyword"]
        if operation.how == "make":
            return calls.call(m, calls.global_value(m, self.cls), args, keywords)
        if operation.how == "set":
            attributes.put(m, subject, operation.name, args[0] if args else NONE)
            return NONE
        value = attributes.get(m, subject, operation.name)
        if operation.how == "call":
            value = calls.call(m, value, args, keywords)
        if any(
            kind.family.name in ("generator", "coroutine", "manager") for kind in shape_of(value)
        ):
            m.meet(gaps.IN_TURN, operation.name)
        m.term = (operation, "the end")
        value = generators.hand_to_the_caller(m, value)
        heap.publish(m, value)
        self.given = shapes.join(self.given, shape_of(value))
        return value

    def _changes_nothing(self, operation: Operation, subject: Value) -> bool:
        def use() -> None:
            with self.m.setting(muted=True, term=(operation, "trial")):
                named = self._arguments(operation, subject)
                merge.ignoring_errors(self.m, lambda: self._invoke(operation, subject, named))

        found = dry_runs.effects_of(self.m, use)
        return found is not None and all(one.site.family == shapes.CURSOR for one in found[0])

    def _check_attributes(self, subject: Sym) -> None:
        """An attribute that holds a method is one more operation, whose parameters are unknown."""
        m, (site,) = self.m, subject.sites
        held = {
            f[1:]: m.tables.held.shape(site, f) for f in m.tables.attributes.members(site.family)
        }
        for base in declared.class_named(m, self.cls).mro:
            assert isinstance(base, Global)
            for name, member in declared.class_named(m, base).members.items():
                if member.kind == "attribute" and _is_public(name):
                    held[name] = shapes.join(held.get(name, ()), self._on_class(subject, name))
        for name, shape in held.items():
            for kind in shape if _is_public(name) else ():
                is_closure = kind.family.name == "closure" and kind.parts
                if is_closure or kind.family.name in _METHODS:
                    m.give_up(f"`{name}` is a method that is not made by a `def` in the class")

    def _on_class(self, subject: Sym, name: str) -> Shape:
        m, found = self.m, list[Shape]()
        with m.setting(globals_read={}, muted=True, term=name):
            read = dry_runs.effects_of(
                m, lambda: found.append(shape_of(attributes.get(m, subject, name)))
            )
        shape = shapes.join_all(found)
        if read is None or read[0] or any(k.family.name in ("unknown", "callable") for k in shape):
            m.meet(gaps.NO_METHOD, f"{self.cls.name}.{name}")
        return shape

    def _check_arguments(self, subject: Sym) -> None:
        m = self.m
        active = _parameters([one for one in self.operations if one not in self.idle])
        names = _parameters(self.operations)
        for site, by_calls in exposure.given_back(m, shape_of(subject), self.given, names):
            if by_calls and exposure.parameter_of(site) in active:
                with m.aside():
                    m.give_up(f"`{site.path}` may be the object, or a part that it has handed out")
            else:
                m.meet(gaps.NO_PART, site.path)

    def _list_other_code(self) -> None:
        """The caller's own code has the object, and can change globals between the calls."""
        m = self.m
        called = (f"`{path.removesuffix('()')}`" for path in m.callback_results)
        for what in dict.fromkeys([*m.current(callbacks.Callbacks).other_code, *called]):
            m.meet(gaps.OTHER_CODE, what)
        outside = m.tables.objects.members("outside")
        shared = (site for site in outside if exposure.parameter_of(site) not in m.parameters)
        if not all(aliasing.is_frozen(m, site) for site in (*m.globals_read, *shared)):
            m.meet(gaps.OTHER_CODE, "the code between the calls")


def _names(statement: Function) -> set[str]:
    return {parameter.name for parameter in statement.parameters}


def _parameters(operations: Sequence[Operation]) -> set[str]:
    return {p.name for one in operations for p in one.function.parameters[one.implicit :]}


def _is_public(name: str) -> bool:
    return not name.startswith("_") or name.endswith("__")
