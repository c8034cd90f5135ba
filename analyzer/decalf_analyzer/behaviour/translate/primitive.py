"""The `Op` terms: Python's data model, on the values that have a model."""

from __future__ import annotations

from decalf.core.operations import ARITHMETIC, IN_PLACE
from decalf.core.terms import Extern, Missing, Op
from decalf_analyzer.behaviour.translate import effects, items, iteration, library, lists, operators
from decalf_analyzer.behaviour.translate.iteration import Runner
from decalf_analyzer.behaviour.translate.path import Path, Unsupported, fail
from decalf_analyzer.behaviour.translate.values import (
    NONE,
    Bool,
    Const,
    Int,
    Object,
    Ref,
    Seq,
    Tup,
    Value,
)
from decalf_analyzer.logic.formula import Formula, truth
from decalf_analyzer.logic.poly import ONE


def operate(runner: Runner, op: Op, operands: list[Value], exact: bool) -> list[Value]:
    if op.name == "unpack":
        assert isinstance(op.detail, tuple)
        return _unpack(runner, operands[0], *op.detail)
    if op.name in ARITHMETIC or op.name in IN_PLACE:
        return [_binary(runner, op.name, operands[0], operands[1], exact)]
    test = _test(runner.path, op.name, operands)
    return [_other(runner, op, operands) if test is None else Bool(test)]


def _binary(runner: Runner, name: str, left: Value, right: Value, exact: bool) -> Value:
    path, in_place = runner.path, name in IN_PLACE
    name = name[1:] if in_place else name
    if isinstance(left, Ref) and in_place:
        if name != "add":
            raise Unsupported("this change to a list has no model")
        iteration.extend(runner, left, right)
        return left
    if isinstance(left, Seq | Ref | Tup) and name in ("add", "mul"):
        return (lists.add if name == "add" else lists.multiply)(path, left, right)
    if isinstance(right, Seq | Ref | Tup) and name == "mul":
        return lists.multiply(path, right, left)
    return operators.arithmetic(path, name, left, right, exact)


def _test(path: Path, name: str, operands: list[Value]) -> Formula | None:
    match name, operands:
        case "lt" | "le" | "gt" | "ge", [Object("real") as real, limit]:
            under = effects.is_under(path, real, limit)
            return under if name in ("lt", "le") else ~under
        case "lt" | "le" | "gt" | "ge", [limit, Object("real") as real]:
            under = effects.is_under(path, real, limit)
            return ~under if name in ("lt", "le") else under
        case "lt" | "le" | "gt" | "ge", [left, right]:
            return operators.order(name, left, right)
        case "eq" | "ne", [left, right]:
            equal = operators.equal(path, left, right)
            return equal if name == "eq" else ~equal
        case "truth" | "not", [value]:
            true = operators.truth_of(path, value)
            return true if name == "truth" else ~true
        case "is", [left, right]:
            return operators.is_same_object(path, left, right)
        case "isinstance", [value, classes]:
            return truth(operators.is_instance(path, value, classes))
        case "is_sequence", [value]:
            return truth(operators.is_sequence(path, value))
        case "contains", [Object("range", (start, stop, step)), Int() as value] if step == Int(ONE):
            return operators.order("le", start, value) & operators.order("lt", value, stop)
        case "contains", [container, value]:
            return lists.contains(path, container, value)
    return None


def _other(runner: Runner, op: Op, operands: list[Value]) -> Value:
    path = runner.path
    match op.name, operands:
        case "neg", [value]:
            return operators.negate(value)
        case "pos", [value]:
            return Int(operators.integer(value))
        case "invert", [value]:
            return Int(-operators.integer(value) - 1)
        case "bound", [value]:
            return fail("UnboundLocalError") if value == Const(Missing.UNBOUND) else value
        case "tuple", _:
            return Tup(tuple(operands))
        case "list", _:
            return items.place(path, items.display(path, "list", operands))
        case "append", [target, value]:
            return lists.append(path, target, value)
        case "extend", [target, iterable]:
            return iteration.extend(runner, target, iterable)
        case "getitem", [Object("range") as numbers, key] if content := iteration.whole(
            path, numbers
        ):
            return lists.get_item(path, content, key)
        case "getitem", [container, key]:
            return lists.get_item(path, container, key)
        case "setitem", [container, key, value]:
            return lists.set_item(path, container, key, value)
        case "delitem", [container, key]:
            lists.pop(path, container, key)
            return NONE
        case "getslice", [container, start, stop, step]:
            return lists.get_slice(path, container, start, stop, step)
        case "setslice", [container, start, stop, Const(None), Seq() | Ref() | Tup() as new]:
            return lists.set_slice(path, container, start, stop, items.content_of(path, new))
        case "delslice", [container, start, stop, Const(None)]:
            return lists.set_slice(path, container, start, stop, None)
        case "format", [value, spec] if spec == items.text(""):
            library.require_printable(runner, value)
            return operators.WORDS
        case "concat", _:
            return operators.WORDS
        case "getattr", [value]:
            return _attribute(path, value, str(op.detail))
    raise Unsupported(f"the operation `{op.name}` has no model on these values")


def _attribute(path: Path, value: Value, name: str) -> Value:
    match value:
        case Const(Extern(module)):
            return Const(Extern(f"{module}.{name}"))
        case Object("record", fields) if Const(name) in fields:
            return fields[fields.index(Const(name)) + 1]
        case Seq() | Ref() | Tup() | Int():
            kind = operators.class_of(path, value)
            if hasattr(kind, name):
                return Object("method", (Const(Extern(f"{kind.__name__}.{name}")), value))
    raise Unsupported(f"the attribute `{name}` has no model")


def _unpack(runner: Runner, value: Value, before: int, after: int | None = None) -> list[Value]:
    path = runner.path
    if isinstance(value, Tup) and after is None:
        return list(value.items) if len(value.items) == before else fail("ValueError")
    if after is None and not isinstance(value, Seq | Ref):
        raise Unsupported("unpacking an iterator has no model")
    return lists.unpack(path, iteration.collect(runner, value), before, after)
