"""Terms and types as text, in the notation of the Decalf paper.

`bind x <- e` is a line of its own, with the rest of the computation below it.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable

from decalf.core import terms, types, walk
from decalf.core.terms import Computation, Function, Missing, Parameter, Thunk, Value
from decalf.core.types import Type

_INDENT = "  "


def show_type(kind: Type) -> str:
    """A value type. A callable is a thunk of a function that returns: `U (int -> F int)`."""
    match kind:
        case types.Unknown():
            return "any" if kind.declared else "?"
        case types.Builtin() | types.Instance() if kind.arguments:
            return f"{kind.name}[{', '.join(map(show_type, kind.arguments))}]"
        case types.Product():
            return f"({' * '.join(map(show_type, kind.items))}{' *' * (len(kind.items) == 1)})"
        case types.Sum():
            return f"({' + '.join(map(show_type, kind.options))})"
        case types.Arrow():
            taken = ["..."] if kind.parameters is None else map(_operand_type, kind.parameters)
            return f"U ({' -> '.join([*taken, 'F ' + _operand_type(kind.result)])})"
    return kind.name


def _operand_type(kind: Type) -> str:
    return f"({show_type(kind)})" if isinstance(kind, types.Arrow) else show_type(kind)


def show_term(term: Computation) -> str:
    return "\n".join(_Printer().term(term))


def show_function(function: Function) -> str:
    """The function's type on one line, then its definition."""
    taken = (_operand_type(parameter.type) for parameter in function.parameters)
    kind = " -> ".join([*taken, "F " + _operand_type(function.returns)])
    first, *rest = _Printer().function(function)
    own = terms.Global(function.module, function.name)
    if any(own in walk.values(inner.body) for inner in walk.functions(function)):
        first = f"fix {function.name}. {first}"
    return "\n".join([f"{function.name} : {kind}", f"{function.name} = {first}", *rest])


def _indented(lines: Iterable[str]) -> list[str]:
    return [_INDENT + line for line in lines]


def _after(prefix: str, lines: list[str]) -> list[str]:
    return [prefix + lines[0], *lines[1:]]


class _Printer:
    """Shows `xs#7` as `xs`, or as `xs'1` and so on when the name is bound again."""

    def __init__(self) -> None:
        self._shown: dict[str, str] = {}
        self._counts: Counter[str] = Counter()
        # The lines of the thunks on the line being made, which go below it.
        self._below: list[str] = []

    def name(self, name: str) -> str:
        if name not in self._shown:
            stem = re.sub(r"#\d*$", "", name)
            count = self._counts[stem]
            self._counts[stem] += 1
            self._shown[name] = (
                f"%{count + 1}" if not stem else f"{stem}'{count}" if count else stem
            )
        return self._shown[name]

    def names(self, names: Iterable[str]) -> str:
        return ", ".join(map(self.name, names))

    def value(self, value: Value) -> str:
        match value:
            case terms.Var():
                return self.name(value.name)
            case terms.Lit():
                return _literal(value.value)
            case terms.Extern():
                return value.name.removeprefix("builtins.")
            case Thunk():
                return self._thunk(value)
        return value.name

    def values(self, values: Iterable[Value]) -> str:
        return ", ".join(map(self.value, values))

    def _tuple(self, values: tuple[Value, ...]) -> str:
        return self.values(values) if len(values) == 1 else f"({self.values(values)})"

    def _thunk(self, thunk: Thunk) -> str:
        inner = _Printer()
        for name, value in zip(thunk.function.captures, thunk.captured, strict=True):
            inner._shown[name] = self.value(value)
        inner._counts = self._counts.copy()
        first, *rest = inner.function(thunk.function, map(self.value, thunk.defaults))
        self._below += rest
        return f"thunk {first}"

    def function(self, function: Function, defaults: Iterable[str] = ()) -> list[str]:
        given = iter(defaults)
        taken = ", ".join(self._parameter(one, given.__next__) for one in function.parameters)
        lines = [f"{'' if function.kind == 'plain' else function.kind + ' '}λ({taken})."]
        contracts = [("requires", one) for one in function.requires]
        contracts += [(f"given {name} <=", one) for name, one in function.given.items()]
        contracts += [(f"costs[{_printable(name)}]", one) for name, one in function.costs.items()]
        for title, contract in contracts:
            lines += _indented(_after(title + " ", _Printer().function(contract)))
        return lines + _indented(self.term(function.body))

    def _parameter(self, parameter: Parameter, default: Callable[[], str]) -> str:
        shown = parameter.kind * (parameter.kind in ("*", "**")) + self.name(parameter.variable)
        if parameter.type != types.Unknown():
            shown += f" : {show_type(parameter.type)}"
        try:
            return f"{shown} = {default()}" if parameter.has_default else shown
        except StopIteration:
            return f"{shown} = default"

    def term(self, term: Computation) -> list[str]:
        if isinstance(term, terms.Bind):
            return [
                *(line for step in term.steps for line in self._step(step)),
                *self.term(term.last),
            ]
        if isinstance(term, terms.Flip) and all(map(_is_literal, walk.children(term))):
            arms = (f"({self._head(arm)})" for arm in walk.children(term))
            return [" ".join([self._head(term), *arms])]
        lines = [self._head(term), *self._below]
        self._below = []
        titles = _TITLES.get(type(term), ("",))
        for title, child in zip(titles, walk.children(term), strict=False):
            if title:
                lines.append(title.format(self.names(walk.binders(term))))
            lines += _indented(self.term(child))
        return lines

    def _step(self, step: terms.Step) -> list[str]:
        lines = self.term(step.computation)
        if step.names:
            if isinstance(step.computation, terms.Bind):
                return [f"bind {self.names(step.names)} <-", *_indented(lines)]
            return [f"bind {self.names(step.names)} <- {lines[0]}", *_indented(lines[1:])]
        return lines if lines[1:] else [lines[0] + ";"]

    def _head(self, term: Computation) -> str:
        match term:
            case terms.Ret():
                return f"ret {self._tuple(term.values)}"
            case terms.Charge():
                resource = "" if term.resource == "marks" else f"[{_printable(term.resource)}]"
                return f"charge{resource} {self.value(term.amount)}"
            case terms.If():
                return f"if {self.value(term.test)} then"
            case terms.Call():
                arguments = ", ".join(map(self._argument, term.arguments))
                return f"force {self.value(term.callee)} ({arguments})"
            case terms.Op():
                detail = "" if term.detail in (None, "") else f"[{_detail(term.detail)}]"
                return f"{term.name}{detail}({self.values(term.operands)})"
            case terms.Write():
                return f"{self.value(term.cell)} := {self.value(term.value)}"
            case terms.Block():
                return f"block {self.name(term.label)}:"
            case terms.Exit():
                return f"exit {self.name(term.label)} {self._tuple(term.values)}"
            case terms.Loop():
                return f"fix loop({self._initial(term)})."
            case terms.Each():
                state = f" with ({self._initial(term)})" if term.parameters else ""
                return f"each {self.name(term.item)} in {self.value(term.iterable)}{state}."
            case terms.Opaque():
                return f"opaque {term.reason!r}"
        return f"{_WORDS[type(term)]} {self.values(walk.operands(term))}".rstrip()

    def _initial(self, term: terms.Loop | terms.Each) -> str:
        pairs = zip(term.parameters, list(map(self.value, term.initial)), strict=True)
        return ", ".join(f"{self.name(name)} = {value}" for name, value in pairs)

    def _argument(self, argument: terms.Argument) -> str:
        keyword = argument.keyword or ""
        return keyword + "=" * (keyword not in ("", "*", "**")) + self.value(argument.value)


def _is_literal(term: Computation) -> bool:
    return isinstance(term, terms.Ret) and all(isinstance(v, terms.Lit) for v in term.values)


def _printable(name: str) -> str:
    return name if name.isprintable() else repr(name)


def _detail(detail: object) -> str:
    return ", *, ".join(map(str, detail)) if isinstance(detail, tuple) else str(detail)


def _literal(value: object) -> str:
    if isinstance(value, int) and value.bit_length() > 4096:
        return hex(value)
    return "unbound" if value is Missing.UNBOUND else repr(value)


_WORDS: dict[type, str] = {
    terms.Flip: "flip",
    terms.Uniform: "uniform",
    terms.NewCell: "cell",
    terms.Read: "read",
    terms.Raise: "raise",
    terms.Try: "try",
    terms.Finally: "try",
    terms.Yield: "yield",
}
# What goes before each child of a form that has several.
_TITLES: dict[type, tuple[str, str]] = {
    terms.Flip: ("tails", "heads"),
    terms.If: ("", "else"),
    terms.Try: ("", "catch {}"),
    terms.Finally: ("", "finally"),
}
