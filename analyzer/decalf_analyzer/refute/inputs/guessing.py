"""A type to draw inputs from, wherever an annotation leaves one out.

Usage-based inference says what the code needs of a value. An input must be concrete, so what that
leaves open is chosen here: an int, a list, or a class of the project. A wrong guess only wastes
inputs, since a parameter with no annotation allows any value.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count, takewhile

from decalf.core.program import Class, Program
from decalf.core.terms import Function, Parameter
from decalf.core.types import Arrow, Builtin, Instance, Sum, Type, Unknown
from decalf_analyzer.usage.type_variables import DEEPEST, TypeVariable
from decalf_analyzer.usage.whole_program import WholeProgram

_INT = Builtin("int")
_BUILTINS = (list, str, dict, set, int)
_OF_CONTAINERS = frozenset({"__iter__", "__len__", "__getitem__", "__setitem__", "__contains__"})
_MOST_CLASSES = 40


class Guesses:
    """`statements` take the parameters of `subject` by name."""

    def __init__(
        self,
        program: Program,
        functions: Sequence[Function],
        subject: Function,
        statements: Sequence[Function],
    ) -> None:
        self._classes = program.visible_classes(subject.module)
        members = (cls.members.get("__init__") for cls in self._classes[:_MOST_CLASSES])
        defined = (program.definition(member.value) for member in members if member)
        constructors = [one for one in defined if isinstance(one, Function)]
        fields = {name for cls in self._classes for name in cls.fields}
        self._whole = whole = WholeProgram(
            program, dict.fromkeys([*functions, *constructors]), fields
        )
        self.callees = whole.callees
        named = {parameter.name: parameter.variable for parameter in subject.parameters}
        for statement in statements:
            for parameter in statement.parameters:
                if parameter.name in named:
                    own = whole.variable(subject, named[parameter.name])
                    own.merge(whole.variable(statement, parameter.variable))
        _settle(whole.variables())

    def parameter(self, function: Function, parameter: Parameter) -> Type:
        variable = self._whole.variable(function, parameter.variable)
        part = {"*": "item", "**": "at"}.get(parameter.kind)
        return self._type(variable.part(part) if part else variable)

    def entry(self, key: str) -> Type:
        return self._type(self._whole.entries[key])

    def field(self, name: str) -> Type:
        return self._type(self._whole.fields.get(name, TypeVariable()))

    def _type(self, variable: TypeVariable, depth: int = 0) -> Type:
        if depth > DEEPEST:
            return _INT
        variable = variable.root
        parts = variable.parts

        def inner(part: TypeVariable) -> Type:
            return self._type(part, depth + 1)

        if cls := self._class_with({name[1:] for name in parts if name.startswith(".")}):
            instance = Instance(cls.name.module, cls.name.name)
            return Sum((instance, Builtin("None"))) if "None" in variable.hints else instance
        if "()" in parts:
            taken = takewhile(parts.__contains__, (f"({at})" for at in count()))
            return Arrow(tuple(inner(parts[name]) for name in taken), inner(parts["()"]))
        match variable.type_with(inner):
            case Builtin("dict" | "Counter" as kind, (key, value)):
                # The entries of a record need not be alike, so each is guessed by its key.
                is_record = any(name.startswith("['") for name in parts)
                return Builtin(kind, (_hashable(key), Unknown() if is_record else value))
            case Builtin("set", (item,)):
                return Builtin("set", (_hashable(item),))
            case Unknown() if variable.uses & _OF_CONTAINERS:
                return Builtin("list", (inner(parts.get("item") or variable.part("at")),))
            case Unknown():
                return _INT
            case found:
                return found

    def _class_with(self, attributes: set[str]) -> Class | None:
        if any(all(hasattr(builtin, name) for name in attributes) for builtin in _BUILTINS):
            return None
        fitting = (c for c in self._classes if attributes <= c.fields.keys() | c.members.keys())
        return next(fitting, None)


def _hashable(guess: Type) -> Type:
    match guess:
        case Builtin("list", (item,)):
            return Builtin("tuple", (_hashable(item),))
        case Builtin("dict" | "Counter" | "set" | "deque" | "bytearray"):
            return _INT
    return guess


def _settle(variables: Sequence[TypeVariable]) -> None:
    """Takes a list where a dict would do too: a drawn index is likelier to hit than a drawn key."""
    for variable in variables:
        variable.settle(surely=True)
    for variable in variables:
        if "key" in variable.root.parts:
            key, item = variable.part("key"), variable.root.parts.get("item")
            if key.kind() is None and not key.arity and not (item and item.root is key):
                key.use("__index__")
    for variable in variables:
        variable.settle(surely=False)
