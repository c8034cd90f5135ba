"""Assignment, augmented assignment and `del`, for every kind of target."""

from __future__ import annotations

from collections.abc import Sequence

from astroid import nodes

from decalf.core.terms import Extern, Op, Span, Value
from decalf.lower import expressions
from decalf.lower.body import Body
from decalf.lower.builder import UNBOUND
from decalf.lower.names import Meaning
from decalf.lower.parse import Node
from decalf.lower.project import Package

_SEQUENCES = (nodes.Tuple, nodes.List)


def assignment(b: Body, node: Node) -> None:
    targets = node.targets if isinstance(node, nodes.Assign) else [node.target]
    if node.value is None:
        return
    if len(targets) == 1 and _is_parallel(targets[0], node.value):
        given = expressions.values(b, node.value.elts)
        for target, value in zip(targets[0].elts, given, strict=True):
            assign(b, target, value)
    else:
        value = expressions.value(b, node.value)
        for target in targets:
            assign(b, target, value)


def _is_parallel(target: Node, value: Node) -> bool:
    """Whether this is `a, b = x, y`, which needs no tuple."""
    if not (isinstance(target, _SEQUENCES) and isinstance(value, _SEQUENCES)):
        return False
    starred = any(isinstance(item, nodes.Starred) for item in (*target.elts, *value.elts))
    return len(target.elts) == len(value.elts) and not starred


def assign(b: Body, target: Node, value: Value) -> None:
    span = b.span(target)
    if isinstance(target, nodes.AssignName):
        b.store(target, target.name, value)
    elif isinstance(target, _SEQUENCES):
        stars = [at for at, item in enumerate(target.elts) if isinstance(item, nodes.Starred)]
        parts = unpack(b, value, len(target.elts), stars[0] if stars else None, span)
        for item, part in zip(target.elts, parts, strict=True):
            assign(b, item.value if isinstance(item, nodes.Starred) else item, part)
    elif isinstance(target, nodes.Subscript):
        kind, operands = expressions.subscript_parts(b, target)
        b.op("set" + kind, span, *operands, value)
    elif not isinstance(target, nodes.AssignAttr):
        b.opaque("this assignment is not supported", span)
    elif meaning := _of_module(b, target):
        b.store_static(meaning, value, span)
    else:
        b.op("setattr", span, expressions.value(b, target.expr), value, detail=target.attrname)


def unpack(b: Body, value: Value, size: int, star: int | None, span: Span) -> Sequence[Value]:
    shape = (size,) if star is None else (star, size - star - 1)
    return b.emit_many(Op("unpack", (value,), span, shape), size)


def _of_module(b: Body, target: Node) -> Meaning | None:
    """What an attribute target means, if it is in a module or a library."""
    owner = b.meaning(target.expr)
    if isinstance(owner, Package | Extern):
        return b.names.attribute(owner, target.attrname)
    return None


def augmented(b: Body, node: Node) -> None:
    target, span = node.target, b.span(node)

    def updated(old: Value) -> Value:
        name = "i" + expressions.ARITHMETIC[node.op.removesuffix("=")]
        return b.op(name, span, old, expressions.value(b, node.value))

    if isinstance(target, nodes.AssignName):
        assign(b, target, updated(expressions.value(b, target)))
    elif isinstance(target, nodes.Subscript):
        kind, operands = expressions.subscript_parts(b, target)
        b.op("set" + kind, span, *operands, updated(b.op("get" + kind, span, *operands)))
    elif meaning := _of_module(b, target):
        b.store_static(meaning, updated(b.static(meaning, span)), span)
    else:
        owner = expressions.value(b, target.expr)
        new = updated(b.op("getattr", span, owner, detail=target.attrname))
        b.op("setattr", span, owner, new, detail=target.attrname)


def delete(b: Body, target: Node) -> None:
    span = b.span(target)
    if isinstance(target, _SEQUENCES):
        for item in target.elts:
            delete(b, item)
    elif isinstance(target, nodes.Subscript):
        kind, operands = expressions.subscript_parts(b, target)
        b.op("del" + kind, span, *operands)
    elif isinstance(target, nodes.DelAttr) and not _of_module(b, target):
        b.op("delattr", span, expressions.value(b, target.expr), detail=target.attrname)
    elif isinstance(target, nodes.DelName) and (local := b.scopes.find(target)):
        b.read(local, span)
        b.assign(local, UNBOUND, span)
    else:
        b.opaque("this deletes a name of a module", span)
