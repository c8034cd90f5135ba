"""What code may do when something that cannot be seen calls it: the call graph below it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from decalf.core import terms, walk
from decalf.core.operations import IN_PLACE
from decalf.core.program import Class, Program, Variable
from decalf.core.terms import Extern, Function, Global
from decalf.core.types import Arrow, Builtin, Instance, Product, Sum, Type, Unknown, options_of
from decalf.core.types import Variable as TypeVariable
from decalf.primitives import lookup
from decalf_analyzer.absint.world import receivers
from decalf_analyzer.absint.world.hierarchy import Hierarchy

_CHARGING = frozenset({"decalf.charge", "decalf.counted"})
# Past this many definitions, the code is taken to charge.
MOST_DEFINITIONS = 3_000


class Reach:
    """All the definitions that some code may run, at any depth."""

    def __init__(
        self, hierarchy: Hierarchy, resource: str, roots: Iterable[Function | Global]
    ) -> None:
        self._hierarchy, self._program, self._resource = hierarchy, hierarchy.program, resource
        self.charges = False
        # Whether its steps may grow with its data.
        self.grows = False
        # Whether it calls something that it has been given or has looked up, and not by name.
        self.calls_values = False
        self.variables: list[Variable] = []
        # The generators, and the functions that are passed on as values: they may run later.
        self.deferred: list[Function | Global] = []
        self._seen: dict[Function | Global, None] = {}
        waiting = list(roots)
        # What an object of a library's class works on is inside it, or was handed over beside it.
        self._is_closed = all(map(self._is_own_model, waiting))
        while waiting and len(self._seen) < MOST_DEFINITIONS:
            found = waiting.pop()
            if found not in self._seen:
                self._seen[found] = None
                is_named = isinstance(found, Global)
                waiting += self._named(found) if is_named else self._function(found)  # type: ignore[arg-type]
        self.charges |= bool(waiting)

    @property
    def functions(self) -> list[Function]:
        return [one for one in self._seen if isinstance(one, Function)]

    def _is_own_model(self, root: Function | Global) -> bool:
        found = self._program.definition(root) if isinstance(root, Global) else None
        return isinstance(found, Class) and found.model is not None and found.model.is_own

    @property
    def may_change(self) -> bool:
        """Whether the project's code in it stores into anything, by the look of it."""
        own = (one for one in self.functions if not one.in_prelude)
        return any(one.rebound for one in self.variables) or any(
            _may_store(term) for function in own for term in walk.subterms(function.body)
        )

    def _named(self, name: Global) -> Iterator[Function | Global]:
        definition = self._program.definition(name)
        if isinstance(definition, Function):
            yield definition
        elif isinstance(definition, Class):
            self.charges |= definition.unsupported is not None
            self.deferred += [name] * ("__next__" in definition.members)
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
            yield from (one.name for one in self._hierarchy.fitting(Global(type.module, type.name)))
        for inner in receivers.types_in(type):
            yield from self._classes_in(inner)

    def _function(self, function: Function) -> Iterator[Function | Global]:
        yield from function.defaults
        if self._resource in function.costs:
            self.charges = self.grows = True
            self.variables += self._variables_in(function)
            return
        self.deferred += [function] * function.kind.endswith("generator")
        inside = list(walk.subterms(function.body))
        listed = {name.rpartition(".")[2] for name in self._program.listed(self._resource)}
        for term in inside:
            if isinstance(term, terms.Charge):
                self.charges |= term.resource == self._resource
            self.charges |= isinstance(term, terms.Opaque) and not function.costs
            self.charges |= isinstance(term, terms.Op) and term.detail in listed
            self.grows |= self._may_grow(term)
        self.calls_values |= _calls_values(inside)
        yield from self._mentioned(inside)
        for type, names in receivers.members_used(self._program, function):
            if isinstance(type, Instance) or not (self._is_closed and function.is_own_model):
                yield from self._members(type, names)

    def _mentioned(self, inside: list[terms.Computation]) -> Iterator[Function | Global]:
        for term in inside:
            # To test for a class runs none of its code.
            is_test = isinstance(term, terms.Op) and term.name == "isinstance"
            for at, operand in enumerate(walk.operands(term)[: 1 if is_test else None]):
                for value in walk.parts(operand):
                    if isinstance(value, Extern):
                        self.charges |= extern_charges(self._program, self._resource, value.name)
                    elif isinstance(value, Global | terms.Thunk):
                        code = value if isinstance(value, Global) else value.function
                        is_passed = at or isinstance(value, terms.Thunk)
                        self.deferred += [code] * bool(is_passed)
                        yield code

    def _members(self, receiver: Type, names: tuple[str, ...]) -> Iterator[Global]:
        hierarchy = self._hierarchy
        for type in options_of(receiver):
            classes: Iterable[Class] = ()
            if isinstance(type, Instance):
                classes = hierarchy.fitting(Global(type.module, type.name))
            elif isinstance(type, Unknown | TypeVariable) and not is_built_in(self._resource):
                classes = (one for name in names for one in hierarchy.namesakes(name))
            for definition in classes:
                for member in filter(None, (hierarchy.member(definition, name) for name in names)):
                    yield from filter(None, (member.value, member.setter))

    def _may_grow(self, term: terms.Computation) -> bool:
        match term:
            case terms.Call(Extern(name)):
                is_sized = any(entry.steps != "0" for entry in lookup(name))
                return is_sized or self._program.prelude(name) is not None
            case terms.Op("getattr", _, _, str(name)):
                return any(entry.steps.startswith("len") for entry in lookup(f"list.{name}"))
        return isinstance(term, terms.Loop | terms.Each)

    def _variables_in(self, function: Function) -> list[Variable]:
        """The variables that a function names, or that the functions which it names do."""
        found: dict[Function | Class | Variable, None] = {function: None}
        waiting = [function]
        while waiting:
            for value in walk.values(waiting.pop().body):
                named = self._program.definition(value) if isinstance(value, Global) else None
                named = value.function if isinstance(value, terms.Thunk) else named
                if named is not None and named not in found:
                    found[named] = None
                    waiting += [named] if isinstance(named, Function) else []
        return [one for one in found if isinstance(one, Variable)]


def is_built_in(resource: str) -> bool:
    """Whether the language itself charges it, so that any code may."""
    return resource in ("steps", "comparisons")


def extern_charges(program: Program, resource: str, name: str) -> bool:
    """Whether it is, or is a module or class that holds, something that charges."""
    listed = program.listed(resource)
    return name in _CHARGING or any(f"{one}.".startswith(f"{name}.") for one in listed)


def _calls_values(inside: list[terms.Computation]) -> bool:
    steps = (step for term in inside if isinstance(term, terms.Bind) for step in term.steps)
    methods = {
        terms.Var(name)
        for names, made in steps
        for name in names
        if isinstance(made, terms.Op) and made.name == "getattr"
    }
    callees = (term.callee for term in inside if isinstance(term, terms.Call))
    return any(isinstance(callee, terms.Var) and callee not in methods for callee in callees)


def _is_data(type: Type) -> bool:
    plain = isinstance(type, Builtin | Product | Sum | Instance)
    return plain and all(map(_is_data, receivers.types_in(type)))


def _may_store(term: terms.Computation) -> bool:
    if not isinstance(term, terms.Op):
        return False
    if term.name == "getattr":
        methods = (lookup(f"{owner}.{term.detail}") for owner in ("list", "dict", "set", "deque"))
        return any(entry.mutates for entries in methods for entry in entries)
    return term.name.startswith(("seta", "seti", "sets", "del")) or term.name in IN_PLACE
