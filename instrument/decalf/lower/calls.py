"""Calls, and the few direct calls that are terms of their own: charges and flips."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from astroid import nodes

from decalf.core.terms import (
    Argument,
    Call,
    Charge,
    Extern,
    Flip,
    Global,
    Lit,
    Ret,
    Span,
    Uniform,
    Value,
)
from decalf.lower import expressions
from decalf.lower.body import Body
from decalf.lower.builder import FALSE, NONE, TRUE
from decalf.lower.library import UNIT_DRAWS
from decalf.lower.names import Slot
from decalf.lower.parse import Node
from decalf.lower.syntax import parameter_names

Arguments = dict[str, Node]

# `print` does the same with either of these as with no `file`.
_STANDARD_STREAMS = [Argument(Extern(f"sys.{name}"), "file") for name in ("stdout", "stderr")]


def callee_name(b: Body, node: Node) -> str | None:
    return b.names.library_name(b.meaning(node.func))


def by_name(node: Node, parameters: Sequence[str]) -> Arguments | None:
    """A call's arguments by parameter, in the order written, or None if they do not fit."""
    if len(node.args) > len(parameters) or any(isinstance(a, nodes.Starred) for a in node.args):
        return None
    found = dict(zip(parameters, node.args, strict=False))
    for keyword in node.keywords:
        if keyword.arg not in parameters or keyword.arg in found:
            return None
        found[keyword.arg] = keyword.value
    return found


def call(b: Body, node: Node) -> Value:
    span = b.span(node)
    if node in b.unit.skipped_calls:
        return expressions.value(b, node.args[0])
    meaning = b.meaning(node.func)
    name = b.names.library_name(meaning)
    if isinstance(meaning, Slot) and b.names.maker(meaning) == "typing.NewType":
        name = "typing.NewType()"
    if name in _DIRECT:
        parameters, required, lower = _DIRECT[name]
        arguments = by_name(node, parameters)
        if arguments is not None and all(one in arguments for one in parameters[:required]):
            return lower(b, arguments, span)
    if name in ("builtins.super", "builtins.vars", "builtins.dir"):
        if name == "builtins.super" or not node.args:
            return b.opaque(f"this use of `{name.partition('.')[2]}()` is not supported", span)
    if isinstance(meaning, Global) and b.definitions.types.is_typed_dict(meaning):
        if not node.args and all(one.arg for one in node.keywords):
            items = [(Lit(one.arg), expressions.value(b, one.value)) for one in node.keywords]
            return b.op("dict", span, *(part for item in items for part in item))
    if _picks_its_receiver(node):
        return expressions.conditional(b, node.func.expr, lambda _, one: _call_on(b, node, one))
    return _apply(b, node, expressions.value(b, node.func))


def _picks_its_receiver(node: Node) -> bool:
    """As in `(low if x < p else high).append(x)`. With a call in each arm, no lists are merged."""
    if not isinstance(node.func, nodes.Attribute) or not isinstance(node.func.expr, nodes.IfExp):
        return False
    parts = (node.func.expr.body, node.func.expr.orelse, *node.args)
    return not node.keywords and all(isinstance(one, nodes.Name | nodes.Const) for one in parts)


def _call_on(b: Body, node: Node, receiver: Node) -> Value:
    owner = expressions.value(b, receiver)
    return _apply(b, node, b.op("getattr", b.span(node.func), owner, detail=node.func.attrname))


def _apply(b: Body, node: Node, callee: Value) -> Value:
    given = [
        Argument(_spread_now(b, node, one), "*")
        if isinstance(one, nodes.Starred)
        else Argument(expressions.value(b, one))
        for one in node.args
    ]
    given += [Argument(expressions.value(b, one.value), one.arg or "**") for one in node.keywords]
    if callee == Extern("builtins.print"):
        given = [one for one in given if one not in _STANDARD_STREAMS]
    return b.emit(Call(callee, tuple(given), b.span(node)))


def _spread_now(b: Body, node: Node, starred: Node) -> Value:
    """Beside other positional arguments it is copied at once, before a later one can change it."""
    items = expressions.value(b, starred.value)
    later = [*node.args[node.args.index(starred) + 1 :], *node.keywords]
    if len(node.args) == 1 or not any(any(one.nodes_of_class(nodes.Call)) for one in later):
        return items
    copy = b.op("list", b.span(starred))
    b.op("extend", b.span(starred), copy, items)
    return copy


def _charge(b: Body, arguments: Arguments, span: Span) -> Value:
    resource: str | None = "marks"
    if "resource" in arguments:
        named = arguments["resource"]
        resource = (
            b.names.text(named) if isinstance(named, nodes.Const) or b.meaning(named) else None
        )
    amount = expressions.value(b, arguments["n"]) if "n" in arguments else Lit(1)
    if resource is None:
        return b.opaque("the resource of this `charge` is not a constant string", span)
    b.do(Charge(amount, resource, span))
    return NONE


def _passing_on(resource: str) -> Callable[[Body, Arguments, Span], Value]:
    """For a call that gives its argument, at a cost of 1."""

    def lower(b: Body, arguments: Arguments, span: Span) -> Value:
        result = expressions.value(b, arguments["val"])
        b.do(Charge(Lit(1), resource, span))
        return result

    return lower


def _flip(b: Body, arguments: Arguments, span: Span) -> Value:
    probability = expressions.value(b, arguments["p"])
    return b.emit(Flip(probability, Ret((FALSE,), span), Ret((TRUE,), span), span), boolean=True)


def _uniform(b: Body, arguments: Arguments, span: Span) -> Value:
    return b.emit(Uniform(expressions.value(b, arguments["n"]), span))


# For each name: its parameters, how many of them are required, and how to lower a call.
_DIRECT: dict[str, tuple[tuple[str, ...], int, Callable[[Body, Arguments, Span], Value]]] = {
    "decalf.charge": (("n", "resource"), 0, _charge),
    "decalf.counted": (("val",), 1, _passing_on("marks")),
    "decalf.flip": (("p",), 1, _flip),
    "intrinsic.uniform": (("n",), 1, _uniform),
    "typing.cast": (("typ", "val"), 2, _passing_on("steps")),
    "typing.NewType()": (("val",), 1, _passing_on("steps")),
}


def coin(b: Body, node: Node) -> Value | None:
    """`random() < p` in any of its spellings as a flip, or None for any other comparison."""
    [(operator, right), *more] = node.ops
    if more or operator not in ("<", "<=", ">", ">="):
        return None
    on_left, on_right = _is_draw(b, node.left), _is_draw(b, right)
    if on_left == on_right or b.definitions.is_seeded(b.unit.source.path):
        return None
    span = b.span(node)
    below = _flip(b, {"p": right if on_left else node.left}, span)
    return below if on_left == operator.startswith("<") else expressions.negation(b, below, span)


def _is_draw(b: Body, node: Node) -> bool:
    if not isinstance(node, nodes.Call) or node.args or node.keywords:
        return False
    return callee_name(b, node) in UNIT_DRAWS


def inherited(b: Body, node: Node) -> Value:
    """`super().name` and `super(cls, self).name`."""
    span, method, written = b.span(node), b.frame.node, node.expr.args
    if len(written) == 2:
        return b.op("super", span, *expressions.values(b, written), detail=node.attrname)
    if not written and isinstance(method, nodes.FunctionDef):
        owner, parameters = method.parent.frame(), parameter_names(method)
        if isinstance(owner, nodes.ClassDef) and parameters:
            receiver = b.read(b.scopes.locals[method][parameters[0]], span)
            return b.op("super", span, b.unit.source.site(owner), receiver, detail=node.attrname)
    return b.opaque("`super()` is not directly inside a method", span)
