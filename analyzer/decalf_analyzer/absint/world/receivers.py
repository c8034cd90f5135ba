"""The members that a function may run through the values that it handles, and not by name.

Types come from one pass over the body that follows annotations. Whatever it cannot follow is
`Unknown`, and may then be of any class that has the member.
"""

from __future__ import annotations

from collections.abc import Iterator

from decalf.core import terms, walk
from decalf.core.operations import ARITHMETIC, COMPARISONS, IN_PLACE, UNARY
from decalf.core.program import Class, Program, Variable
from decalf.core.terms import Computation, Extern, Function, Global
from decalf.core.types import Builtin, Foreign, Instance, Product, Sum, Type, Unknown, options_of

COMPARING = ("__eq__", "__ne__", "__lt__", "__le__", "__gt__", "__ge__", "__hash__")
PRINTING = ("__str__", "__repr__", "__format__")
ITERATING = ("__iter__", "__next__", "__getitem__", "__aiter__", "__anext__")
_SPECIAL: dict[str, tuple[str, ...]] = {
    **{op: (f"__{op}__", f"__r{op}__") for op in ARITHMETIC},
    **{op: (f"__{op}__", f"__{op[1:]}__", f"__r{op[1:]}__") for op in IN_PLACE},
    **{op: (f"__{op}__",) for op in UNARY | {"setitem", "delitem", "await"}},
    **{f"{verb}slice": (f"__{verb}item__",) for verb in ("get", "set", "del")},
    **dict.fromkeys(COMPARISONS, COMPARING),
    **dict.fromkeys(("unpack", "extend"), ITERATING),
    "getitem": ("__getitem__", "__missing__", "__hash__"),
    "contains": ("__contains__", "__eq__", "__hash__", *ITERATING),
    "truth": ("__bool__", "__len__"),
    "format": PRINTING,
}
_PLAIN = Builtin("object")


def types_in(type: Type) -> tuple[Type, ...]:
    match type:
        case Builtin(_, inner) | Instance(_, _, inner) | Foreign(_, inner):
            return inner
        case Product(inner) | Sum(inner):
            return inner
    return ()


def _contents(type: Type) -> Type:
    """What may come out of a value: an item, or what a method of a builtin gives."""
    if isinstance(type, Sum):
        return Sum(tuple(one for option in type.options for one in options_of(_contents(option))))
    if isinstance(type, Foreign | Builtin | Product):
        is_bare = isinstance(type, Builtin) and type.name.lower() in _BARE and not type.arguments
        inner = [one for part in types_in(type) for one in options_of(part)]
        return Sum((type, *inner, *[Unknown()] * is_bare))
    return Unknown()


_BARE = frozenset(
    "list tuple set frozenset dict deque defaultdict ordereddict sequence mutablesequence mapping"
    " mutablemapping mutableset collection iterable iterator awaitable".split()
)


def members_used(program: Program, function: Function) -> Iterator[tuple[Type, tuple[str, ...]]]:
    """The type of each receiver, with the names of the members that may run."""
    return _Reader(program, function).read()


class _Reader:
    def __init__(self, program: Program, function: Function) -> None:
        self._program, self._function = program, function
        self._types: dict[str, Type] = {
            one.variable: Builtin("tuple", (one.type,)) if one.kind in ("*", "**") else one.type
            for one in function.parameters
        }

    def read(self) -> Iterator[tuple[Type, tuple[str, ...]]]:
        for term in walk.subterms(self._function.body):
            match term:
                case terms.Bind(steps):
                    for names, made in steps:
                        self._types.update(dict.fromkeys(names[:1], self._result(made)))
                case terms.Each(iterable, item):
                    self._types[item] = _contents(self._of(iterable))
                    yield self._of(iterable), ITERATING
                case terms.Op("getattr" | "setattr" | "delattr", (owner, *_), _, str(name)):
                    yield self._of(owner), (name, "__getattr__")
                case terms.Op(name, operands) if name in _SPECIAL:
                    yield from ((self._of(operand), _SPECIAL[name]) for operand in operands)
                case terms.Call(Extern(name), arguments):
                    own = f"__{name.rpartition('.')[2]}__"
                    for value, _ in arguments if name != "builtins.isinstance" else ():
                        yield _contents(self._of(value)), (own, *PRINTING, *COMPARING)
                        yield self._of(value), (own, "__len__", *ITERATING, *PRINTING, *COMPARING)

    def _of(self, value: terms.Value) -> Type:
        return self._types.get(value.name, Unknown()) if isinstance(value, terms.Var) else _PLAIN

    def _result(self, term: Computation) -> Type:
        match term:
            case terms.Ret((value,)) | terms.Op("bound", (value,)):
                return self._of(value)
            case terms.Read(Global() as name):
                found = self._program.definition(name)
                return found.type if isinstance(found, Variable) else _PLAIN
            case terms.Op("getattr", (owner,), _, str(name)):
                options = (self._attribute(one, name) for one in options_of(self._of(owner)))
                return Sum(tuple(one for option in options for one in options_of(option)))
            case terms.Op("list" | "set" | "dict" | "tuple" as kind):
                return Builtin(kind)
            case terms.Op("truth" | "not" | "is" | "isinstance" | "format" | "concat" | "contains"):
                return _PLAIN
            case terms.Op(_, operands) if operands:
                parts = (_contents(self._of(operand)) for operand in operands)
                return Sum(tuple(one for part in parts for one in options_of(part)))
            case terms.Call(Global() as name):
                found = self._program.definition(name)
                if isinstance(found, Class):
                    return Instance(name.module, name.name)
                return found.returns if isinstance(found, Function) else Unknown()
            case terms.Call(callee, arguments):
                # A builtin or a library gives back only what it holds or is given.
                given = (callee, *(argument.value for argument in arguments))
                parts = (_contents(self._of(value)) for value in given)
                return Sum(tuple(dict.fromkeys(one for p in parts for one in options_of(p))))
        return Unknown()

    def _attribute(self, owner: Type, name: str) -> Type:
        if isinstance(owner, Instance):
            found = self._program.definition(Global(owner.module, owner.name))
            return found.fields.get(name, Unknown()) if isinstance(found, Class) else Unknown()
        return owner if isinstance(owner, Builtin | Foreign | Product) else Unknown()
