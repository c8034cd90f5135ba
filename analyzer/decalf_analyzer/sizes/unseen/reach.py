"""What code may do when something that cannot be seen calls it."""

from __future__ import annotations

from collections import abc
from collections.abc import Callable, Iterable, Iterator, Sequence

from decalf.core import terms, walk
from decalf.core.program import Class, Variable
from decalf.core.terms import Extern, Function, Global
from decalf.core.types import Arrow, Builtin, Foreign, Instance, Product, Sum, Type
from decalf_analyzer.logic.poly import Number, horizon
from decalf_analyzer.sizes.operations import typetests
from decalf_analyzer.sizes.state.machine import Frame, Machine, Write
from decalf_analyzer.sizes.state.shapes import Site, in_order
from decalf_analyzer.sizes.state.tables import TooComplex

_CHARGING = frozenset({"decalf.charge", "decalf.counted"})
_COLLECTION = frozenset({"__len__", "__iter__", "__contains__"})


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
        for inner in _types_in(type):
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


def _types_in(type: Type) -> Sequence[Type]:
    match type:
        case Builtin(_, inner) | Instance(_, _, inner) | Product(inner) | Sum(inner):
            return inner
    return ()


def _is_data(type: Type) -> bool:
    plain = isinstance(type, Builtin | Product | Sum | Instance)
    return plain and all(map(_is_data, _types_in(type)))


def check_unknown(m: Machine, sites: Iterable[Site], names: Sequence[str]) -> None:
    """A value whose type says nothing may be of any class in sight, and have these methods."""
    if m.options.lenient or m.muted or all(site.origin == "library" for site in sites):
        return
    memo = m.memo("charging methods")
    for name in names:
        if name not in memo:
            memo[name] = _class_that_charges_in(m, name)
        if memo[name]:
            path = in_order(sites)[0].path
            m.give_up(f"`{path}` may be a `{memo[name]}`, whose `{name}` has a cost")


def note_held_by_a_library(m: Machine, types: Iterable[Type]) -> None:
    """For the type arguments of a library's class, as in `Queue[Job]`."""
    for type in types if not m.options.lenient else ():
        if isinstance(type, Instance):
            m.tables.mark("a library holds instances")
        note_held_by_a_library(m, type.arguments if isinstance(type, Foreign) else _types_in(type))


def check_made_by_the_project(m: Machine, sites: Iterable[Site], name: str) -> None:
    """A value of unknown type that a callback or a queue gave may be of a class in sight."""
    names = [site.type.name if isinstance(site.type, Foreign) else "." for site in sites]
    is_held = m.tables.has("a library holds instances") and any("()" in one for one in names)
    if m.options.lenient or m.muted or not (is_held or any(one[0] == "." for one in names)):
        return
    any_class = m.tables.has("a library holds instances") or m.tables.has("may be given any class")
    if any_class or m.tables.has("may be given any exception"):
        if kind := _class_that_charges_in(m, name, only_exceptions=not any_class):
            m.give_up(f"this may be a `{kind}`, whose `{name}` has a cost")


def check_abstract(m: Machine, name: str, path: str) -> None:
    """A `Sequence` or the like may be one of the project's own, whose methods have a cost."""
    if m.options.lenient or m.options.count in ("steps", "comparisons"):
        return
    for definition in m.program.visible_classes(m.memo("entry")["module"]):
        # A class needs no base in order to be a `Collection`.
        fits = name == "Collection" and _COLLECTION <= definition.members.keys()
        if fits or _inherits(definition, getattr(abc, name)):
            for method, member in definition.members.items():
                used = hasattr(getattr(abc, name), method) and method != "__init__"
                if used and _member_charges(m, definition, member.value):
                    kind = definition.name.name
                    raise TooComplex(f"`{path}` may be a `{kind}`, whose `{method}` has a cost")


def charging_subclasses(m: Machine, name: str) -> list[Global]:
    """The project's subclasses of a library's class that may charge. Others behave as it does."""
    if m.options.lenient or m.options.count in ("steps", "comparisons"):
        return []
    builtin = typetests.python_class(name)
    return [
        one.name
        for one in m.program.visible_classes(m.memo("entry")["module"])
        if Extern(name) in one.mro or (builtin and _inherits(one, builtin))
        if Reach(m, [one.name]).charges
    ]


def _inherits(definition: Class, builtin: type) -> bool:
    bases = (typetests.python_class(b.name) for b in definition.mro if isinstance(b, Extern))
    return any(base and issubclass(base, builtin) for base in bases)


def _class_that_charges_in(m: Machine, name: str, *, only_exceptions: bool = False) -> str | None:
    # The cost model prices comparing or hashing an item at one step, whatever its class does.
    if m.options.count in ("steps", "comparisons"):
        return None
    for definition in m.program.visible_classes(m.memo("entry")["module"]):
        if only_exceptions and not _inherits(definition, BaseException):
            continue
        if (member := definition.members.get(name)) and _member_charges(
            m, definition, member.value
        ):
            return definition.name.name
    return None


def _member_charges(m: Machine, definition: Class, member: Global) -> bool:
    if Reach(m, [member]).charges:
        return True
    # It may also get to a charge through `self`.
    function = m.program.definition(member)
    if not isinstance(function, Function):
        return Reach(m, [definition.name]).charges
    calls = (term for term in walk.subterms(function.body) if isinstance(term, terms.Call))
    uses = {t.detail for t in walk.subterms(function.body) if isinstance(t, terms.Op)}
    indirect = uses & set(definition.members) or any(isinstance(c.callee, terms.Var) for c in calls)
    return bool(indirect) and Reach(m, [definition.name]).charges


def rehearse(m: Machine, run: Callable[[], object]) -> tuple[list[Write], Number | None] | None:
    """The changes that `run` may make and a constant bound on its cost. None if it gives up."""
    time, scope, spent = m.clock, horizon(), m.spent
    with m.rehearsal() as (out, control):
        run()
        m.halt()
    if out.obstacles:
        return None
    for what, span in out.assumed.items():
        m.out.assumed.setdefault(what, span)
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
        reason = f"a builtin calls `{name}`, which changes something or has no constant cost"
        m.suppose(f"`{name}` takes one step", reason)
        return 0
    return found[1]
