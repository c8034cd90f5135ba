"""The code that a claim is about, and the constants that it mentions."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

from decalf.core.program import Class, Definition, Program, Variable
from decalf.core.terms import (
    Bind,
    Computation,
    Extern,
    Function,
    Global,
    Lit,
    Op,
    Read,
    Ret,
    Value,
    Var,
)
from decalf.core.types import Arrow, Builtin, Instance, Product, Sum, Type
from decalf.core.walk import children, functions, subterms, values

_MOST_FUNCTIONS = 200
_FOLDS: dict[str, Callable[..., object]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "neg": operator.neg,
    "pow": lambda a, b: a**b if 0 <= b <= 128 else None,
    "lshift": lambda a, b: a << b if 0 <= b <= 128 else None,
}


class Code:
    """The project's functions that `roots` may reach, nearest first."""

    def __init__(self, program: Program, roots: Iterable[Function]) -> None:
        self._program = program
        self.functions: list[Function] = []
        self.classes: list[Class] = []
        self.variables: list[Variable] = []
        self.uses_own_models = False
        self._seen: set[Global | Function] = set()
        for root in roots:
            self._add(root)
        # The list grows while it is read.
        for function in self.functions:
            for name in _mentioned(function):
                self._follow(name)

    def _add(self, outer: Function) -> None:
        for function in functions(outer):
            if function not in self._seen and len(self.functions) < _MOST_FUNCTIONS:
                self._seen.add(function)
                self.functions.append(function)
                for inner in (*function.requires, *function.given.values()):
                    self._add(inner)

    def _follow(self, name: Global) -> None:
        if name in self._seen or len(self.functions) == _MOST_FUNCTIONS:
            return
        self._seen.add(name)
        definition = self._program.definition(name)
        if is_built_in(definition):
            # Its constants and the errors that it names say nothing of the user's code.
            self.uses_own_models = True
        elif isinstance(definition, Function):
            self._add(definition)
        elif isinstance(definition, Class):
            self.classes.append(definition)
            related = [base for base in definition.mro if isinstance(base, Global)]
            for other in (*(member.value for member in definition.members.values()), *related):
                self._follow(other)
        else:
            self.variables.append(definition)
            if definition.initializer:
                self._add(definition.initializer)

    @cached_property
    def _values(self) -> list[Value]:
        return [value for function in self.functions for value in values(function.body)]

    @cached_property
    def _literals(self) -> list[object]:
        return [value.value for value in self._values if isinstance(value, Lit)]

    @cached_property
    def integers(self) -> list[int]:
        """Literals, and the values of expressions such as `10**6 + 3`."""
        folded = [n for f in self.functions for n in fold(self._program, f).values()]
        return list(dict.fromkeys(n for n in (*folded, *self._literals) if type(n) is int))

    @cached_property
    def floats(self) -> list[float]:
        return list(dict.fromkeys(x for x in self._literals if type(x) is float and abs(x) < 1e99))

    @cached_property
    def strings(self) -> list[str]:
        texts = (t.decode("latin-1") if isinstance(t, bytes) else t for t in self._literals)
        return list(dict.fromkeys(t for t in texts if isinstance(t, str) and 0 < len(t) <= 40))

    @cached_property
    def is_recursive(self) -> bool:
        """Whether some function names itself, or is a closure that has captured its own name."""
        return any(
            Global(function.module, function.name) in values(function.body)
            or function.name.rpartition(".")[2] in (c.partition("#")[0] for c in function.captures)
            for function in self.functions
        )

    @cached_property
    def keys(self) -> list[str]:
        """The strings that the code uses as subscripts."""
        terms = (term for function in self.functions for term in subterms(function.body))
        keys = (t.operands[1] for t in terms if isinstance(t, Op) and t.name == "getitem")
        texts = (key.value for key in keys if isinstance(key, Lit))
        return list(dict.fromkeys(text for text in texts if isinstance(text, str)))

    @cached_property
    def externs(self) -> list[str]:
        return list(dict.fromkeys(v.name for v in self._values if isinstance(v, Extern)))

    @cached_property
    def exceptions(self) -> list[str]:
        """The exceptions of libraries that the code names, and so may catch."""
        return [name for name in self.externs if is_exception(name)]


def is_built_in(definition: Definition) -> bool:
    """Whether it is part of one of decalf's own models."""
    module = definition.module if isinstance(definition, Function) else definition.name.module
    return module.startswith("decalf.models.")


def is_exception(name: str) -> bool:
    """Goes by the name, since libraries are not imported."""
    return name.endswith(("Error", "Exception", "Timeout"))


def _mentioned(function: Function) -> Iterator[Global]:
    yield from (value for value in values(function.body) if isinstance(value, Global))
    yield from function.defaults
    for declared in (*(parameter.type for parameter in function.parameters), function.returns):
        yield from _classes_in(declared)


def _classes_in(declared: Type) -> Iterator[Global]:
    inner: tuple[Type, ...] = ()
    match declared:
        case Instance(module=module, name=name, arguments=inner):
            yield Global(module, name)
        case Builtin(arguments=inner) | Product(items=inner) | Sum(options=inner):
            pass
        case Arrow(result=result):
            inner = (result,)
    for part in inner:
        yield from _classes_in(part)


def fold(program: Program, function: Function) -> dict[Computation, int]:
    """The operations of `function` whose operands are all constant integers, with their values."""
    folding = _Folding(program, depth=3)
    folding.value_of(function.body)
    return folding.folded


class _Folding:
    """`depth` is how long a chain of module-level constants is followed."""

    def __init__(self, program: Program, depth: int) -> None:
        self.folded: dict[Computation, int] = {}
        self._program = program
        self._depth = depth
        self._known: dict[str, object] = {}

    def _constant(self, value: Value) -> object:
        if isinstance(value, Var):
            return self._known.get(value.name)
        return value.value if isinstance(value, Lit) else None

    def value_of(self, term: Computation) -> object:
        match term:
            case Bind():
                for names, computation in term.steps:
                    value = self.value_of(computation)
                    if len(names) == 1:
                        self._known[names[0]] = value
                return self.value_of(term.last)
            case Ret(values=(value,)):
                return self._constant(value)
            case Read(cell=Global() as name) if self._depth:
                variable = self._program.definition(name)
                if isinstance(variable, Variable) and variable.initializer:
                    inner = _Folding(self._program, self._depth - 1)
                    return inner.value_of(variable.initializer.body)
            case Op(name=name) if name in _FOLDS:
                operands = [self._constant(operand) for operand in term.operands]
                if all(type(n) is int and n.bit_length() <= 128 for n in operands):
                    if isinstance(number := _FOLDS[name](*operands), int):
                        self.folded[term] = number
                        return number
        for child in children(term):
            self.value_of(child)
        return None
