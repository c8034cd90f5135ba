"""The descriptor protocol, and an instance's own attributes as its `__dict__` shows them."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from decalf.core import terms, walk
from decalf.core.program import Member, Variable
from decalf.core.types import Instance, Unknown
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.external import library
from decalf_analyzer.absint.interp.operations import presence
from decalf_analyzer.absint.state import classes, containers, merge
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.values import NONE, Sym, Value, boolean, options, pack

# The family of an instance's `__dict__`, whose one part is that instance.
NAMESPACE = "own attributes"
_BY_KEY = frozenset({"getitem", "setitem", "contains"})
_METHODS = frozenset({"get", "setdefault"})


def find(m: Machine, member: Member | None) -> Sym | None:
    """The descriptor of one of the project's classes that a member holds, if it holds one."""
    variable = member and m.program.definition(member.value)
    if (
        member is None
        or member.kind not in ("attribute", "method")
        or not isinstance(variable, Variable)
    ):
        return None
    inside = walk.subterms(variable.initializer.body) if variable.initializer else ()
    if not (
        any(isinstance(term, terms.Call) for term in inside) or isinstance(variable.type, Instance)
    ):
        return None
    value = m.interpreter.global_value(m, member.value)
    if not any(is_descriptor(m, sym) for _, sym in options(value)):
        return None
    if not isinstance(value, Sym):
        m.give_up(f"`{member.value.name}` may be a descriptor of one of several classes")
    return value


def is_descriptor(m: Machine, sym: Sym) -> bool:
    hooks = ("__get__", "__set__", "__delete__")
    return sym.name == "instance" and any(classes.has_method(m, sym.family, one) for one in hooks)


def get(m: Machine, descriptor: Sym, owner: Sym, name: str) -> Value:
    """Reads `name` from an instance whose class holds the descriptor under it."""

    def has(hook: str) -> bool:
        return classes.has_method(m, descriptor.family, hook)

    def ask() -> Value:
        return bind(m, descriptor, owner)

    def own() -> Value:
        getter = classes.find_member(m, classes.class_of(m, descriptor.family), "__get__")
        function = getter and m.program.definition(getter.value)
        type = function.returns if isinstance(function, terms.Function) else Unknown()
        return library.coerce(m, presence.read_own(m, owner, name), type)

    if has("__get__") and (has("__set__") or has("__delete__")):
        return ask()
    return merge.split(m, presence.is_followed_and_set(m, owner, name), own, ask)


def bind(m: Machine, descriptor: Sym, receiver: Sym) -> Value:
    if not classes.has_method(m, descriptor.family, "__get__"):
        return descriptor
    instance = NONE if receiver.name == "class" else receiver
    owner = classes.class_value(m, receiver)
    return m.interpreter.call_method(m, descriptor, "__get__", instance, owner)


def namespace(m: Machine, instance: Sym) -> Sym | None:
    """What the running term gives as the instance's `__dict__`, if that is only used by key."""
    function = m.frame.function
    inside = list(walk.subterms(function.body)) if function else []
    steps = (step for term in inside if isinstance(term, terms.Bind) for step in term.steps)
    table = next((terms.Var(names[0]) for names, made in steps if made is m.term and names), None)

    def is_by_key(term: terms.Computation) -> bool:
        if not isinstance(term, terms.Op) or table in term.operands[1:]:
            return False
        return term.name in _BY_KEY or (term.name == "getattr" and term.detail in _METHODS)

    if table is None or classes.class_of(m, instance.family).slots is not None:
        return None
    uses = (t for t in inside if any(table in walk.parts(one) for one in walk.operands(t)))
    return pack(NAMESPACE, None, instance) if all(map(is_by_key, uses)) else None


def access(m: Machine, how: str, table: Sym, args: Sequence[Value]) -> Value:
    """A subscript, a store, `in`, `get` or `setdefault` on a `__dict__`."""
    instance, key = containers.part(table, 0), args[0] if args else NONE
    if not (isinstance(key, Sym) and isinstance(name := key.literal, str)):
        m.meet(gaps.COMPUTED_NAME, "__dict__")
        return library.unknown(m)
    other = args[1] if args[1:] else NONE

    def store() -> Value:
        presence.set_own(m, instance, name, other)
        return other

    if how == "setitem":
        store()
        return NONE
    is_set = presence.is_followed_and_set(m, instance, name)
    if how == "contains":
        return boolean(is_set)
    missing: dict[str, Callable[[], Value]] = {
        "getitem": lambda: m.throw(KeyError),
        "get": lambda: other,
        "setdefault": store,
    }
    return merge.split(m, is_set, lambda: presence.read_own(m, instance, name), missing[how])
