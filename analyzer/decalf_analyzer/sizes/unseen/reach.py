"""What code may do when something that cannot be seen calls it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from decalf.core import terms, walk
from decalf.core.program import Class, Variable
from decalf.core.terms import Extern, Function, Global
from decalf.core.types import Arrow, Builtin, Instance, Product, Sum, Type
from decalf_analyzer import gaps
from decalf_analyzer.logic.poly import Number, horizon
from decalf_analyzer.sizes.state.machine import Frame, Machine, Write

_CHARGING = frozenset({"decalf.charge", "decalf.counted"})


class Reach:
    """All the definitions that some code names, at any depth. No argument is looked at."""

    def __init__(self, m: Machine, roots: Iterable[Function | Global]) -> None:
        self._m = m
        self.charges = False
        # Whether it calls something that it has been given or has looked up, and not by name.
        self.calls_values = False
        self.variables: list[Variable] = []
        self._seen: dict[Function | Global, None] = {}
        waiting = list(roots)
        while waiting:
            found = waiting.pop()
            if found not in self._seen:
                self._seen[found] = None
                m.spend()
                waiting += (
                    self._function(found) if isinstance(found, Function) else self._named(found)
                )

    @property
    def functions(self) -> list[Function]:
        return [one for one in self._seen if isinstance(one, Function)]

    def _named(self, name: Global) -> Iterator[Function | Global]:
        definition = self._m.program.definition(name)
        if isinstance(definition, Function):
            yield definition
        elif isinstance(definition, Class):
            self.charges |= definition.unsupported is not None
            yield from (base for base in definition.mro if isinstance(base, Global))
            for member in definition.members.values():
                yield from filter(None, (member.value, member.setter))
            for type in definition.fields.values():
                yield from self._classes_in(type)
        else:
            self.variables.append(definition)
            self.charges |= definition.rebound and not _is_data(definition.type)
            yield from filter(None, (definition.initializer,))
            yield from self._classes_in(definition.type)

    def _classes_in(self, type: Type) -> Iterator[Global]:
        self.charges |= isinstance(type, Arrow)
        if isinstance(type, Instance):
            name = Global(type.module, type.name)
            yield from (name, *(one.name for one in self._m.program.subclasses(name)))
        for inner in types_in(type):
            yield from self._classes_in(inner)

    def _function(self, function: Function) -> Iterator[Function | Global]:
        resource = self._m.options.count
        yield from function.defaults
        if function.costs:
            self.charges |= resource in function.costs
            self.variables += _variables_in(self._m, function)
            return
        listed = {name.rpartition(".")[2] for name in self._m.program.listed(resource)}
        for term in walk.subterms(function.body):
            if isinstance(term, terms.Charge):
                self.charges |= term.resource == resource
            self.charges |= isinstance(term, terms.Opaque)
            self.charges |= isinstance(term, terms.Op) and term.detail in listed
        self.calls_values |= _calls_values(function)
        # To test for a class runs none of its code.
        ops = (term for term in walk.subterms(function.body) if isinstance(term, terms.Op))
        tested = [op.operands[1] for op in ops if op.name == "isinstance"]
        for value in walk.values(function.body):
            if isinstance(value, Global) and value in tested:
                tested.remove(value)
            elif isinstance(value, Global):
                yield value
            elif isinstance(value, terms.Thunk):
                yield value.function
            elif isinstance(value, Extern):
                self.charges |= extern_charges(self._m, value.name)


def _calls_values(function: Function) -> bool:
    inside = list(walk.subterms(function.body))
    steps = (step for term in inside if isinstance(term, terms.Bind) for step in term.steps)
    methods = {
        terms.Var(name)
        for names, made in steps
        for name in names
        if isinstance(made, terms.Op) and made.name == "getattr"
    }
    callees = (term.callee for term in inside if isinstance(term, terms.Call))
    return any(isinstance(callee, terms.Var) and callee not in methods for callee in callees)


def _variables_in(m: Machine, function: Function) -> list[Variable]:
    """The variables that a function names, or that the functions which it names do."""
    found: dict[Function | Class | Variable, None] = {function: None}
    waiting = [function]
    while waiting:
        for value in walk.values(waiting.pop().body):
            named = m.program.definition(value) if isinstance(value, Global) else None
            named = value.function if isinstance(value, terms.Thunk) else named
            if named is not None and named not in found:
                found[named] = None
                waiting += [named] if isinstance(named, Function) else []
    return [one for one in found if isinstance(one, Variable)]


def extern_charges(m: Machine, name: str) -> bool:
    """Whether it is, or is a module or class that holds, something that charges."""
    listed = m.program.listed(m.options.count)
    return name in _CHARGING or any(f"{one}.".startswith(f"{name}.") for one in listed)


def types_in(type: Type) -> Sequence[Type]:
    match type:
        case Builtin(_, inner) | Instance(_, _, inner) | Product(inner) | Sum(inner):
            return inner
    return ()


def _is_data(type: Type) -> bool:
    plain = isinstance(type, Builtin | Product | Sum | Instance)
    return plain and all(map(_is_data, types_in(type)))


def rehearse(m: Machine, run: Callable[[], object]) -> tuple[list[Write], Number | None] | None:
    """The changes that `run` may make and a constant bound on its cost. None if it gives up."""
    time, scope, spent = m.clock, horizon(), m.spent
    with m.rehearsal() as (out, control):
        run()
        m.halt()
    if out.obstacles:
        return None
    m.keep_gaps(out)
    is_free = not out.charges and not _has_recurred(m, spent)
    ceilings = [0] if is_free else [out.ceiling(state.cost) for state in control.stops]
    most = None if None in ceilings else max((c for c in ceilings if c is not None), default=0)
    writes = m.memo("writes").items()
    return [change for (change, birth), when in writes if when > time and birth < scope], most


def _has_recurred(m: Machine, since: int) -> bool:
    """Whether a function that is still running has been called again, at a cost of its own."""
    frame: Frame | None = m.frame
    while frame is not None and m.memo("recurred").get(frame.context, -1) < since:
        frame = frame.caller
    return frame is not None


def constant_cost(m: Machine, name: str, run: Callable[[], object]) -> Number:
    """The most that a call from inside a builtin costs."""
    found = rehearse(m, run)
    if found is None or found[0] or found[1] is None:
        m.meet(gaps.COSTLY_SPECIAL_METHOD, name)
        return 0
    return found[1]
