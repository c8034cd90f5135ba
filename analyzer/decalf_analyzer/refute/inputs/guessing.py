"""Guesses the types that annotations leave out, from how the code uses each value.

Values that flow into one another share a `Usage`. A wrong guess only wastes inputs: a parameter
with no annotation allows any value.
"""

from __future__ import annotations

from collections.abc import Sequence

from decalf.core.program import Class, Program
from decalf.core.terms import (
    Bind,
    Block,
    Call,
    Charge,
    Computation,
    Each,
    Exit,
    Extern,
    Function,
    Global,
    Lit,
    Loop,
    NewCell,
    Op,
    Parameter,
    Read,
    Ret,
    Thunk,
    Value,
    Var,
    Write,
)
from decalf.core.types import Arrow, Builtin, Instance, Product, Sum, Type, Unknown
from decalf.core.walk import children

_NUMERIC = frozenset(
    "sub isub mod floordiv ifloordiv truediv pow neg lshift rshift irshift".split()
)
_ALIKE = frozenset("add iadd lt le gt ge eq ne".split())
_SAME_ITEMS = frozenset("sorted list tuple set reversed iter deque".split())
_BY_METHODS = (("list", list), ("str", str), ("dict", dict), ("set", set), ("int", int))
_INT = Builtin("int")
_MOST_CLASSES = 40


class Usage:
    """What is done with a value. `parts` has what comes out of it: `each`, `at`, `key`, ..."""

    def __init__(self, *signs: str, literals: Sequence[object] = ()) -> None:
        # The constants that it is compared with, or stands beside.
        self.literals = list(literals)
        self._merged: Usage | None = None
        self.signs = set(signs)
        self.attributes: set[str] = set()
        self.parts: dict[str, Usage] = {}

    def root(self) -> Usage:
        usage = self
        while usage._merged:
            usage = usage._merged
        return usage

    def part(self, name: str) -> Usage:
        return self.root().parts.setdefault(name, Usage()).root()

    def unpacked_length(self) -> int:
        return sum(name.startswith("item ") for name in self.root().parts)

    def mark(self, sign: str) -> Usage:
        self.root().signs.add(sign)
        return self

    def merge(self, other: Usage) -> Usage:
        kept, dropped = self.root(), other.root()
        if kept is not dropped:
            dropped._merged = kept
            kept.signs |= dropped.signs
            kept.literals += dropped.literals[: 4 - len(kept.literals)]
            kept.attributes |= dropped.attributes
            for name, part in dropped.parts.items():
                kept.root().parts.setdefault(name, part).merge(part)
        return self


class Guesses:
    """`statements` take the parameters of `subject` by name."""

    def __init__(
        self,
        program: Program,
        functions: Sequence[Function],
        subject: Function,
        statements: Sequence[Function],
    ) -> None:
        self._program = program
        self._classes = program.visible_classes(subject.module)
        self._usages: dict[object, Usage] = {}
        # Each function of a library and each method: by file, line and last name.
        self.callees: dict[tuple[str, int, str], Usage] = {}
        members = (cls.members.get("__init__") for cls in self._classes[:_MOST_CLASSES])
        constructors = [program.definition(member.value) for member in members if member]
        for function in dict.fromkeys([*functions, *constructors]):
            if not isinstance(function, Function):
                continue
            self._function = function
            self._labels: dict[str, list[Usage]] = {}
            _merge([self._usage(function, "result")], self._visit(function.body))
        named = {parameter.name: parameter for parameter in subject.parameters}
        for statement in statements:
            for parameter in statement.parameters:
                if parameter.name in named:
                    own = self._usage(subject, named[parameter.name].variable)
                    own.merge(self._usage(statement, parameter.variable))

    def parameter(self, function: Function, parameter: Parameter) -> Type:
        usage = self._usage(function, parameter.variable)
        return self._type(usage.part("each") if parameter.kind in ("*", "**") else usage, 3)

    def entry(self, key: str) -> Type:
        return self.field(f"[{key!r}]")

    def field(self, name: str) -> Type:
        return self._type(self._usage(None, name), 3)

    def _usage(self, scope: Function | None, name: str) -> Usage:
        return self._usages.setdefault((scope, name), Usage()).root()

    def _of(self, value: Value) -> Usage:
        match value:
            case Var(name=name):
                return self._usage(self._function, name)
            case Lit(value=None):
                return Usage("None")
            case Lit(value=constant):
                return Usage(type(constant).__name__, literals=[constant])
            case Thunk(function=function, captured=captured):
                inner = [self._usage(function, name) for name in function.captures]
                _merge(inner, [self._of(outer) for outer in captured])
                return self._signature(function)
            case Global() if isinstance(found := self._program.definition(value), Function):
                return self._signature(found)
        return Usage()

    def _signature(self, function: Function) -> Usage:
        usage = Usage()
        usage.parts["gives"] = self._usage(function, "result")
        for at, parameter in enumerate(function.parameters):
            usage.parts[f"takes {at}"] = self._usage(function, parameter.variable)
        return usage

    def _bind(self, names: Sequence[str], usages: Sequence[Usage]) -> list[Usage]:
        named = [self._usage(self._function, name) for name in names]
        _merge(named, usages)
        return named

    def _visit(self, term: Computation) -> list[Usage]:
        match term:
            case Ret():
                return [self._of(value) for value in term.values]
            case Bind():
                for names, computation in term.steps:
                    self._bind(names, self._visit(computation))
                return self._visit(term.last)
            case Block():
                given = self._labels[term.label] = []
                return _merge(given, self._visit(term.body))
            case Exit():
                _merge(self._labels[term.label], [self._of(value) for value in term.values])
                return []
            case Loop() | Each():
                if isinstance(term, Each):
                    self._bind([term.item], [self._of(term.iterable).part("each")])
                self._bind(term.parameters, [self._of(value) for value in term.initial])
                return self._bind(term.parameters, self._visit(term.body))
            case NewCell(initial=held) | Read(cell=held):
                return [self._of(held)]
            case Write():
                self._of(term.cell).merge(self._of(term.value))
            case Charge():
                self._of(term.amount).mark("int")
            case Op():
                return self._operation(term, [self._of(value) for value in term.operands])
            case Call():
                result = self._call(term.callee, [self._of(a.value) for a in term.arguments])
                if isinstance(term.callee, Extern):
                    site = (*term.span[:2], term.callee.name.rpartition(".")[2])
                    self.callees.setdefault(site, Usage()).part("gives").merge(result)
                return [result]
        joined: list[Usage] = []
        for child in children(term):
            _merge(joined, self._visit(child))
        return joined

    def _operation(self, term: Op, operands: list[Usage]) -> list[Usage]:
        name, first = term.name, operands[0] if operands else Usage()
        if name in _NUMERIC:
            return [operand.mark("int") for operand in operands][:1]
        if name in _ALIKE:
            first.merge(operands[1])
            return [first if "add" in name else Usage()]
        if name == "is" and "None" in operands[1].root().signs:
            first.mark("None")
        if name in ("getitem", "setitem"):
            first.part("key").merge(operands[1])
            if isinstance(key := term.operands[1], Lit) and isinstance(key.value, str):
                # The entries of a record need not be alike.
                entry = f"[{key.value!r}]"
                return [first.part(entry).merge(self._usage(None, entry))]
            return [first.part("at").merge(operands[2]) if operands[2:] else first.part("at")]
        if name in ("getattr", "setattr", "initattr") and isinstance(term.detail, str):
            first.root().attributes.add(term.detail)
            if any(term.detail in cls.fields for cls in self._classes):
                field = self._usage(None, term.detail)
                return [field.merge(operands[1]) if operands[1:] else field]
            method = first.part("." + term.detail)
            self.callees[*term.span[:2], term.detail] = method
            if term.detail in ("get", "pop", "popleft"):
                method.part("gives").merge(first.part("at" if term.detail == "get" else "each"))
            elif term.detail in ("append", "add"):
                method.part("takes 0").merge(first.part("each"))
            elif term.detail == "values":
                method.part("gives").part("each").merge(first.part("at"))
            elif term.detail == "items":
                method.part("gives").part("each").part("item 1").merge(first.part("at"))
            return [method]
        if name == "unpack" and isinstance(term.detail, tuple):
            if len(term.detail) == 1:
                return [first.part(f"item {at}") for at in range(term.detail[0])]
            item = first.part("each")
            return [*[item] * term.detail[0], first, *[item] * term.detail[1]]
        made = Usage()
        if name in ("tuple", "list"):
            for at, operand in enumerate(operands):
                made.part(f"item {at}" if name == "tuple" else "each").merge(operand)
        elif name in ("contains", "append"):
            first.part("each").merge(operands[1])
        return [first.mark("sized") if name == "getslice" else first if name == "bound" else made]

    def _call(self, callee: Value, arguments: list[Usage]) -> Usage:
        if not isinstance(callee, Extern):
            usage = self._of(callee).mark(f"called with {len(arguments)}")
            for at, argument in enumerate(arguments):
                usage.part(f"takes {at}").merge(argument)
            return usage.part("gives")
        name, made = callee.name.rpartition(".")[2], Usage()
        for at, argument in enumerate(arguments):
            if name in ("len", "sum") or (name in ("min", "max") and len(arguments) == 1):
                argument.mark("sized")
            elif name in ("range", "abs", "lg", "divmod"):
                argument.mark("int")
            elif name == "ord":
                argument.mark("str")
            elif name in _SAME_ITEMS and at == 0:
                made.part("each").merge(argument.part("each"))
            elif name == "zip" or (name == "enumerate" and at == 0):
                position = at + (name == "enumerate")
                made.part("each").part(f"item {position}").merge(argument.part("each"))
        return made

    def _type(self, usage: Usage, depth: int) -> Type:
        usage = usage.root()
        signs, parts = usage.signs, usage.parts
        if cls := self._class_with(usage.attributes):
            instance = Instance(cls.name.module, cls.name.name)
            return Sum((instance, Builtin("None"))) if "None" in signs else instance

        def inner(*names: str) -> Type:
            found = [self._type(parts[n], depth - 1) for n in names if n in parts and depth]
            return next((guess for guess in found if guess != _INT), _INT)

        for arity in range(4):
            if f"called with {arity}" in signs:
                return Arrow(tuple(inner(f"takes {at}") for at in range(arity)), inner("gives"))
        fitting = (n for n, t in _BY_METHODS if all(hasattr(t, a) for a in usage.attributes))
        kind = next(fitting, "list") if usage.attributes else None
        keyed = "key" in parts and ("str" in parts["key"].root().signs or _keys_are_items(usage))
        if kind == "dict" or (keyed and kind is None):
            is_record = any(name.startswith("[") for name in parts)
            return Builtin("dict", (inner("key"), Unknown() if is_record else inner("at")))
        if kind in ("str", "int") or "str" in signs:
            return Builtin(kind or "str")
        if kind or "sized" in signs or parts.keys() & {"each", "at"}:
            item = inner("each", "at")
            if item == Builtin("str") and not kind and _are_characters(usage):
                return item
            return Builtin(kind or "list", (item,))
        length = usage.unpacked_length()
        return Product(tuple(inner(f"item {at}") for at in range(length))) if length else _INT

    def _class_with(self, attributes: set[str]) -> Class | None:
        if not attributes or any(all(hasattr(t, a) for a in attributes) for _, t in _BY_METHODS):
            return None
        fitting = (c for c in self._classes if attributes <= c.fields.keys() | c.members.keys())
        return next(fitting, None)


def _are_characters(usage: Usage) -> bool:
    items = [usage.part(name) for name in ("each", "at") if name in usage.parts]
    return not any(
        "sized" in item.signs
        or any(isinstance(text, str) and len(text) > 1 for text in item.literals)
        or any(not name.startswith(("is", "lower", "upper")) for name in item.attributes)
        for item in items
    )


def _keys_are_items(usage: Usage) -> bool:
    """Whether what comes from iterating a value is used to index it, as with a dict."""
    return "each" in usage.parts and usage.parts["each"].root() is usage.parts["key"].root()


def _merge(kept: list[Usage], others: Sequence[Usage]) -> list[Usage]:
    """Merges by position. An empty `kept` takes the others as they are."""
    for usage, other in zip(kept, others, strict=False):
        usage.merge(other)
    if not kept:
        kept += others
    return kept
