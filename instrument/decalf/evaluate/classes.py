"""Each class of the project becomes a real class, so that CPython's own rules apply to it: the
order of bases, reflected operators, and the special methods that containers call."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from functools import cached_property
from operator import itemgetter
from types import FunctionType, MethodType, new_class
from typing import TYPE_CHECKING, Any

from decalf.core.program import COMPUTED_SLOTS, VALUE_MARK, Class, Member, Variable
from decalf.core.terms import Extern, Global
from decalf.core.walk import values
from decalf.evaluate.callables import Cached
from decalf.evaluate.expressions import link_key
from decalf.evaluate.outcomes import Stuck
from decalf.evaluate.structural import callable_of
from decalf.evaluate.values import Instance, Plain, defines, real_class

if TYPE_CHECKING:
    from decalf.evaluate.world import World

# CPython would call these when it pleases, or as the class is made.
_UNSUPPORTED = frozenset(
    "__del__ __new__ __init_subclass__ __getattribute__ __aiter__ __class_getitem__ _missing_"
    " _generate_next_value_".split()
)
_DECLARATIONS = frozenset({"__slots__", "__doc__", "__annotations__", "__module__"})


class Method:
    """A function or class in a class body. It is made when it is first used, and then takes this
    object's place."""

    def __init__(self, world: World, member: Member) -> None:
        self.world, self.member = world, member

    def __set_name__(self, owner: type, name: str) -> None:
        self.owner, self.name = owner, name

    def __get__(self, instance: object, owner: type | None = None) -> object:
        function = self.world.values[link_key(self.member.value)]
        kind = self.member.kind
        bound: Any = {"static": staticmethod, "class": classmethod}.get(kind, lambda f: f)(function)
        type.__setattr__(self.owner, self.name, bound)
        return bound if isinstance(bound, type) else bound.__get__(instance, owner)


class ClassVariable:
    """A value in a class body, or a decorated method. It is a global, so each run has its own."""

    def __init__(self, world: World, member: Member) -> None:
        self.world, self.kind, self.key = world, member.kind, link_key(member.value)

    def write(self, value: object) -> None:
        self.world.globals[self.key] = value

    def __get__(self, instance: object, owner: type | None = None) -> object:
        value: Any = self.world.globals[self.key]
        if self.kind != "static" and defines(value, "__get__"):
            if self.kind == "class":
                raise Stuck("what `classmethod` does with a descriptor depends on the version")
            return value.__get__(instance, owner and real_class(owner))
        if self.kind == "class":
            return MethodType(callable_of(value), owner)
        if self.kind != "static" and isinstance(value, FunctionType | Cached):
            return value if instance is None else MethodType(value, instance)
        return value


class PossibleDescriptor(ClassVariable):
    """One whose value may take over reading and storing. That is only known once it is made."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def _data_descriptor(self) -> Any:
        value = self.world.globals[self.key]
        return value if defines(value, "__set__") or defines(value, "__delete__") else None

    def __get__(self, instance: object, owner: type | None = None) -> object:
        if instance is not None and self.name in vars(instance):
            if not defines(self._data_descriptor(), "__get__"):
                return vars(instance)[self.name]
        return super().__get__(instance, owner)

    def __set__(self, instance: object, value: object) -> None:
        if (descriptor := self._data_descriptor()) is None:
            check_slot(instance, self.name)
            vars(instance)[self.name] = value
        elif defines(descriptor, "__set__"):
            descriptor.__set__(instance, value)
        else:
            raise AttributeError("__set__")

    def __delete__(self, instance: object) -> None:
        descriptor = self._data_descriptor()
        if defines(descriptor, "__delete__"):
            descriptor.__delete__(instance)
        elif descriptor is None and self.name in vars(instance):
            del vars(instance)[self.name]
        else:
            raise AttributeError(self.name)


def check_slot(instance: Any, name: str) -> None:
    """Raises if `__slots__` leaves no room for a value of this name."""
    slots = type(instance).__definition__.slots
    if slots is not None and name not in slots:
        if COMPUTED_SLOTS in slots:
            raise Stuck(f"the `__slots__` of `{type(instance).__name__}` are not known")
        raise AttributeError(f"'{type(instance).__name__}' object has no attribute '{name}'")


def _may_be_descriptor(variable: Variable) -> bool:
    """Only the project's own code can make one that the evaluator could follow."""
    if variable.initializer is None:
        return False
    return any(isinstance(value, Global) for value in values(variable.initializer.body))


def build_class(world: World, definition: Class) -> type:
    title = definition.name.name
    if definition.unsupported:
        raise Stuck(f"the class `{title}` is not modelled: {definition.unsupported}")
    own = set(definition.members) - _DECLARATIONS
    is_enum, fields = definition.enum_members is not None, definition.tuple_fields
    if refused := own & (_UNSUPPORTED | ({"__init__"} if is_enum else set())):
        raise Stuck(f"the class `{title}` is not modelled: it has `{min(refused)}`")
    bases = _bases(world, definition)
    if not definition.model and any(VALUE_MARK in getattr(base, "__own__", ()) for base in bases):
        raise Stuck(f"the class `{title}` is not modelled: it derives from a library's value")
    namespace: dict[str, object] = {
        name: _member(world, name, definition.members[name], definition)
        for name in definition.members
        if name in own
    }
    if fields is not None:
        namespace.pop("__init__", None)
        namespace.update({name: property(itemgetter(at)) for at, name in enumerate(fields)})
        namespace["__slots__"] = ()
        if "__repr__" not in own:
            namespace["__repr__"] = Plain.__repr__
        own.update(fields)
    inherited = (base.__own__ for base in bases if issubclass(base, Instance))
    namespace.update(
        __own__=frozenset(own.union(*inherited)),
        __definition__=definition,
        __world__=world,
        __is_frozen__=definition.frozen and fields is None,
        __is_protocol__=definition.protocol,
    )

    ancestors = (vars(base)["__definition__"] for base in bases if "__definition__" in vars(base))
    for model in filter(None, (one.model for one in (definition, *ancestors))):
        short = title.rpartition(".")[2]
        world.modelled.update(dict.fromkeys((f"'{short}'", f"{short}()"), model.name or title))

    def fill(target: dict[str, object]) -> None:
        for name, value in namespace.items():
            target[name] = value

    return new_class(title.rpartition(".")[2], bases, exec_body=fill)


def _bases(world: World, definition: Class) -> tuple[type, ...]:
    """The whole order of bases, which CPython then keeps as it is."""
    if definition.enum_members is not None:
        return _enum_bases(definition)
    bases = []
    for name in definition.mro[1:]:
        if isinstance(name, Extern) and _is_modelled(world, definition, name):
            continue
        base = world.values[link_key(name)]
        is_exception = isinstance(base, type) and issubclass(base, BaseException)
        if isinstance(name, Extern) and not is_exception:
            raise Stuck(f"a subclass of `{name.name}` is not modelled")
        bases.append(base)
    if any(issubclass(base, Instance) for base in bases):
        return tuple(bases)
    if definition.tuple_fields is not None:
        return Instance, tuple
    return (Instance, *bases) if bases else (Plain,)


def _is_modelled(world: World, definition: Class, base: Extern) -> bool:
    """One of decalf's models derives from the real class only for the uses that it leaves out."""
    classes = (world.definitions[name] for name in definition.mro if isinstance(name, Global))
    models = (cls.model for cls in classes if isinstance(cls, Class) and cls.model)
    return any(model.is_own and model.name == base.name for model in models)


def _enum_bases(definition: Class) -> tuple[type, ...]:
    match definition.mro[1:]:
        case ():
            return Instance, Enum
        case (Extern("builtins.int" | "builtins.str" as name),):
            return Instance, _Unprintable, int if name == "builtins.int" else str, Enum
    raise Stuck("an enum with this base is not modelled")


class _Unprintable:
    """`IntEnum` and `(int, Enum)` print differently, and lowering does not tell them apart."""

    def __format__(self, spec: str = "") -> str:
        raise Stuck("how this enum prints is not modelled")

    __str__ = __format__


def _member(world: World, name: str, member: Member, definition: Class) -> object:
    if name in (definition.enum_members or ()):
        return world.globals[link_key(member.value)]
    if member.kind == "property":
        setter = None if member.setter is None else _accessor(world, member.setter)
        return property(_accessor(world, member.value), setter)
    if member.kind == "cached property":
        if definition.slots is not None:
            raise Stuck("a `cached_property` in a class with `__slots__` is not modelled")
        return cached_property(_accessor(world, member.value))
    if isinstance(variable := world.definitions[member.value], Variable):
        is_open = _may_be_descriptor(variable) and definition.tuple_fields is None
        return (PossibleDescriptor if is_open else ClassVariable)(world, member)
    return Method(world, member)


def _accessor(world: World, name: Global) -> Callable[..., Any]:
    return lambda *arguments: callable_of(world.value(name))(*arguments)


def constructor(world: World, cls: type[Instance]) -> Callable[..., object]:
    definition = cls.__definition__
    if definition.abstract or definition.protocol:
        raise Stuck(f"the class `{definition.name.name}` is abstract")
    if not issubclass(cls, tuple):
        # A frame of its own, as the state of `type.__call__` cannot be seen in C.
        return lambda *arguments, **keywords: cls(*arguments, **keywords)
    owner: Any = next(base for base in reversed(cls.__mro__) if "__definition__" in vars(base))
    fields, initialize = owner.__definition__.tuple_fields, owner.__definition__.members["__init__"]

    def named_tuple(*arguments: object, **keywords: object) -> object:
        draft = Plain()
        world.value(initialize.value)(draft, *arguments, **keywords)
        return tuple.__new__(cls, [vars(draft)[name] for name in fields])

    return named_tuple
