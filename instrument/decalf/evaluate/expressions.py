"""Python expressions for values and operations, with the commonest cases written inline."""

from __future__ import annotations

import keyword
from collections.abc import Sequence

from decalf.core import operations
from decalf.core.terms import Extern, Global, Lit, Op, Thunk, Value, Var
from decalf.evaluate.outcomes import Stuck
from decalf.evaluate.source import Writer

# Arithmetic on integers below this needs no guard against growth.
SMALL = 2**30 - 1
INLINE_ARITHMETIC = {"add": "+", "sub": "-", "mul": "*", "floordiv": "//", "mod": "%", "and": "&"}
INLINE_COMPARISONS = {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}


def link_key(name: Global | Extern) -> str:
    """A string, since those hash fastest."""
    return name.name if isinstance(name, Extern) else f"{name.module}\0{name.name}"


def linked_name(key: str) -> Global | Extern:
    module, separator, name = key.partition("\0")
    return Global(module, name) if separator else Extern(key)


def is_plain_name(name: str) -> bool:
    return name.isidentifier() and not keyword.iskeyword(name) and name != "__debug__"


class Expressions:
    """Text from the checked code reaches the output only by `repr`, or as a plain name."""

    def __init__(self, writer: Writer) -> None:
        self.writer = writer
        self.constants: dict[str, object] = {}
        self.variables: dict[str, str] = {}

    def bind(self, names: Sequence[str]) -> tuple[str, ...]:
        for name in names:
            self.variables[name] = self.writer.fresh()
        return tuple(self.variables[name] for name in names)

    def constant(self, value: object) -> str:
        name = self.writer.fresh("k")
        self.constants[name] = value
        return name

    def value(self, value: Value) -> str:
        match value:
            case Var(name):
                return self.variables[name]
            case Lit(None | bool() | str() as literal):
                return ascii(literal)
            case Lit(int() as number) if abs(number) < 2**64:
                return f"({number})"
            case Lit(other):
                return self.constant(other)
            case Thunk(function, captured, defaults):
                given = ", ".join(self.values(captured + defaults))
                return f"_makers[{self.constant(function)}]({given})"
        return f"_values[{link_key(value)!a}]"

    def values(self, values: Sequence[Value]) -> list[str]:
        return [self.value(value) for value in values]

    def operation(self, op: Op) -> str:
        if op.name not in operations.OPERATIONS:
            raise Stuck(f"the operation `{op.name}` is not modelled")
        texts = self.values(op.operands)
        listed = "".join(f"{text}, " for text in texts)
        match op.name:
            case "truth":
                return f"True if {texts[0]} else False"
            case "not":
                return f"not {texts[0]}"
            case "is" if isinstance(op.operands[0], Var) and texts[1] == "None":
                return f"{texts[0]} is None or _type({texts[0]}) is _External and _op_is({listed})"
            case "tuple":
                return f"({listed})"
            case "list":
                return f"[{listed}]"
            case "set" if texts and all(isinstance(part, Lit) for part in op.operands):
                # CPython builds a display of constants its own way, which affects the order.
                return f"{{{listed}}}"
        detail = "" if op.detail is None else ascii(op.detail)
        general = f"_op_{op.name}({listed}{detail})"
        shortcut = _shortcut(op, texts)
        return general if shortcut is None else f"{shortcut} else {general}"


def _shortcut(op: Op, texts: list[str]) -> str | None:
    """`result if test`, for operands on which the operation is CPython's own and costs no more."""
    symbol = INLINE_ARITHMETIC.get(op.name[1:] if op.name in operations.IN_PLACE else op.name)
    if symbol or op.name in INLINE_COMPARISONS:
        tests = _integer_tests(op.operands, texts, small=symbol is not None)
        symbol = symbol or INLINE_COMPARISONS[op.name]
        return f"{texts[0]} {symbol} {texts[1]} if {tests}" if tests else None
    if not op.operands or not isinstance(op.operands[0], Var):
        return None
    subject = texts[0]
    if op.name == "getitem" and _integer_tests(op.operands[1:], texts[1:], small=False):
        return f"{subject}[{texts[1]}] if _type({subject}) is _list and _type({texts[1]}) is _int"
    if op.name == "bound":
        return f"{subject} if {subject} is not _unbound"
    if op.name == "getattr" and isinstance(name := op.detail, str):
        if is_plain_name(name) and name.isascii() and not name.startswith("__"):
            return f"{subject}.{name} if _isinstance({subject}, _Plain)"
    return None


def _integer_tests(operands: Sequence[Value], texts: list[str], *, small: bool) -> str | None:
    tests = []
    for operand, text in zip(operands, texts, strict=True):
        if isinstance(operand, Var):
            tests.append(f"_type({text}) is _int")
            tests += [f"{-SMALL} < {text} < {SMALL}"] if small else []
        elif not isinstance(operand, Lit) or type(operand.value) is not int:
            return None
        elif abs(operand.value) >= SMALL:
            return None
    return " and ".join(tests) or "True"
