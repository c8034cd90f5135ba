"""Runs a function on symbolic arguments, pass after pass, until the tables stop growing."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from decalf.core.program import Claim, Entry, Program
from decalf.core.terms import Function, Parameter
from decalf.core.types import Builtin, Instance, Type
from decalf_analyzer import gaps
from decalf_analyzer.absint.domains.aggregates import Aggregates
from decalf_analyzer.absint.domains.marking import MarkedKeys
from decalf_analyzer.absint.domains.measuring import Measuring
from decalf_analyzer.absint.domains.rows import Rows
from decalf_analyzer.absint.domains.sampling import Sampling
from decalf_analyzer.absint.interp.control import (
    calls,
    generators,
    interpreter,
    statements,
    tasks,
    variables,
)
from decalf_analyzer.absint.interp.external import callbacks, summaries
from decalf_analyzer.absint.seams.options import Options
from decalf_analyzer.absint.state import (
    advice,
    candidates,
    declared,
    elements,
    endings,
    fresh,
    ghosts,
    layout,
    merge,
)
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.output import Ending, Output
from decalf_analyzer.absint.state.shapes import Origin, Place
from decalf_analyzer.absint.state.tables import Tables, TooComplex
from decalf_analyzer.absint.state.values import PARAMETER, Sym, Value, code_of, pack
from decalf_analyzer.absint.world.world import World
from decalf_analyzer.logic.formula import TRUE, Formula
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import ZERO, Poly, horizon

MOST_PASSES = 40
DOMAINS = (Measuring(), Sampling(), MarkedKeys(), Rows(), Aggregates())


@dataclass
class Abstraction:
    """One function as clauses, with what its claim says in the same terms."""

    out: Output
    returns: list[Ending] = field(default_factory=list)
    stops: list[Ending] = field(default_factory=list)
    # The claim's bound, or what the other program costs.
    bound: Poly = ZERO
    # The symbols below this are made before the function starts.
    horizon: int = 0
    # What `@ensures` says on the path in `returns`.
    postcondition: Formula = TRUE
    # The path of each object from outside that is changed, with the field.
    changes: tuple[tuple[str, str], ...] = ()
    boundary: summaries.Boundary | None = None


def translate(
    program: Program,
    entry: Entry,
    options: Options,
    claim: Claim | None = None,
    advisor: Callable[[Abstraction], advice.Answers] | None = None,
    caller: Callable[[Machine, Abstraction], None] | None = None,
) -> Abstraction:
    """May raise `TooComplex`. With no `advisor`, the keys of a table are not counted.

    A `caller` runs in place of one call of the entry.
    """
    tables = Tables(in_order=options.calculating and not options.for_solver)
    world = World(program, entry.function.module, options.count)
    for _ in range(MOST_PASSES):
        tables.begin_pass()
        m = Machine(world, options, tables, entry.function, interpreter, DOMAINS)
        m.is_asymptotic = claim is not None and claim.asymptotic
        m.advised = m.out if advisor else None
        result = Abstraction(m.out)
        try:
            with m.aside():
                caller(m, result) if caller else _Pass(m, entry, claim, result).run()
        except calls.Restart:
            continue
        generators.check_suspended(m)
        tasks.finish(m)
        callbacks.list_other_code(m)
        candidates.list_finalizers(m)
        for word in world.hierarchy.cut_short:
            m.meet(gaps.UNREAD_FILES, word)
        for domain in DOMAINS:
            domain.finish(m)
        advice.apply_withdrawals(m)
        if advisor and not options.rich and tables.needs_items.has():
            return translate(program, entry, replace(options, rich=True), claim, advisor, caller)
        if not tables.stale:
            if options.upper:
                stops = endings.group(m.control.stops, forgetful=not options.for_solver)
                result.stops = [Ending(path.formula(), cost) for path, cost in stops]
            m.out.cuts += m.current(elements.Elements).cuts.values()
            outside = (one for one, _ in m.writes if one.site.origin == "outside")
            result.changes = tuple(dict.fromkeys((one.site.path, one.field) for one in outside))
            m.out.sizes = m.content_sizes
            if advisor is None or not m.out.questions:
                return result
            advice.receive(tables, advisor(result))
    raise TooComplex("the types of its values do not settle")


class _Pass:
    def __init__(self, m: Machine, entry: Entry, claim: Claim | None, result: Abstraction) -> None:
        self.m = m
        self.entry = entry
        self.function = entry.function
        self.claim = claim
        self.result = result

    def _arguments(self, origin: Origin) -> dict[str, Value]:
        m, found = self.m, dict[str, Value]()
        for parameter in self.function.parameters:
            place = Place(origin, parameter.name, argument=True)
            own = None if found else m.options.receiver
            type = Instance(own.module, own.name) if own else whole_type(parameter)
            shape = declared.shape_for(m, m.world.parameter(self.function, type), place)
            found[parameter.name] = fresh.decode(m, shape, apply(PARAMETER + parameter.name))
        return found

    def run(self) -> None:
        m, claim, result = self.m, self.claim, self.result
        named = self._arguments("outside")
        m.policy.entering(m, self.function, named)
        for value in named.values():
            layout.touch(m, value)
        for name, program in self.function.given.items():
            m.current(callbacks.Callbacks).given[code_of(named[name])] = program
        for precondition in self.function.requires:
            statements.assume(m, precondition, named)
        if claim is not None and claim.kind == "program":
            if m.options.fair:
                m.out.price = apply("price", natural=True)
            result.bound = self._cost_of_program(claim.statement, named)
        elif claim is not None and claim.kind != "ensures":
            with m.setting(in_an_order=claim.asymptotic):
                result.bound = statements.number(m, claim.statement, named)
        result.horizon = horizon()
        ghosts.start(m)
        for domain in m.domains:
            domain.start(m, named.values())
        value = self._invoke(self._target(), named)
        if claim is not None and claim.kind == "ensures":
            after = pack("namespace", tuple(named), *named.values())
            past = {**self._arguments("past"), "result": value, "after": after}
            result.postcondition = statements.condition(m, claim.statement, past)
        if m.options.for_a_summary:
            result.boundary = summaries.describe(m, list(named.values()), value)
        result.returns = [Ending(m.state.path.formula(), m.state.cost)]

    def _target(self) -> Value:
        m = self.m
        if self.entry.target is None:
            return pack("closure", self.function)
        return variables.on_import(m, self.entry.name, self.entry.target)

    def _invoke(self, target: Value, named: dict[str, Value], *, is_other: bool = False) -> Value:
        """Calls the function, and runs what it gives to its end."""
        m, function = self.m, self.function
        if isinstance(target, Sym) and target.family.detail is function and not function.captures:
            value = calls.enter(m, function, (), list(named.values()))
        else:
            keywords = {p.name: named[p.name] for p in function.parameters if p.kind == "keyword"}
            if is_other and isinstance(target, Sym) and target.name == "closure":
                keywords = keywords if target.family.function.takes_keywords_of(function) else {}
            parameters = [p for p in function.parameters if p.name not in keywords]
            args = [spread(p, named[p.name]) for p in parameters]
            value = calls.call(m, target, args, keywords)
        m.term = "the end"
        if function.kind == "plain" and not m.options.upper:
            return value
        if is_other:
            return generators.finish(m, value)
        return generators.hand_to_the_caller(m, value)

    def _cost_of_program(self, statement: Function, named: dict[str, Value]) -> Poly:
        """Runs the other program first, and then puts the arguments back as they were."""
        m = self.m
        before = m.state.fork()
        with m.setting(options=replace(m.options, upper=False), term="the other program"):
            other = calls.enter(m, statement, (), ())
            stops = len(m.control.stops)
            merge.ignoring_errors(m, lambda: self._invoke(other, named, is_other=True))
            del m.control.stops[stops:]
        cost, before.path = m.state.cost, m.state.path
        m.state = before
        return cost


def whole_type(parameter: Parameter) -> Type:
    if parameter.kind == "*":
        return Builtin("tuple", (parameter.type,))
    if parameter.kind == "**":
        return Builtin("dict", (Builtin("str"), parameter.type))
    return parameter.type


def spread(parameter: Parameter, value: Value) -> Value:
    return pack("spread", parameter.kind, value) if parameter.kind in ("*", "**") else value
