"""Constraint generation: one walk over a function gives each of its variables a type variable."""

from __future__ import annotations

from collections.abc import Sequence
from weakref import WeakKeyDictionary

from decalf.core import terms
from decalf.core.operations import ARITHMETIC, COMPARISONS, IN_PLACE, UNARY
from decalf.core.program import Class, Program, Variable
from decalf.core.terms import Computation, Function, Global
from decalf.core.types import Instance, Type
from decalf_analyzer.usage import rules
from decalf_analyzer.usage.type_variables import REPEATED, SLICE, TypeVariable

# How many calls deep the uses of an argument are followed.
DEEPEST_CALLEE = 1

_KNOWN: WeakKeyDictionary[Program, dict[tuple[Function, int], Uses]] = WeakKeyDictionary()


def uses_in(program: Program, function: Function, depth: int = DEEPEST_CALLEE) -> Uses:
    known = _KNOWN.setdefault(program, {})
    if (function, depth) not in known:
        known[function, depth] = Uses(Reader(program, function, depth))
    return known[function, depth]


class Uses:
    """The solved constraints on each variable of one function."""

    def __init__(self, reader: Reader) -> None:
        self.result = reader.read()
        self.variables = reader.variables
        # How many terms it has, and the functions of the project that each of its calls may run.
        self.size = reader.size
        self.callees = reader.callees
        self._types: dict[str, Type] = {}
        for surely in (True, False):
            for variable in list(self.variables.values()):
                variable.settle(surely=surely)

    def type_of(self, name: str) -> Type:
        if name not in self._types:
            self._types[name] = self.variables.get(name, TypeVariable()).type()
        return self._types[name]

    def calls_method_of(self, name: str) -> bool:
        root = self.variables.get(name, TypeVariable()).root
        special = any(use.startswith("__") for use in root.uses)
        return special or any("__call__" in part.root.uses for part in root.parts.values())

    def attributes_of(self, name: str) -> set[str]:
        return self.variables.get(name, TypeVariable()).root.uses

    def may_be_none(self, name: str) -> bool:
        return name in self.variables and "None" in self.variables[name].root.hints


class Reader:
    """Walks one function. It follows calls `depth` deep, and those of closures always."""

    def __init__(self, program: Program, function: Function, depth: int) -> None:
        self._program = program
        self._function = function
        self._depth = depth
        self.variables: dict[str, TypeVariable] = {}
        self.size = 0
        self.callees: list[Function] = []
        self._exits: dict[str, list[TypeVariable]] = {}
        self._yielded = TypeVariable()
        self._open_loops = 0
        # The attributes and the closures that may be called next.
        self._attributes: dict[TypeVariable, tuple[TypeVariable, str]] = {}
        self._closures: dict[TypeVariable, tuple[Function, list[TypeVariable]]] = {}

    def read(self) -> TypeVariable:
        """Fills `variables`, and gives the variable of the result."""
        function = self._function
        defaults = iter(function.defaults)
        for parameter in function.parameters:
            own = self._variable(parameter.variable)
            if parameter.kind not in ("*", "**"):
                own.declare(parameter.type)
            if parameter.has_default and function.defaults:
                own.merge(self._global(next(defaults)))
        result = _merged(self._term(function.body), TypeVariable())
        if function.kind == "generator":
            result = TypeVariable()
            result.part("item").merge(self._yielded)
        return result.declare(function.returns)

    def _variable(self, name: str) -> TypeVariable:
        if name not in self.variables:
            self.variables[name] = TypeVariable()
        return self.variables[name]

    def _global(self, name: Global) -> TypeVariable:
        definition = self._program.definition(name)
        if not isinstance(definition, Variable):
            return TypeVariable()
        body = definition.initializer and definition.initializer.body
        plain = isinstance(body, terms.Ret) and isinstance(body.values[0], terms.Lit)
        return (self._term(body)[0] if body and plain else TypeVariable()).declare(definition.type)

    def _value(self, value: terms.Value) -> TypeVariable:
        match value:
            case terms.Var(name):
                return self._variable(name)
            case terms.Lit(str(text)):
                return TypeVariable("str", "word" if len(text) > 1 else "str")
            case terms.Lit(float(number)) if number.is_integer():
                return TypeVariable("int")
            case terms.Lit(literal):
                return TypeVariable("None" if literal is None else type(literal).__name__)
            case terms.Thunk(function, captured):
                made, inputs = TypeVariable(), list(map(self._value, captured))
                self._closures[made] = (function, inputs)
                self._apply(function, inputs, {})
                return made
        return TypeVariable()

    def _bind(self, names: Sequence[str], given: Sequence[TypeVariable]) -> None:
        for name, one in zip(names, given, strict=False):
            self.variables.setdefault(name, one).merge(one)

    def _term(self, term: Computation) -> list[TypeVariable]:
        value, each = self._value, self._term
        self.size += not isinstance(term, terms.Bind | terms.Ret)
        match term:
            case terms.Op():
                return self._operation(term, list(map(value, term.operands)))
            case terms.Bind(steps, last):
                for names, computation in steps:
                    self._bind(names, each(computation))
                return each(last)
            case terms.Ret(values):
                return list(map(value, values))
            case terms.Call():
                return [self._call(term)]
            case terms.If(_, one, other) | terms.Flip(_, one, other) | terms.Try(one, _, other):
                return _paired(each(one), each(other))
            case terms.Finally(body, cleanup):
                each(cleanup)
                return each(body)
            case terms.Block(label, body):
                return _paired(each(body), self._exits.get(label, []))
            case terms.Exit(label, values):
                self._exits[label] = _paired(self._exits.get(label, []), list(map(value, values)))
            case terms.Loop(names, initial, body) | terms.Each(_, _, names, initial, body):
                if isinstance(term, terms.Each):
                    self._bind([term.item], [rules.items(value(term.iterable))])
                self._bind(names, list(map(value, initial)))
                self._open_loops += 1
                self._bind(names, each(body))
                self._open_loops -= 1
                return list(map(self._variable, names)) if isinstance(term, terms.Each) else []
            case terms.Read(Global() as name):
                return [self._global(name)]
            case terms.Read(cell) | terms.NewCell(cell):
                return [value(cell)]
            case terms.Write(cell, stored):
                closure = self._closures.get(value(stored))
                value(cell).merge(value(stored))
                self._closures.update({value(cell): closure} if closure else {})
            case terms.Yield(item):
                self._yielded.merge(value(item))
        return []

    def _operation(self, term: terms.Op, operands: list[TypeVariable]) -> list[TypeVariable]:
        name, first = term.name, operands[0] if operands else TypeVariable()
        if name in ARITHMETIC and self._open_loops and self._are_parameters(term.operands):
            first.hint(REPEATED)
        if name in ARITHMETIC or name in IN_PLACE:
            return [rules.arithmetic(name.removeprefix("i"), *operands)]
        if name in COMPARISONS or name == "is":
            return [rules.comparison(name, *operands)]
        if name in UNARY:
            return [first.use(f"__{name}__")]
        match name:
            case "getattr":
                alias = TypeVariable()
                self._attributes[alias] = (first, str(term.detail))
                self._attribute(first, str(term.detail)).merge(alias)
                return [alias]
            case "setattr":
                self._attribute(first, str(term.detail)).merge(operands[1])
            case "getitem" | "setitem" | "delitem":
                key = term.operands[1]
                constant = isinstance(key, terms.Lit) and isinstance(key.value, int | str)
                part = f"[{key.value!r}]" if isinstance(key, terms.Lit) and constant else "at"
                if not constant:
                    first.part("key").merge(operands[1])
                return [_merged(operands[2:], first.use(f"__{name}__").part(part))]
            case "getslice" | "setslice" | "delslice":
                for limit in operands[1:4]:
                    limit.use("__index__")
                return [first.use(SLICE, f"__{name[:3]}item__")]
            case "contains":
                rules.search(first, operands[1])
            case "unpack" if isinstance(term.detail, tuple) and len(term.detail) == 1:
                first.root.arity = term.detail[0]
                return [first.part(f"[{at}]") for at in range(term.detail[0])]
            case "unpack" if isinstance(term.detail, tuple):
                before, after = term.detail
                return [rules.items(first)] * before + [first] + [rules.items(first)] * after
            case "tuple":
                made = TypeVariable("tuple")
                made.parts = {f"[{at}]": part for at, part in enumerate(operands)}
                return [made]
            case "list" | "set" | "dict":
                return [rules.holding(name, first if len(operands) == 1 else TypeVariable())]
            case "append" | "extend":
                added = operands[1] if name == "append" else rules.items(operands[1])
                first.part("item").merge(added)
            case "format":
                return [rules.shown(first).hint("word")]
            case "concat":
                return [first if len(operands) == 1 else TypeVariable("str", "word")]
            case "bound":
                return [first]
        return [TypeVariable()]

    def _are_parameters(self, values: Sequence[terms.Value]) -> bool:
        own = [terms.Var(parameter.variable) for parameter in self._function.parameters]
        return all(value in own for value in values)

    def _attribute(self, owner: TypeVariable, name: str) -> TypeVariable:
        found = owner.use(name).part(f".{name}")
        for definition in self._classes(owner)[:1]:
            if name in definition.fields:
                found.declare(definition.fields[name])
        return found

    def _classes(self, owner: TypeVariable) -> list[Class]:
        type = owner.root.instance
        own = type and self._program.definition(Global(type.module, type.name))
        bases = own.mro if isinstance(own, Class) else ()
        found = [self._program.definition(base) for base in bases if isinstance(base, Global)]
        return [one for one in found if isinstance(one, Class)]

    def _call(self, term: terms.Call) -> TypeVariable:
        callee, named = self._value(term.callee), dict[str | int, TypeVariable]()
        args = [self._value(value) for value, keyword in term.arguments if keyword is None]
        for value, keyword in term.arguments:
            if keyword == "*":
                rows = rules.items(self._value(value))
                if term.callee == terms.Extern("builtins.zip"):
                    rules.items(rows)
            elif keyword is not None:
                named[keyword] = self._value(value).use(*["keys"] * (keyword == "**"))
        function: object = None
        captured: list[TypeVariable] = []
        if isinstance(term.callee, terms.Extern):
            return rules.call(term.callee.name, args, term.arguments)
        if isinstance(term.callee, Global):
            function = self._program.definition(term.callee)
        elif callee in self._closures:
            function, captured = self._closures[callee]
        elif callee in self._attributes:
            owner, name = self._attributes[callee]
            members = [one.members[name] for one in self._classes(owner) if name in one.members]
            if not members:
                callee.use("__call__")
                return rules.method(owner, name, args)
            function = self._program.definition(members[0].value)
            args = args if members[0].kind == "static" else [owner, *args]
        else:
            callee.use("__call__")
        if isinstance(function, Class):
            made = TypeVariable().declare(Instance(function.name.module, function.name.name))
            own = [
                one.members["__init__"] for one in self._classes(made) if "__init__" in one.members
            ]
            function = self._program.definition(own[0].value) if own else None
            if isinstance(function, Function):
                self._apply(function, [], named | dict(enumerate([TypeVariable(), *args])))
            return made
        if not isinstance(function, Function):
            return TypeVariable()
        return self._apply(function, captured, named | dict(enumerate(args)))

    def _apply(
        self, function: Function, captured: list[TypeVariable], given: dict[str | int, TypeVariable]
    ) -> TypeVariable:
        pairs = list(zip(function.captures, captured, strict=False))
        for at, parameter in enumerate(function.parameters):
            argument = given.get(at) or given.get(parameter.name)
            if argument is not None and parameter.kind not in ("*", "**"):
                pairs.append((parameter.variable, argument))
                if function.model and function.model.is_own and parameter.name == "string":
                    # A model leaves it unannotated, so as to raise what the library does.
                    argument.hint("str").use("split")
        self.callees.append(function)
        return self._link(function, pairs)

    def _link(self, function: Function, pairs: list[tuple[str, TypeVariable]]) -> TypeVariable:
        """Ties some variables of a callee to what they are given, and gives its result."""
        result = TypeVariable()
        if function is self._function:
            self._bind([name for name, _ in pairs], [argument for _, argument in pairs])
        elif self._depth or "<" in function.name:
            inner = uses_in(self._program, function, max(0, self._depth - 1))
            copies: dict[TypeVariable, TypeVariable] = {}
            for name, argument in pairs:
                argument.copy_from(inner.variables.get(name, TypeVariable()), copies)
            result.copy_from(inner.result, copies)
        return result


def _merged(others: Sequence[TypeVariable], first: TypeVariable) -> TypeVariable:
    for other in others:
        first.merge(other)
    return first


def _paired(left: list[TypeVariable], right: list[TypeVariable]) -> list[TypeVariable]:
    """What two branches give. One that never ends gives nothing."""
    for one, other in zip(left, right, strict=False):
        one.merge(other)
    return max(left, right, key=len)
